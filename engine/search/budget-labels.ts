import { ROUNDING_NOISE } from '../model/costs.js';
import { withCapacity } from '../runtime/arrays.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Allowance } from './budgets.js';
import type { HopLabelOptions } from './hop-labels.js';
import { LabelTree } from './label-tree.js';
import type { Network } from './network.js';
import type { Outlook } from './outlook.js';
import { EXHAUSTED, NO_CITY, type SearchTree } from './search-tree.js';

export interface BudgetLabelOptions extends Omit<HopLabelOptions, 'bound'> {
  readonly allowance: Allowance;
  /** One for each leg, whose goal is where the next starts. Hop bounds hold for each leg. None for an open end. */
  readonly legs: readonly Outlook[];
}

/** A walk with its stops, which are positions among its arcs. */
export interface Walk {
  readonly arcs: number[];
  readonly stops: number[];
}

/**
 * Cheapest walks within budgets. A label is (leg, city, hops, cost, what is used of each budget), and is dropped when a
 * settled one is nowhere worse. With one budget and labels in the order of cost, that takes one comparison, as in BOA*
 * (Hernández et al., 2020).
 */
export class BudgetLabels implements SearchTree {
  readonly queue: PriorityQueue;
  private readonly tree: LabelTree;
  /** A row for each label: what it uses of each budget, and then its leg if there are several. */
  private rows: Float64Array = new Float64Array(0);
  private readonly width: number;
  /** For each leg and city, the least that a settled label uses of the first budget, and the newest as `parent`. */
  private readonly settled: CityLabels[] = [];
  private readonly used: Float64Array;
  private readonly usedNext: Float64Array;
  private newest = -1;

  constructor(
    private readonly network: Network,
    private readonly options: BudgetLabelOptions,
    private readonly space: Workspace,
  ) {
    const count = options.allowance.budgets.length;
    this.queue = new PriorityQueue(space, ROUNDING_NOISE);
    this.tree = new LabelTree(space);
    this.width = count + Number(options.legs.length > 1);
    this.used = new Float64Array(count);
    this.usedNext = new Float64Array(count);
    for (let leg = 0; leg < Math.max(1, options.legs.length); leg++) this.settled.push(space.labels(network.cityCount));
  }

  /** Forgets any earlier search. */
  start(city: number, hops = 0, cost = 0, used: Float64Array = this.usedNext.fill(0)): this {
    this.queue.clear();
    for (const labels of this.settled) labels.clear();
    this.tree.count = 0;
    this.offer(0, city, hops, cost, used, -1, -1);
    return this;
  }

  /** Gives a city of the last leg each time that it settles a label there which is long enough. */
  step(): number {
    const { network, tree, options, used, usedNext, width } = this;
    if (this.queue.size === 0) return EXHAUSTED;
    const label = this.queue.pop();
    const city = tree.city[label];
    const hops = tree.hops[label];
    const cost = tree.cost[label];
    for (let index = 0; index < used.length; index++) used[index] = this.rows[label * width + index];
    const leg = width > used.length ? this.rows[label * width + used.length] | 0 : 0;
    const isStart = tree.arc[label] < 0;
    if (!isStart && this.isDominated(leg, city, hops, cost, used)) return NO_CITY;
    // A limit may have been lowered since the label was made.
    if (options.legs.length > 0 && options.legs[leg].at(city, hops, used) === Infinity) return NO_CITY;
    const settled = this.settled[leg];
    const least = settled.distance[city];
    tree.link[label] = least === Infinity ? -1 : settled.parent[city];
    settled.set(city, used[0] < least ? used[0] : least, label);
    if (hops < options.maxHops && (isStart || (city !== options.terminus && network.isPassable(city)))) {
      const { arcs, heads } = network;
      for (let position = network.first[city], last = network.last[city]; position < last; position++) {
        const arc = arcs[position];
        const head = heads[position];
        const costThere = cost + network.unfilteredWeight(arc);
        if (costThere === Infinity || !options.allowance.take(used, 0, arc, head, usedNext)) continue;
        if (this.isDominated(leg, head, hops + 1, costThere, usedNext)) continue;
        if (network.passesFilter(arc) && options.prefix?.allows(arc) !== false)
          this.offer(leg, head, hops + 1, costThere, usedNext, label, arc);
      }
    }
    if (hops < options.minHops) return NO_CITY;
    if (leg + 1 >= options.legs.length) {
      this.newest = label;
      return city;
    }
    if (city === options.legs[leg].goal) this.offer(leg + 1, city, 0, cost, used, label, -1);
    return NO_CITY;
  }

