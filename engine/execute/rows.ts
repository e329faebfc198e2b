import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import { Batch } from '../expression/vector.js';
import type { Stream } from '../runtime/task.js';
import type { Environment } from './environment.js';

/** Rows come one by one, or in batches where there are many. An operator changes no row that it is given. */
export type Rows = Stream<Row | Batch>;

/** An operator, ready to run. */
export type Pipe = (input: Rows, environment: Environment) => Rows;

/** What an operator knows about the rows that it gives. */
export interface Layout {
  readonly scope: Scope;
  /** Whether anything after the operator reads the variable. */
  isLive(name: string): boolean;
  live(): string[];
}

/** Fewer rows than this are quicker one by one. */
export const MIN_BATCH = 16;

export function* streamOf(rows: Iterable<Row>): Stream<Row> {
  yield* rows;
}

export function* rowsIn(batch: Batch): Generator<Row> {
  for (let index = 0; index < batch.count; index++) yield batch.rowAt(index);
}

export function* oneByOne(input: Rows): Stream<Row> {
  for (const item of input) {
    if (item instanceof Batch) yield* rowsIn(item);
    else yield item;
  }
}

export function forEachRow(expand: (row: Row, environment: Environment) => Rows): Pipe {
  return function* (input, environment) {
    for (const item of input) {
      if (item instanceof Batch) {
        for (const row of rowsIn(item)) {
          yield* expand(row, environment);
          yield;
        }
        continue;
      }
      if (item !== undefined) yield* expand(item, environment);
      yield;
    }
  };
}

/** A row to hold on to, with nothing in it that will not be read. */
export function trimmed(row: Row, slots: readonly number[]): Row {
  const kept: Row = [];
  for (const slot of slots) if (row[slot] !== undefined) kept[slot] = row[slot];
  return kept;
}
