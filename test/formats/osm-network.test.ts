import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endsOf } from '../support/files.js';
import { runs } from '../support/graphs.js';
import { importedMap, mapImporter, mapOf, node, pbfOf, turn, way } from '../support/maps.js';

const NODES = [11, 12, 13, 21, 22, 23, 31, 32];
const ONE_WAY = ['', '', 'oneway=yes', 'oneway=-1'];
const metresBetween = (a, b) => 111_195 * Math.hypot(node(a).lon - node(b).lon, node(a).lat - node(b).lat);

/** The steps from node to node that the ways allow. */
const stepsOf = (ways) =>
  ways.flatMap(({ nodes, tags: { oneway } }) =>
    nodes
      .slice(1)
      .flatMap((to, i) => [
        ...(oneway === '-1' ? [] : [[nodes[i], to]]),
        ...(oneway === 'yes' ? [] : [[to, nodes[i]]]),
      ]),
  );

function distancesFrom(start, arcs) {
  const best = new Map([[start, 0]]);
  for (const _ of arcs)
    for (const [from, to, metres] of arcs)
      if (best.get(from) + metres < (best.get(to) ?? Infinity)) best.set(to, best.get(from) + metres);
  return best;
}

test('any tangle of ways keeps its distances, and has no loop and no two ways between the same cities', async () => {
  const load = await mapImporter();
  const someWays = fc
    .array(fc.tuple(fc.array(fc.constantFrom(...NODES), { minLength: 1, maxLength: 6 }), fc.constantFrom(...ONE_WAY)), {
      maxLength: 5,
    })
    .map((all) => [[[11, 12], ''], ...all].map(([nodes, tags], id) => way(id, nodes, tags)));
  const few = fc.subarray(NODES.slice(2), { maxLength: 2 });
  const check = async (ways, closed, missing) => {
    const barriers = closed.filter((id) => !missing.includes(id)).map((id) => node(id, 'barrier=bollard'));
    const { cities, roads } = await load(pbfOf(mapOf(ways, { nodes: barriers, missing })));
    const steps = stepsOf(ways).filter(([a, b]) => a !== b && !missing.includes(a) && !missing.includes(b));
    const byNode = steps.filter(([a]) => !closed.includes(a)).map(([a, b]) => [a, b, metresBetween(a, b)]);
    const byCity = roads.map(({ from, to, properties }) => [from, to, properties.distance]);
    const open = cities.map(({ id }) => id).filter((id) => NODES.includes(+id) && !closed.includes(+id));
    for (const start of open) {
      const [expected, found] = [distancesFrom(+start, byNode), distancesFrom(start, byCity)];
      for (const end of open) expect(found.get(end) ?? -1).toBeCloseTo(expected.get(+end) ?? -1, 0);
    }
    const total = steps.reduce((sum, [a, b]) => sum + metresBetween(a, b), 0);
    expect(byCity.reduce((sum, [, , metres]) => sum + metres, 0)).toBeCloseTo(total, 0);

    const stretches = roads.filter(({ id }) => !id.endsWith(':back'));
    expect(new Set(stretches.map(({ from, to }) => [from, to].sort().join())).size).toBe(stretches.length);
    const positions = new Map(cities.map(({ id, properties }) => [id, [properties.longitude, properties.latitude]]));
    const reaches = (from, to) => distancesFrom(from, byCity).has(to);
    const linked = roads.filter(({ properties }) => !properties.cut_off && !properties.stub);
    const hubs = linked.filter(({ from, to }) => reaches(to, from)).map(({ from }) => from);
    for (const road of roads) {
      const { coordinates } = road.properties.geometry;
      expect(road.from).not.toBe(road.to);
      expect([coordinates[0], coordinates.at(-1)]).toEqual([positions.get(road.from), positions.get(road.to)]);
      const [leadsIn, leadsOut] = [
        hubs.some((hub) => reaches(road.to, hub)),
        hubs.some((hub) => reaches(hub, road.from)),
      ];
      expect(road.properties.cut_off ?? road.properties.stub).toBe(
        [true, 'in', 'out', undefined][leadsIn + 2 * leadsOut],
      );
    }
    expect(hubs).not.toEqual([]);
  };
  await fc.assert(fc.asyncProperty(someWays, few, few, check), runs(100));
});

