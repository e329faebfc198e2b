import { junctionsWithin } from '../hierarchy/junctions.js';
import { costsTie, withPruningRoom } from '../model/costs.js';
import { type Bound, reverseArcs } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { RouteQuestion } from './rules.js';
import { NOWHERE } from './search-tree.js';

/** The cheapest way to `city`, then `arc` unless that is -1, and the cheapest way on. */
export interface Detour {
  readonly city: number;
  readonly arc: number;
  readonly cost: number;
  /** The cost up to `city`. */
  readonly before: number;
}

export interface Detours {
  readonly list: Detour[];
  arcsTo(city: number): readonly number[];
  arcsFrom(city: number): readonly number[];
}

/** So many junctions sample a route across a state every few kilometres. */
const MAX_JUNCTIONS = 1500;
/** Among so few cities, all of them and all their roads are tried. */
const FEW_CITIES = 500;

/** Ways from the source to the target that cost at most `limit`, through some of the cities that allow one. */
export function* detoursWithin(
  question: RouteQuestion,
  source: number,
  target: number,
  limit: number,
  space: Workspace,
): Task<Detours> {
  const { network, shortcuts } = question;
  const ceiling = withPruningRoom(limit);
  const isExact = shortcuts?.coversEveryRoad === true && !network.isFiltered;
  const { cities, from, to, arcsTo, arcsFrom } = yield* (isExact ? byHierarchy : byTrees)(
    question,
    source,
    target,
    ceiling,
    space,
  );
  const costThrough = (city: number): number => from.at(city, 0) + to.at(city, 0);
  const list = cities.map((city) => ({ city, arc: -1, cost: costThrough(city), before: from.at(city, 0) }));
  for (const { city, before, cost: least } of cities.length > FEW_CITIES ? [] : [...list]) {
    for (let position = network.first[city]; position < network.last[city]; position++) {
      const [arc, head] = [network.arcs[position], network.heads[position]];
      const cost = before + network.weight(arc) + to.at(head, 0);
      if (cost <= ceiling && !costsTie(cost, least) && !costsTie(cost, costThrough(head)))
        list.push({ city, arc, cost, before });
      if (position % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    }
  }
  return { list, arcsTo, arcsFrom };
}

interface Region extends Omit<Detours, 'list'> {
  readonly cities: readonly number[];
  readonly from: Bound;
  readonly to: Bound;
}

function* byHierarchy(
  { network: { flip }, shortcuts }: RouteQuestion,
  source: number,
  target: number,
  ceiling: number,
  space: Workspace,
): Task<Region> {
  const hierarchy = shortcuts as NonNullable<typeof shortcuts>;
  const from = yield* hierarchy.costsTo(source, flip === 0 ? 1 : 0, space);
  const to = yield* hierarchy.costsTo(target, flip, space);
  const isWithin = (city: number): boolean => from.at(city, 0) + to.at(city, 0) <= ceiling;
  const cities = yield* junctionsWithin(hierarchy.topology, source, isWithin, MAX_JUNCTIONS);
  const between = (start: number, end: number): readonly number[] => {
    if (start === end) return [];
    return flip === 0
      ? (hierarchy.route(start, end)?.arcs ?? [])
      : reverseArcs(hierarchy.route(end, start)?.arcs ?? []);
  };
  return { cities, from, to, arcsTo: (city) => between(source, city), arcsFrom: (city) => between(city, target) };
}

/** A tree from each end. Where the cities are many, those on a plateau are kept: a stretch that is in both trees. */
function* byTrees(
  { network }: RouteQuestion,
  source: number,
  target: number,
  ceiling: number,
  space: Workspace,
): Task<Region> {
  const forward = new Dijkstra(network, space).addStart(source);
  yield* forward.reach(NOWHERE, ceiling);
  const from: Bound = { at: (city) => (forward.isSettled(city) ? forward.labels.distance[city] : Infinity) };
  const backward = new Dijkstra(network.reversed(), space, from).addStart(target);
  yield* backward.reach(NOWHERE, ceiling);
  const to: Bound = { at: (city) => (backward.isSettled(city) ? backward.labels.distance[city] : Infinity) };
  const { touched, touchedCount, parent } = backward.labels;
  const cities: number[] = [];
  for (let index = 0; index < touchedCount; index++) {
    if (index % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    const city = touched[index];
    if (!backward.isSettled(city) || !(city === source || network.isPassable(city))) continue;
    const arc = parent[city] ^ 1;
    if (touchedCount <= FEW_CITIES || (city !== target && forward.labels.parent[network.ends[arc ^ 1]] === arc))
      cities.push(city);
  }
  space.charge(BYTES_PER_DETOUR * cities.length);
  return {
    cities,
    from,
    to,
    arcsTo: (city) => forward.arcsTo(city),
    arcsFrom: (city) => reverseArcs(backward.arcsTo(city)),
  };
}

const BYTES_PER_DETOUR = 100;
