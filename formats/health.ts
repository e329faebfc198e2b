import { type Graph, positionOf, type Task } from '../engine/graphs.js';

/** What tells at a glance whether an import came out as the graph that was meant. */
export interface Health {
  /** Groups of cities that roads join, in either direction. A city without roads is none. */
  readonly partCount: number;
  readonly largestPart: number;
  readonly citiesWithoutRoads: number;
  readonly citiesWithPosition: number;
  /** The roads' numeric properties, the most complete first. */
  readonly costs: readonly Cost[];
  /** A GraphQL query that has an answer. Null without roads. */
  readonly query: string | null;
}

export interface Cost {
  readonly name: string;
  /** Roads on which it is no number. */
  readonly missing: number;
  readonly negative: number;
}

const STEP = 4096;
const MAX_COSTS = 8;
const HOPS_TO_TRY = 8;
const USUAL_COSTS = /^(?:distance|dist|length|duration|travel_time|time|cost|weight|km|miles|minutes)$/i;
/** Numbers that name something. */
const NO_COST = /(?:^|[_:\s]|osm_?)(?:id|key)$|^(?:way|layer|directed|oneway)$/i;

export function* healthOf(graph: Graph): Task<Health> {
  const { cities, roads } = graph;
  /** A city's parent plus 1; the size of its part, negated, for a root; 0 without roads. */
  const parents = new Int32Array(cities.slotCount);
  const rootOf = (start: number): number => {
    let city = start;
    for (; parents[city] > 0; city = parents[city] - 1)
      if (parents[parents[city] - 1] > 0) parents[city] = parents[parents[city] - 1];
    parents[city] ||= -1;
    return city;
  };
  for (let road = 0; road < roads.slotCount; road++) {
    if (road % STEP === 0) yield;
    if (!roads.has(road)) continue;
    const [a, b] = [rootOf(graph.roadFrom(road)), rootOf(graph.roadTo(road))];
    if (a === b) continue;
    const [larger, smaller] = parents[a] < parents[b] ? [a, b] : [b, a];
    parents[larger] += parents[smaller];
    parents[smaller] = larger + 1;
  }
  let [partCount, largestPart, largest, citiesWithoutRoads, citiesWithPosition] = [0, 0, -1, 0, 0];
  for (let city = 0; city < cities.slotCount; city++) {
    if (city % STEP === 0) yield;
    if (!cities.has(city)) continue;
    if (positionOf(graph, city) !== null) citiesWithPosition++;
    if (parents[city] === 0) citiesWithoutRoads++;
    if (parents[city] < 0) partCount++;
    if (-parents[city] > largestPart) [largestPart, largest] = [-parents[city], city];
  }
  const costs = yield* costsOf(graph);
  const trip = yield* tripIn(graph, (city) => rootOf(city) === largest);
  return {
    partCount,
    largestPart,
    citiesWithoutRoads,
    citiesWithPosition,
    costs,
    query: trip && queryFor(graph, trip, costs),
  };
}

function* costsOf({ roads }: Graph): Task<Cost[]> {
  const counts = new Map<string, { present: number; negative: number }>();
  for (const page of roads.pages) {
    for (const [name, column] of page.columns) {
      if (column.kind !== 'number' && column.kind !== 'mixed') continue;
      const count = counts.get(name) ?? { present: 0, negative: 0 };
      for (const value of column.kind === 'number' ? column.values : column.items.values()) {
        if (typeof value !== 'number' || Number.isNaN(value)) continue;
        count.present++;
        if (value < 0) count.negative++;
      }
      if (count.present > 0) counts.set(name, count);
      yield;
    }
  }
  const rank = ({ name }: Cost): number => Number(!USUAL_COSTS.test(name));
  return [...counts]
    .filter(([name, { present }]) => !NO_COST.test(name) && (2 * present > roads.count || USUAL_COSTS.test(name)))
    .map(([name, { present, negative }]) => ({ name, missing: roads.count - present, negative }))
    .sort((a, b) => a.missing - b.missing || rank(a) - rank(b))
    .slice(0, MAX_COSTS);
}

/** Two cities with a way from one to the other: roads that follow each other in the order of their slots. */
function* tripIn(graph: Graph, isWanted: (city: number) => boolean): Task<[number, number] | null> {
  const passed: number[] = [];
  // A longer way might take a banned turn.
  const hops = graph.restrictions.count > 0 ? 1 : HOPS_TO_TRY;
  for (let road = 0; road < graph.roads.slotCount && passed.length <= hops; road++) {
    if (road % STEP === 0) yield;
    const [from, to] = [graph.roadFrom(road), graph.roadTo(road)];
    if (!graph.roads.has(road) || from === to) continue;
    if (passed.length === 0 && isWanted(from)) passed.push(from);
    if (from === passed.at(-1) && !passed.includes(to)) passed.push(to);
  }
  return passed.length > 1 ? [passed[0], passed[passed.length - 1]] : null;
}

/** JSON's strings are GraphQL's too. */
function queryFor({ name, cities }: Graph, trip: readonly number[], costs: readonly Cost[]): string {
  const cost = costs.find((each) => each.missing + each.negative === 0 && !/[`\\]/.test(each.name))?.name;
  const [from, to] = trip.map((city) => JSON.stringify(cities.id(city)));
  const parameters = [
    ...(name === 'default' ? [] : [`graph: ${JSON.stringify(name)}`]),
    `from: [${from}], to: [${to}]`,
    ...(cost === undefined
      ? []
      : [`cost: ${JSON.stringify(USUAL_COSTS.test(cost) || /^[a-z]+_\w+$/.test(cost) ? cost : `\`${cost}\``)}`]),
  ];
  return `{ paths(${parameters.join(', ')}) { cost cityIds } }`;
}
