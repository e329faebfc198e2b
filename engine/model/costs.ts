const TIE_TOLERANCE = 1e-12;

/** Bounds are summed in another order than costs, so pruning leaves more room than a tie needs. */
const PRUNING_TOLERANCE = 1e-9;

/** Differences this small are rounding noise, and far too small to decide a tie. */
export const ROUNDING_NOISE = 1e-14;

export function costsTie(a: number, b: number): boolean {
  return Math.abs(a - b) <= TIE_TOLERANCE * Math.max(1, Math.abs(a), Math.abs(b));
}

export function withPruningRoom(cost: number): number {
  return cost + PRUNING_TOLERANCE * Math.max(1, Math.abs(cost));
}

/** The most that still ties with the cost. */
export function withTies(cost: number): number {
  return cost + TIE_TOLERANCE * Math.max(1, Math.abs(cost));
}

/** A limit that neither the cost nor any that ties with it keeps. */
export function justBelow(cost: number): number {
  return cost - 3 * TIE_TOLERANCE * Math.max(1, Math.abs(cost));
}
