import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import type { Guide } from './rules.js';
import { EXHAUSTED, scaled } from './search-tree.js';

/**
 * One cheapest path under filters or higher weights: A* on the exact costs of a hierarchy (Strasser and Zeitz, 2021).
 * A slower search back from the target notices when the filters have walled it in.
 */
export function* guidedSearch(
  network: Network,
  { hierarchy, factor }: Guide,
  source: number,
  target: number,
  space: Workspace,
): Task<number[] | null> {
  space.run.use('HIERARCHY_A_STAR');
  const costs = scaled(yield* hierarchy.costsTo(target, network.flip, space), factor);
  const search = new Dijkstra(network, space, costs).addStart(source);
  const probe =
    network.isFiltered || !network.isAllOpen ? new BreadthFirst(network.reversed(), [target], Infinity, space) : null;
  const searchBriefly = (): boolean => {
    for (let steps = 1; steps <= STEPS_PER_PAUSE && !isPauseDue(); steps++) {
      const city = search.step();
      if (city === target || city === EXHAUSTED) return true;
      if (steps % 16 === 0 && probe !== null && !probe.isSettled(source) && probe.step() === EXHAUSTED) return true;
    }
    return false;
  };
  while (!searchBriefly()) yield;
  return search.isSettled(target) ? search.arcsTo(target) : null;
}
