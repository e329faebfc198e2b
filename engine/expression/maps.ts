import { writeKey } from '../graph/properties.js';
import { WaylineError } from '../model/errors.js';
import { spend, stepsToScan } from './fuel.js';
import { compareTexts, MAX_HASHED_LENGTH } from './text.js';
import type { MapValue, Value } from './values.js';

const SMALL_MAP = 16;

/** V8 keeps a large object as a hash table, and sorts its keys each time that they are listed. */
export function stepsOfEntries(count: number): number {
  return count <= SMALL_MAP ? count : 12 * count;
}

/** For a map inside an argument, which the call has not paid for. */
export function keysOf(map: MapValue): string[] {
  const keys = Object.keys(map);
  spend(1 + stepsOfEntries(keys.length));
  return keys;
}

export function sortKeys(keys: string[]): string[] {
  return keys.sort((a, b) => {
    spend(1);
    return compareTexts(a, b);
  });
}

/** A computed text as the name of a property. */
export function asKey(text: string): string {
  if (stepsToScan(text.length) === 0) return text;
  if (text.length > MAX_HASHED_LENGTH)
    throw new WaylineError('LIMIT_EXCEEDED', `A key has more than ${MAX_HASHED_LENGTH} characters. Use a shorter one.`);
  spend(stepsToScan(text.length));
  return text;
}

export function copyEntries(from: MapValue, keys: readonly string[], to: Record<string, Value>): Record<string, Value> {
  for (const key of keys) writeKey(to, key, from[key]);
  return to;
}
