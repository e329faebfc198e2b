import { setImmediate as nextTick } from 'node:timers/promises';
import fc from 'fast-check';
import { getIntrospectionQuery, getVariableValues, parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import { buildSchema } from '../../resolvers/build-schema.js';
import { parseDocument } from '../../server/request/parse-document.js';
import { readJson } from '../../server/request/read-json.js';
import { coerceVariables } from '../../server/request/variables.js';
import { perform } from '../../server/turns.js';
import { serverOn } from '../support/databases.js';
import { runs } from '../support/graphs.js';
import { startServerProcess, WAYLINE } from '../support/processes.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const smallServer = (megabytes) =>
  startServerProcess(':memory:', [], { command: [process.execPath, `--max-old-space-size=${megabytes}`, WAYLINE] });
const post = async (server, body) =>
  (await fetch(server.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json();
const SIZE = 'query ($p: JSONObject) { table(query: "RETURN size($x)", parameters: $p) { rows } }';

test('JSON that is read in pieces means what it does to JSON.parse, and fails where that does', async () => {
  const long = `"${'é\\"\\\\]'.repeat(9000)}"`;
  const large = [long, `[${long},1]`, `{"__proto__":[${long}],"k":2}`, ' '.repeat(66_000), `[${'0,'.repeat(33_000)}0]`];
  const part = fc.constantFrom(...large, ...'[]{},:', '1', '"k"', '"k":', '"__proto__":', ' ', '"', '[]');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...large, '1', '{}', '"\\ud800"'),
      fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join(' , ')}]`),
      fc
        .array(fc.tuple(fc.constantFrom('a', '7', '__proto__'), tie('value')), { maxLength: 3 })
        .map((entries) => `{${entries.map(([key, item]) => `"${key}" : ${item}`)}}`),
    ),
  }));
  const joined = fc.array(fc.oneof(part, value), { maxLength: 4 }).map((parts) => parts.join(''));
  const texts = fc.oneof(
    value,
    joined,
    joined.map((text) => `[${text}]`),
    joined.map((text) => `{"a":${text}}`),
  );
  const outcome = (read) =>
    Promise.resolve()
      .then(read)
      .then(JSON.stringify, ({ name }) => (name === 'WaylineError' ? 'SyntaxError' : name));
  await fc.assert(
    fc.asyncProperty(
      texts,
      async (text) =>
        (await outcome(() => perform(readJson(Buffer.from(text))))) === (await outcome(() => JSON.parse(text))),
    ),
    { numRuns: 200, seed: 1, endOnFailure: true },
  );
});

test.each([
  getIntrospectionQuery(),
  '{ citys { id } city(idd: 1) { id { x } } graph }',
  'query ($a: Int, $a: Int, $b: City, $c: Nothing) { city(id: $a) { id } road(id: $d) { id } }',
  'query ($a: ID) { ...F } fragment F on Query { city(id: $a) { id } } fragment G on City { id }',
  'query ($a: String = "x") { graph(name: $a) { name } cities(graph: $a) { totalCount } }',
  '{ ...F } fragment F on Query { ...G } fragment G on Query { ...F ...H }',
  'query @skip(if: true) { __typename @no @skip(if: 1) @skip(if: true) ... on City { id } }',
  '{ a: __typename a: graphs { name } }',
  '{ city(id: "a") { id } city(id: "b") { id } }',
  '{ paths(from: ["a"], parameters: {a: 1, b: [2]}) { cost } paths(parameters: {b: [2], a: 1}, from: ["a"]) { length } }',
  '{ paths(from: "a", mode: WALKS, follow: [{label: 1, label: "a"}, {}], k: [1]) { cost } }',
  'subscription { a: paths { cost } b: paths { cost } } { __typename } type T { a: Int }',
])('documents are judged as graphql-js judges them: %#', async (query) => {
  const server = await serverOn(':memory:');
  const expected = validate(buildSchema(), parse(query)).map((error) => error.toJSON());
  const { errors } = await server.service.documents.read(query);
  const sent = errors.length === 0 ? [] : (await server.send(query)).errors;
  expect(sent.map(({ message, locations }) => ({ message, locations }))).toEqual(expected);
});

test('long values that are parsed ahead give the nodes, places and errors of graphql-js', async () => {
  const long = '1 {a: "b"} [E] '.repeat(10);
  const part = fc.constantFrom(long, long, `[${long}]`, `{k: [${long}]}`, '$v', '# c\n', ...'[]{}:()?"', 'k:');
  const value = fc.array(part, { maxLength: 5 }).map((parts) => parts.join(' '));
  const documents = fc.oneof(
    value.map((text) => `{ a(x: [${text}], y: 1) @d(z: {k: [${long}]}) b }`),
    value.map((text) => `query ($v: [Int] = [${text}]) { a }`),
    value.map((text) => `{ a(x: ${text}) { b(y: [${text}]) } }`),
  );
  const outcome = (read) =>
    Promise.resolve()
      .then(read)
      .then(JSON.stringify, ({ message, locations }) => ({ message, locations }));
  await fc.assert(
    fc.asyncProperty(documents, async (text) => {
      const own = async () => (await perform(parseDocument(text, { maxFields: 2000 }))).document;
      expect(await outcome(own)).toEqual(await outcome(() => parse(text)));
    }),
    runs(500),
  );
});

test('a long list inside a variable is coerced with pauses, as graphql-js does it', async () => {
  const definitions = parse('mutation ($c: [CityInput!]!) { a }').definitions[0].variableDefinitions;
  const city = { id: 7, labels: times(50_000, (i) => `l${i}`) };
  for (const c of [city, [{ id: 1 }, city]]) {
    expect([...coerceVariables(buildSchema(), definitions, { c })].length).toBeGreaterThan(20);
    expect(await perform(coerceVariables(buildSchema(), definitions, { c }))).toEqual(
      getVariableValues(buildSchema(), definitions, { c }),
    );
  }
  const c = [{}, { labels: [...city.labels, {}] }];
  const { errors } = await perform(coerceVariables(buildSchema(), definitions, { c }));
  expect(errors[0].message).toContain('"c[1].labels[50000]"');
});

test('a city takes 16,384 labels and no more', async () => {
  const server = await serverOn(':memory:');
  const insert = (count) =>
    server.send('mutation ($l: [String!]) { insertCities(cities: {labels: $l}) { id } }', {
      l: times(count, (i) => `l${i}`),
    });
  expect((await insert(16_385)).errors).toMatchObject([
    { message: expect.stringContaining('at most 16384 labels'), extensions: { code: 'LIMIT_EXCEEDED' } },
  ]);
  await insert(16_384);
  expect((await server.execute('MATCH (c) SET c:l7, c.n = 1')).errors).toBeUndefined();
  expect((await server.execute('MATCH (c) SET c:More')).errors[0].extensions.code).toBe('LIMIT_EXCEEDED');
  expect(await server.rows('MATCH (c) RETURN size(labels(c)), c.n')).toEqual([[16_384, 1]]);
});

test('fields that conflict below merged fragments are found', async () => {
  const server = await serverOn(':memory:');
  const query = '{ city(id: "a") { x: id } ...F } fragment F on Query { city(id: "a") { ... { x: name } } }';
  expect((await server.send(query)).errors).toMatchObject([
    { message: expect.stringContaining('"id" and "name"'), extensions: { code: 'GRAPHQL_VALIDATION_FAILED' } },
  ]);
});

test('on a small heap, large requests get short, coded errors', async () => {
  const server = await smallServer(200);
  const doubling = times(50, (i) => `fragment F${i} on __Schema { ...F${i + 1} ...F${i + 1} }`).join(' ');
  const long = 'a'.repeat(7e6);
  const repeats = `query ($p: JSONObject) { table(query: "RETURN size($x)", parameters: {x: [${'$p '.repeat(9000)}]}) { rows } }`;
  for (const [code, words, query, variables = '{}'] of [
    ['LIMIT_EXCEEDED', '--max-fields', `{ ${'a '.repeat(3e6)} }`],
    ['LIMIT_EXCEEDED', '--max-fields', `{ __schema { ...F0 } } ${doubling}`],
    ['LIMIT_EXCEEDED', 'too many tokens', `{ matrix(from: [${'1 '.repeat(3e6)}], to: []) }`],
    ['LIMIT_EXCEEDED', 'too many tokens', `${'#\n'.repeat(2e6)} { __typename }`],
    ['LIMIT_EXCEEDED', 'brackets', `{ city(id: ${'['.repeat(9000)}) { id } }`],
    ['LIMIT_EXCEEDED', '4096 characters', `{ ${long}: __typename }`],
    ['GRAPHQL_PARSE_FAILED', 'left out', `{ "${long}" }`],
    ['GRAPHQL_VALIDATION_FAILED', 'PathMode', `{ paths(mode: "${long}") { cost } }`],
    ['GRAPHQL_VALIDATION_FAILED', 'only one argument', `{ city(${'id: 1 '.repeat(20_000)}) { id } }`],
    ['BAD_USER_INPUT', 'PathMode', 'query ($m: PathMode) { paths(mode: $m) { cost } }', `{"m": "${long}"}`],
    [
      'BAD_USER_INPUT',
      '"a[50000]"',
      'query ($a: [ID!]) { paths(from: $a) { cost } }',
      `{"a": [${'1,'.repeat(5e4)}{}]}`,
    ],
    ['LIMIT_EXCEEDED', 'too many JSON values', SIZE, `{"p": {"x": [${'[],'.repeat(2e6)}1]}}`],
    ['LIMIT_EXCEEDED', 'too many JSON values', SIZE, `{"p": {${times(1e5, (i) => `"k${i}": 1`)}}}`],
    ['LIMIT_EXCEEDED', 'too many JSON values', SIZE, `{"p": {"x": [${times(5e4, (i) => `{"k${i}": 1}`)}]}}`],
    ['LIMIT_EXCEEDED', 'brackets', SIZE, '['.repeat(1e6)],
    ['LIMIT_EXCEEDED', 'JSON key', SIZE, `{"${long}": 1}`],
    ['LIMIT_EXCEEDED', 'Repeat its variables', repeats, `{"p": {"a": [${'1,'.repeat(1e5)}1]}}`],
    ['BAD_USER_INPUT', 'not valid JSON', SIZE, `{"p": "${long}",}`],
  ]) {
    const { errors } = await post(server, `{"query": ${JSON.stringify(query)}, "variables": ${variables}}`);
    expect([errors[0].extensions.code, errors[0].message]).toEqual([code, expect.stringContaining(words)]);
    expect(JSON.stringify(errors).length).toBeLessThan(4000);
  }
});

test('on a heap of 400 MB, batches fit in variables and in the document', async () => {
  const server = await smallServer(400);
  const inline = times(5000, (i) => `{id: "c${i}", name: "City ${i}", latitude: 1.5, properties: {size: ${i}}}`);
  const { insertCities } = await server.data(`mutation { insertCities(cities: [${inline}]) { id } }`);
  const { insertRoads } = await server.data(
    'mutation ($roads: [RoadInput!]!, $graph: String = "default") { insertRoads(graph: $graph, roads: $roads) { label toId } }',
    { roads: times(30_000, (i) => ({ from: 'c0', to: `c${i % 5000}`, distance: i, properties: { lanes: 2 } })) },
  );
  expect([insertCities.length, insertRoads.length, insertRoads[29_999]]).toEqual([
    5000,
    30_000,
    { label: 'Road', toId: 'c4999' },
  ]);
});

test('reading a large document or much JSON lets the event loop turn', async () => {
  const { service } = await serverOn(':memory:');
  for (const read of [
    () => service.documents.read(`{ matrix(from: [${'1 '.repeat(1e5)}], to: []) }`),
    () => perform(readJson(Buffer.from(`[${'{},'.repeat(1e6)}1]`))),
  ]) {
    const reading = read().then(() => 'read');
    expect(await Promise.race([reading, nextTick('turned')])).toBe('turned');
    await reading;
  }
});

test('documents with long comments do not pile up in a cache', async () => {
  const server = await smallServer(128);
  for (let i = 0; i < 300; i++)
    expect(await server.data(`{ __typename } # ${i} ${'x'.repeat(400_000)}`)).toEqual({ __typename: 'Query' });
});

test('extensions.minVersion counts on GET as on POST', async () => {
  const server = await serverOn(':memory:');
  const codeFor = async (extensions) => {
    const search = new URLSearchParams({ query: '{ __typename }', extensions });
    const response = await fetch(`${server.url}?${search}`, { headers: { 'apollo-require-preflight': 'true' } });
    return (await response.json()).errors?.[0].extensions.code;
  };
  const codes = ['{"minVersion": 0}', '{"minVersion": 9}', '{"minVersion": {"toString": 1}}', '{'].map(codeFor);
  expect(await Promise.all(codes)).toEqual([undefined, 'UNAVAILABLE', 'BAD_USER_INPUT', 'BAD_REQUEST']);
});
