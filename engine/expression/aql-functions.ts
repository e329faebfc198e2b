import {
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
import { asDocument, compareAql, keyOf } from './compare.js';
import { spend, spendOnText } from './fuel.js';
import { type Context, define, eager, type FunctionDefinition } from './operator.js';
import { coalesce, MATH_NAMES, range, replaceAll } from './standard-functions.js';
import {
  CityValue,
  describe,
  isList,
  isMap,
  type MapValue,
  RoadValue,
  readProperty,
  typeOf,
  type Value,
} from './values.js';

type Entries = [string, FunctionDefinition][];

const numeric = (names: string, count: number, apply: (...values: number[]) => number): Entries =>
  define(
    names,
    count,
    count,
    eager((values, context) => finiteOrNull(apply(...values.map(toNumber)), context)),
  );

const plain = (names: string, min: number, max: number, apply: (...values: Value[]) => Value): Entries =>
  define(
    names,
    min,
    max,
    eager((values) => apply(...values)),
  );

function wrongArgument(names: string, wanted: string, value: Value, context: Context): null {
  context.warn(
    'INVALID_ARGUMENT',
    `${names.split(' ')[0].toUpperCase()}() takes ${wanted}, not ${describe(value)}, and gave null.`,
  );
  return null;
}

const ofList = (
  names: string,
  min: number,
  max: number,
  apply: (list: readonly Value[], ...rest: Value[]) => Value,
): Entries =>
  define(
    names,
    min,
    max,
    eager(([list, ...rest], context) => {
      if (!isList(list)) return wrongArgument(names, 'an array', list, context);
      spend(list.length);
      return apply(list, ...rest);
    }),
  );

const ofDocument = (
  names: string,
  min: number,
  max: number,
  apply: (document: MapValue, ...rest: Value[]) => Value,
): Entries =>
  define(
    names,
    min,
    max,
    eager(([first, ...rest], context) => {
      const document = asDocument(first);
      return isMap(document) ? apply(document, ...rest) : wrongArgument(names, 'an object', first, context);
    }),
  );

const present = (list: readonly Value[]): Value[] => list.filter((item) => item !== null);
const unique = (list: readonly Value[]): Value[] => [...new Map(list.map((item) => [keyOf(item), item])).values()];

function sum(list: readonly Value[]): number | null {
  const total = present(list).reduce<number>(
    (soFar, item) => soFar + (typeof item === 'number' ? item : Number.NaN),
    0,
  );
  return Number.isFinite(total) ? total : null;
}

function lengthOf(value: Value): number {
  const document = asDocument(value);
  if (isList(document)) return document.length;
  if (isMap(document)) return Object.keys(document).length;
  return typeof value === 'boolean' ? Number(value) : [...toText(value)].length;
}

function join(values: readonly Value[], separator: string): string {
  const parts = present(flatten(values, 1)).map(toText);
  spendOnText(
    Math.min(
      2 ** 30,
      parts.reduce((length, part) => length + part.length + separator.length, 0),
    ),
  );
  return parts.join(separator);
}

function pick(document: MapValue, names: readonly Value[], isKept: boolean): MapValue {
  const listed = flatten(names, 1);
  return Object.fromEntries(Object.entries(document).filter(([key]) => listed.includes(key) === isKept));
}

function lookUp(handle: Value, collection: Value | undefined, context: Context): Value {
  if (isList(handle)) return present(handle.map((item) => lookUp(item, collection, context)));
  if (typeof handle !== 'string') return null;
  const { graph } = context;
  const id = collection === undefined || handle.includes('/') ? handle : `${toText(collection)}/${handle}`;
  const [city, road] = [resolveHandle(graph, id), graph.roads.find(id)];
  if (city >= 0) return new CityValue(graph, city);
  return road < 0 ? null : new RoadValue(graph, road);
}

const isOfType = (names: string, type: string): Entries =>
  plain(names, 1, 1, (value) => typeOf(asDocument(value)) === type);

export const AQL_FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map([
  ...[...MATH_NAMES, 'log', 'round'].flatMap((name) => numeric(name, 1, Math[name as 'abs'])),
  ...numeric('pow', 2, Math.pow),
  ...numeric('atan2', 2, Math.atan2),
  ...numeric('pi', 0, () => Math.PI),
  ...plain('range', 2, 3, (start, end, step) =>
    range(
      toNumber(start),
      toNumber(end),
      step === undefined ? Math.sign(toNumber(end) - toNumber(start)) || 1 : toNumber(step),
    ),
  ),

  ...plain('length count', 1, 1, lengthOf),
  ...ofList('sum', 1, 1, sum),
  ...ofList('average avg', 1, 1, (list) => {
    const total = sum(list);
    return total === null || present(list).length === 0 ? null : total / present(list).length;
  }),
  ...ofList('min', 1, 1, (list) => present(list).sort(compareAql)[0] ?? null),
  ...ofList('max', 1, 1, (list) => present(list).sort(compareAql).at(-1) ?? null),
  ...ofList('first', 1, 1, (list) => list[0] ?? null),
  ...ofList('last', 1, 1, (list) => list.at(-1) ?? null),
  ...ofList('nth', 2, 2, (list, index) => list[toNumber(index)] ?? null),
  ...ofList('slice', 2, 3, (list, start, length) => sliceOf(list, toNumber(start), toNumber(length ?? list.length))),
  ...ofList('flatten', 1, 2, (list, depth = 1) => flatten(list, toNumber(depth))),
  ...ofList('unique', 1, 1, unique),
  ...ofList('count_distinct count_unique', 1, 1, (list) => unique(list).length),
  ...ofList('sorted', 1, 1, (list) => list.toSorted(compareAql)),
  ...ofList('position contains_array', 2, 3, (list, item, wantsIndex = false) =>
    toTruth(wantsIndex) ? list.findIndex((other) => compareAql(item, other) === 0) : isMember(item, list),
  ),
  ...ofList('push', 2, 2, (list, item) => [...list, item]),
  ...ofList('append', 2, 2, (list, items) => flatten([list, items], 1)),
  ...plain('reverse', 1, 1, (value) =>
    isList(value) ? flatten(value, 0).reverse() : [...toText(value)].reverse().join(''),
  ),

  ...plain('concat', 1, Infinity, (...values) => join(values, '')),
  ...plain('concat_separator', 2, Infinity, (separator, ...values) => join(values, toText(separator))),
  ...plain('lower', 1, 1, (text) => toText(text).toLowerCase()),
  ...plain('upper', 1, 1, (text) => toText(text).toUpperCase()),
  ...plain('trim', 1, 1, (text) => toText(text).trim()),
  ...plain('char_length', 1, 1, (text) => [...toText(text)].length),
  ...plain('substring', 2, 3, (text, start, length = Number.MAX_SAFE_INTEGER) =>
    sliceOf([...toText(text)], toNumber(start), toNumber(length)).join(''),
  ),
  ...plain('contains', 2, 2, (text, part) => toText(text).includes(toText(part))),
  ...plain('starts_with', 2, 2, (text, prefixes) =>
    flatten([prefixes], 1).some((prefix) => toText(text).startsWith(toText(prefix))),
  ),
  ...plain('split', 2, 2, (text, separator) => flatten(toText(text).split(toText(separator)), 0)),
  ...plain('substitute', 3, 3, (text, part, replacement) =>
    replaceAll(toText(text), toText(part), toText(replacement)),
  ),

  ...plain('to_number', 1, 1, toNumber),
  ...plain('to_string', 1, 1, toText),
  ...plain('to_bool', 1, 1, toTruth),
  ...isOfType('is_null', 'null'),
  ...isOfType('is_bool', 'boolean'),
  ...isOfType('is_number', 'number'),
  ...isOfType('is_string', 'string'),
  ...isOfType('is_array is_list', 'list'),
  ...isOfType('is_object is_document', 'map'),
  ...define('not_null', 1, Infinity, coalesce),

  ...plain('has', 2, 2, (value, key) => {
    const document = asDocument(value);
    return isMap(document) && Object.hasOwn(document, toText(key));
  }),
  ...ofDocument('attributes keys', 1, 1, (document) => Object.keys(document)),
  ...ofDocument('values', 1, 1, (document) => Object.values(document)),
  ...ofDocument('keep', 2, Infinity, (document, ...names) => pick(document, names, true)),
  ...ofDocument('unset', 2, Infinity, (document, ...names) => pick(document, names, false)),
  ...plain('merge', 1, Infinity, (...values) => {
    const documents = flatten(values, 1).map(asDocument);
    return documents.every(isMap)
      ? Object.fromEntries(documents.flatMap((document) => Object.entries(document)))
      : null;
  }),
  ...define(
    'document',
    1,
    2,
    eager((values, context) => lookUp(values[values.length - 1], values.length === 2 ? values[0] : undefined, context)),
  ),
  ...plain('is_same_collection', 2, 2, (name, value) => {
    const id = typeof value === 'string' ? value : readProperty(value, '_id');
    return isInCollection(value, name) || (typeof id === 'string' && id.startsWith(`${toText(name)}/`));
  }),
]);

/** The families of ArangoDB functions that Wayline lacks. */
export const LACKING_AQL_FUNCTIONS =
  /^(?:date_|geo_|regex_|json_|ipv4_|bit_|is_|to_|find_|remove_|parse_|stddev|variance|sha\d|ngram_|levenshtein|decay_|minhash|first_|merge_|unset_|keep_)|^(?:rand|uuid|md5|hash|like|left|right|ltrim|rtrim|union|union_distinct|minus|intersection|outersection|pop|shift|unshift|median|percentile|product|distance|near|within|fulltext|tokens|phrase|zip|translate|matches|typename|sleep|call|apply|assert|warn|fail|sorted_unique|degrees|radians|exp2|interleave|jaccard|replace_nth|collections|entries)$/;
