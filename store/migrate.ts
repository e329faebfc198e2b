import type { Kysely } from 'kysely';
import { MIGRATIONS } from '../migrations/index.js';
import type { Connection } from './connection.js';
import type { Sql } from './tables.js';

/** Brings the database up to this program's format. One that is already there needs no lock. */
export async function migrate(connection: Connection): Promise<void> {
  // The table may not exist yet. Any other fault comes up again below.
  const applied = await connection.reading(appliedIn).catch((): string[] => []);
  if (dueAfter(applied).length === 0) return;
  // Kysely's migrator, whose table this is, would take another schema's tables for ours.
  await connection.migrating(async (sql) => {
    await sql.schema
      .createTable('wayline_migrations')
      .ifNotExists()
      .addColumn('name', 'varchar(255)', (column) => column.notNull().primaryKey())
      .addColumn('timestamp', 'varchar(255)', (column) => column.notNull())
      .execute();
    for (const name of dueAfter(await appliedIn(sql))) {
      await MIGRATIONS[name].up(sql as Kysely<unknown>);
      await sql.insertInto('wayline_migrations').values({ name, timestamp: new Date().toISOString() }).execute();
    }
  });
}

async function appliedIn(sql: Sql): Promise<string[]> {
  return (await sql.selectFrom('wayline_migrations').select('name').execute()).map(({ name }) => name);
}

function dueAfter(applied: readonly string[]): string[] {
  const unknown = applied.find((name) => !Object.hasOwn(MIGRATIONS, name));
  if (unknown !== undefined) {
    throw new Error(
      `it was written by a newer Wayline (it has the migration ${unknown}). Upgrade Wayline; nothing was changed`,
    );
  }
  return Object.keys(MIGRATIONS)
    .filter((name) => !applied.includes(name))
    .sort();
}
