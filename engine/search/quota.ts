import type { Selection } from './rules.js';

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

/** Applies a selector to one partition, whose paths come cheapest first. */
export class Quota {
  /** Searches drop whatever must cost more than this. */
  ceiling: number;
  private taken = 0;
  private groupCost = Number.NaN;

  constructor(
    private readonly selection: Selection,
    maxCost: number = Infinity,
  ) {
    this.ceiling = withPruningRoom(maxCost);
  }

  get isFull(): boolean {
    return !this.selection.isGrouped && this.taken >= this.selection.count;
  }

  admit(cost: number): boolean {
    if (this.selection.isGrouped && costsTie(cost, this.groupCost)) return true;
    if (this.taken >= this.selection.count) return false;
    this.taken++;
    this.groupCost = cost;
    if (this.taken === this.selection.count) this.ceiling = Math.min(this.ceiling, withPruningRoom(cost));
    return true;
  }
}
