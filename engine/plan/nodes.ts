import type { AggregateCall } from '../expression/aggregates.js';
import type { Expression } from '../expression/nodes.js';
import type { VariableKind } from '../expression/scope.js';
import type {
  Assignment,
  CostClause,
  Dialect,
  Name,
  PrefixCondition,
  PropertyEntry,
  Selector,
  SortKey,
  WriteClause,
} from '../language/ast.js';
import type { Position } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import type { Segment } from './pattern.js';

// A plan is data: it holds no closure, no graph and no parameter's value, so it can be cached, rewritten and printed.
// Each variable has a name of its own within its statement, and one operator that binds it.

export interface Plan {
  readonly dialect: Dialect;
  readonly parameters: readonly Name[];
  readonly statements: readonly Statement[];
}

export interface Statement {
  readonly variables: ReadonlyMap<string, VariableKind>;
  readonly stages: readonly Stage[];
  /** The names of what the last stage puts out; null without RETURN. */
  readonly columns: readonly string[] | null;
}

/** Operators that all see one version of one graph. */
export interface Stage {
  /** Each takes the rows of the one before it. */
  readonly operators: readonly Operator[];
  /** The variables that are read after the stage. */
  readonly output: readonly string[];
  readonly mentions: readonly Mention[];
  /** What ends the stage, unless it is the last. */
  readonly barrier: Use | Write | null;
}

/** A label or property that a query names. */
export interface Mention {
  readonly element: 'city' | 'road';
  readonly kind: 'label' | 'property';
  readonly name: string;
}

export type Operator =
  Cities | Roads | Search | Filter | Let | Unwind | Spread | Optional | Aggregate | Distinct | Sort | Slice;

/** The cities that a variable may stand for. */
export interface End {
  readonly name: string;
  readonly conditions: readonly Expression[];
  /** An earlier operator has bound the variable. */
  readonly isBound?: boolean | undefined;
  readonly seek?: Seek | undefined;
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

export interface Filter {
  readonly kind: 'filter';
  readonly conditions: readonly Expression[];
  /** It is part of the MATCH before it, which may test a condition on cities that no match has. */
  readonly isOfMatch?: boolean;
}

export interface Binding {
  readonly name: string;
  readonly value: Expression;
}

export interface Let {
  readonly kind: 'let';
  /** Each sees those before it. */
  readonly bindings: readonly Binding[];
}

export interface Unwind {
  readonly kind: 'unwind';
  readonly name: string;
  readonly list: Expression;
  readonly at: Position;
}

/** One row for each city of a path, with the road into it. */
export interface Spread {
  readonly kind: 'spread';
  readonly path: string;
  readonly city: string;
  readonly road: string | undefined;
}

/** The rows of its operators for each row; where they give none, the row itself. */
export interface Optional {
  readonly kind: 'optional';
  readonly operators: readonly Operator[];
}

/** One row for each group, which has only the keys and the results. A key that is a variable keeps its name. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly keys: readonly Binding[];
  readonly calls: readonly { readonly name: string; readonly value: AggregateCall }[];
}

/** The first row for each value of the keys. */
export interface Distinct {
  readonly kind: 'distinct';
  readonly keys: readonly Expression[];
}

export interface Page {
  readonly offset?: Expression | undefined;
  readonly limit?: Expression | undefined;
}

export interface Sort {
  readonly kind: 'sort';
  readonly keys: readonly SortKey[];
  /** Rows past the end of this page are not wanted. */
  readonly page?: Page;
  /** The first key is the rank of the search that binds this path, and that `feedsSort`. */
  readonly lowers?: string;
}

export interface Slice extends Page {
  readonly kind: 'slice';
}

export interface Use {
  readonly kind: 'use';
  readonly graph: Expression;
  readonly at: Position;
}

export type NewElement = {
  readonly properties: readonly PropertyEntry[];
  readonly at: Position;
} & (
  | { readonly kind: 'city'; readonly name: string; readonly labels: readonly string[] }
  | {
      readonly kind: 'road';
      readonly name: string | undefined;
      readonly label: string;
      readonly from: string;
      readonly to: string;
    }
);

export type Write =
  /** In an order in which each road finds its ends. */
  | { readonly kind: 'insert'; readonly elements: readonly NewElement[] }
  | { readonly kind: 'set'; readonly assignments: readonly Assignment[]; readonly isSequential: boolean }
  | Extract<WriteClause, { kind: 'delete' | 'createGraph' | 'dropGraph' }>;
