import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insertRoads, updateCities, updateRoads } from '../../engine/graph/batch-writes.js';
import { CHUNK_SIZE } from '../../engine/graph/column.js';
import { Elements } from '../../engine/graph/elements.js';
import { shapeOf } from '../../engine/graph/shapes.js';
import { Slots } from '../../engine/graph/slots.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';
import { run } from '../support/processes.js';

const line = (...coordinates) => ({ type: 'LineString', coordinates });
const degrees = (limit, isRounded) =>
  isRounded
    ? fc.integer({ min: -limit * 1e7, max: limit * 1e7 }).map((units) => units / 1e7)
    : fc.double({ min: -limit, max: limit, noNaN: true }).map((value) => value + 0);
const points = fc.tuple(fc.boolean(), fc.nat(2)).chain(([isRounded, extras]) => {
  const point = fc.tuple(degrees(180, isRounded), degrees(90, isRounded), ...Array(extras).fill(degrees(9000, false)));
  return fc.array(point, { minLength: 2, maxLength: 5 });
});
const geometry = fc.oneof(
  { weight: 4, arbitrary: points.map((coordinates) => line(...coordinates)) },
  points.map((coordinates) => ({ coordinates, type: 'LineString' })),
  fc.constantFrom(
    7,
    'LINESTRING (0 0, 1 1)',
    line([0, 0]),
    line([0, 0], [1, 1, 1]),
    line([0, 0], [500, 1]),
    line([0, 0], ['1', 1]),
    { ...line([0, 0], [1, 1]), bbox: [0, 0, 1, 1] },
  ),
);

test('any geometry reads back as it was written in every version, and differs only where it changed', () => {
  const slots = [0, 1, 2, CHUNK_SIZE - 1, CHUNK_SIZE];
  const writes = fc.array(fc.tuple(fc.constantFrom(...slots), fc.option(fc.nat(3))), { maxLength: 8 });
  const forks = fc.array(fc.tuple(fc.nat(), writes), { maxLength: 6 });
  fc.assert(
    fc.property(fc.array(geometry, { minLength: 4, maxLength: 4 }), forks, (values, steps) => {
      const versions = [[new Elements(new Slots()), []]];
      for (const [parent, changes] of steps) {
        const [base, baseModel] = versions[parent % versions.length];
        const [elements, model] = [base.fork(null), baseModel.slice()];
        for (const [slot, index] of changes) {
          // A read comes between the writes, since the last one is remembered.
          elements.value(slot, 'geometry');
          if (index === null) elements.delete(slot);
          else elements.write(slot, { geometry: values[index] });
          model[slot] = index === null ? undefined : JSON.stringify(values[index]);
          expect(JSON.stringify(elements.properties(slot).geometry)).toBe(model[slot]);
        }
        versions.push([elements, model]);
      }
      const [last, lastModel] = versions.at(-1);
      for (const [elements, model] of versions) {
        expect(slots.map((slot) => JSON.stringify(elements.properties(slot).geometry))).toEqual(
          slots.map((slot) => model[slot]),
        );
        expect(elements.differences(last)).toEqual(slots.filter((slot) => model[slot] !== lastModel[slot]));
      }
    }),
    runs(500),
  );
});

const BEND = line([10, 60], [10.005, 60.001], [10.01, 60]);
const STRAIGHT = line([10, 60], [10.01, 60]).coordinates;
const PLACES = { a: { longitude: 10, latitude: 60 }, b: { longitude: 10.01, latitude: 60 } };
const withRoad = (value, cities = PLACES) => Memory.of({ cities, roads: [['a', 'b', { geometry: value }]] });

test.each([
  ['a line between the cities', BEND, true],
  ['ends that are a metre off', line([10.00001, 60.00001], [10.005, 60.001], [10.00998, 60]), true],
  ['heights', line([10, 60, 5], [10.005, 60.001, 7], [10.01, 60, 6]), true],
  ['a further member', { ...BEND, bbox: [10, 60, 10.01, 60.001] }, true],
  ['an end that is five metres off', line([10, 60], [10.005, 60.001], [10.01, 60.00005]), false],
  ['a line the other way', line(...BEND.coordinates.toReversed()), false],
  ['a point off the globe', line([10, 60], [10, 91], [10.01, 60]), false],
  ['another type', { ...BEND, type: 'MultiPoint' }, false],
  ['text', JSON.stringify(BEND), false],
])('%s is a shape or not', async (_name, value, isShape) => {
  const { graph } = await withRoad(value);
  expect(shapeOf(graph, 0)).toEqual(isShape ? value.coordinates.map((point) => point.slice(0, 2)) : STRAIGHT);
  expect(graph.roads.value(0, 'geometry')).toEqual(value);
});

test('a city without a position cannot contradict a shape, but one that moves away does', async () => {
  expect(shapeOf((await withRoad('none', {})).graph, 0)).toBeNull();
  const memory = await withRoad(BEND, { a: PLACES.a });
  expect(shapeOf(memory.graph, 0)).toEqual(BEND.coordinates);
  await memory.change((draft) => updateCities(draft, [{ id: 'b', properties: { longitude: 11, latitude: 60 } }]));
  expect(shapeOf(memory.graph, 0)).toEqual([STRAIGHT[0], [11, 60]]);
});

test('a shape is packed, and an update of another property shares it', async () => {
  const memory = await withRoad(BEND);
  const before = memory.graph.roads;
  expect(before.packedBytes(0)).toBeLessThan(8 * BEND.coordinates.length);
  await memory.change((draft) => updateRoads(draft, [{ id: 'r0', properties: { toll: 1 } }]));
  await memory.change((draft) => updateRoads(draft, [{ id: 'r0', properties: { toll: 2, geometry: BEND } }]));
  expect(memory.graph.roads.chunk('geometry', 0)).toBe(before.chunk('geometry', 0));
});

test('the road back of a two-way road gets the shape reversed, and any other geometry as it is', async () => {
  const memory = await Memory.of({ cities: PLACES });
  const elsewhere = line([0, 0], [1, 1]);
  const roads = [BEND, elsewhere].map((value) => ({
    from: 'a',
    to: 'b',
    twoWay: true,
    properties: { geometry: value },
  }));
  await memory.change((draft) => insertRoads(draft, roads, 'ERROR'));
  expect(shapeOf(memory.graph, 1)).toEqual(BEND.coordinates.toReversed());
  expect(memory.graph.roads.value(3, 'geometry')).toEqual(elsewhere);
});

test('one write cannot fill the memory outside the heap with shapes', async () => {
  const program = `
    import { Draft, Graph } from './dist/engine/graphs.js';
    const draft = new Draft(Graph.empty('g', 'g', null));
    const city = draft.insertCity({ labels: [], properties: {} });
    const coordinates = Array.from({ length: 1000 }, (_, i) => [i / 7, i / 13, i]);
    const properties = { geometry: { type: 'LineString', coordinates } };
    for (let i = 0; i < 4000; i++) draft.insertRoad({ label: 'R', from: city, to: city, properties });`;
  const { stderr } = await run(process.execPath, ['--max-old-space-size=32', '--input-type=module'], {
    input: program,
  });
  expect(stderr).toMatch(/One write may add shapes of at most \d+ MB/);
});
