import { Migrator } from 'kysely';
import { MIGRATIONS } from '../migrations/index.js';
import type { Connection } from './connection.js';

/** Brings the database up to this program's format. One that is already there needs no lock. */
export async function migrate(connection: Connection): Promise<void> {
  const applied = await connection
    .reading((sql) => sql.selectFrom('wayline_migrations').select('name').execute())
    .then(
      (rows) => rows.map(({ name }) => name),
      // The table does not exist yet. Any other fault comes up again below.
      (): string[] => [],
    );
  const unknown = applied.find((name) => !Object.hasOwn(MIGRATIONS, name));
  if (unknown !== undefined) {
    throw new Error(
      `it was written by a newer Wayline (it has the migration ${unknown}). Upgrade Wayline; nothing was changed`,
    );
  }
  if (applied.length === Object.keys(MIGRATIONS).length) return;
  const migrator = new Migrator({
    db: connection.sql,
    provider: { getMigrations: () => Promise.resolve(MIGRATIONS) },
    migrationTableName: 'wayline_migrations',
    migrationLockTableName: 'wayline_migrations_lock',
  });
  await connection.migrating(async () => {
    const { error } = await migrator.migrateToLatest();
    if (error !== undefined) throw error;
  });
}
