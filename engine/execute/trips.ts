import { bytesOfPath } from '../expression/bytes.js';
import { compileExpression } from '../expression/compile.js';
import type { Scope } from '../expression/scope.js';
import { PathValue, type Row } from '../expression/values.js';
import type { Search } from '../plan/nodes.js';
import type { Whereabouts } from '../plan/requests.js';
import type { Point } from '../plan/selector-arguments.js';
import { first, mapStream, type Stream, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import type { Spot } from '../search/places.js';
import { ONE_PATH } from '../search/rules.js';
import { bestOrders } from '../search/stop-order.js';
import { type CityTest, citiesOf, type Ends } from './ends.js';
import type { Environment } from './environment.js';
import { matrixOfRanks, pathsToEach, rankOf } from './matrices.js';
import { endsOf, isPlace, RouteFinder, type Terminal } from './route-finder.js';

type Trips = (finder: RouteFinder, firsts: Ends, lasts: Ends, row: Row, environment: Environment) => Stream<PathValue>;

/** For a search with stops, or with a point in place of an end. */
export function compileTrips({ firstPoint, lastPoint, via, ordersStops }: Search, scope: Scope): Trips {
  const [firstFor, lastFor, stopsFor] = [firstPoint, lastPoint, via].map(
    (given) => given && compileExpression(given, scope),
  );
  return function* (finder, firsts, lasts, row, environment) {
    const terminals: Terminal[] = [];
    for (const [pointFor, cities, role] of [
      [firstFor, firsts, 'start'],
      [lastFor, lasts, 'end'],
    ] as const)
      terminals.push(
        pointFor ? endsOf((yield* finder.locate([pointFor(row, environment) as Point], role))[0]) : cities,
      );
    const [sources, targets] = terminals;
    const stops = yield* finder.locate((stopsFor?.(row, environment) ?? []) as Whereabouts, 'stop');
    yield* stops.length === 0
      ? finder.paths(sources, targets)
      : trips(finder, sources, stops, targets, ordersStops === true, environment);
  };
}

/** Each leg is selected on its own, unless a budget or a trade-off ties them together. */
function* trips(
  whole: RouteFinder,
  sources: Terminal,
  stops: readonly Spot[],
  targets: Terminal,
  ordersStops: boolean,
  environment: Environment,
): Stream<PathValue> {
  const { request } = whole;
  const isJoint = request.budgets.length > 0 || request.tradeOff !== undefined;
  const rules = { ...request.rules, selection: ONE_PATH };
  const legs = isJoint ? new RouteFinder({ ...request, rules, budgets: [], tradeOff: undefined }, environment) : whole;
  if (ordersStops)
    return yield* inWorkspace(environment.run, (space) =>
      inBestOrder(legs, sources, stops, targets, environment, space),
    );
  for (const trip of inGivenOrder(legs, sources, stops, targets, environment)) {
    if (trip === undefined || !isJoint) yield trip;
    else
      yield* whole.through([
        isPlace(sources) ? sources : trip.start,
        ...stops,
        isPlace(targets) ? targets : trip.target.slot,
      ]);
  }
}

function* inGivenOrder(
  finder: RouteFinder,
  sources: Terminal,
  stops: readonly Spot[],
  targets: Terminal,
  { run }: Environment,
): Stream<PathValue> {
  const middle: PathValue[] = [];
  for (let i = 1; i < stops.length; i++) {
    const leg = yield* first(finder.paths(endsOf(stops[i - 1]), endsOf(stops[i])));
    if (leg === null) return;
    run.charge(bytesOfPath(leg.length));
    middle.push(leg);
    yield;
  }
  for (const opening of finder.paths(sources, endsOf(stops[0]))) {
    if (opening === undefined) yield;
    else
      yield* mapStream(finder.paths(endsOf(stops[stops.length - 1]), targets), (closing) =>
        PathValue.joining([opening, ...middle, closing]),
      );
  }
}

function* inBestOrder(
  finder: RouteFinder,
  sources: Terminal,
  stops: readonly Spot[],
  targets: Terminal,
  { graph }: Environment,
  space: Workspace,
): Stream<PathValue> {
  function* legsFrom(spot: Spot, ends: readonly Spot[] | CityTest): Task<Map<Spot, PathValue>> {
    const legs = new Map<Spot, PathValue>();
    for (const found of pathsToEach(finder, spot, ends)) {
      yield;
      if (found === undefined) continue;
      space.charge(bytesOfPath(found[1].length));
      legs.set(...found);
    }
    return legs;
  }
  const ends = isPlace(targets) ? [targets] : targets;
  const closings: Map<Spot, PathValue>[] = [];
  for (const stop of stops) closings.push(yield* legsFrom(stop, ends));
  const between = Float64Array.from((yield* matrixOfRanks(finder, stops, stops)).flat());
  const known = new Map<Spot, Map<Spot, PathValue>>();
  function* legBetween(from: Spot, to: Spot): Task<PathValue> {
    const legs = known.get(from) ?? new Map<Spot, PathValue>();
    const leg = legs.get(to) ?? ((yield* legsFrom(from, [to])).get(to) as PathValue);
    known.set(from, legs.set(to, leg));
    return leg;
  }
  const reached = typeof ends === 'function' ? new Set(closings.flatMap((legs) => [...legs.keys()])) : ends;
  for (const source of isPlace(sources) ? [sources] : citiesOf(sources, graph)) {
    yield;
    if (source === undefined) continue;
    const opening = Float64Array.from((yield* matrixOfRanks(finder, [source], stops))[0]);
    const orders = yield* inWorkspace(space.run, (own) => bestOrders(opening, between, own));
    for (const target of reached) {
      const totals = orders.map(({ rank }, last) => rank + rankOf(finder, closings[last].get(target)));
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
