import { ROUNDING_NOISE } from '../model/costs.js';
import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import { LabelTree } from './label-tree.js';
import type { Network } from './network.js';
import type { Prefix } from './prefix.js';
import { EXHAUSTED, NO_CITY, type SearchTree } from './search-tree.js';

export interface HopLabelOptions {
  readonly minHops: number;
  readonly maxHops: number;
  /** Must be consistent. Without one, weights must not be negative. */
  readonly bound?: Bound;
  readonly prefix?: Prefix;
  /** A city at which walks end as soon as they enter it. */
  readonly terminus?: number;
}

const BYTES_PER_SET_ENTRY = 40;

/**
 * Cheapest walks within hop bounds. A label is (city, hops, cost). From `minHops` on, it is dropped when a settled
 * one has no more hops and no higher cost; below, only for a settled one with the very same hops.
 */
export class HopLabels implements SearchTree {
  readonly queue: PriorityQueue;
  private readonly tree: LabelTree;
  /** For each city, the fewest hops among its settled labels, and the newest of them as `parent`. */
  private readonly settled: CityLabels;
  private readonly settledTooShort = new Set<number>();
  private mostTooShort = 0;

  constructor(
    private readonly network: Network,
    private readonly options: HopLabelOptions,
    private readonly space: Workspace,
  ) {
    this.queue = new PriorityQueue(space, ROUNDING_NOISE);
    this.tree = new LabelTree(space);
    this.settled = space.labels(network.cityCount);
  }

  /** Forgets any earlier search. */
  start(city: number, hops = 0, cost = 0): this {
    this.queue.clear();
    this.settled.clear();
    this.settledTooShort.clear();
    this.tree.count = 0;
    this.offer(city, hops, cost, -1, -1);
    return this;
  }

  step(): number {
    const { network, tree, settled, options } = this;
    if (this.queue.size === 0) return EXHAUSTED;
    const label = this.queue.pop();
    const city = tree.city[label];
    const hops = tree.hops[label];
    const cost = tree.cost[label];
    if (this.isDominated(city, hops, cost)) return NO_CITY;
    const isFirst = hops >= options.minHops && settled.distance[city] === Infinity;
    this.settle(label, city, hops);
    const isStuck = tree.parent[label] >= 0 && (city === options.terminus || !network.isPassable(city));
    if (hops < options.maxHops && !isStuck) {
      const { arcs, heads } = network;
      for (let position = network.first[city], last = network.last[city]; position < last; position++) {
        const arc = arcs[position];
        const weight = network.weight(arc);
        if (weight === Infinity || options.prefix?.allows(arc) === false) continue;
        this.offer(heads[position], hops + 1, cost + weight, label, arc);
      }
    }
    return isFirst ? city : NO_CITY;
  }

  /** Searches until `target` is settled, or every key left is above `limit`. */
  *reach(target: number, limit: number): Task<boolean> {
    const searchBriefly = (): boolean | undefined => {
      for (let steps = 0; steps < STEPS_PER_PAUSE && !isPauseDue(); steps++) {
        if (this.queue.size === 0 || this.queue.minKey > limit) return false;
        if (this.step() === target) return true;
      }
      return undefined;
    };
    for (;;) {
      const outcome = searchBriefly();
      if (outcome !== undefined) return outcome;
      yield;
    }
  }

  get settledCount(): number {
    return this.settled.touchedCount;
  }

  /** Cities in the order in which they were settled. */
  settledCity(index: number): number {
    return this.settled.touched[index];
  }

  isSettled(city: number): boolean {
    return this.settled.distance[city] !== Infinity;
  }

  /** The cheapest settled walk, which is the first one. */
  arcsTo(city: number): number[] {
    let label = this.settled.parent[city];
    while (this.tree.link[label] >= 0) label = this.tree.link[label];
    return this.tree.arcsTo(label);
  }

  /** The cost of the cheapest settled walk to `city` with at most `maxHops` roads. */
  costWithin(city: number, maxHops: number): number {
    const { tree, settled } = this;
    if (settled.distance[city] > maxHops) return Infinity;
    let least = Infinity;
    for (let label = settled.parent[city]; label >= 0; label = tree.link[label]) {
      if (tree.hops[label] <= maxHops && tree.cost[label] < least) least = tree.cost[label];
    }
    return least;
  }

  private offer(city: number, hops: number, cost: number, parent: number, arc: number): void {
    if (this.isDominated(city, hops, cost)) return;
    const key = cost + (this.options.bound?.at(city, hops) ?? 0);
    if (key !== Infinity) this.queue.push(key, this.tree.add(city, hops, cost, parent, arc));
  }

  private isDominated(city: number, hops: number, cost: number): boolean {
    const { tree, settled, options } = this;
    if (hops < options.minHops) return this.settledTooShort.has(hops * this.network.cityCount + city);
    if (options.maxHops === Infinity) return settled.distance[city] !== Infinity;
    if (hops < settled.distance[city]) return false;
    const tolerated = cost + ROUNDING_NOISE * Math.abs(cost);
    for (let label = settled.parent[city]; label >= 0; label = tree.link[label]) {
      if (tree.hops[label] <= hops && tree.cost[label] <= tolerated) return true;
    }
    return false;
  }

  private settle(label: number, city: number, hops: number): void {
    const { settled } = this;
    if (hops >= this.options.minHops) {
      this.tree.link[label] = settled.distance[city] === Infinity ? -1 : settled.parent[city];
      settled.set(city, Math.min(hops, settled.distance[city]), label);
    } else if (this.settledTooShort.add(hops * this.network.cityCount + city).size > this.mostTooShort) {
      this.mostTooShort++;
      this.space.charge(BYTES_PER_SET_ENTRY);
    }
  }
}
