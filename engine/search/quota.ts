import { costsTie, withPruningRoom } from '../model/costs.js';
import type { Selection } from '../model/selector.js';

/** Applies a selector to one partition, whose paths come cheapest first. */
export class Quota {
  private ownCeiling = Infinity;
  private taken = 0;
  private groupCost = Number.NaN;

  constructor(
    private readonly selection: Selection,
    private readonly outerCeiling: () => number,
  ) {}

  /** Searches drop whatever must cost more than this. */
  get ceiling(): number {
    return Math.min(this.ownCeiling, this.outerCeiling());
  }

  get isFull(): boolean {
    return !this.selection.isGrouped && this.taken >= this.selection.count;
  }

  admit(cost: number): boolean {
    if (this.selection.isGrouped && costsTie(cost, this.groupCost)) return true;
    if (this.taken >= this.selection.count) return false;
    this.taken++;
    this.groupCost = cost;
    if (this.taken === this.selection.count) this.ownCeiling = withPruningRoom(cost);
    return true;
  }
}
