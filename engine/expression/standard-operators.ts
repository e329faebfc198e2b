import { Duration } from '../graph/duration.js';
import { writeKey } from '../graph/properties.js';
import { OBJECT_BYTES } from './bytes.js';
import { compareIfAlike, equals } from './compare.js';
import { CONVERSIONS } from './conversions.js';
import { durationArithmetic, durationOf } from './durations.js';
import { countBytes, spend } from './fuel.js';
import { looping, noLoop } from './loops.js';
import { asKey, copyEntries, keysOf } from './maps.js';
import { includesScalar } from './membership.js';
import {
  AS_CONSTANT,
  AS_COPY,
  AS_LITERAL,
  AS_PART,
  asInteger,
  asList,
  asNumber,
  asPath,
  asString,
  asTruth,
  binary,
  type Context,
  eager,
  finite,
  invoke,
  lazy,
  type Operator,
  remainder,
  strict,
} from './operator.js';
import { propertiesOf, readOrFail } from './read.js';
import { contains, endsWith, sameText, startsWith } from './text.js';
import { isLike, matchesWhole } from './text-patterns.js';
import { describe, EvaluationError, isElement, isList, isMap, PathValue, type Value, wrongType } from './values.js';

const arithmetic = (apply: (a: number, b: number) => number): Operator =>
  binary((a, b) => (a === null || b === null ? null : finite(apply(asNumber(a), asNumber(b)))), AS_CONSTANT);

/** As `arithmetic`, for an operator that also takes durations. */
const measuring = (symbol: string, apply: (a: number, b: number) => number): Operator =>
  binary((a, b) => {
    if (typeof a === 'number' && typeof b === 'number') return finite(apply(a, b));
    if (a === null || b === null) return null;
    if (!(a instanceof Duration || b instanceof Duration)) throw wrongType('a number', typeof a === 'number' ? b : a);
    countBytes(OBJECT_BYTES);
    return durationArithmetic(symbol, a, b);
  }, AS_CONSTANT);

const ordering = (holds: (sign: number) => boolean): Operator =>
  binary((a, b) => {
    const sign = typeof a === 'number' && typeof b === 'number' ? a - b : compareIfAlike(a, b);
    return sign === null ? null : holds(sign);
  }, AS_CONSTANT);

const textTest = (holds: (text: string, part: string) => boolean): Operator =>
  binary((a, b) => (typeof a === 'string' && typeof b === 'string' ? holds(a, b) : null), AS_CONSTANT);

/** AND and OR: `decisive` ends the evaluation. */
const connective = (decisive: boolean): Operator =>
  lazy(
    (operands) => (row, context) => {
      let outcome: boolean | null = !decisive;
      for (const operand of operands) {
        const truth = asTruth(operand(row, context));
        if (truth === decisive) return decisive;
        if (truth === null) outcome = null;
      }
      return outcome;
    },
    AS_CONSTANT,
  );

/** all, any, none and single, decided from how many items hold, fail, and are unknown. */
const quantifier = (decide: (holding: number, failing: number, unknown: number) => boolean | null): Operator =>
  looping((list, [test], row, context) => {
    if (list === null) return noLoop(null);
    const items = asList(list);
    let [holding, unknown] = [0, 0];
    const visit = (item: Value): void => {
      const truth = asTruth(invoke(test, row, context, item));
      if (truth === null) unknown++;
      else if (truth) holding++;
    };
    return { items, visit, result: () => decide(holding, items.length - holding - unknown, unknown) };
  }, AS_COPY);

const not = (truth: boolean | null): boolean | null => (truth === null ? null : !truth);

const isTextOrNumber = (value: Value): boolean => typeof value === 'string' || typeof value === 'number';

function add(a: Value, b: Value, context: Context): Value {
  if (typeof a === 'number' && typeof b === 'number') return finite(a + b);
  if (a === null || b === null) return null;
  if (isList(a) || isList(b)) return concatenate([isList(a) ? a : [a], isList(b) ? b : [b]]);
  if (typeof a === 'string' && typeof b === 'string') return a + b;
  if (context.joinsNumbersToText && isTextOrNumber(a) && isTextOrNumber(b))
    return CONVERSIONS.toString(a) + CONVERSIONS.toString(b);
  if (a instanceof Duration && typeof b !== 'string') return durationArithmetic('+', a, b);
  if (b instanceof Duration && typeof a !== 'string') return durationArithmetic('+', a, b);
  throw new EvaluationError(`Cannot add ${describe(a)} and ${describe(b)}. Convert one with toString() or toFloat().`);
}

/** Paths, lists or strings, as the first is. */
function concatenate(parts: readonly Value[]): Value {
  const [first] = parts;
  if (isList(first)) return joinLists(parts.map(asList));
  if (!(first instanceof PathValue)) return parts.reduce<string>((text, part) => text + asString(part), '');
  const paths = parts.map(asPath);
  if (paths.some((path, i) => i > 0 && equals(paths[i - 1].target, path.source) !== true))
    throw new EvaluationError('The second path must start where the first ends.');
  const cost = paths.reduce((sum, path) => sum + path.cost, 0);
  return new PathValue(first.graph, first.start, joinLists(paths.map((path) => path.arcs)), cost);
}

function joinLists<Item>([first, ...rest]: readonly (readonly Item[])[]): Item[] {
  return first.concat(...rest);
}

export function isIn(value: Value, container: Value): boolean | null {
  if (container === null) return null;
  const list = asList(container);
  if (list.length === 0) return false;
  if (value === null) return null;
  if (typeof value !== 'object') return includesScalar(list, value) || (includesScalar(list, null) ? null : false);
  spend(list.length);
  let outcome: false | null = false;
  for (const item of list) {
    const same = equals(value, item);
    if (same === true) return true;
    if (same === null) outcome = null;
  }
  return outcome;
}

