import {
  call,
  conjunction,
  conjuncts,
  type Expression,
  freeVariables,
  literal,
  operation,
  renameVariables,
  variable,
} from '../expression/nodes.js';
import { type Position, WaylineError } from '../model/errors.js';
import {
  type Binding,
  type EdgePattern,
  edgesIn,
  type GroupPattern,
  type Name,
  type NodePattern,
  type PathPattern,
  type PatternElement,
  type Selector,
} from './ast.js';

export interface Lambda {
  readonly parameters: readonly Name[];
  readonly body: Expression;
  readonly at: Position;
}

/** What follows the star in `-[r *wShortest 10 (e, n | e.weight) total]-`. */
export interface Expansion {
  readonly algorithm: 'WSHORTEST' | 'ALLSHORTEST' | 'KSHORTEST' | 'BFS' | undefined;
  readonly lower: Expression | undefined;
  readonly upper: Expression | undefined;
  /** Whether the bounds have `..` between them. If not, `lower` is a bare number. */
  readonly isRange: boolean;
  readonly count: Expression | undefined;
  readonly lambdas: readonly Lambda[];
  readonly total: Name | undefined;
  readonly at: Position;
}

export interface Relationship extends EdgePattern {
  readonly expansion?: Expansion | undefined;
}

export type Hide = (at: Position) => Name;
type Piece = Pick<PathPattern, 'selector' | 'mode' | 'loopsIfRestricted' | 'weighsStart' | 'prefixCondition'> & {
  element: PatternElement;
};

export function expansionsIn(elements: readonly PatternElement[]): Expansion[] {
  return edgesIn(elements).flatMap((edge: Relationship) => edge.expansion ?? []);
}

/**
 * A Cypher path as GQL patterns. An algorithm selects between its own two nodes, not between the path's ends,
 * so a longer path that has one becomes a pattern for each relationship, joined on the nodes between them.
 */
export function toPatterns(
  path: PathPattern,
  hasPrefix: boolean,
  hide: Hide,
): { patterns: PathPattern[]; derived: Binding[] } {
  const { at } = path;
  let standsAlone: Position | undefined;
  const pieceOf = new Map<PatternElement, Piece>();
  const translate = (element: PatternElement): PatternElement => {
    if (element.kind === 'node') return element;
    if (element.kind === 'group') {
      const quantifier = element.quantifier && { ...element.quantifier, isCounted: true };
      return { ...element, quantifier, elements: element.elements.map(translate) };
    }
    const piece = toPiece(element, hide);
    if (piece.selector || piece.prefixCondition) standsAlone ??= element.at;
    pieceOf.set(element, piece);
    return piece.element;
  };
  const elements = path.elements.map(translate);
  if (standsAlone === undefined) return { patterns: [{ ...path, elements }], derived: [] };
  if (hasPrefix || path.elements.some(({ kind }) => kind === 'group')) {
    const problem = 'An expansion with an algorithm, or a filter on the path so far, finds its own paths.';
    const advice = 'Leave out the selector, mode, quantifier or parentheses around it.';
    throw new WaylineError('INVALID_QUERY', `${problem} ${advice}`, standsAlone);
  }
  const relationships: Relationship[] = edgesIn(path.elements);
  const nodes = path.elements.flatMap((node) =>
    node.kind === 'node' ? [{ ...node, variable: node.variable ?? hide(node.at) }] : [],
  );
  const isSplit = relationships.length > 1;
  const patterns = relationships.map((relationship, i): PathPattern => {
    const { element, ...rest } = pieceOf.get(relationship) as Piece;
    const from: NodePattern = i === 0 ? nodes[0] : { kind: 'node', variable: nodes[i].variable, at: nodes[i].at };
    const name = isSplit ? { variable: hide(at), pieceOf: path.variable.name } : { variable: path.variable };
    return { ...rest, ...name, elements: [from, element, nodes[i + 1]], at };
  });
  const paths = patterns.map((pattern) => variable(pattern.variable.name));
  const derived = relationships.flatMap(({ expansion }, i): Binding[] =>
    expansion?.total ? [{ variable: expansion.total, value: call('path_cost', [paths[i]]) }] : [],
  );
  if (isSplit) derived.push({ variable: path.variable, value: operation('||', paths) });
  return { patterns, derived };
}

