import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { areaContents } from '../../engine/geo/area.js';
import { roadsTouching } from '../../engine/geo/closed-area.js';
import { courseOf } from '../../engine/geo/course.js';
import { encodePolyline } from '../../engine/geo/polyline.js';
import { finish } from '../../engine/runtime/task.js';
import { linesIn, mapOf, metres, polygonHolds, segmentsOf, segmentsTouch } from '../support/geometry.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const refusal = (pattern) =>
  expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringMatching(pattern) });
const square = (west, south, size) =>
  [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ].map(([x, y]) => [west + x * size, south + y * size]);

describe('a course', () => {
  test('is the shape in the order of travel, and a part of it has its share of the length', async () => {
    const position = fc.tuple(fc.nat(9), fc.nat(9)).map(([x, y]) => [7 + x / 1e4, 60 + y / 1e4]);
    const share = fc.nat(8).map((eighths) => eighths / 8);
    const lengthOf = (line) => segmentsOf(line).reduce((sum, [a, b]) => sum + metres(a, b), 0);
    await fc.assert(
      fc.asyncProperty(fc.array(position, { minLength: 2, maxLength: 6 }), share, share, async (line, one, other) => {
        const { graph } = await mapOf([line]);
        expect([courseOf(graph, 0), courseOf(graph, 1)]).toEqual([line, line.toReversed()]);
        const [from, to] = [Math.min(one, other), Math.max(one, other)];
        const [part, back] = [courseOf(graph, 0, from, to), courseOf(graph, 1, 1 - to, 1 - from)];
        expect(lengthOf(part)).toBeCloseTo((to - from) * lengthOf(line), 2);
        expect(courseOf(graph, 0, 0, from).at(-1)).toEqual(part[0]);
        expect(metres(back.at(-1), part[0]) + metres(back[0], part.at(-1))).toBeLessThan(1e-6);
      }),
      runs(200),
    );
  });

  test('takes the short way over the 180th meridian, and is unknown without coordinates', async () => {
    const { graph } = await mapOf([
      [
        [179, 0],
        [-177, 0],
      ],
    ]);
    expect(courseOf(graph, 0, 0.5, 1)).toEqual([
      [-179, 0],
      [-177, 0],
    ]);
    expect(courseOf((await Memory.of({ roads: [['a', 'b']] })).graph, 0)).toBeNull();
  });
});

describe('a polyline', () => {
  test('has latitude first, and rounds halves away from zero', () => {
    expect(
      encodePolyline(
        [
          [2, 1],
          [-0.5, 17],
        ],
        0,
      ),
    ).toBe('AC_@D');
  });

  test('can be read back at every precision', () => {
    const degrees = (max) => fc.double({ min: -max, max, noNaN: true });
    const lines = fc.array(fc.tuple(degrees(180), degrees(90)));
    fc.assert(
      fc.property(lines, fc.nat(10), (line, precision) => {
        const sums = [0n, 0n];
        const numbers = encodePolyline(line, precision).match(/[_-~]*[?-^]/g) ?? [];
        expect(numbers.length).toBe(2 * line.length);
        numbers.forEach((text, i) => {
          const bits = [...text].reduceRight((all, sign) => (all << 5n) | BigInt((sign.charCodeAt(0) - 63) & 31), 0n);
          sums[i % 2] += bits & 1n ? ~(bits >> 1n) : bits >> 1n;
          expect(Math.abs(Number(sums[i % 2]) - line[i >> 1][1 - (i % 2)] * 10 ** precision)).toBeLessThanOrEqual(0.5);
        });
      }),
      runs(200),
    );
  });

  test.each([-1, 11, 1.5])('has no precision %d', (precision) => {
    expect(() => encodePolyline([], precision)).toThrow(refusal(/`precision`.*0 to 10/));
  });
});

