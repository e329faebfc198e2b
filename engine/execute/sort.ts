import { bytesOf } from '../expression/bytes.js';
import { compareAql, compareStandard } from '../expression/compare.js';
import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import type { Scope } from '../expression/scope.js';
import type { Row, Value } from '../expression/values.js';
import type { SortKey } from '../language/ast.js';
import { type Page, planPage } from '../plan/counts.js';
import type { Stage } from '../plan/environment.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';

interface Keyed {
  readonly row: Row;
  readonly keys: Value[];
  readonly bytes: number;
}

/** Rows to collect beyond the wanted ones, before the worst are dropped. */
const SURPLUS = 64;

/** With the `page` that is cut from the result, only the rows up to its end are kept. */
export function planSort(sortKeys: readonly SortKey[], scope: Scope, page: Page = {}): Stage {
  const pageOf = planPage(page);
  const evaluators = sortKeys.map(({ value }) => compileExpression(value, scope));
  const compare = (left: Pick<Keyed, 'keys'>, right: Keyed): number => {
    refuel(ROW_FUEL);
    for (let i = 0; i < sortKeys.length; i++) {
      const { isDescending, nullsFirst, isAql } = sortKeys[i];
      const [a, b] = [left.keys[i], right.keys[i]];
      if (a === b) continue;
      if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
      const sign = isAql ? compareAql(a, b) : compareStandard(a, b);
      if (sign !== 0) return isDescending ? -sign : sign;
    }
    return 0;
  };
  return function* (input, environment) {
    const { offset, limit } = pageOf(environment);
    const wanted = offset + limit;
    let keyed: Keyed[] = [];
    let worstKept: Keyed | undefined;
    for (const row of input) {
      yield;
      if (row === undefined) continue;
      const keys = evaluators.map((evaluate) => evaluate(row, environment));
      if (worstKept !== undefined && compare({ keys }, worstKept) >= 0) continue;
      const bytes = Math.ceil(bytesOf(row) + bytesOf(keys));
      environment.run.charge(bytes);
      if (keyed.push({ row, keys, bytes }) < 2 * wanted + SURPLUS) continue;
      keyed = yield* sorted(keyed, compare);
      for (const dropped of keyed.splice(wanted)) environment.run.charge(-dropped.bytes);
      worstKept = keyed.at(-1);
    }
    for (const { row } of yield* sorted(keyed, compare)) yield row;
  };
}

/** A stable merge sort that pauses. */
export function* sorted<Item>(items: readonly Item[], compare: (a: Item, b: Item) => number): Task<Item[]> {
  if (items.length <= STEPS_PER_PAUSE >> 2) return items.toSorted(compare);
  const left = yield* sorted(items.slice(0, items.length >> 1), compare);
  const right = yield* sorted(items.slice(items.length >> 1), compare);
  const merged: Item[] = [];
  for (let i = 0, j = 0; merged.length < items.length; ) {
    const takesLeft = j === right.length || (i < left.length && compare(left[i], right[j]) <= 0);
    if (merged.push(takesLeft ? left[i++] : right[j++]) % (STEPS_PER_PAUSE >> 2) === 0) yield;
  }
  return merged;
}
