import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine, legsOf, stepsOf as stepsOfPath, tradeOffOf } from '../../engine/engine.js';
import { SELECTORS } from '../../engine/model/selector.js';
import { allCosts, everyPath, expectSelection, obeys, plainCosts, stepsOf, ties } from '../support/brute-force.js';
import { budget, keeps, SUMS, sumAlong } from '../support/budgets.js';
import { fewTrails, grid, RANKED_SELECTORS, runs, scatter, WEIGHTS } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

const MODES = ['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'];
const FROM_ZERO = [WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding];
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const rarely = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
const rounded = (value) => Number(value.toFixed(9)) + 0;
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A graph and a request on it. `more` gives further arguments, given the arbitraries of a city and of a few. */
function questions(weights, more) {
  return fewTrails(weights).chain((graph) => {
    const city = fc.constantFrom(...Object.keys(graph.cities));
    const ids = fc.uniqueArray(city, { minLength: 1, maxLength: 2 });
    const request = fc.record({
      from: ids,
      to: fc.option(ids, { nil: undefined, freq: 4 }),
      cost: fc.constant('w'),
      direction: fc.constantFrom('OUTBOUND', 'OUTBOUND', 'INBOUND', 'ANY'),
      roadFilter: rarely(fc.constant('open <> 1')),
      cityFilter: rarely(fc.constant('rank > 0')),
      ...more(city),
    });
    return fc.record({ graph: fc.constant(graph), request, isPrepared: fc.boolean() });
  });
}

async function open({ graph, request, isPrepared }) {
  const memory = await Memory.of(graph, engine);
  const { direction, roadFilter, cityFilter, mode = 'ACYCLIC', minHops = 0, maxHops = Infinity } = request;
  if (isPrepared && graph.roads.length > 0)
    for (const cost of ['w', 'open']) await memory.ask('prepare', { cost, direction });
  const steps = stepsOf(graph, () => direction).filter(({ properties }) => !roadFilter || properties.open !== 1);
  const isPassable = (city) => !cityFilter || graph.cities[city].rank > 0;
  const pathsFrom = (source) => everyPath(steps, source, { mode, minHops, maxHops, isPassable });
  const isTarget = (city) => !request.to || request.to.includes(city);
  /** Every path of the request, each leg in its mode and bounds. */
  const candidates = (stops = request.via ?? []) =>
    [...stops, null].reduce(
      (soFar, stop) =>
        soFar.flatMap((trip) =>
          pathsFrom(trip.cities.at(-1))
            .filter(({ cities }) => (stop === null ? isTarget(cities.at(-1)) : cities.at(-1) === stop))
            .map((leg) => ({
              cities: [...trip.cities, ...leg.cities.slice(1)],
              roads: [...trip.roads, ...leg.roads],
              steps: [...trip.steps, ...leg.steps],
              cost: trip.cost + leg.cost,
            })),
        ),
      request.from.map((source) => ({ cities: [source], roads: [], steps: [], cost: 0 })),
    );
  return {
    memory,
    candidates,
    pathsFrom,
    within: () => candidates().filter((path) => keeps(graph, request.budgets, path)),
  };
}

const hops = (mode) => ({
  mode: fc.constant(mode),
  minHops: fc.constantFrom(0, 0, 1, 2),
  maxHops: mode === 'WALK' ? fc.constantFrom(2, 3, 4) : fc.constantFrom(2, 3, 20, undefined, undefined),
});
const ONE_CHEAPEST = { count: 1, isGrouped: false, byCost: true, hasCost: true };

