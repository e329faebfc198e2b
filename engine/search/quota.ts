import { costsTie, withPruningRoom } from '../model/costs.js';
import type { Selection } from '../model/selector.js';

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
