import { Kysely, PostgresDialect, type RawBuilder, sql as statement } from 'kysely';
import pg from 'pg';
import { CACHE_LOCK_WAIT_MS, type Connection, LOCK_WAIT_MS } from './connection.js';
import type { Sql, Tables } from './tables.js';

const CHANNEL = 'wayline_changes';
const RECONNECT_MS = 500;

const ignore = (): undefined => undefined;

export function connectPostgres(url: string): Connection {
  const types = new pg.TypeOverrides();
  // Versions and serials stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const config: pg.PoolConfig = {
    connectionString: url,
    fallback_application_name: 'wayline',
    connectionTimeoutMillis: 5000,
    query_timeout: 2 * LOCK_WAIT_MS,
    keepAlive: true,
    types,
  };
  const pool = new pg.Pool({ ...config, max: 4 });
  // A broken connection fails the query that uses it. Unhandled, its error event would end the process.
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const sql: Sql = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });

  let listener: pg.Client | undefined;
  let retry: NodeJS.Timeout | undefined;
  let isClosed = false;
  function listen(wake: () => void): void {
    const client = new pg.Client(config);
    listener = client;
    const again = (): void => {
      if (listener !== client || isClosed) return;
      listener = undefined;
      client.end().catch(ignore);
      retry = setTimeout(() => listen(wake), RECONNECT_MS).unref();
    };
    client.on('notification', wake).on('error', again).on('end', again);
    client
      .connect()
      .then(() => client.query(`listen ${CHANNEL}`))
      .then(wake, again);
  }

  function writing<Result>(
    lockWaitMs: number,
    sync: RawBuilder<unknown>,
    work: (sql: Sql) => Promise<Result>,
  ): Promise<Result> {
    return sql
      .transaction()
      .setIsolationLevel('read committed')
      .execute(async (own) => {
        // A frozen replica must not hold the lock for good.
        await statement`select set_config('lock_timeout', ${String(lockWaitMs)}, true),
          set_config('idle_in_transaction_session_timeout', ${String(LOCK_WAIT_MS)}, true),
          set_config('synchronous_commit', ${sync}, true)`.execute(own);
        return work(own);
      });
  }

  return {
    sql,
    pollMs: 1000,
    // An acknowledged write must be on disk.
    writing: (work) =>
      writing(LOCK_WAIT_MS, statement`replace(current_setting('synchronous_commit'), 'off', 'on')`, work),
    caching: (work) => writing(CACHE_LOCK_WAIT_MS, statement`'off'`, work),
    reading: (work) => sql.transaction().setIsolationLevel('repeatable read').execute(work),
    // Kysely's migrator takes an advisory lock, inside one transaction.
    migrating: (work) => work(),
    async announce(own) {
      await statement`select pg_notify(${CHANNEL}, '')`.execute(own);
    },
    hasNews: () => false,
    onAnnouncement: listen,
    async close() {
      isClosed = true;
      clearTimeout(retry);
      await Promise.all([listener?.end().catch(ignore), pool.end()]);
    },
  };
}
