import type { Kysely } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  // Restoring a dump of an earlier format leaves this table behind.
  await db.schema.dropTable('wayline_prepared_costs').ifExists().execute();

  await db.schema
    .createTable('wayline_prepared_costs')
    .addColumn('graph_uid', 'text', (column) => column.notNull())
    .addColumn('digest', 'text', (column) => column.notNull())
    .addColumn('serial', 'bigint', (column) => column.notNull())
    .addColumn('cost', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_prepared_costs_key', ['graph_uid', 'digest'])
    .execute();
}
