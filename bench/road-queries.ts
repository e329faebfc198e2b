import assert from 'node:assert/strict';
import type { PathsRequest, PathValue } from '../engine/engine.js';
import type { Baseline, Pair } from './baseline.js';
import { inD, median, medianTime, type Report, timed } from './measure.js';
import { checkPaths, randomPairs, type Subject } from './subject.js';

export const COST = 'distance';
const BLOCK = 10;
const ROUNDS = 5;

export const ROUTE_TEXTS = {
  GQL: 'MATCH p = ANY CHEAPEST (a {_id: $from})-[e:Road COST e.distance]->{1,100000}(b {_id: $to}) RETURN p',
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
  const d = await medianTime(
    pairs,
    (pair) => baseline.route(pair),
    (route, pair) => best.set(pair, route),
  );
  return { baseline, pairs, best, d };
}

type Form = (pair: Pair) => PathsRequest;

interface Timing {
  readonly milliseconds: number;
  readonly d: number;
}

/**
 * Median times of each form and of the baseline on the same pairs. A shared machine changes speed from one second to
 * the next, so they take turns in blocks. Before each block a form answers `warmUp` other pairs, so that it neither
 * finds the timed pairs' data in the processor's cache nor only the baseline's.
 */
async function besideBaseline(
  subject: Subject,
  baseline: Baseline,
  pairs: readonly Pair[],
  forms: readonly Form[],
  warmUp: number,
  check: (paths: PathValue[], pair: Pair) => void,
): Promise<Timing[]> {
  const [baselineTimes, times] = [[] as number[], forms.map((): number[] => [])];
  for (let start = 0; start < pairs.length; start += BLOCK) {
    const block = pairs.slice(start, start + BLOCK);
    for (const [index, form] of forms.entries()) {
      for (const pair of block) baselineTimes.push((await timed(() => baseline.route(pair)))[0]);
      for (const pair of randomPairs(baseline.size, start === 0 ? 5 * warmUp : warmUp, 100 + start + index))
        await subject.paths(form(pair));
      const outcomes: [number, PathValue[]][] = [];
      for (const request of block.map(form)) outcomes.push(await timed(() => subject.paths(request)));
      for (const [i, [milliseconds, paths]] of outcomes.entries()) {
        times[index].push(milliseconds);
        check(paths, block[i]);
      }
    }
  }
  return times.map((each) => ({ milliseconds: median(each), d: median(baselineTimes) }));
}

function add(report: Report, name: string, { milliseconds, d }: Timing): void {
  report.add(name, milliseconds, 'ms', inD(milliseconds, d));
}

export async function measureOneRoute(
  subject: Subject,
  { baseline, pairs, best, d }: Course,
  report: Report,
): Promise<void> {
  const byArguments: Form = (pair) => ({ ...subject.ends(pair), cost: COST });
  const check = (paths: PathValue[], pair: Pair): void => checkPaths(paths, pair, best.get(pair)?.cost as number, COST);
  report.add('Plain one-way Dijkstra on typed arrays (D)', d, 'ms');
  add(report, 'One route, unprepared', (await besideBaseline(subject, baseline, pairs, [byArguments], 1, check))[0]);

  await subject.engine.prepare(subject.catalog, { cost: COST }, subject.startRun());
  const byText = Object.values(ROUTE_TEXTS).map(
    (query): Form =>
      (pair) => ({ query, parameters: { from: subject.ends(pair).from[0], to: subject.ends(pair).to[0] } }),
  );
  const [plain, ...texts] = await besideBaseline(
    subject,
    baseline,
    pairs,
    [byArguments, ...byText],
    300,
    (paths, pair) => {
      check(paths, pair);
      assert.deepEqual(subject.lastRun?.algorithms, ['CONTRACTION_HIERARCHY']);
    },
  );
  add(report, 'One route, unpacked', plain);
  for (const [index, dialect] of Object.keys(ROUTE_TEXTS).entries()) {
    const { milliseconds } = texts[index];
    report.add(
      `The same in ${dialect}`,
      milliseconds,
      'ms',
      `${(milliseconds / plain.milliseconds).toFixed(2)} x by arguments`,
    );
  }
}

