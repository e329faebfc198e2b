import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { Transaction } from '../../engine/graph/catalog.js';
import { PIECE_TOKENS } from '../../engine/language/pieces.js';
import { WaylineError } from '../../engine/model/errors.js';
import { caseGraph, cases } from '../support/cases.js';
import { runs } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const engine = new Engine({ limits: { timeoutMs: 2000, maxResults: 1000 } });
const tokensOf = (text) => text.match(/'[^']*'|[\w$@]+|[<>=!.|&]{2}|\S/g) ?? [];
const PARAMETERS = {
  f: 3,
  k: 2,
  text: 'x',
  from: 'A',
  rows: [{ id: 1 }],
  graph: 'default',
  skip: 0,
  name: 'km',
  '@edges': 'Road',
  a: null,
};

/** Valid queries with a few tokens dropped, repeated, swapped or replaced, so that many get past the parser. */
function mutants(list) {
  const queries = list.map((each) => tokensOf(each.query ?? each.table ?? each.execute));
  const token = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...new Set(queries.flat())) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(token, { maxLength: 2 }));
  return fc
    .tuple(fc.constantFrom(...queries), fc.array(edit, { minLength: 1, maxLength: 2 }))
    .map(([tokens, edits]) =>
      edits
        .reduce(
          (soFar, [place, dropped, added]) => soFar.toSpliced(place % (soFar.length + 1), dropped, ...added),
          tokens,
        )
        .join(' '),
    );
}

async function expectResultOrCodedError(memory, request) {
  for (const method of ['paths', 'table', 'execute']) {
    const failure = await failureOf(memory.ask(method, request, new Transaction(memory.catalog)));
    expect(failure === undefined || failure instanceof WaylineError, failure?.stack).toBe(true);
    if (failure?.code === 'SYNTAX_ERROR') expect(failure.line).toBeGreaterThan(0);
  }
}

test.each(['gql', 'cypher', 'aql'])(
  'mutated %s gives a result or a coded error',
  async (name) => {
    const memory = await Memory.of(caseGraph, engine);
    await fc.assert(
      fc.asyncProperty(mutants(cases[name]), fc.boolean(), (query, isDetected) =>
        expectResultOrCodedError(memory, {
          query,
          parameters: PARAMETERS,
          dialect: isDetected ? undefined : name.toUpperCase(),
        }),
      ),
      runs(2500),
    );
  },
  runs(240_000).numRuns,
);

test.each([
  ['gql', 'INSERT'],
  ['cypher', 'CREATE'],
])(
  'mutated %s gives the same where a long script is cut',
  async (name, word) => {
    const memory = await Memory.of(caseGraph, engine);
    const writes = cases[name].filter(({ execute }) => execute?.startsWith(`${word} (`));
    const outcomeOf = async (cities, text) => {
      const query = `${word} ${'(), '.repeat(cities)}() ${text}`;
      const transaction = new Transaction(memory.catalog);
      const request = { query, parameters: PARAMETERS, dialect: name.toUpperCase() };
      const failure = await failureOf(memory.ask('execute', request, transaction));
      transaction.close();
      expect(failure === undefined || failure instanceof WaylineError, failure?.stack).toBe(true);
      return failure === undefined
        ? [transaction.counts.citiesInserted - cities, transaction.counts.roadsInserted]
        : null;
    };
    await fc.assert(
      fc.asyncProperty(mutants(writes), fc.nat(10), async (text, shift) => {
        expect(await outcomeOf(Math.floor(PIECE_TOKENS / 3) - shift, text)).toEqual(await outcomeOf(0, text));
      }),
      runs(100),
    );
  },
  runs(240_000).numRuns,
);

test.each([
  ['brackets', `RETURN ${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
  ['a sum', `RETURN 1${' + 1'.repeat(100_000)}`],
  ['signs', `RETURN ${'NOT '.repeat(100_000)}true`],
  ['CASE', `RETURN ${'CASE WHEN true THEN '.repeat(20_000)}1${' END'.repeat(20_000)}`],
  ['labels', `MATCH (:${'!'.repeat(100_000)}A) RETURN 1`],
  ['clauses', `${'WITH 1 AS x '.repeat(20_000)}RETURN x`],
  ['a ternary', `FOR x IN [1] RETURN ${'1 ? 1 : '.repeat(50_000)}1`],
  ['an open string', `RETURN '${'\\\\'.repeat(200_000)}`],
  ['open comments', '/* '.repeat(100_000)],
  ['dashes', `MATCH (a)${'-[ :a'.repeat(50_000)}`],
  ['LET without FOR', `LET ${'x == 1 LET '.repeat(50_000)}`],
])('a long chain of %s gives a result or a coded error', async (_name, query) =>
  expectResultOrCodedError(await Memory.of(caseGraph, engine), { query }),
);
