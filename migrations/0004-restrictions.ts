import { type Kysely, PostgresAdapter, sql } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  const isPostgres = db.getExecutor().adapter instanceof PostgresAdapter;

  // Restoring a dump of an earlier format leaves this table behind.
  await db.schema.dropTable('wayline_restrictions').ifExists().execute();

  await db.schema
    .createTable('wayline_restrictions')
    .addColumn('graph', 'integer', (column) => column.notNull())
    .addColumn('serial', 'bigint', (column) => column.notNull())
    .addColumn('id', 'text', (column) => column.notNull())
    .addColumn('roads', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_restrictions_key', ['graph', 'serial'])
    .modifyEnd(isPostgres ? sql`` : sql`without rowid`)
    .execute();

  await db.schema.alterTable('wayline_graphs').addColumn('credit', 'text').execute();
}
