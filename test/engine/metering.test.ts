import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { AGGREGATES, accumulatorFor, accumulatorWithin } from '../../engine/expression/aggregates.js';
import { AQL_FUNCTIONS } from '../../engine/expression/aql-functions.js';
import { AQL_OPERATORS } from '../../engine/expression/aql-operators.js';
import { bytesOf } from '../../engine/expression/bytes.js';
import { compileCall } from '../../engine/expression/call.js';
import { compileExpression } from '../../engine/expression/compile.js';
import { bytesMade, fuelUsed, ROW_FUEL, refuel, SEARCH_FUEL } from '../../engine/expression/fuel.js';
import { keyOf } from '../../engine/expression/key.js';
import { call, operation, variable } from '../../engine/expression/nodes.js';
import { eager } from '../../engine/expression/operator.js';
import { Scope } from '../../engine/expression/scope.js';
import { STANDARD_FUNCTIONS } from '../../engine/expression/standard-functions.js';
import { STANDARD_OPERATORS } from '../../engine/expression/standard-operators.js';
import { CityValue, PathValue } from '../../engine/expression/values.js';
import { Duration } from '../../engine/graph/duration.js';
import { WaylineError } from '../../engine/model/errors.js';
import { DEFAULT_LIMITS } from '../../engine/model/limits.js';
import { Run } from '../../engine/runtime/run.js';
import { Scheduler } from '../../engine/runtime/scheduler.js';
import { endStretch, isPauseDue, startStretch, stepsSincePause } from '../../engine/runtime/stretch.js';
import { failureOf, Memory } from '../support/memory.js';

const SIZE = 600;
const FUEL = 30 * SIZE;
const LONG_TEXT = 'x'.repeat(32 * SIZE - 4000);

let memory: Memory;
beforeAll(async () => {
  memory = await Memory.of({ roads: [['a', 'a', { w: 1 }]] });
});
const contextOf = (limits = {}) => ({
  graph: memory.graph,
  parameters: new Map(),
  run: new Run({ ...DEFAULT_LIMITS, ...limits }),
  warn: () => undefined,
});

let reads = 0;
/** Counts each look at an item or key, and stops code that would go on looking for good. */
function watched(container) {
  const count = (amount) => {
    reads += amount;
    if (reads > 100 * FUEL) throw new Error('Reads without spending.');
  };
  return new Proxy(container, {
    get(target, key) {
      if (typeof key === 'string' && key !== 'length' && Object.hasOwn(target, key)) count(1);
      return target[key];
    },
    ownKeys(target) {
      count(Reflect.ownKeys(target).length);
      return Reflect.ownKeys(target);
    },
  });
}

const listOf = (item) => Array.from({ length: SIZE }, (_, i) => item(i));
const doubled = (wrap) => Array.from({ length: 60 }).reduce((inner) => watched(wrap(inner)), 1);

function largeArguments() {
  const map = watched(Object.fromEntries(listOf((i) => [`k${i}`, i])));
  return {
    one: 1,
    billion: 1e9,
    letter: 'x',
    text: LONG_TEXT,
    numbers: watched(listOf((i) => (i * 7919) % SIZE)),
    texts: watched(listOf(() => LONG_TEXT)),
    map,
    maps: watched(listOf(() => map)),
    sharedLists: doubled((inner) => [inner, inner]),
    sharedMaps: doubled((inner) => ({ a: inner, b: inner })),
    path: new PathValue(memory.graph, 0, watched(listOf(() => 0)), 1),
    city: new CityValue(memory.graph, 0),
    duration: Duration.of(1e6),
    point: watched({ x: 1, y: 2, crs: LONG_TEXT }),
  };
}

function* tuples(names, length) {
  if (length === 0) yield [];
  else for (const rest of tuples(names, length - 1)) for (const name of names) yield [...rest, name];
}

/** What the meter says of one call, and the reads that it really made. */
function meter(evaluate, context = contextOf()) {
  reads = 0;
  startStretch(context.run);
  refuel(FUEL);
  let [result, error] = [];
  try {
    result = evaluate([], context);
  } catch (thrown) {
    if (!(thrown instanceof WaylineError)) throw thrown;
    error = thrown;
  }
  const steps = error?.code === 'LIMIT_EXCEEDED' ? FUEL : stepsSincePause();
  endStretch();
  return { result, error, steps, reads, bytes: bytesMade() };
}

const LAMBDAS = { comprehension: [1, 2], reduce: [2] };
for (const name of ['all', 'any', 'none', 'single', 'aql all', 'aql any', 'aql none', 'aql map', 'aql filter'])
  LAMBDAS[name] = [1];

