import { call, type Expression, literal, operation, variable } from '../expression/nodes.js';
import { type Position, WaylineError } from '../model/errors.js';
import { aql, aqlCall } from './aql-expression-parser.js';
import type { Binding, Clause, Name, ProjectClause } from './ast.js';

/** `COLLECT keys AGGREGATE aggregates INTO group = member`. WITH COUNT is an aggregate. */
export interface AqlCollect {
  readonly keys: readonly Binding[];
  readonly aggregates: readonly Binding[];
  /** The group's variable, and what each row adds to it. */
  readonly group: Binding | undefined;
  readonly at: Position;
}

type Aggregator = (value: Expression) => Expression;

/** Aggregates skip nulls, so each value goes in wrapped in a list. */
function gathered(value: Expression, isDistinct = false): Expression {
  const lists = { ...call('collect', [operation('list', [value])]), isDistinct } as Expression;
  return aql('flatten', [lists, literal(1)]);
}

const choice = (test: Expression, ifTrue: Expression, ifFalse: Expression): Expression =>
  operation('case', [test, ifTrue, ifFalse]);
const ifNumber = (value: Expression): Expression => choice(aqlCall('is_number', [value]), value, literal(null));
const unlessNumber = (value: Expression): Expression => choice(aqlCall('is_number', [value]), literal(null), value);
const ROWS = call('count', [literal(1)]);

/** Null without rows, or with a value that is neither null nor a number. */
const ofNumbers =
  (name: string): Aggregator =>
  (value) => {
    const isClean = operation('=', [call('count', [unlessNumber(value)]), literal(0)]);
    const isDefined = operation('and', [isClean, operation('>', [ROWS, literal(0)])]);
    return choice(isDefined, call(name, [ifNumber(value)]), literal(null));
  };

/** Of the numbers only the best is kept. Other values wait for AQL's own order. */
const extreme =
  (name: string): Aggregator =>
  (value) =>
    aqlCall(name, [aqlCall('push', [gathered(unlessNumber(value), true), call(name, [ifNumber(value)])])]);

const overList = (names: string, isDistinct: boolean): [string, Aggregator][] =>
  names.split(' ').map((name) => [name, (value) => aqlCall(name, [gathered(value, isDistinct)], value.at)]);

const AGGREGATORS: ReadonlyMap<string, Aggregator> = new Map([
  ['length', () => ROWS],
  ['count', () => ROWS],
  ['sum', ofNumbers('sum')],
  ['average', ofNumbers('avg')],
  ['avg', ofNumbers('avg')],
  ['min', extreme('min')],
  ['max', extreme('max')],
  ['push', (value) => gathered(value)],
  ['unique', (value) => gathered(value, true)],
  ...overList('sorted_unique count_distinct count_unique bit_and bit_or', true),
  ...overList('stddev stddev_population stddev_sample variance variance_population variance_sample bit_xor', false),
]);

function aggregated({ variable: { name, at }, value }: Binding): Expression {
  const aggregator = value.kind === 'call' ? AGGREGATORS.get(value.name.toLowerCase()) : undefined;
  const isCount = value.kind === 'call' && /^(?:count|length)$/i.test(value.name);
  if (aggregator && (value.operands.length === 1 || (isCount && value.operands.length === 0)))
    return aggregator(value.operands[0]);
  const names = [...AGGREGATORS.keys()].join(', ').toUpperCase();
  throw new WaylineError('INVALID_QUERY', `${name} must be a call with one argument of one of ${names}.`, at);
}

/**
 * The clauses that stand in place of the `loops` before the COLLECT. Where variables from before those loops must
 * outlast the grouping, it happens in a query of its own.
 */
export function collectClauses(
  { keys, aggregates, group, at }: AqlCollect,
  loops: readonly Clause[],
  keepsVariables: boolean,
  hide: (at: Position) => Name,
): Clause[] {
  const hiddenKeys = keys.map(({ value }): Binding => ({ variable: hide(at), value }));
  const groupBy = hiddenKeys.map((key) => variable(key.variable.name));
  const items = [
    ...keys.map((key, index) => ({ ...key.variable, value: groupBy[index] })),
    ...aggregates.map((each) => ({ ...each.variable, value: aggregated(each) })),
    ...(group ? [{ ...group.variable, value: gathered(group.value) }] : []),
  ];
  const isFinal = keepsVariables;
  const project: ProjectClause = { kind: 'project', isFinal, keepsAll: false, items, isDistinct: false, groupBy, at };
  const grouping: Clause[] = [...loops, { kind: 'let', bindings: hiddenKeys, at }, project];
  const query = [{ how: 'union' as const, isDistinct: false, clauses: grouping }];
  const clauses: Clause[] = keepsVariables
    ? [{ kind: 'call', query, imports: 'all', isOptional: false, isFinal: false, at }]
    : grouping;
  const order = keys.map((key) => ({
    value: variable(key.variable.name),
    isDescending: false,
    nullsFirst: true,
    isAql: true,
  }));
  return keys.length === 0 ? clauses : [...clauses, { kind: 'sort', keys: order, at }];
}
