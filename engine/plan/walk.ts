import type { AggregateCall } from '../expression/aggregates.js';
import { type Expression, freeVariables } from '../expression/nodes.js';
import type { CostClause } from '../language/ast.js';
import type { Binding, End, Operator, Roads, Search } from './nodes.js';
import { mapSegment, roadsOf, variablesOf } from './pattern.js';

type Mapper = (expression: Expression) => Expression;

/** The operator with each of its expressions replaced. Pages read no variables, and stay. */
export function mapExpressions(operator: Operator, map: Mapper): Operator {
  const mapBinding = ({ name, value }: Binding): Binding => ({ name, value: map(value) });
  switch (operator.kind) {
    case 'cities':
      return { ...operator, city: mapEnd(operator.city, map) };
    case 'roads':
      return { ...operator, ...mapMatch(operator, map) };
    case 'search': {
      const { selector, prefixCondition: prefix, through, ceilings, budgets, tradeOff } = operator;
      const mapSum = (sum: CostClause): CostClause => ({ ...sum, expression: map(sum.expression) });
      return {
        ...operator,
        ...mapMatch(operator, map),
        selector: selector?.count ? { ...selector, count: map(selector.count) } : selector,
        prefixCondition: prefix && { ...prefix, condition: map(prefix.condition) },
        through: through && mapEnd(through, map),
        ceilings: ceilings?.map(map),
        tradeOff: tradeOff && mapSum(tradeOff),
        budgets: budgets?.map((budget) => ({
          ...budget,
          sum: mapSum(budget.sum),
          max: map(budget.max),
          resetAt: budget.resetAt && mapEnd(budget.resetAt, map),
          condition: budget.condition && map(budget.condition),
        })),
      };
    }
    case 'filter':
      return { ...operator, conditions: operator.conditions.map(map) };
    case 'let':
      return { ...operator, bindings: operator.bindings.map(mapBinding) };
    case 'unwind':
      return { ...operator, list: map(operator.list) };
    case 'optional':
      return { ...operator, operators: operator.operators.map((inner) => mapExpressions(inner, map)) };
    case 'aggregate': {
      const mapCall = (call: AggregateCall): AggregateCall => ({ ...call, operands: call.operands.map(map) });
      const calls = operator.calls.map(({ name, value }) => ({ name, value: mapCall(value) }));
      return { ...operator, keys: operator.keys.map(mapBinding), calls };
    }
    case 'distinct':
      return { ...operator, keys: operator.keys.map(map) };
    case 'sort':
      return { ...operator, keys: operator.keys.map((key) => ({ ...key, value: map(key.value) })) };
    case 'spread':
    case 'slice':
      return operator;
  }
}

function mapMatch({ first, last, pattern }: Roads | Search, map: Mapper): Pick<Search, 'first' | 'last' | 'pattern'> {
  return { first: mapEnd(first, map), last: mapEnd(last, map), pattern: mapSegment(pattern, map) };
}

function mapEnd(end: End, map: Mapper): End {
  const { seek } = end;
  const lookUps = seek?.lookUps.map((lookUp) => ({ ...lookUp, value: map(lookUp.value) })) ?? [];
  return {
    ...end,
    conditions: end.conditions.map(map),
    seek: seek && { ...seek, lookUps, condition: map(seek.condition) },
  };
}

/** The variables that the operator binds. */
export function bindsOf(operator: Operator): string[] {
  switch (operator.kind) {
    case 'cities':
      return operator.path === undefined ? [operator.city.name] : [operator.city.name, operator.path];
    case 'roads':
    case 'search': {
      const given = boundEnds(operator);
      const own = [...variablesOf(operator.pattern).filter((name) => !given.includes(name)), operator.path];
      if (operator.kind === 'roads') return own;
      const { cost, length, prefixCondition: prefix, through, budgets = [] } = operator;
      return [
        ...own,
        cost,
        length,
        ...(prefix ? [prefix.path, prefix.weight] : []),
        ...[through, ...budgets.map(({ resetAt }) => resetAt)].flatMap((cities) => cities?.name ?? []),
      ];
    }
    case 'let':
      return operator.bindings.map(({ name }) => name);
    case 'unwind':
      return [operator.name];
    case 'spread':
      return operator.road === undefined ? [operator.city] : [operator.city, operator.road];
    case 'optional':
      return operator.operators.flatMap(bindsOf);
    case 'aggregate':
      return [...operator.keys, ...operator.calls].map(({ name }) => name);
    default:
      return [];
  }
}

function boundEnds({ first, last }: Roads | Search): string[] {
  return [first, last].filter(({ isBound }) => isBound).map(({ name }) => name);
}

const knownReads = new WeakMap<Operator, ReadonlySet<string>>();

/** The variables of earlier operators that the operator reads. */
export function readsOf(operator: Operator): ReadonlySet<string> {
  const known = knownReads.get(operator);
  if (known !== undefined) return known;
  const reads = new Set<string>();
  if (operator.kind === 'optional') {
    for (const inner of operator.operators) for (const name of readsOf(inner)) reads.add(name);
  } else {
    mapExpressions(operator, (expression) => {
      for (const name of freeVariables(expression)) reads.add(name);
      return expression;
    });
  }
  if (operator.kind === 'spread') reads.add(operator.path);
  if (operator.kind === 'search' || operator.kind === 'roads') for (const name of boundEnds(operator)) reads.add(name);
  if (operator.kind !== 'aggregate') for (const name of bindsOf(operator)) reads.delete(name);
  knownReads.set(operator, reads);
  return reads;
}

/** For each variable, the index of the last operator that reads it; past the end for the `output`. */
export function lastReads(operators: readonly Operator[], output: Iterable<string>): Map<string, number> {
  const last = new Map<string, number>();
  for (const [index, operator] of operators.entries()) for (const name of readsOf(operator)) last.set(name, index);
  for (const name of output) last.set(name, operators.length);
  return last;
}

/** The variables that hold the value by which the search ranks its paths. Without a COST, the cost is the length. */
export function rankNames({ selector, pattern, cost, length }: Search): string[] {
  if (selector?.ranksBy === 'cost') return [cost];
  return roadsOf(pattern).some((road) => road.cost) ? [length] : [length, cost];
}
