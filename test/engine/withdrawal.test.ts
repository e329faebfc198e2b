import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { Transaction } from '../../engine/graph/catalog.js';
import { applyChanges, compacted } from '../../engine/graph/changes.js';
import { contentsOf } from '../support/files.js';
import { grid, runs, scatter } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const takenFrom = ({ registry: { cities, roads, cityLabelSets, roadLabels } }) =>
  structuredClone({
    slots: [cities.ids.length, roads.ids.length],
    names: [cities.labelNames, cities.propertyNames, roads.labelNames, roads.propertyNames, cityLabelSets, roadLabels],
  });

const insertion = (name, count) =>
  `MATCH (a {_id: '0,0'}) FOR i IN range(1, ${count})
   INSERT (a)-[:To${name} {w: 1, by${name}: 1}]->(:${name} {_id: toString(i) || '${name}', is${name}: true})`;

async function begin(memory, query) {
  const transaction = new Transaction(memory.catalog);
  await memory.ask('execute', { query }, transaction);
  return transaction;
}

test('a rejected write leaves no slot and no name, and a prepared cost stays prepared', async () => {
  const memory = await Memory.of(grid(4, scatter));
  await memory.ask('prepare', { cost: 'w' });
  const before = takenFrom(memory.graph);
  const failure = await failureOf(memory.execute(`${insertion('Lost', 30_000)}; INSERT ({_id: '0,0'})`));
  expect([failure.code, takenFrom(memory.graph)]).toEqual(['ALREADY_EXISTS', before]);
  await memory.execute('INSERT ()');
  expect(compacted(memory.graph)).toBe(memory.graph);
  await memory.paths({ from: ['0,0'], to: ['3,3'], cost: 'w' });
  expect(memory.run.hierarchy.state).toBe('READY');
});

test('transactions that overlap give everything back, in either order', async () => {
  const memory = await Memory.of(grid(2, scatter));
  const before = takenFrom(memory.graph);
  for (const order of ['slice', 'reverse']) {
    const open = [await begin(memory, insertion('One', 1500)), await begin(memory, insertion('Two', 5))];
    for (const transaction of open[order]()) transaction.close();
    expect(takenFrom(memory.graph)).toEqual(before);
  }
});

test('what the log has added meanwhile outlasts a withdrawal', async () => {
  const memory = await Memory.of(grid(2, scatter));
  const loser = await begin(memory, `${insertion('Both', 3)}; INSERT (:Lost)`);
  const graph = memory.graph.fork();
  const city = { serial: graph.nextSerial, id: '2Both', labels: ['Both'], properties: { isBoth: false } };
  applyChanges(graph, { cities: [city] });
  loser.close();
  expect(contentsOf(graph).cities.at(-1)).toEqual({ ...city, serial: undefined });
  expect(graph.cities.serial(graph.requireCity('2Both'))).toBe(city.serial);
  expect([[...graph.registry.cities.labelNames], graph.registry.roadLabels]).toEqual([['City', 'Both'], ['Road']]);
});

test('rejected writes that were queried change no later answer, although their slots are used again', async () => {
  const city = fc.tuple(fc.nat(2), fc.nat(2)).map((place) => `{_id: '${place}'}`);
  const write = fc.oneof(
    fc
      .tuple(city, city, fc.constantFrom('Road', 'Ferry', 'Rail'))
      .map(([from, to, label]) => `MATCH (a ${from}), (b ${to}) INSERT (a)-[:${label} {w: 0}]->(b)`),
    fc
      .tuple(city, fc.constantFrom('Port', 'Farm'))
      .map(([from, label]) => `MATCH (a ${from}) INSERT (a)-[:Road {w: 1}]->(:${label} {isNew: true})`),
    city.map((from) => `MATCH (${from})-[e]->() SET e.w = e.w + 1`),
  );
  const questions = [
    "MATCH p = ANY CHEAPEST ({_id: '0,0'})-[e COST e.w]->+({_id: '2,2'}) RETURN path_cost(p) AS total",
    "MATCH p = ANY CHEAPEST ({_id: '0,0'})-[e:Road COST e.w]->+(b) RETURN b._id AS id, path_cost(p) AS total ORDER BY id",
    'MATCH (b {isNew: true})<-[e]-(a) RETURN a._id AS a, b._id AS b, labels(b) AS labels ORDER BY b',
  ];
  const engine = new Engine();
  onTestFinished(() => engine.close());
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(write, fc.boolean())), async (writes) => {
      const [tried, spared] = [await Memory.of(grid(3, scatter), engine), await Memory.of(grid(3, scatter))];
      await tried.ask('prepare', { cost: 'w' });
      for (const [query, isKept] of writes) {
        if (isKept) {
          for (const memory of [tried, spared]) await memory.execute(query);
          for (const question of questions) expect(await tried.rows(question)).toEqual(await spared.rows(question));
        } else {
          const transaction = await begin(tried, query);
          for (const question of questions) await tried.ask('table', { query: question }, transaction);
          transaction.close();
        }
      }
      expect(takenFrom(tried.graph)).toEqual(takenFrom(spared.graph));
    }),
    runs(40),
  );
});