// Each way joins two neighbours of a grid, and its id is theirs written together.
const GRID = [11, 12, 13, 21, 22, 23, 31, 32, 33];
const neighbours = (id) => GRID.filter((other) => [1, 10].includes(Math.abs(other - id)));
const wayBetween = (a, b) => 100 * Math.min(a, b) + Math.max(a, b);
const longer = (walks) =>
  walks.flatMap((walk) => neighbours(walk.at(-1)).flatMap((next) => (next === walk.at(-2) ? [] : [[...walk, next]])));
const [WALKS_3, WALKS_4, WALKS_5] = [2, 3, 4].map((count) =>
  Array(count)
    .fill(0)
    .reduce(
      longer,
      GRID.map((id) => [id]),
    ),
);

test('the banned runs forbid exactly the walks that the restrictions do', async () => {
  const load = await mapImporter();
  const pairs = GRID.flatMap((a) => neighbours(a).flatMap((b) => (a < b ? [[a, b]] : [])));
  const courses = [WALKS_3, WALKS_4, WALKS_5.filter((walk) => new Set(walk).size === 5)];
  const someTurns = fc.array(
    fc.tuple(fc.oneof(...courses.map((all) => fc.constantFrom(...all))), fc.boolean(), fc.boolean()),
    { maxLength: 4 },
  );
  const someTags = fc.array(fc.constantFrom('', '', ...ONE_WAY), { minLength: pairs.length, maxLength: pairs.length });
  const check = async (tags, turns) => {
    const ways = pairs.map(([a, b], i) => way(wayBetween(a, b), [a, b], tags[i]));
    const relations = turns.map(([walk, isOnly, isShuffled], id) => {
      const [from, ...via] = walk.slice(1).map((to, i) => wayBetween(walk[i], to));
      const to = via.pop();
      return turn(
        id,
        from,
        via.length === 0 ? walk[1] : isShuffled ? via.reverse() : via,
        to,
        `restriction=${isOnly ? 'only' : 'no'}_left_turn`,
      );
    });
    const graph = await load(pbfOf(mapOf(ways, { relations })));
    const steps = new Set(stepsOf(ways).map(String));
    const isOpen = (walk) => walk.slice(1).every((to, i) => steps.has(`${walk[i]},${to}`));
    const breaks = (walk, [course, isOnly]) =>
      isOpen(course) &&
      walk.some((_, start) => {
        const part = walk.slice(start, start + course.length);
        const agreed = part.findIndex((id, i) => id !== course[i]);
        return isOnly ? agreed >= 2 : agreed < 0 && part.length === course.length;
      });
    const walks = WALKS_5.filter(isOpen);
    expect(walks.filter((walk) => graph.runs.some((run) => walk.join('>').includes(run)))).toEqual(
      walks.filter((walk) => turns.some((each) => breaks(walk, each))),
    );
  };
  await fc.assert(fc.asyncProperty(someTags, someTurns, check), runs(100));
});

/** Ways 1 to 4 meet at node 22, from the west, north, east and south. */
const CROSSING = [way(1, [21, 22]), way(2, [22, 32]), way(3, [23, 22]), way(4, [22, 12])];
const LEFT = ['21>22>32'];

test.each([
  ['restriction=no_left_turn', [LEFT, LEFT, []]],
  ['restriction=no_left_turn except=psv;bicycle', [LEFT, [], []]],
  ['restriction=no_left_turn except=motorcar', [[], LEFT, []]],
  ['restriction:motor_vehicle=no_left_turn', [LEFT, [], []]],
  ['restriction:hgv=no_left_turn', [[], [], []]],
  ['restriction:foot=no_left_turn', [[], [], LEFT]],
  ['type=restriction:bicycle restriction=no_left_turn', [[], LEFT, []]],
  ['restriction=no_left_turn restriction:bicycle=only_left_turn', [LEFT, ['21>22>12', '21>22>23'], []]],
  ['restriction=no_left_turn restriction:conditional=none~@~Su', [LEFT, LEFT, []]],
])('"%s" binds those whom it names', async (tags, expected) => {
  const map = mapOf(CROSSING, { relations: [turn(1, 1, 22, 2, tags)] });
  for (const [index, profile] of ['car', 'bike', 'foot'].entries())
    expect((await importedMap(map, { profile })).runs).toEqual(expected[index]);
});

const NO = 'restriction=no_left_turn';

