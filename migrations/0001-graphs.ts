import { randomUUID } from 'node:crypto';
import { type Kysely, PostgresAdapter, sql } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  const isPostgres = db.getExecutor().adapter instanceof PostgresAdapter;
  const clustered = isPostgres ? sql`` : sql`without rowid`;

  await db.schema
    .createTable('wayline_state')
    .addColumn('id', 'integer', (column) => column.primaryKey())
    .addColumn('version', 'bigint', (column) => column.notNull())
    .addColumn('logged_bytes', 'bigint', (column) => column.notNull())
    .execute();

  await db.schema
    .createTable('wayline_graphs')
    .addColumn('number', 'integer', (column) => column.primaryKey())
    .addColumn('uid', 'text', (column) => column.notNull().unique())
    .addColumn('name', 'text', (column) => column.notNull().unique())
    .addColumn('type', 'text')
    .addColumn('next_serial', 'bigint', (column) => column.notNull())
    .addColumn('version', 'bigint', (column) => column.notNull())
    .execute();

  await db.schema
    .createTable('wayline_cities')
    .addColumn('graph', 'integer', (column) => column.notNull())
    .addColumn('serial', 'bigint', (column) => column.notNull())
    .addColumn('id', 'text', (column) => column.notNull())
    .addColumn('labels', 'text', (column) => column.notNull())
    .addColumn('properties', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_cities_key', ['graph', 'serial'])
    .modifyEnd(clustered)
    .execute();

  await db.schema
    .createTable('wayline_roads')
    .addColumn('graph', 'integer', (column) => column.notNull())
    .addColumn('serial', 'bigint', (column) => column.notNull())
    .addColumn('id', 'text', (column) => column.notNull())
    .addColumn('label', 'text', (column) => column.notNull())
    .addColumn('from_serial', 'bigint', (column) => column.notNull())
    .addColumn('to_serial', 'bigint', (column) => column.notNull())
    .addColumn('properties', 'text', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_roads_key', ['graph', 'serial'])
    .modifyEnd(clustered)
    .execute();

  await db.schema
    .createTable('wayline_changes')
    .addColumn('version', 'bigint', (column) => column.primaryKey())
    .addColumn('logged_bytes', 'bigint', (column) => column.notNull())
    .addColumn('entry', 'text')
    .execute();

  await db.schema
    .createTable('wayline_node_orders')
    .addColumn('graph_uid', 'text', (column) => column.notNull())
    .addColumn('scope', 'text', (column) => column.notNull())
    .addColumn('checksum', 'text', (column) => column.notNull())
    .addColumn('content', isPostgres ? 'bytea' : 'blob', (column) => column.notNull())
    .addPrimaryKeyConstraint('wayline_node_orders_key', ['graph_uid', 'scope'])
    .execute();

  await sql`insert into wayline_state values (1, 0, 0)`.execute(db);
  await sql`insert into wayline_graphs values (1, ${randomUUID()}, 'default', null, 1, 0)`.execute(db);
}
