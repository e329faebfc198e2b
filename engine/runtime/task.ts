import { isPauseDue } from './stretch.js';

/** Resumable work. Each bare `yield` lets the scheduler check the clock and serve others. */
export type Task<Result> = Generator<undefined, Result, undefined>;

/** Lazy results, with `undefined` between them wherever a task would pause. */
export type Stream<Item> = Generator<Item | undefined, void, undefined>;

/** Steps of an inner loop between two pauses: well under a millisecond. */
export const STEPS_PER_PAUSE = 2048;

const ITEMS_PER_PAUSE = 64;

/** Runs a task without its pauses. */
export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

export function* collect<Item>(stream: Stream<Item>, onItem?: (item: Item) => void): Task<Item[]> {
  const items: Item[] = [];
  for (const item of stream) {
    if (item !== undefined) {
      onItem?.(item);
      items.push(item);
    }
    // A stream that always has a next item never pauses by itself.
    if (item === undefined || items.length % ITEMS_PER_PAUSE === 0 || isPauseDue()) yield;
  }
  return items;
}

export function* first<Item>(stream: Stream<Item>): Task<Item | null> {
  for (const item of stream) {
    if (item !== undefined) return item;
    yield;
  }
  return null;
}

export function* mapStream<From, To>(stream: Stream<From>, transform: (item: From) => To | undefined): Stream<To> {
  for (const item of stream) yield item === undefined ? undefined : transform(item);
}

/** Stops its source as soon as the last wanted item has come, so a limit bounds the work. */
export function* slice<Item>(stream: Stream<Item>, offset: number, limit: number): Stream<Item> {
  if (limit === 0) return;
  let seen = 0;
  for (const item of stream) {
    if (item === undefined || ++seen <= offset) {
      yield;
      continue;
    }
    yield item;
    if (seen - offset >= limit) return;
  }
}
