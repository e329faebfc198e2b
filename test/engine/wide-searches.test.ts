import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { plainCosts, stepsOf } from '../support/brute-force.js';
import { grid, runs, scatter } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

// On small graphs a search ends before it makes a batch, sweeps a hierarchy, or leaves part of a product unexplored.

const engine = new Engine({ autoPrepareCities: Infinity });
afterAll(() => engine.close());

const SIZE = 18;
const rounded = (rows) =>
  rows.map((row) => row.map((value) => (typeof value === 'number' ? Number(value.toFixed(9)) : value)));
const ascending = (a, b) => a - b;

/** A grid with some one-way streets, tolls, and fuel. */
function town(weight) {
  const roads = grid(SIZE, weight)
    .roads.filter((_, index) => index % 11 !== 3)
    .map(([from, to, { w }], index) => [from, to, { w, toll: Number(scatter(index) % 6 === 0) }]);
  const ids = [...new Set(roads.flatMap((road) => road.slice(0, 2)))];
  return { roads, ids, cities: Object.fromEntries(ids.map((id, index) => [id, { fuel: index % 41 === 7 }])) };
}

/** Plain costs in copies of the graph, one for each state. `moves` lists [state, next state, cost or undefined]. */
function layeredCosts(steps, source, moves) {
  const layered = moves.flatMap(([state, next, costOf]) =>
    steps.flatMap((step) =>
      costOf(step) === undefined
        ? []
        : [{ from: `${state} ${step.from}`, to: `${next} ${step.to}`, properties: { w: costOf(step) } }],
    ),
  );
  return plainCosts(layered, `0 ${source}`);
}

const TOWNS = [
  ['whole', town(scatter)],
  ['fractional', town((index) => [0.3, 0.1, 0.2, 0.7][scatter(index) % 4])],
  ['fractional and zero', town((index) => [0, 0.1, 0.2, 0.7][scatter(index) % 4])],
].flatMap(([name, graph]) => [
  [`${name} costs, with a hierarchy`, graph, true],
  [`${name} costs, without one`, graph, false],
]);

async function open(graph, isPrepared) {
  const memory = await Memory.of(graph, engine);
  if (isPrepared) await memory.ask('prepare', { cost: 'w' });
  return memory;
}

