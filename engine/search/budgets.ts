import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { withTies } from '../model/costs.js';
import type { Network } from './network.js';

/** A second sum along a path, and the most that it may come to. */
export interface Budget {
  /** What each arc adds, which is never negative. */
  readonly sums: Network;
  readonly shortcuts: Hierarchy | null;
  readonly max: number;
  /** The sum starts again on entering such a city. So it bounds each stretch between two, in either direction. */
  readonly resetsAt: ((city: number) => boolean) | null;
}

export function reversedBudget(budget: Budget): Budget {
  return { ...budget, sums: budget.sums.reversed() };
}

/** Keeps the sums of several budgets. `used` is a row with one place for each. */
export class Allowance {
  /** A search may lower these. */
  readonly limits: Float64Array;

  constructor(readonly budgets: readonly Budget[]) {
    this.limits = Float64Array.from(budgets, ({ max }) => withTies(max));
  }

  /** Puts into `after` what is used on taking the arc, given the row at `offset`. False if that is too much. */
  take(before: Float64Array, offset: number, arc: number, head: number, after: Float64Array): boolean {
    const { budgets, limits } = this;
    for (let index = 0; index < budgets.length; index++) {
      const { sums, resetsAt } = budgets[index];
      const sum = before[offset + index] + sums.unfilteredWeight(arc);
      if (sum > limits[index] || sum === Infinity) return false;
      after[index] = resetsAt?.(head) ? 0 : sum;
    }
    return true;
  }

  /** What the first `length` arcs use; null if that is too much. */
  usedBy(arcs: readonly number[], length: number = arcs.length): Float64Array | null {
    const used = new Float64Array(this.budgets.length);
    const { ends } = this.budgets[0].sums;
    for (let i = 0; i < length; i++) if (!this.take(used, 0, arcs[i], ends[arcs[i] ^ 1], used)) return null;
    return used;
  }
}

export function keepsBudgets(budgets: readonly Budget[] | undefined, arcs: readonly number[]): boolean {
  return budgets === undefined || new Allowance(budgets).usedBy(arcs) !== null;
}
