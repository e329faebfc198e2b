import type { Graph } from '../engine/graphs.js';
import { Baseline, type Pair } from './baseline.js';
import { seededRandom } from './measure.js';
import { COST } from './road-queries.js';

/** One road in 50 has a toll, and one city in 997 has fuel. */
export const tollOf = (tail: number, head: number): number => ((tail * 31 + head * 17) % 50 === 0 ? 500 : 0);
export const hasFuel = (city: number): boolean => city % 997 === 0;

export interface Question {
  readonly name: string;
  readonly query: string;
  /** Parameters beside the pair's `$a` and `$b`, and the right rows. */
  pose(pair: Pair): { readonly parameters?: Record<string, unknown>; readonly rows: readonly (readonly unknown[])[] };
}

const FROM = '(a {_id: $a})';
const TO = '(b {_id: $b})';
const ROAD = '-[e COST e.distance]->';
const tollFree = (n: number): string => `((u${n})-[e${n} COST e${n}.distance]->(v${n}) WHERE e${n}.toll = 0)*`;
const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b), Infinity);
const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);
const costRows = (cost: number): number[][] => (cost === Infinity ? [] : [[cost]]);

/** Questions beside the prepared one, each with an answer from plain searches. */
export function variedQuestions(graph: Graph, forward: Baseline): Question[] {
  const backward = new Baseline(graph, COST, true);
  const freeForward = forward.weigh((tail, head, weight) => (tollOf(tail, head) === 0 ? weight : Infinity));
  const freeBackward = backward.weigh((head, tail, weight) => (tollOf(tail, head) === 0 ? weight : Infinity));
  const hopsFrom = (source: number): Float64Array =>
    forward.costsFrom(
      source,
      forward.weigh(() => 1),
    );
  const distances = forward.weight.toSorted();
  const quantile = (share: number): number => distances[Math.floor(share * distances.length)];
  const radius = 30 * Math.round(sum(distances) / distances.length);
  const random = seededRandom(5);
  let slider = 11;
  return [
    {
      name: 'Count and sum of roads',
      query: 'MATCH ()-[e]->() WHERE e.distance > $x RETURN count(*), sum(e.distance)',
      pose() {
        const x = quantile(0.7 + random(100) / 1000);
        const longer = distances.filter((distance) => distance > x);
        return { parameters: { x }, rows: [[longer.length, sum(longer)]] };
      },
    },
    {
      name: 'The top three roads',
      query: 'MATCH ()-[e]->() WHERE e.distance < $x RETURN e.distance ORDER BY e.distance DESC LIMIT 3',
      pose() {
        const x = quantile(0.99 + random(100) / 10_000);
        const top = distances.filter((distance) => distance < x).slice(-3);
        return { parameters: { x }, rows: [...top].reverse().map((distance) => [distance]) };
      },
    },
    {
      name: 'A road by its id',
      query: 'MATCH (a)-[e {_id: $r}]->(b) RETURN a._id, b._id',
      pose() {
        const road = random(graph.roads.slotCount);
        const ends = [graph.roadFrom(road), graph.roadTo(road)].map((city) => graph.cities.id(city));
        return { parameters: { r: graph.roads.id(road) }, rows: [ends] };
      },
    },
    {
      name: 'A route on a cost never seen before',
      query: `MATCH p = ANY CHEAPEST ${FROM}-[e COST e.distance + $x * e.toll]->*${TO} RETURN path_cost(p)`,
      pose(pair) {
        slider += 1 / 8;
        const weights = forward.weigh((tail, head, weight) => weight + slider * tollOf(tail, head));
        return { parameters: { x: slider }, rows: costRows(forward.route(pair, weights).cost) };
      },
    },
    {
      name: 'The three nearest with fuel',
      query: `MATCH p = ANY CHEAPEST ${FROM}${ROAD}*(b WHERE b.fuel) RETURN path_cost(p) AS cost ORDER BY cost LIMIT 3`,
      pose([source]) {
        const costs = forward.costsFrom(source).filter((_, city) => hasFuel(city));
        return { rows: [...costs.sort().slice(0, 3)].flatMap(costRows) };
      },
    },
    {
      name: 'All within the cost of 30 average roads',
      query: `MATCH ${FROM}-[r *wShortest (e, n | e.distance) total]->(b) WHERE total <= ${radius} RETURN count(*)`,
      pose: ([source]) => ({ rows: [[forward.costsFrom(source).filter((cost) => cost <= radius).length - 1]] }),
    },
    {
      name: 'The farthest of all',
      query: `MATCH p = ANY CHEAPEST ${FROM}${ROAD}*(b) RETURN max(path_cost(p))`,
      pose: ([source]) => ({ rows: [[forward.costsFrom(source).filter(Number.isFinite).sort().at(-1)]] }),
    },
    {
      name: 'One to a thousand',
      query: `MATCH p = ANY CHEAPEST ${FROM}${ROAD}*(b) WHERE b._id IN $ids RETURN sum(path_cost(p))`,
      pose([source]) {
        const targets = [...new Set(Array.from({ length: 1000 }, () => random(forward.size)))];
        const costs = forward.costsFrom(source);
        const total = sum(targets.map((city) => costs[city]).filter(Number.isFinite));
        return { parameters: { ids: targets.map((city) => graph.cities.id(city)) }, rows: [[total]] };
      },
    },
    {
      name: 'Through any city with fuel',
      query: `MATCH p = ANY CHEAPEST WALK ${FROM}${ROAD}*(m WHERE m.fuel)-[f COST f.distance]->*${TO} RETURN path_cost(p)`,
      pose([source, target]) {
        const rest = backward.costsFrom(target);
        const costs = forward.costsFrom(source).map((cost, city) => (hasFuel(city) ? cost + rest[city] : Infinity));
        return { rows: costRows(least(costs)) };
      },
    },
    {
      name: 'Two segments',
      query: `MATCH p = ANY CHEAPEST WALK ${FROM}-[f COST 10 * f.distance]->{3}(x)${ROAD}*${TO} RETURN path_cost(p)`,
      pose([source, target]) {
        const { first, head, weight } = forward;
        const rest = backward.costsFrom(target);
        const from = (city: number, hops: number): number => {
          if (hops === 0) return rest[city];
          const out = weight.subarray(first[city], first[city + 1]);
          return least(out.map((distance, index) => 10 * distance + from(head[first[city] + index], hops - 1)));
        };
        return { rows: costRows(from(source, 3)) };
      },
    },
    {
      name: 'At most one toll road',
      query: `MATCH p = ANY CHEAPEST WALK ${FROM}${tollFree(1)}()${ROAD}{0,1}()${tollFree(2)}${TO} RETURN path_cost(p)`,
      pose([source, target]) {
        const [before, after] = [forward.costsFrom(source, freeForward), backward.costsFrom(target, freeBackward)];
        const byRoad = forward.weigh((tail, head, weight) => before[tail] + weight + after[head]);
        return { rows: costRows(Math.min(before[target], least(byRoad))) };
      },
    },
    {
      name: 'Distinct cities within 40 roads',
      query: `MATCH ${FROM}-[*1..40]->(b) WHERE b <> a RETURN count(DISTINCT b)`,
      pose: ([source]) => ({ rows: [[hopsFrom(source).filter((hops) => hops <= 40).length - 1]] }),
    },
    {
      name: 'Distinct cities at any length',
      query: `MATCH ${FROM}-[*]->(b) WHERE b <> a RETURN count(DISTINCT b)`,
      pose: ([source]) => ({ rows: [[hopsFrom(source).filter(Number.isFinite).length - 1]] }),
    },
  ];
}
