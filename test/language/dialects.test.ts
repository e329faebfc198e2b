import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../engine/engine.js';
import { detectDialect } from '../../engine/language/detect-dialect.js';
import { everyPath, expectSelection, stepsOf } from '../support/brute-force.js';
import { runs, smallGraphs, WEIGHTS } from '../support/graphs.js';
import { Memory } from '../support/memory.js';

const engine = new Engine();
afterAll(() => engine.close());

const ARROWS = { OUTBOUND: ['-', '->'], INBOUND: ['<-', '-'], ANY: ['-', '-'] };

/** One question as arguments, a GQL prefix, a Cypher expansion, and an AQL search with what follows it. */
const QUESTIONS = [
  [
    { selector: 'ANY_CHEAPEST', cost: 'w' },
    'ANY CHEAPEST',
    '*wShortest (e, n | e.w)',
    ['SHORTEST_PATH', 'OPTIONS {weightAttribute: "w"}'],
  ],
  [{ selector: 'ANY_SHORTEST' }, 'ANY SHORTEST', '*BFS', ['SHORTEST_PATH', '']],
  [
    { selector: 'ALL_SHORTEST' },
    'ALL SHORTEST',
    '*allShortest (e, n | CASE WHEN e IS NULL THEN 0 ELSE 1 END)',
    ['ALL_SHORTEST_PATHS', ''],
  ],
  [{ selector: 'SHORTEST_K', k: 3 }, 'SHORTEST 3', '*kShortest|3', ['K_SHORTEST_PATHS', 'LIMIT 3']],
  [{ selector: 'ALL' }, 'ALL', '*kShortest', ['K_SHORTEST_PATHS', '']],
  [{ selector: 'ALL_CHEAPEST', cost: 'w' }, 'ALL CHEAPEST', '*allShortest (e, n | e.w)'],
  [
    { selector: 'CHEAPEST_K', k: 3, cost: 'w' },
    'CHEAPEST 3',
    undefined,
    ['K_SHORTEST_PATHS', 'OPTIONS {weightAttribute: "w"} LIMIT 3'],
  ],
];

test('the same question in all four forms gives the same paths', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros, WEIGHTS.rounding], 5, 10).filter(({ cities }) => 'c1' in cities),
      fc.constantFrom(...QUESTIONS),
      fc.constantFrom('OUTBOUND', 'INBOUND', 'ANY'),
      async (graph, [request, prefix, expansion, search], direction) => {
        const memory = await Memory.of(graph, engine);
        const [left, right] = ARROWS[direction];
        const texts = [
          `MATCH p = ${prefix} ACYCLIC ({_id: 'c0'})${left}[e ${request.cost ? 'COST e.w' : ''}]${right}+({_id: 'c1'}) RETURN p`,
          expansion && `MATCH p = ({_id: 'c0'})${left}[${expansion}]${right}({_id: 'c1'}) RETURN p`,
          search && `FOR x IN ${direction} ${search[0]} "City/c0" TO "City/c1" GRAPH "default" ${search[1]} RETURN x`,
        ];
        const summary = (paths) => paths.map((path) => [path.roadIds, path.cost]);
        const wanted = summary(await memory.paths({ ...request, from: ['c0'], to: ['c1'], direction }));
        for (const text of texts.filter(Boolean)) {
          const found = summary(await memory.paths(text));
          // Counting roads by a weight lambda is another search, which may order ties differently.
          if (text.includes('CASE')) expect(found.sort(), text).toEqual(wanted.toSorted());
          else expect(found, text).toEqual(wanted);
        }
      },
    ),
    runs(400),
  ));

test("Cypher's filters on the path and weight so far give the best path that meets them", () => {
  const filters = {
    'w <= 4': ({ cost }) => cost <= 4,
    'w <> 2': ({ cost }) => cost !== 2,
    'size(p) < 3 AND e.open > 0': ({ steps }) => steps.length < 3 && steps.at(-1).properties.open > 0,
    'size(p) = 1 OR relationships(p)[-2].w <= e.w': ({ steps }) =>
      steps.length === 1 || steps.at(-2).properties.w <= steps.at(-1).properties.w,
  };
  return fc.assert(
    fc.asyncProperty(
      smallGraphs([WEIGHTS.positive, WEIGHTS.zeros]),
      fc.constantFrom(...Object.keys(filters)),
      fc.boolean(),
      async (graph, filter, isGrouped) => {
        const holds = ({ steps }) =>
          steps.every((_, i) =>
            filters[filter]({
              steps: steps.slice(0, i + 1),
              cost: steps.slice(0, i + 1).reduce((sum, step) => sum + step.properties.w, 0),
            }),
          );
        const candidates = everyPath(
          stepsOf(graph, () => 'ANY'),
          'c0',
          { mode: 'ACYCLIC', minHops: 1, maxHops: Infinity },
        ).filter(holds);
        const query = `MATCH ({_id: 'c0'})-[*${isGrouped ? 'allShortest' : 'wShortest'} (e, n | e.w) total (e, n, p, w | ${filter})]-(b) RETURN total`;
        expectSelection(await (await Memory.of(graph, engine)).paths(query), candidates, {
          count: 1,
          isGrouped,
          byCost: true,
          hasCost: true,
        });
      },
    ),
    runs(300),
  );
});

