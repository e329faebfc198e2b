import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compressed, dataBlock, frame, headerBlock } from '../../bench/osm-pbf.js';
import { serverOn } from '../support/databases.js';
import { endsOf, importer } from '../support/files.js';
import { mapImporter, mapOf, node, PBF_HEADER, pbfOf, SAMPLE_MAP, way, xmlOf } from '../support/maps.js';
import { failureOf } from '../support/memory.js';
import { scratchFolder, wayline } from '../support/processes.js';

const { nodes, ways, relations } = SAMPLE_MAP;
const [XML, PBF] = [xmlOf(SAMPLE_MAP), pbfOf(SAMPLE_MAP)];
const tagged = nodes.filter(({ tags }) => Object.keys(tags).length > 0);
const nodeWith = (id) => nodes.find((each) => each.id === id);
const blocks = (...maps) => Buffer.concat([PBF_HEADER, ...maps.map((map) => compressed('OSMData', dataBlock(map)))]);
const inside = (map) => xmlOf(map).replace(/<\/?osm.*/g, '');

test.each([
  ['gzipped XML', gzipSync(XML)],
  ['PBF', PBF],
  ['PBF with plain nodes', pbfOf(SAMPLE_MAP, { isDense: false })],
  ['PBF on another scale', pbfOf(SAMPLE_MAP, { granularity: 10, offset: -5000 })],
  ['PBF without compression', Buffer.concat([PBF_HEADER, frame('OSMData', dataBlock(SAMPLE_MAP), 1, 0)])],
  ['PBF in reverse order', blocks({ relations }, { ways }, { nodes })],
  [
    'PBF with locations on ways',
    blocks({ nodes: tagged, relations, ways: ways.map((each) => ({ ...each, located: each.nodes.map(nodeWith) })) }),
  ],
  [
    'Overpass, with ways first and nodes again without their tags',
    `<osm><note>n</note><meta/>${inside({ ways, relations })}${inside({ nodes: [...tagged, ...nodes.map((each) => ({ ...each, tags: {} }))] })}</osm>`,
  ],
  [
    'Overpass, with positions in the ways',
    xmlOf({ nodes: tagged, ways, relations }).replace(
      /<nd ref="(\d+)"/g,
      (start, id) => `${start} lat="${nodeWith(+id).lat}" lon="${nodeWith(+id).lon}"`,
    ),
  ],
  [
    'JOSM, with deleted objects',
    XML.replace(
      '</osm>',
      `<node id="7" action="delete"/>${inside({ ways: [way(8, [11, 24]), way(9, [12, 24])] })}</osm>`
        .replace('id="8"', 'id="8" action="delete"')
        .replace('id="9"', 'id="9" visible="false"'),
    ),
  ],
  ['two extracts that overlap', [pbfOf({ nodes, relations, ways: [way(1, [12, 13]), ways[1]] }), xmlOf({ ways })]],
])('%s gives the graph that plain XML gives', async (_name, files) => {
  const load = await mapImporter();
  const { notes, ...expected } = await load(XML);
  expect([expected.roads.length, expected.runs.length]).toEqual([13, 3]);
  expect(await load(files)).toMatchObject(expected);
});

test.each([xmlOf, pbfOf])('negative ids are kept', async (write) => {
  const map = { nodes: [1, 2].map((id) => ({ ...node(id), id: -id })), ways: [way(-3, [-1, -2])] };
  const graph = await (await mapImporter())(write(map));
  expect([endsOf(graph), graph.roads[0].id]).toEqual([['-1>-2', '-2>-1'], '-3:1']);
});

test('a node that the writer of locations lacked is missing', async () => {
  const located = [node(1), node(2), { id: 3, lon: 214.7483647, lat: 214.7483647 }];
  const graph = await (await mapImporter())(pbfOf({ ways: [{ ...way(1, [1, 2, 3]), located }] }));
  expect(endsOf(graph)).toEqual(['1>2', '2>1']);
});

const afterHeader = (block) => Buffer.concat([PBF_HEADER, block]);
const flipped = Buffer.from(PBF);
flipped[PBF.length - 20] ^= 0xff;