describe('an area to avoid', () => {
  test('closes the roads that touch, cross or lie in it', async () => {
    const position = fc.tuple(fc.nat(12), fc.nat(12));
    const ring = fc.oneof(
      fc.array(position, { minLength: 3, maxLength: 12 }).map((corners) => [...corners, corners[0]]),
      fc.nat(5).map((inset) => square(inset - 1, inset - 1, 14 - 2 * inset)),
    );
    const polygons = fc.array(fc.array(ring, { minLength: 1, maxLength: 3 }), { maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(linesIn(position), polygons, async (lines, coordinates) => {
        const { graph } = await mapOf([
          [
            [6, 6],
            [6, 6],
          ],
          ...lines,
        ]);
        const border = coordinates.flat().flatMap(segmentsOf);
        const touches = (line) =>
          coordinates.some((polygon) => polygonHolds(polygon, line[0])) ||
          segmentsOf(line).some((segment) => border.some((edge) => segmentsTouch(segment, edge)));
        const isClosed = roadsTouching(graph, { type: 'MultiPolygon', coordinates });
        expect(lines.map((_, i) => isClosed(i + 1))).toEqual(lines.map(touches));
      }),
      runs(400),
    );
  });

  test('meets a road over the 180th meridian on either side, and nowhere else', async () => {
    const { graph } = await mapOf([
      [
        [170, 0],
        [-170, 0],
      ],
    ]);
    const closes = (west) => {
      const geometry = { type: 'Polygon', coordinates: [square(west, -1, 2)] };
      return roadsTouching(graph, { type: 'Feature', geometry })(0);
    };
    expect([175, -175, 0, 160].map(closes)).toEqual([true, true, false, false]);
  });

  test.each([
    ['town', /it is "town"/],
    [{}, /`type` is missing/],
    [{ type: 'Point', coordinates: [0, 0] }, /`type` is "Point"/],
    [{ type: 'Feature', geometry: null }, /`geometry` is null/],
    [{ type: 'Polygon' }, /`coordinates` is missing/],
    [{ type: 'Polygon', coordinates: [] }, /one or more rings/],
    [{ type: 'Polygon', coordinates: square(0, 0, 1) }, /`coordinates\[0\]` is \[0,0\].*four or more/],
    [{ type: 'Polygon', coordinates: [square(0, 0, 1).slice(1)] }, /`coordinates\[0\]` is not closed/],
    [{ type: 'MultiPolygon', coordinates: [[square(0, 90, 1)]] }, /`coordinates\[0\]\[0\]\[2\]` is \[1,91\]/],
    [{ type: 'Polygon', coordinates: [square('0', 0, 1)] }, /\[longitude, latitude\]/],
  ])('cannot be %j', async (area, cause) => {
    const { graph } = await Memory.of({ roads: [['a', 'b']] });
    expect(() => roadsTouching(graph, area)).toThrow(refusal(new RegExp(`^\`avoidArea\`.*${cause.source}`)));
  });
});

test('a box holds the roads at its cities, and those whose shape runs through it', async () => {
  const position = fc.tuple(fc.nat(12), fc.nat(12));
  await fc.assert(
    fc.asyncProperty(linesIn(position), position, fc.nat(4), async (lines, [west, south], size) => {
      const { graph } = await mapOf([
        [
          [50, 50],
          [51, 50],
          [51, 51],
        ],
        ...lines,
      ]);
      const box = { west, south, east: west + size, north: south + size };
      const isInside = ([x, y]) => x >= west && x <= box.east && y >= south && y <= box.north;
      const border = segmentsOf(square(west, south, size));
      const crosses = (line) => segmentsOf(line).some((part) => border.some((edge) => segmentsTouch(part, edge)));
      const wanted = lines.flatMap((line, i) =>
        line.some(isInside) || (line.length > 2 && crosses(line)) ? [i + 1] : [],
      );
      const { roads, cities, isComplete } = finish(areaContents(graph, box, 100, new Engine().startRun()));
      expect([roads.toSorted((a, b) => a - b), isComplete]).toEqual([wanted, true]);
      expect(new Set(cities)).toEqual(new Set(roads.flatMap((road) => [graph.roadFrom(road), graph.roadTo(road)])));
      expect(finish(areaContents(graph, box, 0, new Engine().startRun())).isComplete).toBe(wanted.length === 0);
    }),
    runs(300),
  );
});
