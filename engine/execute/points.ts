import { roadsTouching } from '../geo/closed-area.js';
import { snap } from '../geo/snap.js';
import { checkCoordinate } from '../graph/coordinates.js';
import type { Graph } from '../graph/graph.js';
import { badArgument } from '../model/arguments.js';
import { quote, WaylineError } from '../model/errors.js';
import type { Point } from '../plan/selector-arguments.js';
import type { Task } from '../runtime/task.js';
import type { Network } from '../search/network.js';
import { type Place, placeOn } from '../search/places.js';
import type { RoadChoice } from './leg.js';

const DEFAULT_RADIUS = 1000;

/** What a path does at a point. */
export type Role = 'start' | 'stop' | 'end';

/** On an imported map, the property `stub` marks a road that only leads into the network, or only out of it. */
const USELESS_STUBS: Readonly<Record<Role, readonly unknown[]>> = { start: ['out'], stop: ['in', 'out'], end: ['in'] };

/** The nearest place on a road that is open in the network. */
export function* placeNear(point: Point, role: Role, network: Network, graph: Graph): Task<Place> {
  const { latitude, longitude } = point;
  const radius = point.radius ?? DEFAULT_RADIUS;
  if (!Number.isFinite(latitude) || !Number.isFinite(longitude))
    throw badArgument(
      `A point needs a \`latitude\` and a \`longitude\` in degrees, not ${quote(latitude)} and ${quote(longitude)}.`,
    );
  if (typeof radius !== 'number' || !(radius >= 0))
    throw badArgument(`A point's \`radius\` is in metres, from 0 up, not ${quote(radius)}.`);
  checkCoordinate('latitude', latitude);
  checkCoordinate('longitude', longitude);
  const isOpen = (arc: number): boolean => network.weight(arc) < Infinity;
  const mayUse = (road: number): boolean => {
    const [along, against, stub] = [isOpen(2 * road), isOpen(2 * road + 1), graph.roads.value(road, 'stub')];
    if (along === against) return along;
    return !USELESS_STUBS[along || role === 'stop' ? role : role === 'start' ? 'end' : 'start'].includes(stub);
  };
  const roads = yield* snap(graph, [longitude, latitude], radius, mayUse);
  if (roads.length > 0) return placeOn(network, roads);
  throw new WaylineError(
    'NOT_FOUND',
    `No road that this query may use lies within ${radius} m of latitude ${latitude}, longitude ${longitude}. ` +
      "Check that the two are not swapped, or raise the point's `radius`.",
  );
}

export function withoutArea(choice: RoadChoice, area: unknown, graph: Graph): RoadChoice {
  const [touches, { arcFilter }] = [roadsTouching(graph, area), choice];
  // A search asks about a road several times.
  const verdicts = new Int8Array(graph.roads.slotCount);
  const isClear = (road: number): boolean => {
    verdicts[road] ||= touches(road) ? -1 : 1;
    return verdicts[road] > 0;
  };
  return { ...choice, arcFilter: (arc) => (arcFilter === null || arcFilter(arc)) && isClear(arc >> 1) };
}
