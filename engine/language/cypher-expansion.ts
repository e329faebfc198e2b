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
import type {
  Binding,
  EdgePattern,
  GroupPattern,
  Name,
  NodePattern,
  PathPattern,
  PatternElement,
  Selector,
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

export interface Relationship {
  readonly edge: EdgePattern;
  readonly expansion: Expansion | undefined;
}

export interface CypherPath {
  readonly variable: Name;
  readonly nodes: readonly NodePattern[];
  readonly relationships: readonly Relationship[];
  readonly at: Position;
}

type Hide = (at: Position) => Name;
type Piece = Pick<PathPattern, 'selector' | 'mode' | 'loopsIfRestricted' | 'weighsStart' | 'prefixCondition'> & {
  element: PatternElement;
};

/**
 * A Cypher path as GQL patterns. An algorithm selects between its own two nodes, not between the path's ends,
 * so a longer path that has one becomes a pattern for each relationship, joined on the nodes between them.
 */
export function toPatterns(path: CypherPath, hide: Hide): { patterns: PathPattern[]; derived: Binding[] } {
  const pieces = path.relationships.map((relationship) => toPiece(relationship, hide));
  const { at } = path;
  if (pieces.every(({ selector, prefixCondition }) => !selector && !prefixCondition)) {
    const elements = path.nodes.flatMap((node, i) => (i === 0 ? [node] : [pieces[i - 1].element, node]));
    return { patterns: [{ variable: path.variable, mode: 'TRAIL', elements, at }], derived: [] };
  }
  const nodes = path.nodes.map((node) => ({ ...node, variable: node.variable ?? hide(node.at) }));
  const isSplit = pieces.length > 1;
  const patterns = pieces.map(({ element, ...rest }, i): PathPattern => {
    const from: NodePattern = i === 0 ? nodes[0] : { kind: 'node', variable: nodes[i].variable, at: nodes[i].at };
    const name = isSplit ? { variable: hide(at), pieceOf: path.variable.name } : { variable: path.variable };
    return { ...rest, ...name, elements: [from, element, nodes[i + 1]], at };
  });
  const paths = patterns.map((pattern) => variable(pattern.variable.name));
  const derived = path.relationships.flatMap(({ expansion }, i): Binding[] =>
    expansion?.total ? [{ variable: expansion.total, value: call('path_cost', [paths[i]]) }] : [],
  );
  if (isSplit) derived.push({ variable: path.variable, value: operation('||', paths) });
  return { patterns, derived };
}

function toPiece({ edge, expansion }: Relationship, hide: Hide): Piece {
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
  const cost = weight && { expression: inline(weight), at: weight.at, rejectsNegative: true };
  const element: GroupPattern = {
    kind: 'group',
    elements: [
      { ...edge, variable: road, cost },
      { kind: 'node', variable: city, at },
    ],
    where: conjunction(conditions.filter((condition) => !readsPrefix(condition))),
    quantifier: { ...boundsOf(expansion, isWeighted), at },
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
