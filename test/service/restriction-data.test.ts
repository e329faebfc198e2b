import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { deleteRoads, insertCities, insertRestrictions, insertRoads } from '../../engine/graphs.js';
import { backUp } from '../../store/backup.js';
import { Database } from '../../store/database.js';
import { freshSqlite, onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { contentsOf } from '../support/files.js';
import { opened } from '../support/postgres.js';
import { scratchFolder } from '../support/processes.js';

const INSERT = 'mutation ($all: [RestrictionInput!]!) { insertRestrictions(restrictions: $all) { id roads { id } } }';
const COUNT = '{ restrictions { totalCount } }';

async function crossing() {
  const server = await serverOn(':memory:');
  await server.load({ roads: ['wx', 'xn', 'xe', 'ne'].map((ends) => [...ends]) });
  return server;
}

test('restrictions are inserted, listed in pages and deleted', async () => {
  const server = await crossing();
  const all = [{ id: 'left', roads: ['r0', 'r1'] }, { roads: ['r0', 'r1', 'r3'] }, { roads: ['r0', 'r2'] }];
  const { insertRestrictions: inserted } = await server.data(INSERT, { all });
  expect(inserted.map(({ roads }) => roads.map(({ id }) => id))).toEqual(all.map(({ roads }) => roads));
  expect(new Set(inserted.map(({ id }) => id)).size).toBe(3);
  const page = async (after?) => {
    const fields = 'nodes { id roads { id } } totalCount pageInfo { hasNextPage endCursor }';
    return (
      await server.data(`query ($after: String) { restrictions(first: 2, after: $after) { ${fields} } }`, { after })
    ).restrictions;
  };
  const first = await page();
  expect(first).toMatchObject({ nodes: inserted.slice(0, 2), totalCount: 3, pageInfo: { hasNextPage: true } });
  const counts = '{ restrictionsDeleted roadsDeleted }';
  expect(
    await server.data(`mutation {
      deleteRestrictions(ids: ["left", "left"]) ${counts}
      deleteRoads(ids: ["r3"]) ${counts}
      execute(statement: "INSERT ()") ${counts}
    }`),
  ).toEqual({
    deleteRestrictions: { restrictionsDeleted: 1, roadsDeleted: 0 },
    deleteRoads: { restrictionsDeleted: 1, roadsDeleted: 1 },
    execute: { restrictionsDeleted: 0, roadsDeleted: 0 },
  });
  expect(await page(first.pageInfo.endCursor)).toMatchObject({ nodes: inserted.slice(2), totalCount: 1 });
  expect(await server.code('mutation { deleteRestrictions(ids: ["left"]) { roadsDeleted } }')).toBe('NOT_FOUND');
});

test.each([
  [{ roads: [] }, 'BAD_USER_INPUT', /two or more roads/],
  [{ roads: ['r0'] }, 'BAD_USER_INPUT', /two or more roads/],
  [{ roads: ['r0', 'r3'] }, 'BAD_USER_INPUT', /"r0" ends at "x" and "r3" starts at "n"/],
  [{ id: '', roads: ['r0', 'r2'] }, 'BAD_USER_INPUT', /restriction id/],
  [{ roads: ['r0', 'r9'] }, 'NOT_FOUND', /no road with the id "r9"/],
  [{ id: 'left', roads: ['r0', 'r2'] }, 'ALREADY_EXISTS', /restriction with the id "left"/],
])('%j is refused with its whole batch', async (bad, code, message) => {
  const server = await crossing();
  const { errors } = await server.send(INSERT, { all: [{ id: 'left', roads: ['r0', 'r1'] }, bad] });
  expect(errors[0]).toMatchObject({ message: expect.stringMatching(message), extensions: { code } });
  expect(await server.data(COUNT)).toEqual({ restrictions: { totalCount: 0 } });
});

const BEND = { type: 'LineString', coordinates: JSON.parse('[[0, 0], [0.5, 0.1], [1, 0]]') };

test("a road's geometry is its shape, a straight line, or null", async () => {
  const server = await serverOn(':memory:');
  await server.load({
    roads: [
      ['a', 'b', { geometry: BEND }],
      ['b', 'a', { geometry: BEND }],
      ['b', 'c', {}],
    ],
  });
  await server.execute(
    "MATCH (c WHERE c._id < 'c') SET c.latitude = 0, c.longitude = CASE c._id WHEN 'a' THEN 0 ELSE 1 END",
  );
  const { roads } = await server.data('{ roads { nodes { geometry } } }');
  const straight = { type: 'LineString', coordinates: [BEND.coordinates[2], BEND.coordinates[0]] };
  expect(roads.nodes.map(({ geometry }) => geometry)).toEqual([BEND, straight, null]);
});

const change = (database, task, graph = 'default') =>
  database.write(graph, (transaction) => void Array.from(task(transaction.draft(graph))));
const contents = (database) => contentsOf(database.catalog.require('default'));

/** A chain with a shape on each road, and more restrictions than are saved or read at once. */
function* chain(draft) {
  const numbers = [...Array(5100).keys()];
  yield* insertCities(
    draft,
    [...numbers, 5100].map((i) => ({ id: `c${i}` })),
    'ERROR',
  );
  const roadAt = (i) => ({ id: `r${i}`, from: `c${i}`, to: `c${i + 1}`, properties: { geometry: i % 9 ? BEND : i } });
  yield* insertRoads(draft, numbers.map(roadAt), 'ERROR');
  yield* insertRestrictions(
    draft,
    numbers.slice(1).map((i) => ({ id: `"${i}`, roads: [`r${i - 1}`, `r${i}`] })),
  );
  draft.setCredit('© Mapmakers');
}

function* edit(draft) {
  yield* deleteRoads(draft, ['r7']);
  draft.deleteRestriction(draft.current.requireRestriction('"20'));
  yield* insertRestrictions(draft, [{ id: '"20', roads: ['r1', 'r2', 'r3'] }]);
  draft.updateRoad(1, { geometry: { ...BEND, coordinates: BEND.coordinates.toReversed() } });
  draft.setCredit('© Others');
}

onEachDatabase((fresh) => {
  test('restrictions, shapes and the credit reach a replica by the log, and come back from the tables', async () => {
    const location = await fresh();
    const [writer, replica] = [await opened(location), await opened(location)];
    await change(writer, chain);
    await replica.refresh();
    const { registry } = replica.catalog.require('default');
    await change(writer, edit);
    await replica.refresh();
    const expected = contents(writer);
    expect([expected.restrictions.length, expected.credit]).toEqual([5097, '© Others']);
    expect(replica.catalog.require('default').registry).toBe(registry);
    expect(contents(replica)).toEqual(expected);
    expect(contents(await opened(location))).toEqual(expected);
  });

  test('they come back from a snapshot and the log since, and still go with their roads', async () => {
    const location = await fresh();
    const importer = await Database.open(location);
    importer.keepSnapshots({ preparer: new Engine().preparer });
    await change(importer, chain);
    await importer.close();
    const writer = await opened(location);
    await change(writer, edit);
    await tamper(location, (db) => db.deleteFrom('wayline_restrictions').execute());
    const restarted = await opened(location);
    expect(contents(restarted).restrictions).toHaveLength(5097);
    expect(contents(restarted)).toEqual(contents(writer));
  });

  test('a dropped graph leaves no restriction behind', async () => {
    const location = await fresh();
    const database = await opened(location);
    await database.write('map', (transaction) => transaction.createGraph('map'));
    await change(database, chain, 'map');
    await database.write('map', (transaction) => transaction.dropGraph('map'));
    expect(await tamper(location, (db) => db.selectFrom('wayline_restrictions').selectAll().execute())).toEqual([]);
  });
});

test('a backup holds them', async () => {
  const [location, copy] = [await freshSqlite(), join(scratchFolder(), 'copy.db')];
  const database = await opened(location);
  await change(database, chain);
  backUp(location, copy);
  expect(contents(await opened(copy))).toEqual(contents(database));
});
