import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { MAX_TOKENS } from '../../engine/language/pieces.js';
import { contentsOf } from '../support/files.js';
import { failureOf, Memory } from '../support/memory.js';
import { run } from '../support/processes.js';

const joined = (count, item, glue = ', ') => Array.from({ length: count }, (_, i) => item(i)).join(glue);
const patient = () => new Memory(new Engine({ limits: { timeoutMs: Infinity, maxSearchMegabytes: 32 } }));
const city = (i) => `(c${i}:City {_id: 'c${i}', n: ${i}})`;
const COUNT = 3000;

test.each([
  ['statements', joined(COUNT, (i) => `INSERT ${city(i)}`, ';')],
  ['one INSERT', `INSERT ${joined(COUNT, city)}`],
  ['one CREATE', `CREATE ${joined(COUNT, city)}`],
  ['a clause for each', joined(COUNT, (i) => `CREATE ${city(i)}`, '\n')],
  [
    'clauses that read',
    `CREATE ${city(0)} ${joined(COUNT - 1, (i) => `CREATE (c${i + 1} {_id: 'c${i + 1}', n: c${i}.n + 1})`, ' ')}`,
  ],
  ['a list of maps', `UNWIND [${joined(COUNT, (i) => `{id: 'c${i}', "n": ${i}}`)}] AS r CREATE ({_id: r.id, n: r.n})`],
])('thousands of cities come in order from %s', async (_name, query) => {
  const memory = patient();
  await memory.execute(query);
  expect(
    contentsOf(memory.graph)
      .cities.map(({ id, properties }) => `${id} ${properties.n}`)
      .join(', '),
  ).toBe(joined(COUNT, (i) => `c${i} ${i}`));
});

test.each(['INSERT', 'CREATE'])('a path that %s cuts into pieces stays whole', async (word) => {
  const memory = patient();
  const step = (i) => (i % 2 ? '<-[:Road {n: $n}]-' : '-[:Road]->') + city(i + 1);
  const { table } = await memory.execute(
    `${word} ${city(0)}${joined(COUNT, step, '')}, (c0)-[:Road]->(c9) RETURN c9.n`,
    { n: 1 },
  );
  expect(table.rows).toEqual([[9]]);
  expect(
    contentsOf(memory.graph)
      .roads.map(({ from, to }) => `${from}>${to}`)
      .join(', '),
  ).toBe(`${joined(COUNT, (i) => (i % 2 ? `c${i + 1}>c${i}` : `c${i}>c${i + 1}`))}, c0>c9`);
});

test.each([
  ['GQL', 'RETURN ', ']'],
  ['CYPHER', 'RETURN ', ']'],
  ['AQL', 'RETURN ', ',]'],
])('a long list of constants means in %s what a short one does', async (dialect, start, end) => {
  const items = `-1.5, 0x10, 'a\\n''b', TRUE, false, null, [], [1, [2, 3]], {}, {in: 1, 'a b': {__proto__: -0}}`;
  const listOf = async (count) =>
    (await patient().ask('table', { query: `${start}[${joined(count, () => items)}${end}`, dialect })).rows[0][0];
  expect(JSON.stringify(await listOf(1000))).toBe(
    JSON.stringify(
      Array(1000)
        .fill(await listOf(1))
        .flat(),
    ),
  );
});

test('tens of thousands of literal ids serve in text and in arguments', async () => {
  const memory = await Memory.of({ roads: [['c1', 'c2']] }, patient().engine);
  const ids = `[${joined(40_000, (i) => `'c${i}'`)}]`;
  expect(await memory.rows(`MATCH (c) WHERE c._id IN ${ids} RETURN count(*)`)).toEqual([[2]]);
  expect(await memory.paths({ from: ['c1'], to: ['c2'], cityFilter: `_id IN ${ids}` })).toHaveLength(1);
  expect(await memory.ask('matrix', { from: ['c1'], to: ['c2'], roadFilter: `NOT _id IN ${ids}` })).toEqual([[1]]);
});

test('a mistake in a late piece is reported at its place, and nothing has run', async () => {
  const failure = await failureOf(patient().execute(`INSERT ${joined(COUNT, city, ',\n')},\n(x {n 1})`));
  expect(failure).toMatchObject({ code: 'SYNTAX_ERROR', line: COUNT + 1, column: 7 });
});

test('long texts are compiled in turns, and do not disturb each other', async () => {
  const [one, other] = [patient(), patient()];
  const order = [];
  const long = [
    one.execute(
      joined(COUNT, (i) => `INSERT (:A {s: '${i}', n: $a})`, ';'),
      { a: 1 },
    ),
    other.execute(`CREATE ${joined(COUNT, (i) => `(:B {s: '${i}', n: $b})`)}`, { b: 2 }),
  ];
  // This one ends in the parser, so only a pause there lets the short one come first.
  const faulty = failureOf(patient().execute(`${'INSERT ();'.repeat(20_000)} ?`)).then(({ code }) => order.push(code));
  await new Promise(setImmediate);
  order.push(await patient().rows('RETURN 1'));
  expect(await Promise.all(long)).toMatchObject([{ citiesInserted: COUNT }, { citiesInserted: COUNT }]);
  await faulty;
  expect(order).toEqual([[[1]], 'SYNTAX_ERROR']);
});

test.each([
  [/words and signs/, `RETURN ${joined(MAX_TOKENS, () => 'x')}`],
  [/words and signs/, `INSERT ({x: ${joined(MAX_TOKENS, () => '1', '+')}})`],
  [/path pattern/, `MATCH ${joined(501, () => '()', '->')} RETURN 1`],
  [/instead of \*/, `WITH ${joined(300, (i) => `1 AS x${i}`)} ${'WITH DISTINCT * '.repeat(100)} RETURN 1`],
])('what cannot be cut is refused: %s', async (message, query) => {
  await expect(patient().execute(query)).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringMatching(message),
  });
});

test('neither plans nor graphs keep alive the long text that a part was cut from', async () => {
  const program = `
    import { Engine } from './dist/engine/engine.js';
    import { Catalog, Transaction } from './dist/engine/graphs.js';
    const [engine, transaction] = [new Engine(), new Transaction(Catalog.empty())];
    const padded = (text) => text + ' //' + 'x'.repeat(900_000);
    const cut = (text) => padded(text).slice(0, text.length);
    for (let i = 0; i < 100; i++) {
      await engine.table(transaction, { query: cut('RETURN 1000000 + ' + i) }, engine.startRun());
      await engine.paths(transaction, { from: [], cost: cut('distance + 1 + ' + i) }, engine.startRun());
      const query = padded('INSERT (:A_rather_long_label' + i + ' {name: "a rather long name ' + i + '"})');
      await engine.execute(transaction, { query }, engine.startRun());
    }
    console.log(transaction.counts.citiesInserted);`;
  const outcome = await run(process.execPath, ['--max-old-space-size=64', '--input-type=module'], { input: program });
  expect(outcome).toMatchObject({ status: 0, stdout: '100\n' });
});
