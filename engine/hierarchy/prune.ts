import { toOffsets } from '../graph/arrays.js';
import { DOWN, UP } from './customize.js';
import type { Topology } from './topology.js';

/**
 * For the top of the tree, where queries spend their time, only the shortcuts that can lie on a cheapest path.
 * It holds for one customization, so any repair discards it.
 */
export interface PrunedTop {
  /** For each node, its place among the top nodes, or -1. */
  readonly placeOfNode: Int32Array;
  /** The node at place `p` has the entries `first[2p + side]..first[2p + side + 1]`. */
  readonly first: Int32Array;
  readonly cost: Float64Array;
  readonly upperDepth: Uint16Array;
  readonly link: Int32Array;
}

/** A node belongs to the top if this many lie below it. The set is closed upwards, so it needs nothing from below. */
const MIN_DESCENDANTS = 256;
/** A detour that is shorter by rounding alone proves nothing. */
const CLEARLY_SHORTER = 1 - 1e-9;

/** Perfect customization (Dibbelt, Strasser and Wagner, 2016): a shortcut is needless if a way over higher nodes is cheaper. */
export function pruneTop(topology: Topology, costs: Float64Array): PrunedTop {
  const { size, parent, firstUp, upperDepth } = topology;
  const descendants = new Int32Array(size);
  const placeOfNode = new Int32Array(size).fill(-1);
  const top: number[] = [];
  for (let node = 0; node < size; node++) {
    if (parent[node] >= 0) descendants[parent[node]] += descendants[node] + 1;
    if (descendants[node] >= Math.min(MIN_DESCENDANTS, size >> 3)) placeOfNode[node] = top.push(node) - 1;
  }
  const exact = new Float64Array(costs.length);
  for (const node of top.toReversed()) {
    exact.set(costs.subarray(2 * firstUp[node], 2 * firstUp[node + 1]), 2 * firstUp[node]);
    relaxUpperTriangles(topology, node, exact);
  }

  const first = new Int32Array(2 * top.length + 1);
  const kept: number[] = [];
  for (const [place, node] of top.entries()) {
    for (const side of [UP, DOWN]) {
      for (let shortcut = 2 * firstUp[node] + side; shortcut < 2 * firstUp[node + 1]; shortcut += 2) {
        if (costs[shortcut] === Infinity || exact[shortcut] < costs[shortcut] * CLEARLY_SHORTER) continue;
        kept.push(shortcut);
        first[2 * place + side]++;
      }
    }
  }
  toOffsets(first);
  const pruned = {
    cost: new Float64Array(kept.length),
    upperDepth: new Uint16Array(kept.length),
    link: new Int32Array(kept.length),
  };
  for (let entry = 0; entry < kept.length; entry++) {
    pruned.cost[entry] = costs[kept[entry]];
    pruned.upperDepth[entry] = upperDepth[kept[entry] >> 1];
    pruned.link[entry] = kept[entry] >> 1;
  }
  return { placeOfNode, first, ...pruned };
}

/** The links between the node's upper neighbours are exact already. */
function relaxUpperTriangles({ firstUp, upper }: Topology, node: number, exact: Float64Array): void {
  const last = firstUp[node + 1];
  for (let near = firstUp[node]; near < last; near++) {
    let nearUp = exact[2 * near + UP];
    let nearDown = exact[2 * near + DOWN];
    for (let far = near + 1, between = firstUp[upper[near]]; far < last; far++) {
      while (upper[between] !== upper[far]) between++;
      const up = exact[2 * between + UP];
      const down = exact[2 * between + DOWN];
      const farUp = exact[2 * far + UP];
      const farDown = exact[2 * far + DOWN];
      if (nearUp + up < farUp) exact[2 * far + UP] = nearUp + up;
      else if (farUp + down < nearUp) nearUp = farUp + down;
      if (down + nearDown < farDown) exact[2 * far + DOWN] = down + nearDown;
      else if (up + farDown < nearDown) nearDown = up + farDown;
    }
    exact[2 * near + UP] = nearUp;
    exact[2 * near + DOWN] = nearDown;
  }
}
