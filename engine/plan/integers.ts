import { type Expression, hasLoop, isCall, isOperation } from '../expression/nodes.js';

// Stored numbers do not say whether they are integers, so Cypher's `/` truncates only where the text shows two.

/** 0 for an integer, 1 for a list of them, and so on. NaN for anything else, which every sum keeps. */
export type Depth = number;
type Known = (variable: string) => Depth | undefined;

export const UNKNOWN: Depth = Number.NaN;
const INTEGER_FUNCTIONS = ['size', 'length', 'count', 'tointeger', 'degree', 'indegree', 'outdegree', 'path_length'];

/** The expression with `div` for each `/` between integers, and its own depth. */
export function withIntegerDivision(expression: Expression, known: Known): [Expression, Depth] {
  if (expression.kind === 'literal') return [expression, depthOfLiteral(expression)];
  if (expression.kind === 'variable') return [expression, known(expression.name) ?? UNKNOWN];
  const [operands, depths]: [Expression[], Depth[]] = [[], []];
  for (const operand of expression.operands) {
    const [typed, depth] =
      operand.kind === 'lambda' ? typedLambda(operand, depths, known) : withIntegerDivision(operand, known);
    operands.push(typed);
    depths.push(depth);
  }
  const isSame = operands.every((operand, index) => operand === expression.operands[index]);
  const typed = isSame ? expression : { ...expression, operands };
  if (typed.kind === 'operation' && typed.name === '/' && common(depths) === 0) return [{ ...typed, name: 'div' }, 0];
  return [typed, depthOf(typed, depths)];
}

/** Its last parameter is an item of the first operand. A total before that is an integer if it starts and stays one. */
function typedLambda(
  lambda: Expression & { kind: 'lambda' },
  [list, start]: readonly Depth[],
  known: Known,
): [Expression, Depth] {
  const { parameters } = lambda;
  const assuming = (total: Depth): [Expression, Depth] =>
    withIntegerDivision(lambda.operands[0], (name) =>
      name === parameters.at(-1) ? itemOf(list) : parameters.includes(name) ? total : known(name),
    );
  // Trying twice would double the work with each level, so a total is trusted only without nested loops.
  const mayTrust = parameters.length > 1 && !Number.isNaN(start) && !hasLoop(lambda.operands[0]);
  let [body, depth] = assuming(mayTrust ? start : UNKNOWN);
  if (mayTrust && depth !== start) [body, depth] = assuming(UNKNOWN);
  return [body === lambda.operands[0] ? lambda : { ...lambda, operands: [body] }, depth];
}

export const itemOf = (depth: Depth): Depth => (depth > 0 ? depth - 1 : UNKNOWN);
export const common = (depths: readonly Depth[]): Depth =>
  depths.every((depth) => depth === depths[0]) ? (depths[0] ?? UNKNOWN) : UNKNOWN;

function depthOf(node: Expression, depths: readonly Depth[]): Depth {
  if (isCall(node, ...INTEGER_FUNCTIONS) || (node.kind === 'subquery' && node.form === 'count')) return 0;
  if (isCall(node, 'range')) return 1;
  if (isCall(node, 'sum', 'min', 'max', 'abs', 'coalesce', 'tail', 'reverse')) return common(depths);
  if (isOperation(node, '+', '-', '*', '%', 'div', 'negate')) return common(depths);
  if (isCall(node, 'collect') || isOperation(node, 'list')) return common(depths) + 1;
  if (isCall(node, 'head', 'last') || isOperation(node, 'index')) return itemOf(depths[0]);
  if (isOperation(node, 'slice')) return depths[0];
  if (isOperation(node, 'comprehension')) return depths[2] + 1;
  if (isOperation(node, 'reduce')) return common(depths.slice(1));
  if (!isOperation(node, 'case', 'switch')) return UNKNOWN;
  const isResult = (index: number): boolean =>
    index === depths.length - 1 || (index > 0 && (depths.length - index) % 2 === 0);
  const isNull = (result: Expression): boolean => result.kind === 'literal' && result.value === null;
  return common(depths.filter((_, index) => isResult(index) && !isNull(node.operands[index])));
}

const INTEGER = /[-+\s]*\d+(?![\d.eE])/y;
const LIST_OF_INTEGERS = /\[[-+\s\d,]*\]/y;

function depthOfLiteral({ at, value }: Expression & { kind: 'literal' }): Depth {
  if (at === undefined || (typeof value !== 'number' && !Array.isArray(value))) return UNKNOWN;
  const written = typeof value === 'number' ? INTEGER : LIST_OF_INTEGERS;
  written.lastIndex = at.offset;
  return written.test(at.source) ? Number(written !== INTEGER) : UNKNOWN;
}
