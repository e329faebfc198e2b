import { endianness } from 'node:os';
import { SNAPSHOT_LAYOUT } from '../engine/graphs.js';
import { BLOCK_BYTES } from './blocks.js';
import { deleteInTurns } from './delete-in-turns.js';
import type { Sql, Tables } from './tables.js';

export type SnapshotRow = Tables['wayline_snapshots'];

/** All that must be equal for a program to read a snapshot. */
export const LAYOUT = `${SNAPSHOT_LAYOUT} ${endianness()} ${BLOCK_BYTES}`;

/** The first section. It repeats what the row says, under a checksum. */
export function sealOf({ graph_uid, version, layout }: Pick<SnapshotRow, 'graph_uid' | 'version' | 'layout'>): object {
  return { graph_uid, version, layout };
}

export function snapshotsOf(sql: Sql, graphUid: string): Promise<SnapshotRow[]> {
  return sql.selectFrom('wayline_snapshots').selectAll().where('graph_uid', '=', graphUid).execute();
}

/** The rows go first, which stops a process that is still adding blocks. */
export async function deleteSnapshots(sql: Sql, graphUid: string): Promise<void> {
  const rows = await sql.deleteFrom('wayline_snapshots').where('graph_uid', '=', graphUid).returning('id').execute();
  for (const { id } of rows) await deleteInTurns(sql, 'wayline_snapshot_blocks', id);
}
