import { compileByColumn } from '../expression/by-column.js';
import { bytesOf } from '../expression/bytes.js';
import { compareAql, compareStandard } from '../expression/compare.js';
import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { operation } from '../expression/nodes.js';
import type { Row, Value } from '../expression/values.js';
import { Batch, NULL, VECTOR_SIZE, type Vector } from '../expression/vector.js';
import type { SortKey } from '../language/ast.js';
import type { Sort } from '../plan/nodes.js';
import { sorted } from '../runtime/merge-sort.js';
import { isPauseDue } from '../runtime/stretch.js';
import { compilePage } from './counts.js';
import { type Layout, type Pipe, trimmed } from './rows.js';

interface Keyed {
  readonly row: Row;
  readonly keys: readonly Value[];
  readonly bytes: number;
}

/** With a page, only the rows up to its end are kept: the worst are dropped whenever there are twice as many. */
export function compileSort({ keys: sortKeys, page = {}, lowers }: Sort, { scope, live }: Layout): Pipe {
  const pageOf = compilePage(page);
  const keysOf = compileExpression(
    operation(
      'list',
      sortKeys.map(({ value }) => value),
    ),
    scope,
  );
  const firstByColumn = compileByColumn(sortKeys[0].value, scope);
  const slots = live().map((name) => scope.require(name).slot);
  const compare = comparator(sortKeys);
  return function* (input, environment) {
    const { offset, limit } = pageOf(environment);
    const wanted = offset + limit;
    // An earlier statement may have had a path of the same name.
    if (lowers !== undefined) environment.setCeiling(lowers, Infinity);
    let keyed: Keyed[] = [];
    let worstKept: Keyed | undefined;
    for (const item of input) {
      yield;
      if (item === undefined) continue;
      const isBatch = item instanceof Batch;
      const first = isBatch && wanted < Infinity ? firstByColumn(item, environment) : undefined;
      for (const index of isBatch ? contenders(first, item.count, sortKeys, wanted, worstKept) : [0]) {
        if (isPauseDue()) yield;
        const given = isBatch ? item.rowAt(index) : item;
        const keys = keysOf(given, environment) as Value[];
        if (worstKept !== undefined && compare({ keys }, worstKept) >= 0) continue;
        const row = trimmed(given, slots);
        const bytes = bytesOf(row) + bytesOf(keys);
        environment.run.charge(bytes);
        if (keyed.push({ row, keys, bytes }) < (worstKept === undefined ? wanted : 2 * wanted)) continue;
        keyed = yield* sorted(keyed, compare);
        for (const dropped of keyed.splice(wanted)) environment.run.charge(-dropped.bytes);
        worstKept = keyed.at(-1);
        if (lowers !== undefined && typeof worstKept?.keys[0] === 'number')
          environment.setCeiling(lowers, worstKept.keys[0]);
      }
    }
    for (const { row } of yield* sorted(keyed, compare)) yield row;
  };
}

function comparator(sortKeys: readonly SortKey[]): (left: Pick<Keyed, 'keys'>, right: Keyed) => number {
  return (left, right) => {
    refuel(ROW_FUEL);
    for (let i = 0; i < sortKeys.length; i++) {
      const { isDescending, nullsFirst, isAql } = sortKeys[i];
      const [a, b] = [left.keys[i], right.keys[i]];
      if (a === null || b === null) {
        if (a === b) continue;
        return (a === null) === nullsFirst ? -1 : 1;
      }
      const sign = isAql ? compareAql(a, b) : compareStandard(a, b);
      if (sign !== 0) return isDescending ? -sign : sign;
    }
    return 0;
  };
}

const ranks = new Float64Array(VECTOR_SIZE);

/** The rows of a batch that their first key, where that is a number, does not rule out. */
function contenders(
  first: Vector | undefined,
  count: number,
  [{ isDescending, nullsFirst }, ...otherKeys]: readonly SortKey[],
  wanted: number,
  worstKept: Keyed | undefined,
): number[] {
  const worst = worstKept?.keys[0];
  if (first?.type !== 'number' || (worst !== undefined && worst !== null && typeof worst !== 'number'))
    return Array.from({ length: count }, (_, index) => index);
  const [sign, ofNull] = [isDescending ? -1 : 1, nullsFirst ? -Infinity : Infinity];
  const bar = worst === undefined ? Infinity : worst === null ? ofNull : sign * worst;
  // A later row wins a tie only by another key.
  const indexes = rankUpTo(bar, worst !== undefined && otherKeys.length === 0, first.codes, count, sign, ofNull);
  if (indexes.length <= 2 * wanted || wanted === 0) return indexes;
  const highest = ranks.slice(0, indexes.length).sort()[wanted - 1];
  return indexes.filter((_, place) => !(ranks[place] > highest));
}

/** Lists the rows that rank no worse than `bar`, and puts their ranks into `ranks`. An unknown rank passes. */
function rankUpTo(
  bar: number,
  losesTies: boolean,
  codes: Float64Array,
  count: number,
  sign: number,
  ofNull: number,
): number[] {
  const absent = +NULL;
  const indexes: number[] = [];
  for (let index = 0; index < count; index++) {
    const rank = codes[index] === absent ? +ofNull : sign * codes[index];
    if (!(rank > bar || (rank === bar && losesTies))) ranks[indexes.push(index) - 1] = rank;
  }
  return indexes;
}
