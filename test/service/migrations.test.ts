import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Migrator } from 'kysely';
import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/index.js';
import { connect } from '../../store/connect.js';
import { LAYOUT } from '../../store/snapshot-rows.js';
import { onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { root } from '../support/environment.js';
import { scratchFolder } from '../support/processes.js';

/** Fills an empty database with a fixture's rows, in the tables that its format has. */
async function loadFixture(location, kind, format) {
  const file = kind === 'sqlite' ? location : join(scratchFolder(), 'fixture.db');
  copyFileSync(join(root, `test/fixtures/format-${format}.sqlite`), file);
  if (kind === 'sqlite') return;
  const [fixture, connection] = [new Sqlite(file), await connect(location)];
  const { error } = await new Migrator({
    db: connection.sql,
    provider: { getMigrations: async () => Object.fromEntries(Object.entries(MIGRATIONS).slice(0, format)) },
    migrationTableName: 'wayline_migrations',
    migrationLockTableName: 'wayline_migrations_lock',
  }).migrateToLatest();
  expect(error).toBeUndefined();
  const tables = fixture.prepare(
    "select name from sqlite_schema where type = 'table' and name not like '%migrations%'",
  );
  for (const table of tables.pluck().all()) {
    await connection.sql.deleteFrom(table).execute();
    for (const row of fixture.prepare(`select * from ${table}`).all())
      await connection.sql.insertInto(table).values(row).execute();
  }
  fixture.close();
  await connection.close();
}

const ROUTE =
  '{ explain(from: "a", to: "c", cost: "distance") { hierarchy } paths(from: "a", to: "c", cost: "distance") { cost } }';
const PREPARED = { explain: { hierarchy: 'READY' }, paths: [{ cost: 9 }] };

async function expectFixtureGraphs(server) {
  expect(await server.rows('MATCH (a)-[r]->(b) RETURN a, labels(a), r, type(r)')).toEqual([
    [
      { _id: 'a', name: 'Århus', tags: ['x', { deep: 1.5 }] },
      ['City', 'Port'],
      { _id: 'ab', _from: 'a', _to: 'b', distance: 2 },
      'Road',
    ],
    [{ _id: 'b' }, [], { _id: '_r6', _from: 'b', _to: 'c', distance: 7 }, 'Ferry'],
  ]);
  expect(await server.rows('USE closed MATCH (t:Town) RETURN t.name')).toEqual([['Ribe']]);
  expect((await server.execute('USE closed INSERT (:Town)')).errors[0].extensions.code).toBe('CONSTRAINT_VIOLATION');
}

onEachDatabase((fresh, kind) => {
  test('a database of format 1 opens whole, with its closed graph and node order, and gets a snapshot', async () => {
    const database = await fresh();
    await loadFixture(database, kind, 1);
    const server = await serverOn(database);
    await expectFixtureGraphs(server);
    await server.data('mutation { prepare(cost: "distance") { name } }');
    expect(await (await fetch(`${server.origin}/metrics`)).text()).toContain(
      'build_seconds_count{outcome="CONTRACTION"} 1',
    );
    expect((await server.execute('INSERT ()')).extensions.version).toBe(4);
    await server.close();
    const restarted = await serverOn(database);
    await expectFixtureGraphs(restarted);
    expect(await restarted.data(ROUTE)).toEqual(PREPARED);
  });

  test('a database of format 2 opens whole, whether or not its snapshot has the present layout', async () => {
    const database = await fresh();
    await loadFixture(database, kind, 2);
    const { layout } = await tamper(database, (db) =>
      db.selectFrom('wayline_snapshots').selectAll().executeTakeFirst(),
    );
    const server = await serverOn(database);
    await expectFixtureGraphs(server);
    expect(await (await fetch(`${server.origin}/metrics`)).text()).toContain(
      `wayline_hierarchies ${Number(layout === LAYOUT)}`,
    );
    // If this fails after a change to the engine's arrays, raise GRAPH_LAYOUT or HIERARCHY_LAYOUT.
    expect((await server.data(ROUTE)).paths).toEqual(PREPARED.paths);
    expect(await server.rows('MATCH (c:Late) RETURN c._id')).toEqual([['logged']]);
  });

  test('a database of format 3 opens whole, and its stored cost is prepared unasked', async () => {
    const database = await fresh();
    await loadFixture(database, kind, 3);
    const server = await serverOn(database);
    await expectFixtureGraphs(server);
    await expect.poll(() => server.data(ROUTE), { timeout: 10_000 }).toEqual(PREPARED);
  });
});

test('each format has a fixture', () => {
  const formats = Object.keys(MIGRATIONS).map((_, index) => `format-${index + 1}.sqlite`);
  expect(readdirSync(join(root, 'test/fixtures')).sort()).toEqual(formats);
});
