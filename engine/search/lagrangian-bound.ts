import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { type Corridor, SOURCE, TARGET } from './corridor.js';

/** The two sums of a route. */
interface Sums {
  readonly cost: number;
  readonly hops: number;
}

/** Every price gives a valid bound, so the search for the best may stop this short of all that it could gain. */
const TOLERATED_LOSS = 0.1;
const MAX_PRICES = 12;
const BYTES_PER_PLACE = 25;
/** The bound is a difference of two larger numbers, which rounding must not raise. */
const ROUNDED_DOWN = 1 - 1e-9;

/**
 * Lagrangian relaxation of a hop bound within a corridor (Handler and Zang, 1980). Put a price on each hop: then no
 * way from the source costs less than the cheapest at that price, less the price of all the hops that are left.
 * It is a bound for a search back from the target.
 */
export class LagrangianBound implements Bound {
  /** The cost of the best route seen within the hop bound. */
  bestCost = Infinity;
  private price = 0;
  /** The routes seen, the cheapest of all first. */
  private readonly routes: Sums[] = [];
  /** The last search's notes on each place. */
  private priced: Float64Array = new Float64Array(0);
  private cost: Float64Array = new Float64Array(0);
  private hops: Int32Array = new Int32Array(0);
  private isSettled: Uint8Array = new Uint8Array(0);
  private waiting: Int32Array = new Int32Array(0);
  private readonly queue: PriorityQueue;

  constructor(
    private readonly corridor: Corridor,
    private readonly maxHops: number,
    private readonly space: Workspace,
  ) {
    this.queue = new PriorityQueue(space);
  }

  /** Valid from a successful `tighten` until the corridor widens. */
  at(city: number, hops: number): number {
    const { corridor } = this;
    const place = corridor.placeOf(city);
    if (place < 0) return Infinity;
    // The search stopped at the target, so what it left unsettled has a key no lower than that.
    const priced = this.isSettled[place] === 1 ? this.priced[place] : this.priced[TARGET] - corridor.toTarget[place];
    return Math.max(corridor.fromSource[place], priced * ROUNDED_DOWN - this.price * (this.maxHops - hops));
  }

  /** Looks for the price that gives the highest bound. False if the corridor has no route within the hop bound. */
  *tighten(): Task<boolean> {
    const { routes, maxHops } = this;
    const { cheapest } = this.corridor;
    if (cheapest === null) return false;
    if (routes.length === 0) this.note(cheapest);
    this.reserve(this.corridor.first.length);
    if (this.bestCost === Infinity && !(yield* this.hasShortRoute())) return false;
    for (let tries = 0; tries < MAX_PRICES; tries++) {
      const { price, hope } = this.mostPromising();
      const { cost, hops } = yield* this.search(price);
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

  /** Looks for the route with the fewest hops, breadth-first. */
  private *hasShortRoute(): Task<boolean> {
    const { cost, hops, isSettled, waiting } = this;
    const { first, last, heads, weights, isInside, placeCount } = this.corridor;
    isSettled.fill(0, 0, placeCount)[SOURCE] = 1;
    let [read, write] = [0, 1];
    const searchBriefly = (): boolean => {
      for (const stop = read + STEPS_PER_PAUSE; read < stop; read++) {
        if (read === write || hops[waiting[read]] === this.maxHops) return false;
        const place = waiting[read];
        for (let arc = first[place], end = last[place]; arc < end; arc++) {
          const head = heads[arc];
          if (isSettled[head] === 1 || isInside[head] === 0) continue;
          isSettled[head] = 1;
          cost[head] = cost[place] + weights[arc];
          hops[head] = hops[place] + 1;
          waiting[write++] = head;
        }
      }
      return isSettled[TARGET] === 0;
    };
    while (searchBriefly()) yield;
    if (isSettled[TARGET] === 1) this.note({ cost: cost[TARGET], hops: hops[TARGET] });
    return isSettled[TARGET] === 1;
  }

  /** A* on `cost + price * hops`. */
  private *search(price: number): Task<Sums> {
    const { placeCount } = this.corridor;
    this.price = price;
    this.priced.fill(Infinity, 0, placeCount)[SOURCE] = 0;
    this.isSettled.fill(0, 0, placeCount);
    this.queue.clear();
    this.queue.push(0, SOURCE);
    while (this.searchBriefly(price)) yield;
    return this.note({ cost: this.cost[TARGET], hops: this.hops[TARGET] });
  }

  /** Whether there is more to do. The corridor holds a route, so the target is always reached. */
  private searchBriefly(price: number): boolean {
    const { priced, cost, hops, isSettled, queue } = this;
    const { first, last, heads, weights, isInside, toTarget } = this.corridor;
    for (let steps = 0; steps < STEPS_PER_PAUSE; steps++) {
      const place = queue.pop();
      if (isSettled[place] === 1) continue;
      isSettled[place] = 1;
      if (place === TARGET) return false;
      const afterHop = priced[place] + price;
      for (let arc = first[place], end = last[place]; arc < end; arc++) {
        const head = heads[arc];
        const pricedThere = afterHop + weights[arc];
        if (pricedThere >= priced[head] || isInside[head] === 0 || isSettled[head] === 1) continue;
        priced[head] = pricedThere;
        cost[head] = cost[place] + weights[arc];
        hops[head] = hops[place] + 1;
        queue.push(pricedThere + toTarget[head], head);
      }
    }
    return true;
  }

  private reserve(capacity: number): void {
    if (capacity === this.priced.length) return;
    this.space.charge((capacity - this.priced.length) * BYTES_PER_PLACE);
    this.priced = new Float64Array(capacity);
    this.cost = new Float64Array(capacity);
    this.hops = new Int32Array(capacity);
    this.isSettled = new Uint8Array(capacity);
    this.waiting = new Int32Array(capacity).fill(SOURCE, 0, 1);
  }

  private note(route: Sums): Sums {
    this.routes.push(route);
    if (route.hops <= this.maxHops) this.bestCost = Math.min(this.bestCost, route.cost);
    return route;
  }
}
