import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insertCities, insertRoads } from '../../engine/graph/batch-writes.js';
import { exportGraph, exportNotes } from '../../formats/export.js';
import { contentsOf, imported, importer } from '../support/files.js';
import { runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const text = (graph, format, contents?) => [...exportGraph(graph, format, contents)].join('');
const awkward = fc.constantFrom(
  '007',
  '__proto__',
  'a b',
  '`',
  "'",
  '"',
  '\\',
  '\n',
  ';',
  '//',
  '=1',
  "'=1",
  ' a',
  'a ',
  'a;b',
  '["a"]',
  '\\N',
  '\\"',
  '\r\n',
  '1,234',
  '12',
  '-3',
  'true',
  'NA',
  'name',
  'time',
  'oneway',
  'lat',
  'km:int',
  'x:wayline_value',
  'MATCH',
  '\u2028',
  '😀',
  'a/b',
);
const name = fc
  .oneof(awkward, fc.string({ unit: 'grapheme', minLength: 1, maxLength: 4 }))
  .filter((value) => value.trim() !== '');
const value = fc
  .oneof(awkward, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.jsonValue({ maxDepth: 2 }))
  .map((json) => JSON.parse(JSON.stringify(json)));
const properties = fc
  .array(
    fc.tuple(
      name.filter((key) => !/^_[a-z]+$/.test(key)),
      value,
    ),
    { maxLength: 3 },
  )
  .map(Object.fromEntries);
const distinct = (item, minLength) =>
  fc.uniqueArray(fc.record({ id: name, properties, ...item }), { selector: ({ id }) => id, minLength, maxLength: 4 });
const graphs = fc.record({
  cities: distinct({ labels: fc.uniqueArray(name, { maxLength: 2 }) }, 1),
  roads: distinct({ label: name, from: fc.nat(), to: fc.nat() }, 0),
});

/** What CSV is known to change: lists and maps become text, and a measure's text with grouped digits a number. */
const asInCsv = (elements) =>
  elements.map((element) => ({
    ...element,
    properties: Object.fromEntries(
      Object.entries(element.properties)
        .filter(([key, each]) => each !== null && !(key === 'time' && each === '1,234'))
        .map(([key, each]) => [key, typeof each === 'object' ? JSON.stringify(each) : each]),
    ),
  }));
// biome-ignore lint/suspicious/noControlCharactersInRegex: XML has no place for them
const fitsXml = (graph) => !/\\u00[01]|\\[bf]|[\x00-\x08\ufffe\uffff]/.test(JSON.stringify(graph));

test.each(['jsonl', 'gql', 'graphml', 'csv'])('%s imports back to exactly the same graph', async (format) => {
  const target = await importer();
  await fc.assert(
    fc.asyncProperty(format === 'graphml' ? graphs.filter(fitsXml) : graphs, async (made) => {
      const [cities, roads] = [made.cities, made.roads].map(format === 'csv' ? asInCsv : (elements) => elements);
      const [memory, idOf] = [new Memory(), (index) => cities[index % cities.length].id];
      await memory.change(function* (draft) {
        yield* insertCities(draft, cities, 'ERROR');
        yield* insertRoads(
          draft,
          roads.map((road) => ({ ...road, from: idOf(road.from), to: idOf(road.to) })),
          'ERROR',
        );
      });
      const files = (format === 'csv' ? ['cities', 'roads'] : ['roads']).map((each) =>
        text(memory.graph, format, each),
      );
      await target.load(files, { replace: true });
      // A table has one order of properties for all rows.
      const comparable = format === 'csv' ? (contents) => contents : JSON.stringify;
      expect(comparable(target.contents())).toEqual(comparable(contentsOf(memory.graph)));
    }),
    runs(200),
  );
});

test('the export names the properties that CSV turns into text', async () => {
  const { graph } = await Memory.of({ cities: { a: { tags: ['x'], size: 1 } } });
  expect([exportNotes(graph, 'csv'), exportNotes(graph, 'graphml')]).toEqual([
    [expect.stringMatching(/in "tags"\./)],
    [],
  ]);
});

test('an earlier export, without quotes around its text, keeps its ids and its mixed measures', async () => {
  const { roads } = await imported('_id,_from,_to,_label,time,zip\nr,a,a ,Road,08:30,01234\ns,a ,b,Road,9,54321\n');
  expect(roads.map(({ to, properties }) => [to, properties])).toEqual([
    ['a ', { time: '08:30', zip: '01234' }],
    ['b', { time: 9, zip: '54321' }],
  ]);
});

test.each(['jsonl', 'gql'])('%s keeps the type of a graph', async (format) => {
  const memory = new Memory();
  await memory.execute(`CREATE GRAPH closed { NODE Town ({name STRING NOT NULL, tags LIST<STRING>}), EDGE Lane (Town)-[{km FLOAT}]->(Town) };
    USE closed; INSERT (:Town {name: 'Ribe'})-[:Lane {km: 2}]->(:Town {name: 'Varde'})`);
  const original = memory.catalog.require('closed');
  expect(await imported(text(original, format))).toMatchObject(contentsOf(original));
});

const plain = () =>
  Memory.of({
    cities: {
      '=a': { name: '@SUM(1)', latitude: 55.5, longitude: -12 },
      '007': { name: '<b> & "c"', latitude: 56, longitude: 13 },
    },
    roads: [['=a', '007', { toll: -2.5, note: '-1+1', open: true }, 'Ferry']],
  });

test.each(['csv', 'graphml', 'geojson'])('%s imports back with plain values', async (format) => {
  const { graph } = await plain();
  const files = format === 'csv' ? [text(graph, format, 'cities'), text(graph, format, 'roads')] : text(graph, format);
  const { report, ...copy } = await imported(files);
  expect(copy).toEqual(contentsOf(graph));
});

test('CSV cells that a spreadsheet would run stay text, and negative numbers stay numbers', async () => {
  expect(parse(text((await plain()).graph, 'csv', 'roads'), { bom: true, columns: true })).toMatchObject([
    { _from: "'=a", toll: '-2.5', note: "'-1+1" },
  ]);
});