test.each([
  ['GQL', 'MATCH (a)-[e]->(b) RETURN a'],
  ['GQL', 'MATCH (a) -- with a comment --> here\nRETURN a'],
  ['GQL', "MATCH (a {note: 'FOR x IN --> *BFS'}) WHERE a.name STARTS WITH 'x' RETURN a.create, a.with"],
  ['GQL', 'MATCH p = CHEAPEST (a)-[e COST 2 * e.w]->+(b)'],
  ['GQL', 'MATCH p = CHEAPEST (a)-[:Road COST 2 * 3]->+(b)'],
  ['GQL', 'MATCH p = (a)-[e:Road WHERE 2 * 3 > 1]->(b)'],
  ['GQL', 'LET x = 1 FOR y IN [1] MATCH (a) RETURN a'],
  ['GQL', 'CREATE GRAPH g'],
  ['GQL', 'MATCH ANY SHORTEST (a)-[:A|:B]->+(with) RETURN with AS unwind, a AS merge'],
  ['GQL', 'MATCH (a) --* a comment\nRETURN a'],
  ['GQL', 'MATCH p = CHEAPEST (a)-[:(A|B) COST(2)*3]->+(b)'],
  ['GQL', 'FOR x IN [1] RETURN x NEXT RETURN x'],
  ['GQL', 'FOR x IN [1] RETURN x UNION FOR x IN [2] RETURN x'],
  ['GQL', 'FOR x IN [1] CALL (x) { RETURN x + 1 } RETURN x'],
  ['GQL', 'FOR x IN [1] MERGE (n:City {id: x})'],
  ['GQL', 'MATCH (a)->(b) MERGE (b)-[:Road]->(a)'],
  ['CYPHER', 'MERGE (a:City {id: 1}) ON CREATE SET a.x = 1'],
  ['CYPHER', 'MATCH SHORTEST 2 (a)--+(b)'],
  ['CYPHER', 'MATCH (a)--{1,3}(b)'],
  ['CYPHER', 'MATCH p = ANY SHORTEST (a)-[]->+(b) WITH p RETURN p'],
  ['CYPHER', 'UNWIND [1] AS x MATCH ANY SHORTEST (a)-[]->+(b) RETURN b'],
  ['CYPHER', 'MATCH shortestPath((a)-[]->(b))'],
  ['CYPHER', 'MATCH (a)-[r:!A&!B*1..5]->(b)'],
  ['AQL', 'FOR c IN City COLLECT k = c.x WITH COUNT INTO n RETURN MERGE({k}, {n})'],
  ['AQL', 'LET next = (FOR v IN City RETURN v) FOR x IN next RETURN x'],
  ['AQL', 'RETURN LENGTH(FOR v IN City RETURN v)'],
  ['CYPHER', 'MATCH (a)-->(b) RETURN a'],
  ['CYPHER', 'MATCH (a)--(b) RETURN a'],
  ['CYPHER', 'MATCH (a)<--(b) RETURN a'],
  ['CYPHER', 'MATCH shortest = (a)-[r:A|:B*1..2]->(b) RETURN a'],
  ['CYPHER', 'MATCH (a)-[`my roads`:`A B` *BFS]->(b) RETURN a'],
  ['CYPHER', 'MATCH (a)-[straße:Straße *BFS]->(b) RETURN a'],
  ['CYPHER', 'create (:City)'],
  ['CYPHER', 'WITH 1 AS x RETURN x'],
  ['AQL', 'for v in 1..2 outbound "a" roads return v'],
  ['AQL', '// first\nWITH places FOR v IN ANY SHORTEST_PATH @a TO @b roads RETURN v'],
  ['AQL', 'LET x = 1 RETURN x == 1'],
])('detects %s in %s', (dialect, text) => expect(detectDialect(text)).toBe(dialect));
