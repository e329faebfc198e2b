import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { adjacencyOf } from './adjacency.js';
import type { Graph } from './graph.js';
import { type Box, citiesWithin, positionOf } from './spatial-index.js';

/** What a map shows of a box. */
export interface AreaContents {
  readonly cities: number[];
  readonly roads: number[];
  /** Cities in the box, shown or not. */
  readonly cityCount: number;
  readonly isComplete: boolean;
}

const ROADS_PER_CITY = 4;

/** Evenly spread over the slots, and the same for a city in every box, so that a sample holds still while a map moves. */
const lotOf = (city: number): number => (city * 0.618033988749895) % 1;

export function areaContents(graph: Graph, box: Box, limit: number): AreaContents {
  const inside = citiesWithin(graph, box);
  const cityCount = inside.length;
  if (cityCount > limit) {
    const sample = inside.filter((city) => lotOf(city) < limit / cityCount).slice(0, limit);
    return { cities: sample, roads: [], cityCount, isComplete: false };
  }
  const adjacency = adjacencyOf(graph);
  const [cities, roads] = [new Set(inside), new Set<number>()];
  for (const city of inside) {
    for (const road of adjacency.roadsAt(city)) {
      const other = graph.roadFrom(road) === city ? graph.roadTo(road) : graph.roadFrom(road);
      if (roads.has(road) || positionOf(graph, other) === null) continue;
      if (roads.size === ROADS_PER_CITY * limit)
        return { cities: [...cities], roads: [...roads], cityCount, isComplete: false };
      roads.add(road);
      cities.add(other);
    }
  }
  return { cities: [...cities], roads: [...roads], cityCount, isComplete: true };
}

/** The smallest box around the cities that have coordinates; null if none has. */
export function* boundsOf(graph: Graph): Task<Box | null> {
  const box = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (let city = 0; city < graph.cities.slotCount; city++) {
    if (city % STEPS_PER_PAUSE === 0) yield;
    const position = positionOf(graph, city);
    if (position === null) continue;
    box.west = Math.min(box.west, position[0]);
    box.east = Math.max(box.east, position[0]);
    box.south = Math.min(box.south, position[1]);
    box.north = Math.max(box.north, position[1]);
  }
  return box.west === Infinity ? null : box;
}
