import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { expectSelection, obeys, stepsOf } from '../support/brute-force.js';
import { grid, runs, scatter, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

const ARROWS = { OUTBOUND: ['-', '->'], INBOUND: ['<-', '-'], ANY: ['-', '-'] };
const SELECTORS = {
  '': { count: Infinity },
  'ANY SHORTEST': { count: 1 },
  'ALL SHORTEST': { count: 1, isGrouped: true },
  'SHORTEST 3': { count: 3 },
  'ANY CHEAPEST': { count: 1, byCost: true },
  'ALL CHEAPEST': { count: 1, isGrouped: true, byCost: true },
  'CHEAPEST 4': { count: 4, byCost: true },
};

const edges = fc.record({
  kind: fc.constant('edge'),
  direction: fc.constantFrom('OUTBOUND', 'OUTBOUND', 'INBOUND', 'ANY'),
  labels: fc.constantFrom('', '', ':Road', ':!Road', ':Road|Rail'),
  // Conditions on the road, on the city that it enters, and across the two cities.
  condition: fc.constantFrom('', '', '', 'open', 'rank', 'rises'),
});
const bounds = (isWalk) =>
  fc.constantFrom(
    [0, 1],
    [1, 2],
    [0, 2],
    [2, 2],
    ...(isWalk
      ? []
      : [
          [1, Infinity],
          [0, 9],
          [2, 10],
        ]),
  );
const group = (body, isWalk) => fc.record({ kind: fc.constant('group'), body, bounds: bounds(isWalk) });

function patterns(isWalk) {
  const inner = group(fc.array(edges, { minLength: 1, maxLength: isWalk ? 1 : 2 }), isWalk);
  const nested = group(fc.tuple(edges, inner), isWalk);
  return fc.array(fc.oneof(edges, inner, inner, ...(isWalk ? [] : [nested])), {
    minLength: 1,
    maxLength: isWalk ? 2 : 3,
  });
}

function textOf(parts, counter = { next: 0 }) {
  const texts = parts.map((part) => {
    if (part.kind === 'group')
      return `(${textOf(part.body, counter)}){${part.bounds[0]},${part.bounds[1] === Infinity ? '' : part.bounds[1]}}`;
    const n = counter.next++;
    const where =
      { open: ` WHERE e${n}.open > 0`, rank: ` WHERE y${n}.rank > 0`, rises: ` WHERE x${n}.rank <= y${n}.rank` }[
        part.condition
      ] ?? '';
    const [left, right] = ARROWS[part.direction];
    return `((x${n})${left}[e${n}${part.labels} COST e${n}.w]${right}(y${n})${where})`;
  });
  return texts.join('');
}

/** Every way to extend `path` by the parts, by backtracking. */
function extensions(graph, mode, parts, path) {
  if (parts.length === 0) return [path];
  const [part, ...rest] = parts;
  if (part.kind === 'group') {
    const [min, max] = part.bounds;
    const again =
      max === 0
        ? []
        : extensions(graph, mode, [...part.body, { ...part, bounds: [Math.max(0, min - 1), max - 1] }, ...rest], path);
    return [...(min === 0 ? extensions(graph, mode, rest, path) : []), ...again];
  }
  const admits = (label) => ({ ':Road': label === 'Road', ':!Road': label !== 'Road' })[part.labels] ?? true;
  return stepsOf(graph, (label) => (admits(label) ? part.direction : null)).flatMap(
    ({ from, to, road, properties }) => {
      const [tail, head] = [graph.cities[from], graph.cities[to]];
      const holds =
        { open: properties.open > 0, rank: head.rank > 0, rises: tail.rank <= head.rank }[part.condition] ?? true;
      const longer = { cities: [...path.cities, to], roads: [...path.roads, road], cost: path.cost + properties.w };
      return from === path.cities.at(-1) && holds && obeys(mode, longer.cities, longer.roads)
        ? extensions(graph, mode, rest, longer)
        : [];
    },
  );
}

const ENDS = {
  '(a)': () => true,
  "(a {_id: 'c0'})": (id) => id === 'c0',
  '(a WHERE a.rank > 1)': (_id, { rank }) => rank > 1,
  "(a WHERE a._id IN ['c1', 'c0'])": (id) => id === 'c0' || id === 'c1',
  '(a {rank: 1})': (_id, { rank }) => rank === 1,
};

test.each(['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'])('patterns of several segments equal brute force as %s', (mode) => {
  const ends = fc.constantFrom(...Object.keys(ENDS));
  return fc.assert(
    fc.asyncProperty(
      smallGraphs(undefined, 4, 6),
      patterns(mode === 'WALK'),
      fc.constantFrom(...Object.keys(SELECTORS)),
      ends,
      fc.oneof(ends, ends, ends, fc.constant('again')),
      async (graph, parts, selector, first, last) => {
        const lastText = last === 'again' ? '(a)' : last.replace(/\ba\b/g, 'b');
        const query = `MATCH p = ${selector} ${mode} ${first}${textOf(parts)}${lastText} RETURN p`;
        const candidates = Object.entries(graph.cities)
          .filter(([id, city]) => ENDS[first](id, city))
          .flatMap(([id]) => extensions(graph, mode, parts, { cities: [id], roads: [], cost: 0 }))
          .filter(({ cities }) =>
            last === 'again' ? cities[0] === cities.at(-1) : ENDS[last](cities.at(-1), graph.cities[cities.at(-1)]),
          );
        const answer = await (await Memory.of(graph, engine)).paths(query);
        expectSelection(answer, candidates, { isGrouped: false, byCost: false, hasCost: true, ...SELECTORS[selector] });
      },
    ),
    runs(400),
  );
});

test.each(['WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC'])('paths through named cities equal brute force as %s', (mode) => {
  const leg = fc.record({
    loop: group(fc.tuple(edges), mode === 'WALK'),
    end: fc.constantFrom('c0', 'c1', 'c1', 'c2'),
  });
  return fc.assert(
    fc.asyncProperty(
      smallGraphs(undefined, 3, 6).filter(({ roads }) => roads.filter(([from, to]) => from === to).length < 3),
      fc.array(leg, { minLength: 2, maxLength: mode === 'WALK' ? 2 : 3 }),
      fc.constantFrom('ANY SHORTEST', 'ANY CHEAPEST', 'ANY CHEAPEST', 'ALL CHEAPEST'),
      async (graph, legs, selector) => {
        const counter = { next: 0 };
        const text = legs.map(({ loop, end }) => `${textOf([loop], counter)}({_id: '${end}'})`).join('');
        const candidates = legs.reduce(
          (paths, { loop, end }) =>
            paths
              .flatMap((path) => extensions(graph, mode, [loop], path))
              .filter(({ cities }) => cities.at(-1) === end),
          [{ cities: ['c0'], roads: [], cost: 0 }],
        );
        const answer = await (await Memory.of(graph, engine)).paths(`${selector} ${mode} ({_id: 'c0'})${text}`);
        expectSelection(answer, candidates, { isGrouped: false, byCost: false, hasCost: true, ...SELECTORS[selector] });
      },
    ),
    runs(1000),
  );
});

test('a path through a named city is guided by the hierarchy, and binds its variables', async () => {
  const memory = await Memory.of(grid(6, scatter), engine);
  await memory.ask('prepare', { cost: 'w' });
  const [[out], [back]] = [
    await memory.paths({ from: ['0,0'], to: ['5,0'], cost: 'w' }),
    await memory.paths({ from: ['5,0'], to: ['5,5'], cost: 'w' }),
  ];
  const rows = await memory.rows(
    `MATCH p = ANY CHEAPEST ({_id: '0,0'})-[e COST e.w]->+(m {_id: '5,0'})-[f COST f.w]->+({_id: '5,5'})
     RETURN m._id, size(e), size(f), path_cost(p)`,
  );
  expect(rows).toEqual([['5,0', out.length, back.length, out.cost + back.cost]]);
  expect(memory.run.algorithms).toEqual(['HIERARCHY_A_STAR', 'PATTERN_PRODUCT']);
});

test('a large upper bound that binds inside a longer pattern is kept', () => {
  const chain = Array.from({ length: 13 }, (_, i) => [`c${i}`, `c${i + 1}`, { w: 1, open: 1 }]);
  const skip = fc
    .tuple(fc.nat(10), fc.integer({ min: 2, max: 3 }), fc.integer({ min: 4, max: 7 }))
    .map(([i, span, w]) => [`c${i}`, `c${i + span}`, { w, open: 1 }]);
  const cities = Object.fromEntries(Array.from({ length: 14 }, (_, i) => [`c${i}`, { rank: 1 }]));
  const edge = { kind: 'edge', direction: 'OUTBOUND', labels: '', condition: '' };
  return fc.assert(
    fc.asyncProperty(
      fc.array(skip, { maxLength: 5 }),
      fc.constantFrom(...Object.keys(SELECTORS)),
      fc.integer({ min: 9, max: 11 }),
      async (skips, selector, max) => {
        const graph = { cities, roads: [...chain, ...skips] };
        const parts = [{ kind: 'group', body: [edge], bounds: [1, max] }, edge];
        const answer = await (await Memory.of(graph, engine)).paths(`${selector} WALK ({_id: 'c0'})${textOf(parts)}()`);
        const candidates = extensions(graph, 'WALK', parts, { cities: ['c0'], roads: [], cost: 0 });
        expectSelection(answer, candidates, { isGrouped: false, byCost: false, hasCost: true, ...SELECTORS[selector] });
      },
    ),
    runs(100),
  );
});

test('conditions between segments, and on group variables, apply before selection', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros], 4, 7),
      fc.constantFrom('ANY SHORTEST', 'SHORTEST 3', ''),
      fc.boolean(),
      async (graph, selector, isLastNamed) => {
        const free = { kind: 'edge', direction: 'OUTBOUND', labels: '', condition: '' };
        const paths = Object.keys(graph.cities)
          .flatMap((id) =>
            extensions(graph, 'TRAIL', [free, { kind: 'group', body: [free], bounds: [1, 3] }], {
              cities: [id],
              roads: [],
              cost: 0,
            }),
          )
          .filter(({ cities }) => !isLastNamed || cities.at(-1) === 'c0');
        const weightOf = (road) => graph.roads[Number(road.slice(1))][2].w;
        const candidates = paths.filter(
          ({ roads: [first, ...rest], cost }) =>
            rest.every((road) => weightOf(road) >= weightOf(first)) && cost - weightOf(first) >= 2,
        );
        const query = `${selector} ((a)-[first]->()-[e WHERE e.w >= first.w]->{1,3}(b ${isLastNamed ? "{_id: 'c0'}" : ''}) WHERE sum(e.w) >= 2)`;
        const answer = await (await Memory.of(graph, engine)).paths(query);
        expectSelection(answer, candidates, {
          isGrouped: false,
          byCost: false,
          hasCost: false,
          ...SELECTORS[selector],
        });
      },
    ),
    runs(300),
  ));
