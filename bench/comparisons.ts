import type { PathsRequest } from '../engine/engine.js';
import { updateRoads } from '../engine/graphs.js';
import { Baseline, type Pair } from './baseline.js';
import { median, type Report, seededRandom, timed } from './measure.js';
import { type Job, type PeerAnswer, Peers } from './peers/run-peer.js';
import { COST, type Course } from './road-queries.js';
import { checkPaths, randomPairs, type Subject } from './subject.js';

const WARM_UP_MS = 1500;

/** Wayline's times and costs, after warming up on other pairs. */
async function ownAnswers(
  subject: Subject,
  pairs: readonly Pair[],
  request: PathsRequest,
  check: (paths: Parameters<typeof checkPaths>[0], pair: Pair) => void,
): Promise<PeerAnswer[]> {
  const start = performance.now();
  for (const pair of randomPairs(subject.graph.cities.slotCount, 20_000, 5)) {
    if (performance.now() - start > WARM_UP_MS) break;
    await subject.paths({ ...subject.ends(pair), ...request });
  }
  const outcomes = [];
  for (const asked of pairs.map((pair) => ({ ...subject.ends(pair), ...request })))
    outcomes.push(await timed(() => subject.paths(asked)));
  return outcomes.map(([milliseconds, paths], index) => {
    check(paths, pairs[index]);
    return { milliseconds, costs: paths.map(({ cost }) => cost) };
  });
}

/** The prepared engine beside the peers, on a road network. */
export async function compareOnRoads(
  subject: Subject,
  { baseline, pairs, best }: Course,
  capSeconds: number,
  report: Report,
): Promise<void> {
  const peers = await Peers.find(baseline, capSeconds);
  const check = (paths: Parameters<typeof checkPaths>[0], pair: Pair): void =>
    checkPaths(paths, pair, best.get(pair)?.cost as number, COST);
  const routes = await ownAnswers(subject, pairs, { cost: COST }, check);
  await peers.compare(
    ['ngraph.path', 'graphology', 'igraph', 'pgRouting'],
    'One route',
    { question: 'cheapest', asked: pairs },
    routes,
    report,
  );
  const unprepared = report.valueOf('One route: ngraph.path') / report.valueOf('One route, unprepared');
  report.add('ngraph.path against the unprepared route', unprepared, 'x');

  const cities = randomPairs(baseline.size, 100, 10);
  const [sources, targets] = [0, 1].map((side) => cities.map((pair) => pair[side]));
  const [from, to] = [sources, targets].map((side) => [...new Set(side)].map((city) => subject.graph.cities.id(city)));
  const [milliseconds, matrix] = await timed(() =>
    subject.engine.matrix(subject.catalog, { from, to, cost: COST }, subject.startRun()),
  );
  const costs = matrix
    .flat()
    .filter((cost) => cost > 0 && cost < Infinity)
    .sort((a, b) => a - b);
  await peers.compare(
    ['igraph', 'pgRouting'],
    '100 x 100 matrix',
    { question: 'matrix', asked: [[...sources, ...targets]] },
    [{ milliseconds, costs }],
    report,
  );

  const tenBest = await ownAnswers(subject, pairs, { cost: COST, selector: 'CHEAPEST_K', k: 10 }, check);
  await peers.compare(
    ['igraph', 'pgRouting'],
    '10 cheapest',
    { question: 'kCheapest', asked: pairs.map((pair) => [...pair, 10]) },
    tenBest,
    report,
  );
}

const SMALL_WORLD_HOPS = 4;

/** A graph that is not road-like. Without `property`, its roads get seeded weights from 1 to 100. */
export async function compareOnSmallWorld(
  subject: Subject,
  property: string | undefined,
  pairCount: number,
  capSeconds: number,
  report: Report,
): Promise<void> {
  const cost = property ?? 'seeded';
  const { roads } = subject.graph;
  const random = seededRandom(6);
  const all = Array.from({ length: roads.slotCount }, (_, road) => road);
  if (property === undefined)
    await subject.change((draft) =>
      updateRoads(
        draft,
        all.map((road) => ({ id: roads.id(road), properties: { seeded: 1 + random(100) } })),
      ),
    );
  const priced = all.filter((road) => typeof subject.graph.roads.properties(road)[cost] === 'number');
  const follow = [...new Set(priced.map((road) => subject.graph.roadLabel(road)))].map((label) => ({ label }));
  const [giveUpTime, { state }] = await timed(() =>
    subject.engine.prepare(subject.catalog, { cost, follow }, subject.startRun()),
  );
  report.add(`prepare, which ends ${state}`, giveUpTime, 'ms');

  const baseline = new Baseline(subject.graph, cost);
  const ones = baseline.weight.map(() => 1);
  const pairs = randomPairs(baseline.size, 3 * pairCount, 1)
    .filter((pair) => baseline.route(pair).cities.length > 1)
    .slice(0, pairCount);
  const peers = await Peers.find(baseline, capSeconds);
  const fewestHops = (pair: Pair): number => baseline.route(pair, ones).cost;
  const rows: [string, Job['question'], PathsRequest, (pair: Pair) => number, string[]][] = [
    ['One shortest', 'shortest', {}, fewestHops, ['igraph', 'graphology', 'ngraph.path']],
    ['All shortest', 'allShortest', { selector: 'ALL_SHORTEST' }, fewestHops, ['igraph']],
    [
      `Cheapest within ${SMALL_WORLD_HOPS} hops`,
      'withinHops',
      { cost, maxHops: SMALL_WORLD_HOPS },
      (pair) => baseline.costWithinHops(pair, SMALL_WORLD_HOPS),
      ['igraph'],
    ],
    [
      '20 cheapest',
      'kCheapest',
      { cost, selector: 'CHEAPEST_K', k: 20 },
      (pair) => baseline.route(pair).cost,
      ['igraph', 'pgRouting'],
    ],
  ];
  for (const [title, question, request, bestCost, names] of rows) {
    const own = await ownAnswers(subject, pairs, { ...request, follow }, (paths, pair) =>
      checkPaths(paths, pair, bestCost(pair), request.cost ?? null),
    );
    report.add(`${title}: Wayline`, median(own.map(({ milliseconds }) => milliseconds)), 'ms');
    const asked = pairs.map((pair) => [...pair, request.k ?? request.maxHops ?? 1]);
    await peers.compare(names, title, { question, asked }, own, report);
  }
}
