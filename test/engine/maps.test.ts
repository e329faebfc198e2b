import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { Engine, geometryOf, legsOf, stepsOf as stepsOfPath, tradeOffOf } from '../../engine/engine.js';
import { snap } from '../../engine/geo/snap.js';
import { SELECTORS } from '../../engine/model/selector.js';
import { finish } from '../../engine/runtime/task.js';
import { everyPath, expectSelection, obeys, plainCosts, stepsOf } from '../support/brute-force.js';
import { budget, keeps, sumAlong } from '../support/budgets.js';
import { fewTrails, grid, RANKED_SELECTORS, runs, scatter, WEIGHTS } from '../support/graphs.js';
import { failureOf, Memory, routeOf } from '../support/memory.js';

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

const MODES = ['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'];
const FROM_ZERO = [WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding];
const rarely = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
const rounded = (value) => Number(value.toFixed(7)) + 0;

/** Each pick follows some roads out of one. */
function runsOf(roads, picks) {
  return picks.flatMap(([first, ...turns]) => {
    const run = roads.length === 0 ? [] : [first % roads.length];
    for (const turn of run.length === 0 ? [] : turns) {
      const next = [...roads.keys()].filter((road) => roads[road][0] === roads[run.at(-1)][1]);
      if (next.length > 0) run.push(next[turn % next.length]);
    }
    return run.length < 2 ? [] : [run.map((road) => `r${road}`)];
  });
}

const picks = (most) =>
  fc.array(fc.array(fc.nat(999), { minLength: 2, maxLength: 4 }), { maxLength: most, size: 'max' });

/** No three of the cities lie on a line. */
const maps = (weights) =>
  fc.tuple(fewTrails(weights), picks(3)).map(([{ cities, roads }, chosen]) => ({
    cities: Object.fromEntries(
      Object.entries(cities).map(([id, city], i) => [id, { ...city, longitude: i / 1000, latitude: 2 ** i / 3000 }]),
    ),
    roads,
    restrictions: runsOf(roads, chosen),
  }));

function isLegal({ roads: all, restrictions }, { cities, roads }, direction = 'OUTBOUND') {
  if (restrictions.length === 0 || direction === 'ANY') return true;
  const driven = ` ${(direction === 'INBOUND' ? roads.toReversed() : roads).join(' ')} `;
  const turnsBack = (city, i) =>
    cities[i - 1] !== undefined &&
    cities[i - 1] === cities[i + 1] &&
    all.some(([from, to]) => from === city && to !== city && to !== cities[i - 1]);
  return !restrictions.some((run) => driven.includes(` ${run.join(' ')} `)) && !cities.some(turnsBack);
}

function questions(weights, more) {
  return maps(weights).chain((graph) => {
    const city = fc.constantFrom(...Object.keys(graph.cities));
    const lines = graph.roads.filter(([from, to]) => from !== to);
    const point = fc
      .tuple(fc.constantFrom(...lines, ['c0', 'c0']), fc.constantFrom(0.25, 0.5, 0.75))
      .map(([ends, share]) => {
        const [from, to] = ends.slice(0, 2).map((id) => graph.cities[id]);
        const between = (name) => from[name] + share * (to[name] - from[name]);
        return { latitude: between('latitude'), longitude: between('longitude'), radius: 1e5 };
      });
    const ids = fc.uniqueArray(city, { minLength: 1, maxLength: 2 });
    const request = fc.record({
      cost: fc.constant('w'),
      direction: fc.constantFrom('OUTBOUND', 'OUTBOUND', 'OUTBOUND', 'INBOUND', 'INBOUND', 'ANY'),
      roadFilter: rarely(fc.constant('open <> 1')),
      cityFilter: rarely(fc.constant('rank > 0')),
      ...more({ city, point }),
    });
    const start = fc.oneof(fc.record({ from: ids }), fc.record({ fromPoint: point }));
    const end = fc.oneof(fc.record({ to: ids }), fc.record({ toPoint: point }), fc.constant({}));
    const whole = fc.tuple(start, end, request).map((parts) => Object.assign({}, ...parts));
    return fc.record({ graph: fc.constant(graph), request: whole, isPrepared: fc.boolean() });
  });
}

