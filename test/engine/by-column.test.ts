import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { compileByColumn } from '../../engine/expression/by-column.js';
import { compileExpression } from '../../engine/expression/compile.js';
import { Scope } from '../../engine/expression/scope.js';
import { Batch, Vector } from '../../engine/expression/vector.js';
import { parseScript } from '../../engine/language/parse.js';
import { runs, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

/** More than two vectors of roads. `mixed` is a number in the first vector only. */
const roads = Array.from({ length: 9000 }, (_, i) => [
  `c${i % 90}`,
  `c${scatter(i) % 90}`,
  {
    n: (scatter(i) % 7) - 2,
    x: i % 5 === 0 ? null : scatter(i) / 4,
    big: i % 2 === 0 ? 1e308 : -1e308,
    flag: [true, false, null][i % 3],
    kind: ['a', 'b', 'ab', null][scatter(i) % 4],
    mixed: i < 4096 ? i % 3 : [1, 'a', true, [1], null][i % 5],
  },
  i % 4 === 0 ? 'Rail' : 'Road',
]);
const cities = Object.fromEntries(Array.from({ length: 90 }, (_, i) => [`c${i}`, { rank: i % 4 }]));
const memory = await Memory.of({ cities, roads }, engine);
await memory.execute("MATCH ()-[e]->() WHERE e._id IN ['r3', 'r1500'] DELETE e");
const kept = roads
  .map(([from, to, properties, label], i) => ({ id: `r${i}`, from, to, label, ...properties }))
  .filter(({ id }) => id !== 'r3' && id !== 'r1500');

function expressions(leaves, unary, binary, ternary) {
  const fill = (forms, ...parts) =>
    fc
      .tuple(fc.constantFrom(...forms), ...parts)
      .map(([form, ...texts]) => `(${form.replace(/_[123]/g, (hole) => texts[hole[1] - 1])})`);
  return fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      fill(unary, tie('any')),
      fill(binary, tie('any'), tie('any')),
      fill(binary, tie('any'), tie('any')),
      fill(ternary, tie('any'), tie('any'), tie('any')),
    ),
  })).any;
}
const infix = (operators) => operators.split(' ').map((operator) => `_1 ${operator} _2`);
const LEAVES = [
  'e.n',
  'e.n',
  'e.x',
  'e.big',
  'e.flag',
  'e.flag',
  'e.kind',
  'e.mixed',
  'e.none',
  'e._id',
  'e._to',
  'c.rank',
  'c._id',
  'c',
  '0',
  '2',
  'true',
  'null',
  "'a'",
  "'r7'",
  "'c7'",
  'e.n > 0',
  'e.x < 9',
];

test.each([
  [
    'GQL',
    expressions(
      [...LEAVES, 'type(e)', 'e:Rail', 'endnode(e)', 'startnode(e).rank'],
      [
        'NOT _1',
        '-_1',
        '_1 IS NULL',
        '_1 IS TRUE',
        'abs(_1)',
        'sqrt(_1)',
        'tointeger(_1)',
        'upper(_1)',
        "_1 IN [1, 'a']",
      ],
      [...infix('+ - * / % = <> < <= > >= AND OR'), 'coalesce(_1, _2)'],
      ['CASE WHEN _1 THEN _2 ELSE _3 END', '_1 AND _2 AND _3', '_1 OR _2 OR _3'],
    ),
  ],
  [
    'AQL',
    expressions(
      LEAVES,
      ['NOT _1', '-_1', 'ABS(_1)'],
      [...infix('+ - * / % == != < <= > >= && ||'), 'NOT_NULL(_1, _2)'],
      ['_1 ? _2 : _3'],
    ),
  ],
])('what %s gives by column is what it gives by value, without failure or warning', (dialect, texts) => {
  const { graph } = memory;
  const scope = new Scope();
  const [road, city] = [new Vector('road'), new Vector('city')];
  const vectors = new Map([
    [scope.declare('e', 'road'), road],
    [scope.declare('c', 'city'), city],
  ]);
  let knownCount = 0;
  fc.assert(
    fc.property(texts, fc.constantFrom(10, 1000, 2000), (text, first) => {
      const [{ items }] = parseScript(`RETURN ${text}`, dialect, engine.limits).statements[0];
      const batch = new Batch(graph, [], vectors, 60);
      road.countFrom(first, 60);
      city.countFrom(0, 60);
      const warnings = [];
      const context = { graph, parameters: new Map(), run: engine.startRun(), warn: (code) => warnings.push(code) };
      const result = new Vector().copyOf(compileByColumn(items[0].value, scope)(batch, context), 60);
      const evaluate = compileExpression(items[0].value, scope);
      const known = [...Array(60).keys()].filter((index) => !Number.isNaN(result.codes[index]));
      const plain = (value) => (value?.slot === undefined ? value : `element ${value.id}`);
      knownCount += known.length;
      expect(known.map((index) => plain(result.valueFor(result.codes[index], graph)))).toEqual(
        known.map((index) => plain(evaluate(batch.rowAt(index), context))),
      );
      expect(warnings).toEqual([]);
    }),
    runs(2000),
  );
  // Many random expressions fail. A quarter of the rows must still have been answered by column.
  expect(knownCount).toBeGreaterThan((2000 * 60) / 4);
});

