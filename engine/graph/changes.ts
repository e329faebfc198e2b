import { Graph } from './graph.js';
import type { Properties } from './properties.js';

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

/** What takes one version of a graph to another, in terms that hold in every process. */
export interface GraphChanges {
  readonly cities: readonly CityRecord[];
  readonly roads: readonly RoadRecord[];
  readonly deletedCities: readonly number[];
  readonly deletedRoads: readonly number[];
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

const NO_CHANGES: GraphChanges = { cities: [], roads: [], deletedCities: [], deletedRoads: [] };

/** The changes from `before` to `after`, in batches that can be applied in order. */
export function* changesBetween(before: Graph, after: Graph, batchSize: number): Generator<GraphChanges> {
  const cities = after.changedCities(before);
  const roads = after.roads.differences(before.roads);
  function* batches(slots: number[]): Generator<number[]> {
    for (let start = 0; start < slots.length; start += batchSize) yield slots.slice(start, start + batchSize);
  }
  for (const batch of batches(roads.filter((road) => !after.roads.has(road)))) {
    yield { ...NO_CHANGES, deletedRoads: batch.map((road) => before.roads.serial(road)) };
  }
  for (const batch of batches(cities.filter((city) => before.cities.has(city) && !after.cities.has(city)))) {
    yield { ...NO_CHANGES, deletedCities: batch.map((city) => before.cities.serial(city)) };
  }
  for (const batch of batches(cities.filter((city) => after.cities.has(city)))) {
    yield { ...NO_CHANGES, cities: batch.map((city) => cityRecord(after, city)) };
  }
  for (const batch of batches(roads.filter((road) => after.roads.has(road)))) {
    yield { ...NO_CHANGES, roads: batch.map((road) => roadRecord(after, road)) };
  }
}

/** Writes changes that were checked when they were first made. `graph` must be a fresh fork. */
export function applyChanges(graph: Graph, changes: Partial<GraphChanges>): void {
  const { cities, roads, registry } = graph;
  for (const serial of changes.deletedRoads ?? []) roads.write(roads.findSerial(serial), undefined);
  for (const serial of changes.deletedCities ?? []) cities.write(cities.findSerial(serial), undefined);
  for (const { serial, id, labels, properties } of changes.cities ?? []) {
    const known = cities.findSerial(serial);
    const city = known >= 0 ? known : registry.cities.add(id, serial);
    cities.write(city, properties);
    graph.labelColumn.set(city, registry.internCityLabels(labels));
  }
  for (const { serial, id, label, from, to, properties } of changes.roads ?? []) {
    let road = roads.findSerial(serial);
    if (road < 0) road = registry.addRoad(id, serial, label, cities.findSerial(from), cities.findSerial(to));
    roads.write(road, properties);
  }
}

const TOLERATED_DEAD_SLOTS = 50_000;

/** The same graph, on fresh slots if deleted elements have come to outnumber the others. */
export function compacted(graph: Graph): Graph {
  const used = graph.cities.count + graph.roads.count;
  const dead = graph.registry.cities.ids.length + graph.registry.roads.ids.length - used;
  if (dead <= Math.max(used, TOLERATED_DEAD_SLOTS)) return graph;
  const empty = Graph.empty(graph.name, graph.uid, graph.type);
  const fresh = empty.fork();
  for (const changes of changesBetween(empty, graph, 10_000)) applyChanges(fresh, changes);
  fresh.nextSerial = graph.nextSerial;
  return fresh;
}
