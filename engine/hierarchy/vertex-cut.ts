import type { SimpleGraph } from './simple-graph.js';

const NONE = -1;
const FROM_SOURCE = -2;

/**
 * Minimum vertex cuts by Dinic's algorithm, between the first and the last nodes of a line-up.
 * Node `v` is split into an entrance `2v` and an exit `2v + 1`, with capacity 1 between them. The split graph is
 * implicit: a unit of flow through `v` is fully described by the node it comes from.
 */
export class VertexCut {
  flow = 0;
  private graph: SimpleGraph = { size: 0, first: new Int32Array(1), neighbours: new Int32Array(0) };
  private lineUp: Int32Array = new Int32Array(0);
  private endSize = 0;
  private reachedCount = 0;
  private readonly predecessor: Int32Array;
  private readonly isSink: Uint8Array;
  private readonly level: Int32Array;
  private readonly queue: Int32Array;
  private readonly nextEdge: Int32Array;
  private readonly path: Int32Array;

  constructor(capacity: number) {
    this.predecessor = new Int32Array(capacity);
    this.isSink = new Uint8Array(capacity);
    this.level = new Int32Array(2 * capacity);
    this.queue = new Int32Array(2 * capacity);
    this.nextEdge = new Int32Array(capacity);
    this.path = new Int32Array(2 * capacity);
  }

  reset(graph: SimpleGraph, lineUp: Int32Array): void {
    this.graph = graph;
    this.lineUp = lineUp;
    this.flow = 0;
    this.predecessor.fill(NONE, 0, graph.size);
    this.isSink.fill(0, 0, graph.size);
  }

  /** Grows both ends to `endSize` nodes, keeping the flow so far. False if the cut would exceed `maxFlow`. */
  separate(endSize: number, maxFlow: number): boolean {
    const { size } = this.graph;
    this.endSize = endSize;
    for (let i = size - endSize; i < size; i++) this.isSink[this.lineUp[i]] = 1;
    while (this.flow <= maxFlow && this.assignLevels()) this.augment();
    return this.flow <= maxFlow;
  }

  /** After `separate`: the cut nearest to the sources, and how many nodes lie on their side. */
  cut(): { nodes: number[]; sourceSide: number } {
    const nodes: number[] = [];
    let sourceSide = 0;
    for (let i = 0; i < this.reachedCount; i++) {
      const half = this.queue[i];
      if ((half & 1) === 1) sourceSide++;
      else if (this.level[half + 1] < 0) nodes.push(half >> 1);
    }
    return { nodes, sourceSide };
  }

  /** Breadth-first over the residual graph. True if it reaches a sink. */
  private assignLevels(): boolean {
    const { level, queue, predecessor, isSink, lineUp } = this;
    const { size, first, neighbours } = this.graph;
    level.fill(-1, 0, 2 * size);
    let write = 0;
    let reachesSink = false;
    for (let i = 0; i < this.endSize; i++) {
      level[2 * lineUp[i]] = 0;
      queue[write++] = 2 * lineUp[i];
    }
    for (let read = 0; read < write; read++) {
      const half = queue[read];
      const node = half >> 1;
      const nextLevel = level[half] + 1;
      if ((half & 1) === 0) {
        const from = predecessor[node];
        const exit = from === NONE ? half + 1 : 2 * from + 1;
        if (from === FROM_SOURCE || level[exit] >= 0) continue;
        level[exit] = nextLevel;
        queue[write++] = exit;
      } else if (isSink[node] === 1) {
        reachesSink = true;
      } else {
        if (level[half - 1] < 0) {
          level[half - 1] = nextLevel;
          queue[write++] = half - 1;
        }
        for (let position = first[node], last = first[node + 1]; position < last; position++) {
          const entrance = 2 * neighbours[position];
          if (level[entrance] >= 0) continue;
          level[entrance] = nextLevel;
          queue[write++] = entrance;
        }
      }
    }
    this.reachedCount = write;
    return reachesSink;
  }

  /** A blocking flow along rising levels. Each half is entered once: it then either carries flow or is a dead end. */
  private augment(): void {
    const { level, predecessor, isSink, nextEdge, path, lineUp } = this;
    const { first, neighbours } = this.graph;
    for (let i = 0; i < this.endSize; i++) {
      let depth = 0;
      path[0] = 2 * lineUp[i];
      while (depth >= 0) {
        const half = path[depth];
        const node = half >> 1;
        let next = -1;
        if ((half & 1) === 0) {
          const from = predecessor[node];
          const exit = from === NONE ? half + 1 : 2 * from + 1;
          if (from !== FROM_SOURCE && level[exit] === depth + 1) {
            next = exit;
            nextEdge[exit >> 1] = first[exit >> 1];
          }
        } else if (isSink[node] === 1) {
          this.pushFlow(depth);
          break;
        } else {
          while (next < 0 && nextEdge[node] < first[node + 1]) {
            const entrance = 2 * neighbours[nextEdge[node]++];
            if (level[entrance] === depth + 1) next = entrance;
          }
          if (next < 0 && level[half - 1] === depth + 1) next = half - 1;
        }
        if (next < 0) {
          depth--;
        } else {
          level[next] = -1;
          path[++depth] = next;
        }
      }
    }
  }

  private pushFlow(depth: number): void {
    const { path, predecessor } = this;
    predecessor[path[0] >> 1] = FROM_SOURCE;
    for (let i = 2; i < depth; i += 2) {
      const [from, node] = [path[i - 1] >> 1, path[i] >> 1];
      predecessor[node] = from === node ? NONE : from;
    }
    this.flow++;
  }
}
