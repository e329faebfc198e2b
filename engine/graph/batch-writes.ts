import type { Optional } from '../model/arguments.js';
import { quote, WaylineError } from '../model/errors.js';
import { currentRun, isPauseDue } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import { checkCoordinate } from './coordinates.js';
import type { Draft, OnConflict } from './draft.js';
import type { Graph } from './graph.js';
import { mergeProperties } from './properties.js';
import { returnRoadProperties } from './shapes.js';
import { backOf, isMirrored, returnRoadId } from './two-way.js';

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
  const before = onConflict === 'REPLACE' ? draft.snapshot() : null;
  const inserted: number[] = [];
  yield* forEachItem('roads', roads, (given) => {
    const from = draft.current.requireCity(given.from);
    const to = draft.current.requireCity(given.to);
    const properties = combine({ distance: given.distance, toll: given.toll }, given.properties);
    const road = { id: given.id ?? undefined, label: given.label ?? DEFAULT_ROAD_LABEL, from, to, properties };
    const slot = draft.insertRoad(road, onConflict);
    inserted.push(slot);
    if (!given.twoWay) return;
    const back = returnRoadProperties(draft.current, from, to, properties);
    const id = returnRoadId(draft.current.roads.id(slot)) as string;
    // A generated id never conflicts.
    const isTaken = road.id === undefined && draft.current.roads.find(id) >= 0;
    inserted.push(
      draft.insertRoad({ ...road, id: isTaken ? undefined : id, from: to, to: from, properties: back }, onConflict),
    );
  });
  // A later item may have replaced an earlier one.
  const { roads: current } = draft.current;
  const slots = inserted.map((road) => (current.has(road) ? road : current.find(current.id(road))));
  for (const [road, back] of before === null ? [] : yield* halvesLeft(before, draft.current, slots)) {
    currentRun()?.warn(
      'OTHER_HALF_LEFT',
      `The road ${quote(road)} was replaced, but its other half ${quote(back)} stays as it was. ` +
        'Replace or delete that too, or change both with updateRoads(bothWays: true).',
    );
  }
  return slots;
}

/** The ids of replaced roads whose other half stays as it was, each with that half's. */
export function* halvesLeft(before: Graph, after: Graph, replaced: readonly number[]): Task<[string, string][]> {
  const pairs: [string, string][] = [];
  const written = new Set(replaced);
  yield* forEachItem('roads', replaced, (road) => {
    const id = after.roads.id(road);
    const old = before.roads.find(id);
    const back = old < 0 ? -1 : backOf(before, old);
    if (back < 0 || !after.roads.has(back) || written.has(back) || isMirrored(after, road, back)) return;
    pairs.push([id, after.roads.id(back)]);
  });
  return pairs;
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

/** With `bothWays`, each road is followed by its other half, if it has one. */
export function* updateRoads(draft: Draft, updates: readonly PropertyChanges[], bothWays = false): Task<number[]> {
  const before = bothWays ? draft.snapshot() : null;
  const updated: number[] = [];
  const update = (road: number, changes: RawProperties): void => {
    draft.updateRoad(road, mergeProperties(draft.current.roads.properties(road), changes));
    updated.push(road);
  };
  yield* forEachItem('updates', updates, ({ id, properties }) => {
    const road = draft.current.requireRoad(id);
    update(road, properties);
    if (before === null) return;
    const back = backOf(before, road);
    if (back >= 0) update(back, returnRoadProperties(before, before.roadFrom(road), before.roadTo(road), properties));
  });
  return updated;
}

export function* deleteCities(draft: Draft, ids: readonly string[], detach: boolean): Task<void> {
  draft.deleteCities(yield* forEachItem('ids', ids, (id) => draft.current.requireCity(id)), detach);
}

export function* deleteRestrictions(draft: Draft, ids: readonly string[]): Task<void> {
  const restrictions = yield* forEachItem('ids', ids, (id) => draft.current.requireRestriction(id));
  yield* forEachItem('ids', restrictions, (restriction) => draft.deleteRestriction(restriction));
}

export function* deleteRoads(draft: Draft, ids: readonly string[], bothWays = false): Task<void> {
  const before = bothWays ? draft.snapshot() : null;
  const roads = yield* forEachItem('ids', ids, (id) => draft.current.requireRoad(id));
  yield* forEachItem('ids', roads, (road) => {
    const back = before === null ? -1 : backOf(before, road);
    draft.deleteRoad(road);
    if (back >= 0) draft.deleteRoad(back);
  });
}