export async function measureHardQuestions(
  subject: Subject,
  { baseline, pairs, best, d }: Course,
  report: Report,
): Promise<void> {
  const long = pairs.filter((pair) => (best.get(pair)?.cities.length ?? 0) > 2);
  const citiesOf = (pair: Pair): readonly number[] => (best.get(pair) ?? baseline.route(pair)).cities;
  const rows = async (extras: Record<string, Form>, wanted: (pair: Pair) => number): Promise<void> => {
    const forms = Object.values(extras).map(
      (extra): Form =>
        (pair) => ({ ...subject.ends(pair), cost: COST, ...extra(pair) }),
    );
    const timings = await besideBaseline(subject, baseline, long, forms, 2, (paths, pair) =>
      checkPaths(paths, pair, wanted(pair), COST),
    );
    for (const [index, name] of Object.keys(extras).entries()) add(report, name, timings[index]);
  };
  await rows(
    {
      '10 cheapest, loopless': () => ({ selector: 'CHEAPEST_K', k: 10 }),
      '10 cheapest, trails': () => ({ selector: 'CHEAPEST_K', k: 10, mode: 'TRAIL' }),
      '100 cheapest, loopless': () => ({ selector: 'CHEAPEST_K', k: 100 }),
      'All cheapest': () => ({ selector: 'ALL_CHEAPEST' }),
    },
    (pair) => best.get(pair)?.cost as number,
  );

  const costWithout = (pair: Pair, isClosed: (position: number) => boolean): number => {
    const weights = baseline.weight.slice();
    for (let position = 0; position < weights.length; position++) if (isClosed(position)) weights[position] = Infinity;
    return baseline.route(pair, weights).cost;
  };
  const middleOf = (pair: Pair): number => citiesOf(pair)[citiesOf(pair).length >> 1] ?? 0;
  await rows(
    {
      'Avoiding the city in the middle of the best route': (pair) => ({
        avoid: [subject.graph.cities.id(middleOf(pair))],
      }),
    },
    (pair) => {
      const middle = middleOf(pair);
      return costWithout(pair, (position) => baseline.head[position] === middle);
    },
  );
  // Each pair has a filter of its own, so nothing about one can be kept for the next.
  await rows(
    { 'A filter that closes 1% of the roads': ([source]) => ({ roadFilter: `${COST} % 100 <> ${source % 100}` }) },
    (pair) => costWithout(pair, (position) => baseline.weight[position] % 100 === pair[0] % 100),
  );
  const boundOf = (pair: Pair): number => Math.max(0, Math.floor(0.9 * (citiesOf(pair).length - 1)));
  await rows({ "A hop bound at 90% of the best route's length": (pair) => ({ maxHops: boundOf(pair) }) }, (pair) =>
    baseline.costWithinHops(pair, boundOf(pair)),
  );
  await measureMatrix(subject, baseline, d, report);
}

async function measureMatrix(subject: Subject, baseline: Baseline, d: number, report: Report): Promise<void> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const pairs = randomPairs(baseline.size, 100, 10 + round);
    const [from, to] = [0, 1].map((side) => pairs.map((pair) => subject.graph.cities.id(pair[side])));
    const [milliseconds, matrix] = await timed(() =>
      subject.engine.matrix(subject.catalog, { from, to, cost: COST }, subject.startRun()),
    );
    times.push(milliseconds);
    for (let row = round; row < pairs.length; row += ROUNDS) {
      baseline.route([pairs[row][0], -1]);
      assert.deepEqual(
        matrix[row],
        pairs.map(([, target]) => baseline.costTo(target)),
      );
    }
  }
  report.add('100 x 100 matrix', median(times), 'ms', inD(median(times), d));
}
