import { writeKey } from '../graph/properties.js';
import { compareIfAlike, equals, includesScalar } from './compare.js';
import { CONVERSIONS } from './conversions.js';
import { spend, spendOnText } from './fuel.js';
import {
  asInteger,
  asList,
  asNumber,
  asPath,
  asString,
  asTruth,
  binary,
  eager,
  finite,
  invoke,
  type Operator,
  strict,
} from './operator.js';
import { describe, EvaluationError, isList, PathValue, readProperty, type Value, wrongType } from './values.js';

const arithmetic = (apply: (a: number, b: number) => number): Operator =>
  binary((a, b) => (a === null || b === null ? null : finite(apply(asNumber(a), asNumber(b)))));

const ordering = (holds: (sign: number) => boolean): Operator =>
  binary((a, b) => {
    const sign = typeof a === 'number' && typeof b === 'number' ? a - b : compareIfAlike(a, b);
    return sign === null ? null : holds(sign);
  });

const textTest = (holds: (text: string, part: string) => boolean): Operator =>
  binary((a, b) => (typeof a === 'string' && typeof b === 'string' ? holds(a, b) : null));

/** AND and OR: `decisive` ends the evaluation. */
const connective =
  (decisive: boolean): Operator =>
  (operands) =>
  (row, context) => {
    let outcome: boolean | null = !decisive;
    for (const operand of operands) {
      const truth = asTruth(operand(row, context));
      if (truth === decisive) return decisive;
      if (truth === null) outcome = null;
    }
    return outcome;
  };

/** all, any, none and single, decided from how many items hold, fail, and are unknown. */
const quantifier =
  (decide: (holding: number, failing: number, unknown: number) => boolean | null): Operator =>
  ([source, test]) =>
  (row, context) => {
    const list = source(row, context);
    if (list === null) return null;
    spend(asList(list).length);
    const truths = asList(list).map((item) => asTruth(invoke(test, row, context, item)));
    const count = (truth: boolean | null): number => truths.filter((other) => other === truth).length;
    return decide(count(true), count(false), count(null));
  };

const not = (truth: boolean | null): boolean | null => (truth === null ? null : !truth);

function add(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return finite(a + b);
  if (a === null || b === null) return null;
  if (isList(a) || isList(b)) return concatenate(isList(a) ? a : [a], isList(b) ? b : [b]);
  if (typeof a === 'string' && typeof b === 'string') return concatenate(a, b);
  throw new EvaluationError(`Cannot add ${describe(a)} and ${describe(b)}. Convert one with toString() or toFloat().`);
}

function concatenate(a: Value, b: Value): Value {
  if (a instanceof PathValue) {
    const next = asPath(b);
    if (equals(a.target, next.source) !== true)
      throw new EvaluationError('The second path must start where the first ends.');
    spend(a.length + next.length);
    return new PathValue(a.graph, a.start, a.arcs.concat(next.arcs), a.cost + next.cost);
  }
  if (isList(a)) {
    spend(a.length + asList(b).length);
    return [...a, ...asList(b)];
  }
  spendOnText(asString(a).length + asString(b).length);
  return `${a}${b}`;
}

export function isIn(value: Value, container: Value): boolean | null {
  if (container === null) return null;
  const list = asList(container);
  if (list.length === 0) return false;
  if (value === null) return null;
  if (typeof value !== 'object') return includesScalar(list, value) || (includesScalar(list, null) ? null : false);
  spend(list.length);
  const outcomes = list.map((item) => equals(value, item));
  return outcomes.includes(true) || (outcomes.includes(null) ? null : false);
}

export function readOrFail(subject: Value, name: string): Value {
  const value = readProperty(subject, name);
  if (value !== undefined) return value;
  const advice = isList(subject) ? ` For each item's, write [x IN list | x.${name}].` : '';
  throw new EvaluationError(`Cannot read the property ${name} of ${describe(subject)}.${advice}`);
}

