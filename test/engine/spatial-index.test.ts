import { distance } from 'geokdbush';
import { beforeAll, expect, test } from 'vitest';
import { areaContents } from '../../engine/geo/area.js';
import { nearestCities, positionOf } from '../../engine/graph/spatial-index.js';
import { Memory } from '../support/memory.js';

const COUNT = 70_000;
let memory;

beforeAll(async () => {
  const place = (i) => ({ longitude: ((i * 0.7548776662) % 1) * 40, latitude: ((i * 0.5698402909) % 1) * 40 });
  const cities = Object.fromEntries(Array.from({ length: COUNT }, (_, i) => [`c${i}`, i % 9 ? place(i) : {}]));
  const roads = Array.from({ length: COUNT - 1 }, (_, i) => [`c${i}`, `c${i + 1}`]);
  memory = await Memory.of({ cities, roads });
  // The trees are built, and then outdated.
  drive(nearestCities(memory.graph, [0, 0], 1));
  await memory.execute(`MATCH (a {_id: 'c1'}), (b {_id: 'c40000'}) SET a.longitude = 20, a.latitude = 20.001
    DETACH DELETE b INSERT ({longitude: 20.001, latitude: 20})`);
});

function drive(task) {
  for (let pauses = 0; ; pauses++) {
    const { done, value } = task.next();
    if (done) return { value, pauses };
  }
}

const placed = ({ graph }) =>
  Array.from({ length: graph.cities.slotCount }, (_, city) => [city, positionOf(graph, city)]).filter(([, at]) => at);

test.each([1, 3, 4096, 4097, 100_000])('the %i nearest cities are those that sorting all gives', (limit) => {
  const expected = placed(memory)
    .map(([city, at]) => [city, distance(20, 20, ...at)])
    .sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  const { value, pauses } = drive(nearestCities(memory.graph, [20, 20], limit));
  expect(value).toEqual(expected.slice(0, limit).map(([city]) => city));
  expect(pauses).toBeGreaterThan(limit / 1000);
});

test('a large area has every road at its cities, pauses, and is a sample past the limit', () => {
  const { graph, engine } = memory;
  const box = { west: 5, south: 5, east: 35, north: 35 };
  const inside = new Set(placed(memory).flatMap(([city, at]) => (at.every((x) => x >= 5 && x <= 35) ? [city] : [])));
  const roads = Array.from({ length: COUNT - 1 }, (_, road) => road).filter((road) => {
    const ends = [graph.roadFrom(road), graph.roadTo(road)];
    return graph.roads.has(road) && ends.some((end) => inside.has(end)) && ends.every((end) => positionOf(graph, end));
  });
  const { value, pauses } = drive(areaContents(graph, box, COUNT, engine.startRun()));
  expect(value).toMatchObject({ cityCount: inside.size, isComplete: true });
  expect(value.roads.sort((a, b) => a - b)).toEqual(roads);
  expect(pauses).toBeGreaterThan(20);
  const { cities, ...sample } = drive(areaContents(graph, box, 1000, engine.startRun())).value;
  expect(sample).toEqual({ roads: [], cityCount: inside.size, isComplete: false });
  expect(cities.filter((city) => inside.has(city)).length).toBeGreaterThan(900);
  expect(cities.length).toBeLessThanOrEqual(1000);
});
