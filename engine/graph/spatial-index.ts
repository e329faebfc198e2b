import { around, distance } from 'geokdbush';
import KDBush from 'kdbush';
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
  readonly graph: Graph;
  readonly points: KDBush;
  readonly cities: Int32Array;
}

/** Cities that changed since the tree was built are checked one by one, up to this many. */
const MAX_CHANGED = 2000;
const trees = new WeakMap<object, Tree>();

function buildTree(graph: Graph): Tree {
  const cities: number[] = [];
  for (let city = 0; city < graph.cities.slotCount; city++) if (positionOf(graph, city)) cities.push(city);
  const points = new KDBush(cities.length);
  for (const city of cities) points.add(...(positionOf(graph, city) as Position));
  const tree = { graph, points: points.finish(), cities: Int32Array.from(cities) };
  trees.set(graph.registry, tree);
  return tree;
}

function treeFor(graph: Graph): { tree: Tree; changed: Set<number> } {
  const known = trees.get(graph.registry);
  const changed = known ? graph.cities.differences(known.graph.cities) : [];
  return known && changed.length <= MAX_CHANGED
    ? { tree: known, changed: new Set(changed) }
    : { tree: buildTree(graph), changed: new Set() };
}

/** By great-circle distance, nearest first. */
export function nearestCities(graph: Graph, [longitude, latitude]: Position, limit: number): number[] {
  if (limit === 0) return [];
  const { tree, changed } = treeFor(graph);
  const isCurrent = (index: number): boolean => !changed.has(tree.cities[index]);
  const found = tree.cities.length === 0 ? [] : around(tree.points, longitude, latitude, limit, Infinity, isCurrent);
  return [...found.map((index) => tree.cities[index]), ...changed]
    .flatMap((city) => {
      const position = positionOf(graph, city);
      return position ? [{ city, away: distance(longitude, latitude, ...position) }] : [];
    })
    .sort((a, b) => a.away - b.away || a.city - b.city)
    .slice(0, limit)
    .map(({ city }) => city);
}

/** In no particular order. */
export function citiesWithin(graph: Graph, { west, south, east, north }: Box): number[] {
  const { tree, changed } = treeFor(graph);
  const found =
    tree.cities.length === 0 ? [] : tree.points.range(west, south, east, north).map((index) => tree.cities[index]);
  if (changed.size === 0) return found;
  const isInside = (city: number): boolean => {
    const position = positionOf(graph, city);
    return (
      position !== null && position[0] >= west && position[0] <= east && position[1] >= south && position[1] <= north
    );
  };
  return [...found.filter((city) => !changed.has(city)), ...[...changed].filter(isInside)];
}