describe('budgets', () => {
  test.each(RANKED_SELECTORS.flatMap((selector) => MODES.map((mode) => [selector, mode])))(
    '%s as %s equals brute force',
    (selector, mode) => {
      const { ranksBy, takesK, isGrouped } = SELECTORS[selector];
      const more = () => ({
        ...hops(mode),
        selector: fc.constant(selector),
        k: takesK ? fc.integer({ min: 1, max: 4 }) : fc.constant(undefined),
        budgets: fc.array(budget, { minLength: 1, maxLength: 2 }),
      });
      return fc.assert(
        fc.asyncProperty(questions(undefined, more), async (question) => {
          const { memory, within } = await open(question);
          const count = question.request.k ?? (selector === 'ALL' ? Infinity : 1);
          expectSelection(await memory.paths(question.request), within(), {
            count,
            isGrouped,
            byCost: ranksBy !== 'length',
            hasCost: true,
          });
        }),
        runs(selector === 'ANY_CHEAPEST' ? 300 : 50),
      );
    },
  );

  test('in GQL, a bound on a sum gives what the condition gives, also where the sum can fall', () =>
    fc.assert(
      fc.asyncProperty(
        fewTrails(FROM_ZERO),
        fc.constantFrom('ANY CHEAPEST', 'ALL SHORTEST', 'CHEAPEST 3', ''),
        fc.constantFrom(
          'sum(e.open) <= $x',
          '$x > sum(e.open)',
          'sum(e.open - 2) <= $x - 3',
          'sum(e.open) < $x AND sum(e.w + 0 * $x) <= 4.05',
        ),
        fc.constantFrom(0, 2, 4, 4.5, 7, null),
        fc.constantFrom('(b)', "(b {_id: 'c0'})", "(b {_id: 'c1'})"),
        async (graph, selector, condition, x, last) => {
          const query = `MATCH p = ${selector} ((a {_id: 'c0'})-[e COST e.w]->+${last} WHERE ${condition})
            RETURN b._id, round(1000 * ${selector.includes('SHORT') ? 'path_length(p)' : 'path_cost(p)'}) AS rank ORDER BY b._id, rank`;
          const plain = await Memory.of(graph, new Engine({ skippedRules: ['pushBudgets'] }));
          expect(await (await Memory.of(graph, engine)).rows(query, { x })).toEqual(await plain.rows(query, { x }));
        },
      ),
      runs(300),
    ));

  /** The least cost for each city and amount used, by Dijkstra's algorithm on one copy of the graph for each amount. */
  function layeredCost(graph, from, to, { max, resetAt }) {
    const layered = stepsOf(graph, () => 'OUTBOUND').flatMap(({ from: tail, to: head, properties }) =>
      Array.from({ length: Math.max(0, max + 1 - properties.open) }, (_, used) => ({
        from: `${tail} ${used}`,
        to: `${head} ${resetAt && graph.cities[head].rank > 1 ? 0 : used + properties.open}`,
        properties,
      })),
    );
    return Math.min(
      ...[...plainCosts(layered, `${from} 0`)].filter(([key]) => key.startsWith(`${to} `)).map(([, cost]) => cost),
    );
  }

  test.each([true, false])(
    'on a grid, walks of any length equal a search on layers (prepared: %s)',
    async (isPrepared) => {
      const roads = grid(8, scatter).roads.map(([from, to, { w }], i) => [
        from,
        to,
        { w, open: (scatter(7 * i) + 3) % 5 },
      ]);
      const ids = [...new Set(roads.map(([from]) => from))];
      const graph = { roads, cities: Object.fromEntries(ids.map((id, i) => [id, { rank: i % 9 === 4 ? 2 : 0 }])) };
      const { memory } = await open({ graph, request: {}, isPrepared });
      const city = fc.constantFrom(...ids);
      const limit = fc.oneof(
        fc.record({ max: fc.integer({ min: 4, max: 20 }) }),
        fc.record({ max: fc.integer({ min: 3, max: 8 }), resetAt: fc.constant('rank > 1') }),
      );
      await fc.assert(
        fc.asyncProperty(city, city, limit, async (from, to, given) => {
          const request = { from: [from], to: [to], cost: 'w', budgets: [{ sum: 'open', ...given }] };
          const wanted = layeredCost(graph, from, to, given);
          expect((await memory.paths(request))[0]?.cost ?? Infinity).toBe(wanted);
          expect((await memory.paths({ ...request, selector: 'CHEAPEST_K', k: 3 }))[0]?.cost ?? Infinity).toBe(wanted);
        }),
        runs(60),
      );
    },
  );

  test('they span all legs of a trip', () => {
    const more = (city) => ({
      via: fc.array(city, { minLength: 1, maxLength: 2 }),
      budgets: fc.array(budget, { minLength: 1, maxLength: 2 }),
      maxHops: fc.constantFrom(1, 2),
      minHops: fc.constantFrom(0, 0, 1),
      mode: fc.constant('WALK'),
    });
    return fc.assert(
      fc.asyncProperty(questions(FROM_ZERO, more), async (question) => {
        const { memory, within } = await open(question);
        const paths = await memory.paths(question.request);
        expectSelection(paths, within(), ONE_CHEAPEST);
        for (const path of paths)
          expect(
            legsOf(path)
              .slice(1)
              .map(({ source }) => source.id),
          ).toEqual(question.request.via);
      }),
      runs(300),
    );
  });
});