export const STANDARD_OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['+', binary(add, AS_COPY)],
  ['-', measuring('-', (a, b) => a - b)],
  ['*', measuring('*', (a, b) => a * b)],
  ['/', measuring('/', (a, b) => a / b)],
  ['div', arithmetic((a, b) => Math.trunc(a / b))],
  ['%', arithmetic(remainder)],
  ['^', arithmetic((a, b) => a ** b)],
  ['negate', strict(([value]) => (value instanceof Duration ? durationOf(-value.microseconds) : 0 - asNumber(value)))],
  ['atLeastOne', eager(([value]) => (value === 0 ? 1 : value), AS_CONSTANT)],
  ['inSeconds', eager(([value]) => (value instanceof Duration ? value.seconds : value), AS_CONSTANT)],
  [
    'inUnitOf',
    binary((seconds, sample) => (sample instanceof Duration ? durationOf(1e6 * asNumber(seconds)) : seconds), AS_PART),
  ],
  ['||', strict(concatenate, AS_COPY)],
  ['=', binary(equals, AS_CONSTANT)],
  ['<>', binary((a, b) => not(equals(a, b)), AS_CONSTANT)],
  ['<', ordering((sign) => sign < 0)],
  ['<=', ordering((sign) => sign <= 0)],
  ['>', ordering((sign) => sign > 0)],
  ['>=', ordering((sign) => sign >= 0)],
  ['is', binary((a, b) => (typeof a === 'string' && typeof b === 'string' ? sameText(a, b) : a === b), AS_CONSTANT)],
  ['in', binary(isIn, AS_CONSTANT)],
  ['startsWith', textTest(startsWith)],
  ['endsWith', textTest(endsWith)],
  ['contains', textTest(contains)],
  ['=~', textTest(matchesWhole)],
  ['like', textTest(isLike)],
  ['and', connective(false)],
  ['or', connective(true)],
  ['xor', strict((values) => values.filter(asTruth).length % 2 === 1)],
  ['not', eager(([value]) => not(asTruth(value)))],
  ['list', eager((values) => values, AS_LITERAL)],
  [
    'map',
    eager((values) => {
      const map: Record<string, Value> = {};
      for (let i = 0; i < values.length; i += 2) writeKey(map, asKey(asString(values[i])), values[i + 1]);
      return map;
    }, AS_LITERAL),
  ],
  [
    'project',
    strict(([subject, entries, keepsAll]) => {
      if (!isMap(subject) && !isElement(subject)) throw wrongType('a city, a road or a map', subject);
      const all = keepsAll === true ? propertiesOf(subject) : {};
      return copyEntries(propertiesOf(entries), keysOf(propertiesOf(entries)), copyEntries(all, keysOf(all), {}));
    }, AS_PART),
  ],
  [
    'index',
    strict(
      ([subject, key]) =>
        isList(subject) ? (subject.at(asInteger(key)) ?? null) : readOrFail(subject, asKey(asString(key))),
      AS_CONSTANT,
    ),
  ],
  ['slice', strict(([list, start, end]) => asList(list).slice(asInteger(start), asInteger(end)), AS_PART)],
  [
    'cast',
    strict(([value, conversion]) => {
      const converted = CONVERSIONS[conversion as keyof typeof CONVERSIONS](value);
      if (converted === null) throw wrongType('a value that can be cast to this type', value);
      return converted;
    }),
  ],
  [
    'case',
    lazy(
      (operands) => (row, context) => {
        let i = 0;
        while (i + 1 < operands.length && asTruth(operands[i](row, context)) !== true) i += 2;
        return operands[Math.min(i + 1, operands.length - 1)](row, context);
      },
      AS_CONSTANT,
    ),
  ],
  [
    'switch',
    lazy(
      ([subject, ...operands]) =>
        (row, context) => {
          const value = subject(row, context);
          let i = 0;
          while (i + 1 < operands.length && equals(value, operands[i](row, context)) !== true) i += 2;
          return operands[Math.min(i + 1, operands.length - 1)](row, context);
        },
      AS_CONSTANT,
    ),
  ],
  [
    'comprehension',
    looping((list, [test, result], row, context) => {
      if (list === null) return noLoop(null);
      const made: Value[] = [];
      const visit = (item: Value): void => {
        if (asTruth(invoke(test, row, context, item))) made.push(invoke(result, row, context, item));
      };
      return { items: asList(list), visit, result: () => made };
    }, AS_COPY),
  ],
  [
    'reduce',
    looping((list, [initial, step], row, context) => {
      if (list === null) return noLoop(null);
      const items = asList(list);
      spend(items.length);
      let total = initial(row, context);
      const visit = (item: Value): void => {
        total = invoke(step, row, context, total, item);
      };
      return { items, visit, result: () => total };
    }, AS_CONSTANT),
  ],
  ['all', quantifier((_, failing, unknown) => (failing > 0 ? false : unknown === 0 || null))],
  ['any', quantifier((holding, _, unknown) => holding > 0 || (unknown > 0 ? null : false))],
  ['none', quantifier((holding, _, unknown) => (holding > 0 ? false : unknown === 0 || null))],
  ['single', quantifier((holding, _, unknown) => (holding <= 1 && unknown > 0 ? null : holding === 1))],
  [
    'roadsDiffer',
    strict((paths) => {
      const roads = joinLists(paths.map((path) => asPath(path).arcs)).map((arc) => arc >> 1);
      spend(2 * roads.length);
      return new Set(roads).size === roads.length;
    }),
  ],
]);
