import { WaylineError } from '../model/errors.js';
import type { Route } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Allowance } from './allowance.js';
import { BudgetLabels, PASSES, STARTS } from './budget-labels.js';
import { leastTo, Outlook } from './outlook.js';
import { type Door, directWays, doorAt, type Place, throughDoors } from './places.js';
import { obeysMode } from './prefix.js';
import { ranked, rankOfPart } from './route.js';
import type { RouteQuestion } from './rules.js';

/** A trip so far, at a place. Its last leg ends with the label `last`; or, for -1, stays on the road of `entry`. */
interface Stop {
  readonly cost: number;
  readonly carried: Float64Array | undefined;
  readonly last: number;
  readonly exit: Door;
  readonly direct?: Opening;
}

/** How a leg began. */
interface Opening {
  readonly entry: Door;
  readonly from: Stop | undefined;
}

const BYTES_PER_STOP = 250;
const MARK_MASK = 63;

/** The walks through places in order that keep an allowance, cheapest first. No cost is negative. */
export class TripSearch {
  private readonly labels: BudgetLabels;
  private readonly openings = new Map<number, Opening>();
  private readonly ended: Stop[] = [];
  private readonly endQueue: PriorityQueue;
  private readonly exitsByCity: readonly ReadonlyMap<number, readonly Door[]>[];

  /** Tells most cities from those of an exit without a look-up. */
  private readonly exitMarks = new Uint8Array(MARK_MASK + 1);

  /** With one place and no outlook, the walks lead anywhere, and `step` gives them. */
  constructor(
    private readonly question: RouteQuestion,
    private readonly places: readonly Place[],
    readonly allowance: Allowance,
    legs: readonly Outlook[],
    private readonly space: Workspace,
  ) {
    const { minHops, maxHops } = question.rules;
    space.run.use('BUDGET_LABELS');
    this.labels = new BudgetLabels(question.network, { minHops, maxHops, allowance, legs }, space);
    this.endQueue = new PriorityQueue(space);
    this.exitsByCity = places.slice(1).map(({ exits }) => {
      const byCity = new Map<number, Door[]>();
      for (const exit of exits) byCity.set(exit.city, [...(byCity.get(exit.city) ?? []), exit]);
      return byCity;
    });
    for (const { exits } of places.slice(1)) for (const { city } of exits) this.exitMarks[city & MARK_MASK] = 1;
    this.depart(0, undefined);
  }

  static from(question: RouteQuestion, place: Place, space: Workspace): TripSearch {
    return new TripSearch(question, [place], new Allowance(question), [], space);
  }

  /** The bounds for each leg. */
  static *outlooks(
    question: RouteQuestion,
    places: readonly Place[],
    allowance: Allowance,
    space: Workspace,
  ): Task<Outlook[]> {
    const { network, shortcuts, turns, split } = question;
    const legs: Outlook[] = [];
    for (let index = places.length - 1; index > 0; index--) {
      const { entries, exits } = places[index];
      const goals = exits.map(({ city }) => city);
      const costs = yield* leastTo(goals, network, shortcuts, Infinity, space);
      const [leg, next] = [yield* Outlook.towards(goals, allowance, costs, space), legs.at(0)];
      leg.legalCosts = turns && split?.costsTo(exits, turns, space);
      if (next !== undefined) {
        const isDirect = directWays(places[index], places[index + 1]).length > 0;
        const least = (bound: Outlook['costs']): number =>
          isDirect ? 0 : Math.min(...entries.map(({ city }) => bound.at(city, 0)));
        leg.restCost = least(next.costs) + next.restCost;
        for (const [budget, { resetsAt }] of allowance.budgets.entries())
          if (resetsAt === null) leg.restUsed[budget] = least(next.sums[budget]) + next.restUsed[budget];
      }
      legs.unshift(leg);
    }
    return legs;
  }

  /** No walk that is still to come costs less. */
  get frontier(): number {
    return Math.min(this.labels.queue.minKey, this.endQueue.minKey);
  }

  /** The city at which one more walk ends, NO_CITY or EXHAUSTED. */
  step(): number {
    return this.labels.step();
  }

  /** The cost of the walk that `step` has just given, if it goes on through the door; Infinity if it may not. */
  costThrough(exit: Door): number {
    const { labels, question } = this;
    const { tree, newest } = labels;
    const mayPass = exit.arc < 0 || tree.arc[newest] === STARTS || question.network.isPassable(exit.city);
    const isAllowed = mayPass && this.allowance.leaving(labels.carried, exit) !== null;
    return isAllowed ? tree.cost[newest] + rankOfPart(question, exit.arc, 0, exit.at) : Infinity;
  }

