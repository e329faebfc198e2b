import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import * as writes from '../../engine/graph/batch-writes.js';
import { buildHierarchy } from '../../engine/hierarchy/build.js';
import { simpleGraph } from '../../engine/hierarchy/simple-graph.js';
import { VertexCut } from '../../engine/hierarchy/vertex-cut.js';
import { obeys, plainCosts, stepsOf } from '../support/brute-force.js';
import { grid, runs, scatter, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const builds = [];
const engine = new Engine({ onBuild: (report) => builds.push(report.outcome), autoPrepareCities: 300 });
afterAll(() => engine.close());

const untilBuilt = () => expect.poll(() => engine.preparer.pendingBuilds, { interval: 2, timeout: 20_000 }).toBe(0);

/** Checks routes from one city against a fresh Dijkstra on what the graph holds now. */
async function expectExactRoutes(memory, source, request = {}, catalog = memory.catalog) {
  const graph = catalog.require('default');
  const slots = (elements) => [...Array(elements.slotCount).keys()].filter((slot) => elements.has(slot));
  const roads = slots(graph.roads).map((road) => [
    graph.cities.id(graph.roadFrom(road)),
    graph.cities.id(graph.roadTo(road)),
    graph.roads.properties(road),
  ]);
  const steps = stepsOf({ roads }, () => request.direction ?? 'OUTBOUND').filter(
    ({ properties }) => !request.roadFilter || properties.w !== 2,
  );
  const costs = plainCosts(steps, source);
  for (const target of slots(graph.cities).map((city) => graph.cities.id(city))) {
    const [path] = await memory.ask('paths', { from: [source], to: [target], cost: 'w', ...request }, catalog);
    expect(path?.cost.toFixed(9)).toBe(costs.get(target)?.toFixed(9));
    if (path === undefined) continue;
    expect([path.cityIds[0], path.cityIds.at(-1), obeys('ACYCLIC', path.cityIds, [])]).toEqual([source, target, true]);
    const { ends } = graph.registry;
    expect(
      path.arcs.every(
        (arc, i) => graph.roads.has(arc >> 1) && ends[arc] === (i === 0 ? path.start : ends[path.arcs[i - 1] ^ 1]),
      ),
    ).toBe(true);
  }
}

test('routes through the hierarchy are cheapest', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding], 30, 70),
      fc.constantFrom('OUTBOUND', 'INBOUND', 'ANY'),
      async (graph, direction) => {
        const memory = await Memory.of(graph, engine);
        await memory.ask('prepare', { cost: 'w', direction });
        for (const source of Object.keys(graph.cities).slice(0, 4))
          await expectExactRoutes(memory, source, { direction });
        expect(memory.run.hierarchy.state).toBe('READY');
      },
    ),
    runs(80),
  ));

const change = fc.record({
  kind: fc.constantFrom('update', 'update', 'insert', 'delete', 'addCity', 'dropCity', 'wait'),
  a: fc.nat(999),
  b: fc.nat(999),
  w: fc.constantFrom(0, 1, 2, 3, 50, 0.5),
});

async function apply(memory, { kind, a, b, w }, step) {
  const { cities, roads } = memory.graph;
  const pick = (elements, index) => {
    const ids = [...Array(elements.slotCount).keys()]
      .filter((slot) => elements.has(slot))
      .map((slot) => elements.id(slot));
    return ids[index % ids.length];
  };
  if (kind === 'wait') await untilBuilt();
  await memory.change(function* (draft) {
    if (kind === 'update') yield* writes.updateRoads(draft, [{ id: pick(roads, a), properties: { w } }]);
    if (kind === 'delete') yield* writes.deleteRoads(draft, [pick(roads, a)]);
    if (kind === 'dropCity' && pick(cities, a) !== '0,0') yield* writes.deleteCities(draft, [pick(cities, a)], true);
    if (kind === 'addCity') yield* writes.insertCities(draft, [{ id: `new${step}` }], 'ERROR');
    const from = kind === 'addCity' ? `new${step}` : pick(cities, a);
    if (kind === 'insert' || kind === 'addCity')
      yield* writes.insertRoads(
        draft,
        [{ from, to: pick(cities, b), properties: { w }, twoWay: a % 2 === 0 }],
        'ERROR',
      );
  });
}

