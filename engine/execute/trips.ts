import { bytesOfPath } from '../expression/bytes.js';
import { PathValue } from '../expression/values.js';
import { first, mapStream, type Stream, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { ONE_PATH } from '../search/rules.js';
import { bestOrders } from '../search/stop-order.js';
import { citiesOf, type Ends } from './ends.js';
import type { Environment } from './environment.js';
import { RouteFinder, type RouteRequest } from './route-finder.js';

/** Paths through stops. Each leg is selected on its own, unless a budget or a trade-off ties them together. */
export function* trips(
  request: RouteRequest,
  sources: Ends,
  stops: readonly number[],
  targets: Ends,
  ordersStops: boolean,
  environment: Environment,
): Stream<PathValue> {
  const rules = { ...request.rules, selection: ONE_PATH };
  const legs = new RouteFinder({ ...request, rules, budgets: [], tradeOff: undefined }, environment);
  if (ordersStops)
    return yield* inWorkspace(environment.run, (space) =>
      inBestOrder(legs, sources, stops, targets, environment, space),
    );
  const found = inGivenOrder(legs, sources, stops, targets, environment);
  if (request.budgets.length === 0 && request.tradeOff === undefined) return yield* found;
  const whole = new RouteFinder(request, environment);
  for (const trip of found) yield* trip ? whole.through([trip.start, ...stops, trip.target.slot]) : [undefined];
}

function* inGivenOrder(
  finder: RouteFinder,
  sources: Ends,
  stops: readonly number[],
  targets: Ends,
  { run }: Environment,
): Stream<PathValue> {
  const middle: PathValue[] = [];
  for (let i = 1; i < stops.length; i++) {
    const leg = yield* first(finder.paths([stops[i - 1]], [stops[i]]));
    if (leg === null) return;
    run.charge(bytesOfPath(leg.length));
    middle.push(leg);
    yield;
  }
  for (const opening of finder.paths(sources, [stops[0]])) {
    if (opening === undefined) yield;
    else
      yield* mapStream(finder.paths(stops.slice(-1), targets), (closing) =>
        PathValue.joining([opening, ...middle, closing]),
      );
  }
}

function* inBestOrder(
  finder: RouteFinder,
  sources: Ends,
  stops: readonly number[],
  targets: Ends,
  { graph }: Environment,
  space: Workspace,
): Stream<PathValue> {
  function* legsFrom(city: number, ends: Ends): Task<Map<number, PathValue>> {
    const legs = new Map<number, PathValue>();
    for (const leg of finder.paths([city], typeof ends === 'function' ? ends : [...new Set(ends)])) {
      yield;
      if (leg === undefined) continue;
      space.charge(bytesOfPath(leg.length));
      legs.set(leg.target.slot, leg);
    }
    return legs;
  }
  const closings: Map<number, PathValue>[] = [];
  for (const stop of stops) closings.push(yield* legsFrom(stop, targets));
  const between = Float64Array.from((yield* finder.matrix(stops, stops)).flat());
  const known = new Map<string, PathValue>();
  function* legBetween(from: number, to: number): Task<PathValue> {
    const leg = known.get(`${from} ${to}`) ?? ((yield* legsFrom(from, [to])).get(to) as PathValue);
    known.set(`${from} ${to}`, leg);
    return leg;
  }
  const reached = typeof targets === 'function' ? new Set(closings.flatMap((legs) => [...legs.keys()])) : targets;
  for (const source of citiesOf(sources, graph)) {
    yield;
    if (source === undefined) continue;
    const opening = Float64Array.from((yield* finder.matrix([source], stops))[0]);
    const orders = yield* inWorkspace(space.run, (own) => bestOrders(opening, between, own));
    for (const target of reached) {
      const totals = orders.map(({ rank }, last) => rank + finder.rankOf(closings[last].get(target)));
      const last = totals.indexOf(Math.min(...totals));
      yield;
      if (totals[last] === Infinity) continue;
      const cities = [source, ...orders[last].order.map((stop) => stops[stop])];
      const legs: PathValue[] = [];
      for (let i = 1; i < cities.length; i++) legs.push(yield* legBetween(cities[i - 1], cities[i]));
      yield PathValue.joining([...legs, closings[last].get(target) as PathValue]);
    }
  }
}
