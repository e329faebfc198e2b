import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { ROW_FUEL, refuel } from '../../engine/expression/fuel.js';
import { isLike, matchesPart, matchesWhole } from '../../engine/expression/text-patterns.js';
import { Duration } from '../../engine/graph/duration.js';
import { RULES } from '../../engine/optimize/optimize.js';
import { failureOf, Memory } from '../support/memory.js';

const SEEDED = { seed: 7, numRuns: 300 };
const rowsAs = async (memory, dialect, query) => (await memory.ask('table', { query, dialect })).rows;
const answerTo = async (expression, dialect = 'CYPHER') =>
  (await rowsAs(new Memory(), dialect, `RETURN ${expression}`))[0][0];

test.each([
  ['2 ^ 3 ^ 2', 512, 64],
  ['-3 ^ 2', -9, 9],
  ['2 ^ -1 ^ 2', 0.5, 0.25],
  ['2 * 3 ^ 2 - -2 ^ 2', 22, 14],
])('%s is %d in GQL and %d in Cypher', async (expression, inGql, inCypher) => {
  expect([await answerTo(expression, 'GQL'), await answerTo(expression)]).toEqual([inGql, inCypher]);
});

test.each([
  [
    "['Paris' =~ 'P.*', 'Paris' =~ 'ar', 'Paris' =~ '(?i)PARIS', 1 =~ '1', 'a' =~ null]",
    [true, false, true, null, null],
  ],
  [
    "['a.c' LIKE 'a._', 'abc' LIKE 'a.c', 'a' NOT LIKE 'A', '5%' LIKE '_\\\\%', '😀' LIKE '_']",
    [true, false, true, true, true],
  ],
  ["NOT 'a' + 'b' =~ 'ab' OR 2 NOT IN [2]", false],
  ['[m IN [{a: 1, b: 2}, null] | [x IN [3] | m {b: 9, .*, .c, x}][0]]', [{ a: 1, b: 9, c: null, x: 3 }, null]],
  ['[m IN [{a: 1}] | [m {}, m {.a}.a]]', [[{}, 1]]],
  ['point({y: 2, x: 1})', { x: 1, y: 2, crs: 'cartesian', srid: 7203 }],
  ["point({x: 1, y: 2, crs: 'WGS-84'}) = point({longitude: 1, latitude: 2})", true],
  ['[point({x: 1, y: null}), distance(point({x: 1, y: 1}), point({x: 1, y: 1, z: 1}))]', [null, null]],
  ['distance(point({x: 1, y: 1, z: 1}), point({x: 3, y: 4, z: 7}))', 7],
  ['round(point.distance({longitude: 179.5, latitude: 0}, {longitude: -179.5, latitude: 0}))', 111_195],
  [
    'point.withinBBox({longitude: 180, latitude: 1}, {longitude: 170, latitude: 0}, {longitude: -170, latitude: 2})',
    true,
  ],
  [
    "[duration('P2DT2.5H'), duration({minute: 2, second: -2, microsecond: -33}), -DURATION 'P1W']",
    ['P2DT2H30M', 'PT1M57.999967S', 'P-7D'],
  ],
  ["[DURATION 'PT1H' / 4, 2 * DURATION 'PT1H' - DURATION 'PT2H', abs(DURATION 'PT-1S')]", ['PT15M', 'PT0S', 'PT1S']],
  ["[d IN [duration('P1DT2H3M4S')] | [d.day, d.hour, d.minute, d.second, d.hours]]", [[1, 2, 123, 7384, 26]]],
  [
    "[d IN [CAST('PT60M' AS DURATION)] | [d = DURATION 'PT1H', d = 'PT1H', d = 3600, d < 3601, d IN [DURATION 'PT1H']]]",
    [[true, false, false, null, true]],
  ],
  ["[toString(duration('PT90S')), duration(null), duration({hour: null})]", ['PT1M30S', null, null]],
  ["toIntegerList(['1', 2.5, 'x', null, []])", [1, 2, null, null, null]],
])('%s', async (expression, answer) => {
  for (const dialect of ['GQL', 'CYPHER']) expect(await answerTo(expression, dialect)).toEqual(answer);
});

