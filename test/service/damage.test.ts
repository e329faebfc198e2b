import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { Database } from '../../store/database.js';
import { onEachDatabase, tamper } from '../support/databases.js';
import { cityIds, opened } from '../support/postgres.js';

const engine = new Engine();
const execute = (database, query) =>
  database.write('default', (transaction) => engine.execute(transaction, { query }, engine.startRun()));
const byHand = (location, statement) => tamper(location, (db) => sql.raw(statement).execute(db));
const TWO_CITIES = "INSERT ({_id: 'a'})-[:R {_id: 'ab'}]->({_id: 'b'})";

onEachDatabase((fresh) => {
  test.each([
    ["delete from wayline_cities where id = 'b'", /graph "default".*road "ab".*missing city.*delete the road/],
    ['update wayline_roads set from_serial = 99', /road "ab".*missing city \(serial 99\)/],
    ["update wayline_cities set id = 'a'", /two cities have the id "a"/],
    ['update wayline_graphs set next_serial = 2', /raise next_serial/],
    ["update wayline_roads set properties = '{'", /properties of serial 3.*wayline_roads/],
    ["update wayline_cities set properties = '{},{}'", /properties of serial 1.*wayline_cities/],
    ["update wayline_cities set labels = '7' where id = 'b'", /labels of serial 2/],
    ["update wayline_graphs set type = 'closed'", /its type.*wayline_graphs/],
    ['delete from wayline_state', /wayline_state has no row/],
  ])('after "%s" the start names the damage', async (statement, message) => {
    const location = await fresh();
    await execute(await opened(location), TWO_CITIES);
    await byHand(location, statement);
    await expect(Database.open(location)).rejects.toThrow(message);
  });

  test.each([
    ["delete from wayline_roads where id = 'ba'", /restriction "x".*missing road \(serial 4\).*wayline_restrictions/],
    ["update wayline_restrictions set roads = '[3,3]'", /restriction "x".*do not join/],
    ["update wayline_restrictions set roads = '[3]'", /restriction "x".*fewer than two/],
    [`update wayline_restrictions set roads = '["ab"]'`, /roads of serial 5.*list of serials.*wayline_restrictions/],
    ["insert into wayline_restrictions values (1, 2, 'x', '[4,3]')", /two restrictions have the id "x"/],
    ['update wayline_graphs set next_serial = 5', /wayline_restrictions has the serial 5/],
  ])('after "%s" the start names the damaged restriction', async (statement, message) => {
    const location = await fresh();
    const database = await opened(location);
    await execute(database, "INSERT (a {_id: 'a'})-[:R {_id: 'ab'}]->({_id: 'b'})-[:R {_id: 'ba'}]->(a)");
    await database.write('default', (transaction) =>
      transaction.draft('default').insertRestriction({ id: 'x', roads: [0, 1] }),
    );
    await byHand(location, statement);
    await expect(Database.open(location)).rejects.toThrow(message);
  });

  test.each([`replace(entry, '"to":2', '"to":99')`, "'[{'"])(
    'a replica that finds %s in the log reads the tables instead',
    async (entry) => {
      const location = await fresh();
      const [writer, replica] = [await opened(location), await opened(location)];
      await execute(writer, TWO_CITIES);
      await byHand(location, `update wayline_changes set entry = ${entry}`);
      await replica.refresh();
      const graph = replica.catalog.require('default');
      expect(graph.roadTo(graph.requireRoad('ab'))).toBe(graph.requireCity('b'));
    },
  );

  test('a replica does not follow the deletion of a city that has roads', async () => {
    const location = await fresh();
    const writer = await opened(location);
    await execute(writer, "INSERT ({_id: 'a'}), ({_id: 'b'}), ({_id: 'c'})");
    await execute(writer, "MATCH (c {_id: 'c'}) DELETE c");
    await byHand(location, "insert into wayline_roads values (1, 3, 'unseen', 'R', 1, 2, '{}')");
    const replica = await opened(location);
    await execute(writer, "MATCH (c {_id: 'b'}) DELETE c");
    await expect(execute(replica, 'INSERT ()')).rejects.toMatchObject({
      code: 'UNAVAILABLE',
      message: expect.stringMatching(/road "unseen".*missing city/),
    });
    expect([cityIds(replica), replica.isReachable]).toEqual([['a', 'b'], false]);
  });

  test('a snapshot is not used if the log leaves one of its roads without a city', async () => {
    const location = await fresh();
    const first = await Database.open(location);
    await execute(first, `${TWO_CITIES}, ({_id: 'c'}); FOR i IN range(1, 10000) INSERT ()`);
    first.keepSnapshots({ preparer: engine.preparer });
    await first.close();
    const writer = await opened(location);
    const serials = ['b', 'c'].map((id) => {
      const graph = writer.catalog.require('default');
      return `'"deletedCities":[${graph.cities.serial(graph.requireCity(id))}]'`;
    });
    await execute(writer, "MATCH (c {_id: 'c'}) DELETE c");
    await byHand(location, `update wayline_changes set entry = replace(entry, ${serials[1]}, ${serials[0]})`);
    expect(cityIds(await opened(location)).slice(0, 2)).toEqual(['a', 'b']);
  });

  test('a new graph does not inherit the rows of one that was deleted by hand', async () => {
    const location = await fresh();
    await execute(await opened(location), "CREATE GRAPH old; USE old INSERT ({_id: 'a'})");
    await byHand(location, "delete from wayline_graphs where name = 'old'");
    await execute(await opened(location), 'CREATE GRAPH young');
    expect((await opened(location)).catalog.require('young').cities.count).toBe(0);
  });
});
