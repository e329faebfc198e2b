import { ROUNDING_NOISE } from '../model/costs.js';
import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';
import type { Prefix } from './prefix.js';
import { EXHAUSTED, NO_CITY, type SearchTree } from './search-tree.js';

/** Dijkstra's algorithm; with a consistent bound it is A*, and then negative weights are fine too. */
export class Dijkstra implements SearchTree {
  readonly labels: CityLabels;
  readonly queue: PriorityQueue;

  constructor(
    private readonly network: Network,
    space: Workspace,
    private readonly bound: Bound | null = null,
    /** Arcs that this prefix does not allow are closed. */
    private readonly prefix: Prefix | null = null,
  ) {
    this.labels = space.labels(network.cityCount);
    this.queue = new PriorityQueue(space, bound === null ? 0 : ROUNDING_NOISE);
  }

  addStart(city: number, cost = 0): this {
    const key = cost + (this.bound?.at(city, 0) ?? 0);
    if (key !== Infinity && cost < this.labels.distance[city]) {
      this.labels.set(city, cost, -1);
      this.queue.push(key, city);
    }
    return this;
  }

  clear(): void {
    this.labels.clear();
    this.queue.clear();
  }

  step(): number {
    const { network, labels, queue, bound, prefix } = this;
    if (queue.size === 0) return EXHAUSTED;
    const { distance, isSettled } = labels;
    const city = queue.pop();
    if (isSettled[city] === 1) return NO_CITY;
    isSettled[city] = 1;
    if (!network.isPassable(city) && labels.parent[city] >= 0) return city;
    const { arcs, heads } = network;
    const costHere = distance[city];
    for (let position = network.first[city], last = network.last[city]; position < last; position++) {
      const head = heads[position];
      if (isSettled[head] === 1) continue;
      const arc = arcs[position];
      const cost = costHere + network.unfilteredWeight(arc);
      if (cost >= distance[head] || !network.passesFilter(arc) || (prefix !== null && !prefix.allows(arc))) continue;
      const key = bound === null ? cost : cost + bound.at(head, 0);
      if (key === Infinity) continue;
      labels.set(head, cost, arc);
      queue.push(key, head);
    }
    return city;
  }

  /** Searches until `target` is settled, or every key left is above `limit`. */
  *reach(target: number, limit: number): Task<boolean> {
    for (let steps = 1; this.queue.size > 0 && this.queue.minKey <= limit; steps++) {
      if (this.step() === target) return true;
      if (steps % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    }
    return false;
  }

  isSettled(city: number): boolean {
    return this.labels.isSettled[city] === 1;
  }

  arcsTo(city: number): number[] {
    return this.labels.arcsTo(city, this.network.ends);
  }
}
