import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { Catalog } from '../../engine/graph/catalog.js';
import { Graph } from '../../engine/graph/graph.js';
import { imageOfSnapshot, restoreSnapshot } from '../../engine/hierarchy/stored-hierarchies.js';
import { contentsOf } from '../support/files.js';
import { grid, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

function engineWith(options) {
  const engine = new Engine({ autoPrepareCities: 1, ...options });
  onTestFinished(() => engine.close());
  return engine;
}

async function route(memory, cost) {
  const [path] = await memory.paths({ from: ['0,0'], to: ['4,4'], cost });
  return { cost: path.cost, hierarchy: memory.run.hierarchy?.state };
}

const imageOf = ({ graph, engine }) => imageOfSnapshot(graph, engine.preparer.preparedCosts(graph));

async function restarted({ name, uid }, image, engine) {
  const sections = structuredClone([...image.sections]);
  image.release();
  const memory = new Memory(engine);
  const graph = await restoreSnapshot(Graph.empty(name, uid, null), async () => sections.shift());
  memory.catalog = new Catalog(new Map([[name, graph]]), 1);
  return memory;
}

test('beside a prepared cost, a new one starts a build only at its second use', async () => {
  const memory = await Memory.of(grid(5, scatter), engineWith({}));
  await memory.ask('prepare', { cost: 'w' });
  const pending = [];
  for (const cost of ['w + 1', 'w + 2', 'w + 1']) {
    await route(memory, cost);
    pending.push(memory.engine.preparer.pendingBuilds);
  }
  expect(pending).toEqual([0, 0, 1]);
});

test('an image stays at its version while writes and repairs go on', async () => {
  const memory = await Memory.of(grid(5, scatter), engineWith({}));
  await memory.ask('prepare', { cost: 'w' });
  const [before, contents, image] = [await route(memory, 'w'), contentsOf(memory.graph), imageOf(memory)];
  await memory.execute("MATCH (a {_id: '0,0'})-[e]->() SET e.w = 0 INSERT (a)-[:Road {w: 1}]->(:New)");
  await memory.execute("INSERT ({_id: 'late'})");
  expect((await route(memory, 'w')).cost).toBeLessThan(before.cost);
  const next = await restarted(memory.graph, image, engineWith({}));
  expect([await route(next, 'w'), contentsOf(next.graph)]).toEqual([before, contents]);
  await next.execute("INSERT ({_id: 'late'})");
  expect(await next.rows("MATCH (c {_id: 'late'}) RETURN count(*)")).toEqual([[1]]);
});

test('restored hierarchies count towards the limit, and only a prepared cost displaces a prepared one', async () => {
  const memory = await Memory.of(grid(5, scatter), engineWith({}));
  const limit = memory.engine.preparer.metricsOf(memory.graph).hierarchyAllowance(memory.graph);
  for (let n = 1; n <= limit; n++) await memory.ask('prepare', { cost: `w + ${n}` });
  const next = await restarted(memory.graph, imageOf(memory), engineWith({}));
  for (const _ of [1, 2, 3]) await route(next, '2 * w');
  expect(next.engine.preparer.pendingBuilds).toBe(0);
  await next.ask('prepare', { cost: '3 * w' });
  expect([next.engine.preparer.preparedCount(next.graph), (await route(next, 'w + 2')).hierarchy]).toEqual([
    limit,
    'READY',
  ]);
});
