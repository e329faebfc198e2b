import type { Route } from '../model/route.js';
import type { Network } from './network.js';

/** How a place is joined to a city: by the part of `arc` on one side of the share `at`. The arc is -1 at the city itself. */
export interface Door {
  readonly city: number;
  readonly arc: number;
  readonly at: number;
}

/** Where a path starts, stops or ends: a city, or a place on the roads. Entries lead from it, and exits to it. */
export interface Place {
  readonly entries: readonly Door[];
  readonly exits: readonly Door[];
}

/** A city by its slot, or any place. */
export type Spot = number | Place;

export const doorAt = (city: number): Door => ({ city, arc: -1, at: 0 });

export function asPlace(spot: Spot): Place {
  if (typeof spot !== 'number') return spot;
  const doors = [doorAt(spot)];
  return { entries: doors, exits: doors };
}

/** The place at the share `at` of each of these roads. */
export function placeOn(network: Network, roads: readonly { readonly road: number; readonly at: number }[]): Place {
  const { ends } = network;
  const [entries, exits]: Door[][] = [[], []];
  const cities = new Set<number>();
  for (const { road, at: along } of roads) {
    if (along === 0 || along === 1) cities.add(ends[2 * road + along]);
    for (const [arc, at] of [
      [2 * road, along],
      [2 * road + 1, 1 - along],
    ]) {
      if (along === 0 || along === 1 || network.weight(arc) === Infinity) continue;
      entries.push({ city: ends[arc ^ 1], arc, at });
      exits.push({ city: ends[arc], arc, at });
    }
  }
  const doors = [...cities].map(doorAt);
  return { entries: [...doors, ...entries], exits: [...doors, ...exits] };
}

/** The ways from one place to another that stay on one road. */
export function directWays(from: Place, to: Place): (readonly [entry: Door, exit: Door])[] {
  return from.entries.flatMap((entry) =>
    to.exits
      .filter(({ arc, at }) => arc >= 0 && arc === entry.arc && at >= entry.at)
      .map((exit) => [entry, exit] as const),
  );
}

/** What the part of an arc between two shares weighs; nothing for the arc -1. */
export function partWeight(network: Network, arc: number, from: number, to: number): number {
  return arc < 0 ? 0 : (to - from) * network.unfilteredWeight(arc);
}

/** The path that comes by `entry`, follows the arcs, and goes by `exit`. With null for arcs, it stays on their one road. */
export function throughDoors(
  entry: Door,
  arcs: readonly number[] | null,
  exit: Door,
  ends: Int32Array,
): Omit<Route, 'cost'> {
  const [opening, closing] = [entry, exit].map(({ arc }) => (arc < 0 ? [] : [arc]));
  return {
    start: entry.arc < 0 ? entry.city : ends[entry.arc],
    arcs: arcs === null ? opening : opening.concat(arcs, closing),
    entersAt: entry.arc < 0 ? 0 : entry.at,
    leavesAt: exit.arc < 0 ? 1 : exit.at,
  };
}