function compileEntry(name, operator, values) {
  const operands = values.map((value) => () => value);
  if (name === 'cast') operands[1] = () => 'toString';
  if (name === 'project') operands[2] = () => true;
  if (name === 'map') operands.length = 2;
  for (const index of LAMBDAS[name] ?? []) operands[index] = Object.assign(() => true, { slots: [0] });
  return compileCall(operator, operands, undefined);
}

const functionsOf = (table, suffix) =>
  [...table].map(([name, { operator, minArguments, maxArguments }]) => [
    name + suffix,
    operator,
    [minArguments, Math.min(3, maxArguments)],
  ]);
const ENTRIES = [
  ...functionsOf(STANDARD_FUNCTIONS, '()'),
  ...functionsOf(AQL_FUNCTIONS, '() of AQL'),
  ...[...STANDARD_OPERATORS, ...AQL_OPERATORS].map(([name, operator]) => [
    name,
    operator,
    /slice|case|switch|project/.test(name) ? [3, 3] : [2, 2],
  ]),
];

/** Reads of a text cannot be watched. So these are all the entries that may be given long ones for next to nothing. */
// biome-ignore format: a word list
const NEED_NOT_READ_TEXT = [
  'isempty()', 'coalesce()', 'atLeastOne', 'inSeconds', 'list', 'aql truth', 'aql not', 'aql and', 'aql or', 'aql slice',
  'least()', 'greatest()', 'aql in', 'aql not in', 'aql hasId', 'has() of AQL',
  ...['first', 'last', 'nth', 'slice', 'push', 'to_bool', 'not_null', 'attributes', 'keys', 'values', 'is_null', 'is_bool',
    'is_number', 'is_string', 'is_array', 'is_list', 'is_object', 'is_document'].map((name) => `${name}() of AQL`),
];

const outerSize = (value) => (typeof value === 'string' ? value.length / 8 : Array.isArray(value) ? value.length : 0);

describe('with large arguments', () => {
  test.each(ENTRIES)('%s pays for what it reads and makes', (name, operator, [fewest, most]) => {
    const given = largeArguments();
    const existing = new Set(Object.values(given));
    const faults = [];
    for (const count of new Set([fewest, most])) {
      for (const names of tuples(Object.keys(given), count)) {
        if (count === 3 && !['one', 'billion', 'text', 'sharedLists'].includes(names[2])) continue;
        const values = names.map((key) => given[key]);
        const { result, error, steps, reads, bytes } = meter(compileEntry(name, operator, values));
        // An error ends the query, so a call may read its arguments once before it.
        if (reads > 6 * steps + (error ? 3 * SIZE : 16)) faults.push(`${names}: ${reads} reads for ${steps} steps`);
        if (error) continue;
        const made = existing.has(result) ? 0 : outerSize(result);
        if (made > steps + 4) faults.push(`${names}: a result of size ${made} for ${steps} steps`);
        if (8 * made > bytes + 32) faults.push(`${names}: a result of size ${made} in ${bytes} bytes`);
        const isAllText = count > 0 && names.every((key) => key === 'text');
        if (isAllText && steps < LONG_TEXT.length >> 5 && !NEED_NOT_READ_TEXT.includes(name))
          faults.push(`${names}: ${steps} steps`);
      }
    }
    expect(faults).toEqual([]);
  });

  test.each([...AGGREGATES.keys()].flatMap((name) => [false, true].map((isDistinct) => [name, isDistinct])))(
    'the aggregate %s (distinct: %s) pays for what it reads, and says what it holds',
    (name, isDistinct) => {
      for (const [kind, value] of Object.entries(largeArguments())) {
        const accumulator = accumulatorWithin({ ...call(name, []), isDistinct });
        const first = meter(() => accumulator.add(value));
        const second = meter(() => accumulator.add(value));
        if (first.error) continue;
        expect(second.reads, kind).toBeLessThanOrEqual(6 * second.steps + 3 * SIZE);
        const held = accumulator.result();
        if (isDistinct || (typeof held !== 'number' && held !== null && !(held instanceof Duration)))
          expect(first.result, kind).toBe(true);
      }
    },
  );

  test('a new entry pays without asking', () => {
    const entry = eager(([text]) => `${text}${text}`);
    const { steps, bytes } = meter(compileCall(entry, [() => LONG_TEXT], undefined));
    expect(steps).toBe(LONG_TEXT.length / 4);
    expect(bytes).toBeGreaterThanOrEqual(2 * LONG_TEXT.length);
  });
});

const TEXT = "WITH reduce(s = 'xx', i IN range(1, 19) | s + s) AS s";
const AQL_TEXT = "LET a = 'xxxxxxxxxxxxxxxx' LET b = SUBSTITUTE(a, 'x', a) LET c = SUBSTITUTE(b, 'x', b)";

