import { Duration } from '../graph/duration.js';
import { type Json, writeKey } from '../graph/properties.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import { bytesOf, bytesOfText, OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { toDuration } from './durations.js';
import {
  checkRoom,
  countBytes,
  fuelUsed,
  ROW_FUEL,
  readMeter,
  refuel,
  restoreMeter,
  spend,
  stepsToScan,
  stepsToWrite,
} from './fuel.js';
import { stepsOfEntries } from './maps.js';
import { STEPS_TO_WRITE_FRACTION } from './text.js';
import { documentOf, isElement, isList, isMap, PathValue, type Value, wrongType } from './values.js';

/** A smaller value is copied in one go. */
const LARGE_BYTES = 2 ** 14;

/** Writing JSON takes this many steps for each element, and gives up to this many characters for each step. */
const JSON_STEPS = 6;
const JSON_CHARACTERS = 8;

/** A value as results show it. It spends a step on each element of the result. */
export function toResultJson(value: Value, withKeys: boolean): Json {
  return copyAsJson(value, withKeys, 1, 0);
}

/** As `toResultJson`, with pauses within a large list or map. It goes on with the meter as it stands. */
export function* toResultJsonWithPauses(value: Value, withKeys: boolean): Task<Json> {
  if (!(isList(value) || isMap(value)) || bytesOf(value) < LARGE_BYTES) return toResultJson(value, withKeys);
  const items = isList(value) ? value : Object.values(value);
  spend(1);
  countBytes(OBJECT_BYTES + SLOT_BYTES * items.length);
  const made: Json[] = [];
  for (const item of items) {
    const isNested = isList(item) || isMap(item);
    made.push(isNested ? yield* toResultJsonWithPauses(item, withKeys) : toResultJson(item, withKeys));
    if (!isPauseDue()) continue;
    const reading = readMeter();
    yield;
    refuel(ROW_FUEL);
    restoreMeter(reading);
  }
  if (isList(value)) return made;
  const json: Record<string, Json> = {};
  for (const [index, key] of Object.keys(value).entries()) {
    spend(stepsToScan(key.length));
    writeKey(json, key, made[index]);
  }
  return json;
}

function toJsonText(value: Value): string {
  const before = fuelUsed();
  const json = copyAsJson(value, false, JSON_STEPS, 0);
  checkRoom(0, bytesOfText(JSON_CHARACTERS * (fuelUsed() - before)));
  const text = JSON.stringify(json);
  // Escapes make it longer than was paid for.
  spend(stepsToScan(text.length));
  countBytes(bytesOfText(text.length));
  return text;
}

function copyAsJson(value: Value, withKeys: boolean, steps: number, depth: number): Json {
  spend(typeof value === 'string' ? steps + stepsToWrite(value.length) : steps);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Duration) return textOfDuration(value);
  // JSON.stringify looks for each list and map among all those around it.
  spend(depth >> 6);
  if (isList(value)) {
    checkRoom(steps * value.length, 0);
    countBytes(OBJECT_BYTES + SLOT_BYTES * value.length);
    return value.map((item) => copyAsJson(item, withKeys, steps, depth + 1));
  }
  if (value instanceof PathValue) checkRoom(4 * steps * value.length, 2 * OBJECT_BYTES * value.length);
  const map = isElement(value) || value instanceof PathValue ? documentOf(value, withKeys) : value;
  const keys = Object.keys(map);
  countBytes(OBJECT_BYTES + SLOT_BYTES * keys.length);
  countSteps(stepsOfEntries(keys.length));
  const json: Record<string, Json> = {};
  for (const key of keys) {
    spend(stepsToScan(key.length));
    writeKey(json, key, copyAsJson(map[key], withKeys, steps, depth + 1));
  }
  return json;
}

function textOfDuration(duration: Duration): string {
  spend(3 * STEPS_TO_WRITE_FRACTION);
  return duration.toString();
}

/** Null for text that is no decimal number. */
export function parseNumber(text: string): number | null {
  spend(2 + (text.length >> 2));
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
  toDuration,
  toInteger(value: Value): number | null {
    const number = toFloat(value);
    return number === null ? null : Math.trunc(number) + 0;
  },
  toString(value: Value): string {
    if (typeof value === 'number' && !Number.isInteger(value)) spend(STEPS_TO_WRITE_FRACTION);
    if (value instanceof Duration) return textOfDuration(value);
    return typeof value === 'object' ? toJsonText(value) : String(value);
  },
  toBoolean(value: Value): boolean | null {
    if (typeof value !== 'string') return toFloat(value) !== 0;
    return /^(?:true|false)$/i.test(value) ? value.toLowerCase() === 'true' : null;
  },
};
