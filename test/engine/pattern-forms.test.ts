import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { everyPath, expectSelection, obeys, stepsOf } from '../support/brute-force.js';
import { runs, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { failureOf, Memory, routeOf } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

const graphs = smallGraphs([WEIGHTS.positive], 4, 5);
const pathsFrom = (graph, direction, mode = 'TRAIL', minHops = 0, maxHops = Infinity) =>
  everyPath(
    stepsOf(graph, () => direction),
    'c0',
    { mode, minHops, maxHops },
  );
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const upTo = (last) => Array.from({ length: last + 1 }, (_, index) => index);
const isLight = (step) => step.properties.w <= 2;
const isOpen = (step) => step.properties.open > 0;
const ROADS = '[r IN relationships(p) | r._id]';

/** The first city is named either at the start of the pattern or, turned round, at its end. */
const forAllGraphs = (check, ...others) =>
  fc.assert(
    fc.asyncProperty(graphs, ...others, async (graph, ...values) =>
      check(graph, await Memory.of(graph, engine), ...values),
    ),
    runs(200),
  );

test('Cypher gives a row for each way of splitting a path, and GQL one for all', () =>
  forAllGraphs(async (graph, memory) => {
    const paths = pathsFrom(graph, 'OUTBOUND');
    const splits = paths.flatMap(({ roads }) => upTo(roads.length).map(() => [roads]));
    for (const pattern of ['-[*0..]->()-[*0..]->', '-->*()-->*']) {
      for (const end of ['', "{_id: 'c1'}"]) {
        const wanted = splits.filter(
          ([roads]) => !end || paths.find((path) => path.roads === roads).cities.at(-1) === 'c1',
        );
        expect(sorted(await memory.rows(`MATCH p = ({_id: 'c0'})${pattern}(${end}) RETURN ${ROADS}`))).toEqual(
          sorted(wanted),
        );
      }
    }
    expect(await memory.rows("MATCH ({_id: 'c0'})->*()->*() RETURN count(*)")).toEqual([[paths.length]]);
  }));

const CONDITIONS = {
  true: () => true,
  'all(r IN relationships(p) WHERE r.w <= 2)': ({ steps }) => steps.every(isLight),
  'none(e IN e WHERE e.w <= 2)': ({ steps }) => !steps.some(isLight),
  "NOT any(n IN nodes(p) WHERE n._id = 'c2')": ({ cities }) => !cities.includes('c2'),
  'NOT a IN nodes(p)[1..]': ({ cities }) => !cities.slice(1).includes('c0'),
  'NOT b IN nodes(p)': () => false,
  'any(r IN e WHERE r.w <= 2)': ({ steps }) => steps.some(isLight),
  'all(r IN e WHERE r.w >= e[0].w)': ({ steps }) => steps.every((step) => step.properties.w >= steps[0].properties.w),
  'length(p) > 1': ({ steps }) => steps.length > 1,
  '2 >= size(e) AND 2 <= length(p)': ({ steps }) => steps.length === 2,
  'length(p) % 2 = 0': ({ steps }) => steps.length % 2 === 0,
};

test('shortestPath() selects among the paths that meet its WHERE', () =>
  forAllGraphs(
    async (graph, memory, condition, isGrouped, direction, min) => {
      const pattern = `(a {_id: 'c0'})-[e*${min}..]-${direction === 'ANY' ? '' : '>'}(b)`;
      const query = `MATCH p = ${isGrouped ? 'allShortestPaths' : 'shortestPath'}(${pattern}) WHERE ${condition}`;
      const candidates = pathsFrom(graph, direction, 'TRAIL', min).filter(
        (path) => CONDITIONS[condition](path) && (path.roads.length === 0 || path.cities.at(-1) !== 'c0'),
      );
      expectSelection(await memory.paths(query), candidates, { count: 1, isGrouped, byCost: false, hasCost: false });
    },
    fc.constantFrom(...Object.keys(CONDITIONS)),
    fc.boolean(),
    fc.constantFrom('OUTBOUND', 'ANY'),
    fc.constantFrom(0, 1, 2),
  ));

test('a sub-path has its own mode and variable, from either end', () =>
  forAllGraphs(
    async (graph, memory, mode, isTurned) => {
      const wanted = pathsFrom(graph, 'ANY', 'WALK', 2, 4)
        .filter(({ cities, roads }) => obeys(mode, cities.slice(1), roads.slice(1)))
        .map(({ cities, roads }) =>
          isTurned ? [roads.toReversed(), cities.slice(1).reverse()] : [roads, cities.slice(1)],
        );
      const parts = ["({_id: 'c0'})", '-[]-', `(q = ${mode} -[]-{1,3})`];
      const pattern = (isTurned ? parts.reverse() : parts).join('');
      expect(sorted(await memory.rows(`MATCH p = WALK ${pattern} RETURN ${ROADS}, node_ids(q)`))).toEqual(
        sorted(wanted),
      );
    },
    fc.constantFrom('WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'),
    fc.boolean(),
  ));

test('a repeated sub-path is a list of paths, and its WHERE applies before selection', () =>
  forAllGraphs(async (graph, memory) => {
    const pairs = (items) => upTo(items.length / 2 - 1).map((index) => items.slice(2 * index, 2 * index + 2));
    const sums = ({ steps }) => pairs(steps).map(([a, b]) => a.properties.w + b.properties.w);
    const candidates = pathsFrom(graph, 'ANY', 'TRAIL', 2).filter(
      (path) => path.roads.length % 2 === 0 && sums(path).every((sum) => sum > 3),
    );
    const pattern = "({_id: 'c0'})(q = -[e COST e.w]-()-[f COST f.w]- WHERE path_cost(q) > 3)+()";
    expect(sorted(await memory.rows(`MATCH p = ${pattern} RETURN ${ROADS}, [x IN q | path_cost(x)]`))).toEqual(
      sorted(candidates.map((path) => [path.roads, sums(path)])),
    );
    const selection = { count: 2, isGrouped: false, byCost: true, hasCost: true };
    expectSelection(await memory.paths(`MATCH p = CHEAPEST 2 ${pattern}`), candidates, selection);
  }));

test('a union counts equal matches once, and a multiset alternation each time', () =>
  forAllGraphs(
    async (graph, memory, bar, isTurned) => {
      const ways = (step) => Math.min(bar === '|' ? 1 : 2, Number(isLight(step)) + Number(isOpen(step)));
      const wanted = pathsFrom(graph, 'OUTBOUND', 'TRAIL', 1, 3).flatMap(({ steps, roads }) =>
        Array(steps.reduce((product, step) => product * ways(step), 1)).fill([isTurned ? roads.toReversed() : roads]),
      );
      const edge = (test) => (isTurned ? `<-[e WHERE ${test}]-` : `-[e WHERE ${test}]->`);
      const parts = ["({_id: 'c0'})", `(${edge('e.w <= 2')} ${bar} ${edge('e.open > 0')}){1,3}`, '()'];
      const pattern = (isTurned ? parts.reverse() : parts).join('');
      expect(sorted(await memory.rows(`MATCH ${pattern} RETURN [r IN e | r._id]`))).toEqual(sorted(wanted));
    },
    fc.constantFrom('|', '|+|'),
    fc.boolean(),
  ));

test('a selector chooses among all branches of a union', () =>
  forAllGraphs(
    async (graph, memory, count, isGrouped, target) => {
      const candidates = [
        ...pathsFrom(graph, 'OUTBOUND', 'TRAIL', 1).filter(({ steps }) => steps.every(isLight)),
        ...pathsFrom(graph, 'INBOUND', 'TRAIL', 2, 2),
        ...pathsFrom(graph, 'ANY', 'TRAIL', 0, 0),
      ].filter(({ cities }) => !target || cities.at(-1) === target);
      const branches = '(a)((x)-[e COST e.w]->(y) WHERE e.w <= 2)+(b) | (a)<-[f COST f.w]-{2}(b) | (a)(b)';
      const where = `a._id = 'c0'${target ? ` AND b._id = '${target}'` : ''}`;
      const query = `MATCH p = CHEAPEST ${count} ${isGrouped ? 'GROUPS' : ''} ${branches} WHERE ${where}`;
      expectSelection(await memory.paths(query), candidates, { count, isGrouped, byCost: true, hasCost: true });
    },
    fc.constantFrom(1, 3),
    fc.boolean(),
    fc.constantFrom('', 'c0', 'c1'),
  ));

test('an expansion along a list takes just those roads, in their order', () =>
  forAllGraphs(
    async (graph, memory, indexes, direction, end) => {
      const ids = indexes.map((index) => `r${index % Math.max(1, graph.roads.length)}`);
      const steps = stepsOf(graph, () => direction);
      const wanted = Object.keys(graph.cities)
        .flatMap((city) => everyPath(steps, city, { mode: 'TRAIL', minHops: ids.length, maxHops: ids.length }))
        .filter(({ roads, cities }) => `${roads}` === `${ids}` && (!end || cities.at(-1) === 'c0'));
      const query = `MATCH ()-[r]->() WITH collect(r) AS roads
        WITH [id IN $ids | head([r IN roads WHERE r._id = id])] AS legs
        MATCH p = ()-[legs*${ids.length > 0 ? '' : '0..'}]-${direction === 'ANY' ? '' : '>'}(${end}) RETURN node_ids(p)`;
      expect(sorted(await memory.rows(query, { ids }))).toEqual(sorted(wanted.map(({ cities }) => [cities])));
    },
    fc.array(fc.nat(5), { maxLength: 3 }),
    fc.constantFrom('OUTBOUND', 'ANY'),
    fc.constantFrom('', "{_id: 'c0'}"),
  ));

test('KHOP gives each other city once, at its least number of roads', () =>
  forAllGraphs(
    async (graph, memory, min, more, direction) => {
      const hops = new Map();
      for (const { cities, roads } of pathsFrom(graph, direction, 'ACYCLIC', 1))
        hops.set(cities.at(-1), Math.min(roads.length, hops.get(cities.at(-1)) ?? Infinity));
      const wanted = [...hops].filter(([, count]) => count >= min && count <= min + more).map(([city]) => [city]);
      const query = `MATCH KHOP ({_id: 'c0'})-[]-${direction === 'ANY' ? '' : '>'}{${min},${min + more}}(z) RETURN z._id`;
      expect(sorted(await memory.rows(query))).toEqual(sorted(wanted));
    },
    fc.nat(2),
    fc.nat(2),
    fc.constantFrom('OUTBOUND', 'ANY'),
  ));

const roads = ['ab', 'bc', 'ad', 'de', 'ec'].map(([from, to]) => [from, to, { w: 1 }]);

test.each([
  "shortestPath(({_id: 'a'})-[*]->({_id: 'c'}))",
  "allShortestPaths(({_id: 'a'})-[*0..]->({_id: 'c'}))",
  "shortestPath(({_id: 'a'})-[*]->({_id: 'c'})) WHERE length(p) <> 5",
  "ANY SHORTEST ({_id: 'a'})-->+({_id: 'c'})",
  "KHOP ({_id: 'a'})-[]->{3}({_id: 'c'})",
])('restrictions bind %s', async (pattern) => {
  const memory = await Memory.of({ roads, restrictions: [['r0', 'r1']] }, engine);
  expect((await memory.paths(`MATCH p = ${pattern}`)).map(routeOf)).toEqual(['a d e c']);
});

test('shortestPath() takes no road of another path in its MATCH, unless elements may repeat', async () => {
  const memory = await Memory.of({ roads }, engine);
  const rest = "p = shortestPath((a)-[*]->({_id: 'c'})), (a {_id: 'a'})-->({_id: 'b'}) RETURN length(p)";
  expect(await memory.rows(`MATCH ${rest}`)).toEqual([[3]]);
  expect(await memory.rows(`MATCH REPEATABLE ELEMENTS ${rest}`)).toEqual([[2]]);
});

test.each([
  ["WITH 'a' AS x MATCH (x)-->() RETURN x", '{_id: x}'],
  ['UNWIND [1] AS x MATCH ()-->(x)-->() RETURN x', '{_id: x}'],
  ["LET x = 'a' MATCH (x) RETURN x", '{_id: x}'],
  ["WITH 'r0' AS x MATCH ()-[x]->() RETURN x", '[road {_id: x}]'],
  ["WITH ['r0'] AS x MATCH ()-[x*]->() RETURN x", 'IN x'],
  ['WITH null AS x MATCH (x)-->() RETURN x', undefined],
  ['WITH null AS x MATCH ()-[x*0..]->() RETURN x', undefined],
])('%s matches nothing, and warns unless the value is null', async (query, advice) => {
  const memory = await Memory.of({ roads }, engine);
  expect(await memory.rows(query)).toEqual([]);
  const warnings = advice ? [{ code: 'NOT_AN_ELEMENT', message: expect.stringContaining(advice) }] : [];
  expect(memory.run.warnings).toEqual(warnings);
});

test.each([
  ['MATCH (a)->(b) | (a)<-(b) |+| (a)-(b)', 'INVALID_QUERY', 'mixed'],
  ['MATCH (a)-[e]->(b) | (a)-[e]->+(b)', 'INVALID_QUERY', 'one branch'],
  ['MATCH (a)((x)->(y) | (x))+', 'INVALID_QUERY', 'at least one road'],
  ['MATCH (a)-->(b) | (a)<--(b)', 'UNSUPPORTED', 'union'],
  ['MATCH (m)(n)->() | ()->(m)->(n)->()', 'INVALID_QUERY', 'second name'],
  [`MATCH (a)${'|(a)'.repeat(100)}`, 'LIMIT_EXCEEDED', 'branches'],
  ['MATCH KHOP (a)->()->(b)', 'INVALID_QUERY', 'one edge'],
  ['MATCH shortestPath((a)-->()-->(b))', 'INVALID_QUERY', 'one relationship'],
  ['MATCH ANY SHORTEST (a)-[*BFS]->(b)', 'INVALID_QUERY', 'its own paths'],
  ['MATCH ANY SHORTEST (a)-->+(b), (b)-->(c)', 'INVALID_QUERY', 'of its own'],
  ['MATCH (a)-[*]->()-->+(b)', 'INVALID_QUERY', 'both'],
  ['MATCH ((a)-->+(b))+', 'INVALID_QUERY', 'inside another'],
  ['MATCH ((a)-->(b))*', 'INVALID_QUERY', 'no node'],
  ['MATCH (a)-->', 'SYNTAX_ERROR', "'('"],
])('%s is refused', async (query, code, words) => {
  const memory = await Memory.of({ roads }, engine);
  expect(await failureOf(memory.paths(query))).toMatchObject({ code, message: expect.stringContaining(words) });
});
