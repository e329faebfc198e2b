import { PathValue } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import { quote, WaylineError } from '../model/errors.js';
import { citiesOf, type Ends, EVERY_CITY } from '../plan/ends.js';
import type { Environment } from '../plan/environment.js';
import type { RoutePlan } from '../plan/route-plan.js';
import type { Stream } from '../runtime/task.js';
import { NegativeCycle } from '../search/ranked-routes.js';
import { routeAlong, turnAround } from '../search/route.js';
import { routesFrom } from '../search/routes-from.js';
import { type PathRules, type RouteQuestion, reverseQuestion } from '../search/rules.js';
import { openNetwork } from './open-network.js';

/** Whether a search does better to start from the last end. */
export function startsFromLast(first: Ends, last: Ends): boolean {
  if (typeof last === 'function') return first === EVERY_CITY && last !== EVERY_CITY;
  return typeof first === 'function' || (last.length === 1 && first.length > 1);
}

export function negativeCycleError(graph: Graph, city: number): WaylineError {
  return new WaylineError(
    'NEGATIVE_CYCLE',
    `A cycle of negative cost through city ${quote(graph.cities.id(city))} lies on the way, so no walk is cheapest. ` +
      'Set an upper hop bound, or use the mode TRAIL, SIMPLE or ACYCLIC.',
  );
}

/** Runs a route plan: the selected paths of every partition. */
export function* findPaths(plan: RoutePlan, first: Ends, last: Ends, environment: Environment): Stream<PathValue> {
  const { graph, run } = environment;
  const { rules, startCost } = plan;
  const namesBothEnds = typeof first !== 'function' && typeof last !== 'function';
  const { network, weights, lightestWeight, isIntegral, shortcuts, costs, guard } = yield* openNetwork(
    plan,
    rules.maxHops,
    namesBothEnds,
    environment,
  );
  if (rules.selection.count === 0 || rules.minHops > longestPossible(rules, graph)) return;
  if (guard !== null && typeof first !== 'function') for (const source of first) guard.check(source, run);

  const forward: RouteQuestion = { network, rules, weights, lightestWeight, isIntegral, shortcuts };
  const isReversed = !rules.prefixFilter && startsFromLast(first, last);
  const question = isReversed ? reverseQuestion(forward) : forward;
  try {
    for (const anchor of citiesOf(isReversed ? last : first, graph)) {
      yield;
      if (anchor === undefined) continue;
      if (!isReversed) guard?.check(anchor, run);
      for (const found of routesFrom(question, anchor, isReversed ? first : last, run)) {
        if (found === undefined) {
          yield;
          continue;
        }
        const { start, arcs, cost } = isReversed ? turnAround(found, network) : found;
        if (isReversed) guard?.check(start, run);
        const total = (costs === null ? cost : routeAlong(costs, start, arcs).cost) + (startCost?.(start) ?? 0);
        yield new PathValue(graph, start, arcs, total);
      }
    }
  } catch (error) {
    throw error instanceof NegativeCycle ? negativeCycleError(graph, error.city) : error;
  }
}

function longestPossible({ mode }: PathRules, graph: Graph): number {
  if (mode === 'WALK') return Infinity;
  return mode === 'TRAIL' ? graph.roads.count : graph.cities.count - Number(mode === 'ACYCLIC');
}
