import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import type pg from 'pg';
import type { Work } from './connection.js';
import type { Pool } from './postgres-pool.js';
import type { Sql, Tables } from './tables.js';

type Query = (text: string, values?: readonly unknown[]) => Promise<pg.QueryResult>;

/** Bounds what a large write holds in the socket's buffer. */
const MAX_UNANSWERED = 16;

const ignore = (): undefined => undefined;

/** Kysely over connections of ours. It uses a client's other form of `query` only for cursors. */
export function sqlOver(lend: () => Promise<{ query: Query; release(isSpoilt?: boolean): void }>): Sql {
  const pool: PostgresPool = {
    connect: () => lend() as Promise<unknown> as Promise<PostgresPoolClient>,
    end: () => Promise.resolve(),
  };
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
}

/**
 * Each wait for an answer costs a turn of the event loop, which on a busy server is far longer than the statement
 * takes. So `begin` goes out with the first statement that is waited for, and `commit` with the last that are sent.
 */
export async function transact<Result>(pool: Pool, begin: string, work: Work<Result>): Promise<Result> {
  const session = await pool.acquire();
  const unanswered: Promise<unknown>[] = [];
  let failure: { readonly error: unknown } | undefined;
  const post = (text: string, values?: readonly unknown[]): void => {
    unanswered.push(
      session.query(text, values).then(ignore, (error: unknown) => {
        failure ??= { error };
      }),
    );
  };
  // After one failure the later statements fail too, and would hide its cause.
  const settle = async (keep: number): Promise<void> => {
    while (unanswered.length > keep) await unanswered.shift();
    if (failure !== undefined) throw failure.error;
  };
  const query: Query = async (text, values) => {
    const answer = session.query(text, values);
    answer.catch(ignore);
    await settle(0);
    return answer;
  };
  try {
    post(begin);
    const result = await work(
      sqlOver(async () => ({ query, release: ignore })),
      ({ sql, parameters }) => {
        post(sql, parameters);
        return settle(MAX_UNANSWERED);
      },
    );
    if ((await query('commit')).command !== 'COMMIT') throw new Error('the transaction was rolled back');
    return result;
  } catch (error) {
    await session.query('rollback').catch(() => {
      pool.watchdog.disown(session);
      session.drop();
    });
    throw error;
  } finally {
    pool.release(session);
  }
}
