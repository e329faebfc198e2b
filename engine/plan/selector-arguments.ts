import {
  type Expression,
  hiddenName,
  literal,
  operation,
  parameter,
  propertiesRead,
  property,
  rewrite,
  variable,
} from '../expression/nodes.js';
import type { Value } from '../expression/values.js';
import type { Selector } from '../language/ast.js';
import { finish } from '../language/finish.js';
import { readExpression } from '../language/parse.js';
import { ROAD } from '../metric/roles.js';
import { badArgument, checkCount, type Optional } from '../model/arguments.js';
import type { Direction } from '../model/direction.js';
import { quote, WaylineError } from '../model/errors.js';
import { ownCopy } from '../model/heap.js';
import type { Limits } from '../model/limits.js';
import type { PathMode } from '../model/mode.js';
import { SELECTORS, type SelectorName } from '../model/selector.js';
import type { Task } from '../runtime/task.js';
import { Names } from './names.js';
import type { End, Mention, Plan, Search } from './nodes.js';
import type { Leg, RoadStep } from './pattern.js';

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

/** A plan reads lists and numbers as parameters of the same name, so that it serves all their values. */
const argument = (name: keyof SelectorArguments): Expression => parameter(name);

function selectorName({ selector, cost }: SelectorArguments): SelectorName {
  return selector ?? (typeof cost === 'string' ? 'ANY_CHEAPEST' : 'ANY_SHORTEST');
}

/** Checks the arguments against each other, and gives the values of the plan's parameters. */
export function selectorValues(given: SelectorArguments): ReadonlyMap<string, Value> {
  const { from, to, via, avoid } = given;
  if (!from) throw badArgument('Give either `query`, or `from` with the other selector arguments.');
  const name = selectorName(given);
  if (!Object.hasOwn(SELECTORS, name)) throw badArgument(`There is no selector ${quote(name)}.`);
  const { ranksBy, takesK } = SELECTORS[name];
  if (ranksBy === 'cost' && typeof given.cost !== 'string')
    throw badArgument(`${name} needs \`cost\`, such as "distance".`);
  if (via?.length && !name.startsWith('ANY_'))
    throw badArgument(`\`via\` goes with ANY_SHORTEST or ANY_CHEAPEST, not ${name}.`);
  const minHops = checkCount('minHops', given.minHops, 0);
  const maxHops = checkCount('maxHops', given.maxHops, Infinity);
  if (takesK !== (typeof given.k === 'number')) {
    const takers = 'SHORTEST_K, SHORTEST_K_GROUPS, CHEAPEST_K or CHEAPEST_K_GROUPS';
    throw badArgument(takesK ? `${name} needs \`k\`.` : `\`k\` goes with the selector ${takers}, not ${name}.`);
  }
  const k = checkCount('k', given.k, 1);
  if (minHops > maxHops) throw badArgument(`\`minHops\` (${minHops}) is above \`maxHops\` (${maxHops}).`);
  if (name === 'ALL' && given.mode === 'WALK' && maxHops === Infinity) {
    const message = 'ALL walks of any length may never end. Set `maxHops`, another mode or another selector.';
    throw new WaylineError('INVALID_QUERY', message);
  }
  const values = new Map<keyof SelectorArguments, Value>().set('from', from);
  if (to) values.set('to', to);
  if (via) values.set('via', via);
  if (avoid) values.set('avoid', avoid);
  if (takesK) values.set('k', k);
  return minHops > 0 || maxHops < Infinity ? values.set('minHops', minHops).set('maxHops', maxHops) : values;
}

/** Equal for arguments that have the same plan. */
export function selectorKey(given: SelectorArguments): string {
  const { selector, mode, direction, follow, cost, defaultCost, roadFilter, cityFilter } = given;
  const parts = [given.to, given.via?.length, given.avoid?.length, given.minHops];
  let presence = Number(typeof given.maxHops === 'number');
  for (const part of parts) presence = 2 * presence + Number(Boolean(part));
  return JSON.stringify([presence, selector, mode, direction, cost, defaultCost, roadFilter, cityFilter, follow]);
}

