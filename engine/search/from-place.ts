import type { Route } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Stream } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Dijkstra } from './dijkstra.js';
import { asPlace, doorAt, type Place } from './places.js';
import { rankOfPart } from './route.js';
import { ceilingOf, type RouteQuestion, wantsOnePath } from './rules.js';
import { EXHAUSTED, growUntil } from './search-tree.js';
import { selectedRoutes, selectsVariety } from './selected-routes.js';
import { TripSearch } from './trip-search.js';

/** The selected paths from a place to each city that passes the test, nearest first. */
export function* routesFromPlace(
  question: RouteQuestion,
  place: Place,
  isTarget: (city: number) => boolean,
  space: Workspace,
): Stream<Route> {
  const { network, rules, weights } = question;
  const routesTo = (city: number): Stream<Route> => selectedRoutes(question, place, asPlace(city), space.run);
  if (weights === 'ANY_SIGN') {
    const search = new BreadthFirst(
      network,
      place.entries.map(({ city }) => city),
      rules.maxHops,
      space,
    );
    yield* growUntil(search, -1);
    const { touched, touchedCount } = search.labels;
    for (let i = 0; i < touchedCount; i++, yield) if (isTarget(touched[i])) yield* routesTo(touched[i]);
    return;
  }
  const search = TripSearch.from(question, place, space);
  const takesWalk = wantsOnePath(rules) && !selectsVariety(question);
  for (const city of firstArrivals(search, () => ceilingOf(rules), network.cityCount, space)) {
    if (city === undefined || !isTarget(city)) {
      yield;
      continue;
    }
    const route = takesWalk ? search.routeTo(city) : null;
    yield* route === null ? routesTo(city) : [route];
  }
}

/** Each city that a walk from the place reaches, with its cost, cheapest first. No cost is negative. */
export function* costsFromPlace(
  question: RouteQuestion,
  place: Place,
  ceiling: number,
  space: Workspace,
): Stream<readonly [city: number, cost: number]> {
  const { network, turns } = question;
  if (turns !== undefined) {
    const search = TripSearch.from(question, place, space);
    for (const city of firstArrivals(search, () => ceiling, network.cityCount, space))
      yield city === undefined ? undefined : [city, search.costThrough(doorAt(city))];
    return;
  }
  space.run.use('DIJKSTRA');
  const search = new Dijkstra(network, space);
  for (const { city, arc, at } of place.entries) search.addStart(city, rankOfPart(question, arc, at, 1));
  for (let steps = 1; search.queue.size > 0 && search.queue.minKey <= ceiling; steps++) {
    const city = search.step();
    if (city >= 0) yield [city, search.labels.distance[city]];
    if (steps % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
  }
}

function* firstArrivals(
  search: TripSearch,
  ceiling: () => number,
  cityCount: number,
  space: Workspace,
): Stream<number> {
  const seen = space.labels(cityCount);
  for (let steps = 1; search.frontier <= ceiling(); steps++) {
    const city = search.step();
    if (city === EXHAUSTED) return;
    if (city >= 0 && seen.distance[city] === Infinity) {
      seen.set(city, 0, -1);
      yield city;
    }
    if (steps % (STEPS_PER_PAUSE >> 2) === 0 || isPauseDue()) yield;
  }
}
