import { repeatsNoCity } from '../model/mode.js';
import { type Route, reverseArcs } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import { isPauseDue } from '../runtime/stretch.js';
import { first, type Stream, type Task } from '../runtime/task.js';
import { Workspace } from '../runtime/workspace.js';
import { Allowance, carriesState } from './allowance.js';
import { bidirectionalBfs } from './bidirectional-bfs.js';
import { bidirectionalDijkstra } from './bidirectional-dijkstra.js';
import { BudgetLabels } from './budget-labels.js';
import { GoalBounds } from './goal-bounds.js';
import { guidedSearch } from './guided-search.js';
import { cheapestWithinHops } from './hop-bounded.js';
import { doorAt } from './places.js';
import { obeysMode } from './prefix.js';
import { rankedRoutes } from './ranked-routes.js';
import { routeAlong, withoutCycles } from './route.js';
import { ceilingOf, FEW_HOPS, type RouteQuestion, wantsOnePath } from './rules.js';

/**
 * The selected paths of one partition, by the cheapest exact method. The relaxed problem, with no mode and no
 * lower bound, comes first: its answer repeats no city, so it stands whenever its length is within bounds.
 */
export function* routesBetween(question: RouteQuestion, source: number, target: number, run: Run): Stream<Route> {
  const { network, rules, weights, turns, split } = question;
  const hasState = carriesState(question);
  const space = new Workspace(run);
  try {
    if (split && turns && wantsOnePath(rules) && source !== target) {
      run.use('CONTRACTION_HIERARCHY');
      const arcs = split.route(question.entry ?? doorAt(source), question.exit ?? doorAt(target), turns);
      if (arcs === null) return;
      const route = routeAlong(network, source, arcs);
      if (
        arcs.length <= rules.maxHops &&
        obeysMode(rules.mode, source, arcs, network, space) &&
        (yield* satisfies(question, route))
      ) {
        yield route;
        return;
      }
    } else if (weights !== 'ANY_SIGN' && wantsOnePath(rules) && (source !== target || rules.minHops === 0)) {
      const route = yield* bestWithinMaxHops(question, source, target, space);
      if (route === null) return;
      if (rules.prefixFilter || hasState ? yield* satisfies(question, route) : route.arcs.length >= rules.minHops) {
        yield route;
        return;
      }
    } else if (weights === 'UNIT' && wantsAllBest(question) && source !== target) {
      run.use('BIDIRECTIONAL_BFS');
      let isTooShort = false;
      for (const arcs of bidirectionalBfs(network, source, target, rules.maxHops, true, space)) {
        isTooShort = arcs !== undefined && arcs.length < rules.minHops;
        if (isTooShort) break;
        yield arcs && { start: source, arcs, cost: arcs.length };
      }
      if (!isTooShort) return;
    }
    space.release();
    const bounds = new GoalBounds(question, target, space, source);
    if (hasState && weights !== 'ANY_SIGN' && wantsOnePath(rules) && source !== target) {
      const route = yield* cheapestWithinBudgets(bounds, source, space);
      if (route === null) return;
      if (obeysMode(rules.mode, source, route.arcs, network, space) && (yield* satisfies(question, route))) {
        yield route;
        return;
      }
    }
    yield* rankedRoutes(bounds, source, space);
  } finally {
    space.release();
  }
}

/** Whether a route that keeps the mode and the upper hop bound meets the rest of the rules. */
export function* satisfies(question: RouteQuestion, { start, arcs }: Route): Task<boolean> {
  const { network, rules } = question;
  const { prefixFilter } = rules;
  for (let length = 1, cost = 0; prefixFilter && length <= arcs.length; length++) {
    cost += network.weight(arcs[length - 1]);
    if (!prefixFilter({ start, arcs: arcs.slice(0, length), cost })) return false;
    if (length % 64 === 0 || isPauseDue()) yield;
  }
  return arcs.length >= rules.minHops && (!carriesState(question) || new Allowance(question).admits(arcs));
}

function wantsAllBest(question: RouteQuestion): boolean {
  const { rules } = question;
  return rules.selection.isGrouped && rules.selection.count === 1 && !rules.prefixFilter && !carriesState(question);
}

/** One cheapest walk that keeps the allowance. It keeps the mode too, unless many loops would gain something. */
function* cheapestWithinBudgets(bounds: GoalBounds, source: number, space: Workspace): Task<Route | null> {
  const { network, rules } = bounds.question;
  const { allowance, outlook } = yield* bounds.withinBudgets();
  space.run.use('BUDGET_LABELS');
  const { mode, minHops, maxHops } = rules;
  const terminus = repeatsNoCity(mode) ? bounds.goal : -1;
  const labels = new BudgetLabels(network, { minHops, maxHops, terminus, allowance, legs: [outlook] }, space);
  while (yield* labels.start(source).reach(bounds.goal, ceilingOf(rules))) {
    const arcs = labels.arrival;
    if (obeysMode(mode, source, arcs, network, space) || minHops > 1 || !allowance.watchRepeatIn(source, arcs))
      return routeAlong(network, source, arcs);
  }
  return null;
}

function* bestWithinMaxHops(
  question: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<Route | null> {
  const { network, rules, weights, shortcuts } = question;
  if (source === target) return { start: source, arcs: [], cost: 0 };
  const skipsRelaxed = shortcuts === null && weights !== 'UNIT' && rules.maxHops <= FEW_HOPS;
  if (!skipsRelaxed) {
    const route = yield* bestOfAnyLength(question, source, target, space);
    if (route === null || route.arcs.length <= rules.maxHops) return route;
    if (weights === 'UNIT') return null;
  }
  const arcs = yield* cheapestWithinHops(question, source, target, space);
  return arcs && routeAlong(network, source, withoutCycles(source, arcs, network.ends));
}

function* bestOfAnyLength(
  question: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<Route | null> {
  const { network, rules, weights, shortcuts } = question;
  const { run } = space;
  const guide = shortcuts === null ? question.guide : { hierarchy: shortcuts, factor: 1 };
  let arcs: number[] | null;
  if (shortcuts?.coversEveryRoad && !network.isFiltered) {
    run.use('CONTRACTION_HIERARCHY');
    const found = network.flip === 0 ? shortcuts.route(source, target) : shortcuts.route(target, source);
    if (found === null) return null;
    const isExact = network.flip === 0 && question.isIntegral && Number.isSafeInteger(found.cost);
    const route = isExact
      ? found
      : routeAlong(network, source, network.flip === 0 ? found.arcs : reverseArcs(found.arcs));
    // Only a cycle that costs nothing, or is lost in rounding, can lie on a cheapest walk.
    if (question.lightestWeight > route.cost * 1e-12) return route;
    arcs = withoutCycles(source, route.arcs, network.ends);
  } else if (guide) {
    arcs = yield* guidedSearch(network, guide, source, target, space);
  } else if (weights === 'UNIT') {
    run.use('BIDIRECTIONAL_BFS');
    arcs = yield* first(bidirectionalBfs(network, source, target, rules.maxHops, false, space));
  } else {
    run.use('BIDIRECTIONAL_DIJKSTRA');
    arcs = yield* bidirectionalDijkstra(network, source, target, space);
  }
  return arcs && routeAlong(network, source, arcs);
}
