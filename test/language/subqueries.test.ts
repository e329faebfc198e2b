import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { everyPath, stepsOf } from '../support/brute-force.js';
import { complete, fewTrails, grid, runs } from '../support/graphs.js';
import { failureOf, Memory, routeOf } from '../support/memory.js';

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

const ROADS = [
  ['a', 'b', { km: 2 }],
  ['b', 'c', { km: 3 }],
  ['a', 'c', { km: 9 }],
  ['c', 'd', { km: 1 }, 'Ferry'],
];
const open = () => Memory.of({ roads: ROADS }, engine);
const ask = async (memory, query, dialect?) => (await memory.ask('table', { query, dialect })).rows;

describe('on a few roads', async () => {
  const memory = await open();
  test.each([
    ['CYPHER', 'MATCH (x) WHERE NOT (x)-->() OR exists((x)-[:Ferry]->()) RETURN x._id', [['c'], ['d']]],
    ['CYPHER', 'MATCH (x), (y) WHERE (x)-[:Ferry]->(y) RETURN x._id, y._id', [['c', 'd']]],
    [
      'CYPHER',
      "MATCH (x {_id: 'a'}) RETURN [p = (x)-[e]->(y:City) WHERE e.km > 2 | length(p)], [(x)<--(), 1]",
      [[[1], [false, 1]]],
    ],
    ['CYPHER', 'RETURN [n IN [2, 3] | COUNT { ()-[e]->() WHERE e.km > n }]', [[[2, 1]]]],
    [
      'CYPHER',
      'MATCH (x) WITH x, count(*) AS n WHERE EXISTS { (x)-->()-->()-->(y) } RETURN x._id, n + COUNT { (x)-->() }',
      [['a', 3]],
    ],
    ['CYPHER', "MATCH (x {_id: 'a'}) RETURN COUNT { WITH 1 AS one MATCH (x)-->() }", [[2]]],
    ['CYPHER', "MATCH (x {_id: 'a'}) CALL { MATCH (x) RETURN count(x) AS n } RETURN n / 3", [[1]]],
    [
      'CYPHER',
      'MATCH (x) CALL { WITH x MATCH (x)-[e]->(y) RETURN y ORDER BY e.km DESC LIMIT 1 } RETURN x._id + y._id',
      [['ac'], ['bc'], ['cd']],
    ],
    ['CYPHER', "MATCH (x {_id: 'd'}) OPTIONAL CALL (x) { MATCH (x)-->(y) RETURN y } RETURN y", [[null]]],
    [
      'CYPHER',
      'RETURN 1 AS a, 2 AS b UNION RETURN 2 AS b, 1 AS a UNION RETURN 4 AS b, 3 AS a',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['CYPHER', 'MATCH (x)-[e]->() WITH DISTINCT x._id AS id WHERE x._id > "b" RETURN id', [['c']]],
    [
      'CYPHER',
      'WITH [7, 8] AS l, 7.0 AS f UNWIND l AS n RETURN sum(n) / 2, min(f) / 2, collect(n)[0] / 2',
      [[7, 3.5, 3]],
    ],
    [
      'CYPHER',
      'RETURN [n IN range(1, 2) | n / 2], reduce(t = 0, n IN [3] | t + n / 2), reduce(t = 1, n IN [2, 2] | t / n + 0.5)',
      [[[0, 1], 1, 1]],
    ],
    [
      'CYPHER',
      'MATCH ()-[e {km: 3}]->() WITH e.km AS km, CASE WHEN true THEN 3 END AS n RETURN km / 2, n / 2',
      [[1.5, 1]],
    ],
    ['GQL', 'LET n = 7 RETURN n / 2', [[3.5]]],
    ['GQL', 'MATCH (x) RETURN count(x) AS n NEXT YIELD n AS m RETURN m + 1', [[5]]],
    ['GQL', 'RETURN 1 AS n UNION ALL RETURN 2 AS n NEXT RETURN sum(n)', [[3]]],
    [
      'GQL',
      'MATCH (x:Gone) RETURN x._id AS id OTHERWISE RETURN "none" AS id OTHERWISE RETURN "late" AS id',
      [['none']],
    ],
    [
      'GQL',
      "MATCH (x {_id: 'b'}) CALL { MATCH (x)->(y) RETURN * } RETURN y._id, VALUE { MATCH (x)<-(z) RETURN z._id }",
      [['c', 'a']],
    ],
    [
      'GQL',
      'LET next = 1, union = 2, call = 3, count = 4 RETURN ALL next, union - -(call), (count) - (1)',
      [[1, 5, 3]],
    ],
  ])('%s: %s', async (dialect, query, rows) => {
    expect(await ask(memory, query, dialect)).toEqual(rows);
  });

  test.each([
    ['MATCH (x) WHERE (x)-->(typo) RETURN x', 'INVALID_QUERY', 'typo'],
    ['RETURN COLLECT { MATCH (x) RETURN x, 1 }', 'INVALID_QUERY', 'one column'],
    ['RETURN 1 AS a UNION RETURN 1 AS b', 'INVALID_QUERY', 'same columns'],
    ['RETURN 1 AS a UNION RETURN 1 AS a UNION ALL RETURN 1 AS a', 'INVALID_QUERY', 'mixed'],
    ['MATCH (x) CALL (x) { SET x.n = 1 } RETURN 1', 'INVALID_QUERY', 'only reads'],
    ['MATCH (x) CALL { RETURN x AS y } RETURN y', 'INVALID_QUERY', 'not defined'],
    ['CALL db.labels()', 'UNSUPPORTED', 'procedures'],
    ['MATCH (x) RETURN size((x)-->())', 'UNSUPPORTED', 'COUNT {'],
    ['MATCH (x)-[*wShortest (e, n | COUNT { (n)-->() })]->() RETURN x', 'UNSUPPORTED', 'cost'],
  ])('%s is %s', async (query, code, text) => {
    expect(await failureOf(ask(memory, query, 'CYPHER'))).toMatchObject({
      code,
      message: expect.stringContaining(text),
    });
  });

  test('`paths` combines the paths of each side, and takes a subquery within a quantified pattern', async () => {
    const to = (selector, id) => `MATCH p = ${selector} ({_id: 'a'})->+({_id: '${id}'}) RETURN p`;
    expect(
      (await memory.paths(`${to('', 'c')} EXCEPT ${to('ANY SHORTEST', 'c')} UNION ${to('', 'b')}`)).map(routeOf),
    ).toEqual(['a b c', 'a b']);
    const within = "ANY SHORTEST ({_id: 'a'})((x)->(y) WHERE NOT EXISTS { (x)-[f WHERE f.km > 5]->(y) })+({_id: 'd'})";
    expect((await memory.paths(within)).map(routeOf)).toEqual(['a b c d']);
    expect((await failureOf(memory.paths({ from: ['a'], roadFilter: 'EXISTS { MATCH () }' }))).code).toBe(
      'UNSUPPORTED',
    );
  });
});

test('subqueries count what brute force counts', () =>
  fc.assert(
    fc.asyncProperty(fewTrails(undefined), fc.nat(3), async (graph, rank) => {
      const steps = stepsOf(graph, () => 'OUTBOUND');
      const wanted = Object.keys(graph.cities).map((id) => {
        const { length } = everyPath(steps, id, { mode: 'TRAIL', minHops: 1, maxHops: 3 }).filter(
          ({ cities }) => graph.cities[cities.at(-1)].rank >= rank,
        );
        return [id, length > 0, length, length];
      });
      const ways = '(x)-[]->{1,3}(y WHERE y.rank >= least)';
      const query = `LET least = $rank MATCH (x) CALL (x, least) { MATCH ${ways} RETURN count(*) AS n }
        RETURN x._id, EXISTS { ${ways} }, COUNT { ${ways} }, n ORDER BY x._id`;
      expect(await (await Memory.of(graph, engine)).rows(query, { rank })).toEqual(wanted);
    }),
    runs(100),
  ));

test('set operations are those of multisets', async () => {
  const [memory, items] = [await open(), fc.array(fc.constantFrom(1, 2, 3, null), { maxLength: 5 })];
  const COUNTS = { UNION: (a, b) => a + b, EXCEPT: (a, b) => Math.max(0, a - b), INTERSECT: Math.min };
  const step = fc.tuple(fc.constantFrom(...Object.keys(COUNTS)), fc.boolean(), items);
  const countsIn = (list) => [1, 2, 3, null].map((value) => list.filter((item) => item === value).length);
  await fc.assert(
    fc.asyncProperty(items, fc.array(step, { minLength: 1, maxLength: 3 }), async (first, steps) => {
      const side = (list) => `FOR n IN ${JSON.stringify(list)} RETURN n`;
      const wanted = steps.reduce((left, [how, isAll, list]) => {
        const cut = (count) => (isAll ? count : Math.min(1, count));
        return countsIn(list).map((right, i) => cut(COUNTS[how](cut(left[i]), right)));
      }, countsIn(first));
      const query =
        side(first) + steps.map(([how, isAll, list]) => ` ${how} ${isAll ? 'ALL' : ''} ${side(list)}`).join('');
      expect(countsIn((await ask(memory, query, 'GQL')).flat())).toEqual(wanted);
    }),
    runs(200),
  );
});

test('a subquery that scans in batches disturbs no batch around it', async () => {
  const graph = grid(12, (index) => index % 7);
  const memory = await Memory.of(graph, engine);
  const lighter = 'COUNT { ()-[f]->() WHERE f.w < e.w }';
  const below = (w) => graph.roads.filter(([, , road]) => road.w < w).length;
  const total = graph.roads.reduce((sum, [, , { w }]) => sum + below(w), 0);
  const sum = graph.roads.reduce((soFar, [, , { w }]) => soFar + w + 1, 0);
  expect(await memory.rows(`MATCH ()-[e]->() RETURN sum(e.w + 1), sum(${lighter}), sum(e.w + 1.0)`)).toEqual([
    [sum, total, sum],
  ]);
  expect(await memory.rows(`MATCH ()-[e]->() RETURN e.w ORDER BY e.w % 3 DESC, ${lighter} DESC LIMIT 1`)).toEqual([
    [5],
  ]);
  expect(await memory.rows(`MATCH ()-[e WHERE e.w > 4 AND ${lighter} > ${below(5)}]->() RETURN min(e.w)`)).toEqual([
    [6],
  ]);
});

describe('limits', () => {
  const cramped = new Engine({ limits: { timeoutMs: 5000, maxSearchMegabytes: 1 } });

  test('EXISTS and a LIMIT after UNION stop at their first match', async () => {
    const memory = await Memory.of(complete(9), engine);
    expect(await memory.rows("RETURN EXISTS { MATCH ({_id: 'c0'})-[]->{6,}() }")).toEqual([[true]]);
    const endless = "MATCH ({_id: 'c0'})-[]->{1,}(b) RETURN 1 AS n";
    expect(await memory.rows(`CALL { ${endless} UNION ALL ${endless} } RETURN n LIMIT 1`)).toEqual([[1]]);
  });

  test('what a subquery holds counts, and only while it runs', async () => {
    const memory = await Memory.of({}, cramped);
    expect(
      await memory.rows(
        'FOR i IN range(1, 300) FILTER COUNT { FOR j IN range(1, 300) RETURN DISTINCT j } > 0 RETURN count(*) AS n',
      ),
    ).toEqual([[300]]);
    const huge = 'RETURN size(COLLECT { FOR i IN range(1, 999) FOR j IN range(1, 999) RETURN i }) AS n';
    expect((await failureOf(memory.rows(huge))).code).toBe('LIMIT_EXCEEDED');
  });

  test('one that cannot pause, as within a loop, is cut off', async () => {
    const endless = 'COUNT { FOR i IN range(1, 999) FOR j IN range(1, 999) FOR k IN range(1, 999) }';
    expect((await failureOf((await open()).rows(`RETURN [x IN [1] | ${endless}] AS n`))).code).toBe('LIMIT_EXCEEDED');
  });
});

describe('writing', () => {
  test('MERGE sees what earlier rows have written', async () => {
    const memory = await open();
    const { citiesInserted, roadsInserted, table } = await memory.execute(`UNWIND ['x', 'y', 'x'] AS name
      MATCH (a {_id: 'a'}) MERGE (h:Halt {name: name}) ON CREATE SET h.seen = 1 ON MATCH SET h.seen = h.seen + 1
      MERGE p = (a)-[:Bus]-(h) RETURN h.name, h.seen, length(p)`);
    expect([citiesInserted, roadsInserted, table.rows]).toEqual([
      2,
      2,
      [
        ['x', 2, 1],
        ['y', 1, 1],
        ['x', 2, 1],
      ],
    ]);
    expect(await memory.execute("MERGE ({_id: 'a'}) MERGE ({_id: 'new'}) MERGE ({_id: 'new'})")).toMatchObject({
      citiesInserted: 1,
    });
  });

  test('MERGE with a null property changes nothing', async () => {
    const memory = await open();
    const { code, message } = await failureOf(memory.execute('UNWIND [1, null] AS n MERGE (:Halt {n: n})'));
    expect([code, message.includes('null'), memory.graph.cities.count]).toEqual(['INVALID_QUERY', true, 4]);
  });

  test('a CALL that returns nothing passes each row on once', async () => {
    const { table } = await (await open()).execute(
      'MATCH (x) CALL (x) { MATCH (x)-->() SET x.out = coalesce(x.out, 0) + 1 } RETURN x.out',
    );
    expect(table.rows).toEqual([[2], [1], [1], [null]]);
  });
});