test.each([
  ["'a' =~ '('", 'INVALID_QUERY', 'missing closing'],
  ["'a' =~ '(?=a)a'", 'UNSUPPORTED', 'look-around'],
  [`'a' =~ '${'a{1000}'.repeat(50)}'`, 'LIMIT_EXCEEDED', 'too large'],
  ['[n IN [1] | n {.*}]', 'INVALID_QUERY', 'a city, a road or a map'],
  ['point({x: 1})', 'INVALID_QUERY', 'needs x and y'],
  ['point({longitude: 0, latitude: 91})', 'INVALID_QUERY', '±90'],
  ['point({x: 0, y: 0, srid: 4979})', 'INVALID_QUERY', '7203'],
  ["duration('P1M')", 'UNSUPPORTED', 'months'],
  ['duration({years: 1})', 'UNSUPPORTED', 'years'],
  ['duration({nanosecond: 1})', 'UNSUPPORTED', 'microsecond'],
  ["duration('PT0.0000001S')", 'INVALID_QUERY', 'microseconds'],
  ["duration('PT')", 'INVALID_QUERY', 'no duration'],
  ['duration({hur: 1})', 'INVALID_QUERY', 'hour'],
  ['duration({day: 1e6})', 'INVALID_QUERY', '285 years'],
  ["duration('PT1S') + 1", 'INVALID_QUERY', 'the duration PT1S'],
  ["DATE '2020-01-01'", 'UNSUPPORTED', 'DATE'],
  ['1 IS :: INTEGER', 'UNSUPPORTED', 'type'],
  ['0 < rand() < 1', 'UNSUPPORTED', 'rand()'],
  ['percentileCont(1, 2)', 'INVALID_QUERY', 'from 0 to 1'],
])('%s is refused', async (expression, code, cause) => {
  expect(await failureOf(answerTo(expression))).toMatchObject({ code, message: expect.stringContaining(cause) });
});

describe('patterns on text', () => {
  const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });

  test('LIKE agrees with trying every split', () => {
    const fits = (text, [first, ...rest]) => {
      if (first === undefined) return text.length === 0;
      if (first === '%') return fits(text, rest) || (text.length > 0 && fits(text.slice(1), [first, ...rest]));
      return text.length > 0 && (first === '_' || first === text[0]) && fits(text.slice(1), rest);
    };
    const agrees = (text, pattern, ignoresCase) => {
      refuel(ROW_FUEL);
      const [a, b] = [text, pattern].map((each) => [...(ignoresCase ? each.toLowerCase() : each)]);
      return isLike(text, pattern, ignoresCase) === fits(a, b);
    };
    fc.assert(
      fc.property(textOf('a', 'A', '.', '\n', '😀'), textOf('a', '.', '%', '%', '_'), fc.boolean(), agrees),
      SEEDED,
    );
  });

  test("regular expressions agree with JavaScript's", () => {
    const agrees = (text, pattern) => {
      refuel(ROW_FUEL);
      expect(matchesWhole(text, pattern)).toBe(new RegExp(`^(?:${pattern})$`).test(text));
      expect(matchesPart(text, pattern, true)).toBe(new RegExp(pattern, 'i').test(text));
    };
    fc.assert(fc.property(textOf('a', 'b', 'B'), textOf('a', 'b*', '|', '(a|ab)+', '[^a]', '.{0,2}'), agrees), SEEDED);
  });

  test('one that would backtrack for ever is answered', async () => {
    expect(await answerTo(`'${'a'.repeat(5000)}!' =~ '(a+)+'`)).toBe(false);
  });
});

test('a discrete percentile is the first value with that share at or below it', async () => {
  const query = `UNWIND range(0, 100) AS k UNWIND range(100, 1, -1) AS x
    WITH k, percentileDisc(x, k / 100.0) AS found WHERE found <> k RETURN k, found`;
  expect(await new Memory().rows(query)).toEqual([[0, 1]]);
});

