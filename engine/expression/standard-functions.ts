import { adjacencyOf } from '../graph/adjacency.js';
import { Duration } from '../graph/duration.js';
import type { Task } from '../runtime/task.js';
import { percentile } from './aggregates.js';
import { SLOT_BYTES } from './bytes.js';
import { compareStandard, equals, extremeOf } from './compare.js';
import { CONVERSIONS } from './conversions.js';
import { durationOf } from './durations.js';
import { checkRoom, spend, stepsToWrite } from './fuel.js';
import { runWithin } from './loops.js';
import { keysOf } from './maps.js';
import {
  AS_CONSTANT,
  AS_COPY,
  AS_PART,
  asInteger,
  asList,
  asNumber,
  asPath,
  asString,
  binary,
  type Charge,
  define,
  type Evaluator,
  eager,
  type FunctionDefinition,
  finite,
  lazy,
  type Operator,
  strict,
} from './operator.js';
import { distanceBetween, isWithinBox, toPoint } from './points.js';
import { cityIdsOf, propertiesOf, roadIdsOf, spendOnElements } from './read.js';
import { isIn } from './standard-operators.js';
import {
  changeCase,
  charactersOf,
  contains,
  countCharacters,
  endsWith,
  replaceAll,
  reverseText,
  STEPS_TO_WRITE_FRACTION,
  sliceCharacters,
  split,
  startsWith,
  trim,
} from './text.js';
import {
  CityValue,
  type ElementValue,
  EvaluationError,
  isElement,
  isList,
  isMap,
  PathValue,
  RoadValue,
  type Value,
  wrongType,
} from './values.js';

type Entries = [string, FunctionDefinition][];

const numeric = (names: string, min: number, max: number, apply: (...values: number[]) => number): Entries =>
  define(
    names,
    min,
    max,
    strict((values) => finite(apply(...values.map(asNumber)))),
  );

const textual = (
  names: string,
  min: number,
  max: number,
  apply: (text: string, ...rest: Value[]) => Value,
  charge?: Charge,
): Entries =>
  define(
    names,
    min,
    max,
    strict(([text, ...rest]) => apply(asString(text), ...rest), charge),
  );

const textTest = (names: string, holds: (text: string, part: string) => boolean): Entries =>
  textual(names, 2, 2, (text, part) => holds(text, asString(part)), AS_CONSTANT);

const trimming = (names: string, ends: 'start' | 'end' | 'both'): Entries =>
  textual(names, 1, 2, (text, characters) =>
    trim(text, characters === undefined || text === '' ? undefined : asString(characters), ends),
  );

const unary = (names: string, apply: (value: Value) => Value, charge?: Charge): Entries =>
  define(
    names,
    1,
    1,
    strict((values) => apply(values[0]), charge),
  );

/** A list with up to `count` items for each road of a path. */
const alongPath = (names: string, count: number, read: (path: PathValue) => Value): Entries =>
  unary(names, (path) => {
    spendOnElements(count * asPath(path).length);
    return read(asPath(path));
  });

export const coalesce: Operator = lazy(
  (operands) => (row, context) => {
    for (const operand of operands) {
      const value = operand(row, context);
      if (value !== null) return value;
    }
    return null;
  },
  AS_CONSTANT,
);

/** As a task, whose result is kept: an evaluation that is taken up again after a pause must find the same number. */
export const random: Operator = lazy(() => {
  // biome-ignore lint/correctness/useYield: it is too short to pause
  function* draw(): Task<number> {
    return Math.random();
  }
  const evaluate: Evaluator = () => runWithin(evaluate, draw);
  return evaluate;
}, AS_CONSTANT);

const POWERS_OF_TEN: readonly number[] = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/** Halves go away from zero. Shifting the decimal text keeps 1.005 from rounding down. */
export function roundTo(value: number, digits = 0): number {
  if (digits === 0) return Math.sign(value) * Math.round(Math.abs(value));
  if (Number.isInteger(digits) && digits > 0 && digits < POWERS_OF_TEN.length) {
    // The product's own error can tip the balance only next to a half.
    const scaled = Math.abs(value) * POWERS_OF_TEN[digits];
    if (scaled < 1e12 && Math.abs((scaled % 1) - 0.5) > 0.01)
      return (Math.sign(value) * Math.round(scaled)) / POWERS_OF_TEN[digits];
  }
  spend(5 * STEPS_TO_WRITE_FRACTION);
  const shift = (number: number, places: number): number => {
    const [mantissa, exponent = '0'] = String(number).split('e');
    return Number(`${mantissa}e${Number(exponent) + places}`);
  };
  return Math.sign(value) * shift(Math.round(shift(Math.abs(value), digits)), -digits);
}

