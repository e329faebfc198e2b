import type { Session } from './postgres-session.js';

/** Where in the server Wayline's tables are, or will be. */
export interface Site {
  readonly schema: string;
  readonly encoding: string;
}

interface Found {
  readonly holder: string | null;
  readonly first: string | null;
  readonly path: string;
  readonly encoding: string;
}

const FIND = `select
  (select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
    where pg_class.oid = to_regclass('wayline_migrations')) as holder,
  current_schema() as first, current_setting('search_path') as path, current_setting('server_encoding') as encoding`;

/** SQL_ASCII converts nothing, so UTF-8 comes back as it went in. */
export function holdsAnyText(encoding: string): boolean {
  return encoding === 'UTF8' || encoding === 'SQL_ASCII';
}

export function encodingAdvice(encoding: string): string {
  return `the database's encoding is ${encoding}, which cannot hold all text. Use one made with CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0`;
}

/** The first schema of the search path that has the tables, else the first. Data once stored is never locked out. */
export async function findSite(session: Session): Promise<Site> {
  const [{ holder, first, path, encoding }] = (await session.query<Found>(FIND)).rows;
  const schema = holder ?? first;
  if (schema === null) {
    throw new Error(
      `no schema of the search_path (${path}) exists and is open to this user. Use CREATE SCHEMA, or GRANT USAGE, CREATE ON SCHEMA`,
    );
  }
  if (holder === null && !holdsAnyText(encoding)) throw new Error(encodingAdvice(encoding));
  return { schema, encoding };
}
