import { PathValue } from '../expression/values.js';
import { badArgument } from '../model/arguments.js';
import { type Ends, EVERY_CITY } from '../plan/ends.js';
import type { Environment } from '../plan/environment.js';
import type { RoutePlan } from '../plan/route-plan.js';
import { planRoute, type SelectorArguments } from '../plan/selector-arguments.js';
import { first, mapStream, type Stream } from '../runtime/task.js';
import { findPaths } from './find-paths.js';

/** The paths that the selector arguments ask for. */
export function selectorPaths(given: SelectorArguments, environment: Environment): Stream<PathValue> {
  if (!given.from) throw badArgument('Give either `query`, or `from` with the other selector arguments.');
  const plan = planRoute(given, environment);
  const { graph } = environment;
  const slotsOf = (ids: readonly string[]): number[] =>
    (ids.length > 1 ? [...new Set(ids)] : ids).map((id) => graph.requireCity(id));
  const sources = slotsOf(given.from);
  const targets = given.to ? slotsOf(given.to) : EVERY_CITY;
  if (!given.via?.length) return findPaths(plan, sources, targets, environment);
  const stops = given.via.map((id) => graph.requireCity(id));
  return pathsVia(plan, sources, stops, targets, environment);
}

function* pathsVia(
  plan: RoutePlan,
  sources: number[],
  stops: number[],
  targets: Ends,
  environment: Environment,
): Stream<PathValue> {
  let middle = new PathValue(environment.graph, stops[0], [], 0);
  for (let i = 1; i < stops.length; i++) {
    const leg = yield* first(findPaths(plan, [stops[i - 1]], [stops[i]], environment));
    if (leg === null) return;
    environment.run.charge(8 * leg.length);
    middle = middle.followedBy(leg);
  }
  for (const opening of findPaths(plan, sources, [stops[0]], environment)) {
    if (opening === undefined) {
      yield;
      continue;
    }
    const upToLastStop = opening.followedBy(middle);
    yield* mapStream(findPaths(plan, stops.slice(-1), targets, environment), (closing) =>
      upToLastStop.followedBy(closing),
    );
  }
}