  /** Searches until one more walk ends at `target`, or every key left is above `limit`. */
  *reach(target: number, limit: number): Task<boolean> {
    for (;;) {
      const outcome = this.searchBriefly(target, limit);
      if (outcome !== undefined) return outcome;
      yield;
    }
  }

  /** The walk that `reach` has just found. */
  get arrival(): Walk {
    return this.walkTo(this.newest);
  }

  get settledCount(): number {
    return this.settled[0].touchedCount;
  }

  /** Cities in the order in which they were first settled. */
  settledCity(index: number): number {
    return this.settled[0].touched[index];
  }

  isSettled(city: number): boolean {
    return this.settled[0].distance[city] !== Infinity;
  }

  /** The first walk that was settled at the city and is long enough. */
  arcsTo(city: number): number[] {
    const { tree } = this;
    let first = -1;
    for (let label = this.settled[0].parent[city]; label >= 0; label = tree.link[label])
      if (tree.hops[label] >= this.options.minHops) first = label;
    return this.walkTo(first).arcs;
  }

  private walkTo(label: number): Walk {
    const walk: Walk = { arcs: [], stops: [] };
    for (const arc of this.tree.arcsTo(label)) {
      if (arc < 0) walk.stops.push(walk.arcs.length);
      else walk.arcs.push(arc);
    }
    return walk;
  }

  private searchBriefly(target: number, limit: number): boolean | undefined {
    for (let steps = 0; steps < STEPS_PER_PAUSE >> 2 && !isPauseDue(); steps++) {
      if (this.queue.size === 0 || this.queue.minKey > limit) return false;
      if (this.step() === target) return true;
    }
    return undefined;
  }

  private offer(
    leg: number,
    city: number,
    hops: number,
    cost: number,
    used: Float64Array,
    parent: number,
    arc: number,
  ): void {
    const { tree, width } = this;
    const { legs } = this.options;
    const key = legs.length === 0 ? cost : cost + legs[leg].at(city, hops, used);
    if (key === Infinity) return;
    const label = tree.add(city, hops, cost, parent, arc);
    if (this.rows.length < width * tree.city.length) {
      this.space.charge(8 * (width * tree.city.length - this.rows.length));
      this.rows = withCapacity(this.rows, width * tree.city.length, 1);
    }
    for (let index = 0; index < used.length; index++) this.rows[label * width + index] = used[index];
    if (width > used.length) this.rows[label * width + used.length] = leg;
    this.queue.push(key, label);
  }

  private isDominated(leg: number, city: number, hops: number, cost: number, used: Float64Array): boolean {
    const settled = this.settled[leg];
    if (used[0] < settled.distance[city]) return false;
    const { tree, rows, width } = this;
    const { minHops, maxHops } = this.options;
    const tolerated = cost + ROUNDING_NOISE * Math.abs(cost);
    let compared = 0;
    for (let label = settled.parent[city]; label >= 0; label = tree.link[label], compared++) {
      const theirs = tree.hops[label];
      if (tree.cost[label] > tolerated) continue;
      if (theirs !== hops && (theirs < minHops || (theirs > hops && maxHops < Infinity))) continue;
      let index = 0;
      while (index < used.length && rows[label * width + index] <= used[index]) index++;
      if (index === used.length) return true;
    }
    if (compared > LONG_LIST) countSteps(compared >> 2);
    return false;
  }
}

const LONG_LIST = 32;
