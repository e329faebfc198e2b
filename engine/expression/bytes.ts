import { isElement, isList, PathValue, type Value } from './values.js';

/** Long lists are measured by this many of their items. */
const SAMPLE = 8;
const MAX_DEPTH = 4;

/** Roughly the memory that holding on to a value takes. */
export function bytesOf(value: Value | undefined, depth = 0): number {
  if (typeof value === 'string') return 24 + value.length;
  if (typeof value !== 'object' || value === null) return 8;
  if (isElement(value) || depth === MAX_DEPTH) return 48;
  if (value instanceof PathValue) return 96 + 8 * value.length;
  const items = isList(value) ? value : Object.values(value);
  const sampled = depth === 0 ? items.length : Math.min(items.length, SAMPLE);
  let bytes = 0;
  for (let i = 0; i < sampled; i++) bytes += bytesOf(items[i], depth + 1);
  return 48 + (sampled === 0 ? 0 : (bytes * items.length) / sampled);
}
