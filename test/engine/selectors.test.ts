import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { SELECTORS } from '../../engine/model/selector.js';
import { allCosts, everyPath, expectSelection, stepsOf } from '../support/brute-force.js';
import { RANKED_SELECTORS, runs, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

const MODES = ['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'];
const DIRECTIONS = ['OUTBOUND', 'INBOUND', 'ANY'];
const maybe = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });
const rarely = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);

function questions(selector, mode, direction, weights?) {
  return smallGraphs(weights, 6, direction === 'ANY' ? 7 : 10).chain((graph) => {
    const ids = fc.uniqueArray(fc.constantFrom(...Object.keys(graph.cities)), { minLength: 1, maxLength: 3 });
    const request = fc.record({
      from: ids,
      to: maybe(ids, 4),
      k: SELECTORS[selector].takesK ? fc.integer({ min: 0, max: 5 }) : fc.constant(undefined),
      cost: SELECTORS[selector].ranksBy === 'cost' ? fc.constant('w') : maybe(fc.constant('w')),
      minHops: fc.constantFrom(0, 0, 1, 1, 2, 3),
      // Beyond 12 hops the engine first tries without the bound.
      spare: mode === 'WALK' ? fc.nat(2) : fc.constantFrom(0, 1, 2, 3, 20, undefined, undefined),
      follow: rarely(
        fc.constantFrom([{ label: 'Road' }], [{ label: 'Road' }, { label: 'Rail', direction: 'INBOUND' }]),
      ),
      roadFilter: rarely(fc.constant('open > 0')),
      cityFilter: rarely(fc.constant('rank > 0')),
      avoid: rarely(ids),
    });
    return request.map(({ spare, ...rest }) => ({
      graph,
      request: { ...rest, selector, mode, direction, maxHops: spare === undefined ? undefined : rest.minHops + spare },
    }));
  });
}

async function checkAgainstBruteForce({ graph, request }, isPrepared = false) {
  const {
    from,
    to,
    selector,
    k,
    cost,
    mode,
    direction,
    follow,
    minHops,
    maxHops = Infinity,
    roadFilter,
    cityFilter,
    avoid,
  } = request;
  const memory = await Memory.of(graph, engine);
  const { ranksBy, isGrouped } = SELECTORS[selector];
  const byCost = ranksBy !== 'length' && cost !== undefined;
  if (isPrepared) await memory.ask('prepare', { cost: byCost ? cost : undefined, direction, follow });
  const directionOf = (label) => {
    const entry = follow?.find((each) => each.label === label);
    return follow && !entry ? null : (entry?.direction ?? direction);
  };
  const steps = stepsOf(graph, directionOf).filter(({ properties }) => !roadFilter || properties.open > 0);
  const isPassable = (city) => !avoid?.includes(city) && (!cityFilter || graph.cities[city].rank > 0);
  const candidates = from
    .flatMap((source) => everyPath(steps, source, { mode, minHops, maxHops, isPassable }))
    .filter(({ cities }) => !to || to.includes(cities.at(-1)));
  const count = k ?? (selector === 'ALL' ? Infinity : 1);
  expectSelection(await memory.paths(request), candidates, { count, isGrouped, byCost, hasCost: cost !== undefined });
  return memory;
}

describe.each(RANKED_SELECTORS)('%s', (selector) => {
  test.each(MODES.flatMap((mode) => DIRECTIONS.map((direction) => [mode, direction])))(
    'equals brute force as %s, %s',
    (mode, direction) =>
      fc.assert(
        fc.asyncProperty(
          questions(selector, mode, direction),
          async (question) => void (await checkAgainstBruteForce(question)),
        ),
        runs(60),
      ),
  );

  test('equals brute force through a hierarchy', () => {
    const weights = [WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding];
    const any = fc
      .tuple(fc.constantFrom(...MODES), fc.constantFrom(...DIRECTIONS))
      .chain(([mode, direction]) => questions(selector, mode, direction, weights));
    return fc.assert(
      fc.asyncProperty(any, async (question) => {
        const { run } = await checkAgainstBruteForce(question, true);
        if (question.request.to) expect(run.hierarchy.state).toBe('READY');
      }),
      runs(150),
    );
  });
});

test('an upper hop bound that binds only on long paths gives the best paths within it', () => {
  // A cheap chain of 18 roads, with dearer roads that skip along it.
  const chain = Array.from({ length: 18 }, (_, i) => [`c${i}`, `c${i + 1}`, { w: 1 }]);
  const skip = fc
    .tuple(fc.nat(15), fc.integer({ min: 2, max: 3 }), fc.constantFrom(-1, 4, 5, 6, 9))
    .map(([i, span, w]) => [`c${i}`, `c${i + span}`, { w }]);
  const request = fc.record({
    k: fc.integer({ min: 1, max: 6 }),
    maxHops: fc.integer({ min: 13, max: 17 }),
    mode: fc.constantFrom(...MODES),
    to: fc.constantFrom(['c18'], ['c17', 'c3', 'c18'], undefined),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.array(skip, { maxLength: 7, size: 'max' }),
      request,
      fc.boolean(),
      async (skips, rest, isPrepared) => {
        const question = {
          from: ['c0'],
          selector: 'CHEAPEST_K',
          cost: 'w',
          direction: 'OUTBOUND',
          minHops: 0,
          ...rest,
        };
        await checkAgainstBruteForce({ graph: { roads: [...chain, ...skips] }, request: question }, isPrepared);
      },
    ),
    runs(200),
  );
});

