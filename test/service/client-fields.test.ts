import { graphql } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { lineGeometry } from '../../engine/geo/line-geometry.js';
import { Wayline } from '../../library/wayline.js';
import { serverOn } from '../support/databases.js';

const NODE =
  'query ($id: ID!) { node(id: $id) { __typename globalId ... on City { graph id } ... on Road { graph id } } }';

test('global ids tell graphs, cities and roads apart, and `node` finds each', async () => {
  const server = await serverOn(':memory:');
  const all = [];
  for (const [graph, id] of [
    ['a', 'b","c'],
    ['a","b', 'c'],
    ['ü\\', 'c'],
    ['x', '東\n京'],
  ]) {
    const { cities, roads } = await server.data(
      `mutation ($graph: String!, $id: ID!) {
        createGraph(name: $graph) { name }
        cities: insertCities(graph: $graph, cities: [{id: $id}]) { __typename globalId graph id }
        roads: insertRoads(graph: $graph, roads: [{id: $id, from: $id, to: $id}]) { __typename globalId graph id }
      }`,
      { graph, id },
    );
    all.push(...cities, ...roads);
  }
  expect(new Set(all.map(({ globalId }) => globalId)).size).toBe(8);
  for (const node of all) expect(await server.data(NODE, { id: node.globalId })).toEqual({ node });
  await server.data('mutation { dropGraph(name: "a") deleteRoads(graph: "x", ids: ["東\\n京"]) { roadsDeleted } }');
  const broken = Buffer.from('["City","x","a","b"]').toString('base64url');
  for (const id of [all[0].globalId, all[7].globalId, `${all[6].globalId}!`, '', broken])
    expect(await server.data(NODE, { id })).toEqual({ node: null });
});

test("`node`, edges and typed properties also work in a server of one's own", async () => {
  const wayline = await Wayline.open();
  onTestFinished(() => wayline.close());
  await wayline.insert({ cities: [{ id: 'a', properties: { size: 2 } }] });
  const { schema, context } = await wayline.graphql();
  const ask = async (source, variableValues?) =>
    (await graphql({ schema, source, variableValues, contextValue: context() })).data;
  const [{ cursor, node }] = (await ask('{ cities { edges { cursor node { globalId number(property: "size") } } } }'))
    .cities.edges;
  expect([typeof cursor, node.number]).toEqual(['string', 2]);
  expect((await ask(NODE, { id: node.globalId })).node).toMatchObject({ __typename: 'City', id: 'a' });
});

test.each([
  'cities(ARGUMENTS) PAGE',
  'roads(ARGUMENTS) PAGE',
  'city(id: "paris") { roads(direction: ANY, ARGUMENTS) PAGE }',
])('the cursor of each edge continues after it: %s', async (field) => {
  const server = await serverOn(':memory:', { demo: true });
  const selection = '{ nodes { id } edges { cursor node { id } } pageInfo { startCursor endCursor hasPreviousPage } }';
  const page = async (after?) => {
    const query = `query ($after: String) { it: ${field.replace('ARGUMENTS', 'first: 4, after: $after').replace('PAGE', selection)} }`;
    const { it } = await server.data(query, { after });
    return it.roads ?? it;
  };
  const { nodes, edges, pageInfo } = await page();
  expect(edges.map(({ node }) => node)).toEqual(nodes);
  expect(pageInfo).toEqual({ startCursor: edges[0].cursor, endCursor: edges[3].cursor, hasPreviousPage: false });
  expect((await page(edges[1].cursor)).nodes.slice(0, 2)).toEqual(nodes.slice(2));
});

test('a typed property is null unless it has that type', async () => {
  const server = await serverOn(':memory:');
  const properties = "n: 0, t: '7', b: false, list: [1], d: duration('PT90M')";
  await server.execute(`INSERT (a {_id: 'a', ${properties}})-[:Road {_id: 'a', ${properties}}]->(a)`);
  const expected = { n: [0, null, null], t: [null, '7', null], b: [null, null, false], d: [null, 'PT1H30M', null] };
  for (const name of ['n', 't', 'b', 'd', 'list', 'constructor']) {
    const fields = '{ number(property: $name) text(property: $name) boolean(property: $name) }';
    const { city, road } = await server.data(
      `query ($name: String!) { city(id: "a") ${fields} road(id: "a") ${fields} }`,
      { name },
    );
    const values = Object.hasOwn(expected, name) ? expected[name] : [null, null, null];
    expect([Object.values(city), Object.values(road)]).toEqual([values, values]);
  }
});

test('geometry is cut at the 180th meridian on request', async () => {
  const server = await serverOn(':memory:');
  await server.execute(`INSERT ({_id: 'a', longitude: 170, latitude: 0})-[:Road]->({longitude: -150, latitude: 40})`);
  const fields = 'geometry cut: geometry(cutAtAntimeridian: true)';
  const [{ roads, ...path }] = (
    await server.data(`{ paths(from: ["a"], minHops: 1) { ${fields} roads { ${fields} } } }`)
  ).paths;
  // biome-ignore format: lines
  expect(path).toEqual({
    geometry: { type: 'LineString', coordinates: [[170, 0], [-150, 40]] },
    cut: { type: 'MultiLineString', coordinates: [[[170, 0], [180, 10]], [[-180, 10], [-150, 40]]] },
  });
  expect(roads).toEqual([path]);
});

// biome-ignore format: lines
test.each([
  [[[1, 0], [2, 0]], [[1, 0], [2, 0]]],
  [[[180, 0], [-170, 5]], [[-180, 0], [-170, 5]]],
  [[[170, 0], [-180, 5]], [[170, 0], [180, 5]]],
])('the line %j, which does not pass the meridian, stays one line', (line, coordinates) => {
  expect(lineGeometry(line, true)).toEqual({ type: 'LineString', coordinates });
});
