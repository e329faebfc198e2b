import { compileConditionByColumn } from '../expression/by-column.js';
import { compileConditions } from '../expression/compile.js';
import { evaluateWithPauses } from '../expression/loops.js';
import { conjunction, type Expression, hasLoop } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { Batch } from '../expression/vector.js';
import { Picker } from './picker.js';
import type { Pipe } from './rows.js';

/** Keeps the rows for which all conditions are true. */
export function compileFilter(conditions: readonly Expression[], scope: Scope): Pipe {
  const holds = compileConditions(conditions, scope);
  const holdByColumn = compileConditionByColumn(conjunction(conditions) as Expression, scope);
  const mayPause = conditions.some(hasLoop);
  return function* (input, environment) {
    let picker: Picker | undefined;
    for (const item of input) {
      if (!(item instanceof Batch)) {
        const isKept =
          item !== undefined &&
          (mayPause ? yield* evaluateWithPauses(holds, item, environment) : holds(item, environment));
        yield isKept ? item : undefined;
        continue;
      }
      picker ??= new Picker();
      const truths = holdByColumn(item, environment);
      if (truths.isKnown(item.count)) {
        yield picker.pick(item, truths.codes);
        continue;
      }
      // The evaluation's own vector does not outlast a pause.
      const codes = picker.truths;
      codes.set(truths.codes.subarray(0, item.count));
      for (let index = 0; index < item.count; index++) {
        if (codes[index] !== 1 && !Number.isNaN(codes[index])) continue;
        const row = item.rowAt(index);
        const isKept =
          codes[index] === 1 ||
          (mayPause ? yield* evaluateWithPauses(holds, row, environment) : holds(row, environment));
        yield isKept ? row : undefined;
      }
    }
  };
}
