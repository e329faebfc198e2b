import { setImmediate } from 'node:timers/promises';
import type { Task } from '../../engine/graphs.js';

// One chunk of a file may hold thousands of slow rows, so waiting for the next chunk is not pause enough.

const TURN_MS = 10;
let turnStart = 0;

export function isTurnOver(): boolean {
  return performance.now() - turnStart > TURN_MS;
}

export async function giveWay(): Promise<void> {
  await setImmediate();
  turnStart = performance.now();
}

export async function eachPaced<Item>(items: Iterable<Item>, visit: (item: Item) => unknown): Promise<void> {
  for (const item of items) {
    visit(item);
    if (isTurnOver()) await giveWay();
  }
}

/** Goes through the rows in turns, until `visit` returns false. */
export async function eachRow<Row>(
  source: { rows(): AsyncIterable<readonly Row[]> },
  visit: (row: Row) => unknown,
): Promise<void> {
  for await (const batch of source.rows()) {
    for (const row of batch) {
      if (visit(row) === false) return;
      if (isTurnOver()) await giveWay();
    }
    if (isTurnOver()) await giveWay();
  }
}

export async function paced<Result>(task: Task<Result>): Promise<Result> {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    if (isTurnOver()) await giveWay();
  }
}
