import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BARRIERS, WAY_KINDS } from '../../formats/osm/profiles.js';
import { root } from '../support/environment.js';
import { endsOf } from '../support/files.js';
import { importedMap, mapImporter, mapOf, node, way, xmlOf } from '../support/maps.js';

/** Way 1 with these tags and that middle node, beside a street that keeps the map from being empty. */
const mapWith = (tags, middle = '') => mapOf([way(1, [1, 2, 3], tags), way(2, [91, 92])], { nodes: [node(2, middle)] });
const roadsOfWay = ({ roads }) => roads.filter(({ properties }) => properties.way_id === 1);

/** For car, bike and foot: ">" along the way, "<" against it, "=" both, and "-" neither. */
async function directions(map) {
  const load = await mapImporter();
  let signs = '';
  for (const profile of ['car', 'bike', 'foot']) {
    const ends = endsOf(await load(xmlOf(map), { profile }));
    signs += '-><='[ends.includes('1>3') + 2 * ends.includes('3>1')];
  }
  return signs;
}

test.each([
  ['', '==='],
  ['highway=motorway', '>--'],
  ['highway=motorway oneway=no bicycle=yes', '==-'],
  ['highway=trunk motorroad=yes', '=--'],
  ['highway=construction access=yes', '---'],
  ['highway=footway access=yes', '--='],
  ['highway=footway bicycle=designated', '-=='],
  ['highway=track', '-=='],
  ['highway=track motor_vehicle=yes', '==='],
  ['access=private', '---'],
  ['access=no foot=yes', '--='],
  ['access=no vehicle=yes motor_vehicle=no', '-=-'],
  ['motor_vehicle=no motorcar=yes', '==='],
  ['vehicle=agricultural;forestry', '--='],
  ['vehicle=agricultural;destination', '==='],
  ['access=no motorcar=unknown', '---'],
  ['bicycle=use_sidepath hgv=no', '=-='],
  ['motor_vehicle:backward=no', '>=='],
  ['oneway=yes', '>>='],
  ['oneway=-1', '<<='],
  ['oneway=reversible', '--='],
  ['oneway=alternating', '==='],
  ['junction=roundabout', '>>='],
  ['junction=circular oneway=no', '==='],
  ['oneway=yes oneway:bicycle=no', '>=='],
  ['oneway=yes cycleway=opposite_lane', '>=='],
  ['oneway=yes cycleway:left=lane cycleway:left:oneway=-1', '>=='],
  ['oneway=yes cycleway:right=lane', '>>='],
  ['oneway=yes bicycle:backward=yes', '>=='],
  ['oneway:bicycle=yes oneway:foot=-1', '=><'],
  ['route=ferry', '-=='],
  ['route=ferry motor_vehicle=yes bicycle=no', '=-='],
])('a way with "%s" is %s', async (tags, expected) => {
  expect(await directions(mapWith(tags))).toBe(expected);
});

test.each([
  ['barrier=gate', '==='],
  ['barrier=gate access=private foot=yes', '--='],
  ['barrier=gate locked=yes', '---'],
  ['barrier=gate locked=yes foot=yes motorcar=yes', '--='],
  ['barrier=bollard', '-=='],
  ['barrier=bollard motor_vehicle=yes', '==='],
  ['barrier=stile', '--='],
  ['barrier=moat', '---'],
  ['highway=crossing bicycle=no', '==='],
])('a node with "%s" is %s', async (tags, expected) => {
  expect(await directions(mapWith('', tags))).toBe(expected);
});

