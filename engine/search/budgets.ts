import type { Hierarchy } from '../hierarchy/hierarchy.js';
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
