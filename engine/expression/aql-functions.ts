import { RADIANS } from '../geo/sphere.js';
import { doubtId } from '../graph/id-advice.js';
import {
  boundsOf,
  describeBriefly,
  finiteOrNull,
  flatten,
  isInCollection,
  isMember,
  resolveHandle,
  sliceOf,
  toNumber,
  toText,
  toTruth,
} from './aql-operators.js';
import { AQL_REGEX_FUNCTIONS } from './aql-regex.js';
import { OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { aqlTypeOf, compareAql, equalsAql, extremeOf } from './compare.js';
import { checkRoom, countBytes, spend, stepsToWrite } from './fuel.js';
import { keyOf, STEPS_TO_REMEMBER_KEY } from './key.js';
import { asKey, copyEntries, keysOf } from './maps.js';
import { includesScalar } from './membership.js';
import {
  AS_CONSTANT,
  AS_COPY,
  AS_PART,
  type Charge,
  type Context,
  define,
  eager,
  type FunctionDefinition,
} from './operator.js';
import { asDocument, read } from './read.js';
import { coalesce, lengthOfText, MATH_NAMES, random, range } from './standard-functions.js';
import {
  changeCase,
  contains,
  countCharacters,
  join,
  replaceAll,
  reverseText,
  sliceCharacters,
  split,
  startsWith,
} from './text.js';
import { CityValue, EvaluationError, isList, isMap, type MapValue, RoadValue, type Value } from './values.js';

type Entries = [string, FunctionDefinition][];

const numeric = (names: string, count: number, apply: (...values: number[]) => number): Entries =>
  define(
    names,
    count,
    count,
    eager((values, context) => finiteOrNull(apply(...values.map(toNumber)), context)),
  );

const plain = (
  names: string,
  min: number,
  max: number,
  apply: (...values: Value[]) => Value,
  charge?: Charge,
): Entries =>
  define(
    names,
    min,
    max,
    eager((values) => apply(...values), charge),
  );

function wrongArgument(names: string, wanted: string, value: Value, context: Context): null {
  context.warn(
    'INVALID_ARGUMENT',
    `${names.split(' ')[0].toUpperCase()}() takes ${wanted}, not ${describeBriefly(value)}, and gave null.`,
  );
  return null;
}

const ofList = (
  names: string,
  min: number,
  max: number,
  apply: (list: readonly Value[], ...rest: Value[]) => Value,
  charge?: Charge,
): Entries =>
  define(
    names,
    min,
    max,
    eager(([list, ...rest], context) => {
      if (!isList(list)) return wrongArgument(names, 'an array', list, context);
      return apply(list, ...rest);
    }, charge),
  );

const ofDocument = (
  names: string,
  min: number,
  max: number,
  apply: (document: MapValue, ...rest: Value[]) => Value,
  charge?: Charge,
): Entries =>
  define(
    names,
    min,
    max,
    eager(([first, ...rest], context) => {
      const document = asDocument(first);
      return isMap(document) ? apply(document, ...rest) : wrongArgument(names, 'an object', first, context);
    }, charge),
  );

const present = (list: readonly Value[]): Value[] => list.filter((item) => item !== null);

function unique(list: readonly Value[]): Value[] {
  spend(STEPS_TO_REMEMBER_KEY * list.length);
  const byKey = new Map<string, Value>();
  for (const item of list) byKey.set(keyOf(item), item);
  return [...byKey.values()];
}

function sorted(list: readonly Value[]): Value[] {
  return list.toSorted((a, b) => {
    spend(1);
    return compareAql(a, b);
  });
}

function sum(list: readonly Value[]): number | null {
  let total = 0;
  for (const item of list) if (item !== null) total += typeof item === 'number' ? item : Number.NaN;
  return Number.isFinite(total) ? total : null;
}

/** `correction` is 1 for a sample and 0 for a population. */
function variance(list: readonly Value[], correction: number): number | null {
  const [numbers, total] = [present(list) as number[], sum(list)];
  if (total === null || numbers.length <= correction) return null;
  const mean = total / numbers.length;
  const squares = sum(numbers.map((number) => (number - mean) ** 2));
  return squares === null ? null : squares / (numbers.length - correction);
}

const spread = (suffixes: readonly string[], correction: number): Entries =>
  suffixes.flatMap((suffix) => [
    ...ofList(`variance${suffix}`, 1, 1, (list) => variance(list, correction)),
    ...ofList(`stddev${suffix}`, 1, 1, (list) => {
      const square = variance(list, correction);
      return square && Math.sqrt(square);
    }),
  ]);

/** Of two numbers, or of a list without its nulls. */
const bitwise = (name: string, apply: (a: number, b: number) => number): Entries =>
  define(
    name,
    1,
    2,
    eager((values, context) => {
      const numbers = values.length === 1 && isList(values[0]) ? present(values[0]) : values;
      const wrong = numbers.find((number) => typeof number !== 'number' || number >>> 0 !== number);
      if (wrong !== undefined) return wrongArgument(name, 'whole numbers from 0 below 2^32', wrong, context);
      return numbers.length === 0 ? null : (numbers as number[]).reduce(apply) >>> 0;
    }),
  );

function interleave(values: Value[], context: Context): Value {
  const wrong = values.find((value) => !isList(value));
  if (wrong !== undefined) return wrongArgument('interleave', 'arrays', wrong, context);
  let lists = values as (readonly Value[])[];
  checkRoom(0, SLOT_BYTES * lists.reduce((count, list) => count + list.length, 0));
  const items: Value[] = [];
  for (let index = 0; lists.length > 0; index++) {
    if (lists.some((list) => list.length <= index)) lists = lists.filter((list) => list.length > index);
    for (const list of lists) items.push(list[index]);
  }
  return items;
}

/** ArangoDB's, which is rounder than the one that maps use. */
const EARTH_RADIUS = 6_371_000;

function metresApart(values: readonly Value[], name: string, context: Context): Value {
  const wrong = values.find((value) => typeof value !== 'number');
  if (wrong !== undefined) return wrongArgument(name, 'degrees', wrong, context);
  const [latitude, longitude, otherLatitude, otherLongitude] = (values as number[]).map((angle) => angle * RADIANS);
  const across = Math.cos(latitude) * Math.cos(otherLatitude) * Math.sin((otherLongitude - longitude) / 2) ** 2;
  const gap = Math.sin((otherLatitude - latitude) / 2) ** 2 + across;
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.max(0, Math.min(1, gap))));
}