describe('PARETO', () => {
  async function expectFront(question) {
    const { memory, within } = await open(question);
    const pointOf = (path) => [
      path.cities[0],
      path.cities.at(-1),
      rounded(path.cost),
      rounded(sumAlong(question.request.tradeOff, path)),
    ];
    const candidates = within();
    const points = [...new Map(candidates.map(pointOf).map((point) => [String(point), point])).values()];
    const beats = (a, b) => a !== b && a[0] === b[0] && a[1] === b[1] && a[2] <= b[2] && a[3] <= b[3];
    const front = points.filter((point) => !points.some((other) => beats(other, point)));
    const paths = await memory.paths(question.request);
    const found = paths.map((path) => [path.source.id, path.target.id, rounded(path.cost), rounded(tradeOffOf(path))]);
    const byEnds = (a, b) => String(a.slice(0, 2)).localeCompare(String(b.slice(0, 2)));
    expect(found.sort(byEnds)).toEqual(front.sort((a, b) => byEnds(a, b) || a[2] - b[2]));
    const known = new Set(candidates.map(({ cities, roads }) => `${cities} ${roads}`));
    expect(paths.filter((path) => !known.has(`${path.cityIds} ${path.roadIds}`))).toEqual([]);
  }
  const pareto = { selector: fc.constant('PARETO'), tradeOff: fc.constantFrom(...Object.keys(SUMS)) };

  test.each(MODES)('as %s equals brute force', (mode) => {
    const more = () => ({ ...hops(mode), ...pareto, budgets: maybe(fc.array(budget, { maxLength: 1 })) });
    return fc.assert(fc.asyncProperty(questions(FROM_ZERO, more), expectFront), runs(250));
  });

  test('through stops equals brute force', () => {
    const more = (city) => ({
      ...pareto,
      via: fc.array(city, { minLength: 1, maxLength: 2 }),
      maxHops: fc.constantFrom(2, 3),
    });
    return fc.assert(fc.asyncProperty(questions(FROM_ZERO, more), expectFront), runs(200));
  });
});