const FILTERS = [
  ['true', () => true],
  ['e.x > 12', ({ x }) => x > 12],
  ["e.kind STARTS WITH 'a' AND e.n <> 0", ({ kind, n }) => kind?.startsWith('a') && n !== 0],
  ['e.mixed = 1 OR e.flag', ({ mixed, flag }) => mixed === 1 || flag],
  ['a.rank < b.rank', ({ from, to }) => cities[from].rank < cities[to].rank],
  ['b.rank = 2', ({ to }) => cities[to].rank === 2],
];
const present = (values) => values.filter((value) => value !== null);
const sum = (values) => present(values).reduce((total, value) => total + value, 0);
const groupedBy = (rows, key) =>
  [...new Set(rows.map(key))].map((value) => [value, rows.filter((row) => key(row) === value)]);
const byText = (rows) => rows.map((row) => JSON.stringify(row)).sort();

test.each(FILTERS)('sums, groups, pages and DISTINCT over batches of roads, where %s', async (condition, holds) => {
  const rows = kept.filter(holds);
  const ask = (rest) => memory.rows(`MATCH (a)-[e]->(b) WHERE ${condition} RETURN ${rest}`);
  const xs = present(rows.map(({ x }) => x));
  expect(await ask('count(*), count(e.x), sum(e.x), avg(e.x), min(e.x), max(e.n), count(DISTINCT b)')).toEqual([
    [
      rows.length,
      xs.length,
      sum(xs),
      sum(xs) / xs.length,
      Math.min(...xs),
      Math.max(...rows.map(({ n }) => n)),
      new Set(rows.map(({ to }) => to)).size,
    ],
  ]);
  for (const [text, key] of [
    ['e.kind', ({ kind }) => kind],
    ['type(e)', ({ label }) => label],
    ['e.n', ({ n }) => n],
    ['b._id', ({ to }) => to],
  ]) {
    const groups = groupedBy(rows, key);
    expect(byText(await ask(`${text}, count(*), sum(e.x)`))).toEqual(
      byText(groups.map(([value, group]) => [value, group.length, sum(group.map(({ x }) => x))])),
    );
    expect(byText(await ask(`DISTINCT ${text}`))).toEqual(byText(groups.map(([value]) => [value])));
  }
  const byId = (a, b) => (a.id < b.id ? -1 : 1);
  const nullsLast = rows.toSorted((a, b) => (a.x ?? 1e9) - (b.x ?? 1e9) || byId(a, b));
  expect(await ask('e._id ORDER BY e.x, e._id SKIP 3 LIMIT 40')).toEqual(nullsLast.slice(3, 43).map(({ id }) => [id]));
  expect(await ask('e.x ORDER BY e.x DESC LIMIT 600')).toEqual(
    nullsLast
      .toReversed()
      .slice(0, 600)
      .map(({ x }) => [x]),
  );
  expect(byText(await ask('e._id, e.n * 2'))).toEqual(byText(rows.map(({ id, n }) => [id, n * 2 + 0])));
});

test('a block of cities with deleted ones among them is tested by its labels', async () => {
  const other = new Memory(engine);
  await other.execute('FOR i IN range(0, 299) INSERT (:Port {n: i}), (:Town {n: i})');
  await other.execute('MATCH (c WHERE c.n % 3 = 0) DELETE c');
  expect(await other.rows('MATCH (c WHERE c:Port OR c.n < 3) RETURN count(*)')).toEqual([[202]]);
  expect(await other.rows('FOR c IN Town FILTER c.n > 297 RETURN c.n')).toEqual([[298], [299]]);
});
