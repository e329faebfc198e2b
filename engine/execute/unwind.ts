import { compileExpression } from '../expression/compile.js';
import { bytesMade } from '../expression/fuel.js';
import { evaluateWithPauses } from '../expression/loops.js';
import { describe, isList, type PathValue } from '../expression/values.js';
import { WaylineError } from '../model/errors.js';
import type { Spread, Unwind } from '../plan/nodes.js';
import { inWorkspace } from '../runtime/workspace.js';
import { forEachRow, type Layout, type Pipe } from './rows.js';

export function compileUnwind({ name, list, at }: Unwind, { scope }: Layout): Pipe {
  const evaluate = compileExpression(list, scope);
  const { slot } = scope.require(name);
  return forEachRow((given, environment) =>
    inWorkspace(environment.run, function* (held) {
      const items = (yield* evaluateWithPauses(evaluate, given, environment)) ?? [];
      held.charge(bytesMade());
      if (!isList(items))
        throw new WaylineError('INVALID_QUERY', `Expected a list to loop over, but found ${describe(items)}.`, at);
      for (const item of items) {
        const row = given.slice();
        row[slot] = item;
        yield row;
      }
    }),
  );
}

export function compileSpread({ path, city, road }: Spread, { scope }: Layout): Pipe {
  const [pathSlot, citySlot] = [scope.require(path).slot, scope.require(city).slot];
  const roadSlot = road === undefined ? undefined : scope.require(road).slot;
  return forEachRow(function* (given) {
    const { cities, roads } = given[pathSlot] as PathValue;
    for (const [index, stop] of cities.entries()) {
      const row = given.slice();
      row[citySlot] = stop;
      if (roadSlot !== undefined) row[roadSlot] = index === 0 ? null : roads[index - 1];
      yield row;
    }
  });
}
