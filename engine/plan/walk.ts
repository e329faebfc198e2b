import type { AggregateCall } from '../expression/aggregates.js';
import { freeVariables } from '../expression/nodes.js';
import type { Binding, Operator, Search } from './nodes.js';
import { roadsOf } from './pattern.js';

import { bindsOfMatch, boundEnds, type Mapper, mapEnd, mapMatch, mapSearch } from './walk-match.js';

/** The operator with each of its expressions replaced. Pages read no variables, and stay. */
export function mapExpressions(operator: Operator, map: Mapper): Operator {
  const mapBinding = ({ name, value }: Binding): Binding => ({ name, value: map(value) });
  switch (operator.kind) {
    case 'cities':
      return { ...operator, city: mapEnd(operator.city, map) };
    case 'roads':
      return { ...operator, ...mapMatch(operator, map) };
    case 'search':
      return mapSearch(operator, map);
    case 'filter':
      return { ...operator, conditions: operator.conditions.map(map) };
    case 'let':
      return { ...operator, bindings: operator.bindings.map(mapBinding) };
    case 'unwind':
      return { ...operator, list: map(operator.list) };
    case 'call':
      return { ...operator, imports: operator.imports.map(map) };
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

/** The variables that the operator binds. */
export function bindsOf(operator: Operator): string[] {
  switch (operator.kind) {
    case 'cities':
      return operator.path === undefined ? [operator.city.name] : [operator.city.name, operator.path];
    case 'roads':
    case 'search':
      return bindsOfMatch(operator);
    case 'let':
      return operator.bindings.map(({ name }) => name);
    case 'unwind':
      return [operator.name];
    case 'spread':
      return operator.road === undefined ? [operator.city] : [operator.city, operator.road];
    case 'call':
      return [...(operator.names ?? [])];
    case 'optional':
      return operator.operators.flatMap(bindsOf);
    case 'aggregate':
      return [...operator.keys, ...operator.calls].map(({ name }) => name);
    default:
      return [];
  }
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
