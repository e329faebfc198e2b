import type { Graph } from '../graph/graph.js';
import { METRES_PER_DEGREE, shapeOf } from '../graph/shapes.js';
import type { Box, Position } from '../graph/spatial-index.js';
import { badArgument } from '../model/arguments.js';
import type { Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import { roadTreesOf } from './road-index.js';
import { RADIANS } from './sphere.js';

// Roads as a map draws them: by their shapes, with long links along great circles.

/** A great circle across one degree of longitude leaves the box around its ends by less than this many degrees. */
const SLIGHT_BULGE = 0.002;
const ROADS_PER_PAUSE = 64;

const shortWay = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);
export const isLong = (a: Position, b: Position): boolean => Math.abs(b[0] - a[0]) + Math.abs(b[1] - a[1]) > 1;

function vectorOf([longitude, latitude]: Position): number[] {
  const radius = Math.cos(latitude * RADIANS);
  return [radius * Math.cos(longitude * RADIANS), radius * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

/** With a point at least every `step` degrees of a long link. Longitudes run on past ±180, so the line has no break. */
export function alongGreatCircles(line: readonly Position[], step = 1): readonly Position[] {
  if (line.every((position, i) => i === 0 || !isLong(line[i - 1], position))) return line;
  const course = [line[0]];
  const add = (longitude: number, latitude: number): void => {
    const last = course[course.length - 1][0];
    course.push([last + shortWay(longitude - last), latitude]);
  };
  for (let i = 1; i < line.length; i++) {
    const [a, b] = [vectorOf(line[i - 1]), vectorOf(line[i])];
    const arc = Math.acos(Math.max(-1, Math.min(1, a[0] * b[0] + a[1] * b[1] + a[2] * b[2])));
    // Between opposite points every way is as short.
    const steps = isLong(line[i - 1], line[i]) && arc < Math.PI - 1e-6 ? Math.ceil(arc / RADIANS / step) : 1;
    for (let k = 1; k < steps; k++) {
      const ofA = Math.sin(arc * (1 - k / steps));
      const ofB = Math.sin((arc * k) / steps);
      const [x, y, z] = [ofA * a[0] + ofB * b[0], ofA * a[1] + ofB * b[1], ofA * a[2] + ofB * b[2]];
      add(Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS);
    }
    add(line[i][0], line[i][1]);
  }
  return course;
}

/** Ascending, every road whose course meets the box, and some others. Null if they are more than `limit`. */
export function* roadsAround(graph: Graph, box: Box, limit: number, run: Run): Task<Int32Array | null> {
  const boxes = [-360, 0, 360].map((turn) => ({
    west: box.west + turn,
    east: box.east + turn,
    south: box.south - SLIGHT_BULGE,
    north: box.north + SLIGHT_BULGE,
  }));
  // The index has a road under the box around its points. One that bulges further crosses a whole degree of longitude.
  for (let degree = Math.floor(box.west); degree <= Math.ceil(box.east); degree++)
    boxes.push({ west: shortWay(degree), east: shortWay(degree), south: -90, north: 90 });
  const trees = yield* roadTreesOf(graph);
  const { slotCount } = graph.roads;
  run.charge(slotCount + 4 * Math.min(limit, slotCount));
  const isFound = new Uint8Array(slotCount);
  const found = new Int32Array(Math.min(limit, slotCount));
  let count = 0;
  const overflows = (road: number): boolean => {
    if (isFound[road] !== 0 || !graph.roads.has(road)) return false;
    isFound[road] = 1;
    return ++count > limit;
  };
  for (const each of boxes) {
    if (trees.some((tree) => tree.some(each, overflows))) return null;
    yield;
  }
  for (let i = 0, road = -1; i < count; i++) found[i] = road = isFound.indexOf(1, road + 1);
  return found.subarray(0, count);
}

/** The road that is drawn closest to the position, within `radius` metres as a map measures them there. */
export function* nearestRoad(graph: Graph, position: Position, radius: number, run: Run): Task<number | null> {
  const [longitude, latitude] = position;
  if (!(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90))
    throw badArgument('`latitude` must be from -90 to 90, and `longitude` from -180 to 180.');
  if (!(radius >= 0)) throw badArgument(`\`radius\` must be 0 metres or more, not ${radius}.`);
  const narrowing = Math.cos(latitude * RADIANS);
  let least = radius / METRES_PER_DEGREE;
  const wide = Math.min(180, least / narrowing);
  const box = { west: longitude - wide, east: longitude + wide, south: latitude - least, north: latitude + least };
  let nearest: number | null = null;
  let steps = 0;
  for (const road of (yield* roadsAround(graph, box, Infinity, run)) ?? []) {
    const course = alongGreatCircles(shapeOf(graph, road) ?? []);
    for (let i = 1; i < course.length; i++) {
      const [a, b] = [course[i - 1], course[i]];
      const [x, y] = [shortWay(a[0] - longitude) * narrowing, a[1] - latitude];
      const [east, north] = [(b[0] - a[0]) * narrowing, b[1] - a[1]];
      const share = Math.max(0, Math.min(1, -(x * east + y * north) / (east * east + north * north) || 0));
      const away = Math.hypot(x + share * east, y + share * north);
      // Of the halves of a two-way road, the first wins whatever the rounding.
      if (nearest === null ? away <= least : away < least - 1e-10) [nearest, least] = [road, away];
    }
    if (++steps % ROADS_PER_PAUSE === 0) yield;
  }
  return nearest;
}
