import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { withPruningRoom } from '../model/costs.js';
import type { PathMode } from '../model/mode.js';
import type { Route } from '../model/route.js';
import type { Likeness, Selection } from '../model/selector.js';
import { type Budget, reversedBudget } from './budgets.js';
import type { Network } from './network.js';
import type { Door } from './places.js';
import type { SplitHierarchy } from './split-hierarchy.js';
import type { Turns } from './turns.js';

export interface PathRules {
  readonly mode: PathMode;
  readonly minHops: number;
  readonly maxHops: number;
  readonly selection: Selection;
  /** No path with roads leads from a city to itself, whatever the mode. */
  readonly hasDistinctEnds?: boolean | undefined;
  /** The selection is of alternatives. */
  readonly likeness?: Likeness | undefined;
  /** Must hold for the path after each of its roads. */
  readonly prefixFilter?: ((prefix: Route) => boolean) | undefined;
  /** Paths that rank above this are not wanted, though they may come. It can fall while the search runs. */
  readonly maxCost?: (() => number) | undefined;
}

export interface RouteQuestion {
  readonly network: Network;
  readonly rules: PathRules;
  /** UNIT: every open arc weighs 1. */
  readonly weights: 'UNIT' | 'NON_NEGATIVE' | 'ANY_SIGN';
  /** No open arc weighs less. */
  readonly lightestWeight: number;
  /** All weights are whole numbers, so sums of them are exact in any order. */
  readonly isIntegral?: boolean;
  readonly shortcuts: Hierarchy | null;
  /** For weights without a hierarchy of their own. */
  readonly guide?: Guide | null;
  /** At least one. */
  readonly budgets?: readonly Budget[] | undefined;
  /** The selection is of the paths that no other beats in both the cost and this sum. */
  readonly tradeOff?: Budget | undefined;
  readonly turns?: Turns | undefined;
  /** For these turns and this network, in its direction. */
  readonly split?: SplitHierarchy | undefined;
  /** What a path takes before its first city and after its last. These count for budgets and turns alone. */
  readonly entry?: Door | undefined;
  readonly exit?: Door | undefined;
  /** Part of a road ranks as a whole one. */
  readonly isByLength?: boolean | undefined;
}

/** A hierarchy whose costs, times `factor`, are nowhere above those of the question. */
export interface Guide {
  readonly hierarchy: Hierarchy;
  readonly factor: number;
}

/** Named cities, answered in their order; or a test, answered nearest first. */
export type Targets = readonly number[] | ((city: number) => boolean);

/** The highest cost that is still worth a look. */
export function ceilingOf({ maxCost }: Pick<PathRules, 'maxCost'>): number {
  return maxCost === undefined ? Infinity : withPruningRoom(maxCost());
}

/** It must have no doors. */
export function reverseQuestion(question: RouteQuestion): RouteQuestion {
  const { network, budgets, tradeOff } = question;
  const reversed = {
    network: network.reversed(),
    split: undefined,
    budgets: budgets?.map(reversedBudget),
    tradeOff: tradeOff && reversedBudget(tradeOff),
  };
  return { ...question, ...reversed };
}

export const ONE_PATH: Selection = { count: 1, isGrouped: false };

export function wantsOnePath({ selection }: PathRules): boolean {
  return selection.count === 1 && !selection.isGrouped;
}

/** Up to this upper hop bound, searching by hops at once is cheaper than trying without the bound first. */
export const FEW_HOPS = 12;
