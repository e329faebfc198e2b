import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cells } from '../../engine/geo/cells.js';
import { courseOf } from '../../engine/geo/course.js';
import { outlinesOf } from '../../engine/geo/outlines.js';
import { drawArea } from '../../engine/geo/service-area.js';
import { positionOf } from '../../engine/graph/spatial-index.js';
import { DEFAULT_LIMITS } from '../../engine/model/limits.js';
import { Run } from '../../engine/runtime/run.js';
import { finish } from '../../engine/runtime/task.js';
import {
  along,
  linesIn,
  mapOf,
  polygonHolds,
  regions,
  ringHolds,
  segmentsOf,
  segmentsTouch,
  streets,
} from '../support/geometry.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const allRoads = (graph) => upTo(graph.roads.count).map((road) => ({ arc: 2 * road, from: 0, to: 1 }));
const draw = (graph, cities, stretches, limits = DEFAULT_LIMITS) =>
  finish(drawArea(graph, cities, stretches, new Run(limits))).coordinates;
const holds = (polygons, point) => polygons.some((polygon) => polygonHolds(polygon, point));

/** Stricter than OGC's rules, which let rings touch in a point. */
function faultOf(polygons) {
  const edges = [];
  for (const polygon of polygons) {
    for (const [index, ring] of polygon.entries()) {
      if (ring.length < 4 || `${ring[0]}` !== `${ring.at(-1)}`) return 'an open ring';
      if (!ring.every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90)) return 'off the globe';
      const segments = segmentsOf(ring);
      const area = segments.reduce((sum, [a, b]) => sum + (a[0] + b[0] - 2 * ring[0][0]) * (b[1] - a[1]), 0);
      if (area > 0 !== (index === 0)) return 'wrong winding';
      if (polygon.some((other, i) => index > 0 && i !== index && ringHolds(other, ring[0]) !== (i === 0)))
        return 'a misplaced hole';
      for (const [i, ends] of segments.entries()) edges.push({ ring, i, ends, west: Math.min(ends[0][0], ends[1][0]) });
    }
    if (polygons.some((other) => other !== polygon && polygonHolds(other, polygon[0][0]))) return 'nested polygons';
  }
  edges.sort((a, b) => a.west - b.west);
  for (const [index, { ring, i, ends }] of edges.entries()) {
    for (let next = index + 1; edges[next]?.west <= Math.max(ends[0][0], ends[1][0]); next++) {
      const other = edges[next];
      const isNeighbour = other.ring === ring && [1, ring.length - 2].includes(Math.abs(other.i - i));
      if (!isNeighbour && segmentsTouch(ends, other.ends)) return 'edges that touch';
    }
  }
  return null;
}

test('a drawing is valid, and holds its cities and stretches', async () => {
  const cases = regions.chain((position) => fc.tuple(linesIn(position, 6), fc.nat(4), fc.nat(4)));
  await fc.assert(
    fc.asyncProperty(cases, async ([lines, start, length]) => {
      const { graph } = await mapOf([
        [
          [7, 43],
          [7, 43],
        ],
        ...lines,
      ]);
      const cities = upTo(graph.cities.count).slice(1);
      const [from, to] = [start / 8, (start + length) / 8];
      const stretches = lines.map((_, i) => ({ arc: 2 * i + 2 + (i % 2), from, to }));
      const polygons = draw(graph, cities, stretches);
      expect(faultOf(polygons)).toBeNull();
      const segments = stretches.flatMap(({ arc }) => segmentsOf(courseOf(graph, arc, from, to)));
      const points = [
        ...cities.map((city) => positionOf(graph, city)),
        ...segments.flatMap(([a, b]) => [0, 0.13, 0.5, 0.71, 1].map((share) => along(a, b, share))),
      ];
      // A tenth of a metre to each side, as far as the globe goes.
      const within = (degrees, max) => Math.max(1e-9 - max, Math.min(max - 1e-9, degrees));
      const around = points.flatMap(([x, y]) => [-1e-6, 1e-6].map((by) => [within(x + by, 180), within(y + by, 90)]));
      expect(around.filter((point) => !holds(polygons, point))).toEqual([]);
    }),
    runs(100),
  );
});

test('the outlines of any cells are valid, and hold just those cells and small holes', () => {
  const lots = fc.noShrink(fc.noBias(fc.array(fc.nat(9), { minLength: 256, maxLength: 256 })));
  fc.assert(
    fc.property(lots, fc.integer({ min: 3, max: 8 }), fc.constantFrom(0, 12, 99), (drawn, density, minHole) => {
      const middles = upTo(256).map((cell) => [(cell % 16) + 0.5, (cell >> 4) + 0.5]);
      const isSet = drawn.map((lot) => lot < density);
      const cells = new Cells(16, 16);
      for (const cell of upTo(256)) if (isSet[cell]) cells.add(cell % 16, cell >> 4);
      const polygons = finish(outlinesOf(cells, minHole, Infinity));
      expect(faultOf(polygons)).toBeNull();
      const wrong = middles.filter((middle, cell) => holds(polygons, middle) !== isSet[cell]);
      expect(wrong.filter((middle) => minHole === 0 || !holds(polygons, middle))).toEqual([]);
    }),
    runs(200),
  );
});

test("a town's blocks are filled", async () => {
  const { graph } = await mapOf(streets(5, 0.002, [7, 43]));
  expect(draw(graph, [], allRoads(graph)).map((rings) => rings.length)).toEqual([1]);
});

test('towns far apart are each drawn closely, without what lies between their streets', async () => {
  const { graph } = await mapOf([...streets(3, 0.005, [-74, 40]), ...streets(3, 0.005, [139, 35])]);
  const polygons = draw(graph, [], allRoads(graph));
  expect(polygons.map((rings) => rings.length)).toEqual([5, 5]);
  const points = [
    [-74, 40.002],
    [-74.0006, 40.002],
    [139.005, 35.002],
    [139.0025, 35.0025],
  ];
  expect(points.map((point) => holds(polygons, point))).toEqual([true, false, true, false]);
});

test('a large network is drawn in bounded size, and within the memory of its run', async () => {
  const { graph } = await mapOf(streets(90, 0.01));
  const polygons = draw(graph, [], allRoads(graph));
  expect([faultOf(polygons), holds(polygons, [0.5, 0.505]), holds(polygons, [0.5, 0.91])]).toEqual([null, true, false]);
  expect(polygons.flat(2).length).toBeLessThanOrEqual(20_000);
  expect(() => draw(graph, [], allRoads(graph), { ...DEFAULT_LIMITS, maxSearchMegabytes: 1 })).toThrow(
    /too much memory/,
  );
});

test('cities without coordinates give an empty drawing', async () => {
  const { graph } = await Memory.of({ roads: [['a', 'b']] });
  expect(draw(graph, [0, 1], allRoads(graph))).toEqual([]);
});
