import type { Task } from '../runtime/task.js';

/** Runs a task without its pauses. */
export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
