import { withPruningRoom } from '../model/costs.js';
import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import { first, mapStream, type Stream, type Task } from '../runtime/task.js';
import { Allowance, carriesState } from './allowance.js';
import { type Door, directWays, type Place, throughDoors } from './places.js';
import { Quota } from './quota.js';
import { ranked, rankOfPart, routeAlong } from './route.js';
import { routesBetween } from './routes-between.js';
import { ceilingOf, ONE_PATH, type RouteQuestion, wantsOnePath } from './rules.js';

/** The paths through one entry and one exit, best first. */
interface Source {
  readonly routes: Stream<Route>;
  /** The rank of `next`; until that is known, a lower bound. */
  rank: number;
  next?: Route | undefined;
}

/** The selected paths from one place to another: the best of those through each entry and exit. */
export function* routesBetweenPlaces(question: RouteQuestion, from: Place, to: Place, run: Run): Stream<Route> {
  const { network, rules, shortcuts } = question;
  const quota = new Quota(rules.selection, () => ceilingOf(rules));
  const sources: Source[] = [];
  const toBeat = (): number => Math.min(...sources.map(({ next }) => next?.cost ?? Infinity));
  const ceiling = (): number =>
    wantsOnePath(rules) ? Math.min(quota.ceiling, withPruningRoom(toBeat())) : quota.ceiling;
  for (const [entry, exit] of rules.minHops > 0 ? [] : directWays(from, to)) {
    const route = ranked(question, throughDoors(entry, null, exit, network.ends));
    if (new Allowance(question).entering(entry, undefined, exit.at))
      sources.push({ routes: only(), rank: route.cost, next: route });
  }
  for (const entry of from.entries) {
    for (const exit of to.exits) {
      const inner = betweenDoors(question, entry, exit, ceiling);
      if (inner === null) continue;
      const routes = mapStream(routesBetween(inner, entry.city, exit.city, run), ({ arcs }) =>
        ranked(question, throughDoors(entry, arcs, exit, network.ends)),
      );
      // The wrong way out of a place takes the longest search, and is mostly ruled out without one.
      const isWorthBounding = shortcuts !== null && carriesState(question) && from.entries.length * to.exits.length > 1;
      sources.push({ routes, rank: isWorthBounding ? yield* leastThrough(question, entry, exit, run) : -Infinity });
    }
  }
  try {
    while (!quota.isFull && sources.length > 0) {
      const best = sources.reduce((a, b) => (b.rank < a.rank ? b : a));
      if (best.rank === Infinity || best.rank > quota.ceiling) return;
      if (best.next !== undefined) {
        if (!quota.admit(best.rank)) return;
        yield best.next;
        best.next = undefined;
        continue;
      }
      const { done, value } = best.routes.next();
      if (done) best.rank = Infinity;
      else if (value !== undefined) [best.next, best.rank] = [value, value.cost];
      yield;
    }
  } finally {
    for (const { routes } of sources) routes.return();
  }
}

function* only(): Stream<Route> {}

export function rankOfDoors(question: RouteQuestion, entry: Door, exit: Door): number {
  return rankOfPart(question, entry.arc, entry.at, 1) + rankOfPart(question, exit.arc, 0, exit.at);
}

/** The question for the part between two doors; null if a filter closes one of their cities. */
function betweenDoors(question: RouteQuestion, entry: Door, exit: Door, ceiling: () => number): RouteQuestion | null {
  const { network, rules } = question;
  const isClosed = [entry, exit].some(({ city, arc }) => arc >= 0 && !network.isPassable(city));
  // A filter spares the two ends of a path, and one of them may be the other door's city.
  if (isClosed && (entry.city !== exit.city || (entry.arc >= 0 && exit.arc >= 0) || rules.minHops > 0)) return null;
  const doors = rankOfDoors(question, entry, exit);
  const maxCost = (): number => ceiling() - doors;
  return { ...question, entry, exit, rules: { ...rules, maxCost, maxHops: isClosed ? 0 : rules.maxHops } };
}

function* leastThrough(question: RouteQuestion, entry: Door, exit: Door, run: Run): Task<number> {
  const { split, turns } = question;
  if (split && turns) {
    const arcs = split.route(entry, exit, turns);
    return arcs === null
      ? Infinity
      : routeAlong(question.network, entry.city, arcs).cost + rankOfDoors(question, entry, exit);
  }
  const rules = { mode: 'WALK', minHops: 0, maxHops: Infinity, selection: ONE_PATH } as const;
  const network = question.network.with({ arcFilter: null, cityFilter: null });
  const relaxed = { ...question, network, rules, budgets: undefined, turns: undefined };
  const route = yield* first(routesBetween(relaxed, entry.city, exit.city, run));
  return route === null ? Infinity : route.cost + rankOfDoors(question, entry, exit);
}
