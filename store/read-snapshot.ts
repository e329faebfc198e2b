import { isDeepStrictEqual } from 'node:util';
import { sql as statement } from 'kysely';
import { type Graph, restoreSnapshot } from '../engine/graphs.js';
import { messageOf } from '../engine/model.js';
import { BlockReader } from './blocks.js';
import { backlogOf, replayOnto } from './change-log.js';
import { hasStrandedRoads } from './integrity.js';
import { readSection } from './sections.js';
import { LAYOUT, type SnapshotRow, sealOf, snapshotsOf } from './snapshot-rows.js';
import type { Sql, Tables } from './tables.js';

/** Why each snapshot that could not be used was not, by its id. */
export type RejectedSnapshots = Map<string, string>;

/** The graph from its snapshot and the log since, or null. `sql` must see the database at `version` throughout. */
export async function readSnapshot(
  sql: Sql,
  empty: Graph,
  stored: Tables['wayline_graphs'],
  version: number,
  rejected: RejectedSnapshots,
): Promise<Graph | null> {
  const row = (await snapshotsOf(sql, stored.uid)).find(({ state }) => state === 'complete');
  if (row === undefined || rejected.has(row.id)) return null;
  // A large commit has outdated it, or the log has moved on. Its successor is due anyway.
  if ((await backlogOf(sql, row.version, stored.version)) === null) return null;
  // In PostgreSQL a failed statement would spoil the transaction, in which the tables are still to be read.
  await statement`savepoint snapshot`.execute(sql);
  try {
    if (row.layout !== LAYOUT) throw new Error('another release or another kind of processor wrote it');
    if (row.version > version) throw new Error('it is newer than the tables');
    const graph = await replayOnto(sql, await restore(sql, empty, row), row.version, stored.version);
    if (graph.nextSerial !== stored.next_serial || graph.credit !== stored.credit)
      throw new Error('it does not match the tables');
    if (hasStrandedRoads(graph)) throw new Error('one of its roads names a missing city');
    await statement`release savepoint snapshot`.execute(sql);
    return graph;
  } catch (error) {
    await statement`rollback to savepoint snapshot`.execute(sql);
    rejected.set(row.id, messageOf(error));
    return null;
  }
}

async function restore(sql: Sql, empty: Graph, row: SnapshotRow): Promise<Graph> {
  const blocks = new BlockReader(sql, row.id);
  if (!isDeepStrictEqual(await readSection(blocks), sealOf(row))) throw new Error('its row does not match its blocks');
  return restoreSnapshot(empty, () => readSection(blocks));
}
