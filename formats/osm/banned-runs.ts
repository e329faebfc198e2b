import type { Network } from './network.js';
import type { Reason } from './omissions.js';
import type { Turn } from './turn-tags.js';

/** Roads that follow one another. */
type Run = readonly number[];

/** The roads of a turn's `via`, which are none at a node, and the cities at their two ends. */
interface Passage {
  readonly entry: number;
  readonly roads: Run;
  readonly exit: number;
}

/** A restriction is placed without a pause. OpenStreetMap allows a way 2,000 nodes. */
const MAX_STRETCHES = 10_000;

/** The runs of roads that a turn restriction bans, or why it cannot be placed. */
export function bannedRuns(network: Network, turn: Turn): Iterable<Run> | Reason {
  const { extract, wayStarts } = network;
  const present = (ids: readonly number[]): number[] =>
    ids.map((id) => extract.wayNumbers.find(id)).filter((way) => way >= 0 && wayStarts[way] < wayStarts[way + 1]);
  const [from, via, to] = [present(turn.from), present(turn.viaWays), present(turn.to)];
  if (from.length === 0 || to.length === 0 || via.length < turn.viaWays.length) return 'turnOutside';
  const size = [...from, ...via, ...to].reduce((sum, way) => sum + wayStarts[way + 1] - wayStarts[way], 0);
  if (size > MAX_STRETCHES) return 'turnLarge';

  const passages = turn.viaNode === undefined ? passagesAlong(network, via) : passageAt(network, turn.viaNode);
  const fitting = passages.flatMap(({ entry, roads, exit }) => {
    const arrivals = from.map((way) => roadsOf(network, way).filter((road) => network.to(road) === entry));
    const departures = to.map((way) => roadsOf(network, way).filter((road) => network.from(road) === exit));
    return arrivals.flat().length > 0 && departures.flat().length > 0 ? [{ arrivals, roads, departures }] : [];
  });
  if (fitting.length === 0) return 'turnApart';
  const [{ arrivals, roads, departures }] = fitting;
  // A two-way street that goes on through the junction does not tell which of its arms is meant.
  const isUnclear = (choices: readonly Run[]): boolean => choices.some((each) => each.length > 1);
  if (fitting.length > 1 || isUnclear(arrivals) || (!turn.isOnly && isUnclear(departures))) return 'turnAmbiguous';
  const approaches = arrivals.flat().map((arrival) => [arrival, ...roads]);
  if (turn.isOnly) return deviations(network, approaches, departures.flat());
  return approaches.flatMap((approach) => departures.flat().map((departure) => [...approach, departure]));
}

/** Every way to leave an approach before or at its end, but for the allowed departures. */
function* deviations(network: Network, approaches: readonly Run[], departures: Run): Generator<Run> {
  for (const approach of approaches) {
    for (const [index, road] of approach.entries()) {
      const allowed = index + 1 < approach.length ? [approach[index + 1]] : departures;
      for (let next = network.firstRoadFrom(network.to(road)); next >= 0; next = network.roadAfter(next)) {
        // The engine itself forbids the way back wherever another road leads on.
        if (!allowed.includes(next) && next !== (road ^ 1)) yield [...approach.slice(0, index + 1), next];
      }
    }
  }
}

function stretchesOf({ wayStarts }: Network, way: number): number[] {
  return Array.from({ length: wayStarts[way + 1] - wayStarts[way] }, (_, index) => wayStarts[way] + index);
}

function roadsOf(network: Network, way: number): number[] {
  return stretchesOf(network, way)
    .flatMap((stretch) => [2 * stretch, 2 * stretch + 1])
    .filter((road) => network.travelOn(road) !== undefined);
}

function passageAt(network: Network, node: number): Passage[] {
  const city = network.cityOfNode(node);
  return city < 0 ? [] : [{ entry: city, roads: [], exit: city }];
}

/** The ways to travel all of these ways, each from end to end. Mappers list them in any order. */
function passagesAlong(network: Network, ways: readonly number[]): Passage[] {
  const isLegal = (run: Run): boolean =>
    run.every(
      (road, index) => network.travelOn(road) && (index === 0 || network.to(run[index - 1]) === network.from(road)),
    );
  const crossings = ways.flatMap((way) => {
    const along = stretchesOf(network, way).map((stretch) => 2 * stretch);
    return [along, along.map((road) => road + 1).reverse()]
      .filter(isLegal)
      .map((roads) => ({ way, entry: network.from(roads[0]), roads, exit: network.to(roads[roads.length - 1]) }));
  });
  return crossings.flatMap((start) => {
    const [chain, used] = [[start], new Set([start.way])];
    while (chain.length < ways.length) {
      const next = crossings.find(({ way, entry }) => entry === chain[chain.length - 1].exit && !used.has(way));
      if (next === undefined) return [];
      chain.push(next);
      used.add(next.way);
    }
    return [{ entry: start.entry, roads: chain.flatMap(({ roads }) => roads), exit: chain[chain.length - 1].exit }];
  });
}
