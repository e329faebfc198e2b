import type { Graph } from '../graph/graph.js';
import type { Run } from '../runtime/run.js';
import type { Stream } from '../runtime/task.js';
import { OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { EvaluationError, isList, PathValue, type Row, type Value, wrongType } from './values.js';

/** What an expression can see besides its row. */
export interface Context {
  readonly graph: Graph;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly run: Run;
  /** Cypher's `+` joins a number to a text. */
  readonly joinsNumbersToText?: boolean;
  warn(code: string, message: string): void;
  /** The rows of one of the plan's subqueries, each as the list of its columns. */
  subquery?(index: number, imports: readonly Value[]): Stream<readonly Value[]>;
}

export type Evaluator = (row: Row, context: Context) => Value;

/** A compiled operand. A lambda's arguments go into `slots` of the row before it is evaluated. A literal has `value`. */
export type Operand = Evaluator & { readonly slots?: readonly number[]; readonly value?: Value };

/** What a call pays for. An entry that names no charge pays BY_SIZE. */
export interface Charge {
  /** Steps by the size of the arguments. */
  readonly forArguments: boolean;
  /** Steps by the size of the result. */
  readonly forResult: boolean;
  /** The bytes of each item of a list that it makes; undefined if its result takes no new memory. */
  readonly itemBytes: number | undefined;
}

export const BY_SIZE: Charge = { forArguments: true, forResult: true, itemBytes: SLOT_BYTES + OBJECT_BYTES };
/** As BY_SIZE, where the items of the result exist already. */
export const AS_COPY: Charge = { ...BY_SIZE, itemBytes: SLOT_BYTES };
/** It looks only at the part of its arguments that it returns. */
export const AS_PART: Charge = { ...AS_COPY, forArguments: false };
/** The size of the result is that of the query's text, which has been paid for. */
export const AS_LITERAL: Charge = { ...AS_PART, forResult: false };
/** It makes nothing, and takes constant time apart from helpers that spend as they go, such as `equals`. */
export const AS_CONSTANT: Charge = { ...AS_LITERAL, itemBytes: undefined };

/** An entry of the tables of operators and functions. Only `compileCall` can run it. */
export type Operator = { readonly charge: Charge } & (
  | { readonly kind: 'binary'; readonly apply: (a: Value, b: Value, context: Context) => Value }
  | { readonly kind: 'eager'; readonly isStrict: boolean; readonly apply: (values: Value[], context: Context) => Value }
  | { readonly kind: 'lazy'; readonly build: (operands: readonly Operand[]) => Evaluator }
);

export interface FunctionDefinition {
  readonly minArguments: number;
  readonly maxArguments: number;
  readonly operator: Operator;
}

/** An operator on the values of all its operands. */
export function eager(apply: (values: Value[], context: Context) => Value, charge: Charge = BY_SIZE): Operator {
  return { kind: 'eager', isStrict: false, apply, charge };
}

/** As `eager`, but null if any operand is. */
export function strict(apply: (values: Value[], context: Context) => Value, charge: Charge = BY_SIZE): Operator {
  return { kind: 'eager', isStrict: true, apply, charge };
}

export function binary(apply: (a: Value, b: Value, context: Context) => Value, charge: Charge = BY_SIZE): Operator {
  return { kind: 'binary', apply, charge };
}

/** An operator that decides which operands to evaluate, and how often. */
export function lazy(build: (operands: readonly Operand[]) => Evaluator, charge: Charge = BY_SIZE): Operator {
  return { kind: 'lazy', build, charge };
}

/** Only `reduce` has a second argument. */
export function invoke(lambda: Operand, row: Row, context: Context, first: Value, second: Value = null): Value {
  const slots = lambda.slots as readonly number[];
  row[slots[0]] = first;
  if (slots.length > 1) row[slots[1]] = second;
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

/** As `%`, which takes ten times as long on numbers that are not known to be small integers. */
export function remainder(a: number, b: number): number {
  return (a | 0) === a && (b | 0) === b && a > 0 && b > 0 ? (a | 0) % (b | 0) : a % b;
}
