import { once } from 'node:events';
import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type Sqlite from 'better-sqlite3';

/** Opens the database a second time, and copies its write-ahead log into it. */
const CHECKPOINT = `
  const { driver, file } = require('node:worker_threads').workerData;
  const database = new (require(driver))(file, { fileMustExist: true });
  try {
    database.pragma('synchronous = FULL');
    database.pragma('fullfsync = ON');
    database.pragma('wal_checkpoint(PASSIVE)');
  } finally {
    database.close();
  }`;

/**
 * A commit syncs the write-ahead log and then copies it into the database, and holds the thread for both.
 * Here other threads do that work, and the commit itself has only the last pages to sync.
 */
export async function commitLarge(database: Sqlite.Database): Promise<void> {
  const [{ file }] = database.pragma('database_list') as { file: string }[];
  if (file === '') return void database.exec('commit');
  // Closing a file drops the process's locks on it. SQLite keeps none on this one.
  const log = await open(`${file}-wal`, 'r+');
  await log.sync().finally(() => log.close());
  const pages = database.pragma('wal_autocheckpoint', { simple: true });
  database.pragma('wal_autocheckpoint = 0');
  try {
    database.exec('commit');
  } finally {
    database.pragma(`wal_autocheckpoint = ${pages}`);
  }
  // The write is safe by now, and the next commit makes up for a checkpoint that fails.
  await checkpoint(file).catch(() => undefined);
}

async function checkpoint(file: string): Promise<void> {
  const driver = createRequire(import.meta.url).resolve('better-sqlite3');
  await once(new Worker(CHECKPOINT, { eval: true, execArgv: [], workerData: { driver, file } }), 'exit');
}
