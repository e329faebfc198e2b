import assert from 'node:assert/strict';
import type { PathsRequest } from '../engine/engine.js';
import type { Baseline, Pair } from './baseline.js';
import { inD, median, medianTime, type Report, timed } from './measure.js';
import { checkPaths, randomPairs, type Subject } from './subject.js';

export const COST = 'distance';
const WARM_UP_PAIRS = 3000;
const ROUNDS = 5;

export const ROUTE_TEXTS = {
  GQL: 'MATCH p = ANY CHEAPEST (a {_id: $from})-[e:Road COST e.distance]->{1,10000}(b {_id: $to}) RETURN p',
  Cypher: 'MATCH p = (a {_id: $from})-[:Road *wShortest (e, n | e.distance) total]->(b {_id: $to}) RETURN p',
  AQL: 'FOR v, e IN OUTBOUND SHORTEST_PATH @from TO @to GRAPH "default" OPTIONS {weightAttribute: "distance"} RETURN v',
};

/** The pairs that every figure is taken on, with the baseline's answers. */
export interface Course {
  readonly baseline: Baseline;
  readonly pairs: readonly Pair[];
  readonly best: ReadonlyMap<Pair, { readonly cost: number; readonly cities: readonly number[] }>;
  /** The baseline's median time. */
  readonly d: number;
}

export async function layCourse(baseline: Baseline, pairCount: number): Promise<Course> {
  for (const pair of randomPairs(baseline.size, 10, 2)) baseline.route(pair);
  const pairs = randomPairs(baseline.size, pairCount, 1);
  const best = new Map<Pair, ReturnType<Baseline['route']>>();
  const d = await medianTime(pairs, (pair) => baseline.route(pair), (route, pair) => best.set(pair, route));
  return { baseline, pairs, best, d };
}

export async function measureOneRoute(subject: Subject, { baseline, pairs, best, d }: Course, report: Report): Promise<void> {
  const byArguments = (pair: Pair): PathsRequest => ({ ...subject.ends(pair), cost: COST });
  const time = (form: (pair: Pair) => PathsRequest): Promise<number> =>
    medianTime(
      pairs.map((pair) => ({ pair, request: form(pair) })),
      ({ request }) => subject.paths(request),
      (paths, { pair }) => checkPaths(paths, pair, best.get(pair)?.cost as number, COST),
    );
  for (const pair of randomPairs(baseline.size, 10, 2)) await subject.paths(byArguments(pair));
  const unprepared = await time(byArguments);
  report.add('Plain one-way Dijkstra on typed arrays (D)', d, 'ms');
  report.add('One route, unprepared', unprepared, 'ms', inD(unprepared, d));

  await subject.engine.prepare(subject.catalog, { cost: COST }, subject.startRun());
  const forms: [string, (pair: Pair) => PathsRequest][] = [
    ['arguments', byArguments],
    ...Object.entries(ROUTE_TEXTS).map(([dialect, query]): [string, (pair: Pair) => PathsRequest] => [
      dialect,
      (pair) => ({ query, parameters: { from: subject.ends(pair).from[0], to: subject.ends(pair).to[0] } }),
    ]),
  ];
  const times = forms.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [, form]] of forms.entries()) {
      // Other pairs in between keep the timed ones from finding their data in the processor's cache.
      for (const pair of randomPairs(baseline.size, WARM_UP_PAIRS, 3 + round)) await subject.paths(form(pair));
      times[index].push(await time(form));
      assert.deepEqual(subject.lastRun?.algorithms, ['CONTRACTION_HIERARCHY']);
    }
  }
  const [plain, ...texts] = times.map(median);
  report.add('One route, unpacked', plain, 'ms', inD(plain, d));
  for (const [index, milliseconds] of texts.entries()) {
    report.add(`The same in ${forms[index + 1][0]}`, milliseconds, 'ms', `${(milliseconds / plain).toFixed(2)} x by arguments`);
  }
}

export async function measureHardQuestions(subject: Subject, { baseline, pairs, best, d }: Course, report: Report): Promise<void> {
  const long = pairs.filter((pair) => (best.get(pair)?.cities.length ?? 0) > 2);
  const bestOf = (pair: Pair): { cost: number; cities: readonly number[] } => best.get(pair) as { cost: number; cities: number[] };
  const row = async (name: string, extra: (pair: Pair) => PathsRequest, wanted = (pair: Pair): number => bestOf(pair).cost): Promise<void> => {
    const asked = long.map((pair) => ({ pair, request: { ...subject.ends(pair), cost: COST, ...extra(pair) } }));
    for (const { request } of asked.slice(-10)) await subject.paths(request);
    const milliseconds = await medianTime(asked, ({ request }) => subject.paths(request), (paths, { pair }) => checkPaths(paths, pair, wanted(pair), COST));
    report.add(name, milliseconds, 'ms', inD(milliseconds, d));
  };
  await row('10 cheapest, loopless', () => ({ selector: 'CHEAPEST_K', k: 10 }));
  await row('10 cheapest, trails', () => ({ selector: 'CHEAPEST_K', k: 10, mode: 'TRAIL' }));
  await row('100 cheapest, loopless', () => ({ selector: 'CHEAPEST_K', k: 100 }));
  await row('All cheapest', () => ({ selector: 'ALL_CHEAPEST' }));

  const closing = (isClosed: (weight: number, position: number) => boolean): Float64Array =>
    baseline.weight.map((weight, position) => (isClosed(weight, position) ? Infinity : weight));
  const middleOf = (pair: Pair): number => bestOf(pair).cities[bestOf(pair).cities.length >> 1];
  await row(
    'Avoiding the city in the middle of the best route',
    (pair) => ({ avoid: [subject.graph.cities.id(middleOf(pair))] }),
    (pair) => {
      const middle = middleOf(pair);
      return baseline.route(pair, closing((_, position) => baseline.head[position] === middle)).cost;
    },
  );
  // Each pair has a filter of its own, so nothing about one can be kept for the next.
  await row(
    'A filter that closes 1% of the roads',
    ([source]) => ({ roadFilter: `${COST} % 100 <> ${source % 100}` }),
    (pair) => baseline.route(pair, closing((weight) => weight % 100 === pair[0] % 100)).cost,
  );
  const boundOf = (pair: Pair): number => Math.floor(0.9 * (bestOf(pair).cities.length - 1));
  await row(
    "A hop bound at 90% of the best route's length",
    (pair) => ({ maxHops: boundOf(pair) }),
    (pair) => baseline.costWithinHops(pair, boundOf(pair)),
  );
  await measureMatrix(subject, baseline, d, report);
}

async function measureMatrix(subject: Subject, baseline: Baseline, d: number, report: Report): Promise<void> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const pairs = randomPairs(baseline.size, 100, 10 + round);
    const [from, to] = [0, 1].map((side) => pairs.map((pair) => subject.graph.cities.id(pair[side])));
    const [milliseconds, matrix] = await timed(() => subject.engine.matrix(subject.catalog, { from, to, cost: COST }, subject.startRun()));
    times.push(milliseconds);
    for (let row = round; row < pairs.length; row += ROUNDS) {
      baseline.route([pairs[row][0], -1]);
      assert.deepEqual(matrix[row], pairs.map(([, target]) => baseline.costTo(target)));
    }
  }
  report.add('100 x 100 matrix', median(times), 'ms', inD(median(times), d));
}
