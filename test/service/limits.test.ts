import { getIntrospectionQuery } from 'graphql';
import { expect, test } from 'vitest';
import { freshSqlite, serverOn } from '../support/databases.js';
import { complete, grid, scatter } from '../support/graphs.js';
import { startServerProcess, WAYLINE } from '../support/processes.js';

const COUNT_TRAILS = '{ table(query: "MATCH p = (a)->+(b) RETURN count(p)") { rows } }';
const ALL_PATHS = (rest) => `{ paths(from: "c0", to: "c1", selector: ALL ${rest}`;
const gauge = async (server, name) =>
  Number(new RegExp(`^wayline_${name} (\\d+)`, 'm').exec(await (await fetch(`${server.origin}/metrics`)).text())[1]);

const doubling = (depth) =>
  Array.from({ length: depth }, (_, i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`).join(' ');

test.each([
  ['--timeout-ms', { timeoutMs: 200 }, COUNT_TRAILS],
  ['--max-search-megabytes', { maxSearchMegabytes: 1 }, ALL_PATHS(') { cost } }')],
  ['--max-total-search-megabytes', { maxTotalSearchMegabytes: 1 }, ALL_PATHS(') { cost } }')],
  ['--max-results', { maxResults: 10 }, ALL_PATHS('limit: 11) { cost } }')],
  ['--max-result-elements', { maxResultElements: 50 }, '{ table(query: "RETURN range(1, 100)") { rows } }'],
  ['--max-matrix-cells', { maxMatrixCells: 3 }, '{ matrix(from: ["c0", "c1"], to: ["c0", "c1"]) }'],
  ['--max-query-length', { maxQueryLength: 10 }, '{ paths(query: "MATCH (a)->(b)") { cost } }'],
  ['--max-nesting', { maxNesting: 3 }, '{ paths(from: "c0", cost: "((((w))))") { cost } }'],
  [
    '--max-depth',
    { maxDepth: 4 },
    '{ city(id: "c0") { ...Far } } fragment Far on City { roads { nodes { to { id } } } }',
  ],
  ['--max-aliases', { maxAliases: 1 }, '{ a: __typename b: __typename }'],
  ['--max-fields', {}, `{ ...F0 } ${doubling(40)} fragment F40 on Query { __typename }`],
  [
    '--max-resolved-fields',
    { maxResolvedFields: 5000 },
    '{ cities { nodes { roads { nodes { to { roads { nodes { to { roads { nodes { id } } } } } } } } } } }',
  ],
  ['--max-body-megabytes', { maxBodyMegabytes: 1 }, `{ __typename } # ${'x'.repeat(2 ** 20)}`],
])('past %s, the error names it', async (flag, settings, query) => {
  const database = await freshSqlite();
  await (await serverOn(database)).load(complete(12));
  const server = await serverOn(database, settings);
  const { errors } = await server.send(query);
  expect(errors).toMatchObject([
    {
      message: expect.stringContaining(flag),
      extensions: { code: flag === '--timeout-ms' ? 'TIMEOUT' : 'LIMIT_EXCEEDED' },
    },
  ]);
  expect((await server.data('{ paths(from: "c0", to: "c1") { cost } }')).paths).toEqual([{ cost: 1 }]);
});

test('the defaults admit introspection, and the first of 3 x 10^16 ties', async () => {
  const server = await serverOn(':memory:');
  await server.load(grid(30));
  expect((await server.data(getIntrospectionQuery())).__schema.queryType.name).toBe('Query');
  for (const selector of [
    'ALL_SHORTEST',
    'ALL_CHEAPEST, cost: "w"',
    'ALL_CHEAPEST, cost: "w / 10"',
    'CHEAPEST_K, k: 10, cost: "w / 7", maxHops: 60',
    'SHORTEST_K_GROUPS, k: 2, mode: TRAIL',
  ]) {
    const { paths } = await server.data(
      `{ paths(from: "0,0", to: "29,29", selector: ${selector}, limit: 10) { length roadIds } }`,
    );
    expect([new Set(paths.map(({ roadIds }) => `${roadIds}`)).size, paths[9].length]).toEqual([10, 58]);
  }
  expect(await server.code('{ paths(from: "0,0", to: "29,29", selector: ALL_SHORTEST) { cost } }')).toBe(
    'LIMIT_EXCEEDED',
  );
  expect(await server.code(`{ ${'a { '.repeat(20_000)} b ${'}'.repeat(20_001)}`)).toBe('LIMIT_EXCEEDED');
});

test('easy queries answer while explosive ones run, and a client that leaves cancels its own', async () => {
  const server = await serverOn(':memory:', { maxConcurrentSearches: 3, timeoutMs: 50_000 });
  await server.load(complete(12));
  await server.data('{ paths(from: "c0", to: "c1") { cost } }');
  const leaving = new AbortController();
  for (let i = 0; i < 3; i++) server.send(COUNT_TRAILS, {}, { signal: leaving.signal }).catch(() => undefined);
  await expect.poll(() => gauge(server, 'long_searches'), { timeout: 10_000 }).toBe(3);
  expect((await server.send(COUNT_TRAILS)).errors[0].message).toContain('--max-concurrent-searches');
  expect((await server.data('{ paths(from: "c0", to: "c1") { cost } }')).paths).toEqual([{ cost: 1 }]);
  leaving.abort();
  await expect.poll(() => gauge(server, 'long_searches'), { timeout: 10_000 }).toBe(0);
});

test('with a small heap, explosive queries and a thousand costs end in answers or coded errors', async () => {
  const command = [process.execPath, '--max-old-space-size=256', WAYLINE];
  const server = await startServerProcess(await freshSqlite(), ['--timeout-ms', '3000'], { command });
  await server.load({ roads: [...complete(12).roads, ...grid(50, scatter).roads] });
  const explosive = [
    ALL_PATHS(') { cityIds } }'),
    '{ paths(query: "MATCH p = (a {_id: \'c0\'})->+(b) RETURN p ORDER BY b._id") { cost } }',
    '{ table(query: "MATCH (a), (b), (c) RETURN collect([a, b, c])") { rows } }',
    '{ table(query: "MATCH (a), (b) RETURN DISTINCT a._id || b._id AS x ORDER BY x") { rows } }',
    '{ table(query: "MATCH (a), (b) RETURN a, b") { rows } }',
    '{ table(query: "FOR i IN range(1, 9999) RETURN range(1, 900000) AS r ORDER BY i") { rows } }',
    '{ paths(query: "ANY SHORTEST WALK (a {_id: \'c0\'})->{900000}(m)->{900000}(b)") { cost } }',
    '{ paths(from: "c0", to: "c1", cost: "-w", mode: TRAIL) { cost } }',
    'mutation { execute(statement: "MATCH (a), (b) INSERT (a)-[:R]->(b)") { roadsInserted } }',
  ];
  for (const code of await Promise.all(explosive.map((query) => server.code(query))))
    expect(['TIMEOUT', 'LIMIT_EXCEEDED']).toContain(code);

  const costOf = async (factor) =>
    (
      await server.data('query ($cost: String) { paths(from: "0,0", to: "3,3", cost: $cost) { cost } }', {
        cost: `w * ${factor}`,
      })
    ).paths[0].cost;
  const unit = await costOf(1);
  for (let factor = 2; factor <= 1000; factor++) expect(await costOf(factor)).toBe(factor * unit);
  expect(await gauge(server, 'hierarchies')).toBeLessThanOrEqual(16);
  expect(await gauge(server, 'hierarchy_builds_pending')).toBeLessThanOrEqual(65);
}, 120_000);
