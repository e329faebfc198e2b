import type { AggregateCall } from '../expression/aggregates.js';
import type { Expression } from '../expression/nodes.js';
import type { VariableKind } from '../expression/scope.js';
import type { Mention } from '../graph/name-advice.js';
import type { Assignment, Dialect, Name, PropertyEntry, Query, SortKey, WriteClause } from '../language/ast.js';
import type { Position } from '../model/errors.js';
import type { Cities, Roads, Search } from './match-nodes.js';

export type * from './match-nodes.js';
export type { Mention };

// A plan is data: it holds no closure, no graph and no parameter's value, so it can be cached, rewritten and printed.
// Each variable has a name of its own within its statement, and one operator that binds it.

export interface Plan {
  readonly dialect: Dialect;
  readonly parameters: readonly Name[];
  readonly statements: readonly Statement[];
  /** Calls and expressions name these by index. */
  readonly subqueries: readonly Statement[];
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

export type Operator =
  Cities | Roads | Search | Filter | Let | Unwind | Spread | Optional | Call | Aggregate | Distinct | Sort | Slice;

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

/** For each row, the rows of some subqueries, combined from left to right. */
export interface Call {
  readonly kind: 'call';
  /** `columns` are those of the subquery that `names` get. */
  readonly parts: readonly (Omit<Query[number], 'clauses'> & {
    readonly subquery: number;
    readonly columns: readonly number[];
  })[];
  readonly imports: readonly Expression[];
  /** Null where they return nothing: each row then goes on once. */
  readonly names: readonly string[] | null;
  readonly isOptional: boolean;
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
  | { readonly kind: 'insert'; readonly elements: readonly NewElement[]; readonly refusesNull: boolean }
  /** One whose subqueries write. */
  | Call
  | { readonly kind: 'set'; readonly assignments: readonly Assignment[]; readonly isSequential: boolean }
  | Extract<WriteClause, { kind: 'delete' | 'createGraph' | 'dropGraph' }>;
