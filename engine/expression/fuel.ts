import { WaylineError } from '../model/errors.js';
import type { Run } from '../runtime/run.js';
import { countSteps, currentRun } from '../runtime/stretch.js';

/** For an expression that is evaluated once for each row. */
export const ROW_FUEL = 4_000_000;
/** For one that a search evaluates for each road or city, thousands of times between two pauses. */
export const SEARCH_FUEL = 10_000;

/** So little is not worth asking the run about. */
const TRIFLING_BYTES = 4096;

// Only one evaluation runs at a time, so one meter serves them all.
const meter: { allowance: number; steps: number; bytes: number; run: Run | undefined } = {
  allowance: 0,
  steps: 0,
  bytes: 0,
  run: undefined,
};

/** Starts an evaluation. What it makes must fit beside what `run` holds. */
export function refuel(steps: number, run: Run | undefined = currentRun()): void {
  meter.allowance = steps;
  meter.steps = 0;
  meter.bytes = 0;
  if (meter.run !== run) meter.run = run;
}

export interface Reading {
  readonly allowance: number;
  readonly steps: number;
  readonly bytes: number;
}

export function readMeter(): Reading {
  return { allowance: meter.allowance, steps: meter.steps, bytes: meter.bytes };
}

/** For an evaluation that goes on after a pause. */
export function restoreMeter({ allowance, steps, bytes }: Reading): void {
  meter.allowance = allowance;
  meter.steps = steps;
  meter.bytes = bytes;
}

/** The steps taken since the last `refuel`. */
export function fuelUsed(): number {
  return meter.steps;
}

/** At most the bytes that the last evaluation's result newly keeps alive. Whoever keeps it charges them to its run. */
export function bytesMade(): number {
  return meter.bytes;
}

/** A step is one list item, or eight characters, made or looked at: some tens of nanoseconds at most. */
export function spend(steps: number): void {
  if (meter.steps + steps > meter.allowance) throw outOfFuel();
  meter.steps += steps;
  countSteps(steps);
}

export function stepsToWrite(characters: number): number {
  return Math.min(characters, 2 ** 30) >> 3;
}

/** Text that is only compared or searched goes four times as fast. */
export function stepsToScan(characters: number): number {
  return characters >> 5;
}

/** Fails unless the evaluation can still take these steps and make these bytes. Charges nothing. */
export function checkRoom(steps: number, bytes: number): void {
  if (meter.steps + steps > meter.allowance) throw outOfFuel();
  if (meter.bytes + bytes > TRIFLING_BYTES) meter.run?.checkRoom(meter.bytes + bytes);
}

export function countBytes(bytes: number): void {
  meter.bytes += bytes;
  if (meter.bytes > TRIFLING_BYTES) meter.run?.checkRoom(meter.bytes);
}

/** All that the evaluation made is garbage, but for these bytes. */
export function keepAtMost(bytes: number): void {
  if (bytes < meter.bytes) meter.bytes = bytes;
}

function outOfFuel(): WaylineError {
  return new WaylineError(
    'LIMIT_EXCEEDED',
    `One evaluation of an expression takes more than ${meter.allowance} steps. Work on shorter lists and strings.`,
  );
}
