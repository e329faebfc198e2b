import { ROUNDING_NOISE } from '../model/costs.js';
import { repeatsNoCity } from '../model/mode.js';
import type { Bound, Route } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import type { Stream, Task } from '../runtime/task.js';
import type { RankedSearch } from './branch-and-bound.js';
import { BudgetLabels } from './budget-labels.js';
import { Dijkstra } from './dijkstra.js';
import { HopLabels } from './hop-labels.js';
import type { Budgeting } from './outlook.js';
import { routeAlong } from './route.js';

const BYTES_PER_BRANCH = 32;

/**
 * Every path, cheapest first, where no cycle is negative: Lawler's partition with postponed repair
 * (Al Zoobi, Coudert and Nisse, 2021).
 *
 * A branch stands for all paths that follow a known walk up to some position and then take another arc. It waits
 * under a lower bound, and only at the front of the queue is its best walk searched for. That walk is reported if
 * the mode allows it, and either way the rest of the branch is split along it.
 */
export class DeviationSearch {
  private readonly queue: PriorityQueue;
  private readonly branchWalk: (readonly number[])[] = [];
  private readonly branchPosition: number[] = [];
  private readonly branchArc: number[] = [];
  private readonly branchCost: number[] = [];
  private readonly solved = new Map<number, Route>();
  private bound: Bound;
  private aStar: Dijkstra | undefined;
  private hopLabels: HopLabels | undefined;
  private budgetLabels: BudgetLabels | undefined;

  constructor(
    private readonly search: RankedSearch,
    /** Makes a bound that knows the upper hop bound, once that proves to bind; null if `search.bound` is one. */
    private tighten: (() => Task<Bound>) | null,
    private readonly budgeting?: Budgeting,
  ) {
    this.queue = new PriorityQueue(search.space, ROUNDING_NOISE);
    this.bound = search.bound;
  }

  *routes(): Stream<Route> {
    const { source, target, rules } = this.search;
    const empty = { start: source, arcs: [], cost: 0 };
    let owesEmpty = source === target && rules.minHops === 0 && this.admits([]);
    // A way back to a city that may not be passed through is no cycle, so it can cost less than staying.
    for (const route of this.routesWithRoads()) {
      if (owesEmpty && (route?.cost ?? this.queue.key) >= 0) {
        owesEmpty = false;
        yield empty;
      }
      yield route;
    }
    if (owesEmpty) yield empty;
  }

  private *routesWithRoads(): Stream<Route> {
    const { quota, prefix } = this.search;
    const { queue } = this;
    this.split([], 0, 0);
    const leastKey = queue.minKey;
    while (queue.size > 0 && queue.minKey <= quota.ceiling) {
      const branch = queue.pop();
      yield;
      let route = this.solved.get(branch);
      this.solved.delete(branch);
      if (route === undefined) {
        // Searching further each time keeps the repeated work within a constant factor. The search must get past
        // every tie, or the branch would come straight back to the front.
        const reach = Math.max(queue.minKey, queue.tieLimit, queue.key + 2 * Math.abs(queue.key - leastKey));
        const limit = Math.min(quota.ceiling, reach);
        const outcome = yield* this.solve(branch, limit);
        if (typeof outcome === 'number') {
          if (outcome !== Infinity && outcome <= quota.ceiling) queue.push(outcome, branch);
          continue;
        }
        route = outcome;
        if (route.cost > queue.minKey && route.cost > queue.tieLimit) {
          this.solved.set(branch, route);
          queue.push(route.cost, branch);
          continue;
        }
      }
      const fixed = this.branchPosition[branch] + 1;
      prefix.become(route.arcs, fixed);
      if (prefix.follow(route.arcs)) yield route;
      else this.budgeting?.allowance.watchRepeatIn(route.start, route.arcs);
      this.split(route.arcs, fixed, this.branchCost[branch]);
    }
  }

