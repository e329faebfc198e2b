import type { Elements } from './elements.js';
import { Graph } from './graph.js';
import { roughBytes } from './growth.js';
import { NO_PROPERTIES, type Properties } from './properties.js';

export interface CityRecord {
  readonly serial: number;
  readonly id: string;
  readonly labels: readonly string[];
  readonly properties: Properties;
}

export interface RoadRecord {
  readonly serial: number;
  readonly id: string;
  readonly label: string;
  /** The serials of the two cities. */
  readonly from: number;
  readonly to: number;
  readonly properties: Properties;
}

export interface RestrictionRecord {
  readonly serial: number;
  readonly id: string;
  /** Their serials. */
  readonly roads: readonly number[];
}

/** What takes one version of a graph to another, in terms that hold in every process. */
export interface GraphChanges {
  readonly cities: readonly CityRecord[];
  readonly roads: readonly RoadRecord[];
  readonly deletedCities: readonly number[];
  readonly deletedRoads: readonly number[];
  /** These are absent where there are none, as in all entries of an earlier format's log. */
  readonly restrictions?: readonly RestrictionRecord[];
  readonly deletedRestrictions?: readonly number[];
  /** Absent if it is unchanged. */
  readonly credit?: string | null;
}

export function cityRecord(graph: Graph, city: number): CityRecord {
  const { cities } = graph;
  const labels = graph.cityLabels(city);
  return { serial: cities.serial(city), id: cities.id(city), labels, properties: cities.properties(city) };
}

export function roadRecord(graph: Graph, road: number): RoadRecord {
  return {
    serial: graph.roads.serial(road),
    id: graph.roads.id(road),
    label: graph.roadLabel(road),
    from: graph.cities.serial(graph.roadFrom(road)),
    to: graph.cities.serial(graph.roadTo(road)),
    properties: graph.roads.properties(road),
  };
}

function restrictionRecord({ restrictions, roads }: Graph, restriction: number): RestrictionRecord {
  return {
    serial: restrictions.elements.serial(restriction),
    id: restrictions.elements.id(restriction),
    roads: restrictions.roadsOf(restriction).map((road) => roads.serial(road)),
  };
}

const BATCH_BYTES = 2 ** 19;
const NO_CHANGES: GraphChanges = { cities: [], roads: [], deletedCities: [], deletedRoads: [] };

/** The changes from `before` to `after`, in batches that can be applied in order. */
export function* changesBetween(before: Graph, after: Graph, batchSize: number): Generator<GraphChanges> {
  const [oldRestrictions, newRestrictions] = [before.restrictions.elements, after.restrictions.elements];
  if (after.credit !== before.credit) yield { ...NO_CHANGES, credit: after.credit };
  for (const batch of onlyIn(oldRestrictions, newRestrictions, batchSize)) {
    yield { ...NO_CHANGES, deletedRestrictions: batch.map((slot) => oldRestrictions.serial(slot)) };
  }
  for (const batch of onlyIn(before.roads, after.roads, batchSize)) {
    yield { ...NO_CHANGES, deletedRoads: batch.map((road) => before.roads.serial(road)) };
  }
  for (const batch of onlyIn(before.cities, after.cities, batchSize)) {
    yield { ...NO_CHANGES, deletedCities: batch.map((city) => before.cities.serial(city)) };
  }
  for (const batch of differing(after.cities, before.cities, (city) => after.cities.has(city), batchSize)) {
    for (const cities of recordsOf(batch, (city) => cityRecord(after, city))) yield { ...NO_CHANGES, cities };
  }
  for (const batch of differing(after.roads, before.roads, (road) => after.roads.has(road), batchSize)) {
    for (const roads of recordsOf(batch, (road) => roadRecord(after, road))) yield { ...NO_CHANGES, roads };
  }
  for (const batch of onlyIn(newRestrictions, oldRestrictions, batchSize)) {
    for (const restrictions of recordsOf(batch, (slot) => restrictionRecord(after, slot)))
      yield { ...NO_CHANGES, restrictions };
  }
}

/** A batch is saved as text in one go, so one of large elements ends early. */
function* recordsOf<Item extends CityRecord | RoadRecord | RestrictionRecord>(
  slots: readonly number[],
  recordOf: (slot: number) => Item,
): Generator<Item[]> {
  let records: Item[] = [];
  let bytes = 0;
  for (const slot of slots) {
    const record = recordOf(slot);
    records.push(record);
    bytes += roughBytes('roads' in record ? record.roads : record.properties);
    if (bytes < BATCH_BYTES) continue;
    yield records;
    [records, bytes] = [[], 0];
  }
  if (records.length > 0) yield records;
}

function onlyIn(one: Elements, other: Elements, batchSize: number): Generator<number[]> {
  return differing(one, other, (slot) => !other.has(slot), batchSize);
}

/** Goes through the pages of `one` singly, since an import can differ in more slots than an array should hold. */
function* differing(
  one: Elements,
  other: Elements,
  isWanted: (slot: number) => boolean,
  batchSize: number,
): Generator<number[]> {
  const slots: number[] = [];
  for (let index = 0; index < one.pages.length; index++) {
    if (one.pages[index] === other.pages[index]) continue;
    slots.push(...one.differences(other, index, index + 1).filter(isWanted));
    while (slots.length >= batchSize) yield slots.splice(0, batchSize);
  }
  if (slots.length > 0) yield slots;
}

/** Writes changes that were checked when they were first made. `graph` must be a fresh fork. */
export function applyChanges(graph: Graph, changes: Partial<GraphChanges>): void {
  const { cities, roads, registry } = graph;
  if (changes.credit !== undefined) graph.credit = changes.credit;
  for (const serial of changes.deletedRestrictions ?? [])
    graph.writableRestrictions().delete(graph.restrictions.elements.findSerial(serial));
  for (const serial of changes.deletedRoads ?? []) graph.deleteRoad(roads.findSerial(serial));
  for (const serial of changes.deletedCities ?? []) cities.delete(cities.findSerial(serial));
  for (const { serial, id, labels, properties } of changes.cities ?? []) {
    const known = cities.findSerial(serial);
    const city = known >= 0 ? known : registry.cities.add(id, serial, null);
    cities.write(city, properties, registry.internCityLabels(labels, null));
  }
  for (const { serial, id, label, from, to, properties } of changes.roads ?? []) {
    let road = roads.findSerial(serial);
    if (road < 0) road = registry.addRoad(id, serial, label, cities.findSerial(from), cities.findSerial(to), null);
    roads.write(road, properties);
  }
  for (const { serial, id, roads: serials } of changes.restrictions ?? []) {
    const run = serials.map((road) => roads.findSerial(road));
    graph.writableRestrictions().write(registry.addRestriction(id, serial, run, null), NO_PROPERTIES);
  }
}

const TOLERATED_DEAD_SLOTS = 50_000;

/** The same graph, on fresh slots if deleted elements have come to outnumber the others. */
export function compacted(graph: Graph): Graph {
  const used = graph.cities.count + graph.roads.count + graph.restrictions.count;
  const dead = graph.cities.slotCount + graph.roads.slotCount + graph.restrictions.elements.slotCount - used;
  if (dead <= Math.max(used, TOLERATED_DEAD_SLOTS)) return graph;
  const empty = Graph.empty(graph.name, graph.uid, graph.type);
  const fresh = empty.fork();
  for (const changes of changesBetween(empty, graph, 10_000)) applyChanges(fresh, changes);
  fresh.nextSerial = graph.nextSerial;
  return fresh;
}
