import { call, type Expression, literal, operation, variable } from '../expression/nodes.js';
import { WaylineError } from '../model/errors.js';
import { edgesIn, type PathPattern, type PatternElement } from './ast.js';

/** KHOP as one shortest path to each other city. Its lower bound holds after selection, so it joins `conditions`. */
export function withinHops(path: PathPattern, conditions: Expression[]): PathPattern {
  const [hop, ...others] = path.elements.filter(({ kind }) => kind !== 'node');
  const isOneRoad = (part: PatternElement): boolean =>
    part.kind !== 'group' || (edgesIn([part]).length === 1 && part.elements.every(({ kind }) => kind !== 'group'));
  if (hop === undefined || others.length > 0 || !isOneRoad(hop))
    throw new WaylineError('INVALID_QUERY', 'KHOP takes one edge pattern, as in KHOP (a)-[]->{1,3}(b).', path.at);
  const elements = path.elements.map((element) => {
    if (element.kind !== 'group' || element.quantifier === undefined) return element;
    const { min, max } = element.quantifier;
    const isInverted = min.kind === 'literal' && max?.kind === 'literal' && Number(min.value) > Number(max.value);
    if (isInverted) return element;
    const length = call('path_length', [variable(path.variable.name)]);
    conditions.push(operation('>=', [length, operation('atLeastOne', [min])]));
    return { ...element, quantifier: { ...element.quantifier, min: literal(0) } };
  });
  const selector = { ranksBy: 'length', count: literal(1), isGrouped: false } as const;
  return { ...path, elements, selector, mode: 'ACYCLIC', loopsIfRestricted: true };
}
