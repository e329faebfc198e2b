import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NonFiniteFilter } from '../../formats/json/text.js';
import { endsOf, imported, notesOf, roadsOf } from '../support/files.js';
import { runs } from '../support/graphs.js';

const ROAD = { source: 'a', target: 'b', weight: 4 };
const NODES = [{ id: 'a' }, { id: 'b' }];

// Each holds two cities and a road of weight 4 from a to b.
const DOCUMENTS = {
  'a list of another name': { cities: NODES, lanes: [ROAD] },
  'two lists of other names': { name: 'net', stations: NODES, colours: [{ id: 'red' }], lanes: [ROAD] },
  'a wrapper': { graph: { nodes: NODES, edges: [ROAD] } },
  "a wrapper of the user's": { denmark: { nodes: NODES, edges: [ROAD] } },
  'JSON Graph Format': {
    graphs: [{ nodes: { a: {}, b: {} }, edges: [{ source: 'a', target: 'b', metadata: { weight: 4 } }] }],
  },
  'roads by their keys': { nodes: NODES, edges: { r: ROAD } },
  'bare ids and lists': { nodes: ['a', 'b'], edges: [['a', 'b', 4]] },
  'an array of lists': [['a', 'b', { weight: 4 }]],
  'a map of weights': { a: { b: 4 }, b: {} },
  'a map of properties': { a: { b: { weight: 4 } } },
  'a map of pairs': { a: [['b', 4]], b: [] },
  'a map of objects': { graph: { a: [{ to: 'b', weight: 4 }], b: [] } },
  'a map beside cities': { nodes: NODES, adjacency: { a: { b: 4 }, b: {} } },
  "NetworkX's adjacency": { nodes: NODES, adjacency: [[{ id: 'b', weight: 4 }], []] },
  'cities with their neighbours': [
    { id: 'a', neighbors: { b: 4 } },
    { id: 'b', neighbors: [] },
  ],
  'cities with their roads': { cities: [{ id: 'a', roads: [{ to: 'b', weight: 4 }] }, NODES[1]] },
  'links by place': { nodes: [{ name: 'a' }, { name: 'b' }], links: [{ source: 0, target: 1, weight: 4 }] },
  'links by place beside ids': { links: [{ source: 0, target: 1, weight: 4 }], nodes: NODES },
  'links that hold their nodes': { nodes: NODES, links: [{ source: NODES[0], target: NODES[1], weight: 4 }] },
  graphology: { nodes: [{ key: 'a' }, { key: 'b' }], edges: [{ source: 'a', target: 'b', attributes: { weight: 4 } }] },
  Cytoscape: { elements: { nodes: NODES.map((data) => ({ data })), edges: [{ data: ROAD }] } },
  "Cytoscape's flat list": [{ data: ROAD, group: 'edges' }, ...NODES.map((data) => ({ data }))],
  'a quoted number': [{ ...ROAD, weight: '4' }],
  "MongoDB's ids": [{ _id: 'r', ...ROAD }],
  APOC: {
    nodes: NODES.map(({ id }) => ({ type: 'node', id, labels: ['Town'] })),
    rels: [{ type: 'relationship', label: 'R', properties: { weight: 4 }, start: NODES[0], end: NODES[1] }],
  },
};

test.each(Object.entries(DOCUMENTS))('%s, on one line or many', async (_name, document) => {
  for (const indent of [0, 1]) {
    const graph = await imported(JSON.stringify(document, null, indent));
    expect([graph.cities.map(({ id }) => id), graph.roads]).toMatchObject([
      ['a', 'b'],
      [{ from: 'a', to: 'b', properties: { weight: 4 } }],
    ]);
  }
});

test('what a document has besides is named', async () => {
  const graph = await imported(
    JSON.stringify({ directed: true, graph: {}, title: 'x', edges: [ROAD], lines: [{ id: 1 }], nodes: NODES }),
  );
  expect(notesOf(graph)).toMatch(/left out: "title", "lines"\./);
  await expect(imported('{"sizes": [[0, 1], [1, 0]], "unit": "km"}')).rejects.toThrow(
    /no list of cities or roads, only "sizes"/,
  );
});

test.each(['[[0, 1, 2], [1, 0, 3], [2, 3, 0]]', '{"labels": ["a", "b"], "matrix": [[0, 1], [1, 0]]}'])(
  'a matrix is no list of roads: %s',
  async (file) => {
    await expect(imported(file)).rejects.toThrow(/matrix/);
  },
);

