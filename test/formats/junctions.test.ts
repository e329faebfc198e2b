import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endsOf, imported, importer, notesOf, roadsOf } from '../support/files.js';
import { runs } from '../support/graphs.js';

const pointsOf = (text) => text.split(' ').map((point) => point.split(',').map(Number));
const feature = (type, coordinates, properties = {}) => ({
  type: 'Feature',
  geometry: { type, coordinates },
  properties,
});
const line = (text, properties?) => feature('LineString', pointsOf(text), properties);
const collection = (...features) => JSON.stringify({ type: 'FeatureCollection', features });
const [ACROSS, UP] = ['0,1 1,1 2,1', '1,0 1,1 1,2'];

test.each([
  ['a crossing', [line(ACROSS), line(UP)], 4],
  ['a bridge', [line(ACROSS), line(UP, { bridge: 'yes' })], 2],
  ['a tunnel', [line(ACROSS, { Tunnel: 'T' }), line(UP, { Tunnel: 'F' })], 2],
  ['layers', [line(ACROSS, { layer: 1 }), line(UP, { layer: '2' })], 2],
  ['two bridges', [line(ACROSS, { bridge: true }), line(UP, { bridge: 'viaduct', layer: 1 })], 4],
  ['a ramp that ends on a road', [line(ACROSS), line('1,0 1,1', { bridge: 'yes' })], 3],
  ['a bridge in two halves', [line(ACROSS), line('1,0 1,1', { layer: 1 }), line('1,1 1,2', { layer: 1 })], 3],
  ['a road and its way back', [line(ACROSS), line('2,1 1,1 0,1')], 2],
  ['a city on a line', [line(ACROSS), feature('Point', [1, 1])], 2],
  ['a repeated point', [line('0,1 1,1 1,1 2,1 2,1')], 1],
])('%s', async (_name, features, roadCount) => {
  expect((await imported(collection(...features))).roads).toHaveLength(roadCount);
});

test('lines of two files meet, unless only ends may', async () => {
  const files = [collection(line(ACROSS, { id: 'x' })), collection(line(UP))];
  const graph = await imported(files);
  expect([graph.roads.slice(0, 2).map(({ id }) => id), notesOf(graph)]).toEqual([
    ['x:1', 'x:2'],
    expect.stringMatching(/--join-ends-only/),
  ]);
  expect(endsOf(await imported(files, { joinEndsOnly: true }))).toEqual(['0,1>2,1', '1,0>1,2']);
});

test('the parts of a feature share what adds up, and copy the rest', async () => {
  const properties = { distance: 8, time_min: 4, max_weight: 12, speed: 50 };
  const graph = await imported(
    collection(feature('MultiLineString', [pointsOf('0,0 1,0'), pointsOf('1,0 4,0')], properties)),
  );
  for (const road of graph.roads)
    for (const name in road.properties) road.properties[name] = Math.round(1e6 * road.properties[name]) / 1e6;
  expect(roadsOf(graph, ...Object.keys(properties))).toEqual(['0,0>1,0 2 1 12 50', '1,0>4,0 6 3 12 50']);
});

test('lines are cut just where a search through all of them finds a fork or an end', async () => {
  const point = fc.tuple(fc.nat(3), fc.nat(2));
  const lines = fc.array(fc.uniqueArray(point, { selector: String, minLength: 2, maxLength: 5 }), {
    minLength: 1,
    maxLength: 4,
  });
  const target = await importer();
  await fc.assert(
    fc.asyncProperty(lines, async (drawn) => {
      const all = drawn.map((points) => points.map(String));
      const isJunction = (place) => {
        const neighbours = all.flatMap((points) =>
          points.flatMap((each, i) => (each === place ? [points[i - 1], points[i + 1]] : [])),
        );
        return neighbours.includes(undefined) || new Set(neighbours).size > 2;
      };
      const expected = all.flatMap((points) =>
        points.filter(isJunction).flatMap((to, i, kept) => (i > 0 ? `${kept[i - 1]}>${to}` : [])),
      );
      await target.load(collection(...drawn.map((points) => feature('LineString', points))), { replace: true });
      expect(endsOf(target.contents())).toEqual(expected);
    }),
    runs(150),
  );
});