test.each([
  ['the size of a text', `${TEXT} RETURN size([i IN range(1, 100000) WHERE size(s) > i])`],
  ['a search that nearly matches everywhere', `${TEXT} RETURN s CONTAINS left(s, 9000) + 'y' + left(s, 9000)`],
  ['a replacement by a long text', `${TEXT} RETURN replace(left(s, 9000), 'x', s)`],
  ['a join by a long text', `${AQL_TEXT} RETURN CONCAT_SEPARATOR(c, (1..9000)[*])`],
  ['a sort of long texts', `${AQL_TEXT} RETURN LENGTH(SORTED((1..9000)[* RETURN c]))`],
  ['a warning about a long text', `${AQL_TEXT} RETURN LENGTH((1..900000)[* RETURN FIRST(c)])`],
  ['a regular expression on a long text', `${TEXT} RETURN s =~ '(x|xx)*.{100}y'`],
  ['LIKE on a long text', `${TEXT} RETURN s LIKE '%x_x_x_x_x_x_x_x_x_y%'`],
  ['a long key', `${TEXT} RETURN {a: 1}[s]`],
  ['the text of a shared list', 'RETURN toString(reduce(l = [1], i IN range(1, 60) | [l, l]))'],
])('%s is refused', async (_, query) => {
  expect(await failureOf(memory.rows(query))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each([
  [
    'WITH range(1, 1000000) AS l RETURN reduce(n = 0, i IN range(1, 99999) | n + size(l) + l[i] - l[0..2][0] - i)',
    99999e6,
  ],
  ['RETURN size([i IN range(1, 1300000) WHERE i % 2 = 0 | [i, i]])', 650_000],
  [`${TEXT} RETURN size([i IN range(1, 100000) WHERE s STARTS WITH 'x' AND s CONTAINS 'xx' AND s <> 'y'])`, 100_000],
  [`${TEXT} RETURN size(trim(s + 'y', 'z' + s))`, 1],
  ['WITH range(1, 100000) AS l RETURN size([i IN l WHERE 2 * i IN l])', 50_000],
  ['RETURN MAX((1..1000000)[* RETURN CURRENT * 7919 % 1000003])', 1_000_002],
])('%s is within the limit', async (query, answer) => {
  expect(await memory.rows(query)).toEqual([[answer]]);
});

describe('memory', () => {
  const scope = new Scope();
  for (const name of ['a', 'b']) scope.declare(name);
  const [a, b] = [variable('a'), variable('b')];

  test('a value must fit beside what the run holds, and nothing stays charged', () => {
    const context = contextOf({ maxSearchMegabytes: 1 });
    const range = compileExpression(call('range', [a, b]), scope);
    for (let i = 0; i < 3; i++) expect(range([1, 100_000], context)).toHaveLength(100_000);
    expect(bytesMade()).toBeGreaterThanOrEqual(800_000);
    context.run.charge(500_000);
    expect(() => range([1, 100_000], context)).toThrow('--max-search-megabytes');
    expect(fuelUsed()).toBe(0);
  });

  test('a leaf or a number keeps nothing alive', () => {
    for (const expression of [a, call('size', [call('range', [a, b])])]) {
      compileExpression(call('range', [a, b]), scope)([1, 1000], contextOf());
      compileExpression(expression, scope)([1, 1000], contextOf());
      expect(bytesMade()).toBe(0);
    }
  });

  test('bytesOf finds a large part wherever it is, and walks a shared one once', () => {
    const large = watched(listOf((i) => i));
    expect(bytesOf([[...listOf(() => 0), { a: { b: { c: { d: [[LONG_TEXT]] } } } }]])).toBeGreaterThan(
      LONG_TEXT.length,
    );
    reads = 0;
    expect(bytesOf(listOf(() => large))).toBeGreaterThan(8 * SIZE * SIZE);
    expect(reads).toBe(SIZE);
    for (const shared of [doubled((inner) => [inner, inner]), doubled((inner) => ({ a: inner, b: inner }))])
      expect(bytesOf(shared)).toBeGreaterThan(2 ** 40);
    expect(reads).toBeLessThan(10 * SIZE);
    const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], 1);
    expect(bytesOf(deep)).toBeGreaterThan(100_000 * 32);
  });

  test('the greatest of rising values is charged a few times, not once for each', () => {
    const accumulator = accumulatorFor(call('max', []));
    expect(listOf((i) => accumulator.add('x'.repeat(i))).filter(Boolean).length).toBeLessThan(10);
    expect(accumulator.add(LONG_TEXT)).toBe(true);
  });

  test('what aggregates collect counts however deep it lies', async () => {
    const small = await Memory.of({}, new Engine({ limits: { maxSearchMegabytes: 16 } }));
    const query =
      'WITH range(1, 100000) AS l UNWIND range(1, 99) AS i RETURN size(collect({a: {b: {c: {d: l[1..]}}}}))';
    expect((await failureOf(small.rows(query))).message).toContain('--max-search-megabytes');
  });

  test('a search can ask a list that is longer than its fuel', () => {
    const isIn = compileExpression(operation('in', [a, b]), scope, SEARCH_FUEL);
    const ids = Array.from({ length: 20 * SEARCH_FUEL }, (_, i) => `c${i}`);
    expect(listOf((i) => isIn([`c${i * 1000}`, ids], contextOf())).filter(Boolean)).toHaveLength(200);
  });
});

test('keys of long values are short, and differ where the values do', () => {
  refuel(ROW_FUEL);
  const long = 'x'.repeat(20_000);
  const make = () => [
    `${long}a`,
    `${long}b`,
    `${long}\ud800`,
    `${long}\ud801`,
    [long, 'a'],
    [[long], 'a'],
    [...long],
    [...long, 1],
  ];
  const keys = make().map(keyOf);
  expect(new Set(keys).size).toBe(keys.length);
  expect(make().map(keyOf)).toEqual(keys);
  expect(Math.max(...keys.map(({ length }) => length))).toBeLessThan(1000);
});

test('many evaluations without a pause are refused, and with pauses are not', async () => {
  const scope = new Scope();
  scope.declare('text');
  const size = compileExpression(call('size', [variable('text')]), scope);
  const text = 'x'.repeat(8_000_000);
  const execute = async (pauses) => {
    const context = contextOf();
    function* task() {
      let total = 0;
      for (let i = 0; i < 40; i++) {
        total += size([text], context);
        if (pauses && isPauseDue()) yield;
      }
      return total;
    }
    return new Scheduler().execute(context.run, task());
  };
  expect(await failureOf(execute(false))).toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await execute(true)).toBe(40 * text.length);
});