async function open({ graph, request, isPrepared }) {
  const memory = await Memory.of(graph, engine);
  const { direction, roadFilter, cityFilter, minHops = 0, maxHops = Infinity } = request;
  if (isPrepared && graph.roads.length > 0) await memory.ask('prepare', { cost: 'w', direction });
  const isBound = graph.restrictions.length > 0 && direction !== 'ANY' && request.selector !== 'ALL';
  const mode = request.mode ?? (isBound ? 'TRAIL' : 'ACYCLIC');
  const steps = stepsOf(graph, () => direction).filter(({ properties }) => !roadFilter || properties.open !== 1);
  const isPassable = (city) => !cityFilter || graph.cities[city].rank > 0;
  /** The steps that pass over a point, each with the share before it; or the cities at it. */
  const doorsOf = (spot) => {
    if (typeof spot === 'string') return [{ city: spot }];
    const mayUse = (road) => steps.some((step) => step.road === `r${road}`);
    const found = finish(snap(memory.graph, [spot.longitude, spot.latitude], spot.radius, mayUse));
    fc.pre(found.length > 0);
    const cities = new Set(found.filter(({ at }) => at % 1 === 0).map(({ road, at }) => graph.roads[road][at]));
    const within = found.flatMap(({ road, at }) =>
      steps
        .filter((step) => at % 1 > 0 && step.road === `r${road}`)
        .map((step) => ({ step, at: step.from === graph.roads[road][0] ? at : 1 - at })),
    );
    return [...[...cities].map((city) => ({ city })), ...within];
  };
  const pathOf = (start, taken) => ({
    cities: [start, ...taken.map(({ to }) => to)],
    roads: taken.map(({ road }) => road),
    steps: taken,
    cost: taken.reduce((sum, { properties, share = 1 }) => sum + share * properties.w, 0),
  });
  function legs(from, to) {
    const found = doorsOf(from).flatMap((entry) =>
      doorsOf(to).flatMap((exit) => {
        const opening = entry.step ? [{ ...entry.step, share: 1 - entry.at }] : [];
        const closing = exit.step ? [{ ...exit.step, share: exit.at, endsShort: true }] : [];
        const start = entry.city ?? entry.step.from;
        const middles = everyPath(steps, entry.city ?? entry.step.to, { mode, minHops, maxHops }).filter(
          ({ cities }) => cities.at(-1) === (exit.city ?? exit.step.from),
        );
        const isDirect = entry.step && entry.step === exit.step && entry.at <= exit.at && minHops === 0;
        return [
          ...(isDirect ? [pathOf(start, [{ ...closing[0], share: exit.at - entry.at }])] : []),
          ...middles.map((middle) => pathOf(start, [...opening, ...middle.steps, ...closing])),
        ];
      }),
    );
    return found.filter(
      (path) => path.cities.slice(1, -1).every(isPassable) && (!isBound || isLegal(graph, path, direction)),
    );
  }
  const sources = request.from ?? [request.fromPoint];
  const targets = request.to ?? (request.toPoint ? [request.toPoint] : Object.keys(graph.cities));
  const stops = request.via ?? request.viaPoints ?? [];
  for (const spot of [...sources, ...targets, ...stops]) doorsOf(spot);
  const nameOf = (spot) => (typeof spot === 'string' ? spot : 'point');
  const trips = (spots) =>
    spots.slice(1).reduce(
      (soFar, spot, i) => {
        const next = legs(spots[i], spot);
        fc.pre(soFar.length * next.length < 5000);
        return soFar.flatMap((trip) =>
          next.map((leg) => ({ ...leg, steps: [...trip.steps, ...leg.steps], cost: trip.cost + leg.cost })),
        );
      },
      [{ steps: [], cost: 0 }],
    );
  const candidates = (order = stops) =>
    sources.flatMap((source) =>
      targets.flatMap((target) =>
        trips([source, ...order, target])
          .filter((path) => keeps(graph, request.budgets, path))
          .map((path) => ({ ...path, ends: `${nameOf(source)} ${nameOf(target)}` })),
      ),
    );
  const endsOf = (path) => `${request.from ? path.source.id : 'point'} ${request.toPoint ? 'point' : path.target.id}`;
  return { memory, legs, candidates, endsOf };
}

