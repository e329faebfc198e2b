import { compileExpression } from '../expression/compile.js';
import { type Expression, renameVariables } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { compileSlotTest } from '../expression/slot-test.js';
import type { Row } from '../expression/values.js';
import type { CostClause } from '../language/ast.js';
import { type Cost, compileCost } from '../metric/cost.js';
import type { CostOrigin } from '../metric/cost-checks.js';
import type { CostPolicy } from '../metric/metric.js';
import { ArcBinder, namesCities, type Roles, withRoles } from '../metric/roles.js';
import { resolveTraversal, type Traversal } from '../metric/traversal.js';
import { WaylineError } from '../model/errors.js';
import type { Leg } from '../plan/pattern.js';
import type { Environment } from './environment.js';
import { compileFollow } from './follow.js';

/** Which roads a leg may take, and at what cost, for one row. */
export interface RoadChoice {
  readonly traversal: Traversal;
  readonly pricing: Pricing | null;
  readonly arcFilter: ((arc: number) => boolean) | null;
}

export interface Pricing extends CostPolicy, CostOrigin {
  readonly cost: Cost;
  /** Road properties that some road must have. */
  readonly required: readonly string[];
}

type ForRow<Result> = (row: Row, environment: Environment) => Result;

export function compileLeg({ road, roles, conditions }: Omit<Leg, 'quantifier'>, scope: Scope): ForRow<RoadChoice> {
  const followFor = compileFollow(road.follow);
  const pricingFor = road.cost && compilePricing(road.cost, roles, scope);
  const filterFor = conditions.length > 0 ? compileArcFilter(conditions, roles, scope) : undefined;
  return (row, environment) => ({
    pricing: pricingFor?.(row, environment) ?? null,
    traversal: resolveTraversal(environment.graph, followFor(environment)),
    arcFilter: filterFor?.(row, environment) ?? null,
  });
}

function compileArcFilter(
  conditions: readonly Expression[],
  roles: Roles,
  scope: Scope,
): ForRow<RoadChoice['arcFilter']> {
  const renamed = conditions.map((condition) => renameVariables(condition, roles));
  const inner = withRoles(scope);
  const openTest = compileSlotTest(renamed, inner);
  const withCities = renamed.some(namesCities);
  return (row, environment) => {
    const along = openTest(row, environment, new ArcBinder(environment.graph, 0, inner, withCities));
    if (!withCities) return (arc) => along(arc >> 1);
    const against = openTest(row, environment, new ArcBinder(environment.graph, 1, inner, true));
    return (arc) => ((arc & 1) === 0 ? along : against)(arc >> 1);
  };
}

export function compilePricing(clause: CostClause, roles: Roles, scope: Scope): ForRow<Pricing> {
  const { at, noun, bareNames, rejectsNegative = false } = clause;
  const costFor = compileCost(clause.expression, roles, scope);
  const fallback = clause.defaultCost && compileExpression(clause.defaultCost, scope);
  return (row, environment) => {
    const given = fallback?.(row, environment);
    const defaultCost = given === undefined ? null : typeof given === 'number' ? given : 1;
    if (rejectsNegative && defaultCost !== null && defaultCost < 0)
      throw new WaylineError(
        'INVALID_COST',
        `defaultWeight is ${defaultCost}, but AQL allows no negative weights.`,
        at,
      );
    const cost = costFor(row, environment);
    return {
      cost,
      defaultCost,
      rejectsNegative,
      required: clause.allowsMissingProperties ? [] : cost.properties,
      at,
      noun,
      bareNames,
    };
  };
}
