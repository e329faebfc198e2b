import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { RULES } from '../../engine/optimize/optimize.js';
import { everyPath, stepsOf } from '../support/brute-force.js';
import { runs, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const ruleNames = Object.keys(RULES);
const engines = new Map(
  [[], ruleNames, ...ruleNames.map((name) => [name])].map((skippedRules) => [
    `without ${skippedRules.length > 1 ? 'any rule' : (skippedRules[0] ?? 'nothing')}`,
    new Engine({ skippedRules }),
  ]),
);
const prepared = new Engine();
afterAll(() => Promise.all([...engines.values(), prepared].map((engine) => engine.close())));

/** Conditions on a city: the text for a variable, and its meaning. */
const ENDS = [
  [() => 'true', () => true],
  [(v) => `${v}._id = 'c0'`, ({ id }) => id === 'c0'],
  [(v) => `${v}._id IN ['c2', 'c0', 'c1']`, ({ id }) => ['c0', 'c1', 'c2'].includes(id)],
  [(v) => `${v}.rank = 1`, ({ rank }) => rank === 1],
  [(v) => `${v}.rank + 1 > 2`, ({ rank }) => rank > 1],
];
const CONDITIONS = [
  ['true', () => true],
  ['cost <= 3', ({ cost }) => cost <= 3],
  ['2 > hops', ({ hops }) => hops < 2],
  ['hops >= 2', ({ hops }) => hops >= 2],
  ['a <> b', ({ a, b }) => a.id !== b.id],
  ['a.rank = b.rank', ({ a, b }) => a.rank === b.rank],
];
const ascending = (a, b) => a - b;
const distinct = (items) => [...new Set(items)];
const extreme = (pick, values) => (values.length === 0 ? null : pick(...values));
/** What RETURN projects, and the rows that it gives. Those of the first kind are in order. */
const ORDERED = [
  [
    'cost ORDER BY cost LIMIT 2',
    (rows) =>
      rows
        .map((r) => r.cost)
        .sort(ascending)
        .slice(0, 2),
  ],
  [
    'hops ORDER BY hops, b._id SKIP 1 LIMIT 2',
    (rows) =>
      rows
        .map((r) => r.hops)
        .sort(ascending)
        .slice(1, 3),
  ],
  [
    'DISTINCT cost ORDER BY cost LIMIT 3',
    (rows) =>
      distinct(rows.map((r) => r.cost))
        .sort(ascending)
        .slice(0, 3),
  ],
  [
    'cost ORDER BY cost DESC LIMIT 1',
    (rows) =>
      rows
        .map((r) => r.cost)
        .sort(ascending)
        .slice(-1),
  ],
  [
    'min(cost)',
    (rows) => [
      extreme(
        Math.min,
        rows.map((r) => r.cost),
      ),
    ],
  ],
  [
    'min(hops)',
    (rows) => [
      extreme(
        Math.min,
        rows.map((r) => r.hops),
      ),
    ],
  ],
  [
    'max(hops)',
    (rows) => [
      extreme(
        Math.max,
        rows.map((r) => r.hops),
      ),
    ],
  ],
  [
    'max(b.rank)',
    (rows) => [
      extreme(
        Math.max,
        rows.map((r) => r.b.rank),
      ),
    ],
  ],
  ['count(*)', (rows) => [rows.length]],
  ['sum(cost)', (rows) => [rows.reduce((sum, r) => sum + r.cost, 0)]],
  ['count(DISTINCT b._id)', (rows) => [distinct(rows.map((r) => r.b.id)).length]],
];
const UNORDERED = [
  ['a._id, b._id, cost', (rows) => rows.map((r) => [r.a.id, r.b.id, r.cost])],
  ['DISTINCT a._id, b._id', (rows) => distinct(rows.map((r) => `${r.a.id} ${r.b.id}`)).map((pair) => pair.split(' '))],
  [
    'b._id, min(hops)',
    (rows) =>
      distinct(rows.map((r) => r.b.id)).map((id) => [
        id,
        Math.min(...rows.filter((r) => r.b.id === id).map((r) => r.hops)),
      ]),
  ],
];
const OUTPUTS = [
  ...ORDERED.map(([text, values]) => [text, (rows) => values(rows).map((value) => [value]), true]),
  ...UNORDERED,
];
const SELECTORS = {
  '': null,
  'ALL SHORTEST': 'hops',
  'ALL CHEAPEST': 'cost',
  'ANY SHORTEST': 'hops',
  'ANY CHEAPEST': 'cost',
};
const ARROWS = { OUTBOUND: ['-', '->'], INBOUND: ['<-', '-'], ANY: ['-', '-'] };

const questions = fc
  .record({
    selector: fc.constantFrom('', ...Object.keys(SELECTORS)),
    mode: fc.constantFrom('TRAIL', 'ACYCLIC', 'SIMPLE'),
    direction: fc.constantFrom('OUTBOUND', 'OUTBOUND', 'INBOUND', 'ANY'),
    label: fc.constantFrom('', '', 'Road'),
    bounds: fc.constantFrom([0, Infinity], [1, Infinity], [1, 1], [1, 3], [2, 20]),
    hasCost: fc.boolean(),
    first: fc.constantFrom(...ENDS),
    last: fc.constantFrom(...ENDS),
    placement: fc.constantFrom('inline', 'trailing', 'before', 'after', 'loop'),
    condition: fc.constantFrom(CONDITIONS[0], ...CONDITIONS),
    output: fc.constantFrom(...OUTPUTS),
  })
  .map((question) => ({ ...question, hasCost: question.hasCost || question.selector.includes('CHEAPEST') }))
  // ANY leaves open which of the tied paths it takes, so only the rank of that path may be read.
  .filter(({ selector, hasCost, condition, output }) => {
    const other = SELECTORS[selector] === 'cost' ? 'hops' : hasCost ? 'cost' : undefined;
    return !selector.startsWith('ANY') || other === undefined || !`${condition[0]} ${output[0]}`.includes(other);
  });

function textOf({ selector, mode, direction, label, bounds, hasCost, first, last, placement, condition, output }) {
  const [left, right] = ARROWS[direction];
  const road = `${left}[e${label && `:${label}`}${hasCost ? ' COST e.w' : ''}]${right}{${bounds[0]},${bounds[1] === Infinity ? '' : bounds[1]}}`;
  const match = (a, b) => `MATCH p = ${selector} ${mode} (${a})${road}(${b})`;
  const [onFirst, onLast] = [first[0]('a'), last[0]('b')];
  const head = {
    inline: match(`a WHERE ${onFirst}`, `b:City WHERE ${onLast}`),
    trailing: `${match('a', 'b')} WHERE ${onLast} AND ${onFirst}`,
    before: `MATCH (b:City WHERE ${onLast}) LET x = 1 MATCH (a WHERE ${onFirst}) ${match('a', 'b')}`,
    after: `${match('a', 'b')} LET y = b, x = 1 FILTER ${last[0]('y')} AND ${onFirst}`,
    loop: `FOR i IN ['c0', 'c1', 'c2', 'c3', 'c4'] ${match(`a WHERE ${onFirst}`, `b WHERE b._id = i AND ${onLast}`)}`,
  }[placement];
  return `${head} LET cost = path_cost(p), hops = path_length(p) FILTER ${condition[0]} RETURN ${output[0]}`;
}

function bruteForce(graph, { selector, mode, direction, label, bounds, hasCost, first, last, condition, output }) {
  const steps = stepsOf(graph, (own) => (label === '' || own === label ? direction : null));
  const city = (id) => ({ id, ...graph.cities[id] });
  const rows = Object.keys(graph.cities)
    .flatMap((source) => everyPath(steps, source, { mode, minHops: bounds[0], maxHops: bounds[1] }))
    .map(({ cities, roads, cost }) => ({
      a: city(cities[0]),
      b: city(cities.at(-1)),
      hops: roads.length,
      cost: hasCost ? cost : roads.length,
    }))
    .filter(({ a, b }) => first[1](a) && last[1](b));
  const rank = SELECTORS[selector];
  const selected = rows.filter((row) => {
    if (rank === null) return true;
    const rivals = rows.filter(({ a, b }) => a.id === row.a.id && b.id === row.b.id);
    const best = rivals.filter((rival) => rivals.every((other) => other[rank] >= rival[rank]));
    return selector.startsWith('ALL') ? best.includes(row) : best[0] === row;
  });
  return output[1](selected.filter(condition[1]));
}

/** The same graph for every engine, one of which has hierarchies. */
async function expectEverywhere(graph, query, wanted, isOrdered, preparations = []) {
  const { catalog } = await Memory.of(graph, prepared);
  for (const request of preparations) await prepared.prepare(catalog, request, prepared.startRun());
  const arranged = (rows) => (isOrdered ? rows : rows.map((row) => JSON.stringify(row)).sort());
  for (const [name, engine] of [...engines, ['with hierarchies', prepared]]) {
    const { rows } = await engine.table(catalog, { query }, engine.startRun());
    expect(arranged(rows), `${name}: ${query}`).toEqual(arranged(wanted));
  }
}

test('questions about paths equal brute force with each rule on and off, and with and without a hierarchy', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.negative], 5, 6),
      questions,
      (graph, question) => {
        const { direction, label, hasCost, output } = question;
        const request = { cost: hasCost ? 'w' : undefined, direction, follow: label ? [{ label }] : undefined };
        return expectEverywhere(graph, textOf(question), bruteForce(graph, question), output[2], [request]);
      },
    ),
    runs(300),
  ));