test.each(TOWNS)('one city to many equals plain Dijkstra on %s', async (_name, graph, isPrepared) => {
  const memory = await open(graph, isPrepared);
  const city = fc.constantFrom(...graph.ids);
  const used = new Set();
  await fc.assert(
    fc.asyncProperty(
      city,
      fc.uniqueArray(city, { minLength: 20, maxLength: 40 }),
      fc.boolean(),
      fc.boolean(),
      async (a, ids, isInbound, isWrittenBackwards) => {
        const costs = plainCosts(
          stepsOf(graph, () => (isInbound ? 'INBOUND' : 'OUTBOUND')),
          a,
        );
        const road = isInbound === isWrittenBackwards ? '-[e COST e.w]->' : '<-[e COST e.w]-';
        const match = (b, quantifier = '*') =>
          `MATCH p = ANY CHEAPEST ${isWrittenBackwards ? `${b}${road}${quantifier}({_id: $a})` : `({_id: $a})${road}${quantifier}${b}`} LET cost = path_cost(p)`;
        const all = [...costs.values()].sort(ascending);
        const limit = all[all.length >> 1] + 0.05;
        const expectRows = async (query, wanted) => {
          expect(rounded(await memory.rows(query, { a, ids, limit })), query).toEqual(rounded(wanted));
          for (const algorithm of memory.run.algorithms) used.add(algorithm);
        };
        const byId = (entries) => entries.sort(([x], [y]) => (x < y ? -1 : 1));
        await expectRows(`${match('(b)')} RETURN b._id, cost ORDER BY b._id`, byId([...costs]));
        await expectRows(
          `${match('(b)', '{0,900}')} RETURN b._id, reduce(s = 0, r IN edges(p) | s + r.w) ORDER BY b._id`,
          byId([...costs]),
        );
        await expectRows(
          `${match('(b)')} RETURN cost`,
          all.map((cost) => [cost]),
        );
        await expectRows(`${match('(b)')} FILTER cost < $limit RETURN count(*), max(cost)`, [
          [all.filter((cost) => cost < limit).length, all.findLast((cost) => cost < limit)],
        ]);
        await expectRows(`${match('(b)')} RETURN count(*), sum(path_length(p) - size(node_ids(p)))`, [
          [all.length, -all.length],
        ]);
        const withFuel = [...costs]
          .filter(([id]) => graph.cities[id].fuel)
          .map(([, cost]) => [cost])
          .sort(([x], [y]) => x - y);
        for (const b of ['(b WHERE b.fuel)', '(b {fuel: true})'])
          await expectRows(`${match(b)} RETURN cost ORDER BY cost LIMIT 3`, withFuel.slice(0, 3));
        const listed = ids.filter((id) => costs.has(id)).map((id) => [id, costs.get(id)]);
        await expectRows(`${match('(b WHERE b._id IN $ids)')} RETURN b._id, cost`, listed);
        await expectRows(`FOR i IN $ids ${match('(b {_id: i})')} RETURN b._id, cost`, listed);
        const hops = plainCosts(
          stepsOf(graph, () => 'OUTBOUND').map((step) => ({ ...step, properties: { w: 1 } })),
          a,
        );
        for (const [pattern, most] of [
          ['-[*]->', Infinity],
          ['-[*1..9]->', 9],
          ['-->()-[*0..]->', Infinity],
        ])
          await expectRows(`MATCH (a {_id: $a})${pattern}(b) WHERE a <> b RETURN count(DISTINCT b)`, [
            [[...hops.values()].filter((count) => count > 0 && count <= most).length],
          ]);
      },
    ),
    runs(6),
  );
  expect(used.has('CONTRACTION_HIERARCHY')).toBe(isPrepared);
});

const plain = ({ properties }) => properties.w;
const free = ({ properties }) => (properties.toll === 0 ? properties.w : undefined);
const dear = ({ properties }) => 10 * properties.w;
const FREE = (n) => `((u${n})-[e${n} COST e${n}.w]->(v${n}) WHERE e${n}.toll = 0)*`;

