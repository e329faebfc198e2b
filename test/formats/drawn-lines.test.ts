import { expect, test } from 'vitest';
import { exportGraph } from '../../formats/export.js';
import { imported, importer } from '../support/files.js';

const pointsOf = (text) => text.split(', ').map((point) => point.split(' ').map(Number));
const shape = (text) => ({ type: 'LineString', coordinates: pointsOf(text) });
const shapesOf = ({ roads }) => roads.map(({ properties }) => properties.geometry);
const collection = (...features) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: features.map(([geometry, properties]) => ({ type: 'Feature', geometry, properties })),
  });
const [ALONG, AGAINST] = ['1 1, 2 3, 4 4', '4 4, 2 3, 1 1'];
const CITIES = 'id,lon,lat\na,1,1\nb,4,4\n';

test('a GeoJSON line is the shape, reversed on the way back', async () => {
  const lines = { type: 'MultiLineString', coordinates: [pointsOf(ALONG), pointsOf('4 4, 5 5')] };
  expect(shapesOf(await imported(collection([lines, {}]), { twoWay: true }))).toEqual([
    shape(ALONG),
    shape(AGAINST),
    undefined,
    undefined,
  ]);
});

test('a line between named cities is turned and extended to join them', async () => {
  const ends = { from: 'a', to: 'b' };
  const graph = await imported([CITIES, collection([shape(AGAINST), ends], [shape('3 3, 2 1'), ends])]);
  expect(shapesOf(graph)).toEqual([shape(ALONG), shape('1 1, 2 1, 3 3, 4 4')]);
});

test("a feature's own property geometry stays", async () => {
  const graph = await imported(collection([shape(ALONG), { geometry: 'bent' }]));
  expect([shapesOf(graph), graph.report.files[0].notes.join()]).toEqual([['bent'], expect.stringMatching(/was kept/)]);
});

test.each([
  ['', undefined],
  [', geometry MAP', shape(ALONG)],
])('a graph type gets shapes only if it declares them: "%s"', async (declared, expected) => {
  const target = await importer();
  await target.load(
    `CREATE GRAPH g {(:City {latitude FLOAT, longitude FLOAT}), (:City)-[:Road {distance FLOAT${declared}}]->(:City)};`,
  );
  await target.load(collection([shape(ALONG), {}]), { graph: 'g' });
  expect(shapesOf(target.contents('g'))).toEqual([expected]);
});

const PROJECTED = 'LINESTRING (500000 4000000, 500100 4000100)';
const table = (...rows) => `u,v,key,geometry\n${rows.map(([u, v, text]) => `${u},${v},0,"${text}"`).join('\n')}`;

test("OSMnx's CSV has shapes where its geometry is in degrees", async () => {
  const file = table(
    ['a', 'b', `LINESTRING (${ALONG})`],
    ['c', 'a', 'LINESTRING Z (1 1 9, 0 1 9, 0 0 9)'],
    ['a', 'd', PROJECTED],
  );
  const graph = await imported(file);
  expect(shapesOf(graph)).toEqual([shape(ALONG), shape('0 0, 0 1, 1 1'), PROJECTED]);
  expect([graph.roads[0].id, graph.cities[2].properties]).toEqual(['a-b-0', { latitude: 0, longitude: 0 }]);
  expect(shapesOf(await imported(file, { columnType: ['geometry=string'] }))[0]).toBe(`LINESTRING (${ALONG})`);
});

test("so has OSMnx's GraphML, also for undirected edges", async () => {
  const key = (name, domain) => `<key id="${name}" for="${domain}" attr.name="${name}" attr.type="string"/>`;
  const city = (id, degrees) =>
    `<node id="${id}"><data key="x">${degrees}</data><data key="y">${degrees}</data></node>`;
  const file = `<graphml>${key('crs', 'graph')}${key('x', 'node')}${key('y', 'node')}${key('geometry', 'edge')}
    <graph edgedefault="undirected"><data key="crs">epsg:4326</data>${city('a', 1)}${city('b', 4)}
    <edge source="a" target="b"><data key="geometry">LINESTRING (${AGAINST})</data></edge></graph></graphml>`;
  expect(shapesOf(await imported(file))).toEqual([shape(ALONG), shape(AGAINST)]);
});

test.each(['csv', 'graphml', 'geojson'])(
  'a shape and a text that looks like one both return from %s',
  async (format) => {
    const target = await importer();
    const values = [shape(ALONG), `LINESTRING (${ALONG})`];
    await target.load([CITIES, JSON.stringify(values.map((geometry) => ({ from: 'a', to: 'b', geometry })))]);
    const graph = target.database.catalog.require('default');
    const files = (format === 'csv' ? ['cities', 'roads'] : ['roads']).map((contents) =>
      [...exportGraph(graph, format, contents)].join(''),
    );
    expect(shapesOf(await imported(files))).toEqual(values);
  },
);