/** The latitude and longitude of a GeoJSON Point, or of its coordinates. */
function degreesOf(point: Value): Value[] {
  const type = isMap(point) ? read(point, 'type') : 'Point';
  if (typeof type === 'string' && type !== 'Point')
    throw new EvaluationError('Wayline does not support GEO_DISTANCE() of shapes other than points.', 'UNSUPPORTED');
  const position = (isMap(point) ? read(point, 'coordinates') : point) ?? null;
  return isList(position) ? [position[1] ?? null, position[0] ?? null] : [null, null];
}

function geoDistance([from, to, ellipsoid = 'sphere']: Value[], context: Context): Value {
  if (ellipsoid !== 'sphere')
    throw new EvaluationError('Wayline does not support GEO_DISTANCE() on an ellipsoid. Use "sphere".', 'UNSUPPORTED');
  return metresApart([...degreesOf(from), ...degreesOf(to)], 'geo_distance', context);
}

function lengthOf(value: Value): number {
  const document = asDocument(value);
  if (isList(document)) return document.length;
  if (isMap(document)) return keysOf(document).length;
  return typeof value === 'boolean' ? Number(value) : lengthOfText(toText(value));
}

function concatenate(values: readonly Value[], separator: string): string {
  const parts = present(flatten(values, 1));
  spend(parts.length);
  return join(parts.map(toText), separator);
}

function substring(text: string, start: number, length: number): string {
  return sliceCharacters(text, ...boundsOf(start < 0 ? countCharacters(text) : 0, start, length));
}

function pick(document: MapValue, names: readonly Value[], isKept: boolean): MapValue {
  const listed = flatten(names, 1);
  const keys = keysOf(document).filter((key) => includesScalar(listed, key) === isKept);
  return copyEntries(document, keys, {});
}

