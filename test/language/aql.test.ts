import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { complete, grid, runs, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { failureOf, Memory } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

const values = async (memory, query, parameters?) => (await memory.rows(query, parameters)).map(([value]) => value);

/** Each in AQL, and on a path of the brute force. */
const PRUNES = {
  '': () => false,
  false: () => false,
  'v.rank == 0': (path) => path.rank === 0,
  'e.open == 1': (path) => path.road?.open === 1,
  'e.w < 2': (path) => path.road === undefined || path.road.w < 2,
  'LAST(p.weights) >= 2': (path) => path.weights.at(-1) >= 2,
  'LENGTH(p.edges) > 0 AND v == p.vertices[0]': (path) => path.ids.length > 0 && path.cities.at(-1) === 'c0',
  'LENGTH(FOR x IN p.vertices FILTER x._key == "c1" RETURN x) > 0': (path) => path.cities.includes('c1'),
};

const traversals = fc.record({
  direction: fc.constantFrom('OUTBOUND', 'INBOUND', 'ANY'),
  min: fc.nat(2),
  more: fc.nat(2),
  prune: fc.constantFrom(...Object.keys(PRUNES)),
  order: fc.constantFrom('dfs', 'bfs', 'weighted'),
  uniqueVertices: fc.constantFrom('none', 'path'),
  uniqueEdges: fc.constantFrom('none', 'path'),
  edgeCollections: fc.constantFrom([], [], ['Road'], ['Rail', 'Road']),
});

function textOf({ direction, min, more, prune, ...options }) {
  return `FOR v, e, p IN ${min}..${min + more} ${direction} "c0" GRAPH "default" ${prune && `PRUNE ${prune}`}
    OPTIONS ${JSON.stringify({ ...options, weightAttribute: 'w' })}`;
}

/** All paths, depth first. A city's roads out come before its roads in. */
function bruteForce({ cities, roads }, asked, path = { cities: ['c0'], ids: [], weights: [0], rank: cities.c0.rank }) {
  const found = path.ids.length >= asked.min ? [path] : [];
  if (path.ids.length === asked.min + asked.more || PRUNES[asked.prune](path)) return found;
  for (const side of { OUTBOUND: [0], INBOUND: [1], ANY: [0, 1] }[asked.direction]) {
    for (const [index, road] of roads.entries()) {
      const [id, next] = [`r${index}`, road[1 - side]];
      if (road[side] !== path.cities.at(-1) || (asked.direction === 'ANY' && side === 1 && road[0] === road[1]))
        continue;
      if (asked.edgeCollections.length > 0 && !asked.edgeCollections.includes(road[3])) continue;
      if (asked.uniqueVertices !== 'none' && path.cities.includes(next)) continue;
      if (asked.uniqueEdges === 'path' && path.ids.includes(id)) continue;
      const weights = [...path.weights, path.weights.at(-1) + (asked.order === 'weighted' ? road[2].w : 1)];
      const longer = { cities: [...path.cities, next], ids: [...path.ids, id], weights, road: road[2] };
      found.push(...bruteForce({ cities, roads }, asked, { ...longer, rank: cities[next].rank }));
    }
  }
  return found;
}

const graphs = smallGraphs([WEIGHTS.positive, WEIGHTS.zeros], 4, 6);
const summaryOf = ({ cities, ids, weights }) => [cities.at(-1), ids, weights, ids.at(-1) ?? null];
const SUMMARY = 'RETURN [v._key, p.edges[*]._id, p.weights, e._id]';
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

test('a traversal gives the paths of a brute force, in its order', async () => {
  const check = async (graph, asked) => {
    const found = await values(await Memory.of(graph, engine), `${textOf(asked)} ${SUMMARY}`);
    const all = bruteForce(graph, asked);
    if (asked.order !== 'dfs') all.sort((a, b) => a.weights.at(-1) - b.weights.at(-1));
    const expected = all.map(summaryOf);
    if (asked.order === 'weighted') expect(found.toSorted()).toEqual(expected.toSorted());
    else expect(found).toEqual(expected);
    expect(found.map(([, , weights]) => weights.at(-1))).toEqual(all.map(({ weights }) => weights.at(-1)));
  };
  await fc.assert(fc.asyncProperty(graphs, traversals, check), runs(250));
});

test('uniqueVertices: "global" visits each city once, by a best path', async () => {
  const questions = fc.record({
    order: fc.constantFrom('bfs', 'weighted'),
    prune: fc.constantFrom('', 'v.rank == 0'),
    min: fc.nat(1),
  });
  const check = async (graph, given, question) => {
    const asked = { ...given, ...question, more: 4, uniqueVertices: 'global' };
    const found = await values(await Memory.of(graph, engine), `${textOf(asked)} ${SUMMARY}`);
    const all = bruteForce(graph, asked);
    const least = (city) =>
      Math.min(...all.filter(({ cities }) => cities.at(-1) === city).map(({ weights }) => weights.at(-1)));
    expect(found.map(([city]) => city).sort()).toEqual([...new Set(all.map(({ cities }) => cities.at(-1)))].sort());
    expect(found.map(([, , weights]) => weights.at(-1))).toEqual(found.map(([city]) => least(city)));
    const costs = found.map(([city]) => least(city));
    expect(costs).toEqual(ascending(costs));
    for (const summary of found) expect(all.map(summaryOf)).toContainEqual(summary);
  };
  await fc.assert(fc.asyncProperty(graphs, traversals, questions, check), runs(200));
});

test('what follows a traversal sees the same rows, however it is planned', async () => {
  const check = async (graph, asked) => {
    const memory = await Memory.of(graph, engine);
    const all = bruteForce(graph, asked);
    const ask = (rest) => values(memory, `${textOf(asked)} ${rest}`);
    const ends = all.map(({ cities }) => cities.at(-1));
    const costs = ascending(all.map(({ weights }) => weights.at(-1)));
    const counts = [...new Set(ends)].sort().map((end) => [end, ends.filter((each) => each === end).length]);
    expect(await ask('COLLECT key = v._key WITH COUNT INTO n RETURN [key, n]')).toEqual(counts);
    expect((await ask('RETURN DISTINCT v._key')).sort()).toEqual(counts.map(([end]) => end));
    expect(await ask('FILTER v._key == "c1" RETURN v._key')).toEqual(ends.filter((end) => end === 'c1'));
    expect(await ask('SORT p.weight LIMIT 3 RETURN p.weight')).toEqual(costs.slice(0, 3));
    expect(ascending(await ask('FILTER p.weight <= 2 RETURN p.weight'))).toEqual(costs.filter((cost) => cost <= 2));
  };
  await fc.assert(fc.asyncProperty(graphs, traversals, check), runs(80));
});

test.each(['dfs', 'bfs', 'weighted'])('PRUNE ends a %s traversal that otherwise never would', async (order) => {
  const memory = await Memory.of(complete(30), engine);
  const query = `FOR v, e, p IN 1..1000 OUTBOUND "c0" Road PRUNE LENGTH(p.edges) == 2 OPTIONS {order: "${order}"}
    COLLECT WITH COUNT INTO n RETURN n`;
  expect(await values(memory, query)).toEqual([29 + 29 * 29]);
});

test('a weighted traversal is lazy, and stops at a bound on its weight', async () => {
  const memory = await Memory.of(grid(30), engine);
  const start = 'FOR v, e, p IN 1..1000 OUTBOUND "0,0" Road OPTIONS {order: "weighted", weightAttribute: "w"}';
  expect(await values(memory, `${start} LIMIT 3 RETURN p.weight`)).toEqual([1, 1, 2]);
  expect(await values(memory, `${start} FILTER p.weight < 2 RETURN p.weight`)).toEqual([1, 1]);
});

test('a weighted traversal refuses a negative weight, unless PRUNE ends it first', async () => {
  const memory = await Memory.of(
    {
      roads: [
        ['a', 'b', { w: 1 }],
        ['b', 'c', { w: -1 }],
      ],
    },
    engine,
  );
  const query = (prune) =>
    `FOR v IN 1..2 OUTBOUND "a" Road PRUNE ${prune} OPTIONS {order: "weighted", weightAttribute: "w"} RETURN v._key`;
  expect((await failureOf(memory.rows(query('false')))).code).toBe('INVALID_COST');
  expect(await values(memory, query('v._key == "b"'))).toEqual(['b']);
});

test('AGGREGATE gives what its function gives for the whole group', async () => {
  const memory = await Memory.of({}, engine);
  const names = 'COUNT MIN MAX SUM AVG SORTED_UNIQUE COUNT_DISTINCT VARIANCE STDDEV_SAMPLE BIT_XOR'.split(' ');
  const items = fc.oneof({ arbitrary: fc.nat(4), weight: 6 }, fc.constantFrom(null, null, true, 'a', 'B', [1], {}));
  const check = async (list) => {
    const query = `FOR x IN @list COLLECT AGGREGATE ${names.map((name) => `a${name} = ${name}(x)`)}
      RETURN [[${names.map((name) => `a${name}`)}], [${names.map((name) => `${name}(@list)`)}]]`;
    const [[aggregated, whole]] = await values(memory, query, { list });
    expect(aggregated).toEqual(whole);
  };
  await fc.assert(fc.asyncProperty(fc.array(items, { minLength: 1, maxLength: 6 }), check), runs(150));
});

test('RAND() is drawn again for each row', async () => {
  const memory = await Memory.of(complete(20), engine);
  const drawn = await values(memory, 'FOR v IN OUTBOUND "c0" Road LET r = RAND() FILTER r >= 0 AND r < 1 RETURN r');
  expect(new Set(drawn).size).toBe(19);
});
