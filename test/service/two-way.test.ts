import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';

async function withRoads(roads) {
  const server = await serverOn(':memory:');
  await server.data(`mutation {
    insertCities(cities: [{id: "a", longitude: 0, latitude: 0}, {id: "b", longitude: 2, latitude: 0}, {id: "c"}]) { id }
    insertRoads(roads: [${roads}]) { id }
  }`);
  return server;
}

/** For each road, the place of its other half in the list, or -1. */
async function halves(server, graph = 'default') {
  const { nodes } = (await server.data(`{ roads(graph: "${graph}") { nodes { id back { id } } } }`)).roads;
  return nodes.map(({ back }) => nodes.findIndex(({ id }) => id === back?.id));
}

const road = (ends, rest = '') => `{from: "${ends[0]}", to: "${ends[1]}", ${rest}}`;

test.each([
  ['named', [road('ab', 'id: "m", twoWay: true'), road('ba', 'id: "n"')], [1, 0, -1]],
  ['without ids', [road('ba'), road('ab', 'twoWay: true'), road('ab', 'twoWay: true')], [-1, 2, 1, 4, 3]],
  ['a loop', [road('aa', 'id: "m", twoWay: true')], [1, 0]],
  ['only named alike', [road('ab', 'id: "m"'), road('bc', 'id: "m:back"')], [-1, -1]],
  ['named like a half', [road('ab', 'id: "m:back", twoWay: true')], [1, 0]],
  ['three in a row', [road('ab', 'id: "m"'), road('ba', 'id: "m:back", twoWay: true')], [1, 0, -1]],
  ['with generated ids in a row', [road('ab'), road('ba'), road('bc'), road('cb', 'label: "Ferry"')], [1, 0, -1, -1]],
  [
    'parallel ones in a row',
    [road('ba', 'toll: 1'), ...['ab', 'ba', 'ab', 'ba'].map((ends) => road(ends))],
    [-1, 2, 1, 4, 3],
  ],
])('the halves of roads: %s', async (_, roads, expected) => {
  expect(await halves(await withRoads(roads))).toEqual(expected);
});

test.each(['from,to\na,b\na,b\nb,c\n', 'id,from,to\nx,a,b\ny,a,b\nz,b,c\n'])(
  'an import has halves: %j',
  async (body) => {
    const server = await serverOn(':memory:');
    const response = await fetch(`${server.origin}/import?graph=g&two-way`, {
      method: 'POST',
      body,
      headers: { 'content-type': 'text/csv' },
    });
    expect(response.status).toBe(200);
    expect(await halves(server, 'g')).toEqual([1, 0, 3, 2, 5, 4]);
  },
);

test('bothWays changes and deletes both halves, and reverses a shape', async () => {
  const server = await withRoads([road('ab', 'id: "m", twoWay: true, toll: 3'), road('bc', 'id: "n"')]);
  const coordinates = [
    [2, 0],
    [1, 1],
    [0, 0],
  ];
  const { updateRoads } = await server.data(
    `mutation ($properties: JSONObject!) {
      updateRoads(updates: [{id: "m:back", properties: $properties}, {id: "n", properties: {toll: 1}}], bothWays: true) { id toll geometry }
    }`,
    { properties: { toll: null, geometry: { type: 'LineString', coordinates } } },
  );
  expect(updateRoads).toMatchObject([
    { id: 'm:back', toll: null, geometry: { coordinates } },
    { id: 'm', toll: null, geometry: { coordinates: coordinates.toReversed() } },
    { id: 'n', toll: 1 },
  ]);
  const one = await server.data(
    'mutation { updateRoads(updates: [{id: "m", properties: {toll: 9}}]) { back { toll } } }',
  );
  expect(one.updateRoads).toEqual([{ back: { toll: null } }]);
  const deleted = await server.data('mutation { deleteRoads(ids: ["m", "n", "m"], bothWays: true) { roadsDeleted } }');
  expect(deleted.deleteRoads.roadsDeleted).toBe(3);
});

test.each([
  [road('ab', 'id: "m", toll: 2'), true],
  [road('ba', 'id: "m:back", toll: 2'), true],
  [road('ac', 'id: "m", toll: 1'), true],
  [road('ab', 'id: "m", toll: 1'), false],
  [road('ac', 'id: "m", toll: 2, twoWay: true'), false],
  [`${road('ab', 'id: "m", toll: 2')}, ${road('ba', 'id: "m:back", toll: 3')}`, false],
  [road('ab', 'id: "new"'), false],
])('replacing by %s warns: %s', async (roads, warns) => {
  const server = await withRoads([road('ab', 'id: "m", twoWay: true, toll: 1')]);
  const { errors, extensions } = await server.send(
    `mutation { insertRoads(roads: [${roads}], onConflict: REPLACE) { id } }`,
  );
  expect([errors, extensions.warnings?.map(({ code }) => code)]).toEqual([
    undefined,
    warns ? ['OTHER_HALF_LEFT'] : undefined,
  ]);
});
