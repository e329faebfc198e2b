import { createHash, randomUUID } from 'node:crypto';
import { CompiledQuery } from 'kysely';
import pg from 'pg';
import { WaylineError } from '../engine/model.js';
import { CACHE_LOCK_WAIT_MS, type Connection, codeOf, LOCK_WAIT_MS, type Work } from './connection.js';
import { CHANNEL, Listener } from './postgres-listener.js';
import { Pool } from './postgres-pool.js';
import type { Session } from './postgres-session.js';
import { encodingAdvice, findSite, holdsAnyText, type Site } from './postgres-site.js';
import { sqlOver, transact } from './postgres-transaction.js';

const UNTRANSLATABLE_CHARACTER = '22P05';

/** A frozen replica must not hold the lock for good. */
const beginWriting = (lockWaitMs: number, sync: string): string => `begin isolation level read committed;
  select set_config('lock_timeout', '${lockWaitMs}', true),
    set_config('idle_in_transaction_session_timeout', '${LOCK_WAIT_MS}', true),
    set_config('synchronous_commit', ${sync}, true)`;
/** An acknowledged write must be on disk. */
const BEGIN_WRITING = beginWriting(LOCK_WAIT_MS, "replace(current_setting('synchronous_commit'), 'off', 'on')");
const BEGIN_CACHING = beginWriting(CACHE_LOCK_WAIT_MS, "'off'");

export async function connectPostgres(url: string): Promise<Connection> {
  const types = new pg.TypeOverrides();
  // Versions and serials stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new Pool({
    connectionString: url,
    fallback_application_name: 'wayline',
    query_timeout: 2 * LOCK_WAIT_MS,
    keepAlive: true,
    types,
  });
  try {
    const session = await pool.acquire();
    const site = await findSite(session);
    // Otherwise a Wayline that came to an earlier schema of the path would take the place of ours.
    const path = "concat_ws(',', quote_ident($1), current_setting('search_path'))";
    pool.setUp = (each: Session) => each.query(`select set_config('search_path', ${path}, false)`, [site.schema]);
    if (session.backend !== null) await pool.setUp(session);
    pool.release(session);
    return connectionOver(pool, site);
  } catch (error) {
    await pool.close();
    throw error;
  }
}

function connectionOver(pool: Pool, { schema, encoding }: Site): Connection {
  // A channel spans the database. Release 0.1 sends empty notices on it, and takes any as a reason to look.
  const schemaKey = createHash('sha256').update(`wayline ${schema}`).digest('hex').slice(0, 15);
  const ownNotice = `${schemaKey} ${randomUUID()}`;
  const isNews = (notice: string): boolean => notice === '' || (notice.startsWith(schemaKey) && notice !== ownNotice);
  let listener: Listener | undefined;

  const writing = <Result>(begin: string, work: Work<Result>): Promise<Result> =>
    transact(pool, begin, work).catch((error: unknown) => {
      if (codeOf(error) !== UNTRANSLATABLE_CHARACTER) throw error;
      throw new WaylineError('BAD_USER_INPUT', `Nothing was changed: ${encodingAdvice(encoding)}.`);
    });

  return {
    sql: sqlOver(async () => {
      const session = await pool.acquire();
      return {
        query: (text, values) => session.query(text, values),
        release: (isSpoilt) => (isSpoilt ? session.drop() : pool.release(session)),
      };
    }),
    pollMs: 1000,
    warning: holdsAnyText(encoding) ? undefined : encodingAdvice(encoding),
    writing: (work) => writing(BEGIN_WRITING, work),
    caching: (work) => writing(BEGIN_CACHING, work),
    reading: (work) => transact(pool, 'begin isolation level repeatable read', work),
    // With one schema on the path, a migration cannot reach the tables of another Wayline.
    migrating: (work) =>
      transact(
        pool,
        `begin isolation level read committed; set local search_path to ${pg.escapeIdentifier(schema)};
          select pg_advisory_xact_lock(${BigInt(`0x${schemaKey}`)})`,
        work,
      ),
    announce: (send) => send(CompiledQuery.raw('select pg_notify($1, $2)', [CHANNEL, ownNotice])),
    hasNews: () => false,
    onAnnouncement(wake) {
      listener ??= new Listener(pool.watchdog, (notice) => isNews(notice) && wake());
    },
    hurry: () => pool.watchdog.hurry(),
    close() {
      listener?.stop();
      return pool.close();
    },
  };
}
