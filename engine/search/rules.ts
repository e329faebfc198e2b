import type { Hierarchy } from '../hierarchy/hierarchy.js';
import type { PathMode } from '../model/mode.js';
import type { Route } from '../model/route.js';
import type { Selection } from '../model/selector.js';
import type { Network } from './network.js';

export interface PathRules {
  readonly mode: PathMode;
  readonly minHops: number;
  readonly maxHops: number;
  readonly selection: Selection;
  /** Must hold for the path after each of its roads. */
  readonly prefixFilter?: ((prefix: Route) => boolean) | undefined;
  /** No path that the prefix filter admits costs more. */
  readonly maxCost?: number | undefined;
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
}

export function reverseQuestion(question: RouteQuestion): RouteQuestion {
  return { ...question, network: question.network.reversed() };
}

export function wantsOnePath({ selection }: PathRules): boolean {
  return selection.count === 1 && !selection.isGrouped;
}

/** Up to this upper hop bound, searching by hops at once is cheaper than trying without the bound first. */
export const FEW_HOPS = 12;
