import { costsTie, justBelow } from '../model/costs.js';
import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import { first, type Stream } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import type { Budget } from './budgets.js';
import { obeysMode } from './prefix.js';
import { routeAlong } from './route.js';
import { routesBetween } from './routes-between.js';
import { ceilingOf, ONE_PATH, type RouteQuestion } from './rules.js';
import { searchWithin } from './within-budgets.js';

/** One route through the cities for each pair of sums that no other beats, cheapest first. */
export function* tradeOffs(
  question: RouteQuestion,
  tradeOff: Budget,
  cities: readonly number[],
  run: Run,
): Stream<Route> {
  let held: Route | undefined;
  for (const route of improvingRoutes(question, tradeOff, cities, run)) {
    // Of routes that cost the same, the last is best.
    yield route && held && !costsTie(route.cost, held.cost) ? held : undefined;
    held = route ?? held;
  }
  if (held !== undefined) yield held;
}

/** Each is a cheapest route among those whose other sum is below that of the one before. */
function* improvingRoutes(
  question: RouteQuestion,
  tradeOff: Budget,
  cities: readonly number[],
  run: Run,
): Stream<Route> {
  const { network, rules, budgets = [] } = question;
  const [source, target] = [cities[0], cities[cities.length - 1]];
  let max = Infinity;
  const isDone = yield* inWorkspace(run, function* (space) {
    const { labels, allowance } = yield* searchWithin([tradeOff, ...budgets], question, cities, space);
    while (yield* labels.reach(target, ceilingOf(rules))) {
      const { arcs, stops } = labels.arrival;
      if (cities.length === 2 && !obeysMode(rules.mode, source, arcs, network, space)) return false;
      max = justBelow(routeAlong(tradeOff.sums, source, arcs).cost);
      allowance.limits[0] = max;
      yield { ...routeAlong(network, source, arcs), stops };
    }
    return true;
  });
  // A reset or a lower hop bound has made a loop worth while, which the mode forbids. Each route now takes a search.
  while (!isDone && max >= 0) {
    const narrowed = {
      ...question,
      rules: { ...rules, selection: ONE_PATH },
      budgets: [{ ...tradeOff, max }, ...budgets],
    };
    const route = yield* first(routesBetween(narrowed, source, target, run));
    if (route === null) return;
    max = justBelow(routeAlong(tradeOff.sums, source, route.arcs).cost);
    yield route;
  }
}
