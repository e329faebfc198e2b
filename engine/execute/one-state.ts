import { compileConditions, compileExpression } from '../expression/compile.js';
import { SEARCH_FUEL } from '../expression/fuel.js';
import { renameVariables } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, describe, PathValue, RoadValue, type Row, type Value } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import type { PrefixCondition, Quantifier } from '../language/ast.js';
import { judgeCost } from '../metric/metric.js';
import { HEAD, ROAD, type Roles, withRoles } from '../metric/roles.js';
import { quote, WaylineError } from '../model/errors.js';
import { endOf } from '../model/route.js';
import type { Likeness } from '../model/selector.js';
import type { Search } from '../plan/nodes.js';
import type { Leg } from '../plan/pattern.js';
import type { PathRules } from '../search/rules.js';
import { compileBounds, compileSelection } from './counts.js';
import { type CityTest, compileCityTest } from './ends.js';
import type { Environment } from './environment.js';
import { compileLeg, compilePricing, type Pricing } from './leg.js';
import { withoutArea } from './points.js';
import { isRestricted } from './restrictions.js';
import type { RouteRequest } from './route-finder.js';
import { compileBudget } from './sums.js';

type StartCost = RouteRequest['startCost'];

/** What a search over one quantified road asks for one row. */
export function compileRouteRequest(
  search: Search,
  leg: Leg,
  readsPaths: boolean,
  scope: Scope,
): (row: Row, maxCost: PathRules['maxCost'], environment: Environment) => RouteRequest {
  const boundsFor = compileBounds(leg.quantifier as Quantifier, scope);
  const selectionFor = compileSelection(search.selector, scope);
  const choiceFor = compileLeg(leg, scope);
  const cityFilterFor = compileCityFilter(search, scope);
  const prefixFilterFor = search.prefixCondition && compilePrefixFilter(search.prefixCondition, leg.roles, scope);
  const budgetsFor = (search.budgets ?? []).map((budget) => compileBudget(budget, leg.roles, scope));
  const tradeOffFor = search.tradeOff && compilePricing(search.tradeOff, leg.roles, scope);
  const likenessFor = search.likeness && compileLikeness(search.likeness, scope);
  const areaFor = search.avoidArea && compileExpression(search.avoidArea, scope);
  const { mode, restrictions, mayReverse = false, inAnyOrder = false, isShared = false } = search;
  const [ranksByCost, needs] = [search.selector?.ranksBy === 'cost', { inAnyOrder, readsPaths }];
  return (row, maxCost, environment) => {
    const { min: minHops, max: maxHops } = boundsFor(row, environment);
    const { graph } = environment;
    const open = choiceFor(row, environment);
    const choice = areaFor ? withoutArea(open, areaFor(row, environment), graph) : open;
    const restricted =
      restrictions && graph.restrictions.count > 0 && isRestricted(environment, [choice.traversal])
        ? restrictions
        : undefined;
    const startCost = search.weighsStart && choice.pricing ? startCosts(choice.pricing, environment.graph) : undefined;
    const prefixFilter = prefixFilterFor?.(row, startCost, environment);
    const [selection, likeness] = [selectionFor(row, environment), likenessFor?.(row, environment)];
    const rules = {
      mode: restricted?.mode ?? mode,
      hasDistinctEnds: restricted?.hasDistinctEnds,
      minHops,
      maxHops,
      selection,
      likeness,
      prefixFilter,
      maxCost,
    };
    return {
      choice,
      cityFilter: cityFilterFor(row, environment),
      ranksByCost,
      rules,
      obeysRestrictions: restricted !== undefined,
      budgets: budgetsFor.length === 0 ? NO_BUDGETS : budgetsFor.map((budgetFor) => budgetFor(row, environment)),
      tradeOff: tradeOffFor?.(row, environment),
      startCost,
      mayReverse,
      isShared,
      needs,
    };
  };
}

const NO_BUDGETS: RouteRequest['budgets'] = [];

function compileLikeness(
  likeness: NonNullable<Search['likeness']>,
  scope: Scope,
): (row: Row, environment: Environment) => Likeness {
  const [stretchFor, overlapFor] = [likeness.maxStretch, likeness.maxOverlap].map((share) =>
    compileExpression(share, scope),
  );
  return (row, environment) => ({
    maxStretch: stretchFor(row, environment) as number,
    maxOverlap: overlapFor(row, environment) as number,
  });
}

/** The cities with a list of ids, all of which must exist. */
function citiesNamed(ids: Value, graph: Graph): number[] {
  return (ids as readonly string[]).map((id) => graph.requireCity(id));
}

function compileCityFilter(
  { through, avoid }: Search,
  scope: Scope,
): (row: Row, environment: Environment) => CityTest | null {
  const testFor = through && compileCityTest(through.name, through.conditions, scope, SEARCH_FUEL);
  const idsFor = avoid && compileExpression(avoid, scope);
  return (row, environment) => {
    const test = testFor?.(row, environment) ?? null;
    if (idsFor === undefined) return test;
    const avoided = new Set(citiesNamed(idsFor(row, environment), environment.graph));
    return test === null ? (city) => !avoided.has(city) : (city) => !avoided.has(city) && test(city);
  };
}

/** Cypher also weighs the start city, with no road. */
function startCosts(pricing: Pricing, graph: Graph): (city: number) => number {
  let known: { city: number; cost: number } | undefined;
  return (city) => {
    if (known !== undefined && (known.city === city || !pricing.cost.namesCities)) return known.cost;
    const value = pricing.cost.atStart(graph, city);
    const judged = judgeCost(value, pricing);
    if (judged === 'invalid') {
      const found =
        value instanceof Error
          ? `fails: ${value.message}`
          : `is ${describe(value as Value)}, but must be null or a number from 0 up.`;
      const message = `The weight of the start city ${quote(graph.cities.id(city))} ${found}`;
      throw new WaylineError('INVALID_COST', message, pricing.at);
    }
    known = { city, cost: judged === 'null' ? 0 : judged };
    return known.cost;
  };
}

function compilePrefixFilter(
  { condition, path, weight }: PrefixCondition,
  roles: Roles,
  outer: Scope,
): (row: Row, startCost: StartCost, environment: Environment) => PathRules['prefixFilter'] {
  const scope = withRoles(outer);
  const [pathSlot, weightSlot, roadSlot, headSlot] = [path, weight, ROAD, HEAD].map((name) => scope.require(name).slot);
  const holds = compileConditions([renameVariables(condition, roles)], scope);
  return (given, startCost, environment) => {
    const [row, { graph }] = [given.slice(), environment];
    return (prefix) => {
      const cost = prefix.cost + (startCost?.(prefix.start) ?? 0);
      row[pathSlot] = new PathValue(graph, prefix.start, prefix.arcs, cost);
      row[weightSlot] = cost;
      row[roadSlot] = new RoadValue(graph, prefix.arcs[prefix.arcs.length - 1] >> 1);
      row[headSlot] = new CityValue(graph, endOf(prefix, graph.registry.ends));
      return holds(row, environment);
    };
  };
}
