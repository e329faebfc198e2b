import { endOf, type Route, reverseArcs, shareOf } from '../model/route.js';
import type { Network } from './network.js';
import { partWeight } from './places.js';
import type { RouteQuestion } from './rules.js';

/** Summed from the first road on, so that a path's cost does not depend on how it was found. */
export function routeAlong(network: Network, start: number, arcs: readonly number[]): Route {
  let cost = 0;
  for (let i = 0; i < arcs.length; i++) cost += network.weight(arcs[i]);
  return { start, arcs, cost };
}

/** As `routeAlong`, for a route that may have legs, or start and end within a road. */
export function costAlong(network: Network, route: Omit<Route, 'cost'>): number {
  if (route.legs !== undefined) return route.legs.reduce((sum, leg) => sum + costAlong(network, leg), 0);
  return route.arcs.reduce((sum, arc, index) => sum + shareOf(route, index) * network.weight(arc), 0);
}

export function ranked({ network, isByLength }: RouteQuestion, route: Omit<Route, 'cost'>): Route {
  return { ...route, cost: isByLength ? route.arcs.length : costAlong(network, route) };
}

/** What the part of an arc between two shares adds to a path's rank. */
export function rankOfPart({ network, isByLength }: RouteQuestion, arc: number, from: number, to: number): number {
  return isByLength ? Number(arc >= 0) : partWeight(network, arc, from, to);
}

/** A route of the reversed network, as a route of `network`. */
export function turnAround(route: Route, network: Network): Route {
  return routeAlong(network, endOf(route, network.ends), reverseArcs(route.arcs));
}

/** Cuts out cycles. On a cheapest walk they cost nothing. */
export function withoutCycles(start: number, arcs: readonly number[], ends: Int32Array): number[] {
  const lastVisit = new Map<number, number>();
  for (let i = 0; i < arcs.length; i++) lastVisit.set(ends[arcs[i] ^ 1], i + 1);
  const kept: number[] = [];
  for (let i = lastVisit.get(start) ?? 0; i < arcs.length; i = lastVisit.get(ends[arcs[i] ^ 1]) ?? arcs.length) {
    kept.push(arcs[i]);
  }
  return kept;
}
