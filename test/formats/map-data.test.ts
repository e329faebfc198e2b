import { expect, test } from 'vitest';
import { insertRestrictions, shapeOf } from '../../engine/graphs.js';
import { exportGraph, exportNotes } from '../../formats/export.js';
import { contentsOf, imported, importer } from '../support/files.js';
import { Memory } from '../support/memory.js';
import { scratchFolder, wayline } from '../support/processes.js';

const text = (graph, format, contents?) => [...exportGraph(graph, format, contents)].join('');
const lines = (...items) => items.map((item) => `${JSON.stringify(item)}\n`).join('');
const line = (json) => ({ type: 'LineString', coordinates: JSON.parse(json) });
const BEND = line('[[0, 0], [0.5, 0.123456789], [1, 0]]');
const CREDIT = `© <Map> & "makers"; it's\u2028theirs\nOthers */`;

async function smallMap(...more) {
  const memory = await Memory.of({
    cities: { w: { latitude: 0, longitude: 0 }, x: { latitude: 0, longitude: 1 } },
    roads: [
      ['w', 'x', { geometry: BEND }],
      ['x', 'w', {}],
      ['x', 'n', { geometry: line('[[1, 0], [1.5, 0.5], [1, 1]]') }],
      ['w', 'x', { geometry: line('[[0, 0], [1, 0]]') }],
      ['w', 'x', { geometry: line('[[0, 0, 9], [0.5, 1, 12.5], [1, 0, 9]]') }],
      ['x', 'w', { geometry: BEND }],
      ...more,
    ],
  });
  await memory.change(function* (draft) {
    yield* insertRestrictions(draft, [
      { id: `it's;\n<"odd">\u2028`, roads: ['r0', 'r2'] },
      { roads: ['r0', 'r1', 'r0'] },
      { id: '007', roads: ['r3', 'r2'] },
    ]);
    draft.setCredit(CREDIT);
  });
  return memory.graph;
}

test.each(['jsonl', 'gql', 'geojson', 'graphml'])('%s keeps shapes, restrictions and the credit', async (format) => {
  const graph = await smallMap(['w', 'x', { geometry: '{"a": 1}' }], ['w', 'x', { geometry: 'winding' }]);
  const { report, ...copy } = await imported(text(graph, format));
  expect(copy).toEqual(contentsOf(graph));
  expect([copy.restrictions.length, copy.credit]).toEqual([3, CREDIT]);
  expect(report.files[0].notes).toContain('It has 3 restrictions.');
});

test('a shape is the geometry of its GeoJSON feature', async () => {
  const { features } = JSON.parse(text(await smallMap(), 'geojson'));
  const feature = (id) => features.find(({ properties }) => properties._id === id);
  expect(feature('r0').geometry).toEqual(BEND);
  expect(feature('r0').properties).not.toHaveProperty('geometry');
  expect(feature('r5').geometry).toEqual(line('[[1, 0], [0, 0]]'));
});

test('a GQL export also runs through execute, without what its comments hold', async () => {
  const [graph, memory] = [await smallMap(), new Memory()];
  await memory.execute(text(graph, 'gql'));
  const { restrictions, credit, ...rest } = contentsOf(graph);
  expect(contentsOf(memory.graph)).toEqual(rest);
  expect(exportNotes(graph, 'gql')).toEqual([expect.stringContaining('execute does not')]);
});

test('an export to CSV says what it cannot hold', async () => {
  const [graph, cwd] = [await smallMap(), scratchFolder()];
  await wayline(['import', '-'], { cwd, input: text(graph, 'jsonl') });
  const { stderr } = await wayline(['export', '--roads', 'roads.csv'], { cwd });
  expect(stderr).toMatch(/cannot hold the graph's 3 restrictions.*\n.*cannot hold the graph's credit.*© <Map>/);
  expect((await wayline(['export', 'map.jsonl'], { cwd })).stderr).toBe('');
});

const ROADS = 'id,from,to\nwx,w,x\nxn,x,n\nxe,x,e\n';
const ban = (id, ...roads) => ({ type: 'restriction', id, roads });

test('restrictions may come in a file before their roads, and --append replaces one by its id', async () => {
  const target = await importer();
  await target.load([lines(ban('a', 'wx', 'xn')), ROADS]);
  await expect(target.load(lines(ban('a', 'wx', 'xe')))).rejects.toThrow(/already has the restriction "a"/);
  await target.load(lines(ban('a', 'wx', 'xe')), { append: true });
  expect(target.contents().restrictions).toEqual([{ id: 'a', roads: ['wx', 'xe'] }]);
});

test('a bad restriction is a bad row', async () => {
  const bans = lines(ban('a', 'wx', 'xn'), ban('b', 'wx', 'gone'), ban('c', 'xn', 'wx'), ban('a', 'wx', 'xe'));
  await expect(imported([ROADS, bans])).rejects.toThrow(
    /line 2.*"gone" is no road.*\n.*line 3.*must start.*\n.*line 4/,
  );
  expect((await imported([ROADS, bans], { skipInvalid: true })).restrictions).toHaveLength(1);
});

test('a later import adds to the credit, and --replace starts it anew', async () => {
  const target = await importer();
  for (const source of ['A', 'B', 'A']) await target.load(lines({ type: 'credit', text: source }));
  await target.load(ROADS);
  expect(target.contents().credit).toBe('A\nB');
  await target.load(ROADS, { replace: true });
  expect(target.contents().credit).toBeUndefined();
});

test('--two-way reverses the shape of the road back', async () => {
  const target = await importer();
  await target.load(lines({ from: 'w', to: 'x', geometry: BEND }), { twoWay: true });
  expect(shapeOf(target.database.catalog.require('default'), 1)).toEqual(BEND.coordinates.toReversed());
});