test.each([
  ['a cut PBF', PBF.subarray(0, -5), /cut short, within the block at byte \d+/],
  ['a cut length', Buffer.concat([PBF, Buffer.alloc(2)]), /cut short/],
  ['a changed byte', flipped, /block at byte \d+ is damaged/],
  ['a block that is no message', afterHeader(compressed('OSMData', Buffer.from([10, 100, 1]))), /runs past the end/],
  ['a huge length', Buffer.concat([PBF, Buffer.from('7fffffff', 'hex')]), /claims 2147483647 bytes/],
  ['a bomb', afterHeader(frame('OSMData', deflateSync(Buffer.alloc(2 ** 25 + 1)), 3, 1)), /more than the 32 MB/],
  ['no header', PBF.subarray(PBF_HEADER.length), /no header/],
  ['an unknown block', afterHeader(compressed('OSMDatb', Buffer.alloc(0))), /type is "OSMDatb"/],
  ['LZ4', afterHeader(frame('OSMData', Buffer.alloc(9), 6, 9)), /compressed with LZ4/],
  ['an unknown feature', compressed('OSMHeader', headerBlock(['Teleports'])), /feature "Teleports"/],
  ['history in PBF', compressed('OSMHeader', headerBlock(['HistoricalInformation'])), /history/],
  ['history in XML', '<osm><way id="1" version="1"/><way id="1" version="2"/></osm>', /history/],
  ['only nodes', pbfOf({ nodes }), /no way with a highway tag/],
  ['only ways', xmlOf({ ways }), /roads, but not their nodes/],
  ['only footways', xmlOf(mapOf([way(1, [1, 2], 'highway=footway')])), /open to --profile car/],
  ['cut XML', XML.slice(0, -100), /line \d+: it is not well-formed XML/],
  ['cut gzip', gzipSync(XML).subarray(0, -20), /cut short/],
  ['a bad position', XML.replace('lat="0.01"', 'lat="0,01"'), /line 2: lat "0,01"/],
  ['a bad id', XML.replace('ref="12"', 'ref="x"'), /the ref "x" is not a whole number/],
  ['a failed query', XML.replace('</osm>', '<remark>runtime error: timed out</remark></osm>'), /gave up.*timed out/],
  ['changes', '<osmChange version="0.6"><create/></osmChange>', /changes to a map/],
  ['JSON', '{"version": 0.6, "generator": "Overpass API", "elements": []}', /OpenStreetMap JSON/],
  ['o5m', Buffer.from('ffe0046f356d32', 'hex'), /o5m/],
])('%s is refused with its cause, and changes nothing', async (_name, file, message) => {
  const target = await importer();
  await target.load('from,to\na,b\n');
  const failure = await failureOf(target.load(file, { replace: true }));
  expect([failure.code, failure.message]).toEqual(['BAD_USER_INPUT', expect.stringMatching(message)]);
  expect(endsOf(target.contents())).toEqual(['a>b']);
});

test('what the blocks unpack to counts as the size of the file', async () => {
  const map = { ...SAMPLE_MAP, nodes: [...nodes, node(99, `note=${'x'.repeat(2 ** 20)}`)] };
  expect((await failureOf((await importer()).load(pbfOf(map), { maxMegabytes: 1 }))).code).toBe('LIMIT_EXCEEDED');
});

test('flags that do not fit the file are refused, and so is a second import', async () => {
  const target = await importer();
  await expect(target.load(PBF, { twoWay: true })).rejects.toThrow(/Leave out --two-way/);
  await expect(target.load('from,to\na,b\n', { profile: 'bike' })).rejects.toThrow(/--profile is for OpenStreetMap/);
  await target.load(PBF);
  expect((await failureOf(target.load(PBF))).code).toBe('ALREADY_EXISTS');
  expect(await target.load(PBF, { append: true })).toMatchObject({ roadsInserted: 0, roadCount: 13 });
});

test('an uploaded map has its places and its credit', async () => {
  const server = await serverOn(':memory:');
  const upload = (body) => fetch(server.url.replace('graphql', 'import?profile=foot'), { method: 'POST', body });
  expect((await (await upload(PBF)).json()).text).toMatch(/--profile foot.*© OpenStreetMap contributors, ODbL/s);
  const { cities } = await server.data('{ cities(search: "alby") { nodes { id } } }');
  expect(cities.nodes).toEqual([{ id: '11' }]);
  expect((await server.data('{ paths(from: ["11"], to: ["16"]) { length } }')).paths).toHaveLength(1);
  const long = await upload(pbfOf({ ways: [way(1, Array(200_001).fill(1))] }));
  expect([long.status, (await long.json()).errors[0].message]).toEqual([413, expect.stringMatching(/a way has more/)]);
});

test('a map whose working arrays would not fit in the heap is refused', async () => {
  const file = join(scratchFolder(), 'map');
  const block = compressed('OSMData', dataBlock({ ways: Array(100).fill(way(1, [...Array(2000).keys()])) }));
  writeFileSync(file, Buffer.concat([PBF_HEADER, ...Array(60).fill(block)]));
  const env = { NODE_OPTIONS: '--max-old-space-size=100' };
  expect(await wayline(['import', file, '--database', ':memory:'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/would not fit in memory/),
  });
});
