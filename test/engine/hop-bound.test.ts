import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { grid, runs } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

/** The cheapest cost within each number of hops, by one round of relaxation for each. */
function costsByHops(roads, source, target, avoided, rounds) {
  let costs = new Map([[source, 0]]);
  return Array.from({ length: rounds + 1 }, () => {
    const before = costs;
    costs = new Map(before);
    for (const [from, to, { w }] of roads) {
      const cost = (before.get(from) ?? Infinity) + w;
      if (to !== avoided && cost < (costs.get(to) ?? Infinity)) costs.set(to, cost);
    }
    return before.get(target);
  });
}

/** A grid of cheap streets, and dearer express roads that save hops. */
const towns = fc
  .record({
    side: fc.constantFrom(12, 20),
    unit: fc.constantFrom(1, 0.1, 1e12),
    streets: fc.array(fc.constantFrom(0, 1, 1, 2, 3, 7), { minLength: 23, maxLength: 61 }),
    express: fc.array(fc.tuple(fc.nat(399), fc.nat(3), fc.nat(3), fc.constantFrom(3, 6, 9, 14, 60)), {
      minLength: 40,
      maxLength: 160,
      size: 'max',
    }),
  })
  .map(({ side, unit, streets, express }) => {
    const { roads } = grid(side, (index) => unit * streets[index % streets.length]);
    for (const [place, right, down, cost] of express) {
      const [x, y] = [place % side, Math.floor(place / side) % side];
      const to = `${Math.min(side - 1, x + right)},${Math.min(side - 1, y + down)}`;
      roads.push([`${x},${y}`, to, { w: unit * cost }]);
    }
    return { roads, corner: `${side - 1},${side - 1}` };
  });

test('a long route within a hop bound is the cheapest such, with and without a hierarchy or an avoided city', async () => {
  let bindingCount = 0;
  await fc.assert(
    fc.asyncProperty(towns, fc.boolean(), fc.constantFrom(null, '5,5', '1,0'), async (town, isPrepared, avoided) => {
      const memory = await Memory.of(town, engine);
      if (isPrepared) await memory.ask('prepare', { cost: 'w' });
      const wanted = costsByHops(town.roads, '0,0', town.corner, avoided, 44);
      for (let maxHops = 10; maxHops < wanted.length; maxHops++) {
        const request = { from: ['0,0'], to: [town.corner], cost: 'w', maxHops, avoid: avoided ? [avoided] : [] };
        const [path] = await memory.paths(request);
        expect(path?.cost.toPrecision(12)).toBe(wanted[maxHops]?.toPrecision(12));
        if (path === undefined) continue;
        expect([path.cityIds.at(-1), path.arcs.length <= maxHops, path.cityIds.includes(avoided)]).toEqual([
          town.corner,
          true,
          false,
        ]);
        if (memory.run.algorithms.includes('HOP_LABELS')) bindingCount++;
      }
    }),
    runs(40),
  );
  expect(bindingCount).toBeGreaterThan(200);
});
