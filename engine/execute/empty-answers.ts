import type { Json } from '../graph/properties.js';
import { WaylineError } from '../model/errors.js';
import type { Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import type { Table } from './run-plan.js';

/** Turns the run's doubts into warnings, where they hold. */
export function* followUpDoubts(run: Run): Task<void> {
  for (const check of run.doubts?.values() ?? []) {
    const warning = check();
    if (warning !== null) run.warn(warning.code, warning.message);
    yield;
  }
}

/** A point that finds no road is an empty answer too, though it is an error. */
export function* explainedIfEmpty<Result>(
  task: Task<Result>,
  isEmpty: (result: Result) => boolean,
  run: Run,
): Task<Result> {
  let result: Result;
  try {
    result = yield* task;
  } catch (error) {
    if (error instanceof WaylineError && error.code === 'NOT_FOUND') yield* followUpDoubts(run);
    throw error;
  }
  if (run.doubts !== undefined && isEmpty(result)) yield* followUpDoubts(run);
  return result;
}

const isNothing = (cell: Json): boolean => cell === null || cell === 0 || (Array.isArray(cell) && cell.length === 0);

/** Also what `count`, `sum` and `collect` make of no rows, and a table of nulls. */
export function isEmptyTable({ rows }: Table): boolean {
  return rows.length === 1 ? rows[0].every(isNothing) : rows.every((row) => row.every((cell) => cell === null));
}

// A city reaches itself, whatever the filter.

export function leadsNowhere(paths: readonly { readonly length: number }[]): boolean {
  return paths.every(({ length }) => length === 0);
}

export function isEmptyMatrix(rows: readonly (readonly number[])[]): boolean {
  return rows.every((row) => row.every((cost) => cost === Infinity || cost === 0));
}