  /** The walk that `step` has just given; null if it breaks the mode. */
  routeTo(city: number): Route | null {
    return this.routeOf({ cost: 0, carried: undefined, last: this.labels.newest, exit: doorAt(city) }, () => undefined);
  }

  /**
   * The next walk to the last place that costs at most `limit`. One that breaks the mode ends this search with
   * 'again', if another with the same allowance will do better, and otherwise with 'stuck'.
   */
  *next(limit: number): Task<Route | null | 'again' | 'stuck'> {
    const { labels, endQueue, allowance } = this;
    for (; this.frontier <= limit && this.frontier < Infinity; yield) {
      if (endQueue.minKey > labels.queue.minKey) {
        this.advance(limit);
        continue;
      }
      const stop = this.ended[endQueue.pop()];
      if (allowance.limits.some((most, index) => (stop.carried?.[index] ?? 0) > most)) continue;
      let hasLearnt = false;
      const route = this.routeOf(stop, (start, arcs) => {
        hasLearnt = allowance.watchRepeatIn(start, arcs);
      });
      return route ?? (hasLearnt ? 'again' : 'stuck');
    }
    return null;
  }

  /** Searches until a leg ends, or for a while. */
  private advance(limit: number): void {
    const { labels, exitsByCity } = this;
    const most = Math.min(limit, this.endQueue.minKey, Number.MAX_VALUE);
    for (let steps = 0; steps < STEPS_PER_PAUSE >> 2 && labels.queue.minKey <= most && !isPauseDue(); steps++) {
      const city = labels.step();
      if (city < 0 || this.exitMarks[city & MARK_MASK] === 0 || !exitsByCity[labels.leg].has(city)) continue;
      this.endLeg(city);
      return;
    }
  }

  private endLeg(city: number): void {
    const { labels } = this;
    for (const exit of this.exitsByCity[labels.leg].get(city) ?? []) {
      const cost = this.costThrough(exit);
      const carried = this.allowance.leaving(labels.carried, exit)?.slice();
      if (cost < Infinity) this.arrive(labels.leg + 1, { cost, carried, last: labels.newest, exit });
    }
  }

  private arrive(place: number, stop: Stop): void {
    this.space.charge(BYTES_PER_STOP);
    countSteps(1);
    if (place < this.places.length - 1) this.depart(place, stop);
    else this.endQueue.push(stop.cost, this.ended.push(stop) - 1);
  }

  private depart(leg: number, from: Stop | undefined): void {
    const { question, allowance, places } = this;
    const soFar = from?.cost ?? 0;
    for (const entry of places[leg].entries) {
      const carried = allowance.entering(entry, from?.carried);
      if (carried === null) continue;
      const cost = soFar + rankOfPart(question, entry.arc, entry.at, 1);
      this.openings.set(this.labels.offer(leg, entry.city, 0, cost, carried, -1, entry.arc < 0 ? STARTS : PASSES), {
        entry,
        from,
      });
    }
    if (leg + 1 === places.length || question.rules.minHops > 0) return;
    for (const [entry, exit] of directWays(places[leg], places[leg + 1])) {
      const carried = allowance.entering(entry, from?.carried, exit.at);
      const cost = soFar + rankOfPart(question, entry.arc, entry.at, exit.at);
      if (carried !== null) this.arrive(leg + 1, { cost, carried, last: -1, exit, direct: { entry, from } });
    }
  }

  private routeOf(end: Stop, onRepeat: (start: number, arcs: readonly number[]) => void): Route | null {
    const { question, space } = this;
    const { network, rules } = question;
    const { tree } = this.labels;
    const legs: Route[] = [];
    for (let stop: Stop | undefined = end; stop !== undefined; ) {
      let first: number = stop.last;
      while (first >= 0 && tree.parent[first] >= 0) first = tree.parent[first];
      const { entry, from }: Opening = stop.direct ?? (this.openings.get(first) as Opening);
      const arcs = stop.direct ? null : tree.arcsTo(stop.last);
      if (arcs !== null && !obeysMode(rules.mode, entry.city, arcs, network, space)) {
        onRepeat(entry.city, arcs);
        return null;
      }
      legs.unshift(ranked(question, throughDoors(entry, arcs, stop.exit, network.ends)));
      stop = from;
    }
    if (legs.length === 1) return legs[0];
    return { start: legs[0].start, arcs: [], cost: legs.reduce((sum, { cost }) => sum + cost, 0), legs };
  }
}

export function tooManyLoops({ rules }: RouteQuestion): WaylineError {
  const problem = `The best walks through these stops make too many loops that the mode ${rules.mode} forbids`;
  return new WaylineError('LIMIT_EXCEEDED', `${problem}. Use the mode WALK, or ask for each leg on its own.`);
}
