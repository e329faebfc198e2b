import type { Graph } from '../graph/graph.js';
import type { Run } from '../runtime/run.js';
import { EvaluationError, isList, PathValue, type Row, type Value, wrongType } from './values.js';

/** What an expression can see besides its row. */
export interface Context {
  readonly graph: Graph;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly run: Run;
  warn(code: string, message: string): void;
}

export type Evaluator = (row: Row, context: Context) => Value;

/** A compiled operand. A lambda's arguments go into `slots` of the row before it is evaluated. */
export type Operand = Evaluator & { readonly slots?: readonly number[] };

/** Builds the evaluator of an operation or function from those of its operands. */
export type Operator = (operands: readonly Operand[]) => Evaluator;

export interface FunctionDefinition {
  readonly minArguments: number;
  readonly maxArguments: number;
  readonly operator: Operator;
}

/** An operator on the values of all its operands. */
export function eager(apply: (values: Value[], context: Context) => Value): Operator {
  return (operands) => (row, context) =>
    apply(
      operands.map((operand) => operand(row, context)),
      context,
    );
}

/** As `eager`, but null if any operand is. */
export function strict(apply: (values: Value[], context: Context) => Value): Operator {
  return eager((values, context) => (values.includes(null) ? null : apply(values, context)));
}

export function binary(apply: (a: Value, b: Value, context: Context) => Value): Operator {
  return ([left, right]) =>
    (row, context) =>
      apply(left(row, context), right(row, context), context);
}

export function invoke(lambda: Operand, row: Row, context: Context, ...values: Value[]): Value {
  const slots = lambda.slots as readonly number[];
  for (let i = 0; i < slots.length; i++) row[slots[i]] = values[i];
  return lambda(row, context);
}

/** Table entries for a function under each of its space-separated names, which ignore case. */
export function define(names: string, min: number, max: number, operator: Operator): [string, FunctionDefinition][] {
  return names.split(' ').map((name) => [name, { minArguments: min, maxArguments: max, operator }]);
}

export function asNumber(value: Value): number {
  if (typeof value !== 'number') throw wrongType('a number', value);
  return value;
}

export function asInteger(value: Value): number {
  if (typeof value !== 'number' || !Number.isInteger(value)) throw wrongType('an integer', value);
  return value;
}

export function asString(value: Value): string {
  if (typeof value !== 'string') throw wrongType('a string', value);
  return value;
}

export function asList(value: Value): readonly Value[] {
  if (!isList(value)) throw wrongType('a list', value);
  return value;
}

export function asPath(value: Value): PathValue {
  if (!(value instanceof PathValue)) throw wrongType('a path', value);
  return value;
}

export function asTruth(value: Value): boolean | null {
  if (typeof value !== 'boolean' && value !== null) throw wrongType('true or false', value);
  return value;
}

/** JSON has no NaN, Infinity or -0, and so neither have values. */
export function finite(value: number): number {
  if (!Number.isFinite(value))
    throw new EvaluationError('The result is not a finite number. Check for a division by zero.');
  return value + 0;
}
