import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AGGREGATES } from '../engine/expression/aggregates.js';
import { AQL_FUNCTIONS } from '../engine/expression/aql-functions.js';
import { STANDARD_FUNCTIONS } from '../engine/expression/standard-functions.js';
import { limitFlag } from '../engine/model/limits.js';
import { NUMERIC_SETTINGS } from '../server/settings.js';
import { serverOn } from './support/databases.js';
import { root } from './support/environment.js';
import { imported } from './support/files.js';
import { blocksOf } from './support/manual.js';

const read = (page) => readFileSync(join(root, page), 'utf8');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The blocks of the guides build on each other, so they have a test of their own. */
const examples = pages
  .filter((page) => !/tutorial|recipes/.test(page))
  .flatMap((page) => blocksOf(read(page)).map((block, i) => ({ name: `${page}, block ${i + 1}`, ...block })));

test.each(examples.filter(({ language }) => ['gql', 'cypher', 'aql'].includes(language)))(
  '$name',
  async ({ mark, text, result }) => {
    const server = await serverOn(':memory:', { demo: true });
    const write = async () =>
      (await server.data('mutation ($text: String!) { execute(statement: $text) { table { rows } } }', { text }))
        .execute.table.rows;
    expect(await (mark === 'write' ? write() : server.rows(text))).toEqual(result);
  },
);

test.each(examples.filter(({ language }) => language === 'graphql'))('$name', async ({ text, result }) => {
  const data = await (await serverOn(':memory:', { demo: true })).data(text.replace(/^subscription/, 'query'));
  if (result) expect(data).toEqual(result);
  else expect(JSON.stringify(data)).not.toContain('[]');
});

test.each(examples.filter(({ mark }) => mark === 'import'))('$name', async ({ text }) => {
  const { cities, roads } = await imported(text);
  expect([cities.length, roads[0].from]).toEqual([2, cities[0].id]);
});

async function defaultsOnHeap(megabytes) {
  vi.resetModules();
  vi.doMock('node:v8', () => ({ getHeapStatistics: () => ({ heap_size_limit: (megabytes + 48) * 2 ** 20 }) }));
  onTestFinished(() => vi.doUnmock('node:v8'));
  return (await import('../server/settings.js')).DEFAULT_SETTINGS;
}

test('every function and every limit is listed', async () => {
  const [usual, small] = [await defaultsOnHeap(4096), await defaultsOnHeap(400)];
  const absent = (page, texts) => texts.filter((text) => !read(page).includes(text));
  const names = (...tables) => tables.flatMap((table) => [...table.keys()].map((name) => `\`${name}\``));
  const limits = Object.keys(NUMERIC_SETTINGS).filter((name) => name !== 'port');
  expect(absent('docs/expressions.md', names(STANDARD_FUNCTIONS, AGGREGATES))).toEqual([]);
  expect(absent('docs/aql.md', names(AQL_FUNCTIONS))).toEqual([]);
  expect(
    absent(
      'docs/limits.md',
      limits.map((name) => `\`${limitFlag(name)}\` | ${usual[name].toLocaleString('en')} |`),
    ),
  ).toEqual([]);
  const scaled = limits.filter((name) => small[name] !== usual[name]);
  const rows = read('docs/limits.md').split('\n');
  const isListed = (name) =>
    rows.some(
      (row) => row.includes(`\`${limitFlag(name)}\``) && row.endsWith(`| ${small[name].toLocaleString('en')} |`),
    );
  expect(scaled.filter((name) => !isListed(name))).toEqual([]);
});

test.each(pages)('the links of %s lead to files', (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
