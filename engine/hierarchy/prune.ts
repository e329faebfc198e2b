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
  /** What to unpack: the shortcut, or the complement of its piece's place. */
  readonly part: Int32Array;
}

/** A node belongs to the top if this many lie below it. The set is closed upwards, so it needs nothing from below. */
const MIN_DESCENDANTS = 256;
/** A detour that is shorter by rounding alone proves nothing. */
const CLEARLY_SHORTER = 1 - 1e-9;

/** Perfect customization (Dibbelt, Strasser and Wagner, 2016): a shortcut is needless if a way over higher nodes is cheaper. */
export function pruneTop(topology: Topology, { costs, halves }: Customization): PrunedTop {
  const top = topOf(topology);
  const { firstUp } = topology;
  const exact = new Float64Array(2 * top.upper.length);
  for (let place = top.nodes.length - 1; place >= 0; place--) {
    const node = top.nodes[place];
    exact.set(costs.subarray(2 * firstUp[node], 2 * firstUp[node + 1]), 2 * top.firstUp[place]);
    relaxUpperTriangles(top, place, exact);
  }
  const kept = [UP, DOWN].map((side) => keepNeeded(topology, top, costs, exact, side));
  const pieces = writePieces(
    halves,
    kept.map(({ part }) => part),
  );
  return { placeOfNode: top.placeOfNode, sides: kept, pieces };
}

/** The top as a topology of its own, in which nodes go by place. */
interface Top extends Pick<Topology, 'firstUp' | 'upper'> {
  readonly nodes: readonly number[];
  readonly placeOfNode: Int32Array;
}

function topOf({ size, parent, firstUp, upper }: Topology): Top {
  const descendants = new Int32Array(size);
  const placeOfNode = new Int32Array(size).fill(-1);
  const nodes: number[] = [];
  for (let node = 0; node < size; node++) {
    if (parent[node] >= 0) descendants[parent[node]] += descendants[node] + 1;
    if (descendants[node] >= Math.min(MIN_DESCENDANTS, size >> 3)) placeOfNode[node] = nodes.push(node) - 1;
  }
  const first = new Int32Array(nodes.length + 1);
  for (const [place, node] of nodes.entries()) first[place + 1] = first[place] + firstUp[node + 1] - firstUp[node];
  const upperPlace = new Int32Array(first[nodes.length]);
  for (let place = 0, link = 0; place < nodes.length; place++) {
    for (let original = firstUp[nodes[place]]; link < first[place + 1]; )
      upperPlace[link++] = placeOfNode[upper[original++]];
  }
  return { nodes, placeOfNode, firstUp: first, upper: upperPlace };
}

function keepNeeded(topology: Topology, top: Top, costs: Float64Array, exact: Float64Array, side: number): PrunedSide {
  const first = new Int32Array(top.firstUp.length);
  const kept = new Int32Array(top.upper.length);
  let count = 0;
  for (let place = 0; place < top.nodes.length; place++) {
    let shortcut = 2 * topology.firstUp[top.nodes[place]] + side;
    for (let link = top.firstUp[place]; link < top.firstUp[place + 1]; link++, shortcut += 2) {
      const cost = costs[shortcut];
      if (cost < Infinity && exact[2 * link + side] >= cost * CLEARLY_SHORTER) kept[count++] = shortcut;
    }
    first[place + 1] = count;
  }
  const [cost, upperDepth] = [new Float64Array(count), new Uint16Array(count)];
  for (let entry = 0; entry < count; entry++) {
    cost[entry] = costs[kept[entry]];
    upperDepth[entry] = topology.upperDepth[kept[entry] >> 1];
  }
  return { first, cost, upperDepth, part: kept.subarray(0, count) };
}

/** The links between the node's upper neighbours are exact already. */
function relaxUpperTriangles({ firstUp, upper }: Top, node: number, exact: Float64Array): void {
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
