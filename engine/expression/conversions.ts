import { type Json, writeKey } from '../graph/properties.js';
import { spend, spendOnText } from './fuel.js';
import { documentOf, isElement, isList, PathValue, type Value, wrongType } from './values.js';

/** A value as results show it. */
export function toResultJson(value: Value, withKeys: boolean): Json {
  spend(1);
  if (typeof value === 'string') spendOnText(value.length);
  if (typeof value !== 'object' || value === null) return value;
  if (isList(value)) return value.map((item) => toResultJson(item, withKeys));
  const map = isElement(value) || value instanceof PathValue ? documentOf(value, withKeys) : value;
  const json: Record<string, Json> = {};
  for (const key of Object.keys(map)) writeKey(json, key, toResultJson(map[key], withKeys));
  return json;
}

/** Null for text that is no decimal number. */
export function parseNumber(text: string): number | null {
  const value = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(text.trim()) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value + 0 : null;
}

function toFloat(value: Value): number | null {
  if (typeof value === 'object') throw wrongType('a number, string or boolean', value);
  return typeof value === 'string' ? parseNumber(value) : Number(value);
}

/** Each gives null for a string that does not convert. */
export const CONVERSIONS = {
  toFloat,
  toInteger(value: Value): number | null {
    const number = toFloat(value);
    return number === null ? null : Math.trunc(number) + 0;
  },
  toString(value: Value): string {
    return typeof value === 'object' ? JSON.stringify(toResultJson(value, false)) : String(value);
  },
  toBoolean(value: Value): boolean | null {
    if (typeof value !== 'string') return toFloat(value) !== 0;
    return /^(?:true|false)$/i.test(value) ? value.toLowerCase() === 'true' : null;
  },
};