test('prepared queries stay exact between writes, at the newest version and at older ones', () =>
  fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 4, maxLength: 10 }), async (changes) => {
      const memory = await Memory.of(
        grid(5, (index) => scatter(index) % 5),
        engine,
      );
      await memory.ask('prepare', { cost: 'w' });
      const versions = [memory.catalog];
      for (const [step, each] of changes.entries()) {
        await apply(memory, each, step);
        versions.push(memory.catalog);
        await expectExactRoutes(memory, '0,0', step % 3 === 2 ? { roadFilter: 'w <> 2' } : {});
        expect(memory.run.hierarchy.state).toBe('READY');
        if (each.a % 3 === 0) await expectExactRoutes(memory, '0,0', {}, versions[each.b % versions.length]);
      }
    }),
    runs(60),
  ));

test('a search that pauses keeps its version while writes go on', async () => {
  const memory = await Memory.of(grid(12, scatter), engine);
  await memory.ask('prepare', { cost: 'w' });
  const request = { from: ['0,0'], to: ['11,11'], cost: 'w', selector: 'CHEAPEST_K', k: 8000 };
  const before = (await memory.paths(request)).map((path) => path.cost);
  let [isRunning, writeCount] = [true, 0];
  const during = memory.paths(request).finally(() => {
    isRunning = false;
  });
  while (isRunning) {
    await apply(
      memory,
      { kind: ['update', 'insert', 'delete'][writeCount % 3], a: scatter(writeCount) * 5, b: writeCount++, w: 0 },
      0,
    );
    await memory.paths({ ...request, k: 2 });
    await new Promise(setImmediate);
  }
  expect(writeCount).toBeGreaterThan(0);
  expect((await during).map((path) => path.cost)).toEqual(before);
  await expectExactRoutes(memory, '0,0');
});

test('a large graph is prepared after its first use, for every dialect, and its order is computed once', async () => {
  await untilBuilt();
  builds.length = 0;
  const memory = await Memory.of(grid(20, scatter), engine);
  const request = { from: ['0,0'], to: ['19,19'], cost: 'w' };
  const [{ cost }] = await memory.paths(request);
  expect([memory.run.algorithms, memory.run.hierarchy.state]).toEqual([['BIDIRECTIONAL_DIJKSTRA'], 'BUILDING']);
  await untilBuilt();
  for (const question of [
    request,
    "MATCH p = ANY CHEAPEST (a)-[e:Road COST e.w]->{1,10000}(b) WHERE a._id = '0,0' AND b._id = '19,19' RETURN p",
    "MATCH (a {_id: '0,0'})-[r:Road *wShortest (x, n | x.w) total]->(b {_id: '19,19'}) RETURN total",
    'FOR v IN OUTBOUND SHORTEST_PATH "City/0,0" TO "19,19" Road OPTIONS {weightAttribute: "w"} RETURN v',
  ]) {
    expect((await memory.paths(question)).map((path) => path.cost)).toEqual([cost]);
    expect(memory.run.algorithms).toEqual(['CONTRACTION_HIERARCHY']);
  }
  await memory.ask('prepare', { cost: 'w * 2' });
  await apply(memory, { kind: 'insert', a: 0, b: 399, w: 1 }, 0);
  expect((await memory.paths(request))[0].cost).toBe(1);
  expect(memory.run.algorithms).toEqual(['HIERARCHY_A_STAR']);
  await untilBuilt();
  expect((await memory.paths(request))[0].cost).toBe(1);
  expect(memory.run.algorithms).toEqual(['CONTRACTION_HIERARCHY']);
  expect(builds).toEqual(['ORDER', 'CUSTOMIZATION', 'CONTRACTION']);
});

test('a stream of inserted roads keeps one build under way at most, and the hierarchy in use', async () => {
  const memory = await Memory.of(grid(20, scatter), engine);
  await memory.ask('prepare', { cost: 'w' });
  for (let step = 0; step < 60; step++) {
    await apply(memory, { kind: 'addCity', a: 0, b: 13 * step, w: 1 }, step);
    await memory.paths({ from: ['0,0'], to: [`new${step}`], cost: 'w' });
    expect([memory.run.hierarchy.state, engine.preparer.pendingBuilds <= 1]).toEqual(['READY', true]);
    await new Promise(setImmediate);
  }
  await expectExactRoutes(memory, '3,3');
});

