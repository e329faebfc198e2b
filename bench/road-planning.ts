import assert from 'node:assert/strict';
import { type PathsRequest, type PathValue, tradeOffOf } from '../engine/engine.js';
import type { Draft, Task } from '../engine/graphs.js';
import { Baseline, type Pair } from './baseline.js';
import { inD, median, medianTime, type Report, seededRandom } from './measure.js';
import { COST, type Course } from './road-queries.js';
import { checkPaths, type Subject } from './subject.js';
import { hasFuel } from './varied-questions.js';

const SAMPLES = 15;
const STOPS = 12;
const TIME = 'time';

/** Without real times, one road in four is half as fast again. */
function* addTimesAndChargers(draft: Draft, times: readonly number[] | undefined): Task<void> {
  const graph = draft.snapshot();
  const { cities, roads } = graph;
  for (let road = 0; road < roads.slotCount; road++, yield) {
    const pace = (graph.roadFrom(road) + graph.roadTo(road)) % 4 === 0 ? 2 : 3;
    const time = times?.[road] ?? pace * (roads.value(road, COST) as number);
    draft.updateRoad(road, { ...roads.properties(road), [TIME]: time });
  }
  for (let city = 0; city < cities.slotCount; city++, yield)
    draft.updateCity(city, graph.cityLabels(city), { ...cities.properties(city), charger: hasFuel(city) });
}

/** Alternatives, trade-offs, budgets and stops, with both costs prepared. It changes the graph. */
export async function measurePlanning(
  subject: Subject,
  { baseline, pairs: all, best, d }: Course,
  report: Report,
  times: readonly number[] | undefined,
): Promise<void> {
  await subject.change((draft) => addTimesAndChargers(draft, times));
  for (const cost of [COST, TIME]) await subject.engine.prepare(subject.catalog, { cost }, subject.startRun());
  const pairs = all.slice(0, SAMPLES);
  const leastOf = (pair: Pair): number => best.get(pair)?.cost ?? Infinity;
  const measure = async (
    name: string,
    more: (pair: Pair) => PathsRequest,
    check: (paths: PathValue[], pair: Pair) => void,
  ): Promise<void> => {
    const counts: number[] = [];
    const milliseconds = await medianTime(
      pairs,
      (pair) => subject.paths({ ...subject.ends(pair), cost: COST, ...more(pair) }),
      (paths, pair) => {
        check(paths, pair);
        counts.push(paths.length);
      },
    );
    report.add(name, milliseconds, 'ms', `${inD(milliseconds, d)}; paths: ${median(counts)}`);
  };

  await measure(
    'Three different routes',
    () => ({ selector: 'ALTERNATIVES' }),
    (paths, pair) => {
      checkPaths(paths, pair, leastOf(pair), COST);
      assert.ok(paths.every(({ cost }) => cost <= 1.25 * leastOf(pair)));
    },
  );

  const timed = new Baseline(subject.graph, TIME);
  const fronts = new Map<Pair, (readonly [cost: number, time: number])[]>();
  await measure(
    'Every trade-off between distance and time',
    () => ({ selector: 'PARETO', tradeOff: TIME }),
    (paths, pair) => {
      checkPaths(paths, pair, leastOf(pair), COST);
      const front = paths.map((path) => [path.cost, tradeOffOf(path) as number] as const);
      // Whatever time is worth, the best route must be among them.
      for (const price of [1 / 4, 1, 4, 1024]) {
        const mixed = baseline.weight.map((distance, index) => distance + price * timed.weight[index]);
        assert.equal(Math.min(...front.map(([cost, time]) => cost + price * time)), baseline.route(pair, mixed).cost);
      }
      fronts.set(pair, front);
    },
  );

  const budgetOf = (pair: Pair): number => {
    const frontTimes = fronts.get(pair)?.map(([, time]) => time) ?? [];
    return ((frontTimes.at(0) ?? 0) + (frontTimes.at(-1) ?? 0)) / 2;
  };
  await measure(
    'Cheapest within a time halfway between its two extremes',
    (pair) => ({ budgets: [{ sum: TIME, max: budgetOf(pair) }] }),
    (paths, pair) =>
      checkPaths(paths, pair, fronts.get(pair)?.find(([, time]) => time <= budgetOf(pair))?.[0] ?? Infinity, COST),
  );

  const stopsOf = ([source]: Pair): number[] => {
    const random = seededRandom(source);
    return Array.from({ length: STOPS }, () => random(baseline.size));
  };
  await measure(
    'Twelve stops in the best order',
    (pair) => ({ via: stopsOf(pair).map((stop) => subject.graph.cities.id(stop)), viaOrder: 'BEST' }),
    (paths, pair) => checkPaths(paths, pair, bestTour(baseline, pair, stopsOf(pair)), COST),
  );

  const range = Math.round(median(pairs.map(leastOf)) / 3);
  const withCharging = chargingCosts(
    baseline,
    range,
    pairs.map(([, target]) => target),
  );
  await measure(
    'A range of a third of the median route, with chargers',
    () => ({ budgets: [{ sum: COST, max: range, resetAt: 'charger' }] }),
    (paths, pair) => checkPaths(paths, pair, withCharging(pair), COST),
  );
}

function costsAmong(baseline: Baseline, source: number, targets: readonly number[]): number[] {
  baseline.route([source, -1]);
  return targets.map((target) => baseline.costTo(target));
}

function bestTour(baseline: Baseline, [source, target]: Pair, stops: readonly number[]): number {
  const rows = [...stops, source].map((city) => costsAmong(baseline, city, [...stops, target]));
  const known = new Map<number, number>();
  const rest = (at: number, left: number): number => {
    if (left === 0) return rows[at][stops.length];
    const key = left * rows.length + at;
    const onward = (stop: number): number =>
      (left >> stop) & 1 ? rows[at][stop] + rest(stop, left ^ (1 << stop)) : Infinity;
    if (!known.has(key)) known.set(key, Math.min(...stops.map((_, stop) => onward(stop))));
    return known.get(key) as number;
  };
  return rest(stops.length, 2 ** stops.length - 1);
}

/** The cost is the sum that the range bounds, so a route is a chain of cheapest paths between chargers. */
function chargingCosts(baseline: Baseline, range: number, targets: readonly number[]): (pair: Pair) => number {
  const chargers = Array.from({ length: baseline.size }, (_, city) => city).filter(hasFuel);
  const places = [...chargers, ...targets];
  const inRangeOf = (city: number): number[] =>
    costsAmong(baseline, city, places).map((cost) => (cost <= range ? cost : Infinity));
  const rows = chargers.map(inRangeOf);
  return ([source, target]) => {
    const costs = inRangeOf(source);
    for (const open = new Set(chargers.keys()); open.size > 0; ) {
      const nearest = [...open].reduce((a, b) => (costs[a] <= costs[b] ? a : b));
      open.delete(nearest);
      for (const [index, cost] of rows[nearest].entries()) costs[index] = Math.min(costs[index], costs[nearest] + cost);
    }
    return costs[places.indexOf(target)];
  };
}