describe('ALTERNATIVES', () => {
  /** `cheapest` gives the least cost between two cities. */
  function expectPromises(paths, { k = 3, maxStretch = 1.25, maxOverlap = 0.7 }, cheapest) {
    const best = paths[0].cost;
    expect(ties(best, cheapest(paths[0].source.id, paths[0].target.id))).toBe(true);
    expect(paths.length).toBeLessThanOrEqual(k);
    expect(new Set(paths.map(({ roadIds }) => String(roadIds))).size).toBe(paths.length);
    const used = new Set();
    for (const [index, path] of paths.entries()) {
      const [steps, cities] = [stepsOfPath(path), path.cityIds];
      expect(obeys('ACYCLIC', cities)).toBe(true);
      expect(path.cost).toBeGreaterThanOrEqual((paths[index - 1]?.cost ?? 0) - 1e-9);
      expect(path.cost).toBeLessThanOrEqual(maxStretch * best + 1e-9);
      expect(sum(steps.filter(({ road }) => used.has(road)).map(({ cost }) => cost))).toBeLessThanOrEqual(
        maxOverlap * best + 1e-9,
      );
      for (const { road } of steps) used.add(road);
      for (let start = 0; start < steps.length; start++) {
        for (let end = start, cost = steps[end].cost; cost <= best / 10; cost += steps[++end]?.cost ?? Infinity)
          expect(cost).toBeLessThanOrEqual(cheapest(cities[start], cities[end + 1]) + 1e-9);
      }
    }
  }
  const likeness = {
    k: maybe(fc.integer({ min: 1, max: 5 })),
    maxStretch: fc.constantFrom(undefined, 1, 1.5, 4, 4, 40),
    maxOverlap: maybe(fc.constantFrom(0, 0.3, 1)),
  };

  test('keep their promises on small multigraphs', async () => {
    const more = (city) => ({
      ...likeness,
      selector: fc.constant('ALTERNATIVES'),
      direction: fc.constantFrom('ANY', 'ANY', 'OUTBOUND', 'INBOUND'),
      from: fc.tuple(city),
      to: fc.tuple(city),
    });
    let others = 0;
    await fc.assert(
      fc.asyncProperty(questions([...FROM_ZERO, fc.constantFrom(0, 1, 2, 30, 31)], more), async (question) => {
        const { memory, candidates, pathsFrom } = await open(question);
        const paths = await memory.paths(question.request);
        const known = new Set(candidates().map(({ roads }) => String(roads)));
        expect(paths.length > 0).toBe(known.size > 0);
        expect(paths.filter(({ roadIds }) => !known.has(String(roadIds)))).toEqual([]);
        const cheapest = (from, to) =>
          Math.min(
            ...pathsFrom(from)
              .filter(({ cities }) => cities.at(-1) === to)
              .map(({ cost }) => cost),
          );
        if (paths.length > 0) expectPromises(paths, question.request, cheapest);
        others += Math.max(0, paths.length - 1);
      }),
      runs(800),
    );
    expect(others).toBeGreaterThan(20);
  });

  test.each([true, false])('keep their promises on a town, and are mostly found (prepared: %s)', async (isPrepared) => {
    const graph = grid(44, (index) => 20 + scatter(index >> 1));
    const memory = await Memory.of(graph, engine);
    if (isPrepared) await memory.ask('prepare', { cost: 'w' });
    const known = new Map();
    const steps = stepsOf(graph, () => 'OUTBOUND');
    const cheapest = (from, to) => {
      if (!known.has(from)) known.set(from, plainCosts(steps, from));
      return known.get(from).get(to);
    };
    for (const [from, to] of [
      ['2,3', '40,30'],
      ['41,1', '9,38'],
    ]) {
      const paths = await memory.paths({ from: [from], to: [to], cost: 'w', selector: 'ALTERNATIVES' });
      expectPromises(paths, {}, cheapest);
      expect(paths.length).toBe(3);
    }
  });
});

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

test('the best order of stops is the cheapest of all orders', () => {
  const more = (city) => ({
    via: fc.array(city, { minLength: 1, maxLength: 4 }),
    viaOrder: fc.constant('BEST'),
    selector: fc.constantFrom('ANY_CHEAPEST', 'ANY_SHORTEST'),
    maxHops: rarely(fc.constant(2)),
  });
  return fc.assert(
    fc.asyncProperty(questions(undefined, more), async (question) => {
      const { memory } = await open(question);
      const { request } = question;
      const ranks = (paths) =>
        paths.map((path) => [
          `${path.source.id} ${path.target.id}`,
          rounded(request.selector === 'ANY_CHEAPEST' ? path.cost : path.length),
        ]);
      const wanted = {};
      for (const via of permutations(request.via))
        for (const [ends, rank] of ranks(await memory.paths({ ...request, via, viaOrder: 'GIVEN' })))
          wanted[ends] = Math.min(rank, wanted[ends] ?? Infinity);
      const paths = await memory.paths(request);
      expect(ranks(paths).sort()).toEqual(Object.entries(wanted).sort());
      for (const path of paths) {
        const legs = legsOf(path);
        expect(
          legs
            .slice(1)
            .map(({ source }) => source.id)
            .sort(),
        ).toEqual(request.via.toSorted());
        expect([legs.flatMap(({ roadIds }) => roadIds), rounded(sum(legs.map(({ cost }) => cost)))]).toEqual([
          path.roadIds,
          rounded(path.cost),
        ]);
      }
    }),
    runs(200),
  );
});