test('new costs on a large topology are exact, also when it lacks a new road', async () => {
  const memory = await Memory.of(grid(80, scatter), engine);
  await memory.ask('prepare', { cost: 'w' });
  const ends = { from: ['0,0'], to: ['79,79', '40,3', '7,66'] };
  for (const factor of [2, 3, 4]) {
    if (factor === 3) await memory.execute("MATCH (a {_id: '1,1'}), (b {_id: '70,70'}) INSERT (a)-[:Road {w: 1}]->(b)");
    await memory.ask('prepare', { cost: `${factor} * w` });
    const roads = (await memory.rows('MATCH (a)-[e]->(b) RETURN a._id, b._id, e.w')).map(([a, b, w]) => [a, b, { w }]);
    const costs = plainCosts(
      stepsOf({ roads }, () => 'OUTBOUND'),
      '0,0',
    );
    const paths = await memory.paths({ ...ends, cost: `${factor} * w` });
    expect(paths.map(({ cost }) => cost)).toEqual(ends.to.map((city) => factor * costs.get(city)));
    expect(memory.run.algorithms).toEqual(['CONTRACTION_HIERARCHY']);
  }
});

test('a graph without small separators gives up, and roads of one label within it can still be prepared', async () => {
  const { roads } = grid(25, scatter);
  const cityAt = (index) => `${index % 25},${Math.floor(index / 25) % 25}`;
  const flights = Array.from({ length: 6000 }, (_, i) => [
    cityAt(i),
    cityAt(i * 31 + scatter(i) * 101),
    { w: 9 },
    'Flight',
  ]);
  const memory = await Memory.of({ roads: [...roads, ...flights] }, engine);
  expect((await memory.ask('prepare', { cost: 'w' })).state).toBe('UNSUITABLE');
  expect(memory.run.warnings.map(({ code }) => code)).toEqual(['NOT_PREPARED']);
  await memory.paths({ from: ['0,0'], to: ['9,9'], cost: 'w' });
  expect([memory.run.hierarchy.state, engine.preparer.pendingBuilds]).toEqual(['UNSUITABLE', 0]);
  expect((await memory.ask('prepare', { cost: 'w', follow: [{ label: 'Road' }] })).state).toBe('READY');
});

test('any order, even a damaged one, gives a hierarchy over all cities', () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -2, max: 12 }), { maxLength: 14 }), (cities) => {
      const ends = Int32Array.from([0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 2]);
      const request = {
        cityCount: 8,
        ends,
        weights: new Float64Array(14).fill(1),
        isInScope: new Uint8Array(7).fill(1),
        topology: null,
      };
      const { topology } = buildHierarchy({
        ...request,
        order: { cities: Int32Array.from(cities), trianglesPerEdge: 1 },
      });
      expect([...topology.cityOfRank].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    }),
    runs(100),
  ));

test('a vertex cut is as small as any set that parts the two ends', () =>
  fc.assert(
    fc.property(fc.array(fc.nat(8), { maxLength: 36, size: 'max' }), (ends) => {
      const graph = simpleGraph(9, Int32Array.from(ends.slice(0, ends.length & ~1)));
      const parts = (removed, endSize) => {
        const seen = new Set([...Array(endSize).keys()].filter((node) => !removed.includes(node)));
        for (const node of seen)
          for (const next of graph.neighbours.subarray(graph.first[node], graph.first[node + 1]))
            if (!removed.includes(next)) seen.add(next);
        return [...seen].every((node) => node < 9 - endSize);
      };
      const subsets = [...Array(512).keys()].map((bits) => [...Array(9).keys()].filter((node) => bits & (1 << node)));
      const cutter = new VertexCut(9);
      cutter.reset(graph, Int32Array.from(Array(9).keys()));
      for (const endSize of [2, 4]) {
        cutter.separate(endSize, Infinity);
        const { nodes } = cutter.cut();
        expect([parts(nodes, endSize), nodes.length]).toEqual([
          true,
          Math.min(...subsets.filter((set) => parts(set, endSize)).map((set) => set.length)),
        ]);
      }
    }),
    runs(100),
  ));
