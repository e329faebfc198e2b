import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';
import { endsOf, imported, importer } from '../support/files.js';

const TOWNS = 'id,name\na,Alby\nb,Brby\n';
const FAULTY = 'from,to,distance\na,b,1\na,b,far\nb,x,2\n';

test('bad rows are named together, and nothing is imported', async () => {
  const target = await importer();
  await expect(target.load([TOWNS, FAULTY])).rejects.toThrow(
    /file2, line 3, column "distance": "far".*\n.*file2, line 4, column "to": "x"/,
  );
  expect(target.contents()).toMatchObject({ cities: [], roads: [] });
});

test('--skip-invalid imports the rest, and reports what it skipped', async () => {
  const graph = await imported([TOWNS, FAULTY], { skipInvalid: true });
  expect([endsOf(graph), graph.report.skipped.map(({ line }) => line)]).toEqual([['a>b'], [3, 4]]);
});

test('a second import needs --append or --replace, and --dry-run changes nothing', async () => {
  const [target, file] = [await importer(), 'from,to\na,b\n'];
  expect(await target.load(file, { dryRun: true })).toMatchObject({ roadsInserted: 1 });
  await target.load(file);
  await expect(target.load(file)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  await target.load(file, { append: true });
  expect(endsOf(target.contents())).toEqual(['a>b', 'a>b']);
  await target.load('from,to\nc,d\n', { replace: true });
  expect([endsOf(target.contents()), target.contents().cities.length]).toEqual([['c>d'], 2]);
});

test('--append warns where it replaces one half of a two-way road', async () => {
  const target = await importer();
  const load = async (km, twoWay) =>
    (await target.load(`id,from,to,km\nr,a,b,${km}\n`, { append: true, twoWay })).warnings;
  expect([await load(1, true), await load(2, true), await load(3, false)]).toEqual([
    [],
    [],
    [expect.stringMatching(/"r" without "r:back"/)],
  ]);
});

test.each([
  ['an empty file', '', /empty/],
  ['an open quote', 'from,to\na,"b\n', /quot/i],
  ['a row with too many cells', 'from,to,km\na,b,1\na,b,1,5\n', /line 3/],
  ['a cut gzip file', gzipSync('from,to\na,b\n'.repeat(99)).subarray(0, 30), /file1/],
  ['cut JSON', '[{"from": "a", "to": "b"}, {"from": ', /file1/],
  ['JSON behind a comment', '// roads\n{"from": "a", "to": "b"}\n', /JSON/],
  ['cut DIMACS', 'p sp 2 2\na 1 2 3\n', /2.*1|1.*2/],
  ['a picture', Buffer.from('89504e470d0a1a0a0000000d49484452000000', 'hex'), /file1/],
  [
    'an XML entity',
    '<!DOCTYPE graphml [<!ENTITY big "x">]><graphml><graph><node id="&big;"/></graph></graphml>',
    /entit/i,
  ],
])('%s is refused', async (_name, file, message) => {
  await expect(imported(file)).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringMatching(message),
  });
});

test('the decompressed size is limited', async () => {
  const file = gzipSync(`from,to\n${'a,b\n'.repeat(400_000)}`);
  await expect(imported(file, { maxMegabytes: 1 })).rejects.toThrow(/--max-megabytes/);
});

test('uploads take a body or a form, need the write token, and are limited in size', async () => {
  const [reader, writer] = ['r'.repeat(20), 'w'.repeat(20)];
  const server = await serverOn(
    ':memory:',
    { readTokens: [reader], writeTokens: [writer], maxUploadMegabytes: 1 },
    { authorization: `Bearer ${reader}` },
  );
  const upload = (body, token, search = '') =>
    fetch(`${server.origin}/import${search}`, { method: 'POST', body, headers: { authorization: `Bearer ${token}` } });
  expect((await upload('from,to\na,b\n', reader)).status).toBe(403);
  expect(await (await upload('from,to\na,b\n', writer, '?two-way')).json()).toMatchObject({ roadsInserted: 2 });
  const form = new FormData();
  form.append('cities', new Blob([TOWNS]), 'towns.csv');
  form.append('roads', new Blob([FAULTY]), 'roads.csv');
  expect(await (await upload(form, writer, '?graph=other')).text()).toContain('roads.csv, line 3');
  expect(await (await upload('from,to\n', writer, '?two-wey')).text()).toContain('Did you mean');
  expect(await (await upload(gzipSync('a,b\n'.repeat(1_100_000)), writer, '?header-line=0')).text()).toContain(
    '--max-upload-megabytes',
  );
  expect(await server.data('{ graphs { name roadCount } }')).toEqual({ graphs: [{ name: 'default', roadCount: 2 }] });
});
