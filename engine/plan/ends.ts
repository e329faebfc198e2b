import { resolveHandle } from '../expression/aql-operators.js';
import { compileConditions, compileExpression } from '../expression/compile.js';
import { attributeName, type Expression, freeVariables, isOperation } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, isList, type Row, readProperty, type Value } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import { citiesWithValues } from '../graph/property-index.js';
import { STEPS_PER_PAUSE, type Stream, type Task } from '../runtime/task.js';
import type { Targets } from '../search/routes-from.js';
import type { Environment } from './environment.js';

/** The cities at one end of a path: a list, or a test where they cannot be listed without a scan. */
export type Ends = Targets;
export type EndPlan = (row: Row, environment: Environment) => Task<Ends>;

export const EVERY_CITY: Ends = () => true;

export function* citiesOf(ends: Ends, graph: Graph): Stream<number> {
  if (typeof ends !== 'function') {
    yield* ends;
    return;
  }
  for (let city = 0; city < graph.cities.slotCount; city++) {
    if (graph.cities.has(city) && ends(city)) yield city;
    else if (city % (STEPS_PER_PAUSE >> 4) === 0) yield;
  }
}

export function asTest(ends: Ends): (city: number) => boolean {
  if (typeof ends === 'function') return ends;
  const members = new Set(ends);
  return (city) => members.has(city);
}

/** Finds the cities that can satisfy a condition; null if its values do not allow that. */
interface Lister {
  /** 0 for ids, 1 for an index. */
  readonly effort: number;
  /** Whether all that it finds do satisfy the condition. */
  readonly isExact: boolean;
  list(row: Row, environment: Environment): Task<number[] | null>;
}

/** `names` are the variables of the end's city. The conditions read nothing else that the row lacks. */
export function planEnd(names: readonly string[], conditions: readonly Expression[], scope: Scope): EndPlan {
  const slots = names.map((name) => scope.require(name).slot);
  const listers = conditions.map((condition) => listerFor(condition, names, scope));
  const best = listers.findIndex((lister) => lister?.effort === 0);
  const chosen = best >= 0 ? best : listers.findIndex((lister) => lister !== undefined);
  const lister = listers[chosen];
  const rest = conditions.filter((_, index) => index !== chosen || !lister?.isExact);
  const holds = rest.length === 0 ? null : compileConditions(rest, scope);
  return function* (outer, environment) {
    const listed = lister ? yield* lister.list(outer, environment) : null;
    const distinct = listed !== null && listed.length > 1 ? [...new Set(listed)] : listed;
    if (holds === null) return distinct ?? EVERY_CITY;
    const [row, { graph }] = [outer.slice(), environment];
    const test = (city: number): boolean => {
      const value = new CityValue(graph, city);
      for (const slot of slots) row[slot] = value;
      return holds(row, environment);
    };
    return distinct?.filter(test) ?? test;
  };
}

function listerFor(condition: Expression, names: readonly string[], scope: Scope): Lister | undefined {
  if (isOperation(condition, 'aql truth')) return listerFor(condition.operands[0], names, scope);
  if (isOperation(condition, 'or', 'aql or'))
    return unionOf(condition.operands.map((part) => listerFor(part, names, scope)));
  const isMembership = isOperation(condition, 'in', 'aql in');
  if (!isMembership && !isOperation(condition, '=', 'aql ==', 'aql hasId')) return undefined;
  const readsEnd = (expression: Expression): boolean => freeVariables(expression).some((name) => names.includes(name));
  const isSwapped = isOperation(condition, '=', 'aql ==') && readsEnd(condition.operands[1]);
  const [subject, other] = isSwapped ? condition.operands.toReversed() : condition.operands;
  const key = readsEnd(other) ? undefined : keyRead(subject, names);
  if (key === undefined) return undefined;

  const evaluate = compileExpression(other, scope);
  const isAql = condition.kind === 'operation' && condition.name.startsWith('aql');
  const isHandle = isOperation(condition, 'aql hasId');
  // AQL compares whole documents by content, which no look-up serves.
  if (isAql && isHandle !== (key === null)) return undefined;
  const find = directLookUp(key, isHandle);
  return {
    effort: find ? 0 : 1,
    isExact: find !== undefined && !isMembership,
    *list(row, environment) {
      const { graph } = environment;
      const value = evaluate(row, environment);
      if (isMembership && !isList(value)) return null;
      const values = isMembership ? (value as readonly Value[]) : [value];
      if (find) return values.map((item) => find(graph, item)).filter((city) => city >= 0);
      if (values.some((item) => typeof item === 'object' && (item !== null || isAql))) return null;
      const read = (version: Graph, city: number): unknown => readProperty(new CityValue(version, city), key as string);
      return yield* citiesWithValues(
        graph,
        key as string,
        read,
        values.filter((item) => typeof item !== 'object'),
      );
    },
  };
}

/** The property of the end's city that the expression is; null for the city itself. */
function keyRead(expression: Expression, names: readonly string[]): string | null | undefined {
  const isEnd = (node: Expression | undefined): boolean => node?.kind === 'variable' && names.includes(node.name);
  if (isEnd(expression)) return null;
  if (!isEnd(expression.operands[0])) return undefined;
  if (expression.kind === 'call') return /^(?:id|element_?id)$/i.test(expression.name) ? '_id' : undefined;
  return expression.kind === 'property' ? expression.name : attributeName(expression);
}

function directLookUp(key: string | null, isHandle: boolean): ((graph: Graph, value: Value) => number) | undefined {
  if (isHandle) return (graph, value) => (typeof value === 'string' ? resolveHandle(graph, value) : -1);
  if (key === '_id') return (graph, value) => (typeof value === 'string' ? graph.cities.find(value) : -1);
  if (key !== null) return undefined;
  return (graph, value) =>
    value instanceof CityValue && value.graph.uid === graph.uid && graph.cities.has(value.slot) ? value.slot : -1;
}

function unionOf(parts: readonly (Lister | undefined)[]): Lister | undefined {
  if (!parts.every((part) => part !== undefined)) return undefined;
  return {
    effort: Math.max(...parts.map((part) => part.effort)),
    isExact: parts.every((part) => part.isExact),
    *list(row, environment) {
      const found: number[][] = [];
      for (const part of parts) {
        const cities = yield* part.list(row, environment);
        if (cities === null) return null;
        found.push(cities);
      }
      return found.flat();
    },
  };
}
