import type { CostRule } from '../metric/metric.js';
import type { Follow } from '../metric/traversal.js';
import type { Position } from '../model/errors.js';
import type { PathRules } from '../search/rules.js';

export interface CostPlan {
  /** The expression as it stands, with no default and negatives allowed. */
  readonly plainRule: CostRule;
  /** The same with the query's treatment of null, non-numeric and negative costs. */
  readonly rule: CostRule;
  /** Road properties that some road must have. */
  readonly properties: readonly string[];
  readonly at: Position | undefined;
}

/** Which roads a search may take, and at what cost. */
export interface RoadPlan {
  readonly follow: Follow;
  readonly cost: CostPlan | null;
  readonly ranksByCost: boolean;
  readonly arcFilter: ((arc: number) => boolean) | null;
  /** For the cities between the two ends. */
  readonly cityFilter: ((city: number) => boolean) | null;
}

/** A pattern of one quantified edge, as the selector arguments and all three dialects state it. */
export interface RoutePlan extends RoadPlan {
  readonly rules: PathRules;
  /** Added to the cost of each path from a city. */
  readonly startCost?: ((city: number) => number) | undefined;
}