export const STANDARD_OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['+', binary(add)],
  ['-', arithmetic((a, b) => a - b)],
  ['*', arithmetic((a, b) => a * b)],
  ['/', arithmetic((a, b) => a / b)],
  ['div', arithmetic((a, b) => Math.trunc(a / b))],
  ['%', arithmetic((a, b) => a % b)],
  ['^', arithmetic((a, b) => a ** b)],
  ['negate', strict(([value]) => 0 - asNumber(value))],
  ['atLeastOne', eager(([value]) => (value === 0 ? 1 : value))],
  ['||', strict((values) => values.reduce(concatenate))],
  ['=', binary(equals)],
  ['<>', binary((a, b) => not(equals(a, b)))],
  ['<', ordering((sign) => sign < 0)],
  ['<=', ordering((sign) => sign <= 0)],
  ['>', ordering((sign) => sign > 0)],
  ['>=', ordering((sign) => sign >= 0)],
  ['is', binary((a, b) => a === b)],
  ['in', binary(isIn)],
  ['startsWith', textTest((text, part) => text.startsWith(part))],
  ['endsWith', textTest((text, part) => text.endsWith(part))],
  ['contains', textTest((text, part) => text.includes(part))],
  ['and', connective(false)],
  ['or', connective(true)],
  ['xor', strict((values) => values.filter(asTruth).length % 2 === 1)],
  ['not', eager(([value]) => not(asTruth(value)))],
  ['list', eager((values) => values)],
  [
    'map',
    eager((values) => {
      const map: Record<string, Value> = {};
      for (let i = 0; i < values.length; i += 2) writeKey(map, asString(values[i]), values[i + 1]);
      return map;
    }),
  ],
  [
    'index',
    strict(([subject, key]) =>
      isList(subject) ? (subject.at(asInteger(key)) ?? null) : readOrFail(subject, asString(key)),
    ),
  ],
  [
    'slice',
    strict(([list, start, end]) => {
      const part = asList(list).slice(asInteger(start), asInteger(end));
      spend(part.length);
      return part;
    }),
  ],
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
    (operands) => (row, context) => {
      let i = 0;
      while (i + 1 < operands.length && asTruth(operands[i](row, context)) !== true) i += 2;
      return operands[Math.min(i + 1, operands.length - 1)](row, context);
    },
  ],
  [
    'switch',
    ([subject, ...operands]) =>
      (row, context) => {
        const value = subject(row, context);
        let i = 0;
        while (i + 1 < operands.length && equals(value, operands[i](row, context)) !== true) i += 2;
        return operands[Math.min(i + 1, operands.length - 1)](row, context);
      },
  ],
  [
    'comprehension',
    ([source, test, result]) =>
      (row, context) => {
        const list = source(row, context);
        if (list === null) return null;
        spend(asList(list).length);
        const kept = asList(list).filter((item) => asTruth(invoke(test, row, context, item)));
        return kept.map((item) => invoke(result, row, context, item));
      },
  ],
  [
    'reduce',
    ([source, initial, step]) =>
      (row, context) => {
        const list = source(row, context);
        if (list === null) return null;
        spend(asList(list).length);
        return asList(list).reduce<Value>(
          (total, item) => invoke(step, row, context, total, item),
          initial(row, context),
        );
      },
  ],
  ['all', quantifier((_, failing, unknown) => (failing > 0 ? false : unknown === 0 || null))],
  ['any', quantifier((holding, _, unknown) => holding > 0 || (unknown > 0 ? null : false))],
  ['none', quantifier((holding, _, unknown) => (holding > 0 ? false : unknown === 0 || null))],
  ['single', quantifier((holding, _, unknown) => (holding <= 1 && unknown > 0 ? null : holding === 1))],
  [
    'roadsDiffer',
    strict((paths) => {
      const roads = paths.flatMap((path) => asPath(path).arcs.map((arc) => arc >> 1));
      return new Set(roads).size === roads.length;
    }),
  ],
]);