test('quoted numbers become numbers on roads, but codes stay text', async () => {
  const { cities, roads } = await imported(
    JSON.stringify({
      nodes: [{ id: 'a', lat: '55.5', lon: '8', zip: '6760', size: '9' }],
      edges: [{ from: 'a', to: 'a', fare: '2.5', ref: '24', lanes: '1,2' }],
    }),
  );
  expect([cities[0].properties, roads[0].properties]).toEqual([
    { latitude: 55.5, longitude: 8, zip: '6760', size: '9' },
    { fare: 2.5, ref: '24', lanes: '1,2' },
  ]);
});

test('a flag that fits no key is a warning, and one that fits no table an error', async () => {
  expect(notesOf(await imported(JSON.stringify([ROAD]), { idColumn: 'code' }))).toMatch(/no file has a column "code"/);
  await expect(imported('from,to\na,b\n', { idColumn: 'code' })).rejects.toThrow(/no file has a column "code"/);
});

test('column flags serve JSON and GraphML', async () => {
  const json = await imported('[{"p": "a", "q": "b", "km": 4, "ref": 7}]', {
    fromColumn: 'p',
    toColumn: 'q',
    columnType: ['km=ignore', 'ref=string'],
  });
  expect(json.roads).toMatchObject([{ from: 'a', properties: { ref: '7' } }]);
  const node = (id, code) => `<node id="${id}"><data key="code">${code}</data></node>`;
  const graphml = `<graphml><graph>${node(1, 'a')}${node(2, 'b')}<edge source="1" target="2"/></graph></graphml>`;
  expect(endsOf(await imported(graphml, { idColumn: 'code' }))).toEqual(['a>b']);
});

test.each(['[{"from": "NaN", "to": "b", "km": NaN, "most": -Infinity}]', '{"from": "NaN", "to": "b", "km": NaN}'])(
  'NaN is no value: %s',
  async (file) => {
    const graph = await imported(file);
    expect([roadsOf(graph, 'km', 'most'), notesOf(graph)]).toEqual([['NaN>b - -'], expect.stringMatching(/NaN/)]);
  },
);

test('NaN is found wherever the text is cut', () => {
  const word = fc.constantFrom('NaN', '-Infinity', 'Infinity', '"NaN"', '"\\"NaN"', '"\\\\"', '-1', '"-In"');
  fc.assert(
    fc.property(fc.array(word), fc.integer({ min: 1, max: 12 }), (words, size) => {
      const [filter, text] = [new NonFiniteFilter(), words.join()];
      const pieces = text.match(new RegExp(`.{1,${size}}`, 'g')) ?? [];
      expect(pieces.map((piece) => filter.write(piece, false)).join('') + filter.write('', true)).toBe(
        words.map((each) => (/^(?:NaN|-?Infinity)$/.test(each) ? 'null' : each)).join(),
      );
    }),
    runs(300),
  );
});

test("OSMnx's GraphML has positions, numbers and truth values", async () => {
  const keys = ['crs', 'x', 'y', 'osmid', 'speed_kph', 'oneway'].map(
    (name) => `<key id="${name}" attr.name="${name}" attr.type="string"/>`,
  );
  const data = (values) =>
    Object.entries(values)
      .map(([key, value]) => `<data key="${key}">${value}</data>`)
      .join('');
  const { cities, roads } = await imported(`<graphml>${keys.join('')}<graph edgedefault="directed">
    <node id="a">${data({ x: 8.5, y: 55 })}</node>
    <edge source="a" target="a">${data({ osmid: 7, speed_kph: '50.0', oneway: 'False' })}</edge>${data({ crs: 'epsg:4326' })}</graph></graphml>`);
  expect([cities[0].properties, roads.map(({ properties }) => properties)]).toEqual([
    { longitude: 8.5, latitude: 55 },
    [{ osmid: '7', speed_kph: 50, oneway: false }],
  ]);
});

