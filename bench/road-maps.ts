import assert from 'node:assert/strict';
import type { PathValue, Point } from '../engine/engine.js';
import { type Draft, positionOf, type Task } from '../engine/graphs.js';
import type { Baseline, Pair } from './baseline.js';
import { LegalBaseline } from './legal-baseline.js';
import { inD, median, medianTime, quantile, type Report, seededRandom, timed } from './measure.js';
import { COST, type Course } from './road-queries.js';
import { checkPaths, randomPairs, type Subject } from './subject.js';

const JUNCTIONS_PER_BAN = 50;
const SIDE = 100;
const CHECKED_ROWS = 10;

/** At every fiftieth city, the turn from one random neighbour to another, as three cities. */
function bannedTurns({ size, first, head }: Baseline): [number, number, number][] {
  const random = seededRandom(11);
  const turns: [number, number, number][] = [];
  for (let start = 0; start < size; start += JUNCTIONS_PER_BAN) {
    let city = start;
    while (city < size && new Set(head.subarray(first[city], first[city + 1])).size < 3) city++;
    if (city >= Math.min(size, start + JUNCTIONS_PER_BAN)) continue;
    const neighbours = [...new Set(head.subarray(first[city], first[city + 1]))];
    const [from] = neighbours.splice(random(neighbours.length), 1);
    turns.push([from, city, neighbours[random(neighbours.length)]]);
  }
  return turns;
}

function* ban(draft: Draft, turns: readonly (readonly number[])[]): Task<void> {
  const graph = draft.snapshot();
  const junctions = new Set(turns.map(([, city]) => city));
  const between = new Map<string, number[]>();
  for (let road = 0; road < graph.roads.slotCount; road++, yield) {
    const ends = [graph.roadFrom(road), graph.roadTo(road)];
    if (ends.some((city) => junctions.has(city))) between.set(`${ends}`, [...(between.get(`${ends}`) ?? []), road]);
  }
  for (const [from, city, to] of turns)
    for (const before of between.get(`${from},${city}`) ?? [])
      for (const after of between.get(`${city},${to}`) ?? []) draft.insertRestriction({ roads: [before, after] });
}

/** Routes and a matrix under banned turns, and points. It changes the graph. */
export async function measureMaps(subject: Subject, { baseline, pairs, d }: Course, report: Report): Promise<void> {
  const { engine } = subject;
  const turns = bannedTurns(baseline);
  const legal = new LegalBaseline(baseline, turns);
  const best = new Map(pairs.map((pair) => [pair, legal.costsFrom(pair[0])[pair[1]]]));
  const routes = async (name: string): Promise<void> => {
    const ask = (pair: Pair): PathValue[] | Promise<PathValue[]> =>
      subject.paths({ ...subject.ends(pair), cost: COST });
    for (const pair of randomPairs(baseline.size, 300, 12)) await ask(pair);
    const outcomes: [number, PathValue[]][] = [];
    for (const pair of pairs) outcomes.push(await timed(() => ask(pair)));
    for (const [i, [, paths]] of outcomes.entries()) checkPaths(paths, pairs[i], best.get(pairs[i]) as number, COST);
    const times = outcomes.map(([milliseconds]) => milliseconds);
    report.add(name, median(times), 'ms', `${inD(median(times), d)}; p90 ${inD(quantile(times, 0.9), d)}`);
  };
  await subject.change((draft) => ban(draft, turns));
  await routes(`A route under ${turns.length} banned turns, after a write`);
  const [preparing] = await timed(() => engine.prepare(subject.catalog, { cost: COST }, subject.startRun()));
  report.add('Preparing for them', preparing, 'ms', inD(preparing, d));
  await routes('The same route, prepared');

  const idsOf = (cities: readonly number[]): string[] => cities.map((city) => subject.graph.cities.id(city));
  const sides = [1, 2, 3, 4, 5].map((seed) => randomPairs(baseline.size, SIDE, 20 + seed));
  const matrix = await medianTime(
    sides,
    (cells) => {
      const [from, to] = [0, 1].map((end) => idsOf(cells.map((pair) => pair[end])));
      return engine.matrix(subject.catalog, { from, to, cost: COST }, subject.startRun());
    },
    (rows, cells) => {
      for (const [row, [source]] of cells.slice(0, CHECKED_ROWS).entries()) {
        const costs = legal.costsFrom(source);
        assert.deepEqual(
          rows[row],
          cells.map(([, target]) => costs[target]),
        );
      }
    },
  );
  report.add(`A ${SIDE} x ${SIDE} matrix under them`, matrix, 'ms', inD(matrix, d));
  const query = `MATCH p = ANY CHEAPEST ({_id: $a})-[e COST e.${COST}]->*() RETURN max(path_cost(p))`;
  const farthest = await medianTime(
    pairs.slice(0, 5),
    ([source]) => engine.table(subject.catalog, { query, parameters: { a: idsOf([source])[0] } }, subject.startRun()),
    ({ rows }, [source]) => {
      const most = legal.costsFrom(source).reduce((a, b) => (b < Infinity && b > a ? b : a), 0);
      assert.deepEqual(rows, [[most]]);
    },
  );
  report.add('The farthest of all under them', farthest, 'ms', inD(farthest, d));
  if (positionOf(subject.graph, 0) !== null) await measurePoints(subject, pairs, d, report);
}

async function measurePoints(subject: Subject, pairs: readonly Pair[], d: number, report: Report): Promise<void> {
  const random = seededRandom(13);
  const near = (city: number): Point => {
    const [longitude, latitude] = (positionOf(subject.graph, city) ?? [0, 0]).map(
      (degrees) => degrees + (random(2001) - 1000) / 1e6,
    );
    return { longitude, latitude };
  };
  const snap = (fromPoints: readonly Point[]): unknown =>
    subject.engine.matrix(subject.catalog, { fromPoints, to: [], cost: COST }, subject.startRun());
  const [indexing] = await timed(() => snap([near(0)]));
  report.add('The first point, which builds the index', indexing, 'ms', inD(indexing, d));
  const batches = Array.from({ length: 21 }, () =>
    Array.from({ length: SIDE }, () => near(random(subject.graph.cities.slotCount))),
  );
  const snapping = (await medianTime(batches, snap)) / SIDE;
  report.add('Snapping a point up to 100 m from a city', snapping, 'ms', inD(snapping, d));
  const requests = pairs.map(([from, to]) => ({ fromPoint: near(from), toPoint: near(to), cost: COST }));
  const route = await medianTime(requests, (request) => subject.paths(request));
  report.add('A route between two points, under banned turns', route, 'ms', inD(route, d));
}
