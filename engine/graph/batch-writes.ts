import type { Optional } from '../model/arguments.js';
import { quote, WaylineError } from '../model/errors.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import type { Draft, OnConflict } from './draft.js';
import { mergeProperties } from './properties.js';
import { returnRoadProperties } from './shapes.js';

export const DEFAULT_CITY_LABEL = 'City';
export const DEFAULT_ROAD_LABEL = 'Road';

type RawProperties = Readonly<Record<string, unknown>>;

export type CityData = Optional<{
  id: string;
  labels: readonly string[];
  name: string;
  latitude: number;
  longitude: number;
  properties: RawProperties;
}>;

export type RoadData = { readonly from: string; readonly to: string } & Optional<{
  id: string;
  label: string;
  distance: number;
  toll: number;
  properties: RawProperties;
  twoWay: boolean;
}>;

export type RestrictionData = { readonly roads: readonly string[] } & Optional<{ id: string }>;

export interface PropertyChanges {
  readonly id: string;
  readonly properties: RawProperties;
}

export function returnRoadId(id: string | undefined): string | undefined {
  return id === undefined ? undefined : `${id}:back`;
}

export function checkCoordinate(name: 'latitude' | 'longitude', value: number | null | undefined): void {
  const limit = name === 'latitude' ? 90 : 180;
  if (typeof value !== 'number' || Math.abs(value) <= limit) return;
  throw new WaylineError(
    'BAD_USER_INPUT',
    `A ${name} lies between -${limit} and ${limit} degrees, but this one is ${value}.`,
  );
}

/** Applies `change` to each item, and says which one failed. */
function* forEachItem<Item, Result>(
  listName: string,
  items: readonly Item[],
  change: (item: Item) => Result,
): Task<Result[]> {
  const results: Result[] = [];
  for (const [index, item] of items.entries()) {
    try {
      results.push(change(item));
    } catch (error) {
      if (!(error instanceof WaylineError) || items.length === 1) throw error;
      throw new WaylineError(error.code, `${listName}[${index}]: ${error.message}`);
    }
    if (index % 128 === 0 || isPauseDue()) yield;
  }
  return results;
}

/** The properties that have a field of their own, together with the others. */
function combine(fields: RawProperties, properties: RawProperties | null | undefined): RawProperties {
  const given: Record<string, unknown> = {};
  for (const name in fields) {
    const value = fields[name];
    if (value === null || value === undefined) continue;
    given[name] = value;
    if ((properties?.[name] ?? value) === value) continue;
    throw new WaylineError(
      'BAD_USER_INPUT',
      `${quote(name)} is given twice with different values: as a field and in \`properties\`.`,
    );
  }
  return properties ? { ...given, ...properties, ...given } : given;
}

/** Returns the cities' slots; for a skipped one, that of the city already there. */
export function insertCities(draft: Draft, cities: readonly CityData[], onConflict: OnConflict): Task<number[]> {
  return forEachItem('cities', cities, ({ id, labels, name, latitude, longitude, properties }) => {
    checkCoordinate('latitude', latitude);
    checkCoordinate('longitude', longitude);
    const city = {
      id: id ?? undefined,
      labels: labels ?? [DEFAULT_CITY_LABEL],
      properties: combine({ name, latitude, longitude }, properties),
    };
    return draft.insertCity(city, onConflict);
  });
}

export function* insertRoads(draft: Draft, roads: readonly RoadData[], onConflict: OnConflict): Task<number[]> {
  const inserted: number[] = [];
  yield* forEachItem('roads', roads, (given) => {
    const from = draft.current.requireCity(given.from);
    const to = draft.current.requireCity(given.to);
    const properties = combine({ distance: given.distance, toll: given.toll }, given.properties);
    const road = { id: given.id ?? undefined, label: given.label ?? DEFAULT_ROAD_LABEL, from, to, properties };
    inserted.push(draft.insertRoad(road, onConflict));
    if (!given.twoWay) return;
    const back = returnRoadProperties(draft.current, from, to, properties);
    inserted.push(
      draft.insertRoad({ ...road, id: returnRoadId(road.id), from: to, to: from, properties: back }, onConflict),
    );
  });
  // A later item may have replaced an earlier one.
  const { roads: current } = draft.current;
  return inserted.map((road) => (current.has(road) ? road : current.find(current.id(road))));
}

export function insertRestrictions(draft: Draft, restrictions: readonly RestrictionData[]): Task<number[]> {
  return forEachItem('restrictions', restrictions, ({ id, roads }) =>
    draft.insertRestriction({ id: id ?? undefined, roads: roads.map((road) => draft.current.requireRoad(road)) }),
  );
}

export function updateCities(draft: Draft, updates: readonly PropertyChanges[]): Task<number[]> {
  return forEachItem('updates', updates, ({ id, properties }) => {
    const graph = draft.current;
    const city = graph.requireCity(id);
    draft.updateCity(city, graph.cityLabels(city), mergeProperties(graph.cities.properties(city), properties));
    return city;
  });
}

export function updateRoads(draft: Draft, updates: readonly PropertyChanges[]): Task<number[]> {
  return forEachItem('updates', updates, ({ id, properties }) => {
    const road = draft.current.requireRoad(id);
    draft.updateRoad(road, mergeProperties(draft.current.roads.properties(road), properties));
    return road;
  });
}

export function* deleteCities(draft: Draft, ids: readonly string[], detach: boolean): Task<void> {
  draft.deleteCities(yield* forEachItem('ids', ids, (id) => draft.current.requireCity(id)), detach);
}

export function* deleteRestrictions(draft: Draft, ids: readonly string[]): Task<void> {
  const restrictions = yield* forEachItem('ids', ids, (id) => draft.current.requireRestriction(id));
  yield* forEachItem('ids', restrictions, (restriction) => draft.deleteRestriction(restriction));
}

export function* deleteRoads(draft: Draft, ids: readonly string[]): Task<void> {
  const roads = yield* forEachItem('ids', ids, (id) => draft.current.requireRoad(id));
  yield* forEachItem('ids', roads, (road) => draft.deleteRoad(road));
}
