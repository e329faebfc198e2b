import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { RequestContext } from '../../resolvers/context.js';
import { serverOn } from '../support/databases.js';
import { complete } from '../support/graphs.js';
import { startServerProcess, WAYLINE } from '../support/processes.js';

const aliases = (count, field) => Array.from({ length: count }, (_, i) => `a${i}: ${field}`).join(' ');
const ID = 'i'.repeat(4000);
const NAME = '😀"\n'.repeat(25_001);
const walk = (hops, selection) =>
  `paths(from: "${ID}", to: "${ID}", mode: WALK, minHops: ${hops}, maxHops: ${hops}) { ${selection} }`;

async function withLoop(server) {
  await server.data(
    `mutation ($id: ID!, $name: String) { insertCities(cities: {id: $id, name: $name, labels: "${ID}"}) { graph }
      insertRoads(roads: {id: $id, from: $id, to: $id}) { graph } }`,
    { id: ID, name: NAME },
  );
  return server;
}

test('every kind of value counts against the size of a response, over HTTP and WebSocket', async () => {
  const server = await withLoop(await serverOn(':memory:', { maxResponseMegabytes: 1 }));
  for (const fields of [
    ...['cityIds', 'roadIds', 'cities { name }', 'cities { labels }', 'cities { properties }'].map((f) => walk(300, f)),
    walk(300, `roads { ${ID}: toll }`),
    'table(query: "MATCH (c) UNWIND range(1, 20) AS i RETURN c.name") { rows }',
    aliases(200, '__schema { types { fields { description } } }'),
    aliases(200, `city(id: "${ID}") { ...F }`),
  ]) {
    const fragment = fields.includes('...F') ? 'fragment F on City { name }' : '';
    const query = `{ ${fields} } ${fragment}`;
    const refusal = { data: null, errors: [{ message: expect.stringContaining('--max-response-megabytes') }] };
    expect(await server.send(query)).toMatchObject(refusal);
    const live = server.subscribe(query);
    await expect.poll(() => live.answers, { timeout: 10_000 }).toMatchObject([refusal]);
  }
});

test('long values arrive whole, and a gigabyte of them is refused on a small heap', async () => {
  const command = [process.execPath, '--max-old-space-size=128', WAYLINE];
  const server = await withLoop(await startServerProcess(':memory:', [], { command }));
  expect(await server.code(`{ ${walk(10_000, 'cities { name }')} }`)).toBe('LIMIT_EXCEEDED');
  expect(await server.code(`{ ${walk(100_000, 'cityIds')} }`)).toBe('LIMIT_EXCEEDED');
  const query = `{ ${walk(1, 'cities { name properties }')} long: ${walk(2100, 'cityIds roadIds')} }`;
  const data = {
    paths: [{ cities: Array(2).fill({ name: NAME, properties: { name: NAME } }) }],
    long: [{ cityIds: Array(2101).fill(ID), roadIds: Array(2100).fill(ID) }],
  };
  expect(await server.data(query)).toEqual(data);
  const live = server.subscribe(query);
  await expect.poll(() => live.answers.length, { timeout: 10_000 }).toBe(1);
  expect(live.answers[0].data).toEqual(data);
});

test('a mutation whose answer is too large changes nothing', async () => {
  const server = await withLoop(await serverOn(':memory:', { maxResponseMegabytes: 1 }));
  for (const field of [
    `updateCities(updates: {id: "${ID}", properties: {n: 1}}) { ${aliases(20, 'name')} }`,
    'execute(statement: "MATCH (c) SET c.n = 1 WITH c UNWIND range(1, 20) AS i RETURN c.name") { table { rows } }',
  ])
    expect((await server.send(`mutation { ${field} }`)).errors[0].message).toContain('--max-response-megabytes');
  expect(await server.rows('MATCH (c) RETURN c.n')).toEqual([[null]]);
});

test('a request has at most 20 warnings, whichever fields give them', async () => {
  const server = await serverOn(':memory:', { demo: true });
  const fields = Array.from(
    { length: 26 },
    (_, i) => `a${i}: table(query: "MATCH (c:City${(i + 10).toString(36)}) RETURN c") { rows }`,
  );
  const { warnings } = (await server.send(`{ ${fields} }`)).extensions;
  expect([warnings.length, warnings[20].code]).toEqual([21, 'MORE_WARNINGS']);
});

const TRAILS = 'query: "MATCH p = (a)->+(b) RETURN p ORDER BY b._id LIMIT 1"';

test('the fields of a request share its time, and the next request has its own', async () => {
  const server = await serverOn(':memory:', { timeoutMs: 300 });
  await server.load(complete(12));
  const onRun = vi.spyOn(server.service, 'onRun');
  // On its own, each of these reports its timeout as an answer.
  expect(await server.code(`{ ${aliases(300, `explain(${TRAILS}) { note }`)} }`)).toBe('TIMEOUT');
  expect(onRun).toHaveBeenCalledTimes(1);
  expect(await server.rows('RETURN 1')).toEqual([[1]]);
});

test('a run has only the time that its request has left, which a subscription renews', async () => {
  const server = await serverOn(':memory:', { timeoutMs: 200 });
  const { engine } = server.service;
  const context = new RequestContext(server.service);
  const ask = () => context.ask('table', (run) => engine.table(context.catalog, { query: 'RETURN 1' }, run));
  await context.ask('prepare', () => sleep(250));
  expect(context.stopwatch.milliseconds).toBe(0);
  await context.ask('table', () => sleep(250));
  expect(ask).toThrow('--timeout-ms');
  context.startAfresh();
  expect((await ask()).rows).toEqual([[1]]);
});

test('the wait of mutations for their commits does not count', async () => {
  const server = await serverOn(':memory:', { timeoutMs: 500 });
  vi.spyOn(server.service, 'afterCommit').mockImplementation(() => sleep(300));
  const data = await server.data(`mutation { ${aliases(3, 'insertCities(cities: {}) { graph }')} }`);
  expect(data.a2).toEqual([{ graph: 'default' }]);
});

test('the long searches of one request do not crowd each other out', async () => {
  const server = await serverOn(':memory:', { maxConcurrentSearches: 1 });
  const data = await server.data(
    `{ ${aliases(4, 'table(query: "UNWIND range(1, 30000) AS i RETURN sum(i)") { rows }')} }`,
  );
  expect(data.a3.rows).toEqual([[450_015_000]]);
});

test('what a request has written counts towards the memory of its next query', async () => {
  const server = await withLoop(await serverOn(':memory:', { maxSearchMegabytes: 1 }));
  const table = 'table(query: "RETURN 1") { rows }';
  const names = `city(id: "${ID}") { ${aliases(10, 'name')} }`;
  expect(await server.code(`{ ${table} ${names} }`)).toBeUndefined();
  expect((await server.send(`{ ${names} ${table} }`)).errors[0].message).toContain('--max-search-megabytes');
});
