import type { Bound, Route } from '../model/route.js';
import { mapStream, type Stream, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Allowance, carriesState } from './allowance.js';
import { branchAndBound } from './branch-and-bound.js';
import { hopsFrom } from './breadth-first.js';
import { DeviationSearch } from './deviation.js';
import { GoalBounds } from './goal-bounds.js';
import { Prefix } from './prefix.js';
import { Quota } from './quota.js';
import { ceilingOf, FEW_HOPS, type RouteQuestion } from './rules.js';

/** Thrown with slots; whoever knows the cities' ids turns it into a message. */
export class NegativeCycle extends Error {
  constructor(readonly city: number) {
    super('negative cycle');
  }
}

/** The selected paths from `source` to the goal of `bounds`, best first. This answers every question. */
export function* rankedRoutes(bounds: GoalBounds, source: number, space: Workspace): Stream<Route> {
  const { network, rules, weights } = bounds.question;
  const longest = weights === 'UNIT' ? rules.maxHops : Infinity;
  const quota = new Quota(rules.selection, () => Math.min(ceilingOf(rules), longest));
  const prefix = new Prefix(rules.mode, network.ends, space.labels(network.cityCount)).reset(source);
  for (const route of routesInOrder(bounds, source, quota, prefix, space)) {
    if (route === undefined) yield;
    else if (quota.admit(route.cost)) yield route;
    if (quota.isFull) return;
  }
}

/** Every path under the quota's ceiling, best first. `prefix` is empty, at the first city. */
export function* routesInOrder(
  shared: GoalBounds,
  source: number,
  quota: Pick<Quota, 'ceiling'>,
  prefix: Prefix,
  space: Workspace,
): Stream<Route> {
  const target = shared.goal;
  const { mode, minHops, hasDistinctEnds } = shared.question.rules;
  const own = carriesState(shared.question) ? new Allowance(shared.question) : undefined;
  if (source === target && (mode === 'ACYCLIC' || hasDistinctEnds)) {
    if (minHops === 0 && own?.admits([]) !== false) yield { start: source, arcs: [], cost: 0 };
    return;
  }
  let bounds = shared;
  let cityOnCycle = yield* bounds.cityOnNegativeCycle();
  if (cityOnCycle >= 0 && bounds.question.rules.maxHops > FEW_HOPS) {
    bounds = new GoalBounds(yield* reachableFrom(shared.question, source, space), target, space, source);
    cityOnCycle = yield* bounds.cityOnNegativeCycle();
  }
  const { network, rules, weights } = bounds.question;
  const search = { network, source, target, rules, quota, prefix, space };
  if (cityOnCycle >= 0 || rules.prefixFilter) {
    if (cityOnCycle >= 0 && rules.mode === 'WALK' && rules.maxHops === Infinity) throw new NegativeCycle(cityOnCycle);
    const bound = yield* cityOnCycle >= 0 ? bounds.despiteCycles() : bounds.relaxed();
    space.run.use('BRANCH_AND_BOUND');
    if (own === undefined) return yield* branchAndBound({ bound, ...search });
    const prefixFilter = (route: Route): boolean =>
      own.usedBy(route.arcs) !== null && (rules.prefixFilter?.(route) ?? true);
    const routes = branchAndBound({ bound, ...search, rules: { ...rules, prefixFilter } });
    return yield* mapStream(routes, (route) => (own.admits(route.arcs) ? route : undefined));
  }
  if (own) {
    const budgeting = yield* bounds.withinBudgets();
    space.run.use('DEVIATION');
    return yield* new DeviationSearch({ bound: budgeting.outlook.costs, ...search }, null, budgeting).routes();
  }
  const { startsHopAware } = bounds;
  let bound = yield* startsHopAware ? bounds.withinMaxHops() : bounds.relaxed();
  let tighten = startsHopAware ? null : () => bounds.withinMaxHops();
  if (weights === 'UNIT' && bound.at(source, 0) < rules.minHops && rules.minHops > 1) {
    bound = atLeastMinHops(yield* bounds.withinMaxHops(), rules.minHops);
    tighten = null;
  }
  space.run.use('DEVIATION');
  yield* new DeviationSearch({ bound, ...search }, tighten).routes();
}

/** The question without the arcs that no path from `source` takes, so that cycles out of its way do not count. */
function* reachableFrom(question: RouteQuestion, source: number, space: Workspace): Task<RouteQuestion> {
  const { network } = question;
  const { distance } = yield* hopsFrom(network, source, question.rules.maxHops, space);
  const { ends, arcFilter } = network.parts;
  const isOpen = (arc: number): boolean =>
    distance[ends[arc ^ network.flip]] !== Infinity && (arcFilter?.(arc) ?? true);
  return { ...question, network: network.with({ arcFilter: isOpen }) };
}

function atLeastMinHops(hopBound: Bound, minHops: number): Bound {
  return { at: (city, hops) => Math.max(hopBound.at(city, hops), minHops - hops) };
}