function merge(values: readonly Value[]): MapValue | null {
  const merged: Record<string, Value> = {};
  for (const value of flatten(values, 1)) {
    const document = asDocument(value);
    if (!isMap(document)) return null;
    const keys = keysOf(document);
    spend(STEPS_TO_REMEMBER_KEY * keys.length);
    copyEntries(document, keys, merged);
  }
  return merged;
}

function lookUp(handle: Value, collection: Value | undefined, context: Context): Value {
  if (isList(handle)) {
    spend(2 + handle.length);
    countBytes(OBJECT_BYTES * (1 + handle.length));
    return present(handle.map((item) => lookUp(item, collection, context)));
  }
  if (typeof handle !== 'string') return null;
  const { graph } = context;
  const id = collection === undefined || handle.includes('/') ? handle : `${toText(collection)}/${handle}`;
  spend(4 + 4 * stepsToWrite(id.length));
  const [city, road] = [resolveHandle(graph, id), graph.roads.find(id)];
  if (city >= 0) return new CityValue(graph, city);
  if (road < 0) doubtId(context.run, graph.cities, 'city', id);
  return road < 0 ? null : new RoadValue(graph, road);
}

const isOfType = (names: string, type: string): Entries =>
  plain(names, 1, 1, (value) => aqlTypeOf(value) === type, AS_CONSTANT);

