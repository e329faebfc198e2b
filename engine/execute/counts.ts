import { compileExpression } from '../expression/compile.js';
import { type Expression, someNode } from '../expression/nodes.js';
import type { Context } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import { describe, type Row, type Value } from '../expression/values.js';
import type { Quantifier, Selector } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Selection } from '../model/selector.js';
import type { Page } from '../plan/nodes.js';

type Compiled<Result> = (row: Row, context: Context) => Result;

/** A whole number from 0 up, such as k, a hop bound or a limit. An absent one is `fallback`. */
function compileCount(
  expression: Expression | null | undefined,
  what: string,
  fallback: number,
  scope: Scope,
): Compiled<number> {
  if (!expression) return () => fallback;
  const code = someNode(expression, ({ kind }) => kind === 'parameter') ? 'BAD_USER_INPUT' : 'INVALID_QUERY';
  const checked = (value: Value): number => {
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
    throw new WaylineError(code, `${what} must be a whole number from 0 up, not ${describe(value)}.`, expression.at);
  };
  if (expression.kind === 'literal') checked(expression.value);
  const evaluate = compileExpression(expression, scope);
  return (row, context) => checked(evaluate(row, context));
}

export function compilePage({ offset, limit }: Page): (context: Context) => { offset: number; limit: number } {
  const skipped = compileCount(offset, 'An offset', 0, new Scope());
  const wanted = compileCount(limit, 'A limit', Infinity, new Scope());
  return (context) => ({ offset: skipped([], context), limit: wanted([], context) });
}

export interface Bounds {
  readonly min: number;
  readonly max: number;
}

export function compileBounds({ min, max, at }: Quantifier, scope: Scope): Compiled<Bounds> {
  const [lower, upper] = [
    compileCount(min, 'A lower bound', 0, scope),
    compileCount(max, 'An upper bound', Infinity, scope),
  ];
  if (min.kind === 'literal' && max?.kind === 'literal') checkOrder(min.value as number, max.value as number, at);
  return (row, context) => checkOrder(lower(row, context), upper(row, context), at);
}

function checkOrder(min: number, max: number, at: Position | undefined): Bounds {
  if (min <= max) return { min, max };
  throw new WaylineError('INVALID_QUERY', `The lower bound ${min} is above the upper bound ${max}. Swap them.`, at);
}

export function compileSelection(selector: Selector | undefined, scope: Scope): Compiled<Selection> {
  const count = compileCount(selector?.count, 'The number of paths', Infinity, scope);
  const isGrouped = selector?.isGrouped ?? false;
  return (row, context) => ({ count: count(row, context), isGrouped });
}
