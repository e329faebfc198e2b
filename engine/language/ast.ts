import { type Expression, isOperation } from '../expression/nodes.js';
import type { GraphType } from '../graph/graph-type.js';
import type { Position } from '../model/errors.js';
import { edgesIn, type Name, type PathPattern, type PatternElement } from './pattern-ast.js';

export * from './pattern-ast.js';

export type Dialect = 'GQL' | 'CYPHER' | 'AQL';

export interface Binding {
  readonly variable: Name;
  readonly value: Expression;
}

export interface MatchClause {
  readonly kind: 'match';
  readonly patterns: readonly PathPattern[];
  /** Variables computed from the patterns' own, such as Cypher's total weight. */
  readonly derived: readonly Binding[];
  readonly where?: Expression | undefined;
  readonly isOptional: boolean;
  readonly isOfMerge?: boolean;
  readonly at: Position;
}

export interface SortKey {
  readonly value: Expression;
  readonly isDescending: boolean;
  readonly nullsFirst: boolean;
  /** Orders values of different types as AQL does. */
  readonly isAql?: boolean | undefined;
}

export interface ProjectionItem {
  readonly value: Expression;
  readonly name: string;
  readonly at: Position;
}

export interface ProjectClause {
  readonly kind: 'project';
  /** RETURN rather than WITH. */
  readonly isFinal: boolean;
  readonly keepsAll: boolean;
  readonly items: readonly ProjectionItem[];
  readonly isDistinct: boolean;
  readonly groupBy?: readonly Expression[] | undefined;
  readonly orderBy?: readonly SortKey[] | undefined;
  readonly offset?: Expression | undefined;
  readonly limit?: Expression | undefined;
  /** It comes last, and also sees the variables that the items were made from. */
  readonly where?: Expression | undefined;
  readonly at: Position;
}

export type Assignment =
  | { readonly kind: 'property'; readonly target: Name; readonly key: string; readonly value: Expression }
  | { readonly kind: 'properties'; readonly target: Name; readonly value: Expression; readonly keepsOthers: boolean }
  | { readonly kind: 'labels'; readonly target: Name; readonly labels: readonly string[]; readonly isRemoval: boolean };

export type WriteClause = { readonly at: Position } & (
  | {
      readonly kind: 'insert';
      readonly patterns: readonly (readonly PatternElement[])[];
      readonly refusesNull?: boolean;
    }
  /** `isSequential`: each assignment sees the ones before it. */
  | { readonly kind: 'set'; readonly assignments: readonly Assignment[]; readonly isSequential: boolean }
  | { readonly kind: 'delete'; readonly targets: readonly Expression[]; readonly detach: boolean }
  | {
      readonly kind: 'createGraph';
      readonly name: string;
      readonly type: GraphType | null;
      readonly ifNotExists: boolean;
      readonly isPartitioned: boolean;
    }
  | { readonly kind: 'dropGraph'; readonly name: string; readonly ifExists: boolean }
);

export type RowClause = { readonly at: Position } & (
  | { readonly kind: 'filter'; readonly condition: Expression }
  | { readonly kind: 'let'; readonly bindings: readonly Binding[] }
  | { readonly kind: 'unwind'; readonly variable: Name; readonly list: Expression }
  /** One row for each city of a path, with the road into it. */
  | { readonly kind: 'spread'; readonly path: Name; readonly city: Name; readonly road?: Name | undefined }
  | { readonly kind: 'sort'; readonly keys: readonly SortKey[] }
  | { readonly kind: 'slice'; readonly offset?: Expression | undefined; readonly limit?: Expression | undefined }
);

export interface UseClause {
  readonly kind: 'use';
  readonly graph: Expression;
  readonly at: Position;
}

/** Statements whose rows are combined from left to right. */
export type Query = readonly {
  /** With the rows so far; the first has none. */
  readonly how: 'union' | 'except' | 'intersect' | 'otherwise';
  readonly isDistinct: boolean;
  readonly clauses: readonly Clause[];
}[];

/** Runs a query for each row, and adds its columns. */
export interface CallClause {
  readonly kind: 'call';
  readonly query: Query;
  /** The variables that the query sees. */
  readonly imports: readonly Name[] | 'all' | 'leadingWith';
  readonly isOptional: boolean;
  /** Its columns are the statement's: it is a set operation. */
  readonly isFinal: boolean;
  readonly at: Position;
}

export interface MergeClause {
  readonly kind: 'merge';
  readonly path: Name | undefined;
  readonly elements: readonly PatternElement[];
  readonly onCreate: readonly Assignment[];
  readonly onMatch: readonly Assignment[];
  readonly at: Position;
}

export type Clause = CallClause | MergeClause | MatchClause | ProjectClause | RowClause | UseClause | WriteClause;

export interface Script {
  readonly dialect: Dialect;
  readonly statements: readonly (readonly Clause[])[];
  readonly parameters: readonly Name[];
}

export function isWrite(clause: Clause): boolean {
  if (clause.kind === 'call') return clause.query.some(({ clauses }) => clauses.some(isWrite));
  return ['insert', 'merge', 'set', 'delete', 'createGraph', 'dropGraph'].includes(clause.kind);
}

/** Whether RETURN computes something, or the script has no road, so that its answer is no list of routes. */
export function returnsTable({ statements }: Pick<Script, 'statements'>): boolean {
  const clauses = statements.flat();
  const last = clauses.at(-1);
  if (last?.kind === 'call') return last.query.some((part) => returnsTable({ statements: [part.clauses] }));
  const hasEdges = clauses.some(
    (clause) => clause.kind === 'match' && clause.patterns.some(({ elements }) => edgesIn(elements).length > 0),
  );
  return (
    last?.kind === 'project' &&
    (!hasEdges || last.items.some(({ value }) => value.kind !== 'variable' && !isOperation(value, 'aql traversed')))
  );
}
