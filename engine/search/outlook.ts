import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { withPruningRoom } from '../model/costs.js';
import type { Bound } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Allowance } from './allowance.js';
import type { Budget } from './budgets.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import { NOWHERE } from './search-tree.js';

/** With more goals, a search around them is quicker than the hierarchy. */
const MAX_GOALS = 2000;
/** A bound is summed in another order than a path, and must not come out above it. */
const ROUNDED_DOWN = 1 - 1e-9;

/** A bound on the cost that rises as one budget is used up. */
export type PricedBound = (city: number, used: number) => number;

/** What a search towards one goal needs to keep budgets. */
export interface Budgeting {
  readonly allowance: Allowance;
  readonly outlook: Outlook;
}

/** What lies between a city and a goal, for a path with budgets. */
export class Outlook {
  /** Takes the place of `costs`, which know of no banned turn. */
  legalCosts: ((city: number, state: number) => number) | undefined;
  /** A further bound on the cost. */
  priced: ((city: number, hops: number, used: Float64Array) => number) | null = null;
  /** What the legs of a trip after this goal cost and use, at least. */
  restCost = 0;
  readonly restUsed: Float64Array;

  private constructor(
    private readonly allowance: Allowance,
    readonly costs: Bound,
    /** For each budget, the least that it takes to reach the goal or a reset. */
    readonly sums: readonly Bound[],
  ) {
    this.restUsed = new Float64Array(sums.length);
  }

  static *towards(goals: readonly number[], allowance: Allowance, costs: Bound, space: Workspace): Task<Outlook> {
    const sums: Bound[] = [];
    for (const budget of allowance.budgets) {
      const restarts = [...goals, ...(yield* resetCities(budget))];
      sums.push(yield* leastTo(restarts, budget.sums, budget.shortcuts, budget.max, space));
    }
    return new Outlook(allowance, costs, sums);
  }

  /** A lower bound on the rest of the cost; Infinity where some budget cannot last. */
  at(city: number, hops: number, used: Float64Array): number {
    const { sums, priced, restUsed } = this;
    const { limits } = this.allowance;
    for (let index = 0; index < sums.length; index++) {
      const rest = sums[index].at(city, 0) + restUsed[index];
      // A whole number is exact, which lets a search that lowers a limit drop the ties.
      if (used[index] + (Number.isInteger(rest) ? rest : rest * ROUNDED_DOWN) > limits[index]) return Infinity;
    }
    const cost = (this.legalCosts?.(city, used[sums.length] | 0) ?? this.costs.at(city, hops)) + this.restCost;
    return priced === null ? cost : Math.max(cost, priced(city, hops, used));
  }
}

/** Lower bounds on the way to the nearest goal, which need be close only up to `limit`. No weight is negative. */
export function* leastTo(
  goals: readonly number[],
  network: Network,
  shortcuts: Hierarchy | null,
  limit: number,
  space: Workspace,
): Task<Bound> {
  if (shortcuts !== null && goals.length <= MAX_GOALS)
    return yield* shortcuts.costsToAny(new Map(goals.map((goal) => [goal, 0])), network.flip, space);
  const search = new Dijkstra(network.reversed(), space);
  for (const goal of goals) search.addStart(goal);
  yield* search.reach(NOWHERE, withPruningRoom(limit));
  const [{ distance }, beyond] = [search.labels, search.queue.minKey];
  return { at: (city) => Math.min(distance[city], beyond) };
}

const knownResets = new WeakMap<object, readonly number[]>();

function* resetCities({ sums, resetsAt }: Budget): Task<readonly number[]> {
  if (resetsAt === null) return [];
  const known = knownResets.get(resetsAt);
  if (known !== undefined) return known;
  const cities: number[] = [];
  for (let city = 0; city < sums.cityCount; city++) {
    if (sums.parts.lists.end[city] > sums.parts.lists.start[city] && resetsAt(city)) cities.push(city);
    if (city % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
  }
  knownResets.set(resetsAt, cities);
  return cities;
}
