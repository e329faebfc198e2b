import { reverseArcs } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import { withoutCycles } from './route.js';

/** The arcs of one cheapest path, which repeats no city. Weights must not be negative. */
export function* bidirectionalDijkstra(
  network: Network,
  source: number,
  target: number,
  space: Workspace,
): Task<number[] | null> {
  const forward = new Dijkstra(network, space).addStart(source);
  const backward = new Dijkstra(network.reversed(), space).addStart(target);
  let best = Infinity;
  let meeting = -1;
  const searchBriefly = (): boolean => {
    for (let steps = 0; steps < STEPS_PER_PAUSE && !isPauseDue(); steps++) {
      if (forward.queue.minKey + backward.queue.minKey >= best) return true;
      const city = (forward.queue.size <= backward.queue.size ? forward : backward).step();
      if (city < 0) continue;
      const cost = forward.labels.distance[city] + backward.labels.distance[city];
      if (cost < best && (city === source || city === target || network.isPassable(city))) {
        best = cost;
        meeting = city;
      }
    }
    return false;
  };
  while (!searchBriefly()) yield;
  if (meeting < 0) return null;
  return withoutCycles(source, forward.arcsTo(meeting).concat(reverseArcs(backward.arcsTo(meeting))), network.ends);
}
