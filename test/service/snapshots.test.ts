import fc from 'fast-check';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { insertCities, insertRoads } from '../../engine/graph/batch-writes.js';
import { connect } from '../../store/connect.js';
import { Database } from '../../store/database.js';
import { onEachDatabase, tamper } from '../support/databases.js';
import { contentsOf } from '../support/files.js';
import { grid, runs, scatter } from '../support/graphs.js';
import { start, wayline } from '../support/processes.js';

/** What a server does with its database, without the server. */
async function replicaOn(location, { logLength = undefined, keeps = true, ...engineOptions } = {}) {
  const database = await Database.open(location, { logLength });
  const seen = { builds: [], written: [], rejected: [], errors: [] };
  const engine = new Engine({
    ...engineOptions,
    orderStore: database.orders,
    onBuild: ({ outcome }) => seen.builds.push(outcome),
  });
  if (keeps) {
    database.keepSnapshots({
      preparer: engine.preparer,
      onWritten: (report) => seen.written.push(report),
      onRejected: (_, reason) => seen.rejected.push(reason),
      onError: (_, error) => seen.errors.push(error),
    });
  }
  let closing;
  const close = () => {
    closing ??= engine.close().then(() => database.close());
    return closing;
  };
  onTestFinished(close);
  const change = (task) =>
    database.write('default', (transaction) =>
      engine.answer(engine.startRun(), () => task(transaction.draft('default'))),
    );
  return {
    ...seen,
    close,
    change,
    graph: () => database.catalog.require('default'),
    execute: (query) =>
      database.write('default', (transaction) => engine.execute(transaction, { query }, engine.startRun())),
    prepare: (cost) => engine.prepare(database.catalog, { cost }, engine.startRun()),
    preparedCount: () => engine.preparer.preparedCount(database.catalog.require('default')),
    async route(cost = 'w') {
      const run = engine.startRun();
      const [path] = await engine.paths(database.catalog, { from: ['0,0'], to: ['7,7'], cost }, run);
      return { cost: path.cost, hierarchy: run.hierarchy?.state };
    },
  };
}

/** A grid with `w` prepared, whose snapshot has several blocks. */
async function preparedGrid(location) {
  const replica = await replicaOn(location);
  const { roads } = grid(8, scatter);
  await replica.change(function* (draft) {
    const ids = [...new Set(roads.map(([from]) => from))];
    yield* insertCities(
      draft,
      ids.map((id) => ({ id, name: id.padEnd(10_000) })),
      'ERROR',
    );
    yield* insertRoads(
      draft,
      roads.map(([from, to, properties]) => ({ from, to, properties })),
      'ERROR',
    );
  });
  await replica.prepare('w');
  const state = { route: await replica.route(), contents: contentsOf(replica.graph()) };
  await replica.close();
  return state;
}

const run = (location, statement) => tamper(location, (db) => sql.raw(statement).execute(db));
const statesIn = async (location) =>
  (await run(location, 'select state from wayline_snapshots order by 1')).rows.map(({ state }) => state);
const strayBlocksIn = async (location) =>
  (
    await run(
      location,
      'select number from wayline_snapshot_blocks where snapshot not in (select id from wayline_snapshots)',
    )
  ).rows;

async function contentsOfTables(location) {
  await run(location, "update wayline_snapshots set state = 'obsolete'");
  const replica = await replicaOn(location, { keeps: false });
  await replica.close();
  return contentsOf(replica.graph());
}

const SHORTCUT = "MATCH (a {_id: '0,0'}), (b {_id: '7,7'}) INSERT (a)-[:Road {w: 3}]->(b)";

