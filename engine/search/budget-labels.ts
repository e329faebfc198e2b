import { ROUNDING_NOISE } from '../model/costs.js';
import { withCapacity } from '../runtime/arrays.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Allowance } from './allowance.js';
import type { HopLabelOptions } from './hop-labels.js';
import { LabelTree } from './label-tree.js';
import type { Network } from './network.js';
import type { Outlook } from './outlook.js';
import { EXHAUSTED, NO_CITY, type SearchTree } from './search-tree.js';

export interface BudgetLabelOptions extends Omit<HopLabelOptions, 'bound'> {
  readonly allowance: Allowance;
  /** One for each leg of a trip; hop bounds hold for each. None for an open end. */
  readonly legs: readonly Outlook[];
}

/** The arc of a label that starts a leg at its city; or, for the second, comes to that by a door, and so passes through. */
export const STARTS = -1;
export const PASSES = -2;
const LONG_LIST = 32;

/**
 * Cheapest walks that keep an allowance. A label is (leg, city, hops, cost, what it carries), and is dropped when a
 * settled one is nowhere worse. With one budget and labels in the order of cost, that takes one comparison, as in BOA*
 * (Hernández et al., 2020).
 */
export class BudgetLabels implements SearchTree {
  readonly queue: PriorityQueue;
  readonly tree: LabelTree;
  /** The label that was settled last, its leg, and what it carries. */
  newest = -1;
  leg = 0;
  readonly carried: Float64Array;
  /** A row for each label: what it carries, and then its leg. */
  private rows: Float64Array = new Float64Array(0);
  private readonly width: number;
  private readonly budgetCount: number;
  /** For each leg and city, the least that a settled label has first in its row, and the newest as `parent`. */
  private readonly settled: CityLabels[] = [];
  private readonly carriedNext: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly options: BudgetLabelOptions,
    private readonly space: Workspace,
  ) {
    const { width, budgets } = options.allowance;
    this.queue = new PriorityQueue(space, ROUNDING_NOISE);
    this.tree = new LabelTree(space);
    [this.width, this.budgetCount] = [width + 1, budgets.length];
    this.carried = new Float64Array(width);
    this.carriedNext = new Float64Array(width);
    for (let leg = 0; leg < Math.max(1, options.legs.length); leg++) this.settled.push(space.labels(network.cityCount));
  }

  /** Forgets any earlier search. `arcs` lead to the city, and cost `cost`. */
  start(city: number, arcs: readonly number[] = [], cost = 0): this {
    this.queue.clear();
    for (const labels of this.settled) labels.clear();
    this.tree.count = 0;
    const carried = this.options.allowance.usedBy(arcs);
    if (carried !== null) this.offer(0, city, arcs.length, cost, carried, -1, STARTS);
    return this;
  }

  /** Gives a city each time that it settles a label there which may end its leg. */
  step(): number {
    const { network, tree, options, carried, carriedNext, width } = this;
    if (this.queue.size === 0) return EXHAUSTED;
    const label = this.queue.pop();
    const city = tree.city[label];
    const hops = tree.hops[label];
    const cost = tree.cost[label];
    for (let index = 0; index < carried.length; index++) carried[index] = this.rows[label * width + index];
    const leg = this.rows[label * width + carried.length] | 0;
    const isStart = tree.arc[label] === STARTS;
    const mayGoOn = network.isPassable(city) && city !== options.terminus;
    if ((mayGoOn || !isStart) && this.isDominated(leg, city, hops, cost, carried)) return NO_CITY;
    // A limit may have been lowered since the label was made.
    if (this.budgetCount > 0 && options.legs[leg]?.at(city, hops, carried) === Infinity) return NO_CITY;
    const settled = this.settled[leg];
    const least = settled.distance[city];
    tree.link[label] = least === Infinity ? -1 : settled.parent[city];
    settled.set(city, carried[0] < least ? carried[0] : least, label);
    if (hops < options.maxHops && (isStart || mayGoOn)) {
      const { arcs, heads } = network;
      for (let position = network.first[city], last = network.last[city]; position < last; position++) {
        const arc = arcs[position];
        const head = heads[position];
        const costThere = cost + network.unfilteredWeight(arc);
        if (costThere === Infinity || !options.allowance.take(carried, arc, head, carriedNext)) continue;
        if (this.isDominated(leg, head, hops + 1, costThere, carriedNext)) continue;
        if (network.passesFilter(arc) && options.prefix?.allows(arc) !== false)
          this.offer(leg, head, hops + 1, costThere, carriedNext, label, arc);
      }
    }
    [this.newest, this.leg] = [label, leg];
    return hops >= options.minHops && options.allowance.mayEnd(carried) ? city : NO_CITY;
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
  get arrival(): number[] {
    return this.tree.arcsTo(this.newest);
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

  /** The first walk that was settled at the city. */
  arcsTo(city: number): number[] {
    return this.tree.arcsTo(this.firstAt(city));
  }

  firstAt(city: number): number {
    const { tree } = this;
    let first = this.settled[0].parent[city];
    while (tree.link[first] >= 0) first = tree.link[first];
    return first;
  }

  mayEnd(label: number): boolean {
    const { carriedNext, rows, width } = this;
    for (let index = 0; index < carriedNext.length; index++) carriedNext[index] = rows[label * width + index];
    return this.options.allowance.mayEnd(carriedNext);
  }

  /** Gives the new label, or -1 if it leads nowhere. */
  offer(
    leg: number,
    city: number,
    hops: number,
    cost: number,
    carried: Float64Array,
    parent: number,
    arc: number,
  ): number {
    const { tree, width } = this;
    const { legs } = this.options;
    const key = legs.length === 0 ? cost : cost + legs[leg].at(city, hops, carried);
    if (key === Infinity) return -1;
    const label = tree.add(city, hops, cost, parent, arc);
    if (this.rows.length < width * tree.city.length) {
      this.space.charge(8 * (width * tree.city.length - this.rows.length));
      this.rows = withCapacity(this.rows, width * tree.city.length, 1);
    }
    for (let index = 0; index < carried.length; index++) this.rows[label * width + index] = carried[index];
    this.rows[label * width + carried.length] = leg;
    this.queue.push(key, label);
    return label;
  }

  private searchBriefly(target: number, limit: number): boolean | undefined {
    for (let steps = 0; steps < STEPS_PER_PAUSE >> 2 && !isPauseDue(); steps++) {
      if (this.queue.size === 0 || this.queue.minKey > limit) return false;
      if (this.step() === target) return true;
    }
    return undefined;
  }

  private isDominated(leg: number, city: number, hops: number, cost: number, carried: Float64Array): boolean {
    const settled = this.settled[leg];
    if (carried[0] < settled.distance[city]) return false;
    const { tree, rows, width, budgetCount: count } = this;
    const { minHops, maxHops } = this.options;
    const tolerated = cost + ROUNDING_NOISE * Math.abs(cost);
    const [turn, unvisited] = [carried[count], ~carried[count + 1]];
    // Then the newest label of a state is the best of them in all that matters.
    const isOrdered = count <= 1 && minHops === 0 && maxHops === Infinity && !this.options.legs[leg]?.priced;
    if (isOrdered && count === 1 && this.options.allowance.isOnlyBudgets) return true;
    let compared = 0;
    for (let label = settled.parent[city]; label >= 0; label = tree.link[label], compared++) {
      const row = label * width;
      if (rows[row + count] !== turn || (rows[row + count + 1] & unvisited) !== 0 || tree.cost[label] > tolerated)
        continue;
      const theirs = tree.hops[label];
      if (theirs !== hops && (theirs < minHops || (theirs > hops && maxHops < Infinity))) continue;
      let index = 0;
      while (index < count && rows[row + index] <= carried[index]) index++;
      if (index === count) return true;
      if (isOrdered && unvisited === ~0) break;
    }
    if (compared > LONG_LIST) countSteps(compared >> 2);
    return false;
  }
}