test('toFilter gives the nearest first, and maxCost leaves out the dearer', () => {
  const more = () => ({
    toFilter: fc.constant('rank > $least'),
    parameters: fc.record({ least: fc.nat(2) }),
    maxCost: maybe(fc.nat(5)),
    limit: maybe(fc.nat(3)),
    offset: maybe(fc.nat(1)),
    budgets: maybe(fc.tuple(budget)),
    mode: fc.constant('TRAIL'),
  });
  return fc.assert(
    fc.asyncProperty(questions(undefined, more), async (question) => {
      const { memory, within } = await open(question);
      const { parameters, maxCost = Infinity, offset = 0, limit = Infinity } = question.request;
      const least = new Map();
      for (const { cities, cost } of within().filter(
        ({ cities }) => question.graph.cities[cities.at(-1)].rank > parameters.least,
      ))
        least.set(
          `${cities[0]} ${cities.at(-1)}`,
          Math.min(rounded(cost), least.get(`${cities[0]} ${cities.at(-1)}`) ?? Infinity),
        );
      const wanted = [...least.values()].filter((cost) => cost <= maxCost).sort((a, b) => a - b);
      expect((await memory.paths(question.request)).map(({ cost }) => rounded(cost))).toEqual(
        wanted.slice(offset, offset + limit),
      );
    }),
    runs(400),
  );
});

test('a matrix reports a sum along a cheapest path', () =>
  fc.assert(
    fc.asyncProperty(
      questions(FROM_ZERO, () => ({ cityFilter: fc.constant(undefined) })),
      async (question) => {
        const { memory, pathsFrom } = await open(question);
        const ids = Object.keys(question.graph.cities);
        const cells = await memory.ask('matrix', {
          ...question.request,
          from: ids,
          to: ids,
          report: 'open - $less',
          parameters: { less: 1 },
        });
        for (const [row, from] of ids.entries()) {
          for (const [column, to] of ids.entries()) {
            const paths = pathsFrom(from).filter(({ cities }) => cities.at(-1) === to);
            const cheapest = paths.filter(({ cost }) => ties(cost, Math.min(...paths.map((path) => path.cost))));
            expect(
              paths.length === 0 ? [Infinity] : cheapest.map((path) => sumAlong('open', path) - path.roads.length),
            ).toContain(cells[row][column]);
          }
        }
      },
    ),
    runs(100),
  ));

test('the reason for no path is the first restriction that leaves none', () => {
  const more = (city) => ({
    from: fc.tuple(city),
    to: fc.tuple(city),
    maxHops: maybe(fc.nat(2)),
    budgets: maybe(fc.tuple(budget)),
    mode: fc.constant('ACYCLIC'),
  });
  return fc.assert(
    fc.asyncProperty(questions(FROM_ZERO, more), async (question) => {
      const { memory, within } = await open(question);
      fc.pre(within().length === 0);
      const { graph, request } = question;
      const isJoined = (direction) =>
        allCosts(
          Object.keys(graph.cities),
          stepsOf(graph, () => direction),
        )[request.from[0]][request.to[0]] < Infinity;
      const unbounded = await open({ graph, request: { ...request, maxHops: undefined } });
      const causes = {
        DISCONNECTED: !isJoined('ANY'),
        DIRECTION: !isJoined(request.direction),
        FILTER: unbounded.candidates().length === 0,
        BOUND: true,
      };
      expect((await memory.ask('whyNoPath', request)).reason).toBe(Object.keys(causes).find((cause) => causes[cause]));
    }),
    runs(200),
  );
});