test('an unbounded walk fails exactly when a negative cycle lies on its way, and is otherwise cheapest', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.negative, WEIGHTS.negativeRounding]),
      fc.nat(5),
      fc.nat(5),
      async (graph, i, j) => {
        const ids = Object.keys(graph.cities);
        const [from, to] = [ids[i % ids.length], ids[j % ids.length]];
        const costs = allCosts(
          ids,
          stepsOf(graph, () => 'OUTBOUND').map((step) => ({
            ...step,
            properties: { w: Math.round(10 * step.properties.w) },
          })),
        );
        const answer = (await Memory.of(graph, engine)).paths({ from: [from], to: [to], cost: 'w', mode: 'WALK' });
        if (ids.some((city) => costs[city][city] < 0 && costs[from][city] < Infinity && costs[city][to] < Infinity)) {
          expect((await failureOf(answer))?.code).toBe('NEGATIVE_CYCLE');
        } else {
          expect((await answer).map((path) => Math.round(10 * path.cost) + 0)).toEqual(
            costs[from][to] === Infinity ? [] : [costs[from][to]],
          );
        }
      },
    ),
    runs(500),
  ));

test('the k best walks of any length are those that a generous bound gives', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros], 3, 4),
      fc.integer({ min: 1, max: 3 }),
      fc.nat(2),
      async (graph, k, minHops) => {
        const answer = await (await Memory.of(graph, engine)).paths({
          from: ['c0'],
          cost: 'w',
          mode: 'WALK',
          selector: 'CHEAPEST_K',
          k,
          minHops,
        });
        const candidates = everyPath(
          stepsOf(graph, () => 'OUTBOUND'),
          'c0',
          { mode: 'WALK', minHops, maxHops: 7 },
        );
        // Brute force stops at 7 roads.
        fc.pre(answer.every((path) => path.length <= 7));
        for (const target of Object.keys(graph.cities)) {
          const wanted = candidates
            .filter(({ cities }) => cities.at(-1) === target)
            .map(({ cost }) => cost)
            .sort((a, b) => a - b);
          expect(answer.filter((path) => path.target.id === target).map(({ cost }) => cost)).toEqual(
            wanted.slice(0, k),
          );
        }
      },
    ),
    runs(150),
  ));

test('pages by offset and limit make up the whole answer, with or without a hierarchy', () =>
  fc.assert(
    fc.asyncProperty(smallGraphs([WEIGHTS.positive, WEIGHTS.zeros]), async (graph) => {
      const memory = await Memory.of(graph, engine);
      const request = {
        from: ['c0'],
        to: Object.keys(graph.cities),
        cost: 'w',
        selector: 'CHEAPEST_K',
        k: 4,
        direction: 'ANY',
        mode: 'TRAIL',
      };
      const idsOf = async (page) => (await memory.paths({ ...request, ...page })).map((path) => path.roadIds);
      const whole = await idsOf({});
      const firstPage = await idsOf({ limit: 3 });
      await memory.ask('prepare', request);
      expect([...firstPage, ...(await idsOf({ offset: 3, limit: 2 })), ...(await idsOf({ offset: 5 }))]).toEqual(whole);
    }),
    runs(100),
  ));

test('matrix and reachable agree with brute force', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs(),
      fc.constantFrom(...DIRECTIONS),
      fc.boolean(),
      fc.boolean(),
      fc.nat(4),
      async (graph, direction, isPrepared, isFiltered, maxCost) => {
        const memory = await Memory.of(graph, engine);
        const request = { cost: 'w', direction, roadFilter: isFiltered ? 'open > 0' : undefined };
        if (isPrepared) await memory.ask('prepare', request);
        const steps = stepsOf(graph, () => direction).filter(({ properties }) => !isFiltered || properties.open > 0);
        const ids = Object.keys(graph.cities);
        const round = (cost) => Number(cost.toFixed(9)) + 0;
        const best = (from, to) => {
          const paths = everyPath(steps, from, { mode: 'ACYCLIC', minHops: 0, maxHops: Infinity });
          return round(Math.min(...paths.filter(({ cities }) => cities.at(-1) === to).map(({ cost }) => cost)));
        };
        for (const [from, to] of [
          [ids, [...ids, ids[0]]],
          [[...ids, ids[0]], ids.slice(0, 2)],
        ]) {
          const matrix = await memory.ask('matrix', { ...request, from, to });
          expect(matrix.map((row) => row.map(round))).toEqual(from.map((a) => to.map((b) => best(a, b))));
        }
        const starts = ids.slice(0, 2);
        const reached = await memory.ask('reachable', { ...request, from: starts, maxCost });
        const wanted = ids
          .map((id) => [id, Math.min(...starts.map((start) => best(start, id)))])
          .filter(([, cost]) => cost <= maxCost);
        expect(reached.map(({ city, cost }) => [city.id, round(cost)]).sort()).toEqual(wanted.sort());
        expect(reached.map(({ cost }) => round(cost))).toEqual(wanted.map(([, cost]) => cost).sort((a, b) => a - b));
      },
    ),
    runs(200),
  ));