export const AQL_FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map([
  ...[...MATH_NAMES, 'log', 'round'].flatMap((name) => numeric(name, 1, Math[name as 'abs'])),
  ...numeric('pow', 2, Math.pow),
  ...numeric('atan2', 2, Math.atan2),
  ...numeric('pi', 0, () => Math.PI),
  ...define('rand', 0, 0, random),
  ...bitwise('bit_and', (a, b) => a & b),
  ...bitwise('bit_or', (a, b) => a | b),
  ...bitwise('bit_xor', (a, b) => a ^ b),
  ...define(
    'distance',
    4,
    4,
    eager((values, context) => metresApart(values, 'distance', context)),
  ),
  ...define('geo_distance', 2, 3, eager(geoDistance)),
  ...plain('geo_point', 2, 2, (longitude, latitude) =>
    typeof longitude === 'number' && typeof latitude === 'number'
      ? { type: 'Point', coordinates: [longitude, latitude] }
      : null,
  ),
  ...plain('range', 2, 3, (start, end, step) =>
    range(
      toNumber(start),
      toNumber(end),
      step === undefined ? Math.sign(toNumber(end) - toNumber(start)) || 1 : toNumber(step),
    ),
  ),

  ...plain('length count', 1, 1, lengthOf, AS_CONSTANT),
  ...ofList('sum', 1, 1, sum),
  ...ofList('average avg', 1, 1, (list) => {
    const total = sum(list);
    const count = list.reduce<number>((soFar, item) => soFar + Number(item !== null), 0);
    return total === null || count === 0 ? null : total / count;
  }),
  ...spread(['', '_population'], 0),
  ...spread(['_sample'], 1),
  ...ofList('min', 1, 1, (list) => extremeOf(present(list), compareAql, -1)),
  ...ofList('max', 1, 1, (list) => extremeOf(list, compareAql, 1)),
  ...ofList('first', 1, 1, (list) => list[0] ?? null, AS_CONSTANT),
  ...ofList('last', 1, 1, (list) => list.at(-1) ?? null, AS_CONSTANT),
  ...ofList('nth', 2, 2, (list, index) => list[toNumber(index)] ?? null, AS_CONSTANT),
  ...ofList(
    'slice',
    2,
    3,
    (list, start, length) => sliceOf(list, toNumber(start), toNumber(length ?? list.length)),
    AS_PART,
  ),
  ...ofList('flatten', 1, 2, (list, depth = 1) => flatten(list, toNumber(depth)), AS_COPY),
  ...ofList('unique', 1, 1, unique, AS_COPY),
  ...ofList('count_distinct count_unique', 1, 1, (list) => unique(list).length),
  ...ofList('sorted', 1, 1, sorted, AS_COPY),
  ...ofList('sorted_unique', 1, 1, (list) => sorted(unique(list)), AS_COPY),
  ...define('interleave', 2, Infinity, eager(interleave, AS_COPY)),
  ...ofList('position contains_array', 2, 3, (list, item, wantsIndex = false) =>
    toTruth(wantsIndex) ? list.findIndex((other) => equalsAql(item, other)) : isMember(item, list),
  ),
  ...ofList('push', 2, 2, (list, item) => list.concat([item]), AS_PART),
  ...ofList('append', 2, 2, (list, items) => list.concat(isList(items) ? items : [items]), AS_COPY),
  ...plain('reverse', 1, 1, (value) => (isList(value) ? value.toReversed() : reverseText(toText(value))), AS_COPY),

  ...plain('concat', 1, Infinity, (...values) => concatenate(values, '')),
  ...plain('concat_separator', 2, Infinity, (separator, ...values) => concatenate(values, toText(separator))),
  ...plain('lower', 1, 1, (text) => changeCase(toText(text), 'toLowerCase')),
  ...plain('upper', 1, 1, (text) => changeCase(toText(text), 'toUpperCase')),
  ...plain('trim', 1, 1, (text) => toText(text).trim()),
  ...plain('char_length', 1, 1, (text) => countCharacters(toText(text))),
  ...plain('substring', 2, 3, (text, start, length = Number.MAX_SAFE_INTEGER) =>
    substring(toText(text), toNumber(start), toNumber(length)),
  ),
  ...plain('contains', 2, 2, (text, part) => contains(toText(text), toText(part)), AS_CONSTANT),
  ...plain(
    'starts_with',
    2,
    2,
    (text, prefixes) => {
      const whole = toText(text);
      return flatten([prefixes], 1).some((prefix) => startsWith(whole, toText(prefix)));
    },
    AS_CONSTANT,
  ),
  ...plain('split', 2, 2, (text, separator) => split(toText(text), toText(separator))),
  ...plain('substitute', 3, 3, (text, part, replacement) =>
    replaceAll(toText(text), toText(part), toText(replacement)),
  ),
  ...AQL_REGEX_FUNCTIONS,

  ...plain('to_number', 1, 1, toNumber, AS_CONSTANT),
  ...plain('to_string', 1, 1, toText),
  ...plain('to_bool', 1, 1, toTruth, AS_CONSTANT),
  ...isOfType('is_null', 'null'),
  ...isOfType('is_bool', 'boolean'),
  ...isOfType('is_number', 'number'),
  ...isOfType('is_string', 'string'),
  ...isOfType('is_array is_list', 'list'),
  ...isOfType('is_object is_document', 'map'),
  ...define('not_null', 1, Infinity, coalesce),

  ...plain(
    'has',
    2,
    2,
    (value, key) => {
      const document = asDocument(value);
      return isMap(document) && Object.hasOwn(document, asKey(toText(key)));
    },
    AS_CONSTANT,
  ),
  ...ofDocument('attributes keys', 1, 1, keysOf, AS_PART),
  ...ofDocument('values', 1, 1, (document) => keysOf(document).map((key) => document[key]), AS_PART),
  ...ofDocument('keep', 2, Infinity, (document, ...names) => pick(document, names, true)),
  ...ofDocument('unset', 2, Infinity, (document, ...names) => pick(document, names, false)),
  ...plain('merge', 1, Infinity, (...values) => merge(values)),
  ...define(
    'document',
    1,
    2,
    eager((values, context) => lookUp(values[values.length - 1], values.length === 2 ? values[0] : undefined, context)),
  ),
  ...plain('is_same_collection', 2, 2, (name, value) => {
    const id = typeof value === 'string' ? value : read(value, '_id');
    return isInCollection(value, name) || (typeof id === 'string' && startsWith(id, `${toText(name)}/`));
  }),
]);

/** The families of ArangoDB functions that Wayline lacks. */
export const LACKING_AQL_FUNCTIONS =
  /^(?:date_|geo_|json_|ipv4_|bit_|is_|to_|find_|remove_|parse_|sha\d|ngram_|levenshtein|decay_|minhash|first_|merge_|unset_|keep_)|^(?:uuid|md5|hash|left|right|ltrim|rtrim|union|union_distinct|minus|intersection|outersection|pop|shift|unshift|median|percentile|product|near|within|fulltext|tokens|phrase|zip|translate|matches|typename|sleep|call|apply|assert|warn|fail|degrees|radians|exp2|jaccard|replace_nth|collections|entries)$/;
