import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { freshSqlite, onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { postgresUrl, root } from '../support/environment.js';
import { complete, grid, scatter } from '../support/graphs.js';
import { run, scratchFolder, start, startServerProcess, WAYLINE, wayline } from '../support/processes.js';

const BATCH = 40;
const batchOf = (n, padding = '') => `FOR i IN range(1, ${BATCH}) INSERT ({batch: ${n}, padding: '${padding}'})`;
const batchesIn = (server) =>
  server.rows('MATCH (c) WHERE c.batch IS NOT NULL RETURN c.batch AS batch, count(*) GROUP BY batch ORDER BY batch');

/** Writes numbered batches on three connections until told to stop, and notes how each ended. */
function keepWriting(server, first = 0) {
  const log = { acknowledged: [], codes: new Set(), next: first, isRunning: true };
  const loop = async () => {
    while (log.isRunning && log.next < first + 3000) {
      const n = log.next++;
      const { errors } = await server
        .execute(batchOf(n))
        .catch(() => ({ errors: [{ extensions: { code: 'no answer' } }] }));
      if (errors === undefined) log.acknowledged.push(n);
      else await sleep(10, log.codes.add(errors[0].extensions.code));
    }
  };
  const loops = Promise.all([loop(), loop(), loop()]);
  const until = (count) =>
    expect.poll(() => log.acknowledged.length, { interval: 1, timeout: 30_000 }).toBeGreaterThanOrEqual(count);
  const stop = async () => {
    log.isRunning = false;
    await loops;
  };
  return Object.assign(log, { until, stop });
}

async function expectWholeBatches(server, acknowledged) {
  const stored = await batchesIn(server);
  expect(stored.filter(([, count]) => count !== BATCH)).toEqual([]);
  expect(stored.map(([n]) => n)).toEqual(expect.arrayContaining(acknowledged));
}

/** Whether an import has begun to write its rows. */
async function isSaving(database, kind) {
  if (kind === 'sqlite') return (statSync(`${database}-wal`, { throwIfNoEntry: false })?.size ?? 0) > 2 ** 20;
  const client = new pg.Client(database);
  await client.connect();
  const { rows } = await client
    .query("select pg_relation_size('wayline_roads') > 1e6 as grown")
    .finally(() => client.end());
  return rows[0].grown;
}

onEachDatabase((fresh, kind) => {
  test('SIGKILL during mutations loses no acknowledged write, and leaves no half of a batch', async () => {
    const database = await fresh();
    const acknowledged = [];
    for (let round = 0; round < 3; round++) {
      const server = await startServerProcess(database);
      const writer = keepWriting(server, 10_000 * round);
      await writer.until(10 + 7 * round);
      await server.stop('SIGKILL');
      await writer.stop();
      acknowledged.push(...writer.acknowledged);
    }
    await expectWholeBatches(await serverOn(database), acknowledged);
  });

  test('SIGKILL during an import leaves the graph as it was', async () => {
    const database = await fresh();
    const first = await serverOn(database);
    await first.execute(batchOf(1));
    await first.close();
    const file = join(scratchFolder(), 'roads.gr');
    writeFileSync(file, Array.from({ length: 300_000 }, (_, i) => `a ${i % 999} ${i % 997} 1\n`).join(''));
    const importer = start([process.execPath, WAYLINE, 'import', '--database', database, '--replace', file]);
    await expect.poll(() => isSaving(database, kind), { interval: 5, timeout: 40_000 }).toBe(true);
    await importer.stop('SIGKILL');
    const server = await serverOn(database);
    expect([await batchesIn(server), (await server.data('{ graph { roadCount } }')).graph.roadCount]).toEqual([
      [[1, BATCH]],
      0,
    ]);
    expect((await server.execute(batchOf(2))).errors).toBeUndefined();
  });

  test('SIGKILL during a hierarchy build harms nothing', async () => {
    const database = await fresh();
    const server = await startServerProcess(database);
    await server.load(grid(70, scatter));
    const route =
      '{ explain(from: "0,0", to: "69,69", cost: "w") { hierarchy } paths(from: "0,0", to: "69,69", cost: "w") { cost } }';
    const before = await server.data(route);
    await sleep(100);
    await server.stop('SIGKILL');
    expect(before.explain.hierarchy).toBe('BUILDING');
    const reopened = await serverOn(database);
    await reopened.data('mutation { prepare(cost: "w") { name } }');
    expect(await reopened.data(route)).toEqual({ ...before, explain: { hierarchy: 'READY' } });
  });

  test('a failed commit leaves memory as the database is, and shows no SQL', async () => {
    const database = await fresh();
    const server = await startServerProcess(database);
    await server.execute(batchOf(1));
    const [fail, mend] =
      kind === 'sqlite'
        ? [
            "create trigger fail before insert on wayline_changes begin select raise(abort, 'secret'); end",
            'drop trigger fail',
          ]
        : [
            `create function fail() returns trigger language plpgsql as 'begin raise ''secret''; end';
             create constraint trigger fail after insert on wayline_changes initially deferred for each row execute function fail()`,
            'drop trigger fail on wayline_changes',
          ];
    await tamper(database, (db) => sql.raw(fail).execute(db));
    const { errors } = await server.execute(batchOf(2));
    expect(errors[0].extensions).toEqual({ code: 'UNAVAILABLE' });
    expect(errors[0].message).not.toMatch(/secret|wayline_/);
    expect(await batchesIn(server)).toEqual([[1, BATCH]]);
    await tamper(database, (db) => sql.raw(mend).execute(db));
    await server.execute(batchOf(3));
    for (const each of [server, await serverOn(database)])
      expect(await batchesIn(each)).toEqual([
        [1, BATCH],
        [3, BATCH],
      ]);
  });

  test('SIGTERM lets the requests under way finish', async () => {
    const database = await fresh();
    const server = await startServerProcess(database, ['--timeout-ms', '1500']);
    await server.load(complete(12));
    const slow = server.code('{ table(query: "MATCH p = (a)->+(b) RETURN count(p)") { rows } }');
    await expect
      .poll(async () => (await fetch(`${server.origin}/metrics`)).text())
      .toContain('wayline_long_searches 1');
    const writer = keepWriting(server);
    await writer.until(3);
    expect(await server.stop('SIGTERM')).toBe(0);
    await writer.stop();
    expect(await slow).toBe('TIMEOUT');
    await expectWholeBatches(await serverOn(database), writer.acknowledged);
  });
});

test('on a full disk, writes get UNAVAILABLE and reads go on', async () => {
  const database = await freshSqlite();
  // A cap on the size of files fails a write just as a full disk does.
  const command = ['bash', '-c', 'trap "" XFSZ; ulimit -f 1000; exec "$@"', 'bash', process.execPath, WAYLINE];
  const server = await startServerProcess(database, [], { command });
  const acknowledged = [];
  let errors;
  for (let n = 0; n < 50 && errors === undefined; n++) {
    ({ errors } = await server.execute(batchOf(n, 'x'.repeat(1000))));
    if (errors === undefined) acknowledged.push([n, BATCH]);
  }
  expect([errors[0].extensions.code, acknowledged.length > 0]).toEqual(['UNAVAILABLE', true]);
  expect(await batchesIn(server)).toEqual(acknowledged);
  await server.stop();
  expect(await batchesIn(await serverOn(database))).toEqual(acknowledged);
});

test.skipIf(!postgresUrl)(
  'when PostgreSQL stops under load, reads go on, and the replicas recover by themselves',
  async () => {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const port = String(probe.address().port);
    await once(probe.close(), 'close');
    const folder = scratchFolder();
    const postgres = (action) => run('bash', [join(root, 'scripts/postgres.sh'), action, folder, port]);
    onTestFinished(() => postgres('stop'));
    const database = (await postgres('start')).stdout.trim().replace('postgres@', 'postgres:hunter2@');
    const [server, other] = await Promise.all([startServerProcess(database), startServerProcess(database)]);
    const writer = keepWriting(server);
    await writer.until(10);

    await postgres('stop');
    await expect.poll(() => [...writer.codes]).toEqual(['UNAVAILABLE']);
    await expectWholeBatches(server, writer.acknowledged);
    expect(await (await fetch(`${server.origin}/readyz`)).json()).toMatchObject({ status: 'ready', database: 'down' });

    await postgres('start');
    await writer.until(writer.acknowledged.length + 10);
    await writer.stop();
    await expectWholeBatches(server, writer.acknowledged);
    await expect.poll(() => batchesIn(other), { timeout: 10_000 }).toEqual(await batchesIn(server));
    expect([...writer.codes]).toEqual(['UNAVAILABLE']);
    expect(server.output).toContain('database failed');
    expect(server.output).not.toContain('hunter2');
  },
);

test('a backup of a database in use holds whole batches, and overwrites nothing', async () => {
  const database = await freshSqlite();
  const writer = keepWriting(await startServerProcess(database));
  await writer.until(5);
  const acknowledged = [...writer.acknowledged];
  const copy = join(scratchFolder(), 'copy.db');
  expect((await wayline(['backup', '--database', database, copy])).status).toBe(0);
  await writer.stop();
  expect((await wayline(['backup', '--database', database, copy])).stderr).toContain('ALREADY_EXISTS');
  await expectWholeBatches(await serverOn(copy), acknowledged);
});
