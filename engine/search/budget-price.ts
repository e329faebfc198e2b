import { ROUNDING_NOISE, withPruningRoom } from '../model/costs.js';
import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Budget } from './budgets.js';
import type { Network } from './network.js';
import { leastTo, type PricedBound } from './outlook.js';
import { routeAlong } from './route.js';
import type { RouteQuestion } from './rules.js';

interface Sums {
  readonly cost: number;
  readonly used: number;
}

const MAX_PRICES = 8;
/** Every price gives a valid bound, so the search for the best stops once the routes around it are this close. */
const CLOSE_ENOUGH = 0.003;
/** The bound is a difference of two larger numbers, which rounding must not raise. */
const ROUNDED_DOWN = 1 - 1e-9;

/**
 * Lagrangian relaxation of one budget (Handler and Zang, 1980). Put a price on what is used: then the rest of a route
 * costs no less than the cheapest at that price, less the price of what is left. Null if the budget does not bind, or
 * cannot be kept. No cost is negative, and the budget has no resets. `fromSource` bounds its sum from the source.
 */
export function* priceBudget(
  { network, shortcuts }: RouteQuestion,
  { sums, max }: Pick<Budget, 'sums' | 'max'>,
  fromSource: Bound,
  source: number,
  target: number,
  space: Workspace,
): Task<PricedBound | null> {
  const [costsBack, sumsBack] = [network.reversed(), sums.reversed()];
  const search = new PricedSearch(
    costsBack,
    sumsBack,
    yield* leastTo([source], costsBack, shortcuts, Infinity, space),
    fromSource,
    space,
  );
  let cheap = yield* search.best(target, source, 1, 0);
  if (cheap === null || cheap.used <= max) return null;
  let frugal = yield* search.best(target, source, 0, 1);
  if (frugal === null || frugal.used > max) return null;
  let price = 0;
  for (let tries = 0; tries < MAX_PRICES; tries++) {
    price = Math.max(0, frugal.cost - cheap.cost) / (cheap.used - frugal.used);
    if (!(price * cheap.used < Number.MAX_VALUE / 4)) return null;
    const line = cheap.cost + price * cheap.used;
    const found: Sums | null = yield* search.best(target, source, 1, price);
    if (found === null) return null;
    const priced = found.cost + price * found.used;
    if (found.used <= max) frugal = found.cost < frugal.cost ? found : frugal;
    else cheap = found;
    if (withPruningRoom(priced) >= line || line - priced <= CLOSE_ENOUGH * line) break;
  }
  // Beyond this, a city lies on no route that beats the frugal one.
  yield* search.grow(-1, frugal.cost + price * max);
  return (city, used) => search.pricedAt(city) * ROUNDED_DOWN - price * (max - used);
}

/** A* on a mix of two weights, in the reversed network. */
class PricedSearch {
  private readonly labels: CityLabels;
  private readonly queue: PriorityQueue;
  private costShare = 0;
  private price = 0;

  constructor(
    private readonly costs: Network,
    private readonly sums: Network,
    private readonly costBound: Bound,
    private readonly sumBound: Bound,
    space: Workspace,
  ) {
    this.labels = space.labels(costs.cityCount);
    this.queue = new PriorityQueue(space, ROUNDING_NOISE);
  }

  *best(start: number, goal: number, costShare: number, price: number): Task<Sums | null> {
    const { labels, queue, costs, sums } = this;
    [this.costShare, this.price] = [costShare, price];
    labels.clear();
    queue.clear();
    labels.set(start, 0, -1);
    queue.push(0, start);
    yield* this.grow(goal, Infinity);
    if (labels.isSettled[goal] === 0) return null;
    const arcs = labels.arcsTo(goal, costs.ends);
    return { cost: routeAlong(costs, start, arcs).cost, used: routeAlong(sums, start, arcs).cost };
  }

  *grow(goal: number, limit: number): Task<void> {
    while (this.growBriefly(goal, limit)) yield;
  }

  /** A lower bound on the mixed weight from the start. */
  pricedAt(city: number): number {
    const { labels, queue } = this;
    if (labels.isSettled[city] === 1) return labels.distance[city];
    const bound = this.boundAt(city);
    return bound === Infinity || queue.size === 0 ? Infinity : queue.minKey - bound;
  }

  private boundAt(city: number): number {
    const cost = this.costShare === 0 ? 0 : this.costBound.at(city, 0);
    return this.price === 0 ? cost : cost + this.price * this.sumBound.at(city, 0);
  }

  /** Whether there is more to do. */
  private growBriefly(goal: number, limit: number): boolean {
    const { costs, sums, labels, queue, costShare, price } = this;
    const { distance, isSettled, parent } = labels;
    const { first, last, arcs, heads } = costs;
    for (let steps = 0; steps < STEPS_PER_PAUSE && !isPauseDue(); steps++) {
      if (queue.size === 0 || queue.minKey > limit) return false;
      const city = queue.pop();
      if (isSettled[city] === 1) continue;
      isSettled[city] = 1;
      const end = parent[city] < 0 || costs.isPassable(city) ? last[city] : 0;
      for (let position = first[city]; position < end; position++) {
        const [arc, head] = [arcs[position], heads[position]];
        if (isSettled[head] === 1) continue;
        // A closed arc gives Infinity or NaN.
        const mixed = distance[city] + costShare * costs.unfilteredWeight(arc) + price * sums.unfilteredWeight(arc);
        if (!(mixed < distance[head]) || !costs.passesFilter(arc)) continue;
        const key = mixed + this.boundAt(head);
        if (key === Infinity) continue;
        labels.set(head, mixed, arc);
        queue.push(key, head);
      }
      if (city === goal) return false;
    }
    return true;
  }
}
