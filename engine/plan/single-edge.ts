import { compileConditions, compileExpression } from '../expression/compile.js';
import { conjuncts, freeVariables, isOperation, renameVariables } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, describe, PathValue, RoadValue, type Row, type Value } from '../expression/values.js';
import type { CostClause, PathPattern, PrefixCondition } from '../language/ast.js';
import { judgeCost } from '../metric/metric.js';
import { quote, WaylineError } from '../model/errors.js';
import { endOf, type Route } from '../model/route.js';
import type { PathRules } from '../search/rules.js';
import { HEAD, planArcFilter, planCost, ROAD, type Roles, TAIL } from './arc-expression.js';
import { planBounds, planSelection } from './counts.js';
import type { Environment } from './environment.js';
import { planFollow } from './follow.js';
import { type LoopStep, leadingCities, type RoadStep, type Segment } from './pattern-shape.js';
import type { RoutePlan } from './route-plan.js';

export interface SingleEdge {
  plan(row: Row, environment: Environment): RoutePlan;
  /** Sets the variables under the quantifier that the query reads. */
  bindGroups(row: Row, path: PathValue): void;
}

type Pricing = Pick<RoutePlan, 'cost' | 'startCost'>;

/** The route plan of a pattern that is one quantified edge; null for any other. */
export function planSingleEdge(
  pattern: PathPattern,
  shape: Segment,
  scope: Scope,
  isUsed: (name: string) => boolean,
): SingleEdge | null {
  const [loop, ...others] = shape.steps.filter((step) => step.kind !== 'city');
  if (others.length > 0 || loop?.kind !== 'loop' || shape.conditions.length > 0) return null;
  const [road, ...more] = loop.body.steps.filter((step) => step.kind !== 'city');
  if (more.length > 0 || road.kind !== 'road') return null;

  const roles = rolesIn(loop, road);
  const bounds = planBounds(loop.quantifier, scope);
  const selection = planSelection(pattern.selector, scope);
  const follow = planFollow(road.edge);
  const arcFilter = planArcFilter(loop.body.conditions, roles, scope);
  const pricing = road.edge.cost && planPricing(road.edge.cost, pattern.weighsStart === true, roles, scope);
  const prefixRules = pattern.prefixCondition && planPrefixRules(pattern.prefixCondition, roles, scope);
  const groups = [...roles]
    .filter(([name]) => isUsed(name))
    .map(([name, role]) => ({ slot: scope.require(name).slot, role }));
  const ranksByCost = pattern.selector?.ranksBy === 'cost';
  return {
    plan(row, environment) {
      const { min, max } = bounds(row, environment);
      const { cost, startCost } = pricing?.(row, environment) ?? { cost: null };
      const plain: PathRules = {
        mode: pattern.mode,
        minHops: min,
        maxHops: max,
        selection: selection(row, environment),
      };
      const rules = prefixRules ? { ...plain, ...prefixRules(row, environment, startCost) } : plain;
      return {
        follow: follow(environment),
        cost,
        arcFilter: arcFilter(row, environment),
        cityFilter: null,
        ranksByCost,
        rules,
        startCost,
      };
    },
    bindGroups(row, path) {
      for (const { slot, role } of groups) {
        const items: Value[] =
          role === ROAD ? path.roads : role === TAIL ? path.cities.slice(0, -1) : path.cities.slice(1);
        row[slot] = loop.quantifier.isOptional ? (items[0] ?? null) : items;
      }
    },
  };
}

function rolesIn({ body }: LoopStep, road: RoadStep): Roles {
  return new Map([
    [road.variable, ROAD],
    ...leadingCities(body.steps).map((name) => [name, TAIL] as const),
    ...leadingCities(body.steps.toReversed()).map((name) => [name, HEAD] as const),
  ]);
}

function planPricing(
  clause: CostClause,
  weighsStart: boolean,
  roles: Roles,
  scope: Scope,
): (row: Row, environment: Environment) => Pricing {
  const bind = planCost(clause.expression, roles, scope);
  const fallback = clause.defaultCost && compileExpression(clause.defaultCost, scope);
  const rejectsNegative = clause.rejectsNegative === true;
  return (row, environment) => {
    const { graph } = environment;
    const given = fallback?.(row, environment);
    const defaultCost = given === undefined ? null : typeof given === 'number' ? given : 1;
    if (rejectsNegative && defaultCost !== null && defaultCost < 0) {
      throw new WaylineError(
        'INVALID_COST',
        `defaultWeight is ${defaultCost}, but AQL allows no negative weights.`,
        clause.at,
      );
    }
    const bound = bind(row, environment);
    const cost = bound.plan(
      graph,
      { defaultCost, rejectsNegative, allowsMissingProperties: fallback !== undefined },
      clause.at,
    );
    const startCost = (city: number): number => {
      const value = bound.atStart(graph, city);
      const judged = judgeCost(value, cost.rule);
      if (judged !== 'invalid') return judged === 'null' ? 0 : judged;
      const found =
        value instanceof Error
          ? `fails: ${value.message}`
          : `is ${describe(value as Value)}, but must be null or a number from 0 up.`;
      throw new WaylineError(
        'INVALID_COST',
        `The weight of the start city ${quote(graph.cities.id(city))} ${found}`,
        clause.at,
      );
    };
    return { cost, startCost: weighsStart ? startCost : undefined };
  };
}

function planPrefixRules(
  { condition, path, weight }: PrefixCondition,
  roles: Roles,
  outer: Scope,
): (
  row: Row,
  environment: Environment,
  startCost: Pricing['startCost'],
) => Pick<PathRules, 'prefixFilter' | 'maxCost'> {
  const scope = outer.copy();
  const [pathSlot, weightSlot, roadSlot, headSlot] = [path, weight, ROAD, HEAD].map((name) => scope.declare(name));
  const renamed = renameVariables(condition, roles);
  const holds = compileConditions([renamed], scope);
  // `w < limit` also tells the search when to stop, which it otherwise learns only by trying every path.
  const ceilings = conjuncts(renamed).flatMap((part) => {
    const [small, large] = isOperation(part, '>', '>=') ? part.operands.toReversed() : part.operands;
    const isCeiling = isOperation(part, '<', '<=', '>', '>=') && small.kind === 'variable' && small.name === weight;
    return isCeiling && freeVariables(large).every((name) => outer.has(name)) ? [compileExpression(large, outer)] : [];
  });
  return (given, environment, startCost) => {
    const [row, { graph }] = [given.slice(), environment];
    const prefixFilter = (prefix: Route): boolean => {
      const cost = prefix.cost + (startCost?.(prefix.start) ?? 0);
      row[pathSlot] = new PathValue(graph, prefix.start, prefix.arcs, cost);
      row[weightSlot] = cost;
      row[roadSlot] = new RoadValue(graph, prefix.arcs[prefix.arcs.length - 1] >> 1);
      row[headSlot] = new CityValue(graph, endOf(prefix, graph.registry.ends));
      return holds(row, environment);
    };
    const limits = ceilings.map((ceiling) => ceiling(given, environment)).filter((limit) => typeof limit === 'number');
    return { prefixFilter, maxCost: Math.min(...limits) };
  };
}
