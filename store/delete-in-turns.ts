import { setImmediate as nextTurn } from 'node:timers/promises';
import { PostgresAdapter, sql as statement } from 'kysely';
import type { Sql } from './tables.js';

const KEYS = {
  wayline_cities: ['graph', 'serial'],
  wayline_roads: ['graph', 'serial'],
  wayline_restrictions: ['graph', 'serial'],
  wayline_snapshot_blocks: ['snapshot', 'number'],
} as const;

const TURN_MS = 10;
const [FEWEST_ROWS, MOST_ROWS] = [32, 2048];

/** Deletes all rows of one graph or snapshot. SQLite holds the thread for a whole statement, so each takes only some. */
export async function deleteInTurns(sql: Sql, table: keyof typeof KEYS, ownerKey: number | string): Promise<void> {
  const [owner, order] = KEYS[table].map((column) => statement.ref(column));
  const all = statement`from ${statement.table(table)} where ${owner} = ${ownerKey}`;
  if (sql.getExecutor().adapter instanceof PostgresAdapter) return void (await statement`delete ${all}`.execute(sql));
  for (let rows = FEWEST_ROWS; ; await nextTurn()) {
    const startedAt = performance.now();
    const some = statement`select ${order} ${all} order by ${order} limit ${rows}`;
    const last = statement`select max(${order}) from (${some})`;
    const { numAffectedRows } = await statement`delete ${all} and ${order} <= (${last})`.execute(sql);
    if (Number(numAffectedRows) < rows) return;
    // Rows differ in size a thousandfold.
    const isQuick = performance.now() - startedAt < TURN_MS;
    rows = isQuick ? Math.min(MOST_ROWS, 2 * rows) : Math.max(FEWEST_ROWS, rows / 2);
  }
}
