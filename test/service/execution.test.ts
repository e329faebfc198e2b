import { getIntrospectionQuery, graphql } from 'graphql';
import { expect, test, vi } from 'vitest';
import { Elements } from '../../engine/graphs.js';
import { buildSchema } from '../../resolvers/build-schema.js';
import { RequestContext } from '../../resolvers/context.js';
import { serverOn } from '../support/databases.js';

const GRAPH = `INSERT (a:City&Port {_id: 'a', name: 'Å "x"', latitude: 1.5, longitude: -2}), (b:City {_id: 'b', name: 7}),
  (c:City {_id: 'c', name: [1], latitude: 3, longitude: 4, tags: {a: [1, null]}}),
  (a)-[:Road {distance: 2, toll: 0.5}]->(b), (b)-[:Rail {distance: 'far'}]->(c), (a)-[:Road]->(a), (c)-[:Road]->(b)`;
const CITY = 'fragment C on City { __typename graph id labels name latitude longitude properties }';
const ROAD = 'fragment R on Road { __typename graph id label fromId toId distance toll properties }';
const onPaths = (selection) => `paths(from: "a", to: ["a", "b", "c"]) { ${selection} }`;

async function loadedServer(settings = {}) {
  const server = await serverOn(':memory:', settings);
  expect((await server.execute(GRAPH)).errors).toBeUndefined();
  return server;
}

const execute = (source, contextValue, variableValues?) =>
  graphql({ schema: buildSchema(), source, contextValue, variableValues });
const asText = ({ data, errors }) =>
  JSON.stringify({ data, errors: errors?.map(({ message, path, locations }) => ({ message, path, locations })) });

test.each([
  `{ ${onPaths('cities { ...C } roads { ...R from { ...C } to { id } }')} } ${CITY} ${ROAD}`,
  `{ ${onPaths('z: cities { __proto__: id constructor: name toJSON: labels then: id } __proto__: cities { id }')} }`,
  `{ ${onPaths('roads { to { name } ... on Road { id to { id } } } roads { ... { label } id }')} }`,
  `query ($yes: Boolean = true, $no: Boolean!) {
    ${onPaths('cities { id @skip(if: $yes) name @include(if: $yes) ...C @include(if: $no) } roads { id @skip(if: true) }')}
  } ${CITY}`,
  `query ($first: Int!) { ${onPaths(`cities {
    roads(direction: ANY, first: $first) { totalCount nodes { id to { roads { nodes { id } } } } pageInfo { hasNextPage endCursor } }
    id }`)} }`,
  `{ cities { nodes { ...C } } roads(first: 0) { nodes { id } } reachable(from: "a", maxCost: 9) { cost city { id } } } ${CITY}`,
  `{ ${onPaths('cities { id roads(first: -1) { totalCount } }')} }`,
  `{ city(id: "a") { roads { nodes { id } } wrong: roads(after: "nonsense") { nodes { id } } } cities { nodes { id } } }`,
  `{ city(id: "b") { roads { nodes { to { roads(first: -1) { totalCount } } } } } cities { nodes { id } } }`,
  '{ b: city(id: "b", graph: "z") { id }\r\n# é\n  a: city(id: "a") { id roads(first: -1) { totalCount } } c: city(id: "c") { id } }',
  `{ ${onPaths('cost cityIds roadIds geometry total(property: "toll")')} matrix(from: ["a", "c"], to: ["a", "b"]) }`,
  '{ table(query: "UNWIND range(1, 9000) AS i RETURN i, {a: [i, null]}") { columns rows } graphs { name bounds { west } } }',
  `{ city(id: "a") { ${'x'.repeat(4000)}: roads { nodes { ${Array.from({ length: 30 }, (_, i) => `${'y'.repeat(2000)}${i}: id`)} } } roads(first: -1) { totalCount } } __typename }`,
  `{ cities { nodes { id name latitude } } roads { nodes { toll distance label } } ${onPaths('length cost')} }`,
  '{ __typename @skip(if: true) }',
  getIntrospectionQuery(),
])('the server answers as graphql-js alone does: %#', async (query) => {
  const server = await loadedServer();
  const variables = { no: false, first: 2 };
  const alone = await execute(query, new RequestContext(server.service), variables);
  expect(alone.data).not.toBeUndefined();
  expect(asText(await server.send(query, variables))).toBe(asText(alone));
});

test('only the properties asked for are read', async () => {
  const server = await loadedServer();
  const [value, properties] = [vi.spyOn(Elements.prototype, 'value'), vi.spyOn(Elements.prototype, 'properties')];
  const data = await server.data('{ cities { nodes { latitude roads { totalCount } } } }');
  expect([value.mock.calls.map(([, name]) => name), properties.mock.calls]).toEqual([Array(3).fill('latitude'), []]);
  vi.restoreAllMocks();
  expect(data.cities.nodes).toEqual([
    { latitude: 1.5, roads: { totalCount: 2 } },
    { latitude: null, roads: { totalCount: 1 } },
    { latitude: 3, roads: { totalCount: 1 } },
  ]);
});

test('fields count against the limit as they do under graphql-js', async () => {
  const query = '{ cities { nodes { properties roads { nodes { id properties } } } } }';
  const codes = new Set();
  for (let maxResolvedFields = 16; maxResolvedFields <= 40; maxResolvedFields += 2) {
    const server = await loadedServer({ maxResolvedFields });
    const alone = await execute(query, new RequestContext(server.service));
    const code = await server.code(query);
    expect(code).toBe(alone.errors?.[0].originalError.code);
    codes.add(code);
  }
  expect([...codes]).toEqual(['LIMIT_EXCEEDED', undefined]);
});
