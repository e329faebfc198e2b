import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { grid, runs, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

function costsFrom(source, roads) {
  const costs = new Map([[source, 0]]);
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (const [from, to, { w }] of roads) {
      if (!(costs.get(from) + w < (costs.get(to) ?? Infinity))) continue;
      costs.set(to, costs.get(from) + w);
      hasChanged = true;
    }
  }
  return costs;
}

// Small graphs have no shortcut longer than one run of arcs, and too few roads for rounding errors to add up.
test.each([
  ['whole', scatter],
  ['rounded', (index) => [0.1, 0.2, 0.3][scatter(index) % 3]],
])('long routes with %s costs agree with plain relaxation, before and after prepare', async (_name, weight) => {
  const stretch = ([from, to, properties]) => {
    const between = [1, 2, 3, 4].map((i) => `${from}>${to}:${i}`);
    return [from, ...between].map((city, i) => [city, between[i] ?? to, properties]);
  };
  const roads = grid(16, weight).roads.flatMap(stretch);
  const memory = await Memory.of({ roads });
  onTestFinished(() => memory.engine.close());
  const city = fc.constantFrom(...roads.map(([from]) => from));
  for (const isPrepared of [false, true]) {
    if (isPrepared) expect(await memory.ask('prepare', { cost: 'w' })).toMatchObject({ state: 'READY' });
    await fc.assert(
      fc.asyncProperty(city, city, async (from, to) => {
        const request = { from: [from], to: [to], cost: 'w' };
        const best = costsFrom(from, roads).get(to);
        for (const extra of [{}, { selector: 'ALL_CHEAPEST', limit: 5 }, { selector: 'CHEAPEST_K', k: 5 }]) {
          const [{ cost, cityIds, roadIds }] = await memory.paths({ ...request, ...extra });
          const taken = roadIds.map((id) => roads[Number(id.slice(1))]);
          expect(cost).toBeCloseTo(best, 9);
          expect(taken.reduce((sum, [, , { w }]) => sum + w, 0)).toBeCloseTo(best, 9);
          expect([
            [...taken.map(([tail]) => tail), to],
            [from, ...taken.map(([, head]) => head)],
          ]).toEqual([cityIds, cityIds]);
        }
      }),
      runs(60),
    );
  }
});
