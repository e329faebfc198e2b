import type { Graph } from '../graph/graph.js';
import { doubtId } from '../graph/id-advice.js';
import { quote, WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { SLOT_BYTES } from './bytes.js';
import { compareAql, equalsAql } from './compare.js';
import { CONVERSIONS, parseNumber } from './conversions.js';
import { checkRoom, countBytes, spend, stepsToWrite } from './fuel.js';
import { stepsOf } from './itinerary.js';
import { looping, noLoop } from './loops.js';
import { asKey } from './maps.js';
import { includesScalar } from './membership.js';
import {
  AS_CONSTANT,
  AS_COPY,
  AS_PART,
  asList,
  asPath,
  binary,
  type Context,
  eager,
  invoke,
  lazy,
  type Operator,
  remainder,
} from './operator.js';
import { asDocument, idOf, read } from './read.js';
import { range } from './standard-functions.js';
import { startsWith } from './text.js';
import { standingFor } from './traversal-path.js';
import { CityValue, describe, isElement, isList, type MapValue, RoadValue, type Value, wrongType } from './values.js';

const STEPS_TO_WARN = 16;
const STEPS_TO_WEIGH = 4;

export function toTruth(value: Value): boolean {
  return typeof value === 'object' ? value !== null : Boolean(value);
}

export function toNumber(value: Value): number {
  if (typeof value === 'number') return value;
  spend(1);
  if (isList(value)) return value.length === 1 ? toNumber(value[0]) : 0;
  if (typeof value === 'string') return parseNumber(value) ?? 0;
  return typeof value === 'object' ? 0 : Number(value);
}

export function toText(value: Value): string {
  return value === null ? '' : CONVERSIONS.toString(value);
}

/** AQL gives null, with a warning, where other dialects fail. */
export function finiteOrNull(value: number, context: Context): number | null {
  if (Number.isFinite(value)) return value + 0;
  spend(1);
  context.warn('INVALID_NUMBER', 'A division by zero or a number out of range gave null.');
  return null;
}

/** Spends on the lists inside `list`. */
export function flatten(list: readonly Value[], depth: number, items: Value[] = []): Value[] {
  checkRoom(0, SLOT_BYTES * (items.length + list.length));
  for (const item of list) {
    if (isList(item) && depth > 0) {
      spend(1 + item.length);
      flatten(item, depth - 1, items);
    } else items.push(item);
  }
  return items;
}

/** The arguments of `slice` for AQL's start and length, either of which may count from the end. */
export function boundsOf(size: number, start: number, length: number): [number, number] {
  const from = start < 0 ? Math.max(0, size + start) : start;
  return [from, length < 0 ? length : from + length];
}

export function sliceOf(list: readonly Value[], start: number, length: number): Value[] {
  return list.slice(...boundsOf(list.length, start, length));
}

/** For a warning. Describing a text reads all of it, and a warning does not end the evaluation. */
export function describeBriefly(value: Value): string {
  spend(STEPS_TO_WARN + (isElement(value) ? stepsToWrite(value.id.length) : 0));
  return describe(typeof value === 'string' ? value.slice(0, 100) : value);
}

export function isMember(value: Value, list: Value): boolean {
  if (!isList(list)) return false;
  if (typeof value !== 'object' || value === null) return includesScalar(list, value);
  spend(list.length);
  return list.some((item) => equalsAql(value, item));
}

/** "places/York" is the city with that id, or else the city "York" labelled "places". Returns its slot, or -1. */
export function resolveHandle(graph: Graph, handle: string): number {
  const exact = graph.cities.find(handle);
  const slash = handle.indexOf('/');
  if (exact >= 0 || slash < 0) return exact;
  const city = graph.cities.find(handle.slice(slash + 1));
  return city >= 0 && graph.cityLabels(city).includes(handle.slice(0, slash)) ? city : -1;
}

export function isInCollection(value: Value, name: Value): boolean {
  return (
    isElement(value) && typeof name === 'string' && (value.labels.includes(name) || startsWith(idOf(value), `${name}/`))
  );
}

/** No names admit all. */
function isInCollections(value: Value, names: Value): boolean {
  if (!isList(names)) return names === null || isInCollection(value, names);
  return names.length === 0 || names.some((name) => isInCollection(value, name));
}

function areCollections(given: Value, option: Value, context: Context): boolean {
  const { cities, roads } = context.graph.registry;
  const [noun, { labelNames }] = option === 'edgeCollections' ? ['road', roads] : ['city', cities];
  let unknown: string | undefined;
  for (const name of isList(given) ? given : given === null ? [] : [given]) {
    if (typeof name !== 'string') throw wrongType("a collection's name", name);
    spend(stepsToWrite(name.length));
    if (!labelNames.has(name)) unknown ??= name.slice(0, 100);
  }
  if (unknown === undefined) return true;
  spend(STEPS_TO_WARN);
  context.warn('UNKNOWN_LABEL', `No ${noun} has the label ${quote(unknown)}.${didYouMean(unknown, labelNames)}`);
  return true;
}

/** The cost of the path up to each of its cities. */
function weightsOf(value: Value): number[] {
  const path = asPath(value);
  spend(STEPS_TO_WEIGH * path.length);
  return [0, ...stepsOf(path).map(({ totalCost }) => totalCost)];
}

function vertex([value]: Value[], context: Context): Value {
  const handle = typeof value === 'string' ? value : read(value, '_id');
  if (typeof handle !== 'string') {
    context.warn(
      'INVALID_VERTEX',
      `An end of the search is ${describeBriefly(value)}. It must be an id, or a document with _id.`,
    );
    return null;
  }
  const city = resolveHandle(context.graph, handle);
  if (city < 0) doubtId(context.run, context.graph.cities, 'city', handle);
  return city < 0 ? null : new CityValue(context.graph, city);
}

function hasId(document: Value, id: Value): boolean {
  if (!(document instanceof CityValue) || typeof id !== 'string') return equalsAql(read(document, '_id') ?? null, id);
  spend(stepsToWrite(id.length));
  return resolveHandle(document.graph, id) === document.slot;
}

function isCityCollection([name]: Value[], context: Context): boolean {
  const { cities, roads } = context.graph.registry;
  const label = toText(name);
  if (cities.labelNames.has(label)) return true;
  if (roads.labelNames.has(label)) {
    const advice = 'Reach its edges by a traversal.';
    throw new WaylineError(
      'UNSUPPORTED',
      `Wayline does not support FOR over the edge collection ${quote(label)}. ${advice}`,
    );
  }
  context.warn('UNKNOWN_LABEL', `No city has the label ${quote(label)}.${didYouMean(label, cities.labelNames)}`);
  return true;
}

function at(subject: Value, key: Value): Value {
  if (!isList(subject)) return read(subject, asKey(toText(key))) ?? null;
  const index = typeof key === 'string' ? parseNumber(key) : key;
  return typeof index === 'number' ? (subject.at(index) ?? null) : null;
}

const arithmetic = (apply: (a: number, b: number) => number): Operator =>
  binary((a, b, context) => finiteOrNull(apply(toNumber(a), toNumber(b)), context), AS_CONSTANT);

const comparison = (holds: (sign: number) => boolean): Operator =>
  binary((a, b) => holds(compareAql(a, b)), AS_CONSTANT);

/** AND and OR give the operand that decides. */
const connective = (decisive: boolean): Operator =>
  lazy(
    (operands) => (row, context) => {
      let value: Value = null;
      for (const operand of operands) {
        value = operand(row, context);
        if (toTruth(value) === decisive) break;
      }
      return value;
    },
    AS_CONSTANT,
  );

/** ALL, ANY and NONE: `ifFound` for a list with an item whose test is `sought`. */
const seeking = (sought: boolean, ifFound: boolean): Operator =>
  looping((items, [test], row, context) => {
    if (!isList(items)) return noLoop(false);
    let isFound = false;
    const visit = (item: Value): boolean => {
      isFound = Boolean(invoke(test, row, context, item)) === sought;
      return isFound;
    };
    return { items, visit, result: () => isFound === ifFound };
  }, AS_COPY);

const collecting = (add: (made: Value[], item: Value, outcome: Value) => unknown): Operator =>
  looping((items, [each], row, context) => {
    const made: Value[] = [];
    const visit = (item: Value): void => void add(made, item, invoke(each, row, context, item));
    return { items: isList(items) ? items : [], visit, result: () => made };
  }, AS_COPY);

const OPERATORS: Readonly<Record<string, Operator>> = {
  '+': arithmetic((a, b) => a + b),
  '-': arithmetic((a, b) => a - b),
  '*': arithmetic((a, b) => a * b),
  '/': arithmetic((a, b) => a / b),
  '%': arithmetic(remainder),
  negate: eager(([value]) => 0 - toNumber(value), AS_CONSTANT),
  number: eager(([value]) => toNumber(value), AS_CONSTANT),
  string: eager(([value]) => toText(value)),
  truth: eager(([value]) => toTruth(value), AS_CONSTANT),
  not: eager(([value]) => !toTruth(value), AS_CONSTANT),
  and: connective(false),
  or: connective(true),
  '==': binary(equalsAql, AS_CONSTANT),
  '!=': binary((a, b) => !equalsAql(a, b), AS_CONSTANT),
  '<': comparison((sign) => sign < 0),
  '<=': comparison((sign) => sign <= 0),
  '>': comparison((sign) => sign > 0),
  '>=': comparison((sign) => sign >= 0),
  in: binary(isMember, AS_CONSTANT),
  'not in': binary((value, list) => !isMember(value, list), AS_CONSTANT),
  '..': binary((a, b) => {
    const [start, end] = [Math.trunc(toNumber(a)), Math.trunc(toNumber(b))];
    return range(start, end, start <= end ? 1 : -1);
  }),
  at: binary(at, AS_CONSTANT),
  all: seeking(false, false),
  any: seeking(true, true),
  none: seeking(true, false),
  map: collecting((made, _, outcome) => made.push(outcome)),
  filter: collecting((made, item, outcome) => toTruth(outcome) && made.push(item)),
  flatten: binary((list, depth) => (isList(list) ? flatten(list, toNumber(depth)) : []), AS_COPY),
  slice: eager(
    ([list, offset, count]) => (isList(list) ? sliceOf(list, toNumber(offset), toNumber(count)) : []),
    AS_PART,
  ),
  loop: eager(([list]) => asList(list), AS_CONSTANT),
  vertex: eager(vertex),
  hasId: binary(hasId, AS_CONSTANT),
  inCollection: binary(isInCollection),
  inCollections: binary(isInCollections),
  areCollections: binary(areCollections),
  lastEdge: eager(([path]) => {
    const { graph, arcs } = asPath(path);
    return arcs.length === 0 ? null : new RoadValue(graph, arcs[arcs.length - 1] >> 1);
  }, AS_PART),
  weights: eager(([path]) => weightsOf(path)),
  traversed: eager(([path]) => {
    const weights = weightsOf(path);
    countBytes(SLOT_BYTES * weights.length);
    return standingFor(asPath(path), { ...(asDocument(path) as MapValue), weights });
  }),
  isCityCollection: eager(isCityCollection),
};

export const AQL_OPERATORS: ReadonlyMap<string, Operator> = new Map(
  Object.entries(OPERATORS).map(([name, operator]) => [`aql ${name}`, operator]),
);
