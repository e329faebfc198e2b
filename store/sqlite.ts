import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { LRUCache } from 'lru-cache';
import { CACHE_LOCK_WAIT_MS, type Connection, codeOf, LOCK_WAIT_MS, type Work } from './connection.js';
import { commitLarge } from './sqlite-large-commit.js';
import type { Sql, Tables } from './tables.js';

/** SQLite waits for a lock by blocking the thread, so it waits briefly and the rest is done here. */
const BLOCKING_WAIT_MS = 2;
const RETRY_MS = 10;
/** A transaction that ends sooner has written only a few megabytes. */
const LARGE_WRITE_MS = 100;

async function whenUnlocked<Result>(attempt: () => Result | Promise<Result>, waitMs = LOCK_WAIT_MS): Promise<Result> {
  for (const deadline = Date.now() + waitMs; ; await sleep(RETRY_MS * Math.random())) {
    try {
      return await attempt();
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
    }
  }
}

function runOn<Result>(sql: Sql, work: Work<Result>): Promise<Result> {
  return work(sql, async (query) => void (await sql.executeQuery(query)));
}

export async function connectSqlite(path: string): Promise<Connection> {
  const database = new Sqlite(path, { timeout: BLOCKING_WAIT_MS });
  try {
    await whenUnlocked(() => database.pragma('journal_mode = WAL'));
    // A commit returns only once the log is synced.
    await whenUnlocked(() => database.pragma('synchronous = FULL'));
    database.pragma('fullfsync = ON');
    // The graph is in memory, so pages are read once. A small cache stays in the processor's, which speeds up loading.
    database.pragma('cache_size = -2000');
    database.pragma(`journal_size_limit = ${64 * 2 ** 20}`);
  } catch (error) {
    database.close();
    throw error;
  }
  // Kysely prepares a statement anew for each use, which takes half as long as inserting a batch of rows.
  const statements = new LRUCache<string, Sqlite.Statement>({ max: 64, memoMethod: (text) => database.prepare(text) });
  const withStatementCache = { prepare: (text: string) => statements.memo(text), close: () => database.close() };
  const sql: Sql = new Kysely<Tables>({ dialect: new SqliteDialect({ database: withStatementCache }) });

  // After some failures, such as a full disk, SQLite has already rolled back, and a second rollback would hide the cause.
  async function atomically<Result>(begin: string, work: () => Promise<Result>, mayBeLarge = false): Promise<Result> {
    database.exec(begin);
    const startedAt = performance.now();
    try {
      const result = await work();
      if (mayBeLarge && performance.now() - startedAt > LARGE_WRITE_MS) await commitLarge(database);
      else database.exec('commit');
      return result;
    } finally {
      if (database.inTransaction) database.exec('rollback');
    }
  }
  const transaction = <Result>(begin: string, work: Work<Result>, mayBeLarge = false): Promise<Result> =>
    whenUnlocked(() => sql.connection().execute((own) => atomically(begin, () => runOn(own, work), mayBeLarge)));

  async function unsynced<Result>(work: () => Promise<Result>): Promise<Result> {
    database.pragma('synchronous = NORMAL');
    return atomically('begin immediate', work).finally(() => database.pragma('synchronous = FULL'));
  }

  const dataVersion = database.prepare('pragma data_version').pluck();
  let seenDataVersion: unknown;

  return {
    sql,
    pollMs: 100,
    warning: undefined,
    writing: (work) => transaction('begin immediate', work, true),
    caching: (work) =>
      whenUnlocked(() => sql.connection().execute((own) => unsynced(() => runOn(own, work))), CACHE_LOCK_WAIT_MS),
    reading: (work) => transaction('begin', work),
    migrating: (work) => transaction('begin immediate', work),
    announce: () => Promise.resolve(),
    hasNews() {
      const before = seenDataVersion;
      try {
        seenDataVersion = dataVersion.get();
      } catch {
        // The poll meets the same fault, and reports it.
      }
      return seenDataVersion !== before;
    },
    onAnnouncement: () => undefined,
    hurry: () => undefined,
    async close() {
      await sql.destroy();
      if (database.open) database.close();
    },
  };
}
