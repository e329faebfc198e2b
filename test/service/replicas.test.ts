import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { Database } from '../../store/database.js';
import { onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { grid, scatter } from '../support/graphs.js';
import { startServerProcess, wayline } from '../support/processes.js';

const EVERYTHING =
  '{ graphs { name cityCount } cities { nodes { id labels properties } } roads { nodes { id fromId toId properties } } }';
const atLeast = ({ extensions }) => ({ extensions: { minVersion: extensions.version } });
const buildsOf = async (server) =>
  (await (await fetch(`${server.origin}/metrics`)).text()).match(/(?<=build_seconds_count\{outcome=")\w+/g);

onEachDatabase((fresh) => {
  test('servers that start together migrate once, and each follows the other', async () => {
    const database = await fresh();
    const [a, b] = await Promise.all([startServerProcess(database), startServerProcess(database)]);
    const written = await a.execute("INSERT ({_id: 'x'})-[:R {w: 1}]->({_id: 'y'}); CREATE GRAPH g");
    expect(await b.rows('MATCH (c) RETURN c._id', atLeast(written))).toEqual([['x'], ['y']]);
    expect(
      (await b.send('{ __typename }', {}, { headers: { 'wayline-min-version': '1' } })).headers.get('wayline-version'),
    ).toBe('1');
    expect(await b.code('{ __typename }', {}, { extensions: { minVersion: 99 } })).toBe('UNAVAILABLE');
    expect(await b.code('{ __typename }', {}, { extensions: { minVersion: 'soon' } })).toBe('BAD_USER_INPUT');
    await b.execute("MATCH (c {_id: 'x'}) DETACH DELETE c; DROP GRAPH g; INSERT (:New {_id: 'x'})");
    const wanted = await b.data(EVERYTHING);
    await expect.poll(() => a.data(EVERYTHING), { timeout: 10_000 }).toEqual(wanted);
  });

  test('MERGE through two replicas at once makes each city once', async () => {
    const database = await fresh();
    const replicas = [await serverOn(database), await serverOn(database)];
    const merge = (n) => `MERGE (h:Halt {n: ${n % 3}}) ON CREATE SET h.seen = 1 ON MATCH SET h.seen = h.seen + 1`;
    const answers = await Promise.all(Array.from({ length: 12 }, (_, n) => replicas[n % 2].execute(merge(n))));
    const last = answers.reduce((a, b) => (a.extensions.version > b.extensions.version ? a : b));
    expect(await replicas[0].rows('MATCH (h:Halt) RETURN h.seen', atLeast(last))).toEqual([[4], [4], [4]]);
  });

  test('conflicting writes through two replicas are serialized', async () => {
    const database = await fresh();
    const servers = await Promise.all([startServerProcess(database), startServerProcess(database)]);
    await servers[0].execute("INSERT ({_id: 'counter', n: 0})");
    const codeOf = ({ errors }) => errors?.[0].extensions.code ?? 'ok';
    for (let round = 0; round < 15; round++) {
      const both = (statement) => Promise.all(servers.map((server) => server.execute(statement)));
      expect((await both("MATCH (c {_id: 'counter'}) SET c.n = c.n + 1")).map(codeOf)).toEqual(['ok', 'ok']);
      expect((await both(`INSERT ({_id: 'c${round}'})`)).map(codeOf).sort()).toEqual(['ALREADY_EXISTS', 'ok']);
      const race = await Promise.all([
        servers[round % 2].send(`mutation { deleteCities(ids: ["c${round}"]) { citiesDeleted } }`),
        servers[1 - (round % 2)].send(`mutation { insertRoads(roads: [{from: "counter", to: "c${round}"}]) { id } }`),
      ]);
      expect([
        ['ok', 'NOT_FOUND'],
        ['CONSTRAINT_VIOLATION', 'ok'],
      ]).toContainEqual(race.map(codeOf));
    }
    const last = await servers[0].execute('INSERT ()');
    const states = await Promise.all(
      [...servers, await serverOn(database)].map((server) => server.data(EVERYTHING, {}, atLeast(last))),
    );
    expect(states[0].cities.nodes[0].properties).toEqual({ n: 30 });
    expect(states.slice(1)).toEqual([states[0], states[0]]);
  });

  test('a replica that falls behind the pruned log, or meets a change too large for it, reloads', async () => {
    const database = await fresh();
    const writer = await serverOn(database, { logLength: 2 });
    await writer.execute('CREATE GRAPH untouched');
    const behind = await Database.open(database);
    const untouched = behind.catalog.require('untouched');
    for (let n = 0; n < 6; n++) await writer.execute(`INSERT ({n: ${n}})`);
    expect(
      await tamper(database, (db) => db.selectFrom('wayline_changes').select('version').orderBy('version').execute()),
    ).toEqual([{ version: 6 }, { version: 7 }]);
    await behind.refresh();
    expect([behind.catalog.version, behind.catalog.require('default').cities.count]).toEqual([7, 6]);
    expect(behind.catalog.require('untouched')).toBe(untouched);
    await writer.data('mutation ($text: String) { insertCities(cities: [{id: "big", name: $text}]) { id } }', {
      text: 'x'.repeat(9 * 2 ** 20),
    });
    await behind.refresh();
    const { cities } = behind.catalog.require('default');
    expect(cities.properties(cities.find('big')).name).toHaveLength(9 * 2 ** 20);
    await behind.close();
  });

  test('an import beside a running server shows up in it', async () => {
    const database = await fresh();
    const server = await serverOn(database);
    expect((await wayline(['import', '--database', database], { input: 'from,to,distance\na,b,4\n' })).status).toBe(0);
    await expect.poll(() => server.rows('MATCH ()-[r]->() RETURN r.distance'), { timeout: 10_000 }).toEqual([[4]]);
  });

  test('the node order is shared, and a damaged one is computed again', async () => {
    const database = await fresh();
    const route =
      '{ explain(from: "0,0", to: "7,7", cost: "w") { algorithm } paths(from: "0,0", to: "7,7", cost: "w") { cost } }';
    const prepared = async () => {
      await tamper(database, (db) => db.deleteFrom('wayline_snapshots').execute());
      const server = await serverOn(database);
      await server.data('mutation { prepare(cost: "w") { name } }');
      const outcome = [await buildsOf(server), await server.data(route)];
      await server.close();
      return outcome;
    };
    const first = await serverOn(database);
    await first.load(grid(8, scatter));
    const answer = { ...(await first.data(route)), explain: { algorithm: 'CONTRACTION_HIERARCHY' } };
    expect(await prepared()).toEqual([['ORDER'], answer]);
    expect(await prepared()).toEqual([['CONTRACTION'], answer]);
    await tamper(database, (db) =>
      db
        .updateTable('wayline_node_orders')
        .set({ content: Buffer.alloc(64, 7) })
        .execute(),
    );
    expect(await prepared()).toEqual([['ORDER'], answer]);
    expect(await prepared()).toEqual([['CONTRACTION'], answer]);
  });

  test('a database from a newer program is refused', async () => {
    const database = await fresh();
    await (await serverOn(database)).close();
    await tamper(database, (db) =>
      sql`insert into wayline_migrations values ('9999-future', '2999-01-01')`.execute(db),
    );
    await expect(serverOn(database)).rejects.toThrow(/newer Wayline.*9999-future/);
  });

  test('workers share a port, and a write through one is read through all', async () => {
    const server = await startServerProcess(await fresh(), ['--workers', '2', '--demo']);
    const fresher = { headers: { connection: 'close' } };
    for (let n = 1; n <= 10; n++) {
      await server.execute(`MATCH (c {_id: 'rome'}) SET c.n = ${n}`);
      const reads = await Promise.all([1, 2, 3].map(() => server.rows("MATCH (c {_id: 'rome'}) RETURN c.n", fresher)));
      expect(reads).toEqual([[[n]], [[n]], [[n]]]);
    }
    expect(await (await fetch(`${server.origin}/metrics`)).text()).toContain(
      'wayline_query_seconds_count{field="table",algorithm="NONE"} 30',
    );
    expect(await server.stop('SIGTERM')).toBe(0);
  });
});