test.each(TOWNS)(
  'patterns of several segments equal Dijkstra on a layered graph, on %s',
  async (_name, graph, isPrepared) => {
    const memory = await open(graph, isPrepared);
    const steps = stepsOf(graph, () => 'OUTBOUND');
    const city = fc.constantFrom(...graph.ids);
    const patterns = [
      [
        '-[f COST 10 * f.w]->{2}()-[e COST e.w]->*',
        [
          [0, 1, dear],
          [1, 2, dear],
          [2, 2, plain],
        ],
        [2],
      ],
      [
        '-[e COST e.w]->*()-[f COST 10 * f.w]->{1,2}',
        [
          [0, 0, plain],
          [0, 1, dear],
          [1, 2, dear],
        ],
        [1, 2],
      ],
      [
        '-[e COST e.w]->+(m WHERE m.fuel)-[f COST f.w / 2]->*',
        [
          [0, 0, plain],
          [0, 1, (step) => (graph.cities[step.to].fuel ? plain(step) : undefined)],
          [1, 1, (step) => plain(step) / 2],
        ],
        [1],
      ],
      [
        "-[e COST e.w + e.toll]->+({_id: '9,2'})-[f COST f.w + f.toll]->*",
        [
          [0, 0],
          [0, 1, '9,2'],
          [1, 1],
        ].map(([state, next, stop]) => [
          state,
          next,
          ({ to, properties: { w, toll } }) => (stop && to !== stop ? undefined : w + toll),
        ]),
        [1],
      ],
      [
        `${FREE(1)}()-[f COST f.w]->?()${FREE(2)}`,
        [
          [0, 0, free],
          [0, 1, plain],
          [1, 1, free],
        ],
        [0, 1],
      ],
    ];
    await fc.assert(
      fc.asyncProperty(city, city, fc.constantFrom(...patterns), async (a, b, [pattern, moves, finals]) => {
        const costs = layeredCosts(steps, a, moves);
        const best = Math.min(...finals.map((state) => costs.get(`${state} ${b}`) ?? Infinity));
        const wanted = rounded(best === Infinity ? [] : [[best]]);
        const ask = async (selector, first, last) =>
          rounded(
            await memory.rows(`MATCH p = ${selector} WALK ${first}${pattern}${last} RETURN path_cost(p)`, { a, b }),
          );
        expect(await ask('ANY CHEAPEST', '({_id: $a})', '({_id: $b})')).toEqual(wanted);
        // These ends are tests, so the search goes backwards from the named one, or without bounds.
        expect(await ask('ANY CHEAPEST', '(x WHERE upper(x._id) = $a)', '({_id: $b})')).toEqual(wanted);
        const unguided = await ask('CHEAPEST 4', '({_id: $a})', '(y WHERE upper(y._id) = $b)');
        expect(unguided.slice(0, 1)).toEqual(wanted);
        expect(await ask('CHEAPEST 4', '({_id: $a})', '({_id: $b})')).toEqual(unguided);
      }),
      runs(30),
    );
  },
);

test('a cost that a prepared one bounds is exact, is guided by its hierarchy, and starts no build at first', async () => {
  const graph = town(scatter);
  const eager = new Engine({ autoPrepareCities: 100 });
  const memory = await Memory.of(graph, eager);
  await memory.ask('prepare', { cost: 'w' });
  const city = fc.constantFrom(...graph.ids);
  let step = 0;
  await fc.assert(
    fc.asyncProperty(
      city,
      city,
      fc.constantFrom(0.5, 1, 3),
      fc.constantFrom('OUTBOUND', 'INBOUND'),
      async (a, b, factor, direction) => {
        fc.pre(a !== b);
        const toll = ++step / 64;
        const steps = stepsOf(graph, () => direction).map((each) => ({
          ...each,
          properties: { w: factor * each.properties.w + toll * each.properties.toll },
        }));
        const [path] = await memory.paths({ from: [a], to: [b], direction, cost: `${factor} * w + ${toll} * toll` });
        expect([path?.cost, memory.run.algorithms, eager.preparer.pendingBuilds]).toEqual([
          plainCosts(steps, a).get(b),
          ['HIERARCHY_A_STAR'],
          0,
        ]);
      },
    ),
    runs(40),
  );
  await eager.close();
});

test('new costs on a graph that is large enough to reuse their memory stay exact', async () => {
  const memory = new Memory(engine);
  await memory.execute("INSERT ({_id: 'a'})-[:Road {w: 2}]->({_id: 'b'})-[:Rail {w: 3}]->({_id: 'c'})");
  await memory.change(function* (draft) {
    for (let i = 0; i < 120_000; i++) draft.insertRoad({ label: 'Road', from: 2, to: 2, properties: { w: 1 } });
    yield;
  });
  const costOf = async (request) => (await memory.paths({ from: ['a'], to: ['c'], ...request }))[0]?.cost;
  expect([
    await costOf({ cost: 'w + 1', direction: 'ANY' }),
    await costOf({ cost: 'w + 2', from: ['c'], to: ['a'] }),
    await costOf({ cost: 'w + 3', follow: [{ label: 'Road' }] }),
    await costOf({ cost: 'w + 4' }),
    await costOf({ cost: 'w + 1', direction: 'ANY' }),
  ]).toEqual([7, undefined, undefined, 13, 7]);
});
