/** A path as searches pass it around. */
export interface Route {
  readonly start: number;
  readonly arcs: readonly number[];
  readonly cost: number;
  /** The shares of its first and last arc at which it starts and ends, unless those are 0 and 1. */
  readonly entersAt?: number | undefined;
  readonly leavesAt?: number | undefined;
  /** For a trip through stops, which has no arcs of its own. */
  readonly legs?: readonly Route[] | undefined;
}

/** How much of the arc at `index` is travelled. */
export function shareOf({ arcs, entersAt = 0, leavesAt = 1 }: Omit<Route, 'cost' | 'start'>, index: number): number {
  return (index === arcs.length - 1 ? leavesAt : 1) - (index === 0 ? entersAt : 0);
}

export function endOf({ start, arcs }: Omit<Route, 'cost'>, ends: Int32Array): number {
  return arcs.length === 0 ? start : ends[arcs[arcs.length - 1] ^ 1];
}

export function reverseArcs(arcs: readonly number[]): number[] {
  return arcs.map((_, index) => arcs[arcs.length - 1 - index] ^ 1);
}

/** A lower bound on the cost from a city to the goal; Infinity where there is no way. */
export interface Bound {
  /** `hops` roads are behind, and their negative costs sum to `-gained`. */
  at(city: number, hops: number, gained?: number): number;
  /** The arc by which a cheapest walk leaves the city, where the bound knows it. */
  nextArc?(city: number): number;
}
