import { geoDistance, geoInterpolate, geoMercator } from 'd3-geo';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { alongGreatCircles, nearestRoad } from '../../engine/geo/drawn-courses.js';
import { tileContents } from '../../engine/geo/map-tile.js';
import { prominencesOf } from '../../engine/geo/through-roads.js';
import { finish } from '../../engine/runtime/task.js';
import { alongGreatCircles as inExplorer } from '../../web/map/great-circle.js';
import { linesIn, mapOf, metres, streets, wrap } from '../support/geometry.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const run = () => new Engine().startRun();
const tileOf = ({ graph }, address, limit = 1e6) => finish(tileContents(graph, address, limit, run()));
const degrees = (most) => fc.integer({ min: -1000 * most, max: 1000 * most }).map((n) => n / 1000);
const anywhere = fc.tuple(degrees(180), degrees(75));
const networks = fc
  .tuple(fc.constantFrom([7, 43], [180, -17], [-179, 60]), fc.constantFrom(0.01, 0.4, 15))
  .chain(([[x, y], size]) =>
    linesIn(fc.tuple(degrees(1), degrees(1)).map(([dx, dy]) => [wrap(x + 3 * dx * size), y + dy * size])),
  )
  .filter((lines) => lines.length > 0);
const pairsOf = (line) => line.slice(1).map((to, i) => [line[i], to]);

function distanceTo([x, y], [[ax, ay], [bx, by]]) {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
}

function strokesOf(path) {
  let at = [0, 0];
  return [...path.matchAll(/(m?)(-?\d+) (-?\d+)/g)].flatMap(([, move, x, y]) => {
    const from = at;
    at = [at[0] + Number(x), at[1] + Number(y)];
    return move ? [] : [[from, at]];
  });
}

function tileAround(position, zoom) {
  const world = 1024 * 2 ** zoom;
  const project = geoMercator()
    .scale(world / 2 / Math.PI)
    .translate([world / 2, world / 2]);
  const [x, y] = project([wrap(position[0]), position[1]]).map((n) => Math.min(2 ** zoom - 1, Math.floor(n / 1024)));
  const inTile = ([longitude, latitude]) => [
    (longitude / 360 + 0.5) * world - 1024 * x,
    project([0, latitude])[1] - 1024 * y,
  ];
  return { address: { zoom, x, y }, inTile };
}

test('long links follow great circles without a break, alike on the server and in the explorer', () => {
  fc.assert(
    fc.property(anywhere, anywhere, (from, to) => {
      fc.pre(geoDistance(from, to) < 3.1);
      const [course, same] = [alongGreatCircles([from, to]), inExplorer([from, to])];
      const length = pairsOf(course).reduce((sum, [a, b]) => sum + metres(a, b), 0);
      expect(length).toBeCloseTo(metres(from, to), 0);
      for (const [a, b] of pairsOf(course)) {
        expect(Math.abs(b[0] - a[0])).toBeLessThanOrEqual(180);
        expect(metres(a, b)).toBeLessThan(112_000);
      }
      for (const [a, b] of pairsOf(same)) expect(Math.abs(b[0] - a[0])).toBeLessThanOrEqual(180);
      // A link of a whole number of degrees may be cut once more by one of them.
      expect(Math.abs(same.length - course.length)).toBeLessThanOrEqual(1);
      if (same.length === course.length)
        for (const [i, at] of same.entries()) expect(metres(at, course[i])).toBeLessThan(1);
    }),
    runs(60),
  );
  for (const bend of [alongGreatCircles, inExplorer]) {
    expect(
      bend([
        [-118, 34],
        [151, -34],
      ]).at(-1),
    ).toEqual([-209, -34]);
    expect(
      bend([
        [0, 0],
        [180, 0],
      ])
        .flat()
        .every(Number.isFinite),
    ).toBe(true);
  }
});

test('a tile draws all that runs through it, and nothing else', async () => {
  await fc.assert(
    fc.asyncProperty(networks, fc.nat(), fc.integer({ min: 3, max: 18 }), async (lines, pick, zoom) => {
      const courses = lines.map((line) => alongGreatCircles(line));
      const points = courses.flat();
      const { address, inTile } = tileAround(points[pick % points.length], zoom);
      const { layers, hasAllRoads } = tileOf(await mapOf(lines), address);
      const drawn = layers.flatMap(({ path }) => strokesOf(path));
      const wanted = [-360, 0, 360].flatMap((turn) =>
        courses.flatMap((course) => pairsOf(course.map(([x, y]) => inTile([x + turn, y])))),
      );
      const isNear = (point, strokes) => strokes.some((stroke) => distanceTo(point, stroke) < 1.5);
      const samples = ([a, b]) => [0, 0.3, 0.5, 1].map((t) => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]);
      const inside = wanted
        .filter(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]) > 2)
        .flatMap(samples)
        .filter((point) => point.every((n) => n >= 0 && n <= 1024));
      expect(hasAllRoads).toBe(true);
      expect(inside.filter((point) => !isNear(point, drawn))).toEqual([]);
      expect(drawn.flatMap(samples).filter((point) => !isNear(point, wanted))).toEqual([]);
    }),
    runs(150),
  );
});

