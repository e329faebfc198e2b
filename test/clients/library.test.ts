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
