import { createClient } from 'graphql-ws';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { onEachDatabase, serverOn } from '../support/databases.js';

const LIVE = 'subscription { paths(from: "a", to: "c", cost: "toll") { cost cityIds } }';
const ROADS = {
  roads: [
    ['a', 'c', { toll: 1 }],
    ['a', 'b', { toll: 2 }],
    ['b', 'c', { toll: 3 }],
  ],
};
const setToll = (server, toll) => server.execute(`MATCH ()-[r {_id: 'r0'}]->() SET r.toll = ${toll}`);
const summaries = ({ answers }) =>
  answers.map(
    ({ data, errors }) => errors?.[0].extensions.code ?? `${data.paths[0].cityIds.join('')} ${data.paths[0].cost}`,
  );
const soon = (read) => expect.poll(read, { timeout: 10_000 });

onEachDatabase((fresh) => {
  test('a subscription sends the answer, then each change of it, also one made through another replica', async () => {
    const database = await fresh();
    const [server, other] = [await serverOn(database), await serverOn(database)];
    await server.load(ROADS);
    const live = server.subscribe(LIVE);
    await soon(() => summaries(live)).toEqual(['ac 1']);
    await server.execute("INSERT ({_id: 'elsewhere'})");
    const { extensions } = await setToll(other, 9);
    await soon(() => summaries(live)).toEqual(['ac 1', 'abc 5']);
    expect(live.answers[1].extensions.version).toBe(extensions.version);
    await other.execute("MATCH (c {_id: 'c'}) DETACH DELETE c");
    await soon(() => summaries(live).at(-1)).toBe('NOT_FOUND');
    await other.execute("MATCH (a {_id: 'a'}) INSERT (a)-[:Road {toll: 7}]->({_id: 'c'})");
    await soon(() => summaries(live)).toEqual(['ac 1', 'abc 5', 'NOT_FOUND', 'ac 7']);
  });
});

test('a burst of writes gives few answers, the last of them current', async () => {
  const server = await serverOn(':memory:');
  await server.load(ROADS);
  const live = server.subscribe(LIVE);
  await soon(() => live.answers.length).toBe(1);
  const fields = Array.from(
    { length: 100 },
    (_, i) => `w${i}: updateRoads(updates: [{id: "r0", properties: {toll: ${(i + 1) / 25}}}]) { id }`,
  );
  await server.data(`mutation { ${fields.join(' ')} }`);
  await soon(() => summaries(live).at(-1)).toBe('ac 4');
  expect(live.answers.length).toBeLessThan(50);
});

test('limits apply to subscriptions, and an ended one frees its place', async () => {
  const server = await serverOn(':memory:', { maxSubscriptions: 1, maxDepth: 3 });
  await server.load(ROADS);
  for (const [query, code] of [
    ['subscription { paths(from: "a") { roads { to { id } } } }', 'LIMIT_EXCEEDED'],
    ['subscription { paths(from: "a") { nothing } }', 'GRAPHQL_VALIDATION_FAILED'],
    ['subscription {', 'GRAPHQL_PARSE_FAILED'],
  ]) {
    const refused = server.subscribe(query);
    await soon(() => refused.failure?.[0].extensions.code).toBe(code);
  }
  const first = server.subscribe(LIVE);
  await soon(() => first.answers.length).toBe(1);
  const second = server.subscribe(LIVE);
  await soon(() => second.failure?.[0].message).toContain('--max-subscriptions');
  first.end();
  await soon(() => server.service.database.listenerCount('change')).toBe(0);
  await soon(async () => (await fetch(`${server.origin}/metrics`)).text()).toContain('wayline_subscriptions 0');
  const third = server.subscribe(LIVE);
  await soon(() => summaries(third)).toEqual(['ac 1']);
});

test('each answer of a subscription has its own limits on warnings and size', async () => {
  const server = await serverOn(':memory:', { maxResponseMegabytes: 1 });
  await server.load(ROADS);
  const unknown = Array.from({ length: 26 }, (_, i) => `City${(i + 10).toString(36)}`).join('|');
  const live = server.subscribe(
    `subscription { paths(query: "MATCH p = (:City|${unknown} {_id: 'a'})-[]->({_id: 'c'}) RETURN p") { source { name } } }`,
  );
  const rename = async (name, count) => {
    await server.data('mutation ($p: JSONObject!) { updateCities(updates: {id: "a", properties: $p}) { id } }', {
      p: { name },
    });
    await soon(() => live.answers.length).toBe(count);
    return live.answers.at(-1);
  };
  await soon(() => live.answers.length).toBe(1);
  expect((await rename('x'.repeat(1_100_000), 2)).errors[0].message).toContain('--max-response-megabytes');
  for (const [index, name] of ['y', 'z'].map((letter) => letter.repeat(600_000)).entries())
    expect((await rename(name, 3 + index)).data.paths).toEqual([{ source: { name } }]);
  for (const { extensions } of live.answers)
    expect([extensions.warnings.length, extensions.warnings[20].code]).toEqual([21, 'MORE_WARNINGS']);
});

/** Many subscriptions on one connection. Returns the newest answer of each. */
function subscribeAll(server, queries) {
  const client = createClient({ url: server.url.replace('http', 'ws'), webSocketImpl: WebSocket, retryAttempts: 0 });
  onTestFinished(() => client.terminate());
  const newest = queries.map(() => null);
  for (const [index, query] of queries.entries()) {
    const next = ({ data, errors }) => {
      newest[index] = errors?.[0].message ?? data.paths[0].cost;
    };
    client.subscribe({ query }, { next, error: () => undefined, complete: () => undefined });
  }
  return newest;
}

/** The condition makes each answer outlast a time slice. */
const slowRoute = (extra) =>
  `subscription { paths(query: "FOR i IN range(1, 20000) FILTER i * i = 400000000 + ${extra} - ${extra} ` +
  `MATCH p = ANY CHEAPEST ({_id: 'a'})-[r COST r.toll]->+({_id: 'c'}) RETURN p") { cost } }`;

test('a write wakes 1,000 subscriptions in turn, and equal questions are answered once', async () => {
  const server = await serverOn(':memory:', { maxConcurrentSearches: 2 });
  await server.load(ROADS);
  const newest = subscribeAll(
    server,
    Array.from({ length: 1000 }, (_, index) => slowRoute(index % 25)),
  );
  const allAre = (cost) => expect.poll(() => [...new Set(newest)], { timeout: 40_000 }).toEqual([cost]);
  await allAre(1);
  const asked = vi.spyOn(server.service.engine, 'paths');
  await setToll(server, 9);
  await allAre(5);
  // Those that were still resting from their last answer may ask again.
  expect(asked.mock.calls.length).toBeLessThan(200);
});

test('a subscription that finds the server full is answered once there is room', async () => {
  const server = await serverOn(':memory:', { maxConcurrentSearches: 1 });
  await server.load(ROADS);
  const { engine } = server.service;
  let isFull = true;
  const blocker = engine.answer(engine.startRun(), function* () {
    while (isFull) yield;
  });
  const asked = vi.spyOn(engine, 'paths');
  const newest = subscribeAll(server, [slowRoute(0)]);
  await soon(() => asked.mock.calls.length).toBeGreaterThan(1);
  expect(newest).toEqual([null]);
  isFull = false;
  await blocker;
  await soon(() => newest).toEqual([1]);
});
