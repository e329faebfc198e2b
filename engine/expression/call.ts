import { Duration } from '../graph/duration.js';
import { type Position, WaylineError } from '../model/errors.js';
import { countSteps } from '../runtime/stretch.js';
import { bytesOfPath, bytesOfText, ENTRY_BYTES, OBJECT_BYTES, SLOT_BYTES } from './bytes.js';
import { checkRoom, countBytes, fuelUsed, spend, stepsToWrite } from './fuel.js';
import { stepsOfEntries } from './maps.js';
import type { Charge, Evaluator, Operand, Operator } from './operator.js';
import { detached } from './text.js';
import { EvaluationError, isElement, isList, PathValue, type Value } from './values.js';

// Every operator and function is called from here, and pays here for the size of its arguments or of its result,
// whichever is larger. The size is that of the outermost list, map or text. Code that goes deeper, or does more than
// linear work, spends for that as it goes.

/** What a new text, list or map costs at least, mostly in the garbage collector. It brings the next pause nearer. */
const STEPS_TO_COLLECT = 12;

export function compileCall(operator: Operator, operands: readonly Operand[], at: Position | undefined): Evaluator {
  switch (operator.kind) {
    case 'binary':
      return callBinary(operator, operands, at);
    case 'eager':
      return callEager(operator, operands, at);
    case 'lazy':
      return located(callLazy(operator, operands), at);
  }
}

export function located(evaluate: Evaluator, at: Position | undefined): Evaluator {
  if (at === undefined) return evaluate;
  return (row, context) => {
    try {
      return evaluate(row, context);
    } catch (error) {
      throw placed(error, at);
    }
  };
}

function placed(error: unknown, at: Position | undefined): unknown {
  return error instanceof EvaluationError && at !== undefined ? new WaylineError(error.code, error.message, at) : error;
}

type OperatorOf<Kind> = Extract<Operator, { kind: Kind }>;

function callBinary(
  { apply, charge }: OperatorOf<'binary'>,
  [left, right]: readonly Operand[],
  at: Position | undefined,
): Evaluator {
  const { forArguments, itemBytes } = charge;
  const literal = right.value;
  return (row, context) => {
    try {
      const a = left(row, context);
      const b = literal ?? right(row, context);
      if (itemBytes === undefined) return apply(a, b, context);
      const paid = forArguments ? payBefore(stepsOf(a) + stepsOf(b)) : 0;
      return payAfter(apply(a, b, context), charge, paid);
    } catch (error) {
      throw placed(error, at);
    }
  };
}

function callEager(
  { apply, charge, isStrict }: OperatorOf<'eager'>,
  operands: readonly Operand[],
  at: Position | undefined,
): Evaluator {
  const { forArguments } = charge;
  return (row, context) => {
    try {
      const values = new Array<Value>(operands.length);
      let steps = 0;
      let hasNull = false;
      for (let i = 0; i < operands.length; i++) {
        const value = operands[i](row, context);
        values[i] = value;
        if (value === null) hasNull = true;
        else if (forArguments) steps += stepsOf(value);
      }
      if (isStrict && hasNull) return null;
      payBefore(steps);
      return payAfter(apply(values, context), charge, steps);
    } catch (error) {
      throw placed(error, at);
    }
  };
}

function callLazy({ build, charge }: OperatorOf<'lazy'>, operands: readonly Operand[]): Evaluator {
  const lambdaSlots = operands.flatMap(({ slots }) => slots ?? []);
  if (charge.itemBytes === undefined && lambdaSlots.length === 0) return build(operands);
  // No expression calls itself, so one count serves all calls of this one.
  let paid = 0;
  const paying =
    (operand: Operand): Operand =>
    (row, context) => {
      const value = operand(row, context);
      paid += payBefore(stepsOf(value));
      return value;
    };
  // A lambda pays for its own calls.
  const evaluate = build(
    operands.map((operand) => (charge.forArguments && !operand.slots ? paying(operand) : operand)),
  );
  return (row, context) => {
    paid = 0;
    const result = evaluate(row, context);
    // The row outlasts the evaluation, and must not keep its values alive.
    for (const slot of lambdaSlots) row[slot] = null;
    return payAfter(result, charge, paid);
  };
}

/** The steps of reading or making a value, without the values inside it. */
function stepsOf(value: Value): number {
  if (typeof value === 'string') return stepsToWrite(value.length);
  if (typeof value !== 'object' || value === null) return 0;
  if (isList(value) || value instanceof PathValue) return value.length;
  return isElement(value) || value instanceof Duration ? 0 : stepsOfEntries(Object.keys(value).length);
}

/** Leaves room for a result as large as the arguments. An entry that can make a much larger one checks for itself. */
function payBefore(steps: number): number {
  if (steps === 0) return 0;
  spend(steps);
  checkRoom(0, SLOT_BYTES * steps);
  return steps;
}

function payAfter(result: Value, { forResult, itemBytes }: Charge, paid: number): Value {
  if (typeof result === 'number' || typeof result === 'boolean' || result === null || itemBytes === undefined)
    return result;
  const steps = forResult ? stepsOf(result) : 0;
  if (steps > paid) spend(steps - paid);
  if (steps < STEPS_TO_COLLECT) countSteps(STEPS_TO_COLLECT - steps);
  countBytes(bytesOfNew(result, itemBytes));
  // A text that is cut from another keeps all of that alive, and so much was paid for in this evaluation.
  return typeof result === 'string' && fuelUsed() > 2 * steps + 8 ? detached(result) : result;
}

function bytesOfNew(value: Exclude<Value, number | boolean | null>, itemBytes: number): number {
  if (typeof value === 'string') return bytesOfText(value.length);
  if (isList(value)) return OBJECT_BYTES + value.length * (typeof value[0] === 'number' ? SLOT_BYTES : itemBytes);
  if (isElement(value) || value instanceof Duration) return OBJECT_BYTES;
  if (value instanceof PathValue) return bytesOfPath(value.length);
  let bytes = OBJECT_BYTES;
  for (const _ in value) bytes += ENTRY_BYTES;
  return bytes;
}