test("yEd's captions are names, and infinity is no value", async () => {
  const graph =
    await imported(`<graphml xmlns:y="y"><key id="g" yfiles.type="nodegraphics"/><key id="c" attr.name="most" attr.type="double"/>
    <graph><node id="a"><data key="c">INF</data><data key="g"><y:ShapeNode> <y:NodeLabel>Ribe<y:LabelModel/>
    </y:NodeLabel></y:ShapeNode></data></node></graph></graphml>`);
  expect([graph.cities[0].properties, notesOf(graph)]).toEqual([
    { name: 'Ribe' },
    expect.stringMatching(/"INF" was read as no value/),
  ]);
});

test('GEXF, with attributes and their defaults', async () => {
  const graph = await imported(`<gexf><graph>
    <attributes class="node"><attribute id="0" title="lat" type="double"/><attribute id="1" title="port" type="boolean"><default>false</default></attribute></attributes>
    <nodes><node id="a" label="Ribe"><attvalues><attvalue for="0" value="55.3"/></attvalues></node><node id="b"/></nodes>
    <edges><edge source="a" target="b"/><edge source="b" target="b" type="directed" weight="4"/></edges></graph></gexf>`);
  expect([graph.cities[0].properties, roadsOf(graph, 'weight')]).toEqual([
    { name: 'Ribe', latitude: 55.3, port: false },
    ['a>b 1', 'b>a 1', 'b>b 4'],
  ]);
});

test('GML, with entities, lists, and its direction last', async () => {
  const file = (last) => `Creator "x"\ngraph\n[ # roads
    node [ id 1 label "K&ouml;ge &#38;\nco" Latitude 55.4 Longitude 12 tag "p" tag "q" graphics [ w 2 ] ] node [ id 2 ]
    edge [ source 1 target 2 weight 4.5 ] ${last} ]`;
  const graph = await imported(file('directed 1'));
  expect([graph.cities[0].properties, roadsOf(graph, 'weight')]).toEqual([
    { name: 'Köge &\nco', latitude: 55.4, longitude: 12, tag: ['p', 'q'], graphics: { w: 2 } },
    ['1>2 4.5'],
  ]);
  expect(endsOf(await imported(file('')))).toEqual(['1>2', '2>1']);
  await expect(imported(file('node ['))).rejects.toThrow(/cut short/);
});

const MARKED = (id) => `:\`UNIQUE IMPORT LABEL\`{\`UNIQUE IMPORT ID\`: ${id}}`;
const APOC_STATEMENTS = (rows) => `${rows('[{_id:0, properties:{name:"a"}}, {_id:1, properties:{name:"b"}}]')}
CREATE (n${MARKED('row._id')}) SET n += row.properties SET n:Town;
${rows('[{start: {_id:0}, end: {_id:1}, properties:{km:4}}]')}
MATCH (start${MARKED('row.start._id')}) MATCH (end${MARKED('row.end._id')})
CREATE (start)-[r:ROAD]->(end) SET r += row.properties;
MATCH (n:\`UNIQUE IMPORT LABEL\`) WITH n LIMIT 20000 REMOVE n:\`UNIQUE IMPORT LABEL\` REMOVE n.\`UNIQUE IMPORT ID\`;`;

test.each([
  [
    'MERGE',
    "MERGE (a:Town {name: 'a'}) MERGE (b:Town {name: 'b'}) MERGE (a)-[:ROAD {km: 4}]->(b);\nMERGE (:Town {name: 'a'});",
  ],
  [
    'APOC for neo4j-shell',
    `BEGIN\nCREATE RANGE INDEX FOR (n:Town) ON (n.name);\nCOMMIT\nSCHEMA AWAIT\nBEGIN\n${APOC_STATEMENTS((list) => `UNWIND ${list} AS row`)}\nCOMMIT\n`,
  ],
  [
    'APOC with parameters',
    `:begin\n:commit\nCALL db.awaitIndexes(300);\n${APOC_STATEMENTS((list) => `:param rows => ${list}\n:begin\nUNWIND $rows AS row`)}`,
  ],
])('a script: %s', async (_name, file) => {
  expect(await imported(file)).toMatchObject({
    cities: ['a', 'b'].map((name) => ({ labels: ['Town'], properties: { name } })),
    roads: [{ label: 'ROAD', properties: { km: 4 } }],
  });
});

test('a statement that finds no city is reported', async () => {
  const graph = await imported("CREATE (:Town {name: 'a'});\nMATCH (a {name: 'A'}) CREATE (a)-[:R]->(a);");
  expect(notesOf(graph)).toMatch(/1 statement\(s\) changed nothing, the first on line 2/);
});