test.each([
  ['', 'car', [30, 30]],
  ['maxspeed=70', 'car', [70, 70]],
  ['maxspeed=30~mph', 'car', [48.3, 48.3]],
  ['maxspeed=10~knots', 'car', [18.5, 18.5]],
  ['maxspeed=RU:urban maxspeed:backward=DE:zone20', 'car', [50, 20]],
  ['maxspeed=none maxspeed:hgv=80', 'car', [130, 130]],
  ['maxspeed=walk maxspeed:motorcar:forward=40', 'car', [40, 5]],
  ['maxspeed=signals', 'car', [30, 30]],
  ['maxspeed=0', 'car', [30, 30]],
  ['maxspeed:forward=70 maxspeed:backward=10', 'bike', [18, 10]],
  ['bicycle=dismount', 'bike', [5, 5]],
  ['maxspeed=70', 'foot', [5, 5]],
  ['route=ferry', 'foot', [20, 20]],
  ['route=ferry duration=00:30', 'foot', [4.4, 4.4]],
  ['route=ferry duration=15', 'foot', [8.9, 8.9]],
  ['route=ferry duration=0:07:30', 'foot', [17.8, 17.8]],
  ['route=ferry duration=PT1H', 'foot', [2.2, 2.2]],
])('"%s" by %s gives %j km/h', async (tags, profile, expected) => {
  const roads = roadsOfWay(await importedMap(mapWith(tags), { profile }));
  expect(roads.map(({ properties: { distance, duration } }) => +((3.6 * distance) / duration).toFixed(1))).toEqual(
    expected,
  );
});

test('a timetable is shared among the roads of a crossing, unless the file has only a part of it', async () => {
  const ways = [way(1, [1, 2, 4, 5], 'route=ferry duration=01:00 oneway:foot=yes'), way(2, [2, 12])];
  const durations = async (missing) =>
    roadsOfWay(await importedMap(mapOf(ways, { missing }), { profile: 'foot' })).map(({ properties }) =>
      Math.round(properties.duration),
    );
  expect([await durations([]), await durations([5])]).toEqual([
    [900, 2700],
    [200, 400],
  ]);
});

test("a road has its way's tags and its own shape", async () => {
  const graph = await importedMap(mapWith('name=High~Street ref=B~7 toll=yes access=destination'));
  expect(graph.roads[1]).toEqual({
    ...{ id: '1:1:back', label: 'Road', from: '3', to: '1' },
    properties: {
      ...{ distance: expect.closeTo(2224, 0), duration: expect.closeTo(267, 0), name: 'High Street', ref: 'B 7' },
      ...{ highway: 'residential', way_id: 1, toll: true, ferry: false, access: 'destination' },
      geometry: { type: 'LineString', coordinates: [0.03, 0.02, 0.01].map((east) => [east, 0]) },
    },
  });
  expect(graph.credit).toMatch(/OpenStreetMap contributors, ODbL/);
  const [free] = roadsOfWay(await importedMap(mapWith('toll=yes toll:bicycle=no'), { profile: 'bike' }));
  expect(free.properties.toll).toBe(false);
});

test('the report counts what was left out', async () => {
  const tags = [
    'highway=steps',
    'highway=path',
    'access=no',
    'oneway=reversible',
    'maxspeed=fast',
    'access:conditional=no~@~wet',
  ];
  const ways = [...tags.map((each, i) => way(i, [10 * i, 10 * i + 1], each)), way(8, [81, 82, 83]), way(9, [83, 84])];
  expect((await importedMap(mapOf(ways, { missing: [83] }))).notes.match(/^Left out .*/gm)).toEqual(
    [
      /kind.*: 2/,
      /access tags.*: 1/,
      /direction.*: 1/,
      /without two.*: 1/,
      /parts of.*: 1/,
      /conditional.*: 1/,
      /speed.*: 1/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('the manual shows the profiles', () => {
  const manual = readFileSync(join(root, 'docs/openstreetmap.md'), 'utf8');
  const cell = (speed) => (Array.isArray(speed) ? `(${speed})` : (speed ?? '–'));
  const listed = (words) => words.replaceAll(' ', ', ');
  const rows = WAY_KINDS.map(([kinds, ...speeds]) => `| ${[listed(kinds), ...speeds.map(cell)].join(' | ')} |`);
  for (const text of [rows.join('\n'), ...Object.values(BARRIERS).map(listed)]) expect(manual).toContain(text);
});
