import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';

const ROADS = {
  roads: [
    ['a', 'c', { distance: 10, toll: 5 }],
    ['a', 'b', { distance: 5, toll: 0 }],
    ['b', 'c', { distance: 6, toll: 1 }],
  ],
};

test.each([
  ['selector: ALTERNATIVES', [10, 11], [10]],
  ['selector: PARETO, tradeOff: "toll"', [10, 11], [10, 16]],
  ['budgets: [{sum: "toll * $rate", max: 4}], parameters: {rate: 2}', [11], [16]],
  ['via: ["c", "b"], viaOrder: BEST', [11], [16]],
])('a subscription with %s follows writes to a prepared graph', async (more, before, after) => {
  const server = await serverOn(':memory:');
  await server.load(ROADS);
  await server.data('mutation { d: prepare(cost: "distance") { name } t: prepare(cost: "toll") { name } }');
  const live = server.subscribe(
    `subscription { paths(from: "a", to: "c", cost: "distance", ${more}) { cost steps { cost } } }`,
  );
  const costs = () =>
    live.answers.map(({ data }) => data.paths.map(({ steps }) => steps.reduce((sum, { cost }) => sum + cost, 0)));
  await expect.poll(costs, { timeout: 10_000 }).toEqual([before]);
  await server.execute("MATCH ()-[r {_id: 'r1'}]->() SET r.distance = 10");
  await expect.poll(costs, { timeout: 10_000 }).toEqual([before, after]);
});

test('explain gives a reason only where there is no path, and says what to loosen', async () => {
  const server = await serverOn(':memory:');
  await server.load(ROADS);
  const explain = async (more) =>
    (await server.data(`{ explain(from: "a", to: "c", cost: "distance", ${more}) { noPathReason note } }`)).explain;
  expect((await explain('maxCost: 10')).noPathReason).toBeNull();
  expect(await explain('maxCost: 9')).toEqual({ noPathReason: 'BOUND', note: expect.stringContaining('`maxCost`') });
});

test('every field with an expression takes parameters', async () => {
  const server = await serverOn(':memory:');
  await server.load(ROADS);
  const roads = 'cost: "$x * distance", roadFilter: "toll < $x", parameters: {x: 2}';
  expect(
    await server.data(`{
      matrix(from: "a", to: "c", report: "toll + $x", ${roads})
      reachable(from: "a", maxCost: 21, ${roads}) { cost }
      paths(from: "a", toFilter: "$x = 2", cityFilter: "$x > 1", offset: 2, ${roads}) { cost }
    }`),
  ).toEqual({ matrix: [[5]], reachable: [{ cost: 0 }, { cost: 10 }], paths: [{ cost: 22 }] });
});

test('a subscription follows restrictions as they come and go', async () => {
  const server = await serverOn(':memory:');
  await server.load(ROADS);
  const live = server.subscribe('subscription { paths(from: "a", to: "c", cost: "toll") { cost } }');
  const costs = () => live.answers.map(({ data }) => data.paths[0].cost);
  await expect.poll(costs, { timeout: 10_000 }).toEqual([1]);
  await server.data('mutation { insertRestrictions(restrictions: [{id: "x", roads: ["r1", "r2"]}]) { id } }');
  await expect.poll(costs, { timeout: 10_000 }).toEqual([1, 5]);
  await server.data('mutation { deleteRestrictions(ids: ["x"]) { restrictionsDeleted } }');
  await expect.poll(costs, { timeout: 10_000 }).toEqual([1, 5, 1]);
});
