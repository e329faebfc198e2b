import { type Position, unsupported } from '../model/errors.js';
import type { Stream, Task } from '../runtime/task.js';
import { bytesOf, SLOT_BYTES } from './bytes.js';
import { located } from './call.js';
import { countBytes } from './fuel.js';
import { runWithin } from './loops.js';
import type { SubqueryForm } from './nodes.js';
import type { Context, Evaluator, Operand } from './operator.js';
import type { Value } from './values.js';

/** A result, and the bytes that it newly keeps alive. */
type Outcome = readonly [Value, number];

export function compileSubquery(
  form: SubqueryForm,
  index: number,
  imports: readonly Operand[],
  at: Position | undefined,
): Evaluator {
  const evaluate: Evaluator = (row, context) => {
    const [result, bytes] = runWithin(evaluate, () => {
      if (context.subquery === undefined)
        throw unsupported('a subquery or a pattern in a sum along a path', at as Position);
      const values = imports.map((operand) => operand(row, context));
      return summarize(form, context.subquery(index, values), context);
    });
    countBytes(bytes);
    return result;
  };
  return located(evaluate, at);
}

function* summarize(form: SubqueryForm, rows: Stream<readonly Value[]>, { run }: Context): Task<Outcome> {
  const items: Value[] = [];
  let [count, bytes] = [0, 0];
  for (const row of rows) {
    if (row !== undefined) {
      if (form === 'exists') return [true, 0];
      if (form === 'value') return [row[0], bytesOf(row[0])];
      count++;
      if (form === 'collect') {
        const size = SLOT_BYTES + bytesOf(row[0]);
        run.charge(size);
        bytes += size;
        items.push(row[0]);
      }
    }
    yield;
  }
  run.charge(-bytes);
  return [{ exists: false, value: null, count, collect: items }[form], bytes];
}
