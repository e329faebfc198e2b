import { type Customization, DOWN, UP } from './customize.js';
import type { Topology } from './topology.js';

/** A sweep visits only the ancestors of its start, so its notes are indexed by depth and stay in the cache. */
export class Sweep {
  readonly cost: Float64Array;
  readonly node: Int32Array;
  readonly shortcut: Int32Array;
  readonly previousDepth: Int32Array;
  startDepth = 0;

  constructor(height: number) {
    this.cost = new Float64Array(height);
    this.node = new Int32Array(height);
    this.shortcut = new Int32Array(height);
    this.previousDepth = new Int32Array(height);
  }

  /** Costs from `start` to each ancestor for UP; from each ancestor to `start` for DOWN. */
  run({ parent, depth, firstUp, upper }: Topology, costs: Float64Array, start: number, side: number): void {
    const { cost, shortcut, previousDepth } = this;
    this.startDepth = depth[start];
    cost.fill(Infinity, 0, this.startDepth);
    cost[this.startDepth] = 0;
    for (let node = start, level = this.startDepth; node >= 0; node = parent[node], level--) {
      this.node[level] = node;
      const costHere = cost[level];
      if (costHere === Infinity) continue;
      for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
        const above = depth[upper[link]];
        const costThere = costHere + costs[2 * link + side];
        if (costThere < cost[above]) {
          cost[above] = costThere;
          shortcut[above] = 2 * link + side;
          previousDepth[above] = level;
        }
      }
    }
  }
}

/** The elimination-tree query: a cheapest walk rises from the source to a common ancestor, then falls to the target. */
export class TreeQuery {
  private readonly forward: Sweep;
  private readonly backward: Sweep;
  private readonly pending: Int32Array;

  constructor(private readonly topology: Topology) {
    this.forward = new Sweep(topology.height);
    this.backward = new Sweep(topology.height);
    this.pending = new Int32Array(topology.height + 1);
  }

  route({ costs, halves }: Customization, source: number, target: number): number[] | null {
    const { topology, forward, backward } = this;
    if (source >= topology.size || target >= topology.size) return source === target ? [] : null;
    forward.run(topology, costs, topology.rankOfCity[source], UP);
    backward.run(topology, costs, topology.rankOfCity[target], DOWN);
    let best = Infinity;
    let summit = -1;
    const deepest = Math.min(forward.startDepth, backward.startDepth);
    for (let level = 0; level <= deepest && forward.node[level] === backward.node[level]; level++) {
      const cost = forward.cost[level] + backward.cost[level];
      if (cost <= best) {
        best = cost;
        summit = level;
      }
    }
    if (best === Infinity) return null;
    const shortcuts: number[] = [];
    for (let level = summit; level !== forward.startDepth; level = forward.previousDepth[level]) {
      shortcuts.push(forward.shortcut[level]);
    }
    shortcuts.reverse();
    for (let level = summit; level !== backward.startDepth; level = backward.previousDepth[level]) {
      shortcuts.push(backward.shortcut[level]);
    }
    const arcs: number[] = [];
    for (const shortcut of shortcuts) this.unpack(halves, shortcut, arcs);
    return arcs;
  }

  private unpack(halves: Int32Array, shortcut: number, arcs: number[]): void {
    const { pending } = this;
    pending[0] = shortcut;
    for (let size = 1; size > 0; ) {
      let current = pending[--size];
      let firstHalf = halves[2 * current];
      while (firstHalf >= 0) {
        pending[size++] = halves[2 * current + 1];
        current = firstHalf;
        firstHalf = halves[2 * current];
      }
      arcs.push(~firstHalf);
    }
  }
}