test.each([
  [
    'RETURN size([i IN range(1, 400000) | [i]]) + reduce(s = 0, i IN [j IN range(1, 200000) | -j] | s - i)',
    400_000 + 200_001e5,
  ],
  ['UNWIND [i IN range(1, 900000) WHERE i % 900000 = 0] AS x RETURN x', 900_000],
  ['UNWIND [900000] AS x WITH x WHERE single(i IN range(1, x) WHERE i = 7) RETURN x', 900_000],
  ['RETURN LENGTH((1..500000)[* FILTER CURRENT > 2 RETURN {a: CURRENT}])', 499_998],
  ['UNWIND range(1, 250000) AS x RETURN x', 1],
  ['RETURN {a: 1, b: [range(1, 950000)]}', { a: 1, b: [Array.from({ length: 950_000 }, (_, i) => i + 1)] }],
])('%s pauses, and gives its answer beside a twin', async (query, first) => {
  const { engine } = memory;
  const execute = engine.scheduler.execute.bind(engine.scheduler);
  let pauses = 0;
  function* counted(task) {
    for (let step = task.next(); ; step = task.next(), pauses++) {
      if (step.done) return step.value;
      yield;
    }
  }
  const spy = vi.spyOn(engine.scheduler, 'execute').mockImplementation((run, task) => execute(run, counted(task)));
  const answers = await Promise.all([memory.rows(query), memory.rows(query)]).finally(() => spy.mockRestore());
  expect(answers.map((rows) => rows[0])).toEqual([[first], [first]]);
  expect(pauses).toBeGreaterThan(16);
});

test('a loop that pauses has no more fuel than one that does not', async () => {
  const failure = await failureOf(memory.rows('RETURN size([i IN range(1, 900000) | range(1, 9)])'));
  expect(failure.message).toContain('4000000 steps');
});

test('round agrees with rounding the decimal text', async () => {
  const query =
    'RETURN round(1.005, 2), round(-2.675, 2), round(1.2349, 3), round(-0.0001, 2), round(-2.5), round(1250, -2)';
  expect(await memory.rows(query)).toEqual([[1.01, -2.68, 1.235, 0, -3, 1300]]);
});

test('text functions count characters, not halves of pairs', async () => {
  const query = `WITH '😀a😀b😀' AS s
    RETURN size(s), left(s, 2), right(s, 2), substring(s, 2, 2), trim(s, '😀a'), reverse(left(s, 2)), split(s, '😀')`;
  expect(await memory.rows(query)).toEqual([[5, '😀a', 'b😀', '😀b', 'b', 'a😀', ['', 'a', 'b', '']]]);
});

test('a long pattern is found after places where only its start matches', async () => {
  const part = `${'x'.repeat(300)}y`;
  const parameters = { part, text: `${'x'.repeat(400)}z${part}!${part}` };
  const query = "RETURN $text CONTAINS $part, $text CONTAINS $part + 'y', right(replace($text, $part, '-'), 5)";
  expect(await memory.rows(query, parameters)).toEqual([[true, false, 'xz-!-']]);
});
