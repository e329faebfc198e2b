import type { Expression, LabelExpression } from '../expression/nodes.js';
import type { BareName } from '../graph/name-advice.js';
import type { Direction } from '../model/direction.js';
import type { Position } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';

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
  /** For a cost that was given as an argument. */
  readonly bareNames?: ReadonlyMap<string, BareName> | undefined;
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
  /** Two matches of one path count apart if they differ in where its rounds end, whatever their variables hold. */
  readonly isCounted?: boolean | undefined;
  /** Cypher's plain `*`, whose variable may be a list of roads that is bound already. */
  readonly isExpansion?: boolean | undefined;
  readonly at: Position | undefined;
}

export interface GroupPattern {
  readonly kind: 'group';
  readonly elements: readonly PatternElement[];
  readonly where?: Expression | undefined;
  readonly quantifier?: Quantifier | undefined;
  /** These two are of the path that one round takes. */
  readonly variable?: Name | undefined;
  readonly mode?: PathMode | undefined;
  /** Its elements are groups, of which a match takes one. A `set` counts equal matches once. */
  readonly union?: 'set' | 'multiset' | undefined;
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
  /**
   * An order across partitions, which an AQL traversal promises. Under a selector by cost, breadth first is cheapest
   * first. With an order, `prefixCondition` is PRUNE's: a path that fails it still matches, but does not go on.
   */
  readonly order?: 'depthFirst' | 'breadthFirst' | undefined;
  readonly at: Position;
}

/** The variables that the elements declare, at any depth. */
export function variablesIn(elements: readonly PatternElement[]): string[] {
  return elements.flatMap((element) => {
    const own = element.variable ? [element.variable.name] : [];
    return element.kind === 'group' ? [...own, ...variablesIn(element.elements)] : own;
  });
}

export function edgesIn(elements: readonly PatternElement[]): EdgePattern[] {
  return elements.flatMap((element) => {
    if (element.kind === 'group') return edgesIn(element.elements);
    return element.kind === 'edge' ? [element] : [];
  });
}

/** A path pattern as the text has it, before its dialect gives it a meaning. */
export interface WrittenPath extends Pick<PathPattern, 'variable' | 'selector' | 'elements' | 'at'> {
  readonly mode: PathMode | undefined;
  /** Ultipa's KHOP, or Neo4j's shortestPath() and allShortestPaths(). */
  readonly form: 'hops' | 'function' | undefined;
}

export type MatchMode = 'different' | 'repeatable' | undefined;
