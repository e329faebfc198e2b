import type { Run } from './run.js';

// A stretch is what a task does between two pauses. Each evaluation is bounded, but a stretch may hold many: the
// columns of a row, the comparisons of a sort, the roads of a search. So their steps are also counted together.

/** A few milliseconds of work. */
const PAUSE_STEPS = 100_000;
/** Room for the longest evaluation. */
export const MAX_STRETCH_STEPS = 7_000_000;

// Fields, unlike module variables, hold a large number without allocating.
const stretch: { run: Run | undefined; steps: number } = { run: undefined, steps: 0 };

/** No WaylineError until it reaches the scheduler, so that nothing keeps it as the failure of one road or row. */
export class Overrun extends Error {}

export function startStretch(run: Run): void {
  stretch.run = run;
  stretch.steps = 0;
}

export function endStretch(): void {
  stretch.run = undefined;
  stretch.steps = 0;
}

/** For a step of a task within another's stretch: it pauses by its own steps, and its caller counts what it likes. */
export function inOwnStretch<Result>(step: () => Result): Result {
  const { steps } = stretch;
  stretch.steps = 0;
  try {
    return step();
  } finally {
    stretch.steps = steps;
  }
}

/** The run that has the thread; undefined outside the scheduler. */
export function currentRun(): Run | undefined {
  return stretch.run;
}

export function stepsSincePause(): number {
  return stretch.steps;
}

/** A loop that evaluates expressions should yield when this holds, however few rounds it has made. */
export function isPauseDue(): boolean {
  return stretch.steps > PAUSE_STEPS;
}

export function countSteps(steps: number): void {
  if (stretch.run === undefined) return;
  stretch.steps += steps;
  if (stretch.steps <= MAX_STRETCH_STEPS) return;
  throw new Overrun(
    `The expressions take more than ${MAX_STRETCH_STEPS} steps without a pause. Work on shorter lists and strings.`,
  );
}
