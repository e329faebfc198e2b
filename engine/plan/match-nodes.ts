import type { Expression } from '../expression/nodes.js';
import type { CostClause, PrefixCondition, Selector } from '../language/ast.js';
import type { PathMode } from '../model/mode.js';
import type { Segment } from './pattern.js';

// The operators that match patterns.

/** The cities that a variable may stand for. */
export interface End {
  readonly name: string;
  readonly conditions: readonly Expression[];
  /** An earlier operator has bound the variable. */
  readonly isBound?: boolean | undefined;
  readonly seek?: Seek | undefined;
  /** On a pattern's first end: the values from outside that the pattern uses as elements, so as to warn of others. */
  readonly borrowed?: readonly Borrowed[] | undefined;
}

export interface Borrowed {
  /** As the query calls it. */
  readonly name: string;
  readonly value: Expression;
  readonly kind: 'city' | 'road' | 'list of roads';
}

/** Lists the cities of an end without a scan: those that any of the look-ups finds. */
export interface Seek {
  readonly lookUps: readonly LookUp[];
  /** The condition that the seek came from. */
  readonly condition: Expression;
  /** Whether all that it finds meet that condition, so that it need not be tested again. */
  readonly isExact: boolean;
}

export interface LookUp {
  /** What `value` is. `roadId` and `road` find both ends of that road. */
  readonly by: 'id' | 'handle' | 'city' | 'property' | 'roadId' | 'road';
  readonly property?: string;
  readonly value: Expression;
  /** `value` is a list of them. */
  readonly isList: boolean;
  /** `value` is a list, of which only the first or last item counts. */
  readonly item?: 0 | -1;
  /** In AQL null equals a missing property, which no index lists. */
  readonly findsNull?: boolean;
}

export interface Cities {
  readonly kind: 'cities';
  readonly city: End;
  /** For the city as a path of length 0. */
  readonly path?: string;
}

/** The matches of a pattern that is one road. */
export interface Roads
  extends Pick<Search, 'first' | 'last' | 'pattern' | 'mode' | 'path' | 'mayReverse' | 'inAnyOrder'> {
  readonly kind: 'roads';
}

/** The matches of a path pattern, selected within each pair of first and last city. */
export interface Search {
  readonly kind: 'search';
  readonly first: End;
  readonly last: End;
  readonly pattern: Segment;
  readonly mode: PathMode;
  readonly selector?: Selector | undefined;
  /** They bind the search, where the graph has any, and it then has this mode. */
  readonly restrictions?: { readonly mode: PathMode; readonly hasDistinctEnds?: boolean | undefined } | undefined;
  readonly order?: 'depthFirst' | 'breadthFirst' | undefined;
  /** The variables for the path, its cost and its length. Only those that are read are made. */
  readonly path: string;
  readonly cost: string;
  readonly length: string;
  /** The variables that tell two matches of one path apart. */
  readonly distinguishing: readonly string[];

  // These go with a pattern of one quantified road.
  readonly weighsStart?: boolean | undefined;
  readonly prefixCondition?: PrefixCondition | undefined;
  /** For the cities between the two ends. */
  readonly through?: End | undefined;
  /** A list of ids of cities that may not lie between the two ends. */
  readonly avoid?: Expression | undefined;
  /** A GeoJSON area whose roads are closed. */
  readonly avoidArea?: Expression | undefined;
  /** Points that take the place of the two ends. */
  readonly firstPoint?: Expression | undefined;
  readonly lastPoint?: Expression | undefined;
  /** A list of stops, each an id or a point. The mode and the hop bounds hold for each leg. */
  readonly via?: Expression | undefined;
  /** The stops may be visited in any order. */
  readonly ordersStops?: boolean | undefined;
  readonly budgets?: readonly BudgetClause[] | undefined;
  /** Selects the paths that no other beats in both the cost and this sum. */
  readonly tradeOff?: CostClause | undefined;
  /** Selects paths that differ from each other. */
  readonly likeness?: { readonly maxStretch: Expression; readonly maxOverlap: Expression } | undefined;

  // Rules set the rest. Each allows a saving, and none asks for one.
  /** Seeks for cities inside the pattern, whose conditions stay there. */
  readonly stops?: readonly End[];
  /** Paths that rank above any of these are not wanted. */
  readonly ceilings?: readonly Expression[];
  /** A later sort keeps only the paths of lowest rank, and lowers the ceiling as it learns of them. */
  readonly feedsSort?: boolean;
  /** The search may start at the last end. */
  readonly mayReverse?: boolean;
  /** Nothing depends on the order of the matches. */
  readonly inAnyOrder?: boolean;
  /** Unselected matches come first, depth first, and are all there is if they are few. A later DISTINCT drops the repeats. */
  readonly opensDepthFirst?: boolean;
  /** Only the ends differ from row to row, so rows with one end in common can share a search. */
  readonly isShared?: boolean;
}

/** A bound on a sum over the roads of a path, which holds before selection. */
export interface BudgetClause {
  readonly sum: CostClause;
  readonly max: Expression;
  readonly isStrict?: boolean;
  readonly resetAt?: End | undefined;
  /** The pattern's condition that it came from, which also takes sums that fall or fail. */
  readonly condition?: Expression | undefined;
}
