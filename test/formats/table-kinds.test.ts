import { expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { endsOf, imported, notesOf, roadsOf } from '../support/files.js';

test.each([
  ['names without a header', 'Ribe,Varde,4\nVarde,Skjern,5\n', 'Ribe>Varde 4, Varde>Skjern 5'],
  ['names alone', 'Ribe Varde\nVarde Skjern\n', 'Ribe>Varde -, Varde>Skjern -'],
  ['cities that look like headers', 'A,B\nB,C\n', 'A>B -, B>C -'],
  ['quoted names', '"Ribe Syd" Varde 4\nVarde "Skjern Nord" 5\n', 'Ribe Syd>Varde 4, Varde>Skjern Nord 5'],
  ['a comment above names', '# roads\nRibe,Varde,4\nVarde,Skjern,5\n', 'Ribe>Varde 4, Varde>Skjern 5'],
  ['a line of counts', '3 2\n1 2 4\n2 3 5\n', '1>2 4, 2>3 5'],
  ['counts as wide as the rows', '4 3\n1 2\n2 3\n3 4\n', '1>2 -, 2>3 -, 3>4 -'],
  ['counts on two lines', '3\n2\n0 1 0.5\n1 2 0.25\n', '0>1 0.5, 1>2 0.25'],
  ['counts above names', '3 2\nRibe Varde 4\nVarde Skjern 5\n', 'Ribe>Varde 4, Varde>Skjern 5'],
  ['a first row that could be counts', '3 1\n1 2\n2 3\n', '3>1 -, 1>2 -, 2>3 -'],
  ['three roads with weights', '1 2 5\n2 3 6\n3 1 7\n', '1>2 5, 2>3 6, 3>1 7'],
  ['a weight that may be missing', '1 2 50\n2 3\n3 4 70\n', '1>2 50, 2>3 -, 3>4 70'],
  ['a matrix', 'km,a,b\na,0,4\nb,5,0\n', 'a>b 4, b>a 5'],
  ['a matrix with a title and gaps', 'Distances\n;a;b;c\nc;;2,5;-\na;-;4;inf\nb;0;-;\n', 'c>b 2.5, a>b 4'],
  ['half a matrix', ',a,b,c\na,0,,\nb,4,0,\nc,6,5,0\n', 'b>a 4, a>b 4, c>a 6, a>c 6, c>b 5, b>c 5'],
  ['a matrix with totals, and labels in two cases', ',A,B,Total\na,0,4,4\nb,5,0,5\nTotal,5,4,9\n', 'a>b 4, b>a 5'],
  ['a matrix labelled on top', 'p,q,r\n0,4,0\n0,0,5\n0,0,0\n', 'p>q 4, q>r 5'],
  ['a matrix labelled on the left', 'p,0,4,0\nq,0,0,5\nr,0,0,0\n', 'p>q 4, q>r 5'],
  ['a numbered matrix without a corner', '1,2\n1,0,4\n2,5,0\n', '1>2 4, 2>1 5'],
  ['years in a header', 'From,To,2020,weight\na,b,1,4\n', 'a>b 4'],
  ["R's matrix", '"a" "b"\n"a" 0 4\n"b" 5 0\n', 'a>b 4, b>a 5'],
  ['a matrix whose corner is a known header', 'name,a,b\na,0,4\nb,5,0\n', 'a>b 4, b>a 5'],
  ["pandas' index", ',source,target,weight\n0,1,2,4\n1,2,3,5\n', '1>2 4, 2>3 5'],
  [
    'Python dictionaries',
    "a b {'weight': np.float64(4.0), 'via': ('x', \"it's\"), 'open': True}\nb c {}\n",
    'a>b 4, b>c -',
  ],
  ['backslash quotes', 'from,to,name,weight\na,b,"the \\"old\\", way",4\n', 'a>b 4'],
  ['a cell that ends in a backslash', 'from,to,name,weight\na,b,"C:\\",4\n', 'a>b 4'],
  [
    'TNTP',
    '<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ \tInit node \tTerm node \tWeight (min) \t;\n\t1\t2\t4\t;\n',
    '1>2 4',
  ],
  [
    'APOC',
    '"_id","_labels","weight","_start","_end","_type","weight"\n"0",":A:B","9",,,,\n"1",":A","8",,,,\n,,,"0","1","R","4"\n',
    '0>1 4',
  ],
])('%s', async (_name, file, expected) => {
  expect(roadsOf(await imported(file), 'weight').join(', ')).toBe(expected);
});

test.each([
  'station1,station2',
  'Stop A,Stop B',
  'city_from,city_to',
  'from_station_name,to_station_name',
  'departure,arrival',
  'init_node,term_node',
  'person1,person2',
  'a,b',
])('ends called %s', async (header) => {
  expect(endsOf(await imported(`x1,x2,${header}\n1,2,p,q\n`))).toEqual(['p>q']);
});

test.each([
  ['a matrix without labels', '0 4 6\n4 0 5\n6 5 0\n', /matrix.*--format matrix/],
  ['a matrix after its size', '3\n0 4 6\n4 0 5\n6 5 0\n', /matrix.*--format matrix/],
  ['a matrix from origins to destinations', ',x,y\na,1,2\nb,3,4\n', /matrix.*--format matrix/],
  ['an adjacency list', '1 2 3 4\n2 3\n3\n', /adjacency.*--format adjacency/],
  ['an adjacency list of names', 'a,b,c\nb,c\nc,a\n', /adjacency/],
  ['an adjacency list with commas', '1\t2,3\n2\t3\n', /adjacency/],
  ['positions without a header', '0 -121.9 41.9\n1 -121.8 41.7\n', /--cities/],
  ['an adjacency list with colons', '1: 2\n2: 1\n', /adjacency/],
  ['a regular adjacency list', '1 2 4\n2 1 3\n3 2 4\n4 3 1\n', /adjacency/],
  ['counts that do not agree', '9 8\n1 2 4\n2 3 5\n', /announce 8 roads, but 2/],
  ['cut Matrix Market', '%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 5\n', /2 entries, but has 1/],
  ['cut TNTP', '<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 4 ;\n', /2 links, but has 1/],
  ['ends that are not the first columns', 'ZZ,410,AER,KZN\nYY,411,KZN,LED\n', /--from-column/],
  ['a word in a matrix', ',a,b,c\na,0,far,1\nb,5,0,1\nc,1,1,0\n', /line 2.*"far" in column "b"/],
  ['Pajek', '% roads\n*Vertices 2\n*Arcs\n1 2\n', /Pajek.*read_pajek/],
  ['Graphviz', '/* roads */ strict graph "a b" {\n a -- b }', /Graphviz.*gv2gml/],
  ['GTFS', 'trip_id,stop_id,stop_sequence\n1,a,1\n', /GTFS.*stop_times/],
  ['TopoJSON', '{"type": "Topology", "objects": {}, "arcs": []}', /TopoJSON.*ogr2ogr/],
  ['a shapefile', Buffer.from('0000270a00000000', 'hex'), /shapefile.*ogr2ogr/],
])('%s is refused by name', async (_name, file, message) => {
  await expect(imported(file)).rejects.toThrow(message);
});

test('--format reads what was refused, with the cities that have no road', async () => {
  const matrix = await imported('0 4 0\n5 0 0\n0 0 0\n', { format: 'matrix', weightProperty: 'km' });
  expect([roadsOf(matrix, 'km'), matrix.cities.length]).toEqual([['1>2 4', '2>1 5'], 3]);
  const lists = await imported('1: 2 3\n2: 3\n4:\n', { format: 'adjacency' });
  expect([endsOf(lists), lists.cities.length]).toEqual([['1>2', '1>3', '2>3'], 4]);
  expect(endsOf(await imported('0 4 6\n4 0 5\n6 5 0\n', { format: 'edge-list' }))).toEqual(['0>4', '4>0', '6>5']);
});

test('a matrix in a workbook, beside its cities', async () => {
  const sheet = (name, rows) => ({ sheet: name, data: rows.map((row) => row.map((value) => ({ value }))) });
  const workbook = writeXlsx([
    sheet('Towns', [
      ['Name', 'Size'],
      ['a', 1],
      ['b', 2],
    ]),
    sheet('Km', [
      ['From/To', 'a', 'b'],
      ['a', 0, 4],
      ['b', 5, 0],
    ]),
  ]);
  expect(roadsOf(await imported(await workbook.toBuffer()), 'weight')).toEqual(['a>b 4', 'b>a 5']);
});

test('the first row stays when ends are chosen by number', async () => {
  expect(endsOf(await imported('x,Ribe,Varde,4\ny,Varde,Skjern,5\n', { fromColumn: '2', toColumn: '3' }))).toEqual([
    'Ribe>Varde',
    'Varde>Skjern',
  ]);
});

test('a colon is part of a name unless it gives a type', async () => {
  const { roads, cities } = await imported([
    'id,name:en,name,osm:type\n1,Copenhagen,København,node\n2,,Ribe,node\n',
    'source:date,source,target,osm:id,km:int\n2020,1,2,7,4\n2021,2,1,7,5\n',
  ]);
  expect([cities[0], roads[0].properties]).toEqual([
    { id: '1', labels: ['City'], properties: { 'name:en': 'Copenhagen', name: 'København', 'osm:type': 'node' } },
    { 'source:date': 2020, 'osm:id': 7, km: 4 },
  ]);
});

test('ids of two spaces stay apart', async () => {
  const graph = await imported([':ID(Town)\n1\n2\n', ':ID(Port)\n1\n3\n', ':START_ID(Town),:END_ID(Port)\n1,1\n2,3\n']);
  expect([endsOf(graph), notesOf(graph)]).toEqual([['1>Port:1', '2>3'], expect.stringMatching(/id spaces/)]);
  await expect(imported([':ID(Town)\n1\n2\n', ':START_ID(Town),:END_ID(Port)\n1,2\n'])).rejects.toThrow(
    /"Port:2" is no city/,
  );
});

test('ids that differ only as numbers get a warning', async () => {
  expect(notesOf(await imported('from,to\n1,2.0\n2,3.0\n'))).toMatch(/"2" and "2.0" are two cities/);
  await expect(imported(['id\n1\n2\n', 'from,to\n1,2.0\n'])).rejects.toThrow(/"2" is one, but ids are text/);
});

test("the cities' ids are what the roads call them", async () => {
  const cities = 'id,abbr,name\n1,RB,Ribe\n2,VD,Varde\n';
  for (const [from, to] of [
    ['1', '2'],
    ['RB', 'VD'],
    ['Ribe', 'Varde'],
  ])
    expect((await imported([cities, `from,to\n${from},${to}\n`])).cities).toMatchObject([
      { id: from, properties: { name: 'Ribe' } },
      { id: to },
    ]);
  expect((await imported('iata,name\nAAA,Field\nBBB,Field\n')).cities).toMatchObject([{ id: 'AAA' }, { id: 'BBB' }]);
});

test('a description serves as the name, and stays', async () => {
  const { cities } = await imported('~id,code:string,desc:string\n1,RBE,Ribe Field\n');
  expect(cities[0].properties).toEqual({ code: 'RBE', desc: 'Ribe Field', name: 'Ribe Field' });
});

test('a column flag leaves alone the file that it cannot mean', async () => {
  const files = ['code,name,lat,lon\n1,Ribe,55,8\n2,Varde,56,8\n', 'code,p,q,kind\nx,1,2,Lane\nx,2,1,Ferry\n'];
  const graph = await imported(files, { idColumn: 'code', fromColumn: '2', toColumn: '3', labelColumn: 'roads:4' });
  expect(graph).toMatchObject({
    cities: [{ id: '1', labels: ['City'] }, { id: '2' }],
    roads: [{ from: '1', label: 'Lane', properties: { code: 'x' } }, { label: 'Ferry' }],
  });
});

test.each([
  ['from,to,km\na,b,1\nb,c,NA\n', /"NA" was read as no value/],
  ['from,to\na ,b\n', /Spaces around cells/],
  ['from,to\na,b\nfrom,to\nb,c\n', /repeat the header/],
  ['3 2\n1 2 4\n2 3 5\n', /Line 1 was taken as counts/],
  [',a,b\na,0,0\nb,5,0\n', /1 cell\(s\) with 0/],
  ['id,x,y\na,8.7,55.3\n', /--longitude-column/],
])('the report says what became of %j', async (file, note) => {
  expect(notesOf(await imported(file))).toMatch(note);
});
