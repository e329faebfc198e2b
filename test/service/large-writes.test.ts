import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../store/connect.js';
import { deleteInTurns } from '../../store/delete-in-turns.js';
import { freshSqlite, onEachDatabase, serverOn, tamper } from '../support/databases.js';

const countRows = (sql, table) =>
  sql
    .selectFrom(table)
    .select(({ fn }) => fn.countAll().as('count'))
    .executeTakeFirst()
    .then(({ count }) => count);

async function twoGraphs(database) {
  const server = await serverOn(database);
  for (const name of ['dropped', 'kept']) {
    await server.execute(`CREATE GRAPH ${name} ANY`);
    await server.execute(`USE ${name} FOR i IN range(1, 5000) INSERT (a)-[:Road]->(a)`);
  }
  return server;
}

onEachDatabase((fresh) => {
  test('dropping a graph deletes all its rows, and no others', async () => {
    const database = await fresh();
    await (await twoGraphs(database)).data('mutation { dropGraph(name: "dropped") }');
    for (const table of ['wayline_cities', 'wayline_roads'])
      expect(await tamper(database, (sql) => countRows(sql, table))).toBe(5000);
    expect(await (await serverOn(database)).rows('USE kept MATCH ()-[r]->() RETURN count(r)')).toEqual([[5000]]);
  });
});

test('the event loop turns while SQLite deletes many rows', async () => {
  const database = await freshSqlite();
  await (await twoGraphs(database)).close();
  const left = await tamper(database, async (sql) => {
    const deleting = deleteInTurns(sql, 'wayline_roads', 2);
    await new Promise(setImmediate);
    return [await countRows(sql, 'wayline_roads'), await deleting.then(() => countRows(sql, 'wayline_roads'))];
  });
  expect(left[0]).toBeGreaterThan(5000);
  expect(left[1]).toBe(5000);
});

test('a long SQLite transaction reaches the database file through another thread', async () => {
  const database = await freshSqlite();
  const connection = await connect(database);
  onTestFinished(() => connection.close());
  await connection.sql.schema.createTable('texts').addColumn('text', 'text').execute();
  // Too little for SQLite to copy its log by itself.
  await connection.writing(async (sql) => {
    await sql
      .insertInto('texts')
      .values({ text: 'x'.repeat(1e6) })
      .execute();
    await sleep(150);
  });
  expect(statSync(database).size).toBeGreaterThan(1e6);
  await connection.writing((sql) => sql.insertInto('texts').values({ text: 'y' }).execute());
  expect(await tamper(database, (sql) => countRows(sql, 'texts'))).toBe(2);
});
