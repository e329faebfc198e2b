import {
  type Expression,
  hasSubquery,
  hiddenName,
  literal,
  operation,
  parameter,
  propertiesRead,
  property,
  rewrite,
  variable,
} from '../expression/nodes.js';
import type { CostClause, Name, Selector } from '../language/ast.js';
import { readExpression } from '../language/parse.js';
import { ROAD } from '../metric/roles.js';
import { badArgument, type Optional } from '../model/arguments.js';
import { quote, WaylineError } from '../model/errors.js';
import { ownCopy } from '../model/heap.js';
import type { Limits } from '../model/limits.js';
import { SELECTORS } from '../model/selector.js';
import type { Task } from '../runtime/task.js';
import { bareNamesIn } from './bare-names.js';
import { Names } from './names.js';
import type { BudgetClause, End, Mention, Operator, Plan, Search } from './nodes.js';
import type { Leg, RoadStep } from './pattern.js';
import {
  modeOf,
  OWN,
  ownBudgetName,
  type PagedArguments,
  type RoadArguments,
  type SelectorArguments,
  selectorName,
  stopsOf,
} from './selector-arguments.js';
import { rankNames } from './walk.js';

/** Reads the expressions among the arguments, in which a bare name is a property of one road or city. */
class Reader {
  readonly mentions: Mention[] = [];
  readonly parameters: Name[] = [];

  constructor(private readonly limits: Limits) {}

  /** With `element`, a property that nothing has is taken for a typo and warned of. */
  *read(text: string, name: string, element?: Mention['element']): Task<Expression> {
    const expression = rewrite(yield* readExpression(ownCopy(text), this.limits, this.parameters), (node) =>
      node.kind === 'variable' ? property(variable(name), node.name, node.at) : undefined,
    );
    if (hasSubquery(expression))
      throw new WaylineError(
        'UNSUPPORTED',
        'Wayline does not support a subquery or a pattern in a selector argument. Use `query`.',
      );
    if (element === undefined) return expression;
    const bareNames = bareNamesIn(expression, name);
    for (const read of new Set(propertiesRead(expression, name)))
      this.mentions.push({ element, kind: 'property', name: read, bare: bareNames.get(read) ?? {} });
    return expression;
  }

  *cost(text: string, road: string): Task<Pick<CostClause, 'expression' | 'bareNames'>> {
    const expression = yield* this.read(text, road);
    return { expression, bareNames: bareNamesIn(expression, road) };
  }

  /** A second sum along a path, to which a road without a value adds nothing. */
  *sum(text: string, road: string, noun: string, rejectsNegative: boolean): Task<CostClause> {
    const expression = yield* this.read(text, road, 'road');
    return {
      expression,
      rejectsNegative,
      allowsMissingProperties: true,
      noun: `${noun} ${quote(text)}`,
      at: undefined,
    };
  }
}

/** The plan of arguments that `selectorValues` has passed: one search, as query text would give. */
export function* planSelectorArguments(given: PagedArguments, limits: Limits): Task<Plan> {
  const [names, reader] = [new Names(), new Reader(limits)];
  const road = names.fresh('e', 'road');
  const leg = yield* planLeg(given, reader, road);
  function* cities(noun: string, filter: string | null | undefined, ids?: 'from' | 'to'): Task<End> {
    const name = names.fresh(noun, 'city');
    const listed = ids && given[ids] ? [operation('in', [property(variable(name), '_id'), parameter(OWN[ids])])] : [];
    return {
      name,
      conditions: typeof filter === 'string' ? [...listed, yield* reader.read(filter, name, 'city')] : listed,
    };
  }
  const [first, last] = [yield* cities('from', null, 'from'), yield* cities('to', given.toFilter, 'to')];
  const quantifier = {
    min: given.minHops ? parameter(OWN.minHops) : literal(0),
    max: typeof given.maxHops === 'number' ? parameter(OWN.maxHops) : null,
    at: undefined,
  };
  const loop = { kind: 'loop', quantifier, body: { steps: [leg.road], conditions: leg.conditions } } as const;
  const through = typeof given.cityFilter === 'string' ? yield* cities('c', given.cityFilter) : undefined;
  const budgets: BudgetClause[] = [];
  for (const [index, { sum, resetAt }] of (given.budgets ?? []).entries()) {
    budgets.push({
      sum: yield* reader.sum(sum, road, 'budgeted sum', true),
      max: parameter(ownBudgetName(index)),
      resetAt: typeof resetAt === 'string' ? yield* cities('reset', resetAt) : undefined,
    });
  }
  const search: Search = {
    kind: 'search',
    first,
    last,
    pattern: {
      steps: [{ kind: 'city', variable: first.name }, loop, { kind: 'city', variable: last.name }],
      conditions: [],
    },
    mode: modeOf(given),
    restrictions: given.selector === 'ALL' ? undefined : { mode: modeOf(given, 'TRAIL') },
    selector: selectorOf(given),
    path: names.fresh('p', 'path'),
    cost: names.fresh(hiddenName('cost')),
    length: names.fresh(hiddenName('length')),
    distinguishing: [],
    through,
    avoid: given.avoid?.length ? parameter(OWN.avoid) : undefined,
    avoidArea: given.avoidArea ? parameter(OWN.avoidArea) : undefined,
    firstPoint: given.fromPoint ? parameter(OWN.fromPoint) : undefined,
    lastPoint: given.toPoint ? parameter(OWN.toPoint) : undefined,
    via: stopsOf(given).length > 0 ? parameter(OWN.via) : undefined,
    ordersStops: given.viaOrder === 'BEST',
    budgets: budgets.length > 0 ? budgets : undefined,
    tradeOff:
      typeof given.tradeOff === 'string' ? yield* reader.sum(given.tradeOff, road, 'trade-off', true) : undefined,
    likeness:
      given.selector === 'ALTERNATIVES'
        ? { maxStretch: parameter(OWN.maxStretch), maxOverlap: parameter(OWN.maxOverlap) }
        : undefined,
  };
  const { mentions, parameters } = reader;
  const stages = [
    { operators: [search, ...afterSearch(given, search)], output: [search.path], mentions, barrier: null },
  ];
  return {
    dialect: 'GQL',
    parameters,
    subqueries: [],
    statements: [{ variables: names.variables, stages, columns: ['path'] }],
  };
}

