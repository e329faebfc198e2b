import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Hierarchy } from './hierarchy.js';
import { DOWN, UP } from './topology.js';

const NODES_PER_PAUSE = 1 << 15;

/**
 * The cost from `source` to every node, by rank: up the tree, then one pass down over all links (PHAST; Delling,
 * Goldberg, Nowatzyk and Werneck, 2013). With `flip`, in the reversed network. Needs `coversEveryRoad`.
 */
export function* costsToAll(
  { topology, customization: { costs } }: Hierarchy,
  source: number,
  flip: 0 | 1,
  space: Workspace,
): Task<Float64Array> {
  const { size, rankOfCity, parent, firstUp, upper } = topology;
  const [upwards, downwards] = flip === 0 ? [UP, DOWN] : [DOWN, UP];
  const byRank = space.labels(size).takeDistances();
  byRank[rankOfCity[source]] = 0;
  for (let node = rankOfCity[source]; node >= 0; node = parent[node]) {
    for (let link = firstUp[node]; link < firstUp[node + 1]; link++) {
      const cost = byRank[node] + costs[2 * link + upwards];
      if (cost < byRank[upper[link]]) byRank[upper[link]] = cost;
    }
  }
  for (let top = size; top > 0; top -= NODES_PER_PAUSE) {
    sweepDown(firstUp, upper, costs, downwards, byRank, top, Math.max(0, top - NODES_PER_PAUSE));
    yield;
  }
  return byRank;
}

function sweepDown(
  firstUp: Int32Array,
  upper: Int32Array,
  costs: Float64Array,
  side: number,
  byRank: Float64Array,
  top: number,
  bottom: number,
): void {
  for (let node = top - 1; node >= bottom; node--) {
    let best = byRank[node];
    for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
      const cost = byRank[upper[link]] + costs[2 * link + side];
      if (cost < best) best = cost;
    }
    byRank[node] = best;
  }
}
