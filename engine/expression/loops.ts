import { countSteps, inOwnStretch, isPauseDue, stepsSincePause } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import { type Reading, readMeter, restoreMeter } from './fuel.js';
import { type Charge, type Context, type Evaluator, lazy, type Operand, type Operator } from './operator.js';
import type { Row, Value } from './values.js';

// An evaluation is a plain call, so it cannot yield. Where its caller can, a long loop is suspended instead: it notes
// how far it has come and throws, and the next evaluation of the same row takes up the notes. That is sound for the
// outermost loops, since those run once in an evaluation.

/** One run of an operator over the items of a list. */
export interface Loop {
  readonly items: readonly Value[];
  /** Returns true to end the loop. */
  visit(item: Value): unknown;
  result(): Value;
}

interface Note {
  readonly loop: Loop;
  readonly next: number;
  readonly meter: Reading;
}

/** As a Note, for a task. It has a result once it has ended. */
interface Errand {
  readonly task: Task<unknown>;
  readonly meter: Reading;
  ended?: { readonly result: unknown };
}

interface Notes {
  readonly loops: Map<Evaluator, Note>;
  readonly errands: Map<Evaluator, Errand>;
}

/** A task that cannot pause is charged by its time, at which rate it may take a third of a second. */
const STEPS_PER_MILLISECOND = 20_000;

class Suspension {}
const SUSPENSION = new Suspension();

/** Set while an evaluation that may be suspended is outside its loops. */
const current: { notes: Notes | undefined } = { notes: undefined };

export function noLoop(result: Value): Loop {
  return { items: [], visit: () => true, result: () => result };
}

/** An operator whose first operand is a list. Its result must be no larger than that, which has been paid for. */
export function looping(
  begin: (source: Value, others: readonly Operand[], row: Row, context: Context) => Loop,
  charge: Charge,
): Operator {
  const build = ([source, ...others]: readonly Operand[]): Evaluator => {
    const evaluate: Evaluator = (row, context) => {
      const { notes } = current;
      const note = notes?.loops.get(evaluate);
      const loop = note?.loop ?? begin(source(row, context), others, row, context);
      if (note !== undefined) restoreMeter(note.meter);
      current.notes = undefined;
      try {
        // What comes before a loop is evaluated again after each pause, so the loop runs at least as long as that.
        const pausesFrom = notes === undefined ? Infinity : note === undefined ? 0 : 2 * stepsSincePause();
        const next = advance(loop, note?.next ?? 0, pausesFrom);
        notes?.loops.set(evaluate, { loop, next, meter: readMeter() });
        if (next < loop.items.length) throw SUSPENSION;
        return loop.result();
      } finally {
        current.notes = notes;
      }
    };
    return evaluate;
  };
  return lazy(build, { ...charge, forResult: false });
}

/** Returns the index to go on from. */
function advance(loop: Loop, from: number, pausesFrom: number): number {
  const { items } = loop;
  for (let index = from; index < items.length; index++) {
    countSteps(1);
    if (loop.visit(items[index]) === true) break;
    if (isPauseDue() && stepsSincePause() >= pausesFrom) return index + 1;
  }
  return items.length;
}

/** Runs a task from within an evaluation, which is suspended while the task pauses if it can be. */
export function runWithin<Result>(caller: Evaluator, start: () => Task<Result>): Result {
  const { notes } = current;
  const errand: Errand = notes?.errands.get(caller) ?? { task: start(), meter: readMeter() };
  notes?.errands.set(caller, errand);
  current.notes = undefined;
  try {
    if (notes === undefined) errand.ended = finishAtOnce(errand.task);
    if (errand.ended === undefined) throw SUSPENSION;
    return errand.ended.result as Result;
  } finally {
    restoreMeter(errand.meter);
    current.notes = notes;
  }
}

function finishAtOnce(task: Task<unknown>): { result: unknown } {
  try {
    for (let since = performance.now(); ; ) {
      const step = inOwnStretch(() => task.next());
      const now = performance.now();
      countSteps((now - since) * STEPS_PER_MILLISECOND);
      since = now;
      if (step.done) return { result: step.value };
    }
  } finally {
    task.return(undefined);
  }
}

/** Evaluates with pauses in long loops. `row` must stay as it is meanwhile. */
export function* evaluateWithPauses<Result>(
  evaluate: (row: Row, context: Context) => Result,
  row: Row,
  context: Context,
): Task<Result> {
  const notes: Notes = { loops: new Map(), errands: new Map() };
  for (;;) {
    current.notes = notes;
    try {
      return evaluate(row, context);
    } catch (error) {
      if (error !== SUSPENSION) throw error;
    } finally {
      current.notes = undefined;
    }
    const { bytes } = readMeter();
    context.run.charge(bytes);
    const errand = [...notes.errands.values()].find(({ ended }) => ended === undefined);
    if (errand === undefined) yield;
    else errand.ended = { result: yield* errand.task };
    context.run.charge(-bytes);
  }
}