const hops = (mode) => ({
  mode: fc.constant(mode),
  minHops: fc.constantFrom(0, 0, 0, 1, 2),
  maxHops: mode === 'WALK' ? fc.constantFrom(2, 3, 4) : fc.constantFrom(3, 20, undefined, undefined),
});
const grouped = (items, keyOf, read) => {
  const groups = {};
  for (const item of items) groups[keyOf(item)] = [...(groups[keyOf(item)] ?? []), read(item)];
  return groups;
};
const mapValues = (groups, change) =>
  Object.fromEntries(Object.entries(groups).map(([key, values]) => [key, change(values)]));
const cheapestOf = (candidates) =>
  mapValues(
    grouped(
      candidates,
      ({ ends }) => ends,
      ({ cost }) => rounded(cost),
    ),
    (costs) => [costs.reduce((a, b) => Math.min(a, b))],
  );

test.each(RANKED_SELECTORS.flatMap((selector) => [...MODES, undefined].map((mode) => [selector, mode])))(
  '%s as %s equals brute force, with restrictions, points and budgets',
  (selector, mode) => {
    const { ranksBy, takesK, isGrouped } = SELECTORS[selector];
    const more = () => ({
      ...hops(mode),
      selector: fc.constant(selector),
      k: takesK ? fc.integer({ min: 1, max: 4 }) : fc.constant(undefined),
      budgets: mode ? rarely(fc.tuple(budget)) : fc.constant(undefined),
    });
    return fc.assert(
      fc.asyncProperty(questions(undefined, more), async (question) => {
        const { memory, candidates, endsOf } = await open(question);
        const [all, paths] = [candidates(), await memory.paths(question.request)];
        const count = question.request.k ?? (selector === 'ALL' ? Infinity : 1);
        const rankOf = (cost, length) => (ranksBy === 'length' ? length : rounded(cost));
        const selected = (ranks) => {
          const best = [...new Set(ranks.sort((a, b) => a - b))].slice(0, count);
          return isGrouped ? ranks.filter((rank) => best.includes(rank)) : ranks.slice(0, count);
        };
        const wanted = mapValues(
          grouped(
            all,
            ({ ends }) => ends,
            ({ cost, roads }) => rankOf(cost, roads.length),
          ),
          selected,
        );
        const found = grouped(paths, endsOf, ({ cost, length }) => rankOf(cost, length));
        // The two halves of a two-way road differ by rounding in where a point cuts them.
        const mayMissTies = isGrouped && ranksBy === 'cost' && !(question.request.from && !question.request.toPoint);
        const brief = (groups) => (mayMissTies ? mapValues(groups, ([first]) => first) : groups);
        expect(brief(found)).toEqual(brief(wanted));
        const known = new Set(all.map(({ cities, roads, cost }) => `${cities} ${roads} ${rounded(cost)}`));
        const keys = paths.map(
          (path) =>
            `${path.cityIds} ${path.roadIds} ${rounded(stepsOfPath(path).reduce((sum, { cost }) => sum + cost, 0))}`,
        );
        expect([keys.filter((key) => !known.has(key)), new Set(keys).size]).toEqual([[], keys.length]);
      }),
      runs(selector === 'ANY_CHEAPEST' ? 200 : 30),
    );
  },
);

const stops = ({ city, point }) =>
  fc.oneof(
    fc.record({ via: fc.tuple(city) }),
    fc.record({ viaPoints: fc.array(point, { minLength: 1, maxLength: 2 }) }),
  );
const withStops = ({ request: { stops: given, ...request }, ...rest }) => ({
  ...rest,
  request: { ...request, ...given },
});

test('a trip through stops is the cheapest, in the given order or the best, and within budgets', () => {
  const more = (spots) => ({
    stops: stops(spots),
    maxHops: fc.constantFrom(1, 2),
    mode: fc.constantFrom(...MODES),
    viaOrder: fc.constantFrom('GIVEN', 'GIVEN', 'BEST'),
    budgets: rarely(fc.tuple(budget)),
  });
  return fc.assert(
    fc.asyncProperty(questions(FROM_ZERO, more).map(withStops), async (question) => {
      const { request } = question;
      if (request.budgets) request.viaOrder = 'GIVEN';
      const { memory, candidates, endsOf } = await open(question);
      const given = request.via ?? request.viaPoints;
      const all = [...candidates(), ...(request.viaOrder === 'BEST' ? candidates(given.toReversed()) : [])];
      const paths = await memory.paths(request);
      expect(grouped(paths, endsOf, ({ cost }) => rounded(cost))).toEqual(cheapestOf(all));
      for (const path of paths) {
        expect(legsOf(path).length).toBe(given.length + 1);
        expect(rounded(stepsOfPath(path).reduce((sum, { cost }) => sum + cost, 0))).toBe(rounded(path.cost));
      }
    }),
    runs(400),
  );
});