onEachDatabase((fresh) => {
  test('a start reads the snapshot instead of the tables, and a prepared cost needs no build', async () => {
    const location = await fresh();
    const { route, contents } = await preparedGrid(location);
    await run(location, 'delete from wayline_roads');
    const replica = await replicaOn(location);
    expect([replica.preparedCount(), await replica.route(), contentsOf(replica.graph())]).toEqual([1, route, contents]);
    await replica.prepare('2 * w');
    await replica.close();
    expect([replica.builds, await statesIn(location), await strayBlocksIn(location)]).toEqual([
      ['CUSTOMIZATION'],
      ['complete'],
      [],
    ]);
  });

  test('any ids, labels and values come back from a snapshot and the log as they do from the tables', async () => {
    const location = await fresh();
    const value = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('\ud800', '\0', { $array: 1 }));
    const name = fc.constantFrom('a', 'b', '__proto__', '$number');
    const city = fc.record({
      id: fc.option(fc.constantFrom('1', '2', '3', '_c2', 'é', '😀'), { nil: undefined }),
      labels: fc.subarray(['City', 'Port']),
      properties: fc.array(fc.tuple(name, value), { maxLength: 3 }).map(Object.fromEntries),
    });
    const cities = fc.array(city, { minLength: 1, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(cities, cities, async (early, late) => {
        const writer = await replicaOn(location);
        const add = (replica, given) =>
          replica.change(function* (draft) {
            const ids = (yield* insertCities(draft, given, 'REPLACE')).map((slot) => draft.current.cities.id(slot));
            const roads = given.map(({ id, labels, properties }, i) => ({
              id,
              label: labels[0],
              from: ids[i],
              to: ids[0],
              properties,
            }));
            yield* insertRoads(draft, roads, 'REPLACE');
          });
        await add(writer, early);
        await writer.prepare('1');
        await writer.close();
        const logger = await replicaOn(location, { keeps: false });
        await logger.execute('MATCH (c:Port) DETACH DELETE c');
        await add(logger, late);
        await logger.close();
        const reader = await replicaOn(location, { keeps: false });
        await reader.close();
        expect(reader.preparedCount()).toBe(1);
        expect(JSON.stringify(contentsOf(reader.graph()))).toBe(JSON.stringify(await contentsOfTables(location)));
      }),
      runs(6),
    );
  });

  test('a stale snapshot follows the log, and its hierarchy outlasts restarts at which nobody asks for it', async () => {
    const location = await fresh();
    await preparedGrid(location);
    const idle = await replicaOn(location, { logLength: 4 });
    await idle.execute(SHORTCUT);
    await idle.execute('MATCH ()-[e]->() SET e.w = e.w + 1');
    await expect.poll(() => idle.written, { timeout: 30_000 }).toMatchObject([{ version: 3, costs: 1 }]);
    await idle.execute('MATCH ()-[e]->() SET e.w = e.w + 1');
    await idle.close();
    const replica = await replicaOn(location, { keeps: false });
    expect(await replica.route()).toEqual({ cost: 5, hierarchy: 'READY' });
    expect(contentsOf(replica.graph())).toEqual(await contentsOfTables(location));
  });

  test('a snapshot that the log no longer reaches is not used', async () => {
    const location = await fresh();
    await preparedGrid(location);
    const writer = await replicaOn(location, { logLength: 1, keeps: false });
    for (const statement of [SHORTCUT, 'INSERT ()']) await writer.execute(statement);
    const replica = await replicaOn(location);
    expect(await replica.route()).toEqual({ cost: 3, hierarchy: 'NOT_PREPARED' });
    await replica.close();
    expect([contentsOf(replica.graph()), await statesIn(location)]).toEqual([contentsOf(writer.graph()), []]);
  });

  test.each([
    ['update wayline_snapshot_blocks set content = substr(content, 2) where number = 1', 'block 1 is damaged'],
    ['update wayline_snapshot_blocks set content = substr(content, 1, 0) where number = 2', 'block 2 is damaged'],
    ['delete from wayline_snapshot_blocks where number = 1', 'block 1 is missing'],
    ['delete from wayline_snapshot_blocks where number >= 2', 'block 2 is missing'],
    ['update wayline_snapshots set version = 0', 'its row does not match its blocks'],
    ['update wayline_snapshots set version = 99', 'it is newer than the tables'],
    ["update wayline_snapshots set layout = '0'", 'another release or another kind of processor wrote it'],
    ['delete from wayline_snapshots', undefined],
  ])('after "%s" the start falls back on the tables, and the next has a snapshot again', async (damage, reason) => {
    const location = await fresh();
    const { route, contents } = await preparedGrid(location);
    await run(location, damage);
    const replica = await replicaOn(location);
    expect([await replica.route(), contentsOf(replica.graph())]).toEqual([
      { ...route, hierarchy: 'NOT_PREPARED' },
      contents,
    ]);
    await replica.prepare('w');
    await replica.close();
    expect([replica.rejected[0], replica.errors, await statesIn(location)]).toEqual([reason, [], ['complete']]);
    expect(await (await replicaOn(location)).route()).toEqual(route);
  });

  test('a block that the database cannot read does not stop the start', async () => {
    const location = await fresh();
    const { contents } = await preparedGrid(location);
    await run(location, 'drop table wayline_snapshot_blocks');
    expect(contentsOf((await replicaOn(location, { keeps: false })).graph())).toEqual(contents);
  });

  test('SIGKILL while a snapshot is written leaves the one before, and its remains are cleared', async () => {
    const location = await fresh();
    const { route } = await preparedGrid(location);
    // The second snapshot has many blocks. Its writer is killed once the first of them are stored.
    const script = `
      import { Wayline } from 'wayline';
      const wayline = await Wayline.open({ database: process.argv[1] });
      await wayline.insert({ cities: [{ id: 'big', name: 'x'.repeat(7e6) }] });
      await wayline.prepare({ cost: '2 * w' });
      setInterval(() => { for (const end = Date.now() + 5; Date.now() < end; ); }, 1);`;
    const child = start([process.execPath, '--input-type=module', '--eval', script, location]);
    const watcher = await connect(location);
    const unfinished = watcher.sql
      .selectFrom('wayline_snapshot_blocks')
      .innerJoin('wayline_snapshots', 'id', 'snapshot')
      .select('number')
      .where('state', '=', 'writing');
    await expect
      .poll(async () => (await unfinished.execute()).length, { interval: 5, timeout: 40_000 })
      .toBeGreaterThan(0);
    await child.stop('SIGKILL');
    await watcher.close();
    expect(await statesIn(location)).toEqual(['complete', 'writing']);
    await run(location, 'update wayline_snapshots set touched_at = touched_at - 60000');
    const replica = await replicaOn(location);
    expect([await replica.route(), replica.graph().cities.count]).toEqual([route, 65]);
    await replica.close();
    expect([await statesIn(location), await strayBlocksIn(location)]).toEqual([['complete'], []]);
  });

  test('replicas that close together leave one snapshot, and one that merely used a cost displaces no prepared one', async () => {
    const location = await fresh();
    const { route } = await preparedGrid(location);
    const [one, other, user] = [
      await replicaOn(location),
      await replicaOn(location),
      await replicaOn(location, { autoPrepareCities: 1 }),
    ];
    await Promise.all([one.prepare('2 * w'), other.prepare('2 * w')]);
    await Promise.all([one.close(), other.close()]);
    await expect.poll(async () => (await user.route('3 * w')).hierarchy, { timeout: 30_000 }).toBe('READY');
    await user.close();
    expect([one.errors, other.errors, user.written, await statesIn(location)]).toEqual([[], [], [], ['complete']]);
    expect(await (await replicaOn(location)).route('2 * w')).toEqual({ cost: 2 * route.cost, hierarchy: 'READY' });
  });

  test('an import writes a snapshot, and dropping the graph deletes it', async () => {
    const location = await fresh();
    const input = Array.from({ length: 10_000 }, (_, i) => `a ${i % 99} ${i % 97} 1\n`).join('');
    expect((await wayline(['import', '--database', location, '--graph', 'big'], { input })).stderr).toBe('');
    expect(await statesIn(location)).toEqual(['complete']);
    await (await replicaOn(location)).execute('DROP GRAPH big');
    expect([await statesIn(location), await strayBlocksIn(location)]).toEqual([[], []]);
  });
});
