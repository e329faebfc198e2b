import { conjunction, conjuncts, type Expression } from '../expression/nodes.js';
import { type Position, WaylineError } from '../model/errors.js';
import {
  type Binding,
  edgesIn,
  type MatchClause,
  type MatchMode,
  type PathPattern,
  type PatternElement,
  type Quantifier,
  type WrittenPath,
} from './ast.js';
import { expansionsIn, type Hide, toPatterns } from './cypher-expansion.js';
import { withinHops } from './k-hop.js';
import { roadsDiffer } from './pattern-parser.js';
import { shortestPaths } from './shortest-path.js';

const invalid = (message: string, at: Position | undefined): WaylineError =>
  new WaylineError('INVALID_QUERY', message, at);

/** What a Cypher MATCH means. No road comes twice in it, unless it says REPEATABLE ELEMENTS. */
export function cypherMatch(
  paths: readonly WrittenPath[],
  matchMode: MatchMode,
  where: Expression | undefined,
  hide: Hide,
): Pick<MatchClause, 'patterns' | 'derived' | 'where'> {
  const mayRepeat = matchMode === 'repeatable';
  const [patterns, functions]: PathPattern[][] = [[], []];
  const derived: Binding[] = [];
  const conditions = conjuncts(where);
  const withRoads = paths.filter(({ elements }) => edgesIn(elements).length > 0);
  for (const { form, mode: written, ...path } of paths) {
    checkQuantifiers(path.elements, path.at);
    if (path.selector && form === undefined && !mayRepeat && withRoads.length > 1)
      throw invalid(
        'A path with a selector cannot share its MATCH with another path. Give each a MATCH of its own.',
        path.at,
      );
    const mode = (written ?? 'WALK') === 'WALK' && !mayRepeat ? 'TRAIL' : (written ?? 'WALK');
    const translated = toPatterns({ ...path, mode }, Boolean(form ?? written ?? path.selector), hide);
    for (const binding of translated.derived) derived.push(binding);
    for (const pattern of translated.patterns)
      (form === 'function' ? functions : patterns).push(form === 'hops' ? withinHops(pattern, conditions) : pattern);
  }
  const differ = mayRepeat ? [] : roadsDiffer(patterns);
  // They come last, since their conditions may read all the others.
  const shortest = shortestPaths(functions, conditions, mayRepeat ? null : patterns, hide);
  return { patterns: [...patterns, ...shortest.patterns], derived, where: conjunction([...shortest.after, ...differ]) };
}

function quantifiersIn(elements: readonly PatternElement[]): Quantifier[] {
  return elements.flatMap((element) => {
    if (element.kind !== 'group') return [];
    const inner = quantifiersIn(element.elements);
    if (element.quantifier === undefined) return inner;
    if (inner.length > 0) throw invalid('Cypher has no quantifier inside another. GQL has.', inner[0].at);
    return [element.quantifier];
  });
}

const isZero = (bound: Expression | null): boolean => bound?.kind === 'literal' && bound.value === 0;

function mayBeEmpty(element: PatternElement): boolean {
  if (element.kind !== 'group') return false;
  return element.quantifier ? isZero(element.quantifier.min) : element.elements.every(mayBeEmpty);
}

/** Neo4j's limits on quantifiers. */
function checkQuantifiers(elements: readonly PatternElement[], at: Position): void {
  const quantifiers = quantifiersIn(elements);
  if (quantifiers.length === 0) return;
  const [star] = expansionsIn(elements);
  if (star)
    throw invalid(
      "A path cannot have both a quantifier and a '*' in brackets. Write -[*1..3]-> as -[]->{1,3}.",
      star.at,
    );
  const never = quantifiers.find(({ max }) => isZero(max));
  if (never) throw invalid("A quantifier's upper bound must be 1 or more.", never.at);
  if (elements.every(mayBeEmpty))
    throw invalid('This pattern may match no node at all. Put a node beside it, or raise its lower bound.', at);
}
