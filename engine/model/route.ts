/** A path as searches pass it around. */
export interface Route {
  readonly start: number;
  readonly arcs: readonly number[];
  readonly cost: number;
  /** The positions among the arcs at which one leg ends and the next starts. */
  readonly stops?: readonly number[];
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