const roadsOf = ({ roads }) =>
  roads.map(([from, to, properties, label], index) => ({ id: `r${index}`, from, to, label, ...properties }));
const reach = (graph, source, most) =>
  distinct(
    everyPath(
      stepsOf(graph, () => 'OUTBOUND'),
      source,
      { mode: 'TRAIL', minHops: 1, maxHops: most },
    ).map(({ cities }) => cities.at(-1)),
  );
const cheapest = (graph, source) => {
  const paths = everyPath(
    stepsOf(graph, () => 'OUTBOUND'),
    source,
    { mode: 'ACYCLIC', minHops: 1, maxHops: Infinity },
  );
  return distinct(paths.map(({ cities }) => cities.at(-1))).map((id) => [
    id,
    Math.min(...paths.filter(({ cities }) => cities.at(-1) === id).map(({ cost }) => cost)),
  ]);
};

test.each([
  [
    "MATCH (a)-[e {_id: 'r1'}]-(b) RETURN a._id, b._id",
    (g) =>
      stepsOf(g, () => 'ANY')
        .filter(({ road }) => road === 'r1')
        .map(({ from, to }) => [from, to]),
  ],
  [
    "MATCH (a)-[e]->(b)-[f]->(c) WHERE f._id IN ['r0', 'r2'] RETURN e._id, f._id",
    (g) =>
      roadsOf(g).flatMap((e) =>
        roadsOf(g)
          .filter((f) => f.id !== e.id && f.from === e.to && ['r0', 'r2'].includes(f.id))
          .map((f) => [e.id, f.id]),
      ),
  ],
  [
    'MATCH ()-[e:Road]->() WITH e.w AS w WHERE w > 1 RETURN count(*)',
    (g) => [[roadsOf(g).filter(({ label, w }) => label === 'Road' && w > 1).length]],
  ],
  [
    'MATCH (a)-[e]->(a) RETURN e._id',
    (g) =>
      roadsOf(g)
        .filter(({ from, to }) => from === to)
        .map(({ id }) => [id]),
  ],
  [
    'MATCH (a) OPTIONAL MATCH (a)-[e]->(b) WHERE e.w > 1 RETURN a._id, count(b)',
    (g) => Object.keys(g.cities).map((id) => [id, roadsOf(g).filter(({ from, w }) => from === id && w > 1).length]),
  ],
  [
    'FOR a IN City FOR v, e IN 1..1 OUTBOUND a Road FILTER e.w > 1 RETURN e._id',
    (g) =>
      roadsOf(g)
        .filter(({ label, w }) => label === 'Road' && w > 1)
        .map(({ id }) => [id]),
  ],
  [
    'FOR v IN 1..3 OUTBOUND "c0" GRAPH "default" OPTIONS {bfs: true} RETURN DISTINCT v._id',
    (g) => reach(g, 'c0', 3).map((id) => [id]),
  ],
  ['FOR v IN 1..3 OUTBOUND "c0" GRAPH "default" RETURN DISTINCT v._id', (g) => reach(g, 'c0', 3).map((id) => [id])],
  ["MATCH (a {_id: 'c0'})-[*]->(b) WITH DISTINCT b RETURN b._id", (g) => reach(g, 'c0', Infinity).map((id) => [id])],
  [
    "MATCH ({_id: 'c0'})-[*wShortest (e, n | e.w) t (e, n, p, w | w < 4)]->(b) RETURN b._id, t",
    (g) => cheapest(g, 'c0').filter(([, cost]) => cost < 4),
  ],
  [
    "MATCH (b)<-[*wShortest (e, n | e.w) t]-({_id: 'c0'}) WITH b, t AS u WHERE 3 >= u RETURN b._id, u",
    (g) => cheapest(g, 'c0').filter(([, cost]) => cost <= 3),
  ],
])('with each rule on and off: %s', (query, wanted) =>
  fc.assert(
    fc.asyncProperty(smallGraphs([WEIGHTS.positive, WEIGHTS.zeros], 5, 7), (graph) =>
      expectEverywhere(graph, query, wanted(graph), false),
    ),
    runs(25),
  ),
);

