import { quote, WaylineError } from '../model/errors.js';
import { Duration } from './duration.js';

/** What a property can hold: JSON, and durations, which JSON shows as text. */
export type Json = null | boolean | number | string | Duration | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [name: string]: Json;
}

/** Never changed once stored, and never holding null: a null property is an absent one. */
export type Properties = JsonObject;

export const NO_PROPERTIES: Properties = Object.freeze({});

const MAX_JSON_DEPTH = 64;

/** Own keys only, so that `constructor` and `__proto__` are ordinary names. */
export function readKey<Item>(record: Readonly<Record<string, Item>>, name: string): Item | null {
  const value = record[name];
  return value !== undefined && (typeof value === 'number' || Object.hasOwn(record, name)) ? value : null;
}

export function writeKey<Item>(record: Record<string, Item>, name: string, value: Item): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

/** A checked copy of `base` with `changes` merged in; null removes a property. */
export function mergeProperties(base: Properties, changes: Readonly<Record<string, unknown>>): Properties {
  const merged: Record<string, Json> = base === NO_PROPERTIES ? {} : { ...base };
  for (const name of Object.keys(changes)) {
    const value = changes[name];
    if (value === null) delete merged[name];
    else if (value !== undefined) writeKey(merged, name, toJson(value, name));
  }
  for (const _ in merged) return merged;
  return NO_PROPERTIES;
}

/** A copy of `value` that can be stored unchanged. */
export function toJson(value: unknown, name: string, depth = 0): Json {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'number' && Number.isFinite(value)) return value === 0 ? 0 : value;
  if (value instanceof Duration) return value;
  if (depth >= MAX_JSON_DEPTH) {
    throw new WaylineError('LIMIT_EXCEEDED', `${quote(name)} is nested more than ${MAX_JSON_DEPTH} deep. Flatten it.`);
  }
  if (Array.isArray(value)) return value.map((item) => toJson(item ?? null, name, depth + 1));
  if (isPlainObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJson(item ?? null, name, depth + 1)]));
  }
  const found = typeof value === 'number' ? String(value) : 'something else';
  throw new WaylineError(
    'BAD_USER_INPUT',
    `${quote(name)} must hold finite numbers, strings, booleans, lists or objects, but holds ${found}.`,
  );
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}