describe('on a few roads', async () => {
  const memory = await Memory.of(
    {
      roads: [
        ['a', 'b', { w: 2, toll: 1 }],
        ['b', 'c', { w: 3, toll: -1, name: 'x' }],
        ['d', 'c', { w: 5 }],
      ],
    },
    engine,
  );
  const ends = { from: ['a'], to: ['c'], cost: 'w' };

  test.each([
    [{ selector: 'ALTERNATIVES', via: ['b'] }, 'ALTERNATIVES', '`via`'],
    [{ selector: 'ALTERNATIVES', maxHops: 3 }, 'ALTERNATIVES', '`maxHops`'],
    [{ selector: 'ALTERNATIVES', budgets: [{ sum: 'w', max: 9 }] }, 'ALTERNATIVES', '`budgets`'],
    [{ selector: 'ALTERNATIVES', maxStretch: 0.9 }, '`maxStretch`', '0.9'],
    [{ selector: 'ALTERNATIVES', maxOverlap: 2 }, '`maxOverlap`', '2'],
    [{ maxOverlap: 0.5 }, '`maxOverlap`', '`selector`'],
    [{ tradeOff: 'w' }, '`tradeOff`', '`selector`'],
    [{ selector: 'PARETO' }, 'PARETO', '`tradeOff`'],
    [{ via: ['b'], viaOrder: 'BEST', budgets: [{ sum: 'w', max: 9 }] }, '`viaOrder`', '`budgets`'],
    [{ via: Array(17).fill('b'), viaOrder: 'BEST' }, '`viaOrder`', '`via`'],
    [{ via: ['b'], minHops: 1, budgets: [{ sum: 'w', max: 9 }] }, '`mode`', '`minHops`'],
    [{ cost: 'w * $rate', parameters: { rat: 1 } }, 'rate', 'rat'],
  ])('%j is refused by name', async (more, ...names) => {
    const { code, message } = await failureOf(memory.paths({ ...ends, ...more }));
    expect([code, names.filter((name) => !message.includes(name))]).toEqual(['BAD_USER_INPUT', []]);
  });

  test.each([
    [{ budgets: [{ sum: 'toll', max: 9 }] }, 'budgeted sum "toll"'],
    [{ budgets: [{ sum: 'name', max: 9 }] }, 'budgeted sum "name"'],
    [{ selector: 'PARETO', tradeOff: 'toll' }, 'trade-off "toll"'],
    [{ selector: 'ALTERNATIVES', cost: 'toll' }, 'cost for ALTERNATIVES'],
  ])('%j is INVALID_COST', async (more, noun) => {
    expect(await failureOf(memory.paths({ ...ends, ...more }))).toMatchObject({
      code: 'INVALID_COST',
      message: expect.stringContaining(`${noun} of road "r1"`),
    });
  });

  test("a user's parameter may have the name of an argument", async () => {
    const [path] = await memory.paths({ ...ends, cost: 'w * $from + $k', parameters: { from: 2, k: 1 } });
    expect(path.cost).toBe(12);
  });

  test.each([
    ["ANY CHEAPEST ({_id: 'a'})-[e COST e.w]->{2}()<-[f COST 10 * f.w]-({_id: 'd'})", [2, 3, 50], 55],
    ["ANY CHEAPEST ()-[e COST e.w]->{2}()<-[f COST 10 * f.w]-({_id: 'd'})", [2, 3, 50], 55],
    ["ANY SHORTEST ({_id: 'a'})-+({_id: 'd'})", [1, 1, 1], 3],
    ["MATCH p = ({_id: 'a'})-[*WSHORTEST (r, n | coalesce(r.w, 100))]-({_id: 'd'}) RETURN p", [2, 3, 5], 110],
  ])('the steps of %s have their own costs', async (query, costs, total) => {
    const steps = stepsOfPath((await memory.paths(query)).find(({ source }) => source.id === 'a'));
    expect([steps.map(({ cost }) => cost), steps.map(({ isForward }) => isForward), steps[2].totalCost]).toEqual([
      costs,
      [true, true, false],
      total,
    ]);
  });

  test.each([
    [{ query: "MATCH p = (x)-[:Road]->+(y) WHERE x._id = 'a' AND y._id = 'd' RETURN p" }, 'DIRECTION'],
    [{ query: "({_id: 'a'})->({_id: 'c'})" }, 'BOUND'],
    [{ query: "({_id: 'a'})-[:Rail]->+({_id: 'c'})" }, 'FILTER'],
    [{ from: ['a'], toFilter: 'rank = 1' }, 'FILTER'],
    [{ from: ['a'], to: ['d'], cost: 'toll', direction: 'ANY' }, 'FILTER'],
    [{ ...ends, via: ['d'] }, 'DIRECTION'],
    [{ ...ends, maxCost: 4 }, 'BOUND'],
    [{ ...ends, offset: 1 }, undefined],
  ])('%j has no path because of %s', async (request, reason) => {
    expect(await memory.paths(request)).toEqual([]);
    expect((await memory.ask('whyNoPath', request))?.reason).toBe(reason);
  });
});
