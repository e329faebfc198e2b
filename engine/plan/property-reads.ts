import { attributeName, type Expression, isCall, isOperation } from '../expression/nodes.js';
import type { Mention } from './nodes.js';

/** What a value is known to be from the text alone. */
export type Known = 'city' | 'road' | 'list of city' | 'list of road' | undefined;
export type KnownNames = (name: string) => Known;

const LISTS: ReadonlyMap<string, Known> = new Map([
  ['edges', 'list of road'],
  ['relationships', 'list of road'],
  ['nodes', 'list of city'],
  ['vertices', 'list of city'],
]);

/** A repeated element is one within its pattern, and a list after it. */
const itemOf = (list: Known): Known => (list === undefined ? undefined : list.endsWith('road') ? 'road' : 'city');

const isPosition = (key: Expression): boolean =>
  (key.kind === 'literal' && typeof key.value === 'number') || isOperation(key, 'negate', 'aql negate');

export function knownOf(expression: Expression, known: KnownNames): Known {
  if (expression.kind === 'variable') return known(expression.name);
  if (expression.kind === 'call' && !isCall(expression, 'head', 'last'))
    return LISTS.get(expression.name.toLowerCase());
  if (isOperation(expression, 'aql lastEdge')) return 'road';
  const attribute = attributeName(expression);
  if (attribute !== undefined) return LISTS.get(attribute);
  const picksItem =
    expression.kind === 'call' || (isOperation(expression, 'index', 'aql at') && isPosition(expression.operands[1]));
  return picksItem && expression.operands.length > 0 ? itemOf(knownOf(expression.operands[0], known)) : undefined;
}

/** Adds the properties of cities and roads that the expression reads. */
export function addReads(expression: Expression, known: KnownNames, mentions: Mention[]): void {
  const { operands } = expression;
  const name = expression.kind === 'property' ? expression.name : attributeName(expression);
  const element = name === undefined ? undefined : knownOf(operands[0], known);
  if (name !== undefined && (element === 'city' || element === 'road'))
    mentions.push({ element, kind: 'property', name });
  for (const operand of operands) {
    if (operand.kind !== 'lambda') {
      addReads(operand, known, mentions);
      continue;
    }
    // Its last parameter goes through the list that comes first.
    const [{ parameters }, item] = [operand, itemOf(knownOf(operands[0], known))];
    const inner: KnownNames = (each) =>
      each === parameters.at(-1) ? item : parameters.includes(each) ? undefined : known(each);
    addReads(operand, inner, mentions);
  }
}
