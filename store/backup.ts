import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { messageOf, WaylineError } from '../engine/model.js';
import { isPostgresUrl } from './connection.js';

/** Copies one committed state of a SQLite database, which may be in use. The copy appears whole or not at all. */
export function backUp(location: string, destination: string): void {
  if (isPostgresUrl(location))
    throw new WaylineError('UNSUPPORTED', 'backup is for SQLite files. Back up PostgreSQL with pg_dump.');
  if (!existsSync(location)) throw new WaylineError('NOT_FOUND', `There is no database at ${location}.`);
  if (existsSync(destination))
    throw new WaylineError('ALREADY_EXISTS', `${destination} already exists. Choose another name, or remove it.`);
  const partial = `${destination}.partial-${process.pid}`;
  const source = new Sqlite(location, { fileMustExist: true });
  try {
    source.prepare('vacuum into ?').run(partial);
    const file = openSync(partial, 'r+');
    fsyncSync(file);
    closeSync(file);
    renameSync(partial, destination);
  } catch (error) {
    throw new WaylineError('UNAVAILABLE', `Cannot back up ${location} to ${destination}: ${messageOf(error)}.`);
  } finally {
    source.close();
    rmSync(partial, { force: true });
  }
}
