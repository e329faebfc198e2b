import { costsTie, justBelow } from '../model/costs.js';
import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import { first, type Stream } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import { Allowance } from './allowance.js';
import { routesBetweenPlaces } from './between-places.js';
import type { Budget } from './budgets.js';
import type { Place } from './places.js';
import { costAlong } from './route.js';
import { ceilingOf, ONE_PATH, type RouteQuestion } from './rules.js';
import { TripSearch, tooManyLoops } from './trip-search.js';

/** One route through the places for each pair of sums that no other beats, cheapest first. */
export function* tradeOffs(
  question: RouteQuestion,
  tradeOff: Budget,
  places: readonly Place[],
  run: Run,
): Stream<Route> {
  let held: Route | undefined;
  for (const route of improvingRoutes({ ...question, budgets: [tradeOff, ...(question.budgets ?? [])] }, places, run)) {
    // Of routes that cost the same, the last is best.
    yield route && held && !costsTie(route.cost, held.cost) ? held : undefined;
    held = route ?? held;
  }
  if (held !== undefined) yield held;
}

/** The first is a cheapest route within the budgets. Each later one is cheapest among those that use less of the first. */
export function* improvingRoutes(question: RouteQuestion, places: readonly Place[], run: Run): Stream<Route> {
  const allowance = new Allowance(question);
  const { limits, budgets } = allowance;
  const lowered = (route: Route): Route => {
    limits[0] = justBelow(costAlong(budgets[0].sums, route));
    return route;
  };
  const isDone = yield* inWorkspace(run, function* (space) {
    const legs = yield* TripSearch.outlooks(question, places, allowance, space);
    for (;;) {
      const outcome = yield* inWorkspace(run, function* (own) {
        const search = new TripSearch(question, places, allowance, legs, own);
        for (;;) {
          const found = yield* search.next(ceilingOf(question.rules));
          if (found === null || typeof found === 'string') return found;
          yield lowered(found);
        }
      });
      if (outcome !== 'again') return outcome === null;
    }
  });
  if (!isDone && places.length > 2) throw tooManyLoops(question);
  // Each route now takes a search of its own.
  while (!isDone && limits[0] >= 0) {
    const rules = { ...question.rules, selection: ONE_PATH };
    const narrowed = { ...question, rules, budgets: budgets.with(0, { ...budgets[0], max: limits[0] }) };
    const route = yield* first(routesBetweenPlaces(narrowed, places[0], places[1], run));
    if (route === null) return;
    yield lowered(route);
  }
}
