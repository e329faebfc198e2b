import { Duration } from '../graph/duration.js';
import { spend } from './fuel.js';
import { keyOf } from './key.js';
import { keysOf, sortKeys } from './maps.js';
import { asDocument, idOf, spendOnElements } from './read.js';
import { compareTexts, sameText } from './text.js';
import {
  type ElementValue,
  isElement,
  isList,
  isMap,
  type MapValue,
  PathValue,
  type TypeName,
  typeOf,
  type Value,
} from './values.js';

// These go into lists and maps, which may share their parts any number of times, so they spend as they go.

export { keyOf };

/** Equality under three-valued logic. */
export function equals(a: Value, b: Value): boolean | null {
  if (a === null || b === null) return null;
  if (typeof a === 'string' && typeof b === 'string') return sameText(a, b);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isElement(a) && isElement(b)) return isSameKind(a, b) && a.slot === b.slot;
  if (a instanceof Duration && b instanceof Duration) return a.microseconds === b.microseconds;
  if (isList(a) && isList(b)) return a.length === b.length && allEqual(a, b);
  if (!isMap(a) || !isMap(b)) return typeOf(a) === typeOf(b) && keyOf(a) === keyOf(b);
  const keys = keysOf(a);
  if (keys.length !== keysOf(b).length || !keys.every((key) => Object.hasOwn(b, key))) return false;
  return allEqual(
    keys.map((key) => a[key]),
    keys.map((key) => b[key]),
  );
}

function isSameKind(a: ElementValue, b: ElementValue): boolean {
  return a.constructor === b.constructor && a.graph.uid === b.graph.uid;
}

function allEqual(a: readonly Value[], b: readonly Value[]): boolean | null {
  spend(a.length);
  let outcome: boolean | null = true;
  for (let i = 0; i < a.length; i++) {
    const same = equals(a[i], b[i]);
    if (same === false) return false;
    if (same === null) outcome = null;
  }
  return outcome;
}

/** The sign of `a - b`; null where the two cannot be compared. */
export function compareIfAlike(a: Value, b: Value): number | null {
  if (typeof a === 'string' && typeof b === 'string') return compareTexts(a, b);
  if (isList(a) && isList(b)) return compareLists(a, b, compareIfAlike);
  if (a instanceof Duration && b instanceof Duration) return a.microseconds - b.microseconds;
  if (typeof a !== typeof b || typeof a === 'object' || b === null) return null;
  return a < b ? -1 : Number(a > b);
}

function compareLists<Outcome extends number | null>(
  a: readonly Value[],
  b: readonly Value[],
  compare: (a: Value, b: Value) => Outcome,
): Outcome | number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    spend(1);
    const outcome = compare(a[i], b[i]);
    if (outcome !== 0) return outcome;
  }
  return a.length - b.length;
}

const STANDARD_ORDER: readonly TypeName[] = [
  'map',
  'city',
  'road',
  'list',
  'path',
  'duration',
  'string',
  'boolean',
  'number',
  'null',
];
const AQL_ORDER: readonly TypeName[] = ['null', 'boolean', 'number', 'duration', 'string', 'list', 'map'];

/** A total order, for ORDER BY, min and max. */
export function compareStandard(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return compareTexts(a, b);
  const byType = STANDARD_ORDER.indexOf(typeOf(a)) - STANDARD_ORDER.indexOf(typeOf(b));
  if (byType !== 0 || a === null) return byType;
  if (isList(a) && isList(b)) return compareLists(a, b, compareStandard);
  if (isElement(a) && isElement(b)) return compareTexts(idOf(a), idOf(b));
  if (a instanceof PathValue && b instanceof PathValue) return comparePaths(a, b);
  return isMap(a) && isMap(b) ? compareTexts(keyOf(a), keyOf(b)) : (compareIfAlike(a, b) as number);
}

/** By the ids of their cities, and then of their roads. */
function comparePaths(a: PathValue, b: PathValue): number {
  spendOnElements(2 * (a.length + b.length));
  spend(a.length + b.length);
  return compareStandard(a.cities, b.cities) || compareStandard(a.roads, b.roads);
}

/** The first of the least values, or with `sign` 1 the last of the greatest; null if there are none. */
export function extremeOf(values: readonly Value[], compare: (a: Value, b: Value) => number, sign: 1 | -1): Value {
  let best = values[0] ?? null;
  for (let i = 1; i < values.length; i++) if (compare(values[i], best) >= 0 === sign > 0) best = values[i];
  return best;
}

export function aqlTypeOf(value: Value): TypeName {
  return isElement(value) || value instanceof PathValue ? 'map' : typeOf(value);
}

export function equalsAql(a: Value, b: Value): boolean {
  if (typeof a === 'string' && typeof b === 'string') return sameText(a, b);
  if (isElement(a) && isElement(b) && a.graph === b.graph && isSameKind(a, b)) return a.slot === b.slot;
  return compareAql(a, b) === 0;
}

/** AQL's total order, which also defines its equality. */
export function compareAql(left: Value, right: Value): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  if (typeof left === 'string' && typeof right === 'string') return compareTexts(left, right);
  const byType = AQL_ORDER.indexOf(aqlTypeOf(left)) - AQL_ORDER.indexOf(aqlTypeOf(right));
  if (byType !== 0 || left === null) return byType;
  if (isList(left) && isList(right)) return compareLists(left, right, compareAql);
  const [a, b] = [asDocument(left), asDocument(right)];
  if (!isMap(a) || !isMap(b)) return compareIfAlike(a, b) ?? 0;
  const keys = sortKeys([...keysOf(a), ...keysOf(b).filter((key) => !Object.hasOwn(a, key))]);
  spend(8 + keys.length);
  const valuesOf = (map: MapValue): Value[] => keys.map((key) => (Object.hasOwn(map, key) ? map[key] : null));
  return compareLists(valuesOf(a), valuesOf(b), compareAql);
}
