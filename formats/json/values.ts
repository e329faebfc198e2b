import { type GraphType, isPlainObject, restoreDurations, VALUE_TYPES } from '../../engine/graphs.js';
import { DURATION_LIST } from '../annotations.js';
import { BadRow } from '../records.js';

export type Item = Record<string, unknown>;

export function objectIn(value: unknown, column: string): Record<string, unknown> {
  if (!isPlainObject(value)) throw new BadRow('is not an object', column, value ?? null);
  return value;
}

/** The `properties` of an item, with the durations that Wayline's export has marked. */
export function propertiesIn(item: Record<string, unknown>): Record<string, unknown> {
  const properties = objectIn(item.properties ?? {}, 'properties');
  if (!restoreDurations(properties, item[DURATION_LIST]))
    throw new BadRow('does not lead to durations among the properties', DURATION_LIST, item[DURATION_LIST]);
  return properties;
}

export function idIn(value: unknown, column: string): string {
  if ((typeof value !== 'string' && typeof value !== 'number') || value === '')
    throw new BadRow('is not an id', column, value ?? null);
  return String(value);
}

export function labelsIn(value: unknown, column: string): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const labels: unknown[] = Array.isArray(value) ? value : [value];
  if (!labels.every((label) => typeof label === 'string')) throw new BadRow('is not a label', column, value);
  return labels;
}

export function readGraphType(value: unknown): GraphType | null {
  const isListOf = (list: unknown, test: (item: unknown) => boolean): boolean =>
    Array.isArray(list) && list.every(test);
  const isNames = (list: unknown): boolean => isListOf(list, (name) => typeof name === 'string');
  const isProperty = (item: unknown): boolean =>
    isPlainObject(item) &&
    typeof item.name === 'string' &&
    typeof item.type === 'string' &&
    VALUE_TYPES.has(item.type) &&
    Number.isInteger(item.listDepth) &&
    typeof item.isRequired === 'boolean';
  const isElement = (item: unknown): item is Record<string, unknown> =>
    isPlainObject(item) && isNames(item.labels) && isListOf(item.properties, isProperty);
  const isRoad = (item: unknown): boolean => isElement(item) && isNames(item.from) && isNames(item.to);
  if (value === null || (isPlainObject(value) && isListOf(value.cities, isElement) && isListOf(value.roads, isRoad)))
    return value as GraphType | null;
  throw new BadRow('is not a graph type as Wayline exports it', 'graphType', value);
}
