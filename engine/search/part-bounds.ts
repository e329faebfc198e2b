import type { Bound } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import { growUntil, scaled } from './search-tree.js';

/** Cities, each with the least cost that remains from there. */
export type Goals = ReadonlyMap<number, number>;

/** A road or a loop at the top level of a pattern, in the order of the search. */
export interface Part {
  /** None of its roads costs less than this times the base. */
  readonly factor: number;
  /** Where it is a few roads of one kind. */
  readonly short: { readonly network: Network; readonly min: number; readonly max: number } | null;
  /** The cities at which it may start, if they are no more than `most`. */
  starts(most: number): Task<readonly number[] | null>;
}

/** The rest of a match costs at least `factor` times the base up to a goal, and then that goal's own cost. */
interface Rest {
  readonly goals: Goals;
  /** Infinity where the rest starts at a goal. */
  readonly factor: number;
}

/**
 * A lower bound on the rest of a match for each part, and then for the end, worked out from the last part to the
 * first. Wherever the cities at which a part can start are few, they become the goals of the parts before it.
 */
export function* boundsByPart(
  parts: readonly Part[],
  targets: readonly number[],
  cityCount: number,
  baseCostsTo: (goals: Goals) => Task<Bound>,
): Task<Bound[]> {
  const most = 64 + cityCount / 128;
  let rest: Rest = { goals: new Map(targets.map((city) => [city, 0])), factor: Infinity };
  let last: { rest: Rest; bound: Bound } | undefined;
  function* boundOf({ goals, factor }: Rest): Task<Bound> {
    if (factor === Infinity) return { at: (city) => goals.get(city) ?? Infinity };
    if (last?.rest.goals === goals && last.rest.factor === factor) return last.bound;
    let least = Infinity;
    for (const cost of goals.values()) least = Math.min(least, cost);
    const inBase = factor > 0 && new Map([...goals].map(([city, cost]) => [city, cost / factor]));
    last = {
      rest: { goals, factor },
      bound: inBase ? scaled(yield* baseCostsTo(inBase), factor) : { at: () => least },
    };
    return last.bound;
  }
  const bounds = [yield* boundOf(rest)];
  for (const part of parts.toReversed()) {
    const within = { goals: rest.goals, factor: Math.min(rest.factor, part.factor) };
    bounds.unshift(yield* boundOf(within));
    if (part === parts[0]) break;
    const exact = rest.factor === Infinity && part.short && (yield* stepBack(rest.goals, part.short, most));
    rest = exact ? { goals: exact, factor: Infinity } : within;
    const starts = yield* part.starts(most);
    if (starts !== null) rest = { goals: yield* costsAt(starts, yield* boundOf(rest)), factor: Infinity };
  }
  return bounds;
}

function* costsAt(cities: readonly number[], bound: Bound): Task<Goals> {
  const goals = new Map<number, number>();
  for (const [index, city] of cities.entries()) {
    const cost = bound.at(city, 0);
    if (cost < Infinity) goals.set(city, cost);
    if (index % (STEPS_PER_PAUSE >> 5) === 0) yield;
  }
  return goals;
}

/** The cheapest walks of `min` to `max` roads into the goals; null if they start at more than `most` cities. */
function* stepBack(goals: Goals, { network, min, max }: NonNullable<Part['short']>, most: number): Task<Goals | null> {
  const backward = network.reversed();
  const lower = (costs: Map<number, number>, city: number, cost: number): void => {
    if (cost < (costs.get(city) ?? Infinity)) costs.set(city, cost);
  };
  const best = new Map(min === 0 ? goals : []);
  let layer = goals;
  for (let hops = 1; hops <= max; hops++, yield) {
    const next = new Map<number, number>();
    for (const [city, cost] of layer) {
      for (let position = backward.first[city]; position < backward.last[city]; position++)
        lower(next, backward.heads[position], cost + backward.weight(backward.arcs[position]));
      if (next.size > most) return null;
      if (isPauseDue()) yield;
    }
    if (hops >= min) for (const [city, cost] of next) lower(best, city, cost);
    layer = next;
  }
  return best;
}

/** Without a hierarchy: a search back from the goals, as far as `soleSource` unless that is -1. */
export function* plainCostsTo(network: Network, goals: Goals, soleSource: number, space: Workspace): Task<Bound> {
  space.run.use('DIJKSTRA');
  const search = new Dijkstra(network.reversed(), space);
  for (const [city, cost] of goals) search.addStart(city, cost);
  yield* growUntil(search, soleSource);
  const [{ distance }, beyond] = [search.labels, search.queue.minKey];
  return { at: (city) => Math.min(distance[city], beyond) };
}
