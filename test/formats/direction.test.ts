import { expect, test } from 'vitest';
import { endsOf, imported, notesOf, roadsOf } from '../support/files.js';

const AS = {
  CSV: (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'),
  JSON: (rows) => JSON.stringify(rows),
  'JSON Lines': (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
  GeoJSON: (rows) =>
    JSON.stringify({
      type: 'FeatureCollection',
      features: [
        ...[...'abcd'].map((id, x) => ({ type: 'Feature', id, geometry: { type: 'Point', coordinates: [x, 0] } })),
        ...rows.map(({ from, to, ...properties }) => ({
          type: 'Feature',
          properties,
          geometry: { type: 'LineString', coordinates: [from, to].map((id) => ['abcd'.indexOf(id), 0]) },
        })),
      ],
    }),
  GraphML: (rows) =>
    `<graphml><graph edgedefault="directed">${rows.map(
      ({ from, to, ...data }) =>
        `<edge source="${from}" target="${to}">${Object.entries(data).map(([key, value]) => `<data key="${key}">${value}</data>`)}</edge>`,
    )}</graph></graphml>`,
};
const chain = (name, ...values) =>
  values.map((value, index) => ({ from: 'abc'[index], to: 'bcd'[index], [name]: value }));

const COLUMNS = [
  ['oneway', chain('oneway', 'no', 'yes', '-1'), 'a>b b>a b>c d>c'],
  ['an empty oneway', chain('One Way', '', true), 'a>b b>a b>c'],
  ["Geofabrik's letters", chain('oneway', 'B', 'F', 'T'), 'a>b b>a b>c d>c'],
  ["ArcGIS's letters", chain('ONEWAY', 'FT', 'TF', 'N'), 'a>b c>b'],
  ['words', chain('direction', 'both', 'backward'), 'a>b b>a c>b'],
  ['directed', chain('directed', 0, 1), 'a>b b>a b>c'],
  ['bidirectional', chain('bidirectional', true, false), 'a>b b>a b>c'],
  ["Gephi's type", chain('type', 'Undirected', 'Directed'), 'a>b b>a b>c'],
  [
    'oneway, with both ways listed',
    [...chain('oneway', false, true), { from: 'b', to: 'a', oneway: false }],
    'a>b b>c b>a',
  ],
];

test.each(Object.keys(AS).flatMap((format) => COLUMNS.map((column) => [format, ...column])))(
  '%s follows %s',
  async (format, _name, rows, expected) => {
    const graph = await imported(AS[format](rows));
    expect([endsOf(graph).join(' '), notesOf(graph)]).toEqual([expected, expect.stringMatching(/each way|both ways/)]);
  },
);

test.each(Object.keys(AS))('%s gives the road back every reverse column', async (format) => {
  const rows = [
    { from: 'a', to: 'b', cost: 1, reverse_cost: 2, cost_s: 10, reverse_cost_s: 20 },
    { from: 'b', to: 'c', cost: -1, reverse_cost: 3, cost_s: -1, reverse_cost_s: 30 },
  ];
  expect(roadsOf(await imported(AS[format](rows)), 'cost', 'cost_s', 'reverse_cost_s')).toEqual([
    'a>b 1 10 -',
    'b>a 2 20 -',
    'c>b 3 30 -',
  ]);
});

test.each([
  [
    'node-link JSON',
    '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}], "directed": false}',
    'a>b b>a',
  ],
  ['graphology', '{"options": {"type": "undirected"}, "edges": [{"source": "a", "target": "b"}]}', 'a>b b>a'],
  [
    'mixed graphology',
    '{"options": {"type": "mixed"}, "edges": [{"source": "a", "target": "b", "undirected": true}, {"source": "b", "target": "c"}]}',
    'a>b b>a b>c',
  ],
  ['KONECT', '% sym unweighted\n% 1 2 2\n1 2\n', '1>2 2>1'],
  ['directed KONECT', '% asym unweighted\n1 2\n', '1>2'],
  ['bipartite KONECT', '% bip unweighted\n1 1\n', '1>right:1 right:1>1'],
  ['Matrix Market', '%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n', '2>1 1>2 2>2'],
  ['general Matrix Market', '%%MatrixMarket matrix coordinate real general\n3 3 1\n2 1 5\n', '2>1'],
  ['SNAP', '# Undirected graph: a\n0 1\n1 2\n', '0>1 1>0 1>2 2>1'],
  ['SNAP with both ways', '# Undirected graph: a\n0 1\n1 0\n', '0>1 1>0'],
  ['OSMnx', 'u,v,key,oneway\n1,2,0,False\n', '1>2'],
  ['two streets between two corners', 'from,to,oneway,length\na,b,no,1\nb,a,no,2\n', 'a>b b>a b>a a>b'],
  ['a roundabout', 'from,to,oneway,junction\na,b,,roundabout\nb,c,yes,\n', 'a>b b>c'],
  ['a database', ':START_ID,:END_ID,oneway:boolean\na,b,false\n', 'a>b'],
])('the direction of %s', async (_name, file, expected) => {
  expect(endsOf(await imported(file)).join(' ')).toBe(expected);
});

test('--one-way adds no road back, and an unknown direction is a bad row', async () => {
  expect(endsOf(await imported('from,to,oneway\na,b,no\nb,c,-1\n', { oneWay: true }))).toEqual(['a>b', 'c>b']);
  await expect(imported('from,to,oneway\na,b,uphill\n')).rejects.toThrow(/line 2.*"uphill" is no direction/);
});
