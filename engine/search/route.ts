import { endOf, type Route, reverseArcs } from '../model/route.js';
import type { Network } from './network.js';

/** Summed from the first road on, so that a path's cost does not depend on how it was found. */
export function routeAlong(network: Network, start: number, arcs: readonly number[]): Route {
  let cost = 0;
  for (let i = 0; i < arcs.length; i++) cost += network.weight(arcs[i]);
  return { start, arcs, cost };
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