describe('durations', () => {
  test('read back from their text', () => {
    const readsBack = (microseconds) => Duration.parse(String(Duration.of(microseconds))).microseconds === microseconds;
    fc.assert(fc.property(fc.oneof(fc.maxSafeInteger(), fc.integer()), readsBack), SEEDED);
  });

  test('sort, group and add up', async () => {
    const memory = new Memory();
    const each = "UNWIND [duration('PT2H'), duration('PT30M'), null, duration('PT120M')] AS d";
    expect(await memory.rows(`${each} RETURN d, count(*) ORDER BY d`)).toEqual([
      ['PT30M', 1],
      ['PT2H', 2],
      [null, 1],
    ]);
    expect(await memory.rows(`${each} RETURN sum(d), avg(d), min(d), sum(DISTINCT d)`)).toEqual([
      ['PT4H30M', 'PT1H30M', 'PT30M', 'PT2H30M'],
    ]);
    for (const items of ["1, duration('PT1S')", "duration('PT1S'), 1"])
      expect((await failureOf(memory.rows(`UNWIND [${items}] AS d RETURN sum(d)`))).code).toBe('INVALID_QUERY');
  });

  test('are found by a property, and checked by a closed graph', async () => {
    const memory = await Memory.of({ setup: ["CREATE ({n: 1, d: duration('PT1H')}), ({n: 2, d: 'PT1H'})"] });
    expect(await memory.rows("MATCH (c {d: duration('PT60M')}) RETURN c.n")).toEqual([[1]]);
    expect(await memory.rows("MATCH (c {d: 'PT1H'}) RETURN c.n")).toEqual([[2]]);
    await memory.execute(
      "CREATE GRAPH g { NODE Stop ({wait DURATION}) }; USE g INSERT (:Stop {wait: DURATION 'PT1M'})",
    );
    expect((await failureOf(memory.execute("USE g INSERT (:Stop {wait: 'PT1M'})"))).code).toBe('CONSTRAINT_VIOLATION');
  });

  const cheapest = (weight, rest = '') => `MATCH p = ({_id: 'c0'})-[*wShortest (e, n | ${weight}) total ${rest}]->(z)`;

  test('as weights give the totals that their numbers give', async () => {
    const city = fc.integer({ min: 0, max: 24 }).map((n) => `c${n}`);
    const roads = fc.array(fc.tuple(city, city, fc.integer({ min: 1, max: 5000 })), {
      minLength: 1,
      maxLength: 90,
      size: 'max',
    });
    const agrees = async (list, skipsRules) => {
      const timed = list.map(([from, to, ms]) => [from, to, { ms, takes: Duration.of(1000 * ms) }]);
      const memory = await Memory.of(
        { roads: timed },
        new Engine({ skippedRules: skipsRules ? Object.keys(RULES) : [] }),
      );
      const rowsOf = (match, total) => memory.rows(`${match} RETURN z._id, ${total} ORDER BY total, z._id LIMIT 20`);
      const wanted = await rowsOf(`${cheapest('e.ms')} WHERE total < 6000`, 'total');
      for (const match of [
        `${cheapest('e.takes')} WHERE total < duration('PT6S')`,
        cheapest('duration({millisecond: e.ms})', "(e, n, q, w | w < duration('PT6S'))"),
        `UNWIND [duration('PT0.001S')] AS unit ${cheapest('e.ms * unit')} WHERE path_cost(p).seconds < 6`,
      ])
        expect(await rowsOf(match, 'total.milliseconds'), match).toEqual(wanted);
    };
    await fc.assert(fc.asyncProperty(roads, fc.boolean(), agrees), { ...SEEDED, numRuns: 20 });
  });

  const line = (...weights) => Memory.of({ roads: weights.map((takes, i) => [`c${i}`, `c${i + 1}`, { takes }]) });

  test('are seconds in a path and in selector arguments, and durations in GQL', async () => {
    const memory = await line(Duration.parse('PT20M'), Duration.parse('PT0.5S'));
    const costs = async (request) => (await memory.paths(request)).map(({ cost }) => cost);
    expect(await costs(`${cheapest('e.takes')} RETURN p`)).toEqual([1200, 1200.5]);
    expect(await costs({ from: ['c0'], cost: 'takes', maxCost: 1200 })).toEqual([0, 1200]);
    const within = (most) =>
      `MATCH p = ANY CHEAPEST (({_id: 'c0'})-[e COST e.takes]->+({_id: 'c2'}) WHERE sum(e.takes) <= DURATION '${most}')`;
    expect(await memory.rows(`${within('PT21M')} RETURN sum(e.takes), path_cost(p)`)).toEqual([
      ['PT20M0.5S', 'PT20M0.5S'],
    ]);
    expect(await memory.rows(`${within('PT20M')} RETURN p`)).toEqual([]);
    const soFar = cheapest('e.takes', '(e, n, q, w | w.millisecond % 1000 = 0)');
    expect(await memory.rows(`${soFar} RETURN total`)).toEqual([['PT20M']]);
  });

  test('count from the statement that stores them', async () => {
    const total = `${cheapest('e.takes')} RETURN total`;
    const script = `MATCH ()-[e]->() SET e.takes = 3; ${total}; MATCH ()-[e]->() SET e.takes = duration({second: e.takes}); ${total}`;
    expect((await (await line(2)).execute(script)).table.rows).toEqual([['PT3S']]);
  });

  test.each([
    [[2, Duration.of(1e6)], 'mix'],
    [[Duration.of(-1e6)], 'negative'],
    [['PT1S'], 'string'],
  ])('the weights %j are refused', async (weights, cause) => {
    const failure = await failureOf((await line(...weights)).rows(`${cheapest('e.takes')} RETURN total`));
    expect(failure).toMatchObject({ code: 'INVALID_COST', message: expect.stringContaining(cause) });
  });
});