/** The rules turn both into ceilings of the search. */
function afterSearch({ maxCost, toFilter, limit }: PagedArguments, search: Search): Operator[] {
  const operators: Operator[] = [];
  if (typeof maxCost === 'number')
    operators.push({ kind: 'filter', conditions: [operation('<=', [variable(search.cost), parameter(OWN.maxCost)])] });
  if (typeof toFilter !== 'string') return operators;
  operators.push({
    kind: 'sort',
    keys: [{ value: variable(rankNames(search)[0]), isDescending: false, nullsFirst: false }],
  });
  return typeof limit === 'number' ? [...operators, { kind: 'slice', limit: parameter(OWN.limit) }] : operators;
}

function selectorOf(given: SelectorArguments): Selector {
  const name = selectorName(given);
  const { ranksBy, takesK, isGrouped } = SELECTORS[name];
  return {
    ranksBy: typeof given.cost === 'string' && ranksBy !== 'length' ? 'cost' : 'length',
    count: name === 'ALL' || name === 'PARETO' ? null : takesK ? parameter(OWN.k) : literal(1),
    isGrouped,
  };
}

/** What needs costs from 0 up, if anything does. */
function needOfPositiveCosts(given: SelectorArguments): string | undefined {
  if (given.selector === 'PARETO' || given.selector === 'ALTERNATIVES') return given.selector;
  return stopsOf(given).length > 0 && given.budgets?.length && selectorName(given) === 'ANY_CHEAPEST'
    ? '`via` with `budgets`'
    : undefined;
}

/** The roads that the arguments allow, and their cost. `name` is the road's variable. */
function* planLeg(given: SelectorArguments, reader: Reader, name: string): Task<Leg> {
  const direction = given.direction ?? 'OUTBOUND';
  const collections = given.follow?.map((entry) => ({
    label: literal(ownCopy(entry.label)),
    direction: entry.direction ?? direction,
  }));
  const defaultCost = typeof given.defaultCost === 'number' ? literal(given.defaultCost) : undefined;
  if (defaultCost && typeof given.cost !== 'string') throw badArgument('`defaultCost` goes with `cost`.');
  const need = needOfPositiveCosts(given);
  if (need && (given.defaultCost ?? 0) < 0)
    throw badArgument(`A negative \`defaultCost\` cannot be combined with ${need}.`);
  const policy = { defaultCost, rejectsNegative: need !== undefined, noun: need && `cost for ${need}`, at: undefined };
  const road: RoadStep = {
    kind: 'road',
    variable: name,
    follow: { direction, collections },
    cost: typeof given.cost === 'string' ? { ...(yield* reader.cost(given.cost, name)), ...policy } : undefined,
  };
  const conditions = typeof given.roadFilter === 'string' ? [yield* reader.read(given.roadFilter, name, 'road')] : [];
  return { road, roles: new Map([[name, ROAD]]), conditions, quantifier: null };
}

export type CostArguments = RoadArguments & Optional<{ report: string }>;

/** For the fields that give no paths. */
export interface PlannedRoads {
  readonly leg: Leg;
  readonly report: CostClause | undefined;
  readonly avoidArea: CostArguments['avoidArea'];
  readonly mentions: readonly Mention[];
  readonly parameters: readonly Name[];
}

export function* planRoadArguments(given: CostArguments, limits: Limits): Task<PlannedRoads> {
  const reader = new Reader(limits);
  const { direction, follow, cost, defaultCost, roadFilter } = given;
  const leg = yield* planLeg({ direction, follow, cost, defaultCost, roadFilter }, reader, ROAD);
  const report =
    typeof given.report === 'string' ? yield* reader.sum(given.report, ROAD, 'reported sum', false) : undefined;
  return { leg, report, avoidArea: given.avoidArea, mentions: reader.mentions, parameters: reader.parameters };
}