test('the nearest road is the one that brute force finds', async () => {
  await fc.assert(
    fc.asyncProperty(networks, fc.nat(), degrees(1), degrees(1), async (lines, pick, dx, dy) => {
      const courses = lines.map((line) => alongGreatCircles(line));
      const [x, y] = courses.flat()[pick % courses.flat().length];
      const at = [wrap(x + dx / 100), y + dy / 100];
      const flat = ([east, north], turn) => [(east + turn - at[0]) * Math.cos((at[1] * Math.PI) / 180), north - at[1]];
      const distances = courses.map((course) => {
        const strokes = [-360, 0, 360].flatMap((turn) => pairsOf(course.map((point) => flat(point, turn))));
        return 111_195 * Math.min(...strokes.map((stroke) => distanceTo([0, 0], stroke)));
      });
      const road = finish(nearestRoad((await mapOf(lines)).graph, at, 400, run()));
      if (Math.min(...distances) > 400) expect(road).toBeNull();
      else expect(distances[road]).toBeCloseTo(Math.min(...distances), 3);
    }),
    runs(150),
  );
});

test('a flight is found where it bulges far beyond its ends', async () => {
  const ends = [
    [-122, 48],
    [2, 49],
  ];
  const [map, top] = [await mapOf([ends]), geoInterpolate(...ends)(0.5)];
  expect(top[1]).toBeGreaterThan(65);
  expect(tileOf(map, tileAround(top, 9).address).layers).toHaveLength(1);
  expect(finish(nearestRoad(map.graph, top, 2000, run()))).toBe(0);
  expect(finish(nearestRoad(map.graph, [-60, 48.5], 2000, run()))).toBeNull();
});

test('roads come by kind, and beyond the limit only main roads come', async () => {
  const tags = [{ highway: 'primary' }, { highway: 'residential' }, { ferry: true }, {}];
  const map = await mapOf(streets(2, 0.01, [7.01, 43.01]), (road) => tags[road]);
  const { address } = tileAround([7.01, 43.01], 8);
  const summary = ({ layers, hasAllRoads }) => [
    hasAllRoads,
    ...layers.map((each) => `${each.kind} ${each.prominence}`),
  ];
  expect(summary(tileOf(map, address, 4))).toEqual([true, 'residential 0', 'ferry 0', 'Road 0', 'primary 2']);
  expect(summary(tileOf(map, address, 3))).toEqual([false, 'primary 2']);
  expect(summary(tileOf(map, address, 0))).toEqual([false]);
});

test('of many cities, a town is marked before a village, and that before a junction', async () => {
  const at = (i) => ({ longitude: 7 + i / 1e5, latitude: 43 });
  const cities = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`j${i}`, at(i)]));
  Object.assign(cities, { a: { ...at(1), name: 'A', place: 'village' }, b: { ...at(2), name: 'B', place: 'town' } });
  const map = await Memory.of({ cities, roads: [['j1', 'j2', {}]] });
  const { landmarks, cityCount } = tileOf(map, tileAround([7, 43], 3).address);
  expect([cityCount, landmarks.map(({ city }) => map.graph.cities.id(city))]).toEqual([302, ['b']]);
});

test('without classes, the only bridge between two towns is a main road, and most streets are not', async () => {
  const towns = [...streets(40, 1 / 1024, [0, 0]), ...streets(40, 1 / 1024, [1, 0])];
  const { graph } = await mapOf([
    ...towns,
    [
      [0, 0],
      [1, 0],
    ],
  ]);
  const prominences = finish(prominencesOf(graph, run()));
  expect(prominences[towns.length]).toBe(2);
  expect(prominences.filter((prominence) => prominence === 2).length).toBeLessThan(towns.length / 4);
});

test('a tile or point off the map is refused', async () => {
  const map = await mapOf([]);
  expect(() => tileOf(map, { zoom: 25, x: 0, y: 0 })).toThrow('`zoom` must be from 0 to 24');
  expect(() => tileOf(map, { zoom: 2, x: 4, y: 0 })).toThrow('from 0 to 3');
  expect(() => finish(nearestRoad(map.graph, [0, 91], 1, run()))).toThrow('`latitude`');
  expect(() => finish(nearestRoad(map.graph, [0, 0], -1, run()))).toThrow('`radius`');
});