/** The plan of arguments that `selectorValues` has passed: one search, as query text would give. */
export function* planSelectorArguments(given: SelectorArguments, limits: Limits): Task<Plan> {
  const names = new Names();
  const road = names.fresh('e', 'road');
  const { leg, mentions } = yield* planRoads(given, limits, road);
  const listed = (side: 'from' | 'to'): End => {
    const name = names.fresh(side, 'city');
    const isListed = operation('in', [property(variable(name), '_id'), argument(side)]);
    return { name, conditions: given[side] ? [isListed] : [] };
  };
  const [first, last] = [listed('from'), listed('to')];
  const quantifier = {
    min: given.minHops ? argument('minHops') : literal(0),
    max: typeof given.maxHops === 'number' ? argument('maxHops') : null,
    at: undefined,
  };
  const loop = { kind: 'loop', quantifier, body: { steps: [leg.road], conditions: leg.conditions } } as const;
  let through: End | undefined;
  if (typeof given.cityFilter === 'string') {
    const name = names.fresh('c', 'city');
    through = { name, conditions: [yield* onElement(given.cityFilter, name, limits)] };
    for (const mention of mentionsOf(through.conditions[0], 'city', name)) mentions.push(mention);
  }
  const search: Search = {
    kind: 'search',
    first,
    last,
    pattern: {
      steps: [{ kind: 'city', variable: first.name }, loop, { kind: 'city', variable: last.name }],
      conditions: [],
    },
    mode: given.mode ?? 'ACYCLIC',
    selector: selectorOf(given),
    path: names.fresh('p', 'path'),
    cost: names.fresh(hiddenName('cost')),
    length: names.fresh(hiddenName('length')),
    distinguishing: [],
    through,
    avoid: given.avoid?.length ? argument('avoid') : undefined,
    via: given.via?.length ? argument('via') : undefined,
  };
  const stages = [{ operators: [search], output: [search.path], mentions, barrier: null }];
  return { dialect: 'GQL', parameters: [], statements: [{ variables: names.variables, stages, columns: ['path'] }] };
}

function selectorOf(given: SelectorArguments): Selector {
  const name = selectorName(given);
  const { ranksBy, takesK, isGrouped } = SELECTORS[name];
  return {
    ranksBy: typeof given.cost === 'string' && ranksBy !== 'length' ? 'cost' : 'length',
    count: name === 'ALL' ? null : takesK ? argument('k') : literal(1),
    isGrouped,
  };
}

interface PlannedRoads {
  readonly leg: Leg;
  readonly mentions: Mention[];
}

const plannedAhead = new WeakMap<RoadArguments, PlannedRoads>();

/** Does the work of `planRoadArguments` for this very object beforehand, with pauses. */
export function* planRoadsAhead(given: RoadArguments, limits: Limits): Task<void> {
  plannedAhead.set(given, yield* planRoads(given, limits, ROAD));
}

/** As `planRoads`, without pauses. */
export function planRoadArguments(given: RoadArguments, limits: Limits): PlannedRoads {
  return plannedAhead.get(given) ?? finish(planRoads(given, limits, ROAD));
}

/** The roads that the arguments allow, and their cost. `name` is the road's variable. */
function* planRoads(given: RoadArguments, limits: Limits, name: string): Task<PlannedRoads> {
  const direction = given.direction ?? 'OUTBOUND';
  const collections = given.follow?.map((entry) => ({
    label: literal(ownCopy(entry.label)),
    direction: entry.direction ?? direction,
  }));
  const defaultCost = typeof given.defaultCost === 'number' ? literal(given.defaultCost) : undefined;
  if (defaultCost && typeof given.cost !== 'string') throw badArgument('`defaultCost` goes with `cost`.');
  const road: RoadStep = {
    kind: 'road',
    variable: name,
    follow: { direction, collections },
    cost:
      typeof given.cost === 'string'
        ? { expression: yield* onElement(given.cost, name, limits), defaultCost, at: undefined }
        : undefined,
  };
  const conditions = typeof given.roadFilter === 'string' ? [yield* onElement(given.roadFilter, name, limits)] : [];
  return {
    leg: { road, roles: new Map([[name, ROAD]]), conditions, quantifier: null },
    mentions: conditions.flatMap((condition) => mentionsOf(condition, 'road', name)),
  };
}

/** Parses an expression in which a bare name is a property of the road or city in the variable `name`. */
function* onElement(text: string, name: string, limits: Limits): Task<Expression> {
  return rewrite(yield* readExpression(ownCopy(text), limits), (node) =>
    node.kind === 'variable' ? property(variable(name), node.name, node.at) : undefined,
  );
}

function mentionsOf(filter: Expression, element: Mention['element'], name: string): Mention[] {
  return propertiesRead(filter, name).map((read) => ({ element, kind: 'property', name: read }));
}
