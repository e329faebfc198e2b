import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { connect } from '../../store/connect.js';
import { postgresUrl } from '../support/environment.js';
import { addCity, cityIds, clientTo, opened, postgresIn, relayTo } from '../support/postgres.js';
import { startServerProcess } from '../support/processes.js';

const SOON = { timeout: 20_000 };

async function replicaBehindRelay() {
  const url = await postgresIn();
  const relay = await relayTo(url);
  const replica = await opened(relay.url);
  const outages = [];
  replica.on('outage', (error) => outages.push(error?.message ?? 'back'));
  return { url, relay, replica, outages };
}

const listenersAt = async (client) =>
  (await client.query("select pid from pg_stat_activity where datname = current_database() and query = 'select 1'"))
    .rows;

describe.skipIf(!postgresUrl)('PostgreSQL', () => {
  test('a replica whose connections go silent reports it, and catches up over new ones', async () => {
    const { url, relay, replica, outages } = await replicaBehindRelay();
    replica.follow();
    await replica.refresh();
    relay.silence();
    await addCity(await opened(url), 'new');
    await expect.poll(() => cityIds(replica), SOON).toEqual(['new']);
    expect(outages).toEqual([expect.stringContaining('silent'), 'back']);
  });

  test('a listener that alone goes silent is replaced', async () => {
    const url = await postgresIn();
    const [relay, writer, admin] = [await relayTo(url), await opened(url), await clientTo(url)];
    const connection = await connect(relay.url);
    let wakes = 0;
    connection.onAnnouncement(() => wakes++);
    await expect.poll(() => listenersAt(admin), SOON).toHaveLength(1);
    relay.silence((sent) => sent.includes('listen'));
    await expect.poll(() => wakes, SOON).toBe(2);
    await addCity(writer, 'a');
    await expect.poll(() => wakes, SOON).toBe(3);
    await connection.close();
  });

  test('a write that goes silent under the lock fails, and frees both its queue and the lock', async () => {
    const { url, relay, replica } = await replicaBehindRelay();
    relay.cutAt = 'update "wayline_graphs"';
    const [lost, queued] = [addCity(replica, 'lost'), addCity(replica, 'queued')];
    await expect(lost).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    const { rows } = await (await clientTo(url))
      .query("set lock_timeout = '10s'; select id from wayline_state for update")
      .then((results) => results[1]);
    expect(rows).toEqual([{ id: 1 }]);
    await queued;
    expect(cityIds(await opened(url))).toEqual(['queued']);
  });

  test('a snapshot that goes silent does not keep the database from closing', async () => {
    const { relay, replica } = await replicaBehindRelay();
    const errors = [];
    replica.keepSnapshots({ preparer: { preparedCosts: () => [] }, onError: (_, error) => errors.push(error.message) });
    relay.cutAt = 'wayline_snapshots';
    await replica.close();
    expect(errors).toEqual([expect.stringContaining('silent')]);
  });

  test('neither a wait for the lock nor a blocked event loop counts as silence', async () => {
    const { url, replica, outages } = await replicaBehindRelay();
    const importer = await clientTo(url);
    await importer.query('begin; update wayline_state set id = 1');
    const write = addCity(replica, 'patient');
    await sleep(3500);
    await importer.query('commit');
    await write;
    const refresh = replica.refresh();
    await new Promise(setImmediate);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3500);
    await refresh;
    expect([cityIds(replica), outages]).toEqual([['patient'], []]);
  });

  test('when new connections hang too, queued writes fail together, and the server is down but stops', async () => {
    const relay = await relayTo(await postgresIn());
    const server = await startServerProcess(relay.url);
    relay.swallowsNew = true;
    relay.silence();
    const answers = await Promise.all(Array.from({ length: 30 }, () => server.execute('INSERT ()')));
    expect(new Set(answers.map(({ errors }) => errors[0].extensions.code))).toEqual(new Set(['UNAVAILABLE']));
    expect(await (await fetch(`${server.origin}/readyz`)).json()).toMatchObject({ database: 'down' });
    await sleep(2000);
    expect(await server.stop('SIGTERM')).toBe(0);
  });

  test('a write waits for the database three times, even if it must catch up and run again', async () => {
    const { url, relay, replica } = await replicaBehindRelay();
    const other = await opened(url);
    await addCity(replica, 'first');
    await addCity(other, 'before');
    relay.roundTrips = 0;
    let runs = 0;
    await addCity(replica, 'last', () => runs++ === 0 && addCity(other, 'between'));
    expect([relay.roundTrips, runs, cityIds(replica)]).toEqual([3, 2, ['first', 'before', 'between', 'last']]);
  });
});