test.each(MODES)('PARETO as %s equals brute force', (mode) => {
  const more = (spots) => ({
    mode: fc.constant(mode),
    maxHops: fc.constantFrom(2, 3),
    stops: fc.oneof(
      fc.constant({}),
      stops(spots).filter(({ viaPoints = [] }) => viaPoints.length < 2),
    ),
    selector: fc.constant('PARETO'),
    tradeOff: fc.constant('open'),
    budgets: rarely(fc.tuple(budget)),
  });
  const frontOf = (points) =>
    points
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .filter((point, i, all) => all.findIndex((other) => other[1] <= point[1]) === i);
  return fc.assert(
    fc.asyncProperty(questions(FROM_ZERO, more).map(withStops), async (question) => {
      const { memory, candidates, endsOf } = await open(question);
      const found = grouped(await memory.paths(question.request), endsOf, (path) =>
        [path.cost, tradeOffOf(path)].map(rounded),
      );
      const all = grouped(
        candidates(),
        ({ ends }) => ends,
        (path) => [path.cost, sumAlong('open', path)].map(rounded),
      );
      expect(mapValues(found, frontOf)).toEqual(mapValues(all, frontOf));
    }),
    runs(120),
  );
});

test('alternatives are legal, and keep their promises', async () => {
  const more = () => ({
    selector: fc.constant('ALTERNATIVES'),
    maxStretch: fc.constant(9),
    maxOverlap: fc.constantFrom(0.5, 1),
  });
  let others = 0;
  await fc.assert(
    fc.asyncProperty(questions(FROM_ZERO, more), async (question) => {
      const { memory, candidates, endsOf } = await open(question);
      const [all, groups] = [candidates(), grouped(await memory.paths(question.request), endsOf, (path) => path)];
      expect(mapValues(groups, ([best]) => [rounded(best.cost)])).toEqual(cheapestOf(all));
      const known = new Set(all.map(({ cities, roads }) => `${cities} ${roads}`));
      for (const [best, ...rest] of Object.values(groups)) {
        const used = new Set(best.roadIds);
        for (const path of rest) {
          const shared = stepsOfPath(path).reduce((sum, { road, cost }) => sum + (used.has(`r${road}`) ? cost : 0), 0);
          expect([known.has(`${path.cityIds} ${path.roadIds}`), obeys('ACYCLIC', path.cityIds)]).toEqual([true, true]);
          expect(shared).toBeLessThanOrEqual(question.request.maxOverlap * best.cost + 1e-9);
          for (const id of path.roadIds) used.add(id);
          others++;
        }
      }
    }),
    runs(500),
  );
  expect(others).toBeGreaterThan(20);
});

test.each(MODES)('a pattern of two segments as %s obeys restrictions', (mode) =>
  fc.assert(
    fc.asyncProperty(
      maps(FROM_ZERO),
      fc.boolean(),
      fc.constantFrom(1, 3),
      fc.constantFrom('', " {_id: 'c0'}"),
      async (graph, isInbound, count, last) => {
        const road = (name) => (isInbound ? `<-[${name} COST ${name}.w]-` : `-[${name} COST ${name}.w]->`);
        const direction = isInbound ? 'INBOUND' : 'OUTBOUND';
        const all = everyPath(
          stepsOf(graph, () => direction),
          'c0',
          { mode, minHops: 1, maxHops: 5 },
        ).filter((path) => isLegal(graph, path, direction) && (!last || path.cities.at(-1) === 'c0'));
        const query = `MATCH p = CHEAPEST ${count} ${mode} ({_id: 'c0'})${road('e')}()${road('f')}{0,4}(${last}) RETURN p`;
        fc.pre(graph.roads.length > 0);
        expectSelection(await (await Memory.of(graph, engine)).paths(query), all, {
          count,
          isGrouped: false,
          byCost: true,
          hasCost: true,
        });
      },
    ),
    runs(80),
  ),
);