function toPiece({ expansion, ...edge }: Relationship, hide: Hide): Piece {
  if (expansion === undefined) return { element: edge, mode: 'TRAIL' };
  const { algorithm, lambdas, at } = expansion;
  const isWeighted = algorithm === 'WSHORTEST' || algorithm === 'ALLSHORTEST';
  const [weight, filter] = isWeighted ? lambdas : [undefined, ...lambdas];
  checkShape(expansion, isWeighted, weight, filter);

  const [road, city, path, weightSoFar] = [edge.variable ?? hide(at), hide(at), hide(at), hide(at)];
  const inline = ({ parameters, body }: Lambda): Expression => {
    const targets = [road, city, path, weightSoFar];
    return renameVariables(body, new Map(parameters.map(({ name }, i) => [name, targets[i].name])));
  };
  const readsPrefix = (condition: Expression): boolean =>
    freeVariables(condition).some((name) => name === path.name || name === weightSoFar.name);
  const conditions = conjuncts(filter && inline(filter));
  const prefix = conjunction(conditions.filter(readsPrefix));
  const cost = weight ? { expression: inline(weight), at: weight.at, rejectsNegative: true } : edge.cost;
  const { min, max } = boundsOf(expansion, isWeighted);
  // A range such as *2..1 holds no length, and is no mistake.
  const isEmpty =
    !algorithm && min.kind === 'literal' && max?.kind === 'literal' && Number(min.value) > Number(max.value);
  const element: GroupPattern = {
    kind: 'group',
    elements: [
      { ...edge, variable: road, cost },
      { kind: 'node', variable: city, at },
    ],
    where: isEmpty ? literal(false) : conjunction(conditions.filter((condition) => !readsPrefix(condition))),
    quantifier: { min, max: isEmpty ? min : max, isCounted: true, isExpansion: !algorithm && !prefix, at },
    at,
  };
  return {
    element,
    mode: algorithm ? 'ACYCLIC' : 'TRAIL',
    loopsIfRestricted: algorithm !== 'KSHORTEST',
    selector: selectorOf(expansion),
    weighsStart: isWeighted,
    prefixCondition: prefix && { condition: prefix, path: path.name, weight: weightSoFar.name },
  };
}

function checkShape(
  expansion: Expansion,
  isWeighted: boolean,
  weight: Lambda | undefined,
  filter: Lambda | undefined,
): void {
  const fail = (message: string, at = expansion.at): never => {
    throw new WaylineError('INVALID_QUERY', message, at);
  };
  if (isWeighted && weight === undefined) fail('This algorithm needs a weight lambda, such as (e, n | e.weight).');
  if (expansion.lambdas.length > (isWeighted ? 2 : 1))
    fail('There are too many lambdas here.', expansion.lambdas.at(-1)?.at);
  if (weight && weight.parameters.length !== 2)
    fail('A weight lambda takes the edge and the node: (e, n | ...).', weight.at);
  if (filter && (filter.parameters.length < 2 || filter.parameters.length > (isWeighted ? 4 : 3))) {
    fail(
      `A filter lambda takes (e, n), then optionally the path${isWeighted ? ' and the weight' : ''} so far.`,
      filter.at,
    );
  }
  if (expansion.total && !isWeighted) fail('Only *wShortest and *allShortest have a total weight.', expansion.total.at);
  if (expansion.count && expansion.algorithm !== 'KSHORTEST') fail('Only *kShortest takes |k.');
}

function boundsOf(
  { algorithm, lower, upper, isRange }: Expansion,
  isWeighted: boolean,
): { min: Expression; max: Expression | null } {
  const min = (isRange || !isWeighted ? lower : undefined) ?? literal(1);
  const max = (isRange ? upper : lower) ?? null;
  // The named algorithms give no path from a city to itself, not even the empty one.
  return { min: algorithm ? operation('atLeastOne', [min], min.at) : min, max };
}

function selectorOf({ algorithm, count }: Expansion): Selector | undefined {
  if (algorithm === undefined) return undefined;
  if (algorithm === 'KSHORTEST') return { ranksBy: 'length', count: count ?? null, isGrouped: false };
  return {
    ranksBy: algorithm === 'BFS' ? 'length' : 'cost',
    count: literal(1),
    isGrouped: algorithm === 'ALLSHORTEST',
  };
}
