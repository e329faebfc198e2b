import { toOffsets } from '../runtime/arrays.js';

/** An undirected graph without loops or parallel edges. Node `v` has `neighbours[first[v]..first[v + 1]]`. */
export interface SimpleGraph {
  readonly size: number;
  readonly first: Int32Array;
  readonly neighbours: Int32Array;
}

/** `pairs` holds the two ends of each edge, one after the other. */
export function simpleGraph(size: number, pairs: Int32Array): SimpleGraph {
  const next = new Int32Array(size + 1);
  for (let i = 0; i < pairs.length; i++) next[pairs[i]]++;
  toOffsets(next);
  const neighbours = new Int32Array(pairs.length);
  for (let i = 0; i < pairs.length; i++) neighbours[next[pairs[i]]++] = pairs[i ^ 1];
  const first = new Int32Array(size + 1);
  const lastSeenAt = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let node = 0, position = 0; node < size; node++) {
    lastSeenAt[node] = node;
    for (; position < next[node]; position++) {
      const neighbour = neighbours[position];
      if (lastSeenAt[neighbour] !== node) neighbours[kept++] = neighbour;
      lastSeenAt[neighbour] = node;
    }
    first[node + 1] = kept;
  }
  return { size, first, neighbours: neighbours.subarray(0, kept) };
}

/** Hops from `start` into `hops`. Returns the farthest node. The graph must be connected. */
export function measureHops(graph: SimpleGraph, start: number, hops: Int32Array, queue: Int32Array): number {
  const { size, first, neighbours } = graph;
  hops.fill(-1, 0, size);
  hops[start] = 0;
  queue[0] = start;
  for (let read = 0, write = 1; write < size; read++) {
    const node = queue[read];
    for (let position = first[node]; position < first[node + 1]; position++) {
      const neighbour = neighbours[position];
      if (hops[neighbour] >= 0) continue;
      hops[neighbour] = hops[node] + 1;
      queue[write++] = neighbour;
    }
  }
  return queue[size - 1];
}
