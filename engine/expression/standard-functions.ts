import { adjacencyOf } from '../graph/adjacency.js';
import { compareStandard, equals } from './compare.js';
import { CONVERSIONS } from './conversions.js';
import { spend, spendOnText } from './fuel.js';
import {
  asInteger,
  asList,
  asNumber,
  asPath,
  asString,
  binary,
  define,
  eager,
  type FunctionDefinition,
  finite,
  type Operator,
  strict,
} from './operator.js';
import { isIn } from './standard-operators.js';
import {
  CityValue,
  type ElementValue,
  EvaluationError,
  isElement,
  isList,
  isMap,
  type MapValue,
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

const textual = (names: string, min: number, max: number, apply: (text: string, ...rest: Value[]) => Value): Entries =>
  define(
    names,
    min,
    max,
    strict(([text, ...rest]) => {
      spendOnText(asString(text).length);
      return apply(asString(text), ...rest);
    }),
  );

const ofPath = (names: string, read: (path: PathValue) => Value): Entries =>
  define(
    names,
    1,
    1,
    strict(([path]) => {
      const value = read(asPath(path));
      if (isList(value)) spend(value.length);
      return value;
    }),
  );

const unary = (names: string, apply: (value: Value) => Value): Entries =>
  define(
    names,
    1,
    1,
    strict(([value]) => apply(value)),
  );

export const coalesce: Operator = (operands) => (row, context) => {
  for (const operand of operands) {
    const value = operand(row, context);
    if (value !== null) return value;
  }
  return null;
};

/** Halves go away from zero. Shifting the decimal text keeps 1.005 from rounding down. */
export function roundTo(value: number, digits = 0): number {
  const shift = (number: number, places: number): number => {
    const [mantissa, exponent = '0'] = String(number).split('e');
    return Number(`${mantissa}e${Number(exponent) + places}`);
  };
  return Math.sign(value) * shift(Math.round(shift(Math.abs(value), digits)), -digits);
}

export function range(start: number, end: number, step: number): number[] {
  if (step === 0) throw new EvaluationError('The step of a range cannot be 0.');
  const length = Math.max(0, Math.floor((end - start) / step) + 1);
  spend(length);
  return Array.from({ length }, (_, index) => start + index * step);
}

export function replaceAll(text: string, part: string, replacement: string): string {
  const pieces = text.split(part);
  spendOnText(Math.min(2 ** 30, pieces.length * replacement.length));
  return pieces.join(replacement);
}

function copyOf(list: Value): Value[] {
  spend(asList(list).length);
  return [...asList(list)];
}

function sizeOf(value: Value): number {
  if (isList(value) || value instanceof PathValue) return value.length;
  if (typeof value === 'string') return [...value].length;
  if (isMap(value)) return Object.keys(value).length;
  throw wrongType('a list, string, map or path', value);
}

function asElement(value: Value): ElementValue {
  if (!isElement(value)) throw wrongType('a city or a road', value);
  return value;
}

function asRoad(value: Value): RoadValue {
  if (!(value instanceof RoadValue)) throw wrongType('a road', value);
  return value;
}

function propertiesOf(value: Value): MapValue {
  return isMap(value) ? value : asElement(value).properties;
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

function trim(text: string, characters: Value | undefined, left: boolean, right: boolean): string {
  const letters = [...text];
  const isTrimmed = (letter: string): boolean =>
    characters === undefined ? /\s/.test(letter) : asString(characters).includes(letter);
  const start = left ? letters.findIndex((letter) => !isTrimmed(letter)) : 0;
  const end = right ? letters.findLastIndex((letter) => !isTrimmed(letter)) + 1 : letters.length;
  return start < 0 ? '' : letters.slice(start, end).join('');
}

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
  ...[...MATH_NAMES, 'sign', 'sinh', 'cosh', 'tanh'].flatMap((name) => numeric(name, 1, 1, Math[name as 'abs'])),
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

  ...textual('lower tolower', 1, 1, (text) => text.toLowerCase()),
  ...textual('upper toupper', 1, 1, (text) => text.toUpperCase()),
  ...textual('trim btrim', 1, 2, (text, characters) => trim(text, characters, true, true)),
  ...textual('ltrim', 1, 2, (text, characters) => trim(text, characters, true, false)),
  ...textual('rtrim', 1, 2, (text, characters) => trim(text, characters, false, true)),
  ...textual('char_length character_length', 1, 1, sizeOf),
  ...textual('left', 2, 2, (text, count) => [...text].slice(0, asCount(count)).join('')),
  ...textual('right', 2, 2, (text, count) => (asCount(count) === 0 ? '' : [...text].slice(-asCount(count)).join(''))),
  ...textual('substring', 2, 3, (text, start, length = text.length) =>
    [...text].slice(asCount(start), asCount(start) + asCount(length)).join(''),
  ),
  ...textual('replace', 3, 3, (text, part, replacement) => replaceAll(text, asString(part), asString(replacement))),
  ...textual('split', 2, 2, (text, separator) => (separator === '' ? [...text] : text.split(asString(separator)))),
  ...textual('startswith', 2, 2, (text, part) => text.startsWith(asString(part))),
  ...textual('endswith', 2, 2, (text, part) => text.endsWith(asString(part))),
  ...textual('contains', 2, 2, (text, part) => text.includes(asString(part))),
  ...unary('tostring', CONVERSIONS.toString),
  ...unary('tointeger', CONVERSIONS.toInteger),
  ...unary('tofloat', CONVERSIONS.toFloat),
  ...unary('toboolean', CONVERSIONS.toBoolean),

  ...unary('size length cardinality', sizeOf),
  ...unary('isempty', (value) => sizeOf(value) === 0),
  ...unary('head', (list) => asList(list)[0] ?? null),
  ...unary('last', (list) => asList(list).at(-1) ?? null),
  ...unary('tail', (list) => copyOf(list).slice(1)),
  ...unary('reverse', (value) => (typeof value === 'string' ? [...value].reverse().join('') : copyOf(value).reverse())),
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
    binary((list, item) => (list === null ? null : [...copyOf(list), item])),
  ),
  ...define(
    'list_contains listcontains',
    2,
    2,
    binary((list, item) => isIn(item, list)),
  ),
  ...define('coalesce', 1, Infinity, coalesce),
  ...define(
    'nullif',
    2,
    2,
    eager(([a, b]) => (equals(a, b) === true ? null : a)),
  ),
  ...define(
    'least',
    1,
    Infinity,
    strict((values) => values.sort(compareStandard)[0]),
  ),
  ...define(
    'greatest',
    1,
    Infinity,
    strict((values) => values.sort(compareStandard)[values.length - 1]),
  ),

  ...unary('id element_id elementid', (value) => asElement(value).id),
  ...unary('labels', (value) => asElement(value).labels),
  ...unary('type', (value) => asRoad(value).label),
  ...unary('startnode', (value) => asRoad(value).from),
  ...unary('endnode', (value) => asRoad(value).to),
  ...unary('properties', propertiesOf),
  ...unary('keys', (value) => Object.keys(propertiesOf(value))),
  ...unary('degree', (city) => degree(city, 'start', 'end')),
  ...unary('outdegree', (city) => degree(city, 'start', 'split')),
  ...unary('indegree', (city) => degree(city, 'split', 'end')),

  ...ofPath('path_length', (path) => path.length),
  ...ofPath('path_cost', (path) => path.cost),
  ...ofPath('nodes pnodes', (path) => path.cities),
  ...ofPath('edges pedges relationships', (path) => path.roads),
  ...ofPath('node_ids pnodeids', (path) => path.cityIds),
  ...ofPath('edge_ids pedgeids', (path) => path.roadIds),
  ...ofPath('elements', ({ cities, roads }) => cities.flatMap((city, i) => (i === 0 ? [city] : [roads[i - 1], city]))),
]);

/** Functions that Ultipa or Memgraph has and Wayline lacks. Namespaced ones, such as `math.round`, are all lacking. */
// biome-ignore format: a word list
export const LACKING_STANDARD_FUNCTIONS: readonly string[] = [
  'rand', 'random', 'randomuuid', 'uniformsample', 'counter', 'assert', 'date', 'time', 'datetime', 'localtime', 'localdatetime', 'local_time',
  'local_datetime', 'zoned_time', 'zoned_datetime', 'duration', 'duration_between', 'timestamp', 'now', 'dateadd', 'datediff', 'dateformat',
  'point', 'point3d', 'distance', 'exists', 'property_exists', 'all_different', 'same', 'valuetype', 'typeof', 'propertysize', 'project',
  'normalize', 'byte_length', 'octet_length', 'tobytestring', 'frombytestring', 'toset', 'table', 'values', 'percentile_cont', 'percentile_disc',
  'percentilecont', 'percentiledisc', 'shortestpath', 'allshortestpaths', 'difference', 'intersection', 'listunion', 'tointegerlist',
  'tofloatlist', 'tobooleanlist',
];
