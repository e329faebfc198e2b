import { compileExpression } from '../expression/compile.js';
import { SEARCH_FUEL } from '../expression/fuel.js';
import type { Scope } from '../expression/scope.js';
import type { Row, Value } from '../expression/values.js';
import { Duration } from '../graph/duration.js';
import type { Graph } from '../graph/graph.js';
import { ArcState, judgeCost } from '../metric/metric.js';
import type { Roles } from '../metric/roles.js';
import { justBelow } from '../model/costs.js';
import { WaylineError } from '../model/errors.js';
import type { BudgetClause } from '../plan/nodes.js';
import type { Task } from '../runtime/task.js';
import type { Budget } from '../search/budgets.js';
import type { DefectGuard } from './defect-guard.js';
import { type CityTest, compileCityTest } from './ends.js';
import type { Environment } from './environment.js';
import { compilePricing, type Pricing, type RoadChoice } from './leg.js';
import { hierarchyOf, type OpenNetwork, openNetwork, weigh } from './open-network.js';

// Sums along a path other than its cost: budgets, a trade-off, a matrix's report. A road without a value adds nothing.

/** A budget for one row. `max` is NaN where the query gives no number. */
export interface BudgetChoice extends Pick<Budget, 'max' | 'resetsAt'> {
  readonly pricing: Pricing;
}

export function compileBudget(
  { sum, max, isStrict, resetAt }: BudgetClause,
  roles: Roles,
  scope: Scope,
): (row: Row, environment: Environment) => BudgetChoice {
  const [pricingFor, maxFor] = [compilePricing(sum, roles, scope), compileExpression(max, scope)];
  const testFor = resetAt && compileCityTest(resetAt.name, resetAt.conditions, scope, SEARCH_FUEL);
  return (row, environment) => {
    let given: Value = null;
    try {
      given = maxFor(row, environment);
    } catch (error) {
      // The condition itself will fail, if a match comes to it.
      if (!(error instanceof WaylineError)) throw error;
    }
    const most = typeof given === 'number' ? given : given instanceof Duration ? given.seconds : Number.NaN;
    return {
      pricing: pricingFor(row, environment),
      max: isStrict ? justBelow(most) : most,
      resetsAt: testFor?.(row, environment) ?? null,
    };
  };
}

/** Whether a search can keep the budgets as it goes, which it cannot if a sum may fall or fail. */
export function* canKeep(
  budgets: readonly BudgetChoice[],
  { traversal }: RoadChoice,
  environment: Environment,
): Task<boolean> {
  for (const { pricing, max } of budgets) {
    if (Number.isNaN(max)) return false;
    const { metric } = yield* weigh(traversal, pricing, environment);
    if (metric.hasNegative || metric.count(ArcState.InvalidCost) > 0) return false;
  }
  return true;
}

export function* openSums(
  given: Pricing,
  choice: RoadChoice,
  cityFilter: CityTest | null,
  maxHops: number,
  environment: Environment,
): Task<OpenNetwork> {
  // Where no road lacks a value, the sum shares its weights and hierarchy with the same cost.
  const { metric } = yield* weigh(choice.traversal, given, environment);
  const pricing = metric.count(ArcState.NullCost) > 0 ? { ...given, cost: given.cost.orZero() } : given;
  return yield* openNetwork({ ...choice, pricing }, cityFilter, true, maxHops, environment);
}

export function* openBudget(
  { pricing, max, resetsAt }: BudgetChoice,
  choice: RoadChoice,
  cityFilter: CityTest | null,
  maxHops: number,
  environment: Environment,
): Task<{ budget: Budget; guard: DefectGuard | null }> {
  const { network: sums, weighed, guard } = yield* openSums(pricing, choice, cityFilter, maxHops, environment);
  const { run } = environment;
  const { hierarchy: status } = run;
  const shortcuts = yield* hierarchyOf(weighed, environment);
  run.hierarchy = status;
  return { budget: { sums, shortcuts, max, resetsAt }, guard };
}

/** What an arc adds, for a path that outlasts its run and the weights that the run held. */
export function valueOfArc(pricing: Pricing, graph: Graph): (arc: number) => number {
  let source: ReturnType<Pricing['cost']['sourceOn']> | undefined;
  return (arc) => {
    source ??= pricing.cost.sourceOn(graph);
    const value = judgeCost(source.ofArc(arc), pricing);
    return typeof value === 'number' ? value : 0;
  };
}
