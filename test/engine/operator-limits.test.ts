import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { grid, scatter } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const cramped = new Engine({ limits: { maxSearchMegabytes: 8 } });
const roomy = new Engine({ limits: { timeoutMs: 60_000 }, autoPrepareCities: Infinity });
afterAll(() => Promise.all([cramped.close(), roomy.close()]));

const LIST = 'WITH range(1, 100000) AS l';
const repeated = (count, text) => Array.from({ length: count }, (_, i) => text.replaceAll('#', i));

test.each([
  ['the columns of one row', `${LIST} WITH ${repeated(40, 'l[1..] AS c#')} RETURN size(c0)`],
  ['a chain of clauses', `${LIST} ${repeated(40, 'WITH l[1..] AS l').join(' ')} RETURN size(l)`],
  ['the lists of nested loops', `${LIST} ${repeated(40, 'UNWIND l[1..] AS i#').join(' ')} RETURN 1 LIMIT 1`],
  ['the keys of groups', `${LIST} UNWIND range(1, 40) AS i WITH l[i..] AS k, count(*) AS n RETURN count(n)`],
  ['sorted rows', `${LIST} UNWIND range(1, 40) AS i WITH l[i..] AS k ORDER BY i RETURN count(size(k))`],
])('memory that is held by %s counts', async (_name, query) => {
  const failure = await failureOf((await Memory.of({}, cramped)).rows(query));
  expect(failure).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('--max-search-megabytes') });
});

test.each(['e.geometry', "e['geometry']", 'properties(e)'])('a shape that %s unpacks counts', async (read) => {
  const geometry = { type: 'LineString', coordinates: Array.from({ length: 1000 }, (_, i) => [i / 100, i % 2]) };
  const memory = await Memory.of({ roads: [0, 1].map(() => ['a', 'b', { geometry }]) }, cramped);
  const query = `MATCH ()-[r]->() WITH collect(r) AS l RETURN size([i IN range(1, 500) | [e IN l | ${read}]])`;
  expect(await failureOf(memory.rows(query))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('memory that a row has let go of does not count', async () => {
  const query = `${LIST} UNWIND range(1, 60) AS i WITH l[i..] AS k UNWIND [k[1..]] AS m RETURN max(size(m))`;
  expect(await (await Memory.of({}, cramped)).rows(query)).toEqual([[99_998]]);
});

// Each of these takes far more steps than may come between two pauses.
const HEAVY = 'size(range(0, 8000 + e.w)) > 0';
const ENDS = ["({_id: '0,0'})", "({_id: '39,39'})"];
test.each([
  ['a cost', `ANY CHEAPEST ${ENDS.join('-[e COST size(range(0, 8000 + e.w))]->+')}`],
  ['a search by cost', `ANY CHEAPEST ${ENDS.join(`((x)-[e COST e.w]->(y) WHERE ${HEAVY})+`)}`],
  ['a search by length', `ANY SHORTEST ${ENDS[0]}-[e WHERE ${HEAVY} AND size(range(0, 900)) > 0]->+(b)`],
  ['a search of several segments', `ANY SHORTEST ${ENDS.join(`->()-[e WHERE ${HEAVY}]->+`)}`],
  ['a scan of roads', `()-[e WHERE ${HEAVY}]->()`],
])('%s with much work for each road pauses as it goes', async (_name, pattern) => {
  const memory = await Memory.of(grid(40, scatter), roomy);
  expect((await memory.rows(`MATCH ${pattern} RETURN count(*)`))[0][0]).toBeGreaterThan(0);
});
