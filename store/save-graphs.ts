import { setImmediate as nextTurn } from 'node:timers/promises';
import { CompiledQuery, sql as statement } from 'kysely';
import { changesBetween, Graph, type GraphChanges } from '../engine/graphs.js';
import type { LogEntry } from './change-log.js';
import type { Send } from './connection.js';
import { deleteInTurns } from './delete-in-turns.js';
import { deleteSnapshots } from './snapshot-rows.js';
import { toStored } from './stored-properties.js';
import type { Sql, Tables } from './tables.js';

const BATCH_ROWS = 500;
const BATCHES_PER_TURN = 4;

export type SaveProgress = (rowsWritten: number) => void;

/** Writes the difference between two states of one named graph, and notes it in the log entry. */
export async function saveGraph(
  sql: Sql,
  send: Send,
  before: Graph | undefined,
  after: Graph | null,
  version: number,
  entry: LogEntry,
  onProgress?: SaveProgress,
): Promise<void> {
  if (before !== undefined && before.uid !== after?.uid) await dropGraph(sql, before.uid);
  if (after === null) return;
  const isNew = before?.uid !== after.uid;
  const number = await (isNew ? createGraph(sql, after, version) : touchGraph(sql, send, after, version));
  const base = before === undefined || isNew ? Graph.empty(after.name, after.uid, after.type) : before;
  let batches = 0;
  let rows = 0;
  for (const changes of changesBetween(base, after, BATCH_ROWS)) {
    await saveChanges(sql, send, number, changes);
    entry.add(after.name, changes);
    rows += changes.cities.length + changes.roads.length + (changes.restrictions?.length ?? 0);
    onProgress?.(rows);
    if (++batches % BATCHES_PER_TURN === 0) await nextTurn();
  }
}

async function dropGraph(sql: Sql, uid: string): Promise<void> {
  const { number } = await sql
    .deleteFrom('wayline_graphs')
    .where('uid', '=', uid)
    .returning('number')
    .executeTakeFirstOrThrow();
  await deleteInTurns(sql, 'wayline_restrictions', number);
  await deleteInTurns(sql, 'wayline_roads', number);
  await deleteInTurns(sql, 'wayline_cities', number);
  await sql.deleteFrom('wayline_node_orders').where('graph_uid', '=', uid).execute();
  await sql.deleteFrom('wayline_prepared_costs').where('graph_uid', '=', uid).execute();
  await deleteSnapshots(sql, uid);
}

async function createGraph(sql: Sql, { uid, name, type, nextSerial }: Graph, version: number): Promise<number> {
  // Rows whose graph was deleted by hand must not turn up in a new one.
  const { rows } = await statement<{ last: number | null }>`select max(number) as last from wayline_graphs
    union all select max(graph) from wayline_cities union all select max(graph) from wayline_roads
    union all select max(graph) from wayline_restrictions`.execute(sql);
  const number = Math.max(...rows.map(({ last }) => last ?? 0)) + 1;
  const row = { number, uid, name, type: type && JSON.stringify(type), next_serial: nextSerial, version };
  await sql.insertInto('wayline_graphs').values(row).execute();
  return number;
}

/** A stored graph keeps its number, so only its first write here waits to be told it. By registry, to go with the graph. */
const numbers = new WeakMap<object, number>();

async function touchGraph(
  sql: Sql,
  send: Send,
  { uid, nextSerial, registry }: Graph,
  version: number,
): Promise<number> {
  const update = sql.updateTable('wayline_graphs').set({ next_serial: nextSerial, version }).where('uid', '=', uid);
  let number = numbers.get(registry);
  if (number === undefined) ({ number } = await update.returning('number').executeTakeFirstOrThrow());
  else await send(update.compile());
  numbers.set(registry, number);
  return number;
}

async function saveChanges(
  sql: Sql,
  send: Send,
  graph: number,
  { cities, roads, deletedCities, deletedRoads, restrictions = [], deletedRestrictions = [], credit }: GraphChanges,
): Promise<void> {
  if (credit !== undefined)
    await send(sql.updateTable('wayline_graphs').set({ credit }).where('number', '=', graph).compile());
  for (const [table, serials] of [
    ['wayline_restrictions', deletedRestrictions],
    ['wayline_roads', deletedRoads],
    ['wayline_cities', deletedCities],
  ] as const) {
    if (serials.length > 0)
      await send(sql.deleteFrom(table).where('graph', '=', graph).where('serial', 'in', serials).compile());
  }
  await upsert(
    sql,
    send,
    'wayline_cities',
    cities.map(({ serial, id, labels, properties }) => ({
      graph,
      serial,
      id,
      labels: JSON.stringify(labels),
      properties: JSON.stringify(toStored(properties)),
    })),
  );
  await upsert(
    sql,
    send,
    'wayline_roads',
    roads.map(({ serial, id, label, from, to, properties }) => ({
      graph,
      serial,
      id,
      label,
      from_serial: from,
      to_serial: to,
      properties: JSON.stringify(toStored(properties)),
    })),
  );
  await upsert(
    sql,
    send,
    'wayline_restrictions',
    restrictions.map(({ serial, id, roads: run }) => ({ graph, serial, id, roads: JSON.stringify(run) })),
  );
}

const CHANGEABLE_COLUMNS = {
  wayline_cities: ['labels', 'properties'],
  wayline_roads: ['properties'],
  wayline_restrictions: ['roads'],
};

/** Building a statement takes longer than running it, so each is kept for the transaction. */
const statements = new WeakMap<Sql, Map<string, string>>();

async function upsert<Table extends keyof typeof CHANGEABLE_COLUMNS>(
  sql: Sql,
  send: Send,
  table: Table,
  rows: Tables[Table][],
): Promise<void> {
  if (rows.length === 0) return;
  const kept = statements.get(sql) ?? new Map<string, string>();
  statements.set(sql, kept);
  const key = `${table} ${rows.length}`;
  const changeable = CHANGEABLE_COLUMNS[table];
  const text =
    kept.get(key) ??
    sql
      .insertInto(table as 'wayline_cities')
      .values(rows as Tables['wayline_cities'][])
      .onConflict((conflict) =>
        conflict
          .columns(['graph', 'serial'])
          .doUpdateSet(Object.fromEntries(changeable.map((name) => [name, statement.ref(`excluded.${name}`)]))),
      )
      .compile().sql;
  kept.set(key, text);
  const values: unknown[] = [];
  for (const row of rows) values.push(...Object.values(row));
  await send(CompiledQuery.raw(text, values));
}
