import type { Route } from '../model/route.js';
import { type Customization, DOWN, UP } from './customize.js';
import type { PrunedSide } from './prune.js';
import { findLink, type Topology } from './topology.js';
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

  constructor(
    private readonly topology: Topology,
    private readonly side: typeof UP | typeof DOWN,
  ) {
    this.cost = new Float64Array(topology.height);
    this.node = new Int32Array(topology.height);
    this.below = new Int32Array(topology.height);
  }

  run(customization: Customization, city: number): void {
    this.start(city);
    for (let level = this.startDepth; level > 0; level--) this.leave(customization, level, Infinity);
  }

  /** Follows the links of one level, if it was reached for less than `limit`. The levels below must be done. */
  leave({ costs, pruned }: Customization, level: number, limit: number): void {
    if (this.cost[level] >= limit) return;
    const place = pruned === null ? -1 : pruned.placeOfNode[this.node[level]];
    if (pruned === null || place < 0) this.relaxAll(costs, level);
    else this.relaxPruned(pruned.sides[this.side], place, level);
  }

  /** What to unpack, from `summit` down to the start. */
  partsFrom({ pruned }: Customization, summit: number): number[] {
    const parts: number[] = [];
    for (let level = summit; level !== this.startDepth; level = this.below[level]) {
      const lower = this.node[this.below[level]];
      const place = pruned === null ? -1 : pruned.placeOfNode[lower];
      if (pruned === null || place < 0) {
        parts.push(2 * findLink(this.topology, lower, this.node[level]) + this.side);
      } else {
        const { first, upperDepth, part } = pruned.sides[this.side];
        let entry = first[place];
        while (upperDepth[entry] !== level) entry++;
        parts.push(part[entry]);
      }
    }
    return parts;
  }

  start(city: number): void {
    const { parent, depth, rankOfCity } = this.topology;
    let node = rankOfCity[city];
    this.startDepth = depth[node];
    for (let level = this.startDepth; level >= 0; level--, node = parent[node]) {
      this.node[level] = node;
      this.cost[level] = Infinity;
    }
    this.cost[this.startDepth] = 0;
  }

  private relaxAll(costs: Float64Array, level: number): void {
    const { firstUp, upperDepth } = this.topology;
    const { cost, below, side } = this;
    const node = this.node[level];
    const costHere = cost[level];
    for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
      const above = upperDepth[link];
      const costThere = costHere + costs[2 * link + side];
      if (costThere >= cost[above]) continue;
      cost[above] = costThere;
      below[above] = level;
    }
  }

  private relaxPruned({ first, cost: costs, upperDepth }: PrunedSide, place: number, level: number): void {
    const { cost, below } = this;
    const costHere = cost[level];
    for (let entry = first[place], last = first[place + 1]; entry < last; entry++) {
      const above = upperDepth[entry];
      const costThere = costHere + costs[entry];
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
  private readonly unpacker = new Unpacker();

  constructor(private readonly topology: Topology) {
    this.forward = new Sweep(topology, UP);
    this.backward = new Sweep(topology, DOWN);
  }

  route(customization: Customization, source: number, target: number): Route | null {
    const { topology, forward, backward } = this;
    if (source >= topology.size || target >= topology.size)
      return source === target ? { start: source, arcs: [], cost: 0 } : null;
    forward.start(source);
    backward.start(target);
    let best = Infinity;
    let summit = -1;
    for (let level = Math.max(forward.startDepth, backward.startDepth); level >= 0; level--) {
      const hasForward = level <= forward.startDepth;
      const hasBackward = level <= backward.startDepth;
      const isCommon = hasForward && hasBackward && forward.node[level] === backward.node[level];
      if (isCommon && forward.cost[level] + backward.cost[level] < best) {
        best = forward.cost[level] + backward.cost[level];
        summit = level;
      }
      if (hasForward) forward.leave(customization, level, best);
      if (hasBackward) backward.leave(customization, level, best);
    }
    if (summit < 0) return null;
    const parts = backward.partsFrom(customization, summit).reverse().concat(forward.partsFrom(customization, summit));
    return {
      start: source,
      arcs: this.unpacker.unpack(customization.halves, customization.pruned?.pieces, parts),
      cost: best,
    };
  }
}
