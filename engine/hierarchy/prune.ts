import { type Customization, DOWN, UP } from './customize.js';
import type { Topology } from './topology.js';
import { type Pieces, writePieces } from './unpack.js';

/**
 * For the top of the tree, where queries spend their time, only the shortcuts that can lie on a cheapest path.
 * It holds for one customization, so any repair discards it.
 */
export interface PrunedTop {
  /** For each node, its place among the top nodes, or -1. */
  readonly placeOfNode: Int32Array;
  /** For UP and DOWN. They lie apart, so that a sweep reads memory in order. */
  readonly sides: readonly PrunedSide[];
  readonly pieces: Pieces;
}

export interface PrunedSide {
  /** The node at place `p` has the entries `first[p]..first[p + 1]`. */
  readonly first: Int32Array;
  readonly cost: Float64Array;
  readonly upperDepth: Uint16Array;
}

/** A node belongs to the top if this many lie below it. The set is closed upwards, so it needs nothing from below. */
const MIN_DESCENDANTS = 256;
/** A detour that is shorter by rounding alone proves nothing. */
const CLEARLY_SHORTER = 1 - 1e-9;

/** Perfect customization (Dibbelt, Strasser and Wagner, 2016): a shortcut is needless if a way over higher nodes is cheaper. */
export function pruneTop(topology: Topology, { costs, halves }: Customization): PrunedTop {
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

  const kept: number[] = [];
  const sides = [UP, DOWN].map((side): PrunedSide => {
    const first = new Int32Array(top.length + 1);
    const start = kept.length;
    for (const [place, node] of top.entries()) {
      for (let shortcut = 2 * firstUp[node] + side; shortcut < 2 * firstUp[node + 1]; shortcut += 2) {
        if (costs[shortcut] < Infinity && exact[shortcut] >= costs[shortcut] * CLEARLY_SHORTER) kept.push(shortcut);
      }
      first[place + 1] = kept.length - start;
    }
    const count = kept.length - start;
    const entries = { first, cost: new Float64Array(count), upperDepth: new Uint16Array(count) };
    for (let entry = 0; entry < count; entry++) {
      entries.cost[entry] = costs[kept[start + entry]];
      entries.upperDepth[entry] = upperDepth[kept[start + entry] >> 1];
    }
    return entries;
  });
  return { placeOfNode, sides, pieces: writePieces(halves, kept) };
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