  /** Queues the branches that leave `walk` at position `from` or later. `cost` is the cost up to there. */
  private split(walk: readonly number[], from: number, cost: number): void {
    const { network, source, target, rules, quota, prefix, space } = this.search;
    prefix.become(walk, from);
    const used = this.budgeting?.allowance.usedBy(walk, from) ?? undefined;
    let costHere = cost;
    for (let hops = from; hops < rules.maxHops; hops++) {
      const city = hops === 0 ? source : network.ends[walk[hops - 1] ^ 1];
      if (hops > 0 && (!network.isPassable(city) || (city === target && repeatsNoCity(rules.mode)))) return;
      const next = hops < walk.length ? walk[hops] : -1;
      for (let position = network.first[city]; position < network.last[city]; position++) {
        const arc = network.arcs[position];
        const branchCost = arc === next ? Infinity : costHere + network.weight(arc);
        if (branchCost === Infinity || !prefix.allows(arc)) continue;
        const key = branchCost + this.boundAfter(arc, network.heads[position], hops + 1, used);
        if (key === Infinity || key > quota.ceiling) continue;
        space.charge(BYTES_PER_BRANCH);
        this.branchWalk.push(walk);
        this.branchPosition.push(hops);
        this.branchCost.push(branchCost);
        this.queue.push(key, this.branchArc.push(arc) - 1);
      }
      if (next < 0 || !prefix.allows(next)) return;
      prefix.push(next);
      costHere += network.weight(next);
      if (used) this.budgeting?.allowance.take(used, next, network.ends[next ^ 1], used);
    }
  }

  private admits(arcs: readonly number[]): boolean {
    return this.budgeting?.allowance.admits(arcs) ?? true;
  }

  /** `used` is what is carried before the arc. */
  private boundAfter(arc: number, head: number, hops: number, used: Float64Array | undefined): number {
    if (used === undefined || this.budgeting === undefined) return this.bound.at(head, hops);
    const { allowance, outlook } = this.budgeting;
    const after = used.slice();
    return allowance.take(used, arc, head, after) ? outlook.at(head, hops, after) : Infinity;
  }

  /** The branch's best walk; or, if that costs more than `limit`, a lower bound above `limit`. */
  private *solve(branch: number, limit: number): Task<Route | number> {
    const { network, source, target, rules, prefix, space } = this.search;
    prefix.become(this.branchWalk[branch], this.branchPosition[branch]);
    prefix.push(this.branchArc[branch]);
    const [city, hops, cost] = [network.ends[this.branchArc[branch] ^ 1], prefix.arcs.length, this.branchCost[branch]];
    const finish = (rest: readonly number[]): Route => {
      space.charge(8 * (hops + rest.length));
      return routeAlong(network, source, prefix.arcs.concat(rest));
    };
    if (city === target && hops >= rules.minHops && this.admits(prefix.arcs)) return finish([]);
    if (!network.isPassable(city) || (city === target && repeatsNoCity(rules.mode))) return Infinity;

    if (this.tighten !== null) {
      this.aStar ??= new Dijkstra(network, space, this.bound, prefix);
      this.aStar.clear();
      if (!(yield* this.aStar.addStart(city, cost).reach(target, limit))) return this.aStar.queue.minKey;
      const rest = this.aStar.arcsTo(target);
      if (hops + rest.length > rules.maxHops) {
        this.bound = yield* this.tighten();
        this.tighten = null;
        this.hopLabels = undefined;
      } else if (hops + rest.length >= rules.minHops) {
        return finish(rest);
      }
    }
    space.run.use(this.budgeting ? 'BUDGET_LABELS' : 'HOP_LABELS');
    space.run.use('DEVIATION');
    const { minHops, maxHops } = rules;
    const terminus = repeatsNoCity(rules.mode) ? target : -1;
    if (this.budgeting) {
      const { allowance, outlook } = this.budgeting;
      this.budgetLabels ??= new BudgetLabels(
        network,
        { minHops, maxHops, prefix, terminus, allowance, legs: [outlook] },
        space,
      );
      const labels = this.budgetLabels.start(city, prefix.arcs, cost);
      return (yield* labels.reach(target, limit)) ? finish(labels.arrival) : labels.queue.minKey;
    }
    this.hopLabels ??= new HopLabels(network, { minHops, maxHops, bound: this.bound, prefix, terminus }, space);
    if (!(yield* this.hopLabels.start(city, hops, cost).reach(target, limit))) return this.hopLabels.queue.minKey;
    return finish(this.hopLabels.arcsTo(target));
  }
}
