import type { Bound } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import { growUntil } from './search-tree.js';

/** The exact cost of the cheapest walk to `target` from each (city, hops so far). Negative cycles do no harm. */
export function* hopLayers(
  network: Network,
  target: number,
  minHops: number,
  maxHops: number,
  space: Workspace,
): Task<Bound> {
  const { cityCount } = network;
  space.charge(8 * cityCount * (maxHops + 1));
  const costs = new Float64Array(cityCount * (maxHops + 1)).fill(Infinity);
  const backward = network.reversed();
  let steps = 0;
  for (let hops = maxHops; hops > 0; hops--) {
    const [layer, earlier] = [hops * cityCount, (hops - 1) * cityCount];
    if (hops >= minHops) costs[layer + target] = Math.min(0, costs[layer + target]);
    for (let city = 0; city < cityCount; city++) {
      if (++steps % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
      const rest = costs[layer + city];
      if (rest === Infinity) continue;
      for (let position = backward.first[city]; position < backward.last[city]; position++) {
        const tail = backward.heads[position];
        const cost = rest + backward.weight(backward.arcs[position]);
        if (cost < costs[earlier + tail] && (hops === 1 || network.isPassable(tail))) costs[earlier + tail] = cost;
      }
    }
  }
  return { at: (city, hops) => (hops > maxHops ? Infinity : costs[hops * cityCount + city]) };
}

/**
 * A bound for paths that take each negative arc once at most. Count those arcs as free; a path then either takes
 * none of them, or must go by one and gains no more than all that are left.
 */
export function* singleUseBound(network: Network, target: number, space: Workspace): Task<Bound> {
  const { weights, ends } = network.parts;
  space.charge(weights.byteLength);
  const backward = network.reversed().with({ weights: weights.map((weight) => Math.max(0, weight)) });
  const direct = new Dijkstra(backward, space).addStart(target);
  yield* growUntil(direct, -1);
  const byNegativeArc = new Dijkstra(backward, space);
  let totalGain = 0;
  for (let arc = 0; arc < weights.length; arc++) {
    if (arc % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    if (weights[arc ^ network.flip] >= 0 || network.weight(arc) === Infinity) continue;
    const rest = direct.labels.distance[ends[arc ^ 1]];
    if (rest === Infinity) continue;
    totalGain -= network.weight(arc);
    byNegativeArc.addStart(ends[arc], rest);
  }
  yield* growUntil(byNegativeArc, -1);
  return {
    at: (city, _hops, gained = 0) =>
      Math.min(direct.labels.distance[city], byNegativeArc.labels.distance[city] - totalGain + gained),
  };
}
