import { costsTie, withTies } from '../model/costs.js';
import { endOf, type Route } from '../model/route.js';
import type { Likeness } from '../model/selector.js';
import { sorted } from '../runtime/merge-sort.js';
import { first, type Stream, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Allowance } from './allowance.js';
import { rankOfDoors, routesBetweenPlaces } from './between-places.js';
import { type Detour, detoursWithin } from './detours.js';
import type { Network } from './network.js';
import { asPlace, doorAt, type Place, throughDoors } from './places.js';
import { ranked, routeAlong } from './route.js';
import { routesBetween } from './routes-between.js';
import { ceilingOf, ONE_PATH, type RouteQuestion } from './rules.js';

/** Each part of an alternative that costs up to this share of the best route is a cheapest path. */
const LOCAL_SHARE = 0.1;
/** A plateau of this much of such a part is likely to pass. */
const PROMISING = 0.3;
/** Detours that are tried for each alternative wanted, beside the promising plateaus. */
const OTHER_TRIES = 12;
/** Many detours take a banned turn. */
const MORE_FOR_TURNS = 4;

/** Detours of one cost. Mostly they are one route, whose plateau reaches at least from the first to the last. */
interface Plateau {
  readonly detours: readonly Detour[];
  readonly length: number;
}

/**
 * The cheapest route, and then routes through one more city that are not much dearer, share little with those before
 * them, and make no needless detour (Abraham, Delling, Goldberg and Werneck, 2013). No cost is negative.
 */
export function* alternatives(
  given: RouteQuestion,
  { maxStretch, maxOverlap }: Likeness,
  from: Place,
  to: Place,
  space: Workspace,
): Stream<Route> {
  const { network, rules } = given;
  const { ends } = network;
  const question = { ...given, rules: { ...rules, selection: ONE_PATH } };
  const best = yield* first(routesBetweenPlaces(question, from, to, space.run));
  if (best === null) return;
  yield best;
  // All take the doors of the best, and differ between them.
  const entry = from.entries.find(({ arc, at }) => arc === best.arcs[0] && at === best.entersAt) ?? doorAt(best.start);
  const exit =
    to.exits.find(({ arc, at }) => arc === best.arcs.at(-1) && at === best.leavesAt) ?? doorAt(endOf(best, ends));
  const middle = routeAlong(
    network,
    entry.city,
    best.arcs.slice(Number(entry.arc >= 0), exit.arc < 0 ? undefined : -1),
  );
  const [source, target, wanted] = [entry.city, exit.city, rules.selection.count - 1];
  if (wanted === 0 || source === target || middle.arcs.length === 0) return;
  const doors = rankOfDoors(question, entry, exit);
  const limit = Math.min(withTies(maxStretch * best.cost), ceilingOf(rules)) - doors;
  const [mostShared, local] = [withTies(maxOverlap * best.cost) - doors, withTies(LOCAL_SHARE * best.cost)];
  // A part that no walk beats is also a cheapest of those that restrictions allow.
  const plain = { ...question, turns: undefined, rules: { ...question.rules, maxCost: undefined } };
  const allowance = new Allowance({ ...question, entry, exit });
  const { list, arcsTo, arcsFrom } = yield* detoursWithin(plain, source, target, limit, space);
  const whole = ({ arcs }: Route): Route => ranked(question, throughDoors(entry, arcs, exit, ends));
  const farEnds = [source, ...(entry.arc < 0 ? [] : [ends[entry.arc]]), ...(exit.arc < 0 ? [] : [ends[exit.arc ^ 1]])];

  let chosen: Route[] = [];
  let triesLeft = OTHER_TRIES * Math.min(wanted, list.length) + SMALL_LIST * Number(list.length <= SMALL_LIST);
  if (question.turns !== undefined) triesLeft *= MORE_FOR_TURNS;
  for (const { detours, length } of yield* plateausOf(list, PROMISING * local)) {
    const passed = new Set(costsTie(detours[0].cost, middle.cost) ? middle.arcs.map((arc) => ends[arc ^ 1]) : []);
    for (const [index, { city, arc }] of detours.entries()) {
      if (arc < 0 && (passed.has(city) || city === source)) continue;
      if ((index > 0 || length < PROMISING * local) && triesLeft-- <= 0) break;
      yield;
      const opening = arcsTo(city);
      const rest = arc < 0 ? arcsFrom(city) : [arc, ...arcsFrom(ends[arc ^ 1])];
      const route = routeAlong(network, source, opening.concat(rest));
      const cities = route.arcs.map((each) => ends[each ^ 1]);
      for (const each of cities) passed.add(each);
      if (route.cost > limit || new Set([...cities, ...farEnds]).size < cities.length + farEnds.length) continue;
      if (network.isFiltered && !cities.slice(0, -1).every((each) => network.isPassable(each))) continue;
      const trial = [...chosen, route].sort((a, b) => a.cost - b.cost);
      if (!allowance.admits(route.arcs) || !differ([middle, ...trial], mostShared, network)) continue;
      if (!(yield* isLocallyBest(plain, route, opening.length, local, space))) continue;
      if (yield* takesBestDoors(plain, from, whole(route), to, local, space)) chosen = trial;
      if (chosen.length === wanted) return yield* chosen.map(whole);
    }
  }
  yield* chosen.map(whole);
}

