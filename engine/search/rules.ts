import type { Task } from '../runtime/task.js';
import type { Network } from './network.js';
import type { Route } from './route.js';
import type { Workspace } from './workspace.js';

export type PathMode = 'WALK' | 'TRAIL' | 'SIMPLE' | 'ACYCLIC';

/** How many paths of a partition to take: `count` paths, or every path of `count` distinct values. */
export interface Selection {
  readonly count: number;
  readonly isGrouped: boolean;
}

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

/** A lower bound on the cost from a city to the goal; Infinity where there is no way. */
export interface Bound {
  /** `hops` roads are behind, and their negative costs sum to `-gained`. */
  at(city: number, hops: number, gained?: number): number;
  /** The arc by which a cheapest walk leaves the city, where the bound knows it. */
  nextArc?(city: number): number;
}

/** What a prepared hierarchy offers to searches. It knows nothing of filters. */
export interface Shortcuts {
  /** False while roads that were inserted since the last contraction are served on the side. */
  readonly coversEveryRoad: boolean;
  /** A cheapest walk, its cost summed in any order. Needs `coversEveryRoad`. */
  route(source: number, target: number): Route | null;
  /** Exact costs to `target`; with `flip`, in the reversed network. */
  costsTo(target: number, flip: 0 | 1, space: Workspace): Task<Bound>;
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
  readonly shortcuts: Shortcuts | null;
}

export function reverseQuestion(question: RouteQuestion): RouteQuestion {
  return { ...question, network: question.network.reversed() };
}

export function wantsOnePath({ selection }: PathRules): boolean {
  return selection.count === 1 && !selection.isGrouped;
}

export function repeatsNoCity(mode: PathMode): boolean {
  return mode === 'ACYCLIC' || mode === 'SIMPLE';
}

/** Up to this upper hop bound, searching by hops at once is cheaper than trying without the bound first. */
export const FEW_HOPS = 12;
