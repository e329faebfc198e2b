import { WaylineError, withCode } from '../model/errors.js';
import { limitExceeded } from '../model/limits.js';
import type { Run } from './run.js';
import { endStretch, Overrun, startStretch } from './stretch.js';
import type { Task } from './task.js';

const SLICE_MS = 3;
/**
 * What a search's second slice may run over, and the first slices of one turn of the event loop together. A paused
 * search holds its weights and hierarchy, which the next commit must then copy. That takes longer than most have left.
 */
const GRACE_MS = 20;
const POLL_MS = 1;

/** Pauses a task until work on another thread has ended. The run's clock goes on. */
export function* waitFor(work: Promise<unknown>, run: Run): Task<void> {
  const wake = (): void => {
    run.isWaiting = false;
  };
  run.isWaiting = true;
  work.then(wake, wake);
  while (run.isWaiting) yield;
}

interface Paused {
  readonly run: Run;
  /** Slices had so far. */
  slices: number;
  /** Runs one slice; true when the task has ended. */
  resume(graceMs: number): boolean;
}

/**
 * Shares the thread between searches. A task that ends within its first slice never leaves the call stack.
 * The others get one slice for each turn of the event loop between them, so I/O waits for one slice at most.
 */
export class Scheduler {
  private readonly paused: Paused[] = [];
  private turns = 0;
  private graceMs = GRACE_MS;

  get runningCount(): number {
    return this.paused.length;
  }

  execute<Result>(run: Run, task: Task<Result>): Result | Promise<Result> {
    const outcome = this.runFirstSlice(run, task);
    if (outcome.done) return outcome.value;
    if (this.paused.length >= run.limits.maxConcurrentSearches) {
      const problem = 'Too many long searches are running';
      abandon(run, task);
      throw limitExceeded(run.limits, 'maxConcurrentSearches', problem, 'Try again shortly');
    }
    return new Promise<Result>((resolve, reject) => {
      const resume = (graceMs: number): boolean => {
        try {
          const next = runSlice(run, task, graceMs);
          if (next.done) resolve(next.value);
          return next.done === true;
        } catch (error) {
          reject(error);
          return true;
        }
      };
      if (this.paused.push({ run, slices: 1, resume }) === 1) setImmediate(() => this.takeTurn());
    });
  }

  private runFirstSlice<Result>(run: Run, task: Task<Result>): IteratorResult<undefined, Result> {
    const start = performance.now();
    try {
      return runSlice(run, task, this.graceMs);
    } finally {
      const overrun = performance.now() - start - SLICE_MS;
      if (overrun > 0) {
        if (this.graceMs === GRACE_MS) setImmediate(() => this.renewGrace());
        this.graceMs = Math.max(0, this.graceMs - overrun);
      }
    }
  }

  private renewGrace(): void {
    this.graceMs = GRACE_MS;
  }

  /** Turns alternate between the youngest task, so short ones end soon, and round robin, so none starves. */
  private takeTurn(): void {
    let index = 0;
    if (this.turns++ % 2 === 0) {
      for (let i = 1; i < this.paused.length; i++) if (this.paused[i].slices < this.paused[index].slices) index = i;
    }
    const entry = this.paused[index];
    const graceMs = entry.slices++ === 1 ? GRACE_MS : 0;
    const hasEnded = entry.resume(graceMs);
    this.paused.splice(index, 1);
    if (!hasEnded) this.paused.push(entry);
    if (this.paused.some(({ run }) => !run.isWaiting)) setImmediate(() => this.takeTurn());
    else if (this.paused.length > 0) setTimeout(() => this.takeTurn(), POLL_MS);
  }
}

function runSlice<Result>(run: Run, task: Task<Result>, graceMs: number): IteratorResult<undefined, Result> {
  try {
    const start = performance.now();
    run.checkClock(start);
    for (;;) {
      startStretch(run);
      const step = task.next();
      if (step.done) run.end();
      if (step.done || run.isWaiting || performance.now() - start >= SLICE_MS + (run.holdsData ? graceMs : 0))
        return step;
    }
  } catch (error) {
    abandon(run, task);
    throw error instanceof Overrun ? new WaylineError('LIMIT_EXCEEDED', error.message) : withCode(error);
  } finally {
    endStretch();
  }
}

/** Runs the task's `finally` blocks, which return its scratch space. */
function abandon(run: Run, task: Task<unknown>): void {
  task.return(undefined);
  run.end();
}
