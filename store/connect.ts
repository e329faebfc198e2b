import { type Connection, isPostgresUrl } from './connection.js';

/** Loads only the driver that the location needs. */
export async function connect(location: string): Promise<Connection> {
  if (isPostgresUrl(location)) return (await import('./postgres.js')).connectPostgres(location);
  if (/^[a-z][\w+]+:\/\//i.test(location)) throw new Error('give a path to a SQLite file, or a postgres:// URL');
  return (await import('./sqlite.js')).connectSqlite(location);
}
