import type { Route } from '../model/route.js';
import type { Customization } from './customize.js';
import { firstLinkTowards } from './top-table.js';
import { DOWN, type Topology, UP } from './topology.js';
import { Unpacker } from './unpack.js';

/**
 * Costs from a start to each of its ancestors for UP; from each ancestor to the start for DOWN.
 * Its notes are indexed by depth, so they stay in the processor's cache.
 */
export class Sweep {
  readonly cost: Float64Array;
  readonly node: Int32Array;
  /** The level from which each level was last improved. */
  private readonly below: Int32Array;
  startDepth = 0;
  /** The levels up to this one have a row in the top table. */
  private topDepth = -1;

  constructor(
    private readonly topology: Topology,
    private readonly side: typeof UP | typeof DOWN,
  ) {
    this.cost = new Float64Array(topology.height);
    this.node = new Int32Array(topology.height);
    this.below = new Int32Array(topology.height);
  }

  run(customization: Customization, city: number): void {
    this.start(customization, city);
    this.climb(customization, this.startDepth, 0, this.startDepth, Infinity);
  }

  start({ topTable }: Customization, city: number): void {
    const { parent, depth, rankOfCity, topRow } = this.topology;
    const { node: nodes, cost } = this;
    let node = rankOfCity[city];
    const startDepth = depth[node];
    for (let level = startDepth; level >= 0; level--, node = parent[node]) {
      nodes[level] = node;
      cost[level] = Infinity;
    }
    let topDepth = topTable === null ? -1 : startDepth;
    while (topDepth >= 0 && topRow[nodes[topDepth]] < 0) topDepth--;
    cost[startDepth] = 0;
    this.below[startDepth] = startDepth + 1;
    this.startDepth = startDepth;
    this.topDepth = topDepth;
  }

  /**
   * Goes on from each of the levels `from` to `to` that was reached for less than `limit`. The levels below must be
   * done. Costs come out right only for levels up to `wanted`.
   */
  climb({ costs, topTable }: Customization, from: number, to: number, wanted: number, limit: number): void {
    const { cost, below, topDepth } = this;
    for (let level = from; level >= to; level--) {
      if (cost[level] >= limit) continue;
      if (topTable === null || level > topDepth) this.relaxLinks(costs, level);
      // A row that improved this level has brought all that lies beyond it.
      else if (below[level] > topDepth) this.relaxRow(topTable, level, Math.min(wanted, level - 1));
    }
  }

  /** The shortcuts between the start and `summit`, the lowest first. */
  shortcutsTo({ costs, topTable }: Customization, summit: number): number[] {
    const { topology, below, side } = this;
    const usesRow = summit !== this.startDepth && below[summit] <= this.topDepth;
    const entry = usesRow ? below[summit] : summit;
    const shortcuts: number[] = [];
    for (let level = entry; level !== this.startDepth; level = below[level])
      shortcuts.push(2 * this.linkUpTo(level) + side);
    shortcuts.reverse();
    for (let level = entry; topTable !== null && level !== summit; ) {
      const link = firstLinkTowards(topology, costs, topTable, this.node[level], summit, side);
      shortcuts.push(2 * link + side);
      level = topology.upperDepth[link];
    }
    return shortcuts;
  }

  /** The link that last improved a level. The climb has just read these depths, so a scan beats `findLink`. */
  private linkUpTo(level: number): number {
    const { firstUp, upperDepth } = this.topology;
    let link = firstUp[this.node[this.below[level]]];
    while (upperDepth[link] !== level) link++;
    return link;
  }

  private relaxLinks(costs: Float64Array, level: number): void {
    const { firstUp, upperDepth } = this.topology;
    const { cost, below, side } = this;
    const node = this.node[level];
    const costHere = cost[level];
    for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
      const above = upperDepth[link];
      const costThere = costHere + costs[(link << 1) | side];
      if (costThere >= cost[above]) continue;
      cost[above] = costThere;
      below[above] = level;
    }
  }

  private relaxRow(table: Float64Array, level: number, last: number): void {
    const { cost, below, topology } = this;
    const row = this.side * topology.topCells + topology.topRow[this.node[level]];
    const costHere = cost[level];
    for (let above = 0; above <= last; above++) {
      const costThere = costHere + table[(row + above) | 0];
      if (costThere >= cost[above]) continue;
      cost[above] = costThere;
      below[above] = level;
    }
  }
}

/** The elimination-tree query: a cheapest walk rises from the source to a common ancestor, then falls to the target. */
export class TreeQuery {
  private readonly forward: Sweep;
  private readonly backward: Sweep;
  private readonly unpacker: Unpacker;

  constructor(private readonly topology: Topology) {
    this.forward = new Sweep(topology, UP);
    this.backward = new Sweep(topology, DOWN);
    this.unpacker = new Unpacker(topology);
  }

  route(customization: Customization, source: number, target: number): Route | null {
    const { topology, forward, backward } = this;
    if (source >= topology.size || target >= topology.size)
      return source === target ? { start: source, arcs: [], cost: 0 } : null;
    forward.start(customization, source);
    backward.start(customization, target);
    const shallower = Math.min(forward.startDepth, backward.startDepth);
    let common = -1;
    while (common < shallower && forward.node[common + 1] === backward.node[common + 1]) common++;
    if (common < 0) return null;
    forward.climb(customization, forward.startDepth, common + 1, common, Infinity);
    backward.climb(customization, backward.startDepth, common + 1, common, Infinity);
    let best = Infinity;
    let summit = -1;
    for (let level = common; level >= 0; level--) {
      if (forward.cost[level] + backward.cost[level] < best) {
        best = forward.cost[level] + backward.cost[level];
        summit = level;
      }
      forward.climb(customization, level, level, common, best);
      backward.climb(customization, level, level, common, best);
    }
    if (summit < 0) return null;
    const shortcuts = forward.shortcutsTo(customization, summit);
    shortcuts.push(...backward.shortcutsTo(customization, summit).reverse());
    return { start: source, arcs: this.unpacker.unpack(customization.via, shortcuts), cost: best };
  }
}
