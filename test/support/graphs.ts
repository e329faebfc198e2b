import fc from 'fast-check';
import { SELECTORS } from '../../engine/model/selector.js';

/** WAYLINE_TEST_EFFORT multiplies the number of runs, and WAYLINE_TEST_SEED picks other ones. */
export const runs = (count) => ({
  seed: Number(process.env.WAYLINE_TEST_SEED ?? 20261220),
  numRuns: count * Number(process.env.WAYLINE_TEST_EFFORT ?? 1),
});

export const WEIGHTS = {
  positive: fc.integer({ min: 1, max: 4 }),
  zeros: fc.constantFrom(0, 0, 1, 2),
  rounding: fc.constantFrom(0.1, 0.2, 0.3, 0.4, 0.7),
  negative: fc.constantFrom(-2, -1, 0, 1, 2, 3, 4, 5),
  negativeRounding: fc.constantFrom(-0.3, -0.1, 0.1, 0.2, 0.3, 0.7),
};

/** Small multigraphs, with parallel roads and self-loops. Cities are c0, c1, ... and roads r0, r1, ... */
export function smallGraphs(weights = Object.values(WEIGHTS), maxCities = 6, maxRoads = 9) {
  return fc.tuple(fc.integer({ min: 1, max: maxCities }), fc.constantFrom(...weights)).chain(([size, weight]) => {
    const city = fc.nat(size - 1).map((index) => `c${index}`);
    const road = fc.tuple(
      city,
      city,
      fc.record({ w: weight, open: fc.nat(4) }, { noNullPrototype: true }),
      fc.constantFrom('Road', 'Road', 'Rail'),
    );
    return fc.record({
      cities: fc
        .array(fc.nat(3), { minLength: size, maxLength: size })
        .map((ranks) => Object.fromEntries(ranks.map((rank, i) => [`c${i}`, { rank }]))),
      roads: fc.array(road, { maxLength: maxRoads, size: 'max' }),
    });
  });
}

/** A two-way grid. City "x,y" is at column x and row y. */
export function grid(size, weight = (_index) => 1) {
  const roads = [];
  for (let x = 0; x < size; x++) {
    for (let y = 0; y < size; y++) {
      for (const next of [x + 1 < size && `${x + 1},${y}`, y + 1 < size && `${x},${y + 1}`].filter(Boolean)) {
        roads.push(
          [`${x},${y}`, next, { w: weight(roads.length) }],
          [next, `${x},${y}`, { w: weight(roads.length + 1) }],
        );
      }
    }
  }
  return { roads };
}

export function complete(size) {
  const ids = Array.from({ length: size }, (_, i) => `c${i}`);
  return { roads: ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => [from, to, { w: 1 }])) };
}

/** The same uneven numbers on every run. */
export const scatter = (index) => 1 + ((index * 7919 + (index >> 3) * 104729) % 97);

/** The selectors that take the best few by one rank. */
export const RANKED_SELECTORS = Object.keys(SELECTORS).filter((name) => name !== 'ALTERNATIVES' && name !== 'PARETO');

/** Trails grow with the factorial of the roads beyond a tree, and brute force holds them all. */
export const fewTrails = (weights) =>
  smallGraphs(weights, 5, 9).map(({ cities, roads }) => {
    const used = (count) => new Set(roads.slice(0, count).flatMap((road) => road.slice(0, 2))).size;
    return { cities, roads: roads.filter((_, index) => index < used(index + 1) + 3) };
  });