test('a matrix of cities or points has the costs of the cheapest trails', () => {
  const more = ({ point }) => ({
    cityFilter: fc.constant(undefined),
    points: fc.array(point, { minLength: 1, maxLength: 2 }),
  });
  return fc.assert(
    fc.asyncProperty(questions(undefined, more), fc.boolean(), fc.boolean(), async (question, fromPoints, toPoints) => {
      const { points, cost, direction, roadFilter } = question.request;
      // Only a longer run can make it worth while to take a road twice.
      const graph = { ...question.graph, restrictions: question.graph.restrictions.map((run) => run.slice(0, 2)) };
      const { memory, legs } = await open({ ...question, graph });
      const [from, to] = [fromPoints, toPoints].map((arePoints) => (arePoints ? points : Object.keys(graph.cities)));
      const wanted = from.map((a) => to.map((b) => rounded(Math.min(...legs(a, b).map((leg) => leg.cost)))));
      const request = {
        [fromPoints ? 'fromPoints' : 'from']: from,
        [toPoints ? 'toPoints' : 'to']: to,
        cost,
        direction,
        roadFilter,
      };
      for (const report of [undefined, 'w'])
        expect((await memory.ask('matrix', { ...request, report })).map((row) => row.map(rounded))).toEqual(wanted);
    }),
    runs(250),
  );
});

test('on a town, matrices, routes and reach equal a search over the last three roads, before and after a write', () => {
  const town = fc.tuple(picks(40), fc.nat(50), fc.constantFrom('OUTBOUND', 'INBOUND'), fc.boolean());
  return fc.assert(
    fc.asyncProperty(town, async ([chosen, seed, direction, isPrepared]) => {
      const roads = grid(5, (index) => scatter(index + seed) % 23).roads.filter(
        (_, index) => scatter(3 * index + seed) > 12,
      );
      const graph = { roads, restrictions: runsOf(roads, chosen) };
      const memory = await Memory.of(graph, engine);
      if (isPrepared) await memory.ask('prepare', { cost: 'w', direction });
      const ids = [...new Set(roads.flatMap((road) => road.slice(0, 2)))];
      for (const w of [roads[0][2].w, 77]) {
        if (w === 77) await memory.execute("MATCH ()-[e {_id: 'r0'}]->() SET e.w = 77");
        roads[0][2].w = w;
        const steps = stepsOf(graph, () => direction);
        const keyOf = (cities, taken) => `${taken.slice(-3)} ${cities.at(-1)}`;
        const moves = ids.flatMap((id) =>
          everyPath(steps, id, { mode: 'WALK', minHops: 1, maxHops: 4 })
            .filter((path) => isLegal(graph, path, direction))
            .map(({ cities, roads: taken, steps: all }) => ({
              from: keyOf(cities.slice(0, -1), taken.slice(0, -1)),
              to: keyOf(cities, taken),
              properties: all.at(-1).properties,
            })),
        );
        const rows = ids
          .slice(seed % 5)
          .filter((_, i) => i % 5 === 0)
          .map((id) => {
            const costs = [...plainCosts(moves, ` ${id}`)];
            return [
              id,
              ids.map((to) => Math.min(...costs.filter(([key]) => key.endsWith(` ${to}`)).map(([, cost]) => cost))),
            ];
          });
        const request = { cost: 'w', direction };
        const matrix = await memory.ask('matrix', { ...request, from: ids, to: ids });
        for (const [id, row] of rows) {
          expect(matrix[ids.indexOf(id)]).toEqual(row);
          const reached = await memory.ask('reachable', { ...request, from: [id], maxCost: 30 });
          expect(Object.fromEntries(reached.map(({ city, cost }) => [city.id, cost]))).toEqual(
            Object.fromEntries(ids.map((to, i) => [to, row[i]]).filter(([, cost]) => cost <= 30)),
          );
          for (const [i, to] of ids.entries())
            expect((await memory.paths({ ...request, from: [id], to: [to], mode: 'WALK' }))[0]?.cost ?? Infinity).toBe(
              row[i],
            );
        }
      }
    }),
    runs(12),
  );
});

