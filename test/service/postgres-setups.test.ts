import { once } from 'node:events';
import { chmodSync, chownSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../store/connect.js';
import { Database } from '../../store/database.js';
import { postgresUrl, root } from '../support/environment.js';
import { addCity, cityIds, clientTo, opened, postgresIn } from '../support/postgres.js';
import { run, scratchFolder } from '../support/processes.js';

const onPath = (url, path) => `${url}?options=${encodeURIComponent(`-c search_path=${path}`)}`;
const outcomeOf = (url) =>
  Database.open(url).then(
    (database) => database.close().then(() => 'opened'),
    ({ message }) => message,
  );

async function withSchemas() {
  const url = await postgresIn();
  const admin = await clientTo(url);
  await admin.query('create schema a; create schema "B"');
  return { url, admin };
}

describe.skipIf(!postgresUrl)('PostgreSQL', () => {
  test('Waylines in two schemas start together, and share neither data nor notices', async () => {
    const { url, admin } = await withSchemas();
    const [a, b] = await Promise.all([opened(onPath(url, 'a')), opened(onPath(url, '"B"'))]);
    const listener = await connect(onPath(url, 'a'));
    onTestFinished(() => listener.close());
    let wakes = 0;
    listener.onAnnouncement(() => wakes++);
    await expect.poll(() => wakes).toBe(1);
    for (const id of ['b1', 'b2', 'b3']) await addCity(b, id);
    await addCity(a, 'a1');
    // As release 0.1 announces a write.
    await admin.query('notify wayline_changes');
    await expect.poll(() => wakes).toBe(3);
    await b.refresh();
    expect([wakes, cityIds(a), cityIds(b)]).toEqual([3, ['a1'], ['b1', 'b2', 'b3']]);
  });

  test('on a path of several schemas, the first with a Wayline is used and kept, and only it is migrated', async () => {
    const { url, admin } = await withSchemas();
    await addCity(await opened(onPath(url, '"B"')), 'in B');
    await opened(url);
    await admin.query(`drop table "B".wayline_snapshots, "B".wayline_snapshot_blocks;
      delete from "B".wayline_migrations where name like '0002%'`);
    const several = await opened(onPath(url, 'missing,a,"B",public'));
    const { rows } = await admin.query("select schemaname from pg_tables where tablename = 'wayline_snapshots'");
    expect(rows.map(({ schemaname }) => schemaname).sort()).toEqual(['B', 'public']);
    await opened(onPath(url, 'a'));
    await addCity(several, 'also in B');
    expect(cityIds(await opened(onPath(url, '"B"')))).toEqual(['in B', 'also in B']);
  });

  test('a missing schema is named', async () => {
    expect(await outcomeOf(onPath(await postgresIn(), 'stagnig'))).toMatch(/search_path \(stagnig\).*CREATE SCHEMA/);
  });

  test('an empty LATIN1 database is refused, and one with data opens and names the encoding', async () => {
    const url = await postgresIn('LATIN1');
    expect(await outcomeOf(url)).toMatch(/encoding is LATIN1.*UTF8/);
    const admin = await clientTo(url);
    expect((await admin.query("select from pg_tables where tablename like 'wayline%'")).rowCount).toBe(0);
    await admin.query('create table wayline_migrations (name varchar(255) primary key, timestamp varchar(255))');
    const database = await opened(url);
    await addCity(database, 'Århus');
    await expect(addCity(database, 'Łódź')).rejects.toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('LATIN1'),
    });
    expect([database.isReachable, database.warning]).toEqual([true, expect.stringContaining('LATIN1')]);
    expect(cityIds(await opened(url))).toEqual(['Århus']);
  });

  test('a SQL_ASCII database holds any text', async () => {
    const url = await postgresIn('SQL_ASCII');
    const [writer, follower] = [await opened(url), await opened(url)];
    await addCity(writer, 'Łódź 😀');
    await follower.refresh();
    expect([cityIds(follower), cityIds(await opened(url))]).toEqual([['Łódź 😀'], ['Łódź 😀']]);
  });

  test('sslmode does what the manual says, and a failure over TLS names it', async () => {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const port = String(probe.address().port);
    await once(probe.close(), 'close');
    const folder = scratchFolder();
    const postgres = (action) => run('bash', [join(root, 'scripts/postgres.sh'), action, folder, port]);
    onTestFinished(() => postgres('stop'));
    const url = (await postgres('start')).stdout.trim();
    expect(await outcomeOf(`${url}?sslmode=prefer`)).toMatch(/has no TLS.*sslmode=disable/);

    const [certificate, key] = ['server.crt', 'server.key'].map((name) => join(folder, 'data', name));
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=db -addext subjectAltName=DNS:localhost';
    await run('openssl', [...request.split(' '), '-out', certificate, '-keyout', key]);
    const { uid, gid } = statSync(join(folder, 'data'));
    for (const file of [certificate, key]) chownSync(file, uid, gid);
    chmodSync(key, 0o600);
    writeFileSync(join(folder, 'data/pg_hba.conf'), 'hostssl all all 127.0.0.1/32 trust\n');
    writeFileSync(join(folder, 'data/postgresql.auto.conf'), 'ssl = on\n');
    await postgres('stop');
    await postgres('start');

    const named = url.replace('127.0.0.1', 'localhost');
    expect(await outcomeOf(url)).toMatch(/demands TLS.*sslmode=verify-full/);
    for (const mode of ['prefer', 'require', 'verify-ca', 'verify-full'])
      expect(await outcomeOf(`${named}?sslmode=${mode}`)).toMatch(/certificate was refused.*sslmode.*sslrootcert/);
    expect(await outcomeOf(`${url}?sslmode=verify-ca&sslrootcert=${certificate}`)).toMatch(/another host.*sslmode/);
    expect(await outcomeOf(`${named}?sslmode=verify-full&sslrootcert=${certificate}`)).toBe('opened');
    expect(await outcomeOf(`${url}?sslmode=no-verify`)).toBe('opened');
    expect(await outcomeOf(`${url}?uselibpqcompat=true&sslmode=require`)).toBe('opened');
  });
});
