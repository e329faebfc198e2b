import { expect, test } from 'vitest';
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