const ROUTE = "MATCH p = ANY CHEAPEST (a {_id: 'c0'})-[e COST e.w]->+(b)";

test.each([
  ['unrollSingleRoads', 'FOR v, e IN 1..1 OUTBOUND "c0" Road RETURN e.w', /Roads /],
  ['askForLess', `${ROUTE} RETURN max(path_cost(p))`, /max\(cost#\d+\)/],
  ['inlineSimpleValues', 'MATCH (a) WITH a._id AS id WHERE id = "c0" RETURN id', /SEEK a._id = "c0"/],
  ['pushFilters', 'MATCH (a)->+(b) WHERE b.rank > 1 RETURN a', /\(b WHERE b.rank > 1\)/],
  [
    'foldCities',
    "MATCH (b {rank: 1}) WITH b MATCH (a {_id: 'c0'})-[*BFS]->(b) RETURN b",
    /Search .*\(b SEEK b.rank = 1\)/,
  ],
  ['seek', "MATCH (a)-[e {_id: 'r0'}]->(b) RETURN a", /a SEEK e._id/],
  ['reachability', "MATCH ({_id: 'c0'})-[*]->(b) RETURN count(DISTINCT b)", /Search SHORTEST 1/],
  [
    'pushBudgets',
    "MATCH p = ANY CHEAPEST (({_id: 'a'})-[e COST e.w]->+(b) WHERE sum(e.w) <= 3) RETURN p",
    /budget sum/,
  ],
  ['pushBounds', `${ROUTE} WHERE path_cost(p) < 3 RETURN b`, /up to 3/],
  ['stopEarly', `${ROUTE} RETURN b ORDER BY path_cost(p) LIMIT 1`, /Top .*\n.*stops early/],
  ['deferValues', 'MATCH (a) RETURN toString(a) ORDER BY a.rank LIMIT 1', /^Let .*\n *Slice/],
  ['ignoreOrder', `${ROUTE} RETURN count(*)`, /in any order/],
  ['chooseEnd', "MATCH p = ANY SHORTEST (a)->+(b {_id: 'c1'}) RETURN a", /from either end/],
  [
    'shareSearches',
    "FOR i IN ['c1'] MATCH p = ANY SHORTEST ({_id: 'c0'})->+({_id: i}) RETURN p",
    /shared between rows/,
  ],
  ['scanRoads', 'MATCH ()-[e]->() RETURN e', /^Roads /],
])('%s shows in the plan', async (rule, query, mark) => {
  const { catalog } = await Memory.of({ roads: [['c0', 'c1', { w: 1 }]] }, prepared);
  const planBy = async (engine) => {
    const run = Object.assign(engine.startRun(), { isExplained: true });
    await engine.table(catalog, { query }, run);
    return run.plan();
  };
  expect(await planBy(engines.get('without nothing'))).toMatch(mark);
  expect(await planBy(engines.get(`without ${rule}`))).not.toMatch(mark);
});

test('the distinct cities of a depth-first traversal keep its order, and come at any depth', async () => {
  const side = 12;
  const roads = Array.from({ length: side * side }, (_, i) => i).flatMap((i) =>
    [i % side < side - 1 && i + 1, i + side < side * side && i + side].filter(Boolean).map((j) => [`c${i}`, `c${j}`]),
  );
  const memory = await Memory.of({ roads }, prepared);
  const traverse = async (depth, distinct) =>
    (await memory.rows(`FOR v IN 1..${depth} ANY "c0" Road RETURN ${distinct} v._key`)).flat();
  expect(await traverse(5, 'DISTINCT')).toEqual([...new Set(await traverse(5, ''))]);
  const all = await traverse(40, 'DISTINCT');
  expect(all).toHaveLength(side * side);
  expect(all.slice(0, side - 1)).toEqual(Array.from({ length: side - 1 }, (_, i) => `c${i + 1}`));
});

test('a condition that can fail is not moved to rows that an earlier clause has dropped', async () => {
  const cities = { a: { v: 1 }, b: { v: 5 }, c: { v: 'text' } };
  const memory = await Memory.of({ cities, roads: [['a', 'b']] }, prepared);
  expect(await memory.rows('MATCH (x)-->(y) WITH y, x.v AS v WHERE y.v - 1 > 2 RETURN y._id')).toEqual([['b']]);
});

test("one statement's page does not stop the search of the next", async () => {
  const memory = await Memory.of(
    {
      roads: [
        ['a', 'b', { w: 1 }],
        ['c', 'd', { w: 5 }],
      ],
    },
    prepared,
  );
  const nearest = (id) =>
    `MATCH p = ANY CHEAPEST ({_id: '${id}'})-[e COST e.w]->+(b) RETURN b._id ORDER BY path_cost(p) LIMIT 1`;
  expect((await memory.execute(`${nearest('a')}; ${nearest('c')}`)).table.rows).toEqual([['d']]);
});
