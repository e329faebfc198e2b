import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Corridor } from './corridor.js';
import type { Network } from './network.js';

/** The two sums of a route. */
interface Sums {
  readonly cost: number;
  readonly hops: number;
}

/** Every price gives a valid bound, so the search for the best may stop this short of all that it could gain. */
const TOLERATED_LOSS = 0.1;
const MAX_PRICES = 12;
/** The bound is a difference of two larger numbers, which rounding must not raise. */
const ROUNDED_DOWN = 1 - 1e-9;

/**
 * Lagrangian relaxation of a hop bound within a corridor (Handler and Zang, 1980). Put a price on each hop: then no
 * way to the target costs less than the cheapest at that price, less the price of all the hops that are left.
 */
export class LagrangianBound implements Bound {
  /** The cost of the best route seen within the hop bound. */
  bestCost = Infinity;
  private price = 0;
  /** The routes seen, the cheapest of all first. */
  private readonly routes: Sums[] = [];
  private readonly backward: Network;
  private readonly labels: CityLabels;
  private readonly queue: PriorityQueue;

  constructor(
    private readonly corridor: Corridor,
    private readonly maxHops: number,
    space: Workspace,
  ) {
    this.backward = corridor.network.reversed();
    this.labels = space.labels(corridor.network.cityCount);
    this.queue = new PriorityQueue(space);
  }

  /** Valid from a successful `tighten` until the corridor widens. */
  at(city: number, hops: number): number {
    const { labels, corridor } = this;
    if (corridor.labels.isSettled[city] === 0) return Infinity;
    // The search stopped at the source, so what it left unsettled has a key no lower than that.
    const priced =
      labels.isSettled[city] === 1
        ? labels.distance[city]
        : labels.distance[corridor.source] - corridor.labels.distance[city];
    return priced * ROUNDED_DOWN - this.price * (this.maxHops - hops);
  }

  /** Looks for the price that gives the highest bound. False if the corridor has no route within the hop bound. */
  *tighten(): Task<boolean> {
    const { routes, maxHops } = this;
    if (routes.length === 0) {
      const arcs = this.corridor.cheapestArcs();
      if (arcs === null) return false;
      this.note({ cost: this.corridor.labels.distance[this.corridor.target], hops: arcs.length });
    }
    if (this.bestCost === Infinity && (yield* this.search(0, 1)).hops > maxHops) return false;
    for (let tries = 0; tries < MAX_PRICES; tries++) {
      const { price, hope } = this.mostPromising();
      const { cost, hops } = yield* this.search(1, price);
      const bound = cost + price * (hops - maxHops);
      if (bound >= hope * ROUNDED_DOWN - TOLERATED_LOSS * (hope - routes[0].cost)) break;
    }
    return true;
  }

  /** The best price if there were no routes but those seen, and the bound that it would then give. */
  private mostPromising(): { price: number; hope: number } {
    const { routes, maxHops } = this;
    let best = { price: 0, hope: this.bestCost };
    for (const long of routes.filter(({ hops }) => hops > maxHops)) {
      for (const short of routes.filter(({ hops }) => hops <= maxHops)) {
        const price = Math.max(0, short.cost - long.cost) / (long.hops - short.hops);
        const hope = short.cost - price * (maxHops - short.hops);
        if (hope <= best.hope) best = { price, hope };
      }
    }
    return best;
  }

  /** A* from the target back to the source, on `costShare * cost + price * hops`. */
  private *search(costShare: number, price: number): Task<Sums> {
    const { labels, queue, backward } = this;
    const { source, target } = this.corridor;
    this.price = price;
    labels.clear();
    queue.clear();
    labels.set(target, 0, -1);
    queue.push(0, target);
    while (this.searchBriefly(costShare, price)) yield;
    const arcs = labels.arcsTo(source, backward.ends);
    return this.note({
      cost: arcs.reduceRight((sum, arc) => sum + backward.unfilteredWeight(arc), 0),
      hops: arcs.length,
    });
  }

  /** Whether there is more to do. The corridor holds a route, so the source is always reached. */
  private searchBriefly(costShare: number, price: number): boolean {
    const { labels, queue, backward } = this;
    const { first, last, arcs, heads } = backward;
    const { distance, isSettled } = labels;
    const { source, target } = this.corridor;
    const { distance: fromSource, isSettled: isInside } = this.corridor.labels;
    for (let steps = 0; steps < STEPS_PER_PAUSE; steps++) {
      const city = queue.pop();
      if (isSettled[city] === 1) continue;
      isSettled[city] = 1;
      if (city === source) return false;
      if (city !== target && !backward.isPassable(city)) continue;
      const afterHop = distance[city] + price;
      for (let position = first[city], end = last[city]; position < end; position++) {
        const head = heads[position];
        if (isInside[head] === 0 || isSettled[head] === 1) continue;
        const weight = backward.unfilteredWeight(arcs[position]);
        const priced = afterHop + costShare * weight;
        if (weight === Infinity || priced >= distance[head] || !backward.passesFilter(arcs[position])) continue;
        labels.set(head, priced, arcs[position]);
        queue.push(priced + costShare * fromSource[head], head);
      }
    }
    return true;
  }

  private note(route: Sums): Sums {
    this.routes.push(route);
    if (route.hops <= this.maxHops) this.bestCost = Math.min(this.bestCost, route.cost);
    return route;
  }
}
