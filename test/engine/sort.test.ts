import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { runs } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const engine = new Engine();
const cramped = new Engine({ limits: { maxSearchMegabytes: 1 } });
afterAll(() => Promise.all([engine.close(), cramped.close()]));

const PAGES = {
  GQL: 'FOR x IN $items RETURN x[1] ORDER BY x[0] DESC OFFSET $offset LIMIT $limit',
  'GQL, before RETURN': 'FOR x IN $items ORDER BY x[0] DESC OFFSET $offset LIMIT $limit RETURN x[1]',
  Cypher: 'UNWIND $items AS x RETURN x[1] ORDER BY x[0] DESC SKIP $offset LIMIT $limit',
  AQL: 'FOR x IN @items SORT x[0] DESC LIMIT @offset, @limit RETURN x[1]',
};

test.each(Object.keys(PAGES))('a page of sorted rows is that slice of a stable sort: %s', async (form) => {
  const memory = await Memory.of({}, engine);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(30), { maxLength: 400, size: 'max' }),
      fc.nat(20),
      fc.nat(20),
      async (keys, offset, limit) => {
        const items = keys.map((key, index) => [key, index]);
        const page = items.toSorted(([a], [b]) => b - a).slice(offset, offset + limit);
        expect(await memory.rows(PAGES[form], { items, offset, limit })).toEqual(page.map(([, index]) => [index]));
      },
    ),
    runs(100),
  );
});

test('a sort with a limit keeps only the rows that it needs', async () => {
  const memory = await Memory.of({}, cramped);
  const sort = 'UNWIND range(1, 300) AS a UNWIND range(1, 300) AS b RETURN a * b AS x ORDER BY x DESC';
  expect(await memory.rows(`${sort} LIMIT 2`)).toEqual([[90_000], [89_700]]);
  expect((await failureOf(memory.rows(sort))).code).toBe('LIMIT_EXCEEDED');
});