test.each(MODES)('an open end as %s takes no loop around a ban that the mode forbids', (mode) => {
  // The way round the ban from a to d repeats the road from b to c; the way round the one from a to f repeats b alone.
  const loop = ['ab', 'bc', 'cd', 'ce', 'eb', 'bf', 'dg', 'fh'].map(([from, to]) => [from, to, { w: 1 }]);
  const restrictions = [
    ['r0', 'r1', 'r2'],
    ['r0', 'r5'],
  ];
  const city = fc.constantFrom(...'abcdefgh');
  const others = fc.array(fc.tuple(city, city, fc.record({ w: fc.constantFrom(0, 1, 9) })), { maxLength: 3 });
  return fc.assert(
    fc.asyncProperty(others, async (more) => {
      const graph = { roads: [...loop, ...more], restrictions };
      const memory = await Memory.of(graph, engine);
      const legal = everyPath(
        stepsOf(graph, () => 'OUTBOUND'),
        'a',
        { mode, minHops: 0, maxHops: 7 },
      ).filter((path) => isLegal(graph, path));
      const paths = await memory.paths({ from: ['a'], cost: 'w', mode, minHops: 0, maxHops: 7 });
      const costsBy = (items, endOf) => grouped(items, endOf, ({ cost }) => cost);
      expect(costsBy(paths, ({ target }) => target.id)).toEqual(
        cheapestOf(legal.map((path) => ({ ...path, ends: path.cities.at(-1) }))),
      );
    }),
    runs(40),
  );
});

test.each([true, false])('a long hop bound holds together with restrictions (prepared: %s)', (isPrepared) =>
  fc.assert(
    fc.asyncProperty(picks(60), fc.nat(50), async (chosen, seed) => {
      const { roads } = grid(9, (index) => scatter(index + seed) ** 3);
      const graph = { roads, restrictions: runsOf(roads, chosen).map((run) => run.slice(0, 2)) };
      const memory = await Memory.of(graph, engine);
      if (isPrepared) await memory.ask('prepare', { cost: 'w' });
      const steps = stepsOf(graph, () => 'OUTBOUND');
      const before = steps.map((step) =>
        [...steps.keys()].filter(
          (i) =>
            steps[i].to === step.from &&
            isLegal(graph, { cities: [steps[i].from, step.from, step.to], roads: [steps[i].road, step.road] }),
        ),
      );
      let costs = steps.map(({ from, properties }) => (from === '1,0' ? properties.w : Infinity));
      for (let maxHops = 2; maxHops <= 22; maxHops++) {
        costs = costs.map((cost, i, known) =>
          Math.min(cost, ...before[i].map((last) => known[last] + steps[i].properties.w)),
        );
        const wanted = Math.min(...costs.filter((_, i) => steps[i].to === '8,7'));
        expect((await memory.paths({ from: ['1,0'], to: ['8,7'], cost: 'w', maxHops }))[0]?.cost ?? Infinity).toBe(
          wanted,
        );
      }
    }),
    runs(8),
  ),
);

