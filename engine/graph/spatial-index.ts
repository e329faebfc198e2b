import { around, distance } from 'geokdbush';
import KDBush from 'kdbush';
import { sorted } from '../runtime/merge-sort.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Graph } from './graph.js';

export type Position = [longitude: number, latitude: number];

export interface Box {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** Null unless the city has a latitude and a longitude that are on the globe. */
export function positionOf(graph: Graph, city: number): Position | null {
  const [longitude, latitude] = [graph.cities.value(city, 'longitude'), graph.cities.value(city, 'latitude')];
  if (typeof longitude !== 'number' || typeof latitude !== 'number') return null;
  return Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90 ? [longitude, latitude] : null;
}

interface Tree {
  readonly points: KDBush;
  readonly cities: Int32Array;
}

/** A tree can be neither built nor searched with pauses, so each range of slots has its own. */
interface Forest {
  readonly graph: Graph;
  /** Any run may add the next one. */
  readonly trees: Tree[];
}

interface Neighbour {
  readonly city: number;
  readonly away: number;
}

const SLOTS_PER_TREE = 2 ** 15;
/** To find more of the nearest than this, all of a tree's cities are measured, which can pause. */
const MAX_ASKED_OF_TREE = 4096;
/** Cities that changed since the trees were built are checked one by one, up to this many. */
const MAX_CHANGED = 2000;
const forests = new WeakMap<object, Forest>();

function buildTree(graph: Graph, first: number): Tree {
  const cities: number[] = [];
  const end = Math.min(first + SLOTS_PER_TREE, graph.cities.slotCount);
  for (let city = first; city < end; city++) if (positionOf(graph, city)) cities.push(city);
  const points = new KDBush(cities.length);
  for (const city of cities) points.add(...(positionOf(graph, city) as Position));
  return { points: points.finish(), cities: Int32Array.from(cities) };
}

function* treesFor(graph: Graph): Task<{ trees: Tree[]; changed: Set<number> }> {
  let forest = forests.get(graph.registry);
  let changed = forest ? graph.cities.differences(forest.graph.cities) : [];
  if (forest === undefined || changed.length > MAX_CHANGED) {
    [forest, changed] = [{ graph, trees: [] }, []];
    forests.set(graph.registry, forest);
  }
  const { trees } = forest;
  while (trees.length * SLOTS_PER_TREE < forest.graph.cities.slotCount) {
    trees.push(buildTree(forest.graph, trees.length * SLOTS_PER_TREE));
    yield;
  }
  return { trees: trees.filter(({ cities }) => cities.length > 0), changed: new Set(changed) };
}

/** By great-circle distance, nearest first. */
export function* nearestCities(graph: Graph, [longitude, latitude]: Position, limit: number): Task<number[]> {
  if (limit === 0) return [];
  const { trees, changed } = yield* treesFor(graph);
  let nearest: Neighbour[] = [];
  let farthest = Infinity;
  function* keepNearest(): Task<void> {
    nearest = (yield* sorted(nearest, (a, b) => a.away - b.away || a.city - b.city)).slice(0, limit);
    farthest = nearest[limit - 1]?.away ?? Infinity;
  }
  function* consider(cities: Iterable<number>): Task<void> {
    let steps = 0;
    for (const city of cities) {
      const position = positionOf(graph, city);
      const away = position && distance(longitude, latitude, ...position);
      if (away !== null && away <= farthest) nearest.push({ city, away });
      if (++steps % STEPS_PER_PAUSE === 0) yield;
    }
    if (nearest.length >= 2 * limit) yield* keepNearest();
    yield;
  }
  for (const { points, cities } of trees) {
    const isCurrent = (index: number): boolean => !changed.has(cities[index]);
    yield* consider(
      limit > MAX_ASKED_OF_TREE
        ? cities.filter((_, index) => isCurrent(index))
        : around(points, longitude, latitude, limit, Infinity, isCurrent).map((index) => cities[index]),
    );
  }
  yield* consider(changed);
  yield* keepNearest();
  return nearest.map(({ city }) => city);
}

/** In batches that are short enough to go through without a pause, and in no particular order. */
export function* citiesWithin(graph: Graph, { west, south, east, north }: Box): Task<Int32Array[]> {
  const { trees, changed } = yield* treesFor(graph);
  const batches: Int32Array[] = [];
  for (const { points, cities } of trees) {
    const found = new Int32Array(points.range(west, south, east, north)).map((index) => cities[index]);
    batches.push(changed.size === 0 ? found : found.filter((city) => !changed.has(city)));
    yield;
  }
  const isInside = (city: number): boolean => {
    const position = positionOf(graph, city);
    return (
      position !== null && position[0] >= west && position[0] <= east && position[1] >= south && position[1] <= north
    );
  };
  return [...batches, Int32Array.from(changed).filter(isInside)];
}
