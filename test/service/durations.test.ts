import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { exportGraph } from '../../formats/export.js';
import { Database } from '../../store/database.js';
import { freshSqlite, onEachDatabase, serverOn, tamper } from '../support/databases.js';
import { contentsOf, imported } from '../support/files.js';
import { failureOf, Memory } from '../support/memory.js';

/** Beside each duration stands something that looks like one. */
const NESTED = `INSERT (a:Stop {_id: 'a', wait: DURATION '-PT0.000001S', text: 'PT1H', laps: ['PT1S', {__proto__: DURATION 'PT2S'}]}),
  (b:Stop {_id: 'b', map: {microseconds: 5}, pair: [{x: 'PT1S'}, [['x']]], wayline_durations: [['text']], text: 'PT1H'}),
  (a)-[:Line {_id: 'r', takes: DURATION 'P3DT20M', geometry: DURATION 'PT1S'}]->(b)`;
const FLAT = `INSERT (a:Stop {_id: 'a', wait: DURATION '-PT1S', text: 'PT1H'}), (b:Stop {_id: 'b'}),
  (a)-[:Line {_id: 'r', duration: DURATION 'PT20M'}]->(b)`;

const graphOf = async (statement) => (await Memory.of({ setup: [statement] })).graph;
const exported = (graph, format, contents?) => [...exportGraph(graph, format, contents)].join('');

test('only durations are marked', async () => {
  const { cities, roads } = contentsOf(await graphOf(NESTED));
  expect([...cities, ...roads].map((each) => each.wayline_durations)).toEqual([
    [['wait'], ['laps', 1, '__proto__']],
    undefined,
    [['takes'], ['geometry']],
  ]);
});

test.each([
  ['jsonl', NESTED],
  ['gql', NESTED],
  ['geojson', NESTED],
  ['graphml', FLAT],
  ['csv', FLAT],
])('durations come back from %s, and text stays text', async (format, statement) => {
  const graph = await graphOf(statement);
  const files = (format === 'csv' ? ['cities', 'roads'] : [undefined]).map((part) => exported(graph, format, part));
  const { report, ...contents } = await imported(files);
  expect(contents).toEqual(contentsOf(graph));
});

test('a column holds durations only if it is declared so', async () => {
  const file = 'from,to,takes:duration\na,b,PT5M\n';
  expect((await imported(file)).roads[0].wayline_durations).toBeUndefined();
  expect((await imported(file, { columnType: ['3=duration'] })).roads[0].wayline_durations).toEqual([['takes']]);
});

test('a mark that leads to no duration is a bad row', async () => {
  const line = { type: 'city', id: 'a', labels: [], properties: { wait: 'soon' }, wayline_durations: [['wait']] };
  expect((await failureOf(imported(JSON.stringify(line)))).message).toContain('wayline_durations');
});

onEachDatabase((fresh) => {
  const contentsAt = async (location) => {
    const database = await Database.open(location);
    await database.close();
    return contentsOf(database.catalog.require('default'));
  };
  const run = (location, statement) => tamper(location, (db) => sql.raw(statement).execute(db));

  test('durations come back from the tables and from a snapshot', async () => {
    const [location, engine] = [await fresh(), new Engine()];
    const database = await Database.open(location);
    onTestFinished(() => engine.close());
    const ignore = () => undefined;
    database.keepSnapshots({ preparer: engine.preparer, onWritten: ignore, onRejected: ignore, onError: ignore });
    await database.write('default', (transaction) => engine.execute(transaction, { query: NESTED }, engine.startRun()));
    const wanted = contentsOf(database.catalog.require('default'));
    expect(await contentsAt(location)).toEqual(wanted);
    await engine.prepare(database.catalog, { cost: 'takes' }, engine.startRun());
    await database.close();
    await run(location, 'delete from wayline_roads');
    expect(await contentsAt(location)).toEqual(wanted);
  });

  test('the API shows a duration as text', async () => {
    const server = await serverOn(await fresh());
    await server.data('mutation ($text: String!) { execute(statement: $text) { __typename } }', { text: FLAT });
    const { paths } = await server.data(
      '{ paths(from: "a", to: "b", cost: "duration") { cost roads { properties } } }',
    );
    expect(paths).toEqual([{ cost: 1200, roads: [{ properties: { duration: 'PT20M' } }] }]);
  });
});

test('durations come back from the log', async () => {
  const location = await freshSqlite();
  const [writer, reader] = [await Database.open(location), await Database.open(location)];
  onTestFinished(() => Promise.all([writer.close(), reader.close()]));
  const engine = new Engine();
  await writer.write('default', (transaction) => engine.execute(transaction, { query: NESTED }, engine.startRun()));
  await tamper(location, (db) => sql.raw('delete from wayline_roads').execute(db));
  await reader.refresh();
  expect(contentsOf(reader.catalog.require('default'))).toEqual(contentsOf(await graphOf(NESTED)));
});
