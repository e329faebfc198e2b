import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { endsOf, imported } from '../support/files.js';

const lines = (...items) => items.map((item) => JSON.stringify(item)).join('\n');
const ARANGO = [
  [
    { _key: 'a', name: 'Alby' },
    { _key: 'b', name: 'Brby' },
  ],
  [{ _from: 'places/a', _to: 'places/b', km: 2.5 }],
];

// Each holds one road of 2.5 km from a to b.
const SAME_ROAD = {
  CSV: 'from,to,km\na,b,2.5\n',
  TSV: 'source\ttarget\tkm\na\tb\t2.5\n',
  'CSV with cities, roads first': ['From ID,To ID,km\na,b,2.5\n', 'City ID,Name\na,Alby\nb,Brby\n'],
  'neo4j-admin': ['id:ID,name,:LABEL\na,Alby,Town\nb,Brby,Town\n', ':START_ID,:END_ID,:TYPE,km:float\na,b,LANE,2.5\n'],
  Gremlin: ['~id,~label\na,town\nb,town\n', '~id,~from,~to,~label,km:double\n1,a,b,lane,2.5\n'],
  Gephi: 'Source,Target,Type,km\na,b,Directed,2.5\n',
  OSMnx: 'u,v,key,km\na,b,0,2.5\n',
  'ArangoDB JSON': ARANGO.map((items) => JSON.stringify(items)),
  'ArangoDB JSON Lines': ARANGO.map((items) => lines(...items)),
  GraphML: `<?xml version="1.0"?><graphml><key id="d0" for="edge" attr.name="km" attr.type="double"/>
    <graph edgedefault="directed"><edge source="a" target="b"><data key="d0">2.5</data></edge><node id="a"/><node id="b"/></graph></graphml>`,
  GQL: "INSERT (a:City {_id: 'a'}), (b:City {_id: 'b'}), (a)-[:Road {km: 2.5}]->(b);",
  Cypher:
    "// a dump\nCREATE (:City {_id: 'a'});\nCREATE (:City {_id: 'b'});\nMATCH (a {_id: 'a'}), (b {_id: 'b'}) CREATE (a)-[:Road {km: 2.5}]->(b);",
};

describe.each(Object.entries(SAME_ROAD))('%s', (_name, files) => {
  test.each([
    ['plain', (text) => text],
    ['gzipped', gzipSync],
    ['with a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ])('%s', async (_form, save) => {
    const { cities, roads } = await imported([files].flat().map((text) => save(text)));
    expect(cities.map(({ id }) => id)).toEqual(['a', 'b']);
    expect(roads).toMatchObject([{ from: 'a', to: 'b', properties: { km: 2.5 } }]);
  });
});

test('xlsx, with a sheet for each kind', async () => {
  const sheet = (name, rows) => ({ sheet: name, data: rows.map((row) => row.map((value) => ({ value }))) });
  const workbook = writeXlsx([
    sheet('Roads', [['Our roads'], ['From', 'To', 'Distance'], ['007', 8, 2.5]]),
    sheet('Towns', [
      ['Id', 'Name'],
      ['007', 'Alby'],
      [8, 'Brby'],
    ]),
  ]);
  expect(await imported(await workbook.toBuffer())).toMatchObject({
    cities: [{ id: '007', properties: { name: 'Alby' } }, { id: '8' }],
    roads: [{ from: '007', to: '8', properties: { distance: 2.5 } }],
  });
});

test('DIMACS with coordinates', async () => {
  const graph = await imported([
    'c two\np sp 3 1\na 1 2 80\n',
    'p aux sp co 3\nv 1 -73500000 41000000\nv 2 -73600000 41100000\nv 3 0 0\n',
  ]);
  expect(graph.cities).toMatchObject([
    { id: '1', properties: { longitude: -73.5, latitude: 41 } },
    { id: '2' },
    { id: '3' },
  ]);
  expect(graph.roads).toMatchObject([{ from: '1', to: '2', properties: { distance: 80 } }]);
});

test('SNAP', async () => {
  expect(endsOf(await imported('# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n'))).toEqual(['0>1', '1>2']);
  expect((await imported('1 2 -3\n2 3 4\n')).roads.map(({ properties }) => properties.weight)).toEqual([-3, 4]);
});

test('undirected means two-way in Gephi and GraphML', async () => {
  expect(endsOf(await imported('Source,Target,Type\na,b,Undirected\nb,c,Directed\n'))).toEqual(['a>b', 'b>a', 'b>c']);
  const graphml =
    '<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>';
  expect(endsOf(await imported(graphml))).toEqual(['a>b', 'b>a']);
  expect(endsOf(await imported(graphml, { oneWay: true }))).toEqual(['a>b']);
});

test('a negative cost means no road in pgRouting only', async () => {
  const { roads } = await imported('id,source,target,cost,reverse_cost\n1,1,2,3,4\n2,2,3,-1,5\n3,3,4,6,-1\n');
  expect(roads.map(({ from, to, properties }) => `${from}>${to} ${properties.cost}`)).toEqual([
    '1>2 3',
    '2>1 4',
    '3>2 5',
    '3>4 6',
  ]);
  expect((await imported('source,target,cost\n1,2,-1\n')).roads).toMatchObject([{ properties: { cost: -1 } }]);
});

test('neo4j-admin labels, lists and points', async () => {
  const { cities } = await imported(
    ':ID,tags:string[],location:point,:LABEL\na,x;y,"{latitude: 55.5, longitude: 12}",Town;Port\n',
  );
  expect(cities).toMatchObject([
    {
      labels: expect.arrayContaining(['Town', 'Port']),
      properties: { tags: ['x', 'y'], latitude: 55.5, longitude: 12 },
    },
  ]);
});

test('GeoJSON lines are joined at their ends and measured', async () => {
  const feature = (type, coordinates, properties = {}) => ({
    type: 'Feature',
    geometry: { type, coordinates },
    properties,
  });
  const features = [
    feature('LineString', [
      [0, 0],
      [1, 0],
      [1, 1],
    ]),
    feature('LineString', [
      [1, 1],
      [1, 2],
    ]),
    feature('Point', [1, 1], { id: 'mid', name: 'Midby' }),
  ];
  const { cities, roads } = await imported(JSON.stringify({ type: 'FeatureCollection', features }));
  expect([cities.length, roads[0].to, roads[1].from]).toEqual([3, 'mid', 'mid']);
  // A degree of a great circle is 111.2 km.
  expect(roads.map(({ properties }) => Math.round(properties.distance / 100))).toEqual([2224, 1112]);
});

test('the usual spellings of city columns', async () => {
  const { cities } = await imported(
    'Node ID,City Name,LAT,Lng,Label,Population\n1,Alby,55.5,12,Town,10\n2,Brby,56,13,Town,\n',
  );
  expect(cities).toEqual([
    { id: '1', labels: ['Town'], properties: { name: 'Alby', latitude: 55.5, longitude: 12, population: 10 } },
    { id: '2', labels: ['Town'], properties: { name: 'Brby', latitude: 56, longitude: 13 } },
  ]);
});
