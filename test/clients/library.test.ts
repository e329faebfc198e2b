import { graphql } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import * as library from '../../library/index.js';

test('the exports are those that were promised', () => {
  expect(Object.keys(library).sort()).toEqual(['Wayline', 'WaylineError', 'serve']);
});

test('the engine and the schema work without a server', async () => {
  const wayline = await library.Wayline.open();
  onTestFinished(() => wayline.close());
  await wayline.insert({ cities: [{ id: 'a' }, { id: 'b' }], roads: [{ id: 'ab', from: 'a', to: 'b', distance: 2 }] });
  await wayline.prepare({ cost: 'distance' });
  expect(await wayline.execute({ statement: 'MATCH ()-[e]->() SET e.distance = 3' })).toMatchObject({
    roadsUpdated: 1,
  });
  expect(await wayline.paths({ from: ['a'], to: ['b'], cost: 'distance' })).toEqual([
    { cost: 3, length: 1, cityIds: ['a', 'b'], roadIds: ['ab'] },
  ]);
  expect(await wayline.table({ query: 'MATCH (n) RETURN count(*) AS cities' })).toEqual({
    columns: ['cities'],
    rows: [[2]],
  });
  const { schema, context } = await wayline.graphql();
  const source = '{ paths(from: ["a"], to: ["b"]) { cities { id } } }';
  expect(await graphql({ schema, source, contextValue: context() })).toEqual({
    data: { paths: [{ cities: [{ id: 'a' }, { id: 'b' }] }] },
  });
});

test('it plans trips', async () => {
  const wayline = await library.Wayline.open();
  onTestFinished(() => wayline.close());
  const roads = [
    ['a', 'b', 1, 5],
    ['a', 'b', 4, 0],
    ['b', 'c', 2, 1],
  ].map(([from, to, distance, toll], i) => ({ id: `r${i}`, from, to, distance, toll }));
  await wayline.insert({ cities: [{ id: 'a' }, { id: 'b' }, { id: 'c' }], roads });
  const trip = { from: ['a'], to: ['c'], cost: '$x * distance', parameters: { x: 10 } };
  const routes = await wayline.paths({ ...trip, via: ['b'], selector: 'PARETO', tradeOff: 'toll' });
  expect(routes.map(({ cost, tradeOff, legs }) => [cost, tradeOff, legs.map((leg) => leg.tradeOff)])).toEqual([
    [30, 6, [5, 1]],
    [60, 1, [0, 1]],
  ]);
  expect(routes[1].steps[1]).toEqual({
    fromId: 'b',
    toId: 'c',
    roadId: 'r2',
    isForward: true,
    cost: 20,
    totalCost: 60,
  });
  expect(await wayline.matrix({ ...trip, from: ['a', 'c'], to: ['b'], report: 'toll' })).toEqual([[5], [null]]);
  expect(await wayline.reachable({ ...trip, maxCost: 10 })).toEqual([
    { cityId: 'a', cost: 0 },
    { cityId: 'b', cost: 10 },
  ]);
});
