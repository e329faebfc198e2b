import { toOffsets } from '../runtime/arrays.js';
import { measureHops, type SimpleGraph } from './simple-graph.js';
import { VertexCut } from './vertex-cut.js';

/** Weights of the two base axes. */
const AXES: readonly (readonly [number, number])[] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
  [2, 1],
  [1, 2],
  [2, -1],
  [1, -2],
];

/** Queries spend their time in the top separators, so large parts get the most care. */
function effortFor(size: number, wholeSize: number): { axisCount: number; endShares: readonly number[] } {
  if (size * 64 >= wholeSize && size > 1000) return { axisCount: 8, endShares: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4] };
  return { axisCount: 4, endShares: [0.2, 0.35] };
}

/**
 * Inertial flow (Schild and Sommer, 2015) without coordinates: an axis is the difference of the hop distances to two
 * far-apart nodes. Nodes are lined up along it, and a minimum cut parts the two ends of the line.
 */
export class SeparatorFinder {
  private readonly cutter: VertexCut;
  private readonly hops: Int32Array[];
  private readonly keys: Int32Array;
  private readonly lineUp: Int32Array;

  constructor(private readonly capacity: number) {
    this.cutter = new VertexCut(capacity);
    this.hops = Array.from({ length: 4 }, () => new Int32Array(capacity));
    this.keys = new Int32Array(capacity);
    this.lineUp = new Int32Array(capacity);
  }

  /** The cut with the fewest nodes for each pair of nodes that it parts; null if none is within `maxSize`. */
  find(graph: SimpleGraph, maxSize: number): number[] | null {
    const { size } = graph;
    const { axisCount, endShares } = effortFor(size, this.capacity);
    this.measureBaseAxes(graph);
    let best: number[] | null = null;
    let bestRatio = Infinity;
    for (const axis of AXES.slice(0, axisCount)) {
      this.lineUpAlong(size, axis);
      this.cutter.reset(graph, this.lineUp);
      for (const share of endShares) {
        if (!this.cutter.separate(Math.max(1, Math.floor(size * share)), Math.min(maxSize, (bestRatio * size) / 2)))
          break;
        const { nodes, sourceSide } = this.cutter.cut();
        const ratio = (nodes.length * size) / (2 * sourceSide * (size - nodes.length - sourceSide) + 0.1);
        if (ratio < bestRatio) [best, bestRatio] = [nodes, ratio];
      }
    }
    return best;
  }

  private measureBaseAxes(graph: SimpleGraph): void {
    const [fromA, fromB, fromC, fromD] = this.hops;
    const queue = this.lineUp;
    const a = measureHops(graph, 0, fromA, queue);
    const b = measureHops(graph, a, fromA, queue);
    measureHops(graph, b, fromB, queue);
    const c = farthest(graph.size, (node) => Math.min(fromA[node], fromB[node]));
    measureHops(graph, c, fromC, queue);
    const d = farthest(graph.size, (node) => Math.min(fromA[node], fromB[node]) + fromC[node]);
    measureHops(graph, d, fromD, queue);
  }

  /** A counting sort, since keys are small integers. */
  private lineUpAlong(size: number, [x, y]: readonly [number, number]): void {
    const [fromA, fromB, fromC, fromD] = this.hops;
    const { keys, lineUp } = this;
    let lowest = 0;
    let highest = 0;
    for (let node = 0; node < size; node++) {
      const key = x * (fromA[node] - fromB[node]) + y * (fromC[node] - fromD[node]);
      keys[node] = key;
      if (key < lowest) lowest = key;
      if (key > highest) highest = key;
    }
    const next = new Int32Array(highest - lowest + 1);
    for (let node = 0; node < size; node++) next[keys[node] - lowest]++;
    toOffsets(next);
    for (let node = 0; node < size; node++) lineUp[next[keys[node] - lowest]++] = node;
  }
}

function farthest(size: number, distanceOf: (node: number) => number): number {
  let found = 0;
  for (let node = 1, most = distanceOf(0); node < size; node++) {
    const distance = distanceOf(node);
    if (distance > most) {
      found = node;
      most = distance;
    }
  }
  return found;
}