/** Whether the parts up to `local` that start or end within a road are cheapest paths. */
function* takesBestDoors(
  question: RouteQuestion,
  from: Place,
  route: Route,
  to: Place,
  local: number,
  { run }: Workspace,
): Task<boolean> {
  const { arcs, entersAt = 0, leavesAt = 1 } = route;
  const { ends } = question.network;
  const opening = (count: number): Route =>
    ranked(question, { start: route.start, arcs: arcs.slice(0, count), entersAt });
  const closing = (count: number): Route =>
    ranked(question, { start: ends[arcs[arcs.length - count]], arcs: arcs.slice(-count), leavesAt });
  for (const partOf of [...(entersAt > 0 ? [opening] : []), ...(leavesAt < 1 ? [closing] : [])]) {
    let count = 0;
    for (; count + 1 < arcs.length && partOf(count + 1).cost <= local; yield) count++;
    if (count === 0) continue;
    const part = partOf(count);
    const [start, end] = partOf === opening ? [from, asPlace(endOf(part, ends))] : [asPlace(part.start), to];
    const cheapest = yield* first(routesBetweenPlaces(question, start, end, run));
    if (cheapest !== null && withTies(cheapest.cost) < part.cost) return false;
  }
  return true;
}

const SMALL_LIST = 200;

/** The promising ones cheapest first, and then the others longest first. Each starts with its middle detour. */
function* plateausOf(detours: Detour[], promising: number): Task<Plateau[]> {
  const byCost = yield* sorted(detours, (a, b) => a.cost - b.cost);
  const plateaus: Plateau[] = [];
  for (let start = 0, end = 1; start < byCost.length; start = end++) {
    while (end < byCost.length && costsTie(byCost[end].cost, byCost[start].cost)) end++;
    let run = byCost.slice(start, end);
    let length = 0;
    if (run.length > 1) {
      run = yield* sorted(run, (a, b) => a.before - b.before);
      length = run[run.length - 1].before - run[0].before;
    }
    const middle = run.length >> 1;
    plateaus.push({ detours: run.slice(middle).concat(run.slice(0, middle)), length });
    if (plateaus.length % 256 === 0) yield;
  }
  return yield* sorted(plateaus, (a, b) => Math.min(b.length, promising) - Math.min(a.length, promising));
}

/** Whether no route repeats one before it, or shares more with all of those than `mostShared`. */
function differ(routes: readonly Route[], mostShared: number, network: Network): boolean {
  const roads = new Set<number>();
  return routes.every(({ arcs }, index) => {
    const known = roads.size;
    let shared = 0;
    for (const arc of arcs) if (roads.has(arc >> 1)) shared += network.unfilteredWeight(arc);
    for (const arc of arcs) roads.add(arc >> 1);
    return index === 0 || (shared <= mostShared && roads.size > known);
  });
}

/**
 * Whether every part that costs at most `local` is a cheapest path. The route is one up to the arc at `joint`, and again
 * after it, so only the longest parts with that arc need a look; and none of those that lie within a cheapest path.
 */
function* isLocallyBest(
  question: RouteQuestion,
  route: Route,
  joint: number,
  local: number,
  space: Workspace,
): Task<boolean> {
  const { network } = question;
  const { arcs } = route;
  const soFar = [0];
  for (const arc of arcs) soFar.push(soFar[soFar.length - 1] + network.unfilteredWeight(arc));
  const parts: (readonly [start: number, end: number])[] = [];
  for (let start = 0, end = 0; start <= joint; start++) {
    const known = end;
    while (end < arcs.length && soFar[end + 1] - soFar[start] <= local) end++;
    if (end > joint && end > known && end > start) parts.push([start, end]);
  }
  function* isCheapest(start: number, end: number): Task<boolean> {
    const [from, to] = [network.ends[arcs[start]], network.ends[arcs[end - 1] ^ 1]];
    const cheapest = yield* first(routesBetween(question, from, to, space.run));
    const { cost } = routeAlong(network, from, arcs.slice(start, end));
    return cheapest === null || cheapest.cost >= cost || costsTie(cheapest.cost, cost);
  }
  function* areCheapest(low: number, high: number): Task<boolean> {
    if (low > high || (high > low && (yield* isCheapest(parts[low][0], parts[high][1])))) return true;
    const middle = (low + high) >> 1;
    return (
      (yield* isCheapest(...parts[middle])) &&
      (yield* areCheapest(low, middle - 1)) &&
      (yield* areCheapest(middle + 1, high))
    );
  }
  return yield* areCheapest(0, parts.length - 1);
}
