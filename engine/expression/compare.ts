import { spend, spendOnText } from './fuel.js';
import {
  documentOf,
  isElement,
  isList,
  isMap,
  type MapValue,
  PathValue,
  type TypeName,
  typeOf,
  type Value,
} from './values.js';

/** Equality under three-valued logic. */
export function equals(a: Value, b: Value): boolean | null {
  if (a === null || b === null) return null;
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (isElement(a) && isElement(b))
    return a.slot === b.slot && a.constructor === b.constructor && a.graph.uid === b.graph.uid;
  if (isList(a) && isList(b)) return a.length === b.length && allEqual(a, b);
  if (!isMap(a) || !isMap(b)) return typeOf(a) === typeOf(b) && keyOf(a) === keyOf(b);
  const keys = Object.keys(a);
  if (keys.length !== Object.keys(b).length || !keys.every((key) => Object.hasOwn(b, key))) return false;
  return allEqual(
    keys.map((key) => a[key]),
    keys.map((key) => b[key]),
  );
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

/** A string that two values share exactly when DISTINCT takes them for the same. */
export function keyOf(value: Value): string {
  spend(1);
  if (typeof value === 'string') spendOnText(value.length);
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (isList(value)) return `[${value.map(keyOf).join()}]`;
  if (isElement(value)) return `${typeOf(value)[0]}${value.slot}@${value.graph.uid}`;
  if (value instanceof PathValue)
    return `p${value.start}:${value.arcs.map((arc) => arc >> 1).join()}@${value.graph.uid}`;
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${keyOf(value[key])}`).join()}}`;
}

/** The sign of `a - b`; null where the two cannot be compared. */
export function compareIfAlike(a: Value, b: Value): number | null {
  if (isList(a) && isList(b)) return compareLists(a, b, compareIfAlike);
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
  'string',
  'boolean',
  'number',
  'null',
];
const AQL_ORDER: readonly TypeName[] = ['null', 'boolean', 'number', 'string', 'list', 'map'];

/** A total order, for ORDER BY, min and max. */
export function compareStandard(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  const byType = STANDARD_ORDER.indexOf(typeOf(a)) - STANDARD_ORDER.indexOf(typeOf(b));
  if (byType !== 0 || a === null) return byType;
  if (isList(a) && isList(b)) return compareLists(a, b, compareStandard);
  if (isElement(a) && isElement(b)) return compareStandard(a.id, b.id);
  if (a instanceof PathValue && b instanceof PathValue)
    return compareStandard([a.cityIds, a.roadIds], [b.cityIds, b.roadIds]);
  return compareIfAlike(a, b) ?? compareStandard(keyOf(a), keyOf(b));
}

/** A city, road or path as the plain object that it is in AQL. */
export function asDocument(value: Value): Value {
  return isElement(value) || value instanceof PathValue ? documentOf(value, true) : value;
}

/** AQL's total order, which also defines its equality. */
export function compareAql(left: Value, right: Value): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  const [a, b] = [asDocument(left), asDocument(right)];
  const byType = AQL_ORDER.indexOf(typeOf(a)) - AQL_ORDER.indexOf(typeOf(b));
  if (byType !== 0 || a === null) return byType;
  if (isList(a) && isList(b)) return compareLists(a, b, compareAql);
  if (!isMap(a) || !isMap(b)) return compareIfAlike(a, b) ?? 0;
  const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])].sort();
  const valuesOf = (map: MapValue): Value[] => keys.map((key) => (Object.hasOwn(map, key) ? map[key] : null));
  return compareLists(valuesOf(a), valuesOf(b), compareAql);
}

const LONG_LIST = 16;
const membersByList = new WeakMap<readonly Value[], Set<Value>>();

/** Whether the list holds a string, number, boolean or null. A long list is indexed, since it is usually a constant. */
export function includesScalar(list: readonly Value[], value: null | boolean | number | string): boolean {
  if (list.length < LONG_LIST) return list.includes(value);
  let members = membersByList.get(list);
  if (members === undefined) {
    members = new Set(list);
    membersByList.set(list, members);
  }
  return members.has(value);
}