test.each([
  [turn(1, [1, 3, 99], 22, 2, 'restriction=no_entry'), ['21>22>32', '23>22>32']],
  [turn(1, 1, 22, 1, 'restriction=no_u_turn'), ['21>22>21']],
  [turn(1, 6, 12, 4, NO), ['11>12>22']],
  [turn(1, 1, 22, 2, 'restriction:conditional=no_left_turn~@~Mo'), /conditional turn restrictions: 1/],
  [turn(1, 1, 22, 2, `${NO} hour_on=7 hour_off=9`), /conditional turn restrictions: 1/],
  [turn(1, 1, 22, 2, 'restriction=no_right_turn_on_red'), /neither.*: 1/],
  [turn(1, 1, [], 2, NO), /proper from, via and to: 1/],
  [turn(1, 1, 22, 99, 'restriction=only_left_turn'), /not in the file.*: 1/],
  [turn(1, 1, [99], 2, NO), /not in the file.*: 1/],
  [turn(1, 1, 23, 2, NO), /do not meet.*: 1/],
  [turn(1, 5, 32, 2, NO), /several turns: 1/],
])('odd restrictions are placed or reported: %#', async (relation, expected) => {
  const ways = [...CROSSING, way(5, [31, 32, 33]), way(6, [11, 12, 13], 'oneway=yes')];
  const graph = await importedMap(mapOf(ways, { relations: [relation] }));
  if (Array.isArray(expected)) expect(graph.runs).toEqual(expected);
  else expect([graph.runs, graph.notes]).toEqual([[], expect.stringMatching(expected)]);
});

test('a restriction runs through all the junctions of its via way', async () => {
  const ways = [way(1, [11, 12]), way(2, [14, 13, 12]), way(3, [13, 23]), way(4, [14, 15])];
  expect((await importedMap(mapOf(ways, { relations: [turn(1, 1, [2], 4, NO)] }))).runs).toEqual(['11>12>13>14>15']);
});

test('the straight way stays whole, and the one beside it gets a city', async () => {
  const ways = [way(1, [11, 21, 22, 12], 'oneway=yes'), way(2, [11, 12], 'oneway=-1'), way(3, [11, 12], 'oneway=yes')];
  expect(endsOf(await importedMap(mapOf(ways)))).toEqual(['11>21', '21>12', '12>11', '11>w3:1', 'w3:1>12']);
});

const at = (id, lon, lat, tags = '') => ({ ...node(id, tags), lon, lat });
const MAINLAND = way(1, [11, 12, 15, 19, 29, 39, 49]);

test('a closed car park is cut off, but a stub and an island are not', async () => {
  const nodes = [at(101, 0.02, 0.0102, 'barrier=gate access=private'), at(102, 0.02, 0.011), at(103, 0.026, 0.011)];
  const ways = [
    way(2, [102, 101, 12]),
    way(3, [102, 103]),
    MAINLAND,
    way(4, [49, 59], 'oneway=yes'),
    way(5, [41, 42]),
    way(6, [58, 49], 'oneway=yes'),
  ];
  const { roads, notes } = await importedMap(mapOf(ways, { nodes }));
  const cut = roads.filter(({ properties }) => properties.cut_off);
  expect(endsOf({ roads: cut })).toEqual(['102>101:2', '101:2>102', '102>103', '103>102']);
  expect(roads.flatMap(({ from, properties: { stub } }) => (stub ? [`${from} ${stub}`] : []))).toEqual([
    '49 out',
    '58 in',
  ]);
  expect(notes).toMatch(/cut off.*: 4.*\n.*stub: 2/);
});

test('a map without any way back has no scraps', async () => {
  expect((await importedMap(mapOf([way(1, [1, 2], 'oneway=yes')]))).roads[0].properties.cut_off).toBeUndefined();
});

test('places name the nearest free junctions of the network, the larger first', async () => {
  const nodes = [
    at(101, 0.0101, 0.01, 'place=hamlet name=Little'),
    at(102, 0.012, 0.01, 'place=town name=Great'),
    at(103, 0.09, 0.05, 'place=village name=Border'),
    at(104, 1, 1, 'place=village name=Far'),
  ];
  const { cities, notes } = await importedMap(
    mapOf([MAINLAND, way(2, [12, 22]), way(3, [49, 59], 'oneway=yes')], { nodes }),
  );
  const named = cities.flatMap(({ id, properties: { name, place } }) => (name ? [`${id} ${place} ${name}`] : []));
  expect([named, notes]).toEqual([
    ['11 town Great', '12 hamlet Little', '49 village Border'],
    expect.stringMatching(/places without.*: 1/),
  ]);
});