export function range(start: number, end: number, step: number): number[] {
  if (step === 0) throw new EvaluationError('The step of a range cannot be 0.');
  const length = Math.max(0, Math.floor((end - start) / step) + 1);
  checkRoom(length, SLOT_BYTES * length);
  const numbers = new Array<number>(length);
  for (let index = 0; index < length; index++) numbers[index] = start + index * step;
  return numbers;
}

export function lengthOfText(text: string): number {
  spend(stepsToWrite(text.length));
  return countCharacters(text);
}

function sizeOf(value: Value): number {
  if (isList(value) || value instanceof PathValue) return value.length;
  if (typeof value === 'string') return lengthOfText(value);
  if (isMap(value)) return keysOf(value).length;
  throw wrongType('a list, string, map or path', value);
}

function elementsOf({ cities, roads }: PathValue): Value[] {
  const elements: Value[] = [cities[0]];
  for (let i = 0; i < roads.length; i++) elements.push(roads[i], cities[i + 1]);
  return elements;
}

function asElement(value: Value): ElementValue {
  if (!isElement(value)) throw wrongType('a city or a road', value);
  return value;
}

function asRoad(value: Value): RoadValue {
  if (!(value instanceof RoadValue)) throw wrongType('a road', value);
  return value;
}

function asCount(value: Value): number {
  if (asInteger(value) < 0) throw wrongType('an integer that is not negative', value);
  return value as number;
}

function degree(city: Value, from: 'start' | 'split', to: 'split' | 'end'): number {
  if (!(city instanceof CityValue)) throw wrongType('a city', city);
  const adjacency = adjacencyOf(city.graph);
  return adjacency[to][city.slot] - adjacency[from][city.slot];
}

/** Null for each item that does not convert. */
const converting = (names: string, convert: (value: Value) => Value): Entries =>
  unary(names, (list) => asList(list).map((item) => (typeof item === 'object' ? null : convert(item))));

const percentiles = (names: string, isContinuous: boolean): Entries =>
  define(
    names,
    2,
    2,
    strict(([numbers, share]) => percentile(numbers, share, isContinuous)),
  );

export const MATH_NAMES = [
  'abs',
  'floor',
  'ceil',
  'sqrt',
  'exp',
  'log10',
  'log2',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
] as const;

