import { adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import { SHAPE_PROPERTY } from '../graph/line-string.js';
import { isShapeBetween, shapeOf } from '../graph/shapes.js';
import { type Box, citiesWithin, positionOf } from '../graph/spatial-index.js';
import type { Run } from '../runtime/run.js';
import { STEPS_PER_PAUSE, type Stream, type Task } from '../runtime/task.js';
import { lineMeetsBox } from './plane.js';
import { roadTreesOf } from './road-index.js';

/** What a map shows of a box. */
export interface AreaContents {
  readonly cities: number[];
  readonly roads: number[];
  /** Cities in the box, shown or not. */
  readonly cityCount: number;
  readonly isComplete: boolean;
}

const ROADS_PER_CITY = 4;
const BYTES_PER_ELEMENT = 48;

/** Evenly spread over the slots, and the same for a city in every box, so that a sample holds still while a map moves. */
const lotOf = (city: number): number => (city * 0.618033988749895) % 1;

export function* areaContents(graph: Graph, box: Box, limit: number, run: Run): Task<AreaContents> {
  const batches = yield* citiesWithin(graph, box);
  const cityCount = batches.reduce((count, { length }) => count + length, 0);
  run.charge(BYTES_PER_ELEMENT * Math.min(cityCount, limit));
  const [cities, roads] = [new Set<number>(), new Set<number>()];
  const contents = (isComplete: boolean): AreaContents => ({
    cities: [...cities],
    roads: [...roads],
    cityCount,
    isComplete,
  });
  for (const batch of batches) {
    for (const city of batch) if (cities.size < limit && lotOf(city) < limit / cityCount) cities.add(city);
    yield;
  }
  if (cityCount > limit) return contents(false);
  let steps = 0;
  for (const road of roadsIn(graph, box, batches, run)) {
    if (road === undefined || ++steps % STEPS_PER_PAUSE === 0) yield;
    if (road === undefined || roads.has(road)) continue;
    if (roads.size === ROADS_PER_CITY * limit) return contents(false);
    run.charge(BYTES_PER_ELEMENT);
    roads.add(road);
    cities.add(graph.roadFrom(road)).add(graph.roadTo(road));
  }
  return contents(true);
}

/** The roads at the cities inside, and then those with a shape that meets the box. Some come twice. */
function* roadsIn(graph: Graph, box: Box, inside: readonly Int32Array[], run: Run): Stream<number> {
  const isPlaced = (road: number): boolean =>
    positionOf(graph, graph.roadFrom(road)) !== null && positionOf(graph, graph.roadTo(road)) !== null;
  const adjacency = run.hold(adjacencyOf(graph));
  for (const batch of inside) {
    for (const city of batch) yield* adjacency.roadsAt(city).filter(isPlaced);
    yield;
  }
  if (!graph.registry.roads.propertyNames.has(SHAPE_PROPERTY)) return;
  const near: number[] = [];
  for (const tree of yield* roadTreesOf(graph)) tree.forEach(box, (road) => near.push(road));
  for (const road of Int32Array.from(near).sort()) {
    const value = graph.roads.value(road, SHAPE_PROPERTY);
    const shape = isShapeBetween(graph, graph.roadFrom(road), graph.roadTo(road), value) ? shapeOf(graph, road) : null;
    if (shape !== null && lineMeetsBox(shape, box)) yield road;
    yield;
  }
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
