import type { Network } from './network.js';

/** A path as searches pass it around. */
export interface Route {
  readonly start: number;
  readonly arcs: readonly number[];
  readonly cost: number;
}

export function endOf({ start, arcs }: Omit<Route, 'cost'>, ends: Int32Array): number {
  return arcs.length === 0 ? start : ends[arcs[arcs.length - 1] ^ 1];
}

export function reverseArcs(arcs: readonly number[]): number[] {
  return arcs.map((_, index) => arcs[arcs.length - 1 - index] ^ 1);
}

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
