import { type Kysely, PostgresAdapter, sql } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  const isPostgres = db.getExecutor().adapter instanceof PostgresAdapter;

  // Restoring a dump of the earlier format leaves these tables behind, with snapshots of a history that is gone.
  await db.schema.dropTable('wayline_snapshots').ifExists().execute();
  await db.schema.dropTable('wayline_snapshot_blocks').ifExists().execute();

  await db.schema
    .createTable('wayline_snapshots')
    .addColumn('id', 'text', (column) => column.primaryKey())
    .addColumn('graph_uid', 'text', (column) => column.notNull())
    .addColumn('state', 'text', (column) => column.notNull())
    .addColumn('version', 'bigint', (column) => column.notNull())
    .addColumn('layout', 'text', (column) => column.notNull())
    .addColumn('costs', 'text', (column) => column.notNull())
    .addColumn('bytes', 'bigint', (column) => column.notNull())
    .addColumn('touched_at', 'bigint', (column) => column.notNull())
    .execute();

  await db.schema
    .createTable('wayline_snapshot_blocks')
    .addColumn('snapshot', 'text', (column) => column.notNull())
    .addColumn('number', 'integer', (column) => column.notNull())
    .addColumn('checksum', 'bigint', (column) => column.notNull())
    .addColumn('content', isPostgres ? 'bytea' : 'blob', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_snapshot_blocks_key', ['snapshot', 'number'])
    .execute();

  // Compression would take several times as long as the writing.
  if (isPostgres) await sql`alter table wayline_snapshot_blocks alter column content set storage external`.execute(db);
}
