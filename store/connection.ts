import type { CompiledQuery } from 'kysely';
import type { Sql } from './tables.js';

/** Runs a statement in its turn, perhaps without waiting for it. If it fails, so does the transaction. */
export type Send = (query: CompiledQuery) => Promise<void>;
export type Work<Result> = (sql: Sql, send: Send) => Promise<Result>;

/** What differs between SQLite and PostgreSQL. */
export interface Connection {
  readonly sql: Sql;
  /** How often to look for other processes' writes. */
  readonly pollMs: number;
  /** What the operator should know about a database that can be used all the same. */
  readonly warning: string | undefined;
  /** A transaction whose first statement takes the write lock. It may be started again if the lock is taken. */
  writing<Result>(work: Work<Result>): Promise<Result>;
  /** A writing transaction for a cache: it waits only briefly for locks, and a power cut may undo it. */
  caching<Result>(work: Work<Result>): Promise<Result>;
  /** A transaction that sees one committed state. */
  reading<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  /** Keeps other processes from migrating meanwhile, and makes the migration atomic. */
  migrating<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  /** Wakes other processes when the transaction commits, where the database can. */
  announce(send: Send): Promise<void>;
  /** Whether another process has committed since the last call, where asking costs next to nothing. */
  hasNews(): boolean;
  onAnnouncement(wake: () => void): void;
  /** The process wants to end, so from now on a database that does not answer is given up sooner. */
  hurry(): void;
  close(): Promise<void>;
}

/** How long a write waits for another process's, such as an import. */
export const LOCK_WAIT_MS = 60_000;
export const CACHE_LOCK_WAIT_MS = 2000;

export function isPostgresUrl(location: string): boolean {
  return /^postgres(?:ql)?:\/\//i.test(location);
}

/** The location without credentials or options, for messages and logs. */
export function describeLocation(location: string): string {
  if (!location.includes('://')) return location;
  if (!URL.canParse(location)) return 'the database URL';
  const { protocol, host, pathname } = new URL(location);
  return `${protocol}//${host}${pathname}`;
}

export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
