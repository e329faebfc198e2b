import { PriorityQueue } from '../runtime/priority-queue.js';
import type { Task } from '../runtime/task.js';
import type { Topology } from './topology.js';

/** The elimination tree from the top down. */
interface Family {
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** The nodes at and below each. */
  readonly size: Int32Array;
}

const NODES_PER_PAUSE = 1 << 16;
/** Weakly held, since they take a few milliseconds to make and most graphs never need them. */
const families = new WeakMap<Topology, WeakRef<Family>>();

/**
 * The cities of a connected region around `inside`, those that separate the most first, until `most` have been tested.
 * A long route through the region passes many of them (Bacherle, Bläsius and Zündorf, 2025).
 */
export function* junctionsWithin(
  topology: Topology,
  inside: number,
  isInRegion: (city: number) => boolean,
  most: number,
): Task<number[]> {
  const { parent, firstUp, upper, cityOfRank, rankOfCity } = topology;
  const { firstChild, nextSibling, size } = yield* familyOf(topology);
  const ancestors = new Set<number>();
  let root = rankOfCity[inside];
  for (let node = root; node >= 0; node = parent[node]) [root] = [node, ancestors.add(node)];
  const found = new Set<number>();
  // The links of a node lead to all that borders on the part below it.
  const mayReachRegion = (node: number): boolean => {
    for (let link = firstUp[node]; link < firstUp[node + 1]; link++) if (found.has(upper[link])) return true;
    return ancestors.has(node);
  };
  const queue = new PriorityQueue(null);
  queue.push(-size[root], root);
  for (let tested = 1; tested <= most && queue.size > 0; tested++) {
    const node = queue.pop();
    if (isInRegion(cityOfRank[node])) found.add(node);
    for (let child = firstChild[node]; child >= 0; child = nextSibling[child])
      if (mayReachRegion(child)) queue.push(-size[child], child);
    if (tested % 256 === 0) yield;
  }
  return [...found].map((node) => cityOfRank[node]);
}

function* familyOf(topology: Topology): Task<Family> {
  const known = families.get(topology)?.deref();
  if (known !== undefined) return known;
  const family = {
    firstChild: new Int32Array(topology.size).fill(-1),
    nextSibling: new Int32Array(topology.size),
    size: new Int32Array(topology.size).fill(1),
  };
  for (let from = 0; from < topology.size; from += NODES_PER_PAUSE, yield)
    adopt(family, topology.parent, from, Math.min(topology.size, from + NODES_PER_PAUSE));
  families.set(topology, new WeakRef(family));
  return family;
}

function adopt({ firstChild, nextSibling, size }: Family, parent: Int32Array, from: number, to: number): void {
  for (let node = from; node < to; node++) {
    const above = parent[node];
    if (above < 0) continue;
    nextSibling[node] = firstChild[above];
    firstChild[above] = node;
    size[above] += size[node];
  }
}