export const STANDARD_FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map([
  ...[...MATH_NAMES, 'sign', 'sinh', 'cosh', 'tanh']
    .filter((name) => name !== 'abs')
    .flatMap((name) => numeric(name, 1, 1, Math[name as 'abs'])),
  ...unary('abs', (value) =>
    value instanceof Duration ? durationOf(Math.abs(value.microseconds)) : Math.abs(asNumber(value)),
  ),
  ...numeric('ceiling', 1, 1, Math.ceil),
  ...numeric('round', 1, 2, roundTo),
  ...numeric('ln', 1, 1, Math.log),
  ...numeric('log', 1, 2, (a, b) => (b === undefined ? Math.log(a) : Math.log(b) / Math.log(a))),
  ...numeric('power pow', 2, 2, Math.pow),
  ...numeric('mod', 2, 2, (a, b) => a % b),
  ...numeric('atan2', 2, 2, Math.atan2),
  ...numeric('cot', 1, 1, (angle) => 1 / Math.tan(angle)),
  ...numeric('degrees', 1, 1, (angle) => (angle * 180) / Math.PI),
  ...numeric('radians', 1, 1, (angle) => (angle * Math.PI) / 180),
  ...numeric('pi', 0, 0, () => Math.PI),
  ...numeric('e', 0, 0, () => Math.E),
  ...define('rand', 0, 0, random),
  ...percentiles('percentilecont percentile_cont', true),
  ...percentiles('percentiledisc percentile_disc', false),

  ...unary('duration', CONVERSIONS.toDuration),
  ...unary('point point3d', toPoint),
  ...define(
    'distance point.distance',
    2,
    2,
    strict(([from, to]) => distanceBetween(from, to)),
  ),
  ...define(
    'point.withinbbox',
    3,
    3,
    strict(([point, low, high]) => isWithinBox(point, low, high)),
  ),

  ...textual('lower tolower', 1, 1, (text) => changeCase(text, 'toLowerCase')),
  ...textual('upper toupper', 1, 1, (text) => changeCase(text, 'toUpperCase')),
  ...trimming('trim btrim', 'both'),
  ...trimming('ltrim', 'start'),
  ...trimming('rtrim', 'end'),
  ...textual('char_length character_length', 1, 1, countCharacters),
  ...textual('left', 2, 2, (text, count) => sliceCharacters(text, 0, asCount(count))),
  ...textual('right', 2, 2, (text, count) =>
    asCount(count) === 0 ? '' : sliceCharacters(text, -asCount(count), Infinity),
  ),
  ...textual('substring', 2, 3, (text, start, length = text.length) =>
    sliceCharacters(text, asCount(start), asCount(start) + asCount(length)),
  ),
  ...textual('replace', 3, 3, (text, part, replacement) => replaceAll(text, asString(part), asString(replacement))),
  ...textual('split', 2, 2, (text, separator) =>
    separator === '' ? charactersOf(text) : split(text, asString(separator)),
  ),
  ...textTest('startswith', startsWith),
  ...textTest('endswith', endsWith),
  ...textTest('contains', contains),
  ...unary('tostring', CONVERSIONS.toString),
  ...unary('tointeger', CONVERSIONS.toInteger),
  ...unary('tofloat', CONVERSIONS.toFloat),
  ...unary('toboolean', CONVERSIONS.toBoolean),
  ...converting('tointegerlist', CONVERSIONS.toInteger),
  ...converting('tofloatlist', CONVERSIONS.toFloat),
  ...converting('tobooleanlist', CONVERSIONS.toBoolean),

  ...unary('size length cardinality', sizeOf, AS_CONSTANT),
  ...unary('isempty', (value) => (typeof value === 'string' ? value === '' : sizeOf(value) === 0), AS_CONSTANT),
  ...unary('head', (list) => asList(list)[0] ?? null, AS_CONSTANT),
  ...unary('last', (list) => asList(list).at(-1) ?? null, AS_CONSTANT),
  ...unary('tail', (list) => asList(list).slice(1), AS_COPY),
  ...unary(
    'reverse',
    (value) => (typeof value === 'string' ? reverseText(value) : asList(value).toReversed()),
    AS_COPY,
  ),
  ...define(
    'range',
    2,
    3,
    strict(([start, end, step = 1]) => range(asInteger(start), asInteger(end), asInteger(step))),
  ),
  ...define(
    'append',
    2,
    2,
    binary((list, item) => (list === null ? null : asList(list).concat([item])), AS_PART),
  ),
  ...define(
    'list_contains listcontains',
    2,
    2,
    binary((list, item) => isIn(item, list), AS_CONSTANT),
  ),
  ...define('coalesce', 1, Infinity, coalesce),
  ...define(
    'nullif',
    2,
    2,
    eager(([a, b]) => (equals(a, b) === true ? null : a), AS_CONSTANT),
  ),
  ...define(
    'least',
    1,
    Infinity,
    strict((values) => extremeOf(values, compareStandard, -1), AS_CONSTANT),
  ),
  ...define(
    'greatest',
    1,
    Infinity,
    strict((values) => extremeOf(values, compareStandard, 1), AS_CONSTANT),
  ),

  ...unary('id element_id elementid', (value) => asElement(value).id),
  ...unary('labels', (value) => asElement(value).labels, AS_COPY),
  ...unary('type', (value) => asRoad(value).label),
  ...unary('startnode', (value) => asRoad(value).from),
  ...unary('endnode', (value) => asRoad(value).to),
  ...unary('properties', propertiesOf),
  ...unary('keys', (value) => keysOf(propertiesOf(value)), AS_PART),
  ...unary('degree', (city) => degree(city, 'start', 'end')),
  ...unary('outdegree', (city) => degree(city, 'start', 'split')),
  ...unary('indegree', (city) => degree(city, 'split', 'end')),

  ...unary('path_length', (path) => asPath(path).length, AS_CONSTANT),
  ...unary('path_cost', (path) => asPath(path).weight, AS_CONSTANT),
  ...alongPath('nodes pnodes', 1, (path) => path.cities),
  ...alongPath('edges pedges relationships', 1, (path) => path.roads),
  ...alongPath('node_ids pnodeids', 1, cityIdsOf),
  ...alongPath('edge_ids pedgeids', 1, roadIdsOf),
  ...alongPath('elements', 2, elementsOf),
]);

/** Functions that Ultipa or Memgraph has and Wayline lacks. So are other namespaced ones, such as `math.round`. */
// biome-ignore format: a word list
export const LACKING_STANDARD_FUNCTIONS: readonly string[] = [
  'random', 'randomuuid', 'uniformsample', 'counter', 'assert', 'date', 'time', 'datetime', 'localtime', 'localdatetime', 'local_time',
  'local_datetime', 'zoned_time', 'zoned_datetime', 'duration_between', 'timestamp', 'now', 'dateadd', 'datediff', 'dateformat',
  'exists', 'property_exists', 'all_different', 'same', 'valuetype', 'typeof', 'propertysize', 'project',
  'normalize', 'byte_length', 'octet_length', 'tobytestring', 'frombytestring', 'toset', 'table', 'values',
  'shortestpath', 'allshortestpaths', 'difference', 'intersection', 'listunion',
];
