import { countSteps } from '../runtime/stretch.js';
import { spend, stepsToScan } from './fuel.js';
import { MAX_HASHED_LENGTH } from './text.js';
import type { Value } from './values.js';

// A long list that is asked again and again is usually a constant, and gets an index. That work serves many
// evaluations, so it counts against the stretch, and not against the fuel of the one that happens to do it.

type Scalar = null | boolean | number | string;

const LONG_LIST = 16;
/** About as many scans as an index costs. */
const SCANS_BEFORE_INDEX = 16;
const STEPS_TO_INDEX_ITEM = 6;
/** In all indexes together, since no run pays for their memory. */
const MAX_INDEXED_ITEMS = 2 ** 21;

/** A list's index, or how often it has been scanned. */
let indexes = new WeakMap<readonly Value[], Set<Value> | number>();
let indexedItems = 0;

export function includesScalar(list: readonly Value[], value: Scalar): boolean {
  if (list.length < LONG_LIST || list.length > MAX_INDEXED_ITEMS || isUnhashable(value))
    return scan(list, value, spend);
  const known = indexes.get(list) ?? 0;
  if (typeof known === 'number' && known < SCANS_BEFORE_INDEX) {
    indexes.set(list, known + 1);
    return scan(list, value, countSteps);
  }
  if (typeof value === 'string') spend(stepsToScan(value.length));
  return (typeof known === 'number' ? buildIndex(list) : known).has(value);
}

function isUnhashable(value: Value): boolean {
  return typeof value === 'string' && value.length > MAX_HASHED_LENGTH;
}

function scan(list: readonly Value[], value: Scalar, pay: (steps: number) => void): boolean {
  pay(list.length >> 2);
  if (typeof value !== 'string' || stepsToScan(value.length) === 0) return list.includes(value);
  return list.some((item) => {
    if (typeof item !== 'string' || item.length !== value.length) return false;
    pay(stepsToScan(value.length));
    return item === value;
  });
}

function buildIndex(list: readonly Value[]): Set<Value> {
  countSteps(STEPS_TO_INDEX_ITEM * list.length);
  const members = new Set<Value>();
  for (const item of list) {
    if (isUnhashable(item)) continue;
    if (typeof item === 'string') countSteps(stepsToScan(item.length));
    members.add(item);
  }
  indexedItems += list.length;
  if (indexedItems > MAX_INDEXED_ITEMS) [indexes, indexedItems] = [new WeakMap(), list.length];
  indexes.set(list, members);
  return members;
}
