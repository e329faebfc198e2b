import { adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import { SHAPE_PROPERTY } from '../graph/line-string.js';
import { shapeOf } from '../graph/shapes.js';
import { citiesWithin, type Position, positionOf } from '../graph/spatial-index.js';
import { isOpposite } from '../graph/two-way.js';
import type { Run } from '../runtime/run.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { alongGreatCircles, isLong, roadsAround } from './drawn-courses.js';
import { prominencesOf } from './through-roads.js';
import { Frame, Pen, TILE_SIZE, type TileAddress } from './tile-frame.js';

export interface RoadLayer {
  readonly kind: string;
  readonly prominence: number;
  readonly path: string;
}

interface Landmark {
  readonly city: number;
  readonly weight: number;
}

export interface TileContents {
  readonly layers: RoadLayer[];
  readonly hasAllRoads: boolean;
  readonly landmarks: Landmark[];
  readonly cityCount: number;
}

const HIGHWAY_PROMINENCE = new Map(Object.entries({ motorway: 2, trunk: 2, primary: 2, secondary: 1, tertiary: 1 }));
const PLACES = ['hamlet', 'suburb', 'village', 'town', 'city'];
const CELLS_PER_SIDE = 16;
const BYTES_PER_STROKE = 96;
const BYTES_PER_LAYER = 512;
/** With more strokes than this in a tile, its drawing would be too heavy to send and paint. */
const MAX_STROKES = 500_000;

/** `limit` bounds the roads that are drawn. Beyond it, only the most prominent are. */
export function* tileContents(graph: Graph, address: TileAddress, limit: number, run: Run): Task<TileContents> {
  const frame = new Frame(address);
  return { ...(yield* drawRoads(graph, frame, limit, run)), ...(yield* pickCities(graph, frame, run)) };
}

function* drawRoads(
  graph: Graph,
  frame: Frame,
  limit: number,
  run: Run,
): Task<Pick<TileContents, 'layers' | 'hasAllRoads'>> {
  const { roads } = graph;
  const near = yield* roadsAround(graph, frame.box(), limit, run);
  const isClassed = graph.registry.roads.propertyNames.has('highway');
  const isStraight = !graph.registry.roads.propertyNames.has(SHAPE_PROPERTY);
  const estimates = isClassed ? [] : yield* prominencesOf(graph, run);
  const pens = [0, 1, 2].map(() => new Map<string, Pen>());
  const degreesPerStep = Math.max(1, (8 * TILE_SIZE) / frame.world);
  const longLinks = new Set<string>();
  let [hasAllRoads, drawn, strokes, steps] = [near !== null, 0, 0, 0];
  let lastPen: Pen | undefined;
  let lastRoad = 0;
  for (let i = 0; i < (near?.length ?? roads.slotCount); i++) {
    if (++steps > STEPS_PER_PAUSE) {
      steps = 0;
      yield;
    }
    const road = near?.[i] ?? i;
    const highway = isClassed ? roads.value(road, 'highway') : null;
    const prominence = typeof highway === 'string' ? (HIGHWAY_PROMINENCE.get(highway) ?? 0) : (estimates[road] ?? 0);
    if (near === null && (prominence < 2 || !roads.has(road))) continue;
    const kind =
      roads.value(road, 'ferry') === true ? 'ferry' : typeof highway === 'string' ? highway : graph.roadLabel(road);
    let pen = pens[prominence].get(kind);
    // The way back mostly comes next, and adds nothing if it is straight.
    if (isStraight && pen !== undefined && pen === lastPen && isOpposite(graph, road, lastRoad)) continue;
    const shape = shapeOf(graph, road);
    if (shape === null) continue;
    if (drawn === limit || strokes >= MAX_STROKES) {
      hasAllRoads = false;
      break;
    }
    if (shape.length === 2 && isLong(shape[0], shape[1])) {
      // Bending is dear, and most long links come twice.
      const [from, to] = [graph.roadFrom(road), graph.roadTo(road)];
      const key = `${Math.min(from, to)} ${Math.max(from, to)} ${prominence} ${kind}`;
      if (longLinks.has(key)) continue;
      run.charge(BYTES_PER_STROKE);
      longLinks.add(key);
    }
    if (pen === undefined) {
      run.charge(BYTES_PER_LAYER);
      pen = new Pen(frame);
      pens[prominence].set(kind, pen);
    }
    const course = alongGreatCircles(shape, degreesPerStep);
    run.checkRoom(BYTES_PER_STROKE * course.length);
    const added = pen.draw(course);
    run.charge(BYTES_PER_STROKE * added);
    strokes += added;
    lastPen = pen;
    lastRoad = road;
    steps += course.length;
    if (added > 0) drawn++;
  }
  const layers = pens.flatMap((byKind, prominence) =>
    [...byKind].map(([kind, { path }]) => ({ kind, prominence, path })),
  );
  return { layers: layers.filter(({ path }) => path !== ''), hasAllRoads };
}

/** All cities if they are few, and otherwise the weightiest of each cell of a grid. */
function* pickCities(graph: Graph, frame: Frame, run: Run): Task<Pick<TileContents, 'landmarks' | 'cityCount'>> {
  const batches = yield* citiesWithin(graph, frame.box(0));
  const cityCount = batches.reduce((count, { length }) => count + length, 0);
  const { start, end } = run.hold(adjacencyOf(graph));
  const lineOf = (units: number): number =>
    Math.max(0, Math.min(CELLS_PER_SIDE - 1, Math.floor((units / TILE_SIZE) * CELLS_PER_SIDE)));
  const cellOf = ([longitude, latitude]: Position): number =>
    lineOf(frame.yOf(latitude)) * CELLS_PER_SIDE + lineOf(frame.xOf(longitude));
  const best = new Map<number, Landmark>();
  let steps = 0;
  for (const batch of batches) {
    for (const city of batch) {
      const roadCount = end[city] - start[city];
      const isNamed = typeof graph.cities.value(city, 'name') === 'string';
      const standing = isNamed ? 2 + PLACES.indexOf(graph.cities.value(city, 'place') as string) : 0;
      const weight = standing + roadCount / (roadCount + 1);
      const cell = cityCount <= CELLS_PER_SIDE ** 2 ? city : cellOf(positionOf(graph, city) as Position);
      if (weight > (best.get(cell)?.weight ?? -1)) best.set(cell, { city, weight });
      if (++steps % STEPS_PER_PAUSE === 0) yield;
    }
  }
  return { landmarks: [...best.values()].sort((a, b) => b.weight - a.weight || a.city - b.city), cityCount };
}
