import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compressed, dataBlock } from '../../bench/osm-pbf.js';
import { WaylineError } from '../../engine/model.js';
import { EXPORT_FORMATS, exportGraph } from '../../formats/export.js';
import { describeImport } from '../../formats/report.js';
import { root } from '../support/environment.js';
import { importer } from '../support/files.js';
import { runs } from '../support/graphs.js';
import { PBF_HEADER, pbfOf, SAMPLE_MAP, xmlOf } from '../support/maps.js';
import { failureOf, Memory } from '../support/memory.js';
import { EVERY_KIND_OF_CELL, workbookOf } from '../support/workbook.js';

const { graph } = await Memory.of({
  cities: { a: { name: 'Å', latitude: 1.5, longitude: 2, tags: ['x', { y: null }] }, b: { open: true } },
  roads: [['a', 'b', { distance: 1e21 }]],
});
const manual = readFileSync(join(root, 'docs/import.md'), 'utf8');

/** The manual's example of each format, each export, and forms that neither has. */
const TEXTS = [
  ...[...manual.matchAll(/```\w+ import\n(.*?)```/gs)].map(([, text]) => text),
  ...EXPORT_FORMATS.map((format) => [...exportGraph(graph, format)].join('')),
  'Towns\n\nid;name;lat;lon;size\na;"A;""x""";1,5;2,5;1.234,5\nb;\\N;;;-\n',
  'id:ID,:LABEL,tags:int[],place:point\na,X;Y,1;2,"{latitude: 1, longitude: 2}"\n',
  '{"a": {"b": 4, "c": {"km": NaN}}, "b": [["c", 1], {"to": "a"}], "c": []}',
  '{"net": {"nodes": [{"data": {"id": "a"}}], "edges": [["a", "a", {"oneway": "-1"}]]}, "adjacency": [[{"id": "a"}]]}',
  '{"graphs": [{"directed": false, "nodes": {"a": {"neighbors": ["a"]}}, "edges": {"e": {"source": 0, "target": 0}}}]}',
  '% bip posweighted\n% 1 1 1\n1 1 2\n',
  'from,to,oneway,cost,reverse_cost,name\na,b,B,1,-1,"x \\"y\\", z"\n',
  'p,q,r\n0,4,\n1,0,5\n0,2,0\n',
  'c places\np aux sp co 2\nv 1 1000 2000\nv 2 -5 7\n',
  '{"nodes": [{"id": 1}, {"id": 12345678901234567891}], "links": [{"source": 1, "target": 1, "twoWay": true}]}',
  '{"type":"node","id":"1","labels":["A"]}\n{"type":"relationship","label":"R","start":{"id":"1"},"end":{"id":"1"}}',
  '{"type":"graph","graphType":{"cities":[{"labels":["A"],"properties":[{"name":"n","type":"STRING","listDepth":0,"isRequired":true}]}],"roads":[]}}\n{"type":"city","labels":["A"],"properties":{"n":"x"}}',
  '[{"type":"Feature","id":1,"properties":{"from":"a","to":"b"},"geometry":{"type":"MultiLineString","coordinates":[[[1,2],[3,4]],[[3,4],[5,6]]]}}]',
  '<?xml version="1.0"?><graphml><key id="k" attr.name="x" attr.type="boolean"><default>1</default></key><graph><node id="a"><data key="k"><![CDATA[0]]></data></node><hyperedge/></graph></graphml>',
  ':begin\nCREATE INDEX ON :A(x);\nCREATE (a:A {s: "x;\\"y"}) /* ; */ CREATE (a)-[:R]->(a); // end\n:commit\n',
  'CREATE GRAPH g {(:A {n STRING}), (:A)-[:R {}]->(:A)}; USE g; INSERT (:A {n: "x"});',
];

const wordsOf = (text) => text.match(/"\w*"|[\w.]+|[^\w.]/g) ?? [];
// biome-ignore format: a word list
const ODD_WORDS = ['null', '[]', '{}', '""', '-1', '1e999', '__proto__', '"__proto__"', '"toString"', '{"toString":1}', '\0', '\r', '\ufeff', '9'.repeat(30)];

/** Words dropped, and others put in their place. */
function mutantsOf(texts) {
  const word = fc.oneof(
    fc.constantFrom(...new Set(texts.flatMap(wordsOf))),
    fc.constantFrom(...ODD_WORDS),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.nat(2), fc.array(word, { maxLength: 2 }));
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) =>
      edits
        .reduce(
          (words, [place, dropped, added]) => words.toSpliced(place % (words.length + 1), dropped, ...added),
          wordsOf(text),
        )
        .join(''),
    );
}

/** One byte changed, and perhaps the end cut off. */
function damaged(files) {
  return fc
    .tuple(
      fc.constantFrom(...files),
      fc.noBias(fc.nat()),
      fc.nat(255),
      fc.option(fc.nat(), { freq: 2, nil: undefined }),
    )
    .map(([file, place, byte, end]) => {
      const copy = Buffer.from(file);
      copy[place % copy.length] = byte;
      return copy.subarray(0, end === undefined ? end : end % copy.length);
    });
}

const workbooks = fc.oneof(
  ...Object.entries(EVERY_KIND_OF_CELL).map(([part, xml]) =>
    mutantsOf([xml]).map((mutant) => workbookOf({ ...EVERY_KIND_OF_CELL, [part]: mutant })),
  ),
);
const encoded = TEXTS.flatMap((text) => [Buffer.from(text), gzipSync(text), Buffer.from(`\ufeff${text}`, 'utf16le')]);

// Damage to the compressed bytes would seldom get past their checksum.
const mapBlocks = damaged([dataBlock(SAMPLE_MAP), dataBlock(SAMPLE_MAP, { isDense: false })]).map((block) =>
  Buffer.concat([PBF_HEADER, compressed('OSMData', block)]),
);

test.each([
  ['map XML', mutantsOf([xmlOf(SAMPLE_MAP)]), 200],
  ['map PBF', fc.oneof(damaged([pbfOf(SAMPLE_MAP)]), mapBlocks, mapBlocks), 300],
  ['text', mutantsOf(TEXTS), 800],
  ['workbook XML', workbooks, 100],
  ['bytes', damaged([...encoded, ...Array(20).fill(workbookOf(EVERY_KIND_OF_CELL))]), 200],
])(
  'mutated %s gives a report or a coded error',
  async (_name, files, count) => {
    const target = await importer();
    const isHandled = async (file, skipInvalid, replace) => {
      const failure = await target.load(file, { skipInvalid, replace, dryRun: !replace }).then(
        (report) => void describeImport(report),
        (error) => error,
      );
      expect(failure === undefined || failure instanceof WaylineError, failure?.stack).toBe(true);
      expect(failure?.code).not.toBe('UNAVAILABLE');
    };
    await fc.assert(fc.asyncProperty(files, fc.boolean(), fc.boolean(), isHandled), {
      ...runs(count),
      timeout: 10_000,
    });
  },
  runs(60_000).numRuns,
);

test.each([
  '{"type":"graph","graphType":{"cities":[{"labels":[],"properties":[{"name":"n","type":{"toString":1}}]}],"roads":[]}}',
  '{"type":"Feature","geometry":null,"properties":{"_id":"a","latitude":{"toString":1}}}',
])('a map that has no text of its own is no defect: %s', async (file) => {
  const failure = await failureOf((await importer()).load(file));
  expect(failure === undefined || failure instanceof WaylineError, failure?.stack).toBe(true);
});
