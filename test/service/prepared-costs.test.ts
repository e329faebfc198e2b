import { expect, test } from 'vitest';
import { freshSqlite, onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { grid } from '../support/graphs.js';
import { startServerProcess } from '../support/processes.js';

const TOWN = grid(4, (index) => 1 + (index % 5));
const [[FROM], [, TO]] = [TOWN.roads[0], TOWN.roads.at(-1)];
const soon = (read) => expect.poll(read, { timeout: 10_000 });
const prepare = (server, cost) => server.send('mutation ($cost: String) { prepare(cost: $cost) { name } }', { cost });
const stateOf = async (server, cost) =>
  (
    await server.data(`query ($cost: String) { explain(from: "${FROM}", to: "${TO}", cost: $cost) { hierarchy } }`, {
      cost,
    })
  ).explain.hierarchy;
const storedCosts = async (database) =>
  (
    await tamper(database, (db) => db.selectFrom('wayline_prepared_costs').select('cost').orderBy('serial').execute())
  ).map(({ cost }) => JSON.parse(cost).cost);

onEachDatabase((fresh) => {
  test('each replica prepares what any was asked for, also after a restart without a snapshot', async () => {
    const database = await fresh();
    const replicas = [await serverOn(database), await serverOn(database)];
    const { version } = (await replicas[0].load(TOWN).then(() => replicas[0].send('{ __typename }'))).extensions;
    await soon(() => stateOf(replicas[1], 'w')).toBe('NOT_PREPARED');
    expect((await prepare(replicas[0], 'w')).extensions).toEqual({ version });
    await prepare(replicas[1], '2 * w');
    for (const replica of replicas)
      for (const cost of ['w', '2 * w']) await soon(() => stateOf(replica, cost)).toBe('READY');
    for (const replica of replicas) await replica.close();
    await tamper(database, (db) => db.deleteFrom('wayline_snapshots').execute());
    const restarted = await serverOn(database);
    for (const cost of ['w', '2 * w']) await soon(() => stateOf(restarted, cost)).toBe('READY');
    expect(await stateOf(restarted, '3 * w')).toBe('NOT_PREPARED');
  });

  test('a cost reaches the other replica with the parameters that it reads', async () => {
    const database = await fresh();
    const [server, other] = [await serverOn(database), await serverOn(database)];
    await server.load(TOWN);
    await server.data('mutation { prepare(cost: "w + $x", parameters: {x: 2, unread: "secret"}) { name } }');
    const stateWith = async (x) =>
      (
        await other.send(
          `{ explain(from: "${FROM}", to: "${TO}", cost: "w + $x", parameters: {x: ${x}}) { hierarchy } }`,
        )
      ).data?.explain.hierarchy;
    await soon(() => stateWith(2)).toBe('READY');
    expect(await stateWith(3)).toBe('NOT_PREPARED');
    const [{ cost }] = await tamper(database, (db) => db.selectFrom('wayline_prepared_costs').select('cost').execute());
    expect(JSON.parse(cost).parameters).toEqual({ x: 2 });
  });

  test('the newest costs are kept, each once however it is spelled, until their graph is dropped', async () => {
    const database = await fresh();
    const server = await serverOn(database);
    await server.load(TOWN);
    const costs = Array.from({ length: 17 }, (_, index) => `w + ${index}`);
    for (const cost of [...costs, '(w)+1', '0 - w']) await prepare(server, cost);
    expect(await storedCosts(database)).toEqual([...costs.slice(2), '(w)+1']);
    await server.execute('CREATE GRAPH other; USE other INSERT ()-[:Road {x: 1}]->()');
    await server.data('mutation { prepare(graph: "other", cost: "x") { name } }');
    expect(await storedCosts(database)).toContain('x');
    await server.data('mutation { dropGraph(name: "other") }');
    expect(await storedCosts(database)).not.toContain('x');
  });
});

test('a cost that cannot be stored is prepared here, with a warning', async () => {
  const database = await freshSqlite();
  const server = await serverOn(database);
  await server.load(TOWN);
  await tamper(database, (db) => db.schema.dropTable('wayline_prepared_costs').execute());
  expect((await prepare(server, 'w')).extensions.warnings).toMatchObject([{ code: 'NOT_PREPARED' }]);
  expect(await stateOf(server, 'w')).toBe('READY');
});

test('with workers, prepare returns once all of them are ready', async () => {
  const server = await startServerProcess(await freshSqlite(), ['--workers', '2']);
  await server.load(TOWN);
  await prepare(server, 'w');
  expect(await (await fetch(`${server.origin}/metrics`)).text()).toContain('wayline_hierarchies 2');
  await server.stop('SIGTERM');
});
