import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { describe, onTestFinished } from 'vitest';
import { startServer } from '../../server/server.js';
import { connect } from '../../store/connect.js';
import { clientOf } from './client.js';
import { postgresUrl } from './environment.js';
import { scratchFolder } from './processes.js';

async function administer(statement) {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

async function freshPostgres() {
  const name = `wayline_test_${randomUUID().replaceAll('-', '')}`;
  await administer(`create database ${name}`);
  onTestFinished(() => administer(`drop database ${name} with (force)`));
  return Object.assign(new URL(postgresUrl), { pathname: name }).href;
}

export const freshSqlite = async () => join(scratchFolder(), 'test.db');

/** Declares the same tests for each kind of database. `fresh` gives the location of an empty one. */
export function onEachDatabase(declare) {
  describe('SQLite', () => declare(freshSqlite, 'sqlite'));
  describe.skipIf(!postgresUrl)('PostgreSQL', () => declare(freshPostgres, 'postgres'));
}

/** A server in this process, until the end of the test. */
export async function serverOn(database, settings = {}, headers = {}) {
  const server = await startServer({ database, port: 0, logLevel: 'silent', ...settings });
  onTestFinished(() => server.close());
  return { ...server, ...clientOf(server.url, headers) };
}

/** Works on the tables themselves, behind Wayline's back. */
export async function tamper(database, work) {
  const connection = await connect(database);
  return connection.writing(work).finally(() => connection.close());
}
