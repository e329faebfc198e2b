import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildArcLists } from '../../engine/graph/adjacency.js';
import { buildHierarchy } from '../../engine/hierarchy/build.js';
import { Repair } from '../../engine/hierarchy/repair.js';
import { shortcutBeside } from '../../engine/hierarchy/topology.js';
import { TreeQuery } from '../../engine/hierarchy/tree-query.js';
import { runs, WEIGHTS } from '../support/graphs.js';

/** A grid with a few more roads at random, and a weight for each arc. */
const networks = fc
  .tuple(fc.integer({ min: 2, max: 11 }), fc.constantFrom(WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding))
  .chain(([side, open]) => {
    const cityCount = side * side;
    const streets = [...Array(cityCount).keys()].flatMap((city) => [
      ...((city + 1) % side === 0 ? [] : [city, city + 1]),
      ...(city + side < cityCount ? [city + side, city] : []),
    ]);
    const length = streets.length + 8;
    const weight = fc.oneof({ arbitrary: open, weight: 4 }, fc.constant(Infinity));
    return fc.record({
      cityCount: fc.constant(cityCount),
      ends: fc
        .array(fc.nat(cityCount - 1), { minLength: 8, maxLength: 8 })
        .map((more) => Int32Array.from([...streets, ...more])),
      weights: fc.array(weight, { minLength: length, maxLength: length }).map((each) => Float64Array.from(each)),
      changes: fc.array(fc.tuple(fc.nat(length - 1), weight), { maxLength: 6 }),
    });
  });

function build({ cityCount, ends, weights }, topology = null) {
  const order = topology && { cities: topology.cityOfRank, trianglesPerEdge: 1 };
  return buildHierarchy({
    cityCount,
    ends,
    weights,
    isInScope: new Uint8Array(ends.length / 2).fill(1),
    topology,
    order,
  });
}

function relaxedCosts({ cityCount, ends, weights }, source) {
  const costs = Array(cityCount).fill(Infinity);
  costs[source] = 0;
  for (let round = 0; round < cityCount; round++) {
    for (let arc = 0; arc < ends.length; arc++)
      costs[ends[arc ^ 1]] = Math.min(costs[ends[arc ^ 1]], costs[ends[arc]] + weights[arc]);
  }
  return costs;
}

function expectCheapestWalks(network, topology, customization) {
  const { cityCount, ends, weights } = network;
  const query = new TreeQuery(topology);
  for (const source of [0, cityCount >> 1, topology.cityOfRank.at(-1), topology.cityOfRank.at(-3)]) {
    const wanted = relaxedCosts(network, source);
    const found = wanted.map((_, target) => {
      const route = query.route(customization, source, target);
      if (route === null) return null;
      const end = route.arcs.reduce((city, arc) => (ends[arc] === city ? ends[arc ^ 1] : -1), source);
      return [end, route.cost.toFixed(9), route.arcs.reduce((sum, arc) => sum + weights[arc], 0).toFixed(9)];
    });
    expect(found).toEqual(
      wanted.map((cost, city) => (cost < Infinity ? [city, cost.toFixed(9), cost.toFixed(9)] : null)),
    );
  }
}

// On a continent a link's number leaves few bits for the gap.
const gapBits = fc.constantFrom(1, 2, 16);

test('unpacked routes are cheapest walks, with and without the top table', () => {
  let tableCells = 0;
  fc.assert(
    fc.property(networks, gapBits, (network, bits) => {
      const { topology, customization } = build(network, { ...build(network).topology, gapBits: bits });
      tableCells += topology.topCells;
      expectCheapestWalks(network, topology, customization);
      expectCheapestWalks(network, topology, { ...customization, topTable: null });
    }),
    runs(80),
  );
  expect(tableCells).toBeGreaterThan(1000);
});

test('a repair gives what a full customization gives', () =>
  fc.assert(
    fc.property(networks, gapBits, (original, bits) => {
      const network = { ...original, weights: original.weights.slice() };
      const { cityCount, ends, weights, changes } = network;
      const { topology, customization } = build(network, { ...build(network).topology, gapBits: bits });
      const repair = new Repair(topology, customization);
      for (const [arc, weight] of changes) {
        weights[arc] = weight;
        const shortcut = shortcutBeside(topology, ends[arc], ends[arc ^ 1]);
        const lower = Math.min(topology.rankOfCity[ends[arc]], topology.rankOfCity[ends[arc ^ 1]]);
        if (shortcut >= 0) repair.markStale(shortcut >> 1, lower);
      }
      const lists = buildArcLists(cityCount, ends.length / 2, ends, () => true);
      while (!repair.isDone) repair.step(lists, weights);
      expect(customization.costs).toEqual(build(network, topology).customization.costs);
      expectCheapestWalks(network, topology, customization);
    }),
    runs(80),
  ));

test('a topology is reused just as long as it has a link for every open arc', () => {
  const ends = Int32Array.of(0, 1, 2, 3, 1, 2, 1, 0, 0, 3);
  const request = (weights) => ({
    cityCount: 4,
    ends: ends.subarray(0, weights.length),
    weights: Float64Array.from(weights),
    isInScope: new Uint8Array(weights.length / 2),
  });
  const [open, closed] = [
    [1, Infinity],
    [Infinity, Infinity],
  ];
  const { topology } = buildHierarchy({ ...request([open, open, closed].flat()), topology: null, order: null });
  const order = { cities: topology.cityOfRank, trianglesPerEdge: 1 };
  const redone = (...roads) => buildHierarchy({ ...request(roads.flat()), topology, order }).redone;
  expect([
    redone(open),
    redone(open, open, closed, open, closed),
    redone(open, open, open),
    redone(open, open, closed, closed, open),
  ]).toEqual(['CUSTOMIZATION', 'CUSTOMIZATION', 'CONTRACTION', 'CONTRACTION']);
});
