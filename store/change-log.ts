import { sql as statement } from 'kysely';
import { type Catalog, compacted, Graph, type GraphChanges, type GraphType } from '../engine/graphs.js';
import type { Send } from './connection.js';
import { applyStored, Damage, strandsRoads } from './integrity.js';
import { changesFromStored, changesToStored } from './stored-properties.js';
import type { Sql } from './tables.js';

/** One graph's part of a logged commit; `graph` is null where it was dropped. This shape is part of the data format. */
interface LoggedGraph {
  readonly name: string;
  readonly graph: { readonly uid: string; readonly type: GraphType | null; readonly nextSerial: number } | null;
  readonly changes: GraphChanges[];
}

/** A larger commit is not logged; other processes read its graphs again instead. */
const MAX_ENTRY_BYTES = 8 * 2 ** 20;
const RETAINED_BYTES = 256 * 2 ** 20;
const ENTRIES_PER_READ = 32;
export const DEFAULT_LOG_LENGTH = 10_000;

/** The log entry of the commit being written. */
export class LogEntry {
  private graphs: Map<string, LoggedGraph> | null = new Map();
  private bytes = 0;

  constructor(changed: ReadonlyMap<string, Graph | null>) {
    for (const [name, graph] of changed) {
      this.graphs?.set(name, {
        name,
        graph: graph && { uid: graph.uid, type: graph.type, nextSerial: graph.nextSerial },
        changes: [],
      });
    }
  }

  add(name: string, given: GraphChanges): void {
    if (this.graphs === null) return;
    const changes = changesToStored(given);
    this.bytes += JSON.stringify(changes).length;
    this.graphs.get(name)?.changes.push(changes);
    if (this.bytes > MAX_ENTRY_BYTES) this.graphs = null;
  }

  /** Moves the database to `version`, and prunes the log to `logLength` entries. */
  async append(sql: Sql, send: Send, version: number, loggedBefore: number, logLength: number): Promise<void> {
    const entry = this.graphs && JSON.stringify([...this.graphs.values()]);
    const loggedBytes = loggedBefore + (entry?.length ?? 0);
    await send(sql.insertInto('wayline_changes').values({ version, logged_bytes: loggedBytes, entry }).compile());
    await send(sql.updateTable('wayline_state').set({ version, logged_bytes: loggedBytes }).compile());
    const isLarge = Math.floor(loggedBytes / MAX_ENTRY_BYTES) > Math.floor(loggedBefore / MAX_ENTRY_BYTES);
    if (!isLarge && version % Math.ceil(logLength / 16) !== 0) return;
    const prune = sql
      .deleteFrom('wayline_changes')
      .where((row) =>
        row.or([row('version', '<=', version - logLength), row('logged_bytes', '<', loggedBytes - RETAINED_BYTES)]),
      );
    await send(prune.compile());
  }
}

/** The database's version, and the first entries of the log after another. */
export interface News {
  readonly version: number;
  readonly loggedBytes: number;
  readonly rows: readonly { readonly version: number | null; readonly entry: string | null }[];
}

/** One statement, which sees one state without a transaction. */
export async function newsAfter(sql: Sql, known: number): Promise<News> {
  const entries = sql
    .selectFrom('wayline_changes')
    .select(['version', 'entry'])
    .where('version', '>', known)
    .orderBy('version')
    .limit(ENTRIES_PER_READ);
  const rows = await sql
    .selectFrom('wayline_state as state')
    .leftJoin(entries.as('log'), (join) => join.onTrue())
    .select(['state.version as newest', 'state.logged_bytes', 'log.version', 'log.entry'])
    .orderBy('log.version')
    .execute();
  if (rows.length === 0) throw noState();
  return { version: rows[0].newest, loggedBytes: rows[0].logged_bytes, rows };
}

export async function storedVersion(sql: Sql): Promise<number> {
  return (await sql.selectFrom('wayline_state').select('version').executeTakeFirstOrThrow(noState)).version;
}

function noState(): Damage {
  const remedy = 'insert (1, the highest version in wayline_changes and wayline_graphs, 0) there';
  return new Damage(null, 'wayline_state has no row', remedy);
}

/** Applies logged commits in order, as far towards the version of `news` as the log goes without a gap. */
export async function followLog(sql: Sql, start: Catalog, news: News): Promise<Catalog> {
  let catalog = start;
  for (let { rows } = news; ; { rows } = await newsAfter(sql, catalog.version)) {
    for (const { version, entry } of rows) {
      const changed = version === catalog.version + 1 && entry !== null && changedBy(entry, catalog);
      if (!changed) return catalog;
      catalog = catalog.with(changed, version);
      if (version >= news.version) return catalog;
    }
  }
}

/** Null for an entry that is damaged or does not fit. That counts as a gap: the tables are the record. */
function changedBy(entry: string, catalog: Catalog): Map<string, Graph | null> | null {
  try {
    return new Map((JSON.parse(entry) as LoggedGraph[]).map((each) => [each.name, replayed(catalog, each)]));
  } catch {
    return null;
  }
}

/** What lies in the log after one version, up to another. */
export interface Backlog {
  readonly entries: number;
  readonly bytes: number;
}

/** Null if the log has a gap there. */
export async function backlogOf(sql: Sql, after: number, upTo: number): Promise<Backlog | null> {
  const { entries, bytes } = await sql
    .selectFrom('wayline_changes')
    .select([
      statement<number>`count(octet_length(entry))`.as('entries'),
      statement<number>`coalesce(sum(octet_length(entry)), 0)`.as('bytes'),
    ])
    .where('version', '>', after)
    .where('version', '<=', upTo)
    .executeTakeFirstOrThrow();
  return entries === Math.max(0, upTo - after) ? { entries, bytes } : null;
}

/** Applies one graph's logged commits, all as one new version. The log must have no gap there. */
export async function replayOnto(sql: Sql, start: Graph, after: number, upTo: number): Promise<Graph> {
  if (upTo <= after) return start;
  const graph = start.fork();
  for (let version = after; version < upTo; version += ENTRIES_PER_READ) {
    const rows = await sql
      .selectFrom('wayline_changes')
      .select('entry')
      .where('version', '>', version)
      .where('version', '<=', Math.min(upTo, version + ENTRIES_PER_READ))
      .where('entry', 'like', `%${graph.uid}%`)
      .orderBy('version')
      .execute();
    for (const { graph: logged, changes } of rows.flatMap((row) => JSON.parse(row.entry as string) as LoggedGraph[])) {
      if (logged?.uid !== graph.uid) continue;
      for (const batch of changes) applyStored(graph, changesFromStored(batch));
      graph.nextSerial = logged.nextSerial;
    }
  }
  return compacted(graph);
}

function replayed(catalog: Catalog, { name, graph: logged, changes }: LoggedGraph): Graph | null {
  if (logged === null) return null;
  const known = catalog.graphs.get(name);
  const graph = known?.uid === logged.uid ? known.fork() : Graph.empty(name, logged.uid, logged.type);
  for (const batch of changes) applyStored(graph, changesFromStored(batch));
  const deletedCities = changes.flatMap((batch) => batch.deletedCities);
  if (known?.uid === logged.uid && strandsRoads(known, graph, deletedCities))
    throw new Error('a deleted city still has roads');
  graph.nextSerial = logged.nextSerial;
  return compacted(graph);
}
