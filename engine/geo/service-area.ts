import type { Graph } from '../graph/graph.js';
import type { JsonObject } from '../graph/properties.js';
import { type Position, positionOf } from '../graph/spatial-index.js';
import type { Run } from '../runtime/run.js';
import { STEPS_PER_PAUSE, type Stream, type Task } from '../runtime/task.js';
import { BYTES_PER_TILE, Cells } from './cells.js';
import { courseOf } from './course.js';
import { outlinesOf } from './outlines.js';
import { RADIANS, wrapped } from './sphere.js';

/** The part of an arc between two shares of its length. */
export interface Stretch {
  readonly arc: number;
  readonly from: number;
  readonly to: number;
}

/** Marks of about 10 m. */
const FINEST_ROWS = 2 ** 21;
const MAX_TILES = 8192;
const MAX_CORNERS = 20_000;
/** Roads that are long and straight are known no better than this, and finer marks would only add corners. */
const MAX_MARKS_PER_SEGMENT = 256;
/** In marks. Less than 1, so that what lies between two samples stays inside the outline's cut corners. */
const SAMPLE_STEP = 0.8;
/** Holes are filled below this many cells, or below a square of these degrees (300 m): a town's blocks count as reached. */
const MIN_HOLE_CELLS = 12;
const BLOCK_DEGREES = 0.0027;
const BYTES_PER_CORNER = 80;
/** For the marks, their margin, and the walk round that. */
const WORK_BYTES_PER_TILE = 4 * BYTES_PER_TILE;

/**
 * A GeoJSON MultiPolygon around cities and stretches of road. They are marked on the finest grid that keeps memory and
 * the drawing small, and the outline runs at most three marks from them. It is cut at the 180th meridian.
 */
export function* drawArea(
  graph: Graph,
  cities: readonly number[],
  stretches: readonly Stretch[],
  run: Run,
): Task<JsonObject> {
  let sketch: Sketch | undefined;
  for (const line of linesOf(graph, cities, stretches)) {
    if (line === undefined) {
      yield;
      continue;
    }
    sketch ??= new Sketch(line[0][1], run);
    yield* sketch.draw(line);
  }
  return { type: 'MultiPolygon', coordinates: sketch ? yield* sketch.finish() : [] };
}

function* linesOf(graph: Graph, cities: readonly number[], stretches: readonly Stretch[]): Stream<Position[]> {
  for (const city of cities) {
    const position = positionOf(graph, city);
    yield position ? [position] : undefined;
  }
  for (const { arc, from, to } of stretches) yield courseOf(graph, arc, from, to) ?? undefined;
}

class Sketch {
  private marks: Cells;
  private chargedTiles = 0;
  private steps = 0;
  private segments = 0;
  /** The length of the segments, in turns of the globe eastward and half turns northward. */
  private readonly travelled = { across: 0, along: 0 };

  constructor(
    latitude: number,
    private readonly run: Run,
  ) {
    // Marks are roughly square at this latitude.
    const widening = 2 ** Math.min(3, Math.round(-Math.log2(Math.cos(latitude * RADIANS))));
    this.marks = new Cells((2 * FINEST_ROWS) / widening, FINEST_ROWS);
  }

  *draw(line: readonly Position[]): Task<void> {
    for (let i = 0; i < line.length; i++) {
      const [a, b] = [line[Math.max(0, i - 1)], line[i]];
      const [x, y] = [(a[0] + 180) / 360, (a[1] + 90) / 180];
      const [dx, dy] = [wrapped(b[0] - a[0]) / 360, (b[1] - a[1]) / 180];
      if (i > 0) this.segments++;
      this.travelled.across += Math.abs(dx);
      this.travelled.along += Math.abs(dy);
      for (let share = 0; ; ) {
        const { marks } = this;
        share = Math.min(1, share + SAMPLE_STEP / Math.max(Math.abs(dx) * marks.columns, Math.abs(dy) * marks.rows));
        marks.add(Math.floor((x + share * dx) * marks.columns), Math.floor((y + share * dy) * marks.rows));
        if (marks.tileCount > this.chargedTiles) {
          this.run.charge(WORK_BYTES_PER_TILE);
          this.chargedTiles++;
        }
        while (this.marks.tileCount >= MAX_TILES) this.marks = yield* this.marks.coarser(0);
        if (++this.steps % STEPS_PER_PAUSE === 0) yield;
        if (share === 1) break;
      }
    }
  }

  *finish(): Task<Position[][][]> {
    const { across, along } = this.travelled;
    let { marks } = this;
    while (across * marks.columns + along * marks.rows > MAX_MARKS_PER_SEGMENT * this.segments)
      marks = yield* marks.coarser(0);
    for (; ; marks = yield* marks.coarser(0)) {
      const cells = yield* marks.coarser(1);
      const minHole = Math.max(MIN_HOLE_CELLS, ((BLOCK_DEGREES * cells.rows) / 180) ** 2);
      const polygons = yield* outlinesOf(cells, minHole, MAX_CORNERS);
      if (polygons === null) continue;
      this.run.charge(BYTES_PER_CORNER * polygons.flat(2).length - WORK_BYTES_PER_TILE * this.chargedTiles);
      const onGlobe = ([x, y]: Position): Position => [
        rounded((360 * x) / cells.columns - 180),
        rounded((180 * y) / cells.rows - 90),
      ];
      return polygons.map((rings) => rings.map((ring) => ring.map(onGlobe)));
    }
  }
}

/** To about 10 cm, which is far less than any two rings are apart. */
const rounded = (degrees: number): number => Math.round(degrees * 1e6) / 1e6;
