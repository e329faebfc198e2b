import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { property, variable } from '../../engine/expression/nodes.js';
import { Cost } from '../../engine/metric/cost.js';
import { Metric } from '../../engine/metric/metric.js';
import { ROAD } from '../../engine/metric/roles.js';
import { resolveTraversal } from '../../engine/metric/traversal.js';
import { runs, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

const ROADS = 9000;
const cost = new Cost(property(variable(ROAD), 'w'));

test('weights made a chunk at a time, in used memory and across a write, are those of each road', async () => {
  const roads = Array.from({ length: ROADS }, (_, i) => [`c${i % 50}`, `c${(i * 7) % 50}`, { w: 2 + scatter(i) }]);
  const memory = await Memory.of({ roads }, engine);
  const { catalog, graph: before } = memory;
  const edits = fc.array(fc.tuple(fc.nat(ROADS - 1), fc.constantFrom(0, 0.5, -1, null, 'deleted')), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(edits, fc.constantFrom('OUTBOUND', 'ANY'), fc.nat(4), async (changes, direction, blocksBefore) => {
      memory.catalog = catalog;
      for (const [road, w] of changes) {
        const action = w === 'deleted' ? 'DELETE e' : `SET e.w = ${w}`;
        await memory.execute(`MATCH ()-[e {_id: '${before.roads.id(road)}'}]->() ${action}`);
      }
      const { graph } = memory;
      const spare = { weights: new Float64Array(3 * ROADS).fill(7), states: new Uint8Array(3 * ROADS).fill(1) };
      const begun = new Metric(
        before,
        resolveTraversal(before, () => direction),
        cost.rule(before),
        spare,
      );
      const weighing = begun.complete();
      for (let block = 0; block < blocksBefore; block++) weighing.next();
      const metric = begun.at(graph);
      for (const _ of metric.complete());
      const wanted = Array.from({ length: 2 * ROADS }, (_, arc) => {
        const isFollowed = arc % 2 === 0 || (direction === 'ANY' && roads[arc >> 1][0] !== roads[arc >> 1][1]);
        return (isFollowed && graph.roads.has(arc >> 1) ? graph.roads.value(arc >> 1, 'w') : null) ?? Infinity;
      });
      expect(wanted.findIndex((weight, arc) => metric.weights[arc] !== weight)).toBe(-1);
      const open = wanted.filter(Number.isFinite);
      expect(metric.lightestWeight).toBeLessThanOrEqual(Math.min(...open));
      expect(metric.hasNegative).toBe(open.includes(-1));
      expect(metric.hasDefects).toBe(roads.some((_, road) => graph.roads.has(road) && wanted[2 * road] === Infinity));
      if (open.includes(0.5)) expect(metric.isIntegral).toBe(false);
    }),
    runs(60),
  );
});
