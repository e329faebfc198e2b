import { expect, test } from 'vitest';
import { onEachDatabase, serverOn } from '../support/databases.js';
import { grid, scatter } from '../support/graphs.js';

const SEED = `mutation {
  insertCities(cities: [
    {id: "a", name: "Århus", latitude: 56, longitude: 10, properties: {size: 3}}
    {id: "b", name: "Bonn", latitude: 51, longitude: 7, labels: ["City", "Seat"]}
    {id: "c"}
  ]) { id }
  insertRoads(roads: [{id: "ab", from: "a", to: "b", distance: 2, toll: 1, twoWay: true}, {id: "bc", from: "b", to: "c", distance: 3, label: "Rail"}]) { id }
}`;
const EVERYTHING =
  '{ graphs { name } cities { nodes { id labels properties } } roads { nodes { id label fromId toId properties } } }';
const ids = ({ nodes }) => nodes.map(({ id }) => id);

onEachDatabase((fresh) => {
  async function seeded() {
    const database = await fresh();
    const server = await serverOn(database);
    await server.data(SEED);
    return Object.assign(server, { database });
  }

  test('a path has its cities, roads, totals and geometry', async () => {
    const { paths } = await (await seeded()).data(`{ paths(from: "a", to: ["a", "b", "c"], cost: "distance") {
      source { id } target { graph id labels name } length cost cityIds roadIds cities { latitude }
      roads { label from { id } to { id } distance toll properties } total(property: "toll") geometry } }`);
    expect(paths.map(({ total, geometry }) => [total, geometry])).toEqual([
      [0, { type: 'Point', coordinates: [10, 56] }],
      [
        1,
        {
          type: 'LineString',
          coordinates: [
            [10, 56],
            [7, 51],
          ],
        },
      ],
      [null, null],
    ]);
    expect(paths[2]).toMatchObject({
      source: { id: 'a' },
      target: { graph: 'default', id: 'c', labels: ['City'], name: null },
      length: 2,
      cost: 5,
      cityIds: ['a', 'b', 'c'],
      roadIds: ['ab', 'bc'],
      cities: [{ latitude: 56 }, { latitude: 51 }, { latitude: null }],
      roads: [
        { toll: 1 },
        { label: 'Rail', from: { id: 'b' }, to: { id: 'c' }, distance: 3, toll: null, properties: { distance: 3 } },
      ],
    });
  });

  test('look-ups, lists and costs', async () => {
    const data = await (await seeded()).data(`{
      city(id: "b") { out: roads { totalCount nodes { id } } in: roads(direction: INBOUND) { nodes { id } } any: roads(direction: ANY, first: 2) { totalCount nodes { id } } }
      nobody: city(id: "z") { id } road(id: "ab:back") { fromId toId } noGraph: graph(name: "z") { name }
      graph { cityCount roadCount bounds { west south east north } }
      found: cities(search: "ARH") { totalCount nodes { id } } seats: cities(label: "Seat") { nodes { id } } rails: roads(label: "Rail") { nodes { id } }
      matrix(from: ["a", "c"], to: ["b", "c"], cost: "distance") reachable(from: ["a"], maxCost: 2, cost: "distance") { city { id } cost }
      nearestCities(latitude: 50, longitude: 8, limit: 9) { id }
      area(box: {west: 9, south: 55, east: 11, north: 57}) { cityCount isComplete cities { id } roads { id } } }`);
    expect([ids(data.city.out), ids(data.city.in), ids(data.city.any), data.city.any.totalCount]).toEqual([
      ['ab:back', 'bc'],
      ['ab'],
      ['ab', 'ab:back'],
      3,
    ]);
    expect([ids(data.found), data.found.totalCount, ids(data.seats), ids(data.rails)]).toEqual([
      ['a'],
      1,
      ['b'],
      ['bc'],
    ]);
    expect(data).toMatchObject({
      nobody: null,
      noGraph: null,
      road: { fromId: 'b', toId: 'a' },
      graph: { cityCount: 3, roadCount: 3, bounds: { west: 7, south: 51, east: 10, north: 56 } },
      matrix: [
        [2, 5],
        [null, 0],
      ],
      reachable: [
        { city: { id: 'a' }, cost: 0 },
        { city: { id: 'b' }, cost: 2 },
      ],
      nearestCities: [{ id: 'b' }, { id: 'a' }],
      area: {
        cityCount: 1,
        isComplete: true,
        cities: [{ id: 'a' }, { id: 'b' }],
        roads: [{ id: 'ab' }, { id: 'ab:back' }],
      },
    });
  });

  test('a cursor outlasts the deletion of its city, and a restart', async () => {
    const server = await seeded();
    const page =
      'query ($after: String) { cities(first: 2, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } }';
    const { cities } = await server.data(page);
    expect([ids(cities), cities.pageInfo.hasNextPage]).toEqual([['a', 'b'], true]);
    await server.data('mutation { deleteCities(ids: ["a", "b"], detach: true) { roadsDeleted } }');
    await server.close();
    const next = (await (await serverOn(server.database)).data(page, { after: cities.pageInfo.endCursor })).cities;
    expect([ids(next), next.pageInfo.hasNextPage]).toEqual([['c'], false]);
  });

  test('every kind of write is there after a restart', async () => {
    const server = await seeded();
    const written = await server.data(`mutation {
      skip: insertCities(cities: [{id: "a", name: "Other"}, {name: "New"}], onConflict: SKIP) { id name }
      replace: insertCities(cities: [{id: "b", labels: []}], onConflict: REPLACE) { labels properties roads { totalCount } }
      insertRoads(roads: [{id: "bc", from: "c", to: "a"}], onConflict: REPLACE) { fromId label }
      updateCities(updates: [{id: "a", properties: {size: null, tags: [1, null, {x: true}]}}]) { properties }
      updateRoads(updates: [{id: "ab", properties: {toll: 0.1}}]) { toll distance }
      deleteRoads(ids: ["ab:back"]) { roadsDeleted citiesDeleted }
      kept: createGraph(name: "kept") { cityCount } gone: createGraph(name: "gone") { name } dropGraph(name: "gone") again: dropGraph(name: "gone")
      execute(statement: "CREATE GRAPH closed { NODE T ({n INT}) }; USE closed; INSERT (t:T {n: $n}) RETURN t.n", parameters: {n: 4}) { citiesInserted table { rows } } }`);
    expect(written).toMatchObject({
      skip: [{ id: 'a', name: 'Århus' }, { name: 'New' }],
      replace: [{ labels: [], properties: {}, roads: { totalCount: 2 } }],
      insertRoads: [{ fromId: 'c', label: 'Road' }],
      updateRoads: [{ toll: 0.1, distance: 2 }],
      deleteRoads: { roadsDeleted: 1, citiesDeleted: 0 },
      dropGraph: true,
      again: false,
      execute: { citiesInserted: 1, table: { rows: [[4]] } },
    });
    expect(written.updateCities[0].properties).toEqual({
      name: 'Århus',
      latitude: 56,
      longitude: 10,
      tags: [1, null, { x: true }],
    });
    const before = await server.data(EVERYTHING);
    expect(before.graphs.map(({ name }) => name)).toEqual(['closed', 'default', 'kept']);
    await server.close();
    const reopened = await serverOn(server.database);
    expect(await reopened.data(EVERYTHING)).toEqual(before);
    expect((await reopened.execute("USE closed INSERT (:T {n: 'x'})")).errors[0].extensions.code).toBe(
      'CONSTRAINT_VIOLATION',
    );
  });

  test('odd names and long values are stored as they are', async () => {
    const database = await fresh();
    const server = await serverOn(database);
    const properties = JSON.parse(
      '{"__proto__": {"constructor": 1}, "text": "a\\u0000b\\ud800", "": 1e-320, "big": 1e300}',
    );
    const cities = ['__proto__', "'); drop table wayline_cities; --", '"\\\n😀', '007'].map((id) => ({
      id,
      labels: [id],
      properties,
    }));
    cities.push({ id: 'long', labels: [], properties: { text: 'x'.repeat(100_000) } });
    await server.data('mutation ($cities: [CityInput!]!) { insertCities(cities: $cities) { id } }', { cities });
    await server.close();
    expect(JSON.stringify((await (await serverOn(database)).data(EVERYTHING)).cities.nodes)).toBe(
      JSON.stringify(cities),
    );
  });

  test('a mutation that fails changes nothing', async () => {
    const server = await seeded();
    const before = await server.send(EVERYTHING);
    const failing = {
      'insertCities(cities: [{id: "x"}, {id: "a"}]) { id }': 'ALREADY_EXISTS',
      'insertCities(cities: [{id: "x"}, {id: "x"}]) { id }': 'ALREADY_EXISTS',
      'insertCities(cities: [{id: "x"}, {latitude: 91}]) { id }': 'BAD_USER_INPUT',
      'insertCities(cities: [{id: ""}]) { id }': 'BAD_USER_INPUT',
      'insertCities(cities: [{id: "a\\u0000"}]) { id }': 'BAD_USER_INPUT',
      'insertCities(cities: [{name: "x", properties: {name: "y"}}]) { id }': 'BAD_USER_INPUT',
      'insertCities(cities: [{properties: {size: 1e999}}]) { id }': 'BAD_USER_INPUT',
      'insertCities(graph: "z", cities: [{id: "x"}]) { id }': 'NOT_FOUND',
      'insertRoads(roads: [{from: "a", to: "c"}, {from: "a", to: "z"}]) { id }': 'NOT_FOUND',
      'updateRoads(updates: [{id: "ab", properties: {toll: 9}}, {id: "z", properties: {}}]) { id }': 'NOT_FOUND',
      'deleteCities(ids: ["c"]) { citiesDeleted }': 'CONSTRAINT_VIOLATION',
      'deleteRoads(ids: ["ab", "z"]) { roadsDeleted }': 'NOT_FOUND',
      'createGraph(name: "default") { name }': 'ALREADY_EXISTS',
      'execute(statement: "CREATE GRAPH g; MATCH (c) DETACH DELETE c; RETURN 1 / 0") { citiesDeleted }':
        'INVALID_QUERY',
      'prepare(cost: "distanse") { name }': 'INVALID_COST',
    };
    for (const [field, code] of Object.entries(failing))
      expect(await server.code(`mutation { ${field} }`), field).toBe(code);
    const after = await server.send(EVERYTHING);
    expect([after.data, after.extensions.version]).toEqual([before.data, before.extensions.version]);
    expect((await server.data('{ paths(from: "a", to: "c") { roadIds } }')).paths).toEqual([{ roadIds: ['ab', 'bc'] }]);
  });

  test('errors have a code and a place, and warnings come beside the data', async () => {
    const server = await seeded();
    const { errors } = await server.send('{ paths(query: "MATCH (a)\\nRETURN a +") { cost } }');
    expect(errors).toMatchObject([{ path: ['paths'], extensions: { code: 'SYNTAX_ERROR', line: 2, column: 11 } }]);
    const { data, extensions } = await server.send('{ paths(from: "a", to: "c", cost: "toll") { cost } }');
    expect([data.paths, extensions.warnings]).toEqual([
      [],
      [{ code: 'NULL_COST', message: expect.stringContaining('road "bc"') }],
    ]);
  });

  test('explain names the algorithm and the state of the hierarchy', async () => {
    const server = await seeded();
    const explain = async () =>
      (
        await server.data(
          '{ explain(from: "a", to: "c", cost: "distance") { algorithm hierarchy hierarchyReady pathCount } }',
        )
      ).explain;
    expect(await explain()).toEqual({
      algorithm: 'BIDIRECTIONAL_DIJKSTRA',
      hierarchy: 'NOT_PREPARED',
      hierarchyReady: false,
      pathCount: 1,
    });
    await server.data('mutation { prepare(cost: "distance") { name } }');
    expect(await explain()).toEqual({
      algorithm: 'CONTRACTION_HIERARCHY',
      hierarchy: 'READY',
      hierarchyReady: true,
      pathCount: 1,
    });
  });

  test('explain shows the operators that ran, each with its rows and time', async () => {
    const server = await seeded();
    const planOf = async (args) =>
      (await server.data(`{ explain(${args}) { plan } }`)).explain.plan.replace(/[\d.]+ ms/g, 'T');
    expect(await planOf('from: "a", cost: "distance"')).toBe(
      'Search CHEAPEST 1 ACYCLIC (from SEEK from._id IN $from)-[e COST e.distance]->{0,}(to); from either end  [3 rows, T]',
    );
    const query = "MATCH (a {_id: 'a'}) OPTIONAL MATCH p = (a)->(b) RETURN p ORDER BY b._id LIMIT 1";
    const lines = (await planOf(`query: "${query}"`)).split('\n');
    expect(lines.map((line) => /^[ |]*\w+/.exec(line)[0])).toEqual([
      'Distinct',
      '  Slice',
      '    Top',
      '      Optional',
      '        | Roads',
      '        Cities',
    ]);
    expect(lines.filter((line) => !/\[\d+ rows?, T\]$/.test(line))).toEqual([]);
  });

  test('a read that spans writes sees one version, nested fields included', async () => {
    const server = await serverOn(await fresh());
    await server.load(grid(10, scatter));
    await server.execute('MATCH (c) SET c.round = 0');
    let isWriting = true;
    const writer = (async () => {
      for (; isWriting; )
        await server.execute('MATCH (c) SET c.round = c.round + 1; MATCH ()-[r]->() SET r.w = r.w + 1');
    })();
    const query = `{ slow: paths(from: "0,0", to: "9,9", cost: "w", selector: CHEAPEST_K, k: 30000, offset: 29998) {
      cost total(property: "w") roads { to { properties roads { nodes { from { properties } } } } } } table(query: "MATCH (c) RETURN DISTINCT c.round") { rows } }`;
    const rounds = [];
    for (let read = 0; read < 3; read++) {
      const { slow, table } = await server.data(query);
      expect(new Set(JSON.stringify(slow).match(/"round":\d+/g))).toEqual(new Set([`"round":${table.rows}`]));
      expect(slow.map(({ cost }) => cost)).toEqual(slow.map(({ total }) => total));
      rounds.push(table.rows[0][0]);
    }
    isWriting = false;
    await writer;
    expect(rounds[2]).toBeGreaterThan(rounds[0]);
  });
});