describe('at a junction with a banned turn', async () => {
  const at = (x, y) => ({ longitude: x / 100, latitude: y / 100 });
  const bend = {
    type: 'LineString',
    coordinates: [
      [0.01, 0],
      [0.02, 0.005],
      [0, 0],
    ],
  };
  const memory = await Memory.of(
    {
      cities: { w: at(-1, 0), x: at(0, 0), n: at(0, 1), e: at(1, 0), f: at(1, -1) },
      roads: [
        ['w', 'x'],
        ['x', 'n'],
        ['x', 'e'],
        ['e', 'f'],
        ['f', 'x'],
        ['e', 'x', bend],
      ].map(([from, to, geometry]) => [from, to, { w: 10, geometry }]),
      restrictions: [['r0', 'r1']],
    },
    engine,
  );
  const [ends, around] = [{ from: ['w'], to: ['n'] }, 'w x e f x n'];

  test.each([
    [ends, [around]],
    [{ ...ends, ignoreRestrictions: true }, ['w x n']],
    [{ ...ends, selector: 'ALL' }, ['w x n']],
    [{ ...ends, via: ['x'] }, ['w x n']],
    [{ query: "ANY SHORTEST ({_id: 'w'})->+({_id: 'n'})", ignoreRestrictions: true }, ['w x n']],
    ["MATCH p = ({_id: 'w'})-[*BFS]->({_id: 'n'}) RETURN p", [around]],
    ["MATCH p = ({_id: 'x'})-[*WSHORTEST (r, n | r.w)]->({_id: 'x'}) RETURN p", []],
    ['FOR p IN OUTBOUND K_SHORTEST_PATHS "w" TO "n" Road RETURN p', []],
    ['FOR p IN 1..2 OUTBOUND K_PATHS "w" TO "n" Road RETURN p', ['w x n']],
  ])('%j gives %j', async (request, routes) => {
    expect((await memory.paths(request)).map(routeOf)).toEqual(routes);
  });

  test('a pattern without a selector ignores it, also where only its ends are read', async () => {
    expect(await memory.rows("MATCH ({_id: 'w'})-[*..2]->(b) RETURN count(DISTINCT b)")).toEqual([[3]]);
  });

  test.each([
    [{ ...ends, avoid: ['f'] }, 'RESTRICTION'],
    [{ ...ends, mode: 'ACYCLIC' }, 'BOUND'],
    [
      {
        ...ends,
        avoidArea: {
          type: 'Polygon',
          coordinates: [
            [
              [-0.001, 0.004],
              [0.001, 0.004],
              [0, 0.006],
              [-0.001, 0.004],
            ],
          ],
        },
      },
      'FILTER',
    ],
    [{ fromPoint: at(0, 0.5), to: ['w'] }, 'DIRECTION'],
  ])('%j has no path because of %s', async (request, reason) => {
    expect([await memory.paths(request), (await memory.ask('whyNoPath', request)).reason]).toEqual([[], reason]);
  });

  test('the geometry follows shapes, and only the part travelled', async () => {
    const [path] = await memory.paths({
      fromPoint: at(0.25, -0.01),
      viaPoints: [at(0.5, -0.01)],
      toPoint: at(-0.01, 0.5),
      cost: 'w',
      ignoreRestrictions: true,
    });
    expect([routeOf(path), stepsOfPath(path).map(({ cost }) => rounded(cost))]).toEqual(['x e x n', [7.5, 10, 5]]);
    expect(geometryOf(path).coordinates.map((position) => position.map(rounded))).toEqual([
      [0.0025, 0],
      ...bend.coordinates,
      [0, 0.005],
    ]);
  });

  test.each([
    [{ fromPoint: at(50, 50) }, 'NOT_FOUND', '1000 m'],
    [{ fromPoint: { ...at(0, 0), radius: -1 } }, 'BAD_USER_INPUT', '`radius`'],
    [{ fromPoint: { latitude: 91, longitude: 0 } }, 'BAD_USER_INPUT', 'latitude'],
    [{ ...ends, toPoint: at(0, 0) }, 'BAD_USER_INPUT', '`toPoint` cannot be combined with `to`'],
    [{ ...ends, via: [], viaPoints: [at(0, 0)] }, 'BAD_USER_INPUT', '`viaPoints` cannot be combined with `via`'],
  ])('%j is %s', async (request, code, text) => {
    expect(await failureOf(memory.paths(request))).toMatchObject({ code, message: expect.stringContaining(text) });
  });

  test('a service area reaches as far along a road as its cost lasts', async () => {
    const areas = await memory.ask('serviceAreas', { fromPoint: at(-0.5, 0), cost: 'w', maxCosts: [2, 10] });
    const east = areas.map(({ geometry }) => Math.max(...geometry.coordinates.flat(2).map(([longitude]) => longitude)));
    expect(east.map((longitude) => Math.round(1000 * longitude))).toEqual([-3, 5]);
  });
});

test('a point passes over a stub that leads the wrong way for it', async () => {
  const at = (x, y) => ({ longitude: x / 1000, latitude: y / 1000 });
  const memory = await Memory.of(
    {
      cities: { a: at(0, 0), b: at(2, 0), border: at(0, 2) },
      roads: [
        ['a', 'b', {}],
        ['b', 'a', {}],
        ['a', 'border', { stub: 'out' }],
      ],
    },
    engine,
  );
  const routes = async (request) => (await memory.paths(request)).map(routeOf);
  expect(await routes({ from: ['b'], toPoint: at(0.5, 1) })).toEqual(['b a border']);
  expect(await routes({ fromPoint: at(0.5, 1), to: ['b'] })).toEqual(['a b']);
  expect(await routes({ fromPoint: at(0.5, 1), to: ['b'], direction: 'INBOUND' })).toEqual(['border a b']);
});
