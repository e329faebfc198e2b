import { randomUUID } from 'node:crypto';
import type { Image } from '../engine/graphs.js';
import { blocksOf } from './blocks.js';
import type { Connection, Send } from './connection.js';
import { bytesOfSection } from './sections.js';
import { LAYOUT, type SnapshotRow, sealOf } from './snapshot-rows.js';
import type { Sql } from './tables.js';

const BLOCKS_PER_WRITE = 2;
const BLOCKS_PER_DELETE = 8;

/** Runs one short step, and then leaves the process and the database to others for a while. */
export type Pace = <Result>(step: () => Promise<Result>) => Promise<Result>;

/**
 * Stores the blocks in many short transactions, none of which holds up a write for long. Only the last makes the
 * snapshot count, in place of the one before. Returns its size; null if the graph is gone, or another process took over.
 */
export async function writeSnapshot(
  connection: Connection,
  head: Pick<SnapshotRow, 'graph_uid' | 'version' | 'costs'>,
  image: Image,
  pace: Pace,
): Promise<number | null> {
  const row: SnapshotRow = {
    ...head,
    id: randomUUID(),
    state: 'writing',
    layout: LAYOUT,
    bytes: 0,
    touched_at: Date.now(),
  };
  if (!(await connection.caching((sql, send) => begin(sql, send, row)))) return null;
  function* pieces(): Generator<Uint8Array> {
    yield* bytesOfSection(sealOf(row));
    for (const section of image.sections) yield* bytesOfSection(section);
  }
  const blocks = blocksOf(row.id, pieces());
  let bytes = 0;
  const update = async (sql: Sql, state: SnapshotRow['state']): Promise<boolean> => {
    const own = sql.updateTable('wayline_snapshots').where('id', '=', row.id).where('state', '=', 'writing');
    return (await own.set({ state, bytes, touched_at: Date.now() }).executeTakeFirst()).numUpdatedRows > 0;
  };
  const addBlocks = async (sql: Sql): Promise<'MORE' | 'DONE' | 'LOST'> => {
    if (!(await update(sql, 'writing'))) return 'LOST';
    for (let count = 0; count < BLOCKS_PER_WRITE; count++) {
      const { done, value: block } = blocks.next();
      if (done) return 'DONE';
      await sql.insertInto('wayline_snapshot_blocks').values(block).execute();
      bytes += block.content.length;
    }
    return 'MORE';
  };
  const complete = async (sql: Sql, send: Send): Promise<boolean> => {
    if (!(await lockGraph(sql, row)) || !(await update(sql, 'complete'))) return false;
    await retire(sql, send, row, 'complete');
    return true;
  };
  try {
    let outcome = 'MORE';
    while (outcome === 'MORE') outcome = await pace(() => connection.caching(addBlocks));
    return outcome === 'DONE' && (await connection.caching(complete)) ? bytes : null;
  } catch (error) {
    // If this fails too, the row is given up once it has been silent for long enough.
    await connection.caching((sql) => update(sql, 'obsolete')).catch(() => undefined);
    throw error;
  }
}

/** Deletes snapshots, a few blocks at a time. */
export async function sweepSnapshots(connection: Connection, rows: readonly SnapshotRow[], pace: Pace): Promise<void> {
  for (const { id } of rows) {
    const deleteSome = async (sql: Sql): Promise<boolean> => {
      await sql.updateTable('wayline_snapshots').set({ state: 'obsolete' }).where('id', '=', id).execute();
      const blocks = sql.selectFrom('wayline_snapshot_blocks').select('number').where('snapshot', '=', id);
      const { numDeletedRows } = await sql
        .deleteFrom('wayline_snapshot_blocks')
        .where('snapshot', '=', id)
        .where('number', 'in', blocks.orderBy('number').limit(BLOCKS_PER_DELETE))
        .executeTakeFirst();
      if (numDeletedRows > 0) return false;
      await sql.deleteFrom('wayline_snapshots').where('id', '=', id).execute();
      return true;
    };
    for (let isGone = false; !isGone; ) isGone = await pace(() => connection.caching(deleteSome));
  }
}

async function begin(sql: Sql, send: Send, row: SnapshotRow): Promise<boolean> {
  if (!(await lockGraph(sql, row))) return false;
  await retire(sql, send, row, 'writing');
  await send(sql.insertInto('wayline_snapshots').values(row).compile());
  return true;
}

/** False if the graph has been dropped, or the database has gone back to before the snapshot's version. */
async function lockGraph(sql: Sql, { graph_uid, version }: SnapshotRow): Promise<boolean> {
  const { numUpdatedRows } = await sql
    .updateTable('wayline_graphs')
    .set((columns) => ({ version: columns.ref('version') }))
    .where('uid', '=', graph_uid)
    .where(sql.selectFrom('wayline_state').select('version'), '>=', version)
    .executeTakeFirst();
  return numUpdatedRows > 0;
}

/** Marks the graph's other snapshots in this state for sweeping. */
function retire(sql: Sql, send: Send, { id, graph_uid }: SnapshotRow, state: SnapshotRow['state']): Promise<void> {
  const update = sql
    .updateTable('wayline_snapshots')
    .set({ state: 'obsolete' })
    .where('graph_uid', '=', graph_uid)
    .where('state', '=', state)
    .where('id', '!=', id);
  return send(update.compile());
}
