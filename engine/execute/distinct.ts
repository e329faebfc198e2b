import { compileExpression } from '../expression/compile.js';
import { type Expression, freeVariables, operation } from '../expression/nodes.js';
import type { ElementValue, Value } from '../expression/values.js';
import { Batch, NULL } from '../expression/vector.js';
import { holdsElements } from '../expression/vector-reads.js';
import type { Distinct } from '../plan/nodes.js';
import { Picker } from './picker.js';
import { type Layout, type Pipe, rowsIn } from './rows.js';
import { Seen } from './seen.js';

export function compileDistinct({ keys }: Distinct, { scope }: Layout): Pipe {
  const slotOf = (key: Expression): number => (key.kind === 'variable' ? scope.require(key.name).slot : -1);
  const evaluate = compileExpression(operation('list', keys), scope);
  const lastSlot = slotOf(keys[keys.length - 1]);
  const otherSlots = keys
    .slice(0, -1)
    .flatMap(freeVariables)
    .map((name) => scope.require(name).slot);
  return function* (input, environment) {
    const seen = new Seen(environment.run);
    let picker: Picker | undefined;
    for (const item of input) {
      if (!(item instanceof Batch)) {
        yield item !== undefined && seen.add(evaluate(item, environment) as Value[]) ? item : undefined;
        continue;
      }
      const last = item.vectors.get(lastSlot);
      const isPlain = last && holdsElements(last) && !last.codes.subarray(0, item.count).includes(NULL);
      if (!isPlain || otherSlots.some((slot) => item.vectors.has(slot))) {
        for (const row of rowsIn(item)) yield seen.add(evaluate(row, environment) as Value[]) ? row : undefined;
        continue;
      }
      const values = evaluate(item.rowAt(0), environment) as Value[];
      const slots = seen.slotsBeside(values.slice(0, -1), values[values.length - 1] as ElementValue);
      picker ??= new Picker();
      const { truths } = picker;
      for (let index = 0; index < item.count; index++) truths[index] = Number(slots.add(last.codes[index] | 0));
      yield picker.pick(item, truths);
    }
  };
}
