import { WaylineError } from '../model/errors.js';

/** For an expression that is evaluated once for each row. */
export const ROW_FUEL = 4_000_000;
/** For one that a search evaluates for each road or city, thousands of times between two pauses. */
export const SEARCH_FUEL = 10_000;

// An evaluation cannot pause, so its work is bounded instead. For the same reason one counter serves them all.
let remaining = 0;
let allowance = 0;

export function refuel(steps: number): void {
  remaining = steps;
  allowance = steps;
}

/** The steps taken since the last `refuel`. */
export function fuelUsed(): number {
  return allowance - remaining;
}

/** A step is one list item, or eight characters, made or looked at. */
export function spend(steps: number): void {
  remaining -= steps;
  if (remaining >= 0) return;
  throw new WaylineError(
    'LIMIT_EXCEEDED',
    `One evaluation of an expression takes more than ${allowance} steps. Work on shorter lists and strings.`,
  );
}

export function spendOnText(length: number): void {
  spend(length >> 3);
}

/** The bytes of the values made since the last `refuel`. Whoever keeps the result charges them to its run. */
export function bytesMade(): number {
  return 8 * fuelUsed();
}