describe('rand()', () => {
  const star = () => Memory.of({ roads: Array.from({ length: 400 }, (_, i) => ['hub', `c${i}`, { w: 1 }]) });

  test.each([
    'MATCH ()-[e]->() RETURN count(DISTINCT rand())',
    'MATCH ()-[e]->() LET r = rand() FILTER r = r AND r >= 0 AND r < 1 RETURN count(DISTINCT r)',
    'MATCH ()-[e]->() WITH rand() AS a, rand() AS b, count(*) AS n WHERE a <> b RETURN count(*)',
  ])('is drawn once for each row: %s', async (query) => {
    expect(await (await star()).rows(query)).toEqual([[400]]);
  });

  // Each fails by chance less than once in 10^20 runs.
  test.each([
    "MATCH (a {_id: 'hub'})-[e]->(b) WHERE rand() < 0.5",
    "MATCH (a {_id: 'hub'})-[e]->(b) WHERE a._id = ['hub', 'c1'][toInteger(2 * rand())]",
    "MATCH p = ANY CHEAPEST (a {_id: 'hub'})-[e COST e.w]->+(b) WHERE path_cost(p) < 2 * rand()",
    "MATCH (a {_id: 'hub'})-[e]->(b) WHERE rand() < 0.5 AND EXISTS { (b)<-[]-() } AND COUNT { (b)<-[]-() } = 1",
  ])('keeps about half of the rows: %s', async (match) => {
    const [[count]] = await (await star()).rows(`${match} RETURN count(*)`);
    expect(Math.abs(count - 200)).toBeLessThan(100);
  });

  test.each([
    'MATCH ANY CHEAPEST (a)-[e COST e.w * rand()]->+(b)',
    'MATCH ANY SHORTEST (a)-[e WHERE rand() < 0.5]->+(b)',
    'MATCH (a)-[*BFS (e, n | rand() < 0.5)]->(b)',
    { from: ['hub'], cost: 'rand()' },
    { from: ['hub'], roadFilter: 'rand() < 0.5' },
    { from: ['hub'], cityFilter: 'rand() < 0.5' },
  ])('is refused in %j', async (request) => {
    const failure = await failureOf((await star()).paths(request));
    expect(failure).toMatchObject({ code: 'UNSUPPORTED', message: expect.stringContaining('rand()') });
  });

  test("is refused in a matrix's filter", async () => {
    const request = { from: ['hub'], to: ['c1'], roadFilter: 'rand() < 0.5' };
    expect((await failureOf((await star()).ask('matrix', request))).code).toBe('UNSUPPORTED');
  });
});
