import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { changesBetween, Graph } from '../../engine/graphs.js';
import { serverOn } from '../support/databases.js';
import { imported } from '../support/files.js';
import { Memory } from '../support/memory.js';
import { scratchFolder, startServerProcess, wayline } from '../support/processes.js';
import { workbookOf } from '../support/workbook.js';

const env = { NODE_OPTIONS: '--max-old-space-size=100' };
const joined = (count, item, glue = '\n') => Array.from({ length: count }, (_, i) => item(i)).join(glue);
const TEXT = 'x'.repeat(10_000);
const texts = (count) => joined(count, (i) => `{"id":"${i}","text":"${i}${TEXT}"}`);
const OUT_OF_HEAP = /would not fit in memory.*--max-old-space-size/;

async function upload(server, body, flags = '') {
  const response = await fetch(server.url.replace('graphql', `import?${flags}`), { method: 'POST', body });
  return { status: response.status, message: (await response.json()).errors?.[0].message };
}

const cityCount = async (server) =>
  (await server.data('{ table(query: "MATCH (c) RETURN count(*)") { rows } }')).table.rows[0][0];

test('uploads that would fill the heap are refused, and their garbage refuses nothing', async () => {
  const server = await startServerProcess(':memory:', [], { env });
  await upload(server, 'id\nkept');
  for (const body of [
    gzipSync(texts(12_000), { level: 1 }),
    joined(40_000, (i) => `{"id":"${i}","nested":[${'{"a":[]},'.repeat(30)}1]}`),
    joined(5000, (i) => `{"_key":"${i}",${joined(50, (k) => `"p${i}_${k}":1`, ',')}}`),
    workbookOf({ texts: joined(12_000, (i) => `<si><t>${i}${TEXT}</t></si>`), rows: '' }),
  ]) {
    expect(await upload(server, body)).toEqual({ status: 413, message: expect.stringMatching(OUT_OF_HEAP) });
    expect(await cityCount(server)).toBe(1);
    expect(await upload(server, texts(500), 'dry-run')).toEqual({ status: 200 });
  }
}, 180_000);

test('writes stop before the heap is full, and go on after a deletion', async () => {
  const server = await startServerProcess(':memory:', [], { env });
  const execute = (query) =>
    server.code('mutation($query: String!) { execute(statement: $query) { __typename } }', { query });
  const insert = (n) => `INSERT ${joined(90, (i) => `({text: '${n} ${i}${TEXT}'})`, ',')}`;
  let [writes, code] = [0, undefined];
  for (; writes < 150 && code === undefined; writes++) code = await execute(insert(writes));
  expect([code, await cityCount(server)]).toEqual(['LIMIT_EXCEEDED', 90 * (writes - 1)]);
  expect([await execute('MATCH (c) DELETE c'), await execute(insert(0))]).toEqual([undefined, undefined]);
}, 180_000);

test('wayline import ends with the message', async () => {
  const file = join(scratchFolder(), 'cities');
  writeFileSync(file, gzipSync(texts(12_000), { level: 1 }));
  const outcome = await wayline(['import', file, '--database', ':memory:'], { env });
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(OUT_OF_HEAP) });
});

const HUGE = 'x'.repeat(5 * 2 ** 20);
const node = (inside) => `<graphml><graph><node id="a" ${inside}</node></graph></graphml>`;

test.each([
  ['a cell', () => `id,text\na,${HUGE}`, /line 2.*characters.*wayline import/],
  ['a row of empty cells', () => `id,text\na,b\n${','.repeat(300_000)}`, /values/],
  ['a list in a cell', () => `id:ID,tags:string[]\na,${';'.repeat(300_000)}`, /values/],
  ['a header', () => `id,${'a,'.repeat(20_000)}\n1`, /columns/],
  ['a line', () => `# from to\n1 2\n${'1 2\n'.repeat(20_000)}${HUGE}`, /characters/],
  ['a JSON string', () => `[{"id":"${HUGE}"}]`, /characters/],
  ['a JSON item', () => `[{"id":"a","list":[${'[],'.repeat(150_000)}1]}]`, /values/],
  ['a JSON line', () => `{"id":"a"}\n{"list":[${'[],'.repeat(150_000)}1]}`, /line 2.*values/],
  ['JSON nesting', () => `{"id":"a"}\n${'['.repeat(20_000)}${']'.repeat(20_000)}`, /nested/],
  ['JSON keys', () => `[{"id":"a",${joined(17_000, (i) => `"k${i}":1`, ',')}}]`, /keys/],
  [
    'a feature',
    () =>
      `[{"type":"Feature","geometry":{"type":"MultiLineString","coordinates":[${joined(9000, () => '[[1,1],[2,2]]', ',')}]}}]`,
    /values/,
  ],
  ['an XML text', () => node(`><data key="k">${HUGE}</data>`), /characters/],
  ['an XML attribute', () => node(`x="${HUGE}">`), /characters/],
  ['XML attributes', () => node(`${joined(17_000, (i) => `a${i}=""`)}>`), /keys/],
  ['XML nesting', () => node(`>${'<a>'.repeat(2000)}`), /nested/],
  ['a statement', () => `INSERT ({text: '${HUGE}'});`, /characters/],
  ['a far cell', () => workbookOf({ rows: '<row><c r="ZZZZZZ1"><v>1</v></c></row>' }), /columns/],
])('an upload with too much in one record is refused: %s', async (_name, body, message) => {
  expect(await upload(await serverOn(':memory:'), body())).toEqual({
    status: 413,
    message: expect.stringMatching(message),
  });
});

test('the command takes a longer record than an upload does', async () => {
  expect((await imported(`{"_key":"a","text":"${HUGE}"}`)).cities[0].properties.text).toHaveLength(HUGE.length);
});

test('a report gives only the start of a long bad value', async () => {
  const { report } = await imported(`from,to,distance\na,b,1\na,b,${TEXT}`, { skipInvalid: true });
  expect(report.skipped[0].value).toMatch(/^"x{78}…$/);
});

test('large elements are saved in small batches', async () => {
  const cities = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [i, { text: TEXT }]));
  const { graph } = await Memory.of({ cities });
  const sizes = [...changesBetween(Graph.empty('default', graph.uid, null), graph, 500)].map(
    (batch) => batch.cities.length,
  );
  expect([Math.max(...sizes) < 100, sizes.reduce((a, b) => a + b)]).toEqual([true, 200]);
});
