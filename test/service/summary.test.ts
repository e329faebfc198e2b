import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';
import { runs } from '../support/graphs.js';

const FIELDS = '{ labels { name count } properties { name count types } }';
const SUMMARY = `query ($name: String!) { graph(name: $name) { citySummary ${FIELDS} roadSummary ${FIELDS} } }`;
const VALUES = [
  ['NUMBER', 1.5],
  ['TEXT', 'x'],
  ['BOOLEAN', false],
  ['LIST', [1]],
  ['MAP', { a: 1 }],
];

function tally(names) {
  return [...new Set(names)]
    .map((name) => ({ name, count: names.filter((each) => each === name).length }))
    .sort((a, b) => b.count - a.count || a.name.localeCompare(b.name));
}

test('counts what a look at each city finds, over several pages and after deletions', async () => {
  const server = await serverOn(':memory:');
  const batch = fc.record({
    size: fc.constantFrom(1, 3, 700),
    labels: fc.subarray(['A', 'B', 'C']),
    values: fc.dictionary(fc.constantFrom('p', 'q', 'r'), fc.constantFrom(...VALUES)),
    isDeleted: fc.boolean(),
  });
  let made = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(batch, { maxLength: 5 }), async (batches) => {
      const name = `g${made++}`;
      const all = batches.flatMap((each, b) =>
        Array.from({ length: each.size }, (_, i) => ({ ...each, id: `${b}-${i}` })),
      );
      const cities = all.map(({ id, labels, values }) => ({
        id,
        labels,
        properties: Object.fromEntries(Object.entries(values).map(([key, [, value]]) => [key, value])),
      }));
      await server.data(
        `mutation ($name: String!, $cities: [CityInput!]!, $ids: [ID!]!) {
          createGraph(name: $name) { citySummary { labels { name } } }
          insertCities(graph: $name, cities: $cities) { id }
          deleteCities(graph: $name, ids: $ids) { citiesDeleted }
        }`,
        { name, cities, ids: all.filter(({ isDeleted }) => isDeleted).map(({ id }) => id) },
      );
      const kept = all.filter(({ isDeleted }) => !isDeleted);
      const typesOf = (key) =>
        VALUES.map(([type]) => type).filter((type) => kept.some(({ values }) => values[key]?.[0] === type));
      expect((await server.data(SUMMARY, { name })).graph.citySummary).toEqual({
        labels: tally(kept.flatMap(({ labels }) => labels)),
        properties: tally(kept.flatMap(({ values }) => Object.keys(values))).map((each) => ({
          ...each,
          types: typesOf(each.name),
        })),
      });
    }),
    runs(15),
  );
});

test('tells shapes and durations, and follows writes', async () => {
  const server = await serverOn(':memory:');
  const roads = async () => (await server.data(SUMMARY, { name: 'default' })).graph.roadSummary;
  await server.execute(`INSERT (a:City)-[:Ferry {time: duration('PT1H')}]->(b:City),
    (a)-[:Road {time: 5, geometry: {type: 'LineString', coordinates: [[0, 0], [1, 1]]}}]->(b), (b)-[:Road]->(a)`);
  expect(await roads()).toEqual({
    labels: tally(['Road', 'Road', 'Ferry']),
    properties: [
      { name: 'time', count: 2, types: ['NUMBER', 'DURATION'] },
      { name: 'geometry', count: 1, types: ['MAP'] },
    ],
  });
  await server.execute('MATCH ()-[e:Road]->() DELETE e');
  expect(await roads()).toEqual({
    labels: tally(['Ferry']),
    properties: [{ name: 'time', count: 1, types: ['DURATION'] }],
  });
});
