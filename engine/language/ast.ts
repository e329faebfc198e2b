import type { Expression, LabelExpression } from '../expression/nodes.js';
import type { GraphType } from '../graph/graph-type.js';
import type { Direction } from '../model/direction.js';
import type { Position } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';

export type Dialect = 'GQL' | 'CYPHER' | 'AQL';

export interface Name {
  readonly name: string;
  readonly at: Position;
}

export interface PropertyEntry {
  readonly key: string;
  readonly value: Expression;
}

export interface ElementFiller {
  readonly variable?: Name | undefined;
  readonly labels?: LabelExpression | undefined;
  readonly properties?: readonly PropertyEntry[] | undefined;
  readonly where?: Expression | undefined;
  readonly at: Position;
}

export interface NodePattern extends ElementFiller {
  readonly kind: 'node';
}

export interface CostClause {
  /** What messages call it, if not "cost". */
  readonly noun?: string | undefined;
  readonly expression: Expression;
  readonly at: Position | undefined;
  /** Replaces a cost that is null or no number. */
  readonly defaultCost?: Expression | undefined;
  readonly rejectsNegative?: boolean | undefined;
  /** AQL gives roads without the attribute a default, even if that is all of them. */
  readonly allowsMissingProperties?: boolean | undefined;
}

export interface EdgePattern extends ElementFiller {
  readonly kind: 'edge';
  readonly direction: Direction;
  /** AQL's edge collections, which stand in for `labels` and `direction`. */
  readonly collections?: readonly { readonly label: Expression; readonly direction: Direction }[] | undefined;
  readonly cost?: CostClause | undefined;
}

export interface Quantifier {
  readonly min: Expression;
  /** Null for no bound. */
  readonly max: Expression | null;
  /** `?`: its variables are one element or null, not lists. */
  readonly isOptional?: boolean | undefined;
  readonly at: Position | undefined;
}

export interface GroupPattern {
  readonly kind: 'group';
  readonly elements: readonly PatternElement[];
  readonly where?: Expression | undefined;
  readonly quantifier?: Quantifier | undefined;
  readonly at: Position;
}

export type PatternElement = NodePattern | EdgePattern | GroupPattern;

export interface Selector {
  readonly ranksBy: 'length' | 'cost';
  /** Null for all paths, in order. */
  readonly count: Expression | null;
  readonly isGrouped: boolean;
}

/** Cypher's filter on the path so far. It sees the pattern's last road and city, and these two variables. */
export interface PrefixCondition {
  readonly condition: Expression;
  readonly path: string;
  readonly weight: string;
}

export interface PathPattern {
  /** A hidden name where the query gives none. */
  readonly variable: Name;
  /** The path that the query wrote, where this pattern is only a piece of it. */
  readonly pieceOf?: string | undefined;
  readonly selector?: Selector | undefined;
  readonly mode: PathMode;
  /** Its selector only lists paths, in some order, so restrictions do not bind it. */
  readonly listsPaths?: boolean | undefined;
  /** It is ACYCLIC only because its best paths are. Under restrictions they are trails between two cities. */
  readonly loopsIfRestricted?: boolean | undefined;
  readonly elements: readonly PatternElement[];
  /** The cost also counts once for the start city, with no road. */
  readonly weighsStart?: boolean | undefined;
  readonly prefixCondition?: PrefixCondition | undefined;
  /** An order across partitions, which an AQL traversal promises. */
  readonly order?: 'depthFirst' | 'breadthFirst' | undefined;
  readonly at: Position;
}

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
  readonly at: Position;
}

export type Assignment =
  | { readonly kind: 'property'; readonly target: Name; readonly key: string; readonly value: Expression }
  | { readonly kind: 'properties'; readonly target: Name; readonly value: Expression; readonly keepsOthers: boolean }
  | { readonly kind: 'labels'; readonly target: Name; readonly labels: readonly string[]; readonly isRemoval: boolean };

export type WriteClause = { readonly at: Position } & (
  | { readonly kind: 'insert'; readonly patterns: readonly (readonly PatternElement[])[] }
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

export type Clause = MatchClause | ProjectClause | RowClause | UseClause | WriteClause;

export interface Script {
  readonly dialect: Dialect;
  readonly statements: readonly (readonly Clause[])[];
  readonly parameters: readonly Name[];
}

export function isWrite(clause: Clause): clause is WriteClause {
  return ['insert', 'set', 'delete', 'createGraph', 'dropGraph'].includes(clause.kind);
}

/** The variables that the elements declare, at any depth. */
export function variablesIn(elements: readonly PatternElement[]): string[] {
  return elements.flatMap((element) => {
    if (element.kind === 'group') return variablesIn(element.elements);
    return element.variable ? [element.variable.name] : [];
  });
}

function edgesIn(elements: readonly PatternElement[]): EdgePattern[] {
  return elements.flatMap((element) => {
    if (element.kind === 'group') return edgesIn(element.elements);
    return element.kind === 'edge' ? [element] : [];
  });
}

/** Whether RETURN computes something, or the script has no road, so that its answer is no list of routes. */
export function returnsTable({ statements }: Script): boolean {
  const clauses = statements.flat();
  const last = clauses.at(-1);
  const hasEdges = clauses.some(
    (clause) => clause.kind === 'match' && clause.patterns.some(({ elements }) => edgesIn(elements).length > 0),
  );
  return last?.kind === 'project' && (!hasEdges || last.items.some(({ value }) => value.kind !== 'variable'));
}
