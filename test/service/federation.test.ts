import { createRequire } from 'node:module';
import { expect, onTestFinished, test } from 'vitest';
import { serverOn } from '../support/databases.js';

// The gateway would otherwise report its use to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = 'true';

// Apollo's packages must share one copy of graphql, which is the one that Node itself loads.
const require = createRequire(import.meta.url);
const { ApolloGateway, IntrospectAndCompose } = require('@apollo/gateway');
const { ApolloServer } = require('@apollo/server');
const { startStandaloneServer } = require('@apollo/server/standalone');
const { ApolloServerPluginInlineTraceDisabled } = require('@apollo/server/plugin/disabled');
const { buildSubgraphSchema } = require('@apollo/subgraph');
const { parse } = require('graphql');

async function hotelSubgraph() {
  const typeDefs = parse(`
    extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key"])
    type Query { hotels: [Hotel!]! }
    type Hotel { name: String!, city: City }
    type City @key(fields: "graph id") { graph: String!, id: ID!, beds: Int }
    type Road @key(fields: "globalId") { globalId: ID!, works: Works }
    type Works { road: Road }`);
  const resolvers = {
    Query: {
      hotels: () => ['paris', 'atlantis'].map((id) => ({ name: `Inn of ${id}`, city: { graph: 'default', id } })),
    },
    City: { beds: ({ id }) => id.length },
    Road: { works: (road) => ({ road }) },
  };
  const server = new ApolloServer({
    schema: buildSubgraphSchema({ typeDefs, resolvers }),
    plugins: [ApolloServerPluginInlineTraceDisabled()],
    stopOnTerminationSignals: false,
  });
  onTestFinished(() => server.stop());
  return (await startStandaloneServer(server, { listen: { host: '127.0.0.1', port: 0 } })).url;
}

test('it composes with a second subgraph, and a query goes through both in either direction', async () => {
  const wayline = await serverOn(':memory:', { demo: true, federation: true });
  const subgraphs = [
    { name: 'wayline', url: wayline.url },
    { name: 'hotels', url: await hotelSubgraph() },
  ];
  const gateway = new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) });
  const router = new ApolloServer({ gateway, stopOnTerminationSignals: false });
  await router.start();
  onTestFinished(() => router.stop());
  const ask = async (query) => JSON.parse(JSON.stringify((await router.executeOperation({ query })).body.singleResult));

  expect(
    await ask(
      '{ paths(from: ["london"], to: ["calais"]) { cities { name beds } roads { works { road { label } } } } }',
    ),
  ).toEqual({
    data: {
      paths: [
        {
          cities: [
            { name: 'London', beds: 6 },
            { name: 'Calais', beds: 6 },
          ],
          roads: [{ works: { road: { label: 'Ferry' } } }],
        },
      ],
    },
  });
  expect(await ask('{ hotels { city { name } } }')).toEqual({
    data: { hotels: [{ city: { name: 'Paris' } }, { city: { name: null } }] },
  });
});

const ENTITIES =
  'query ($all: [_Any!]!) { _entities(representations: $all) { __typename ... on City { x: name } ... on Road { x: label } } }';

test('a bad representation fails alone, and their number is limited', async () => {
  const server = await serverOn(':memory:', { demo: true, federation: true, maxResolvedFields: 100 });
  const query = ENTITIES.replace('x: label', 'label');
  const paris = { __typename: 'City', graph: 'default', id: 'paris' };
  expect(await server.send(query, { all: [{ id: 1 }, paris, { ...paris, graph: 'other' }] })).toMatchObject({
    data: { _entities: [null, { __typename: 'City', x: 'Paris' }, null] },
    errors: [{ path: ['_entities', 0], extensions: { code: 'BAD_USER_INPUT' } }],
  });
  expect(await server.code(query, { all: Array(50).fill(paris) })).toBe('LIMIT_EXCEEDED');
});

test('fields of two types may share a name only if they have one shape', async () => {
  const server = await serverOn(':memory:', { federation: true });
  expect(await server.code(ENTITIES, { all: [] })).toBe('GRAPHQL_VALIDATION_FAILED');
  expect(await server.data(ENTITIES.replace('x: name', 'x: graph'), { all: [] })).toEqual({ _entities: [] });
});

test('without the flag there is no subgraph', async () => {
  expect(await (await serverOn(':memory:')).code('{ _service { sdl } }')).toBe('GRAPHQL_VALIDATION_FAILED');
});
