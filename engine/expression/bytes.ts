import { Duration } from '../graph/duration.js';
import { isElement, isList, type MapValue, PathValue, type Value } from './values.js';

/** A list, map, city or road, without what it holds. */
export const OBJECT_BYTES = 48;
/** A number, or a reference to any other value. */
export const SLOT_BYTES = 8;
/** A map's entry, without its value. */
export const ENTRY_BYTES = 32;

/** V8 copies a shorter string, where a longer one only refers to those that it was cut or joined from. */
export const MIN_SHARED_LENGTH = 13;

/** No run has room for this. */
const TOO_LARGE = 2 ** 50;
// Measuring gives up beyond these, which bounds its time and its stack.
const MAX_BYTES = 2 ** 30;
const MAX_DEPTH = 1000;
/** A list or map of this size is walked only once, however many values share it. */
const REMEMBERED_BYTES = 2048;
const MAX_QUICK_ITEMS = 8;

const remembered = new WeakMap<object, number>();

/** Whether a string takes one byte for a character or two cannot be seen from outside. */
export function bytesOfText(length: number): number {
  return 24 + 2 * length;
}

/** As `bytesOfText`, for a text that may still be the tree of pieces that it was joined from. */
export function bytesOfFlattened(text: string): number {
  // V8 drops the pieces when a regular expression looks at the text.
  if (text.length >= MIN_SHARED_LENGTH) /^/.test(text);
  return bytesOfText(text.length);
}

export function bytesOfPath(length: number): number {
  return 2 * OBJECT_BYTES + SLOT_BYTES * length;
}

/** The memory that holding on to a value or a row takes. A shared part counts each time, as it would in a copy. */
export function bytesOf(value: Value | undefined): number {
  // A row changes, so its size is never remembered.
  return value !== undefined && isList(value) ? bytesOfItems(value, 0) : measure(value, 0);
}

function measure(value: Value | undefined, depth: number): number {
  if (typeof value === 'string') return bytesOfFlattened(value);
  if (typeof value !== 'object' || value === null) return SLOT_BYTES;
  if (isElement(value) || value instanceof Duration) return OBJECT_BYTES;
  if (value instanceof PathValue) return bytesOfPath(value.length);
  if (depth > MAX_DEPTH) return TOO_LARGE;
  if (isList(value) && value.length <= MAX_QUICK_ITEMS && !value.some(isObject)) return bytesOfItems(value, depth);
  const known = remembered.get(value);
  if (known !== undefined) return known;
  const bytes = isList(value) ? bytesOfItems(value, depth) : bytesOfEntries(value, depth);
  if (bytes >= REMEMBERED_BYTES && bytes < TOO_LARGE) remembered.set(value, bytes);
  return bytes;
}

function isObject(value: Value): boolean {
  return typeof value === 'object';
}

function bytesOfItems(list: readonly Value[], depth: number): number {
  let bytes = OBJECT_BYTES;
  for (let i = 0; i < list.length && bytes <= MAX_BYTES; i++) bytes += measure(list[i], depth + 1);
  return bytes > MAX_BYTES ? TOO_LARGE : bytes;
}

function bytesOfEntries(map: MapValue, depth: number): number {
  let bytes = OBJECT_BYTES;
  for (const key of Object.keys(map)) {
    bytes += SLOT_BYTES + key.length + measure(map[key], depth + 1);
    if (bytes > MAX_BYTES) return TOO_LARGE;
  }
  return bytes;
}
