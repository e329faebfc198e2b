import type { Stopwatch } from '../resolvers/stopwatch.js';

/** Resumable work on a request. A bare `yield` allows a pause, and a yielded promise comes back as its value. */
export type Work<Result> = Generator<Promise<unknown> | undefined, Result, unknown>;

const SLICE_MS = 5;
const waiting: (() => void)[] = [];

function wakeOne(): void {
  waiting.shift()?.();
  if (waiting.length > 0) setImmediate(wakeOne);
}

/** One caller goes on in each turn of the event loop, so I/O waits for one slice however many there are. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) setImmediate(wakeOne);
  });
}

/** Does the work in slices. `stopwatch` runs only while the work has the thread. */
export async function perform<Result>(work: Work<Result>, stopwatch?: Stopwatch): Promise<Result> {
  let sliceStart = performance.now();
  let outcome: unknown;
  let hasFailed = false;
  for (;;) {
    let step: ReturnType<typeof work.next>;
    stopwatch?.start();
    try {
      step = hasFailed ? work.throw(outcome) : work.next(outcome);
    } finally {
      stopwatch?.stop();
    }
    if (step.done) return step.value;
    try {
      outcome = step.value && (await step.value);
      hasFailed = false;
    } catch (error) {
      outcome = error;
      hasFailed = true;
    }
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await nextTurn();
    sliceStart = performance.now();
  }
}
