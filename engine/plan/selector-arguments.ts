import { LRUCache } from 'lru-cache';
import { compileConditions } from '../expression/compile.js';
import { SEARCH_FUEL } from '../expression/fuel.js';
import { type Expression, propertiesRead, property, rewrite, variable } from '../expression/nodes.js';
import { Scope } from '../expression/scope.js';
import { CityValue } from '../expression/values.js';
import { parseExpression } from '../language/parse.js';
import { badArgument, checkCount, type Optional } from '../model/arguments.js';
import type { Direction } from '../model/direction.js';
import { quote, WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import { SELECTORS, type Selection, type SelectorName } from '../model/selector.js';
import type { PathRules } from '../search/rules.js';
import { type BoundCost, planArcFilter, planCost, ROAD } from './arc-expression.js';
import type { Environment } from './environment.js';
import { followListed } from './follow.js';
import type { RoadPlan, RoutePlan } from './route-plan.js';
import { warnOfMisspelling } from './spelling.js';

export type RoadArguments = Optional<{
  direction: Direction;
  follow: readonly { readonly label: string; readonly direction?: Direction | null | undefined }[];
  cost: string;
  defaultCost: number;
  roadFilter: string;
  cityFilter: string;
  avoid: readonly string[];
}>;

export type SelectorArguments = RoadArguments &
  Optional<{
    from: readonly string[];
    to: readonly string[];
    via: readonly string[];
    selector: SelectorName;
    k: number;
    mode: PathMode;
    minHops: number;
    maxHops: number;
  }>;

// biome-ignore format: a word list
export const SELECTOR_ARGUMENT_NAMES: readonly (keyof SelectorArguments)[] = [
  'from', 'to', 'via', 'selector', 'k', 'mode', 'direction', 'follow', 'minHops', 'maxHops', 'cost', 'defaultCost', 'roadFilter', 'cityFilter', 'avoid',
];

export function planRoute(given: SelectorArguments, environment: Environment): RoutePlan {
  const hasCost = typeof given.cost === 'string';
  const name = given.selector ?? (hasCost ? 'ANY_CHEAPEST' : 'ANY_SHORTEST');
  if (!Object.hasOwn(SELECTORS, name)) throw badArgument(`There is no selector ${quote(name)}.`);
  const { ranksBy } = SELECTORS[name];
  if (ranksBy === 'cost' && !hasCost) throw badArgument(`${name} needs \`cost\`, such as "distance".`);
  if (given.via?.length && !name.startsWith('ANY_'))
    throw badArgument(`\`via\` goes with ANY_SHORTEST or ANY_CHEAPEST, not ${name}.`);
  const rules: PathRules = {
    mode: given.mode ?? 'ACYCLIC',
    minHops: checkCount('minHops', given.minHops, 0),
    maxHops: checkCount('maxHops', given.maxHops, Infinity),
    selection: selectionOf(name, given.k),
  };
  if (rules.minHops > rules.maxHops)
    throw badArgument(`\`minHops\` (${rules.minHops}) is above \`maxHops\` (${rules.maxHops}).`);
  if (name === 'ALL' && rules.mode === 'WALK' && rules.maxHops === Infinity) {
    throw new WaylineError(
      'INVALID_QUERY',
      'ALL walks of any length may never end. Set `maxHops`, another mode or another selector.',
    );
  }
  const { follow, cost, arcFilter, cityFilter } = planRoads(given, environment);
  return { follow, cost, arcFilter, cityFilter, ranksByCost: hasCost && ranksBy !== 'length', rules };
}

function selectionOf(name: SelectorName, k: number | null | undefined): Selection {
  const { takesK, isGrouped } = SELECTORS[name];
  if (takesK !== (typeof k === 'number')) {
    const takers = 'SHORTEST_K, SHORTEST_K_GROUPS, CHEAPEST_K or CHEAPEST_K_GROUPS';
    throw badArgument(takesK ? `${name} needs \`k\`.` : `\`k\` goes with the selector ${takers}, not ${name}.`);
  }
  return { count: checkCount('k', k, name === 'ALL' ? Infinity : 1), isGrouped };
}

export function planRoads(given: RoadArguments, environment: Environment): RoadPlan {
  const direction = given.direction ?? 'OUTBOUND';
  const listed = given.follow?.map((entry) => ({ label: entry.label, direction: entry.direction ?? direction }));
  const defaultCost = given.defaultCost ?? null;
  if (defaultCost !== null && typeof given.cost !== 'string') throw badArgument('`defaultCost` goes with `cost`.');
  const cost = typeof given.cost === 'string' ? costOf(given.cost, environment) : null;
  const filter = typeof given.roadFilter === 'string' ? filterOf(given.roadFilter, 'road', environment) : null;
  return {
    follow: listed ? followListed(listed, environment) : () => direction,
    cost: cost?.plan(environment.graph, { defaultCost, rejectsNegative: false }) ?? null,
    ranksByCost: cost !== null,
    arcFilter: filter && planArcFilter([filter], NO_ROLES, new Scope())([], environment),
    cityFilter: planCityFilter(given, environment),
  };
}

const NO_ROLES: ReadonlyMap<string, string> = new Map();
const costs = new LRUCache<string, BoundCost>({
  max: 256,
  maxSize: 100_000,
  sizeCalculation: (_, text) => text.length + 1,
});

function costOf(text: string, environment: Environment): BoundCost {
  let cost = costs.get(text);
  if (cost === undefined) {
    cost = planCost(onElement(text, environment), NO_ROLES, new Scope())([], environment);
    costs.set(text, cost);
  }
  return cost;
}

/** Parses an expression in which a bare name is a property of the road or city at hand, which ROAD then stands for. */
function onElement(text: string, environment: Environment): Expression {
  return rewrite(parseExpression(text, environment.run.limits), (node) =>
    node.kind === 'variable' ? property(variable(ROAD), node.name, node.at) : undefined,
  );
}

function filterOf(text: string, element: 'city' | 'road', environment: Environment): Expression {
  const filter = onElement(text, environment);
  for (const name of propertiesRead(filter, ROAD)) warnOfMisspelling({ element, kind: 'property', name }, environment);
  return filter;
}

function planCityFilter({ avoid, cityFilter }: RoadArguments, environment: Environment): RoadPlan['cityFilter'] {
  const { graph } = environment;
  const avoided = avoid?.length ? new Set(avoid.map((id) => graph.requireCity(id))) : null;
  if (typeof cityFilter !== 'string') return avoided && ((city) => !avoided.has(city));
  const scope = new Scope();
  scope.declare(ROAD, 'city');
  const holds = compileConditions([filterOf(cityFilter, 'city', environment)], scope, SEARCH_FUEL);
  return (city) => !avoided?.has(city) && holds([new CityValue(graph, city)], environment);
}
