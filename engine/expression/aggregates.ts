import { Duration } from '../graph/duration.js';
import { bytesOf } from './bytes.js';
import { compareStandard } from './compare.js';
import { asDuration, durationOf } from './durations.js';
import { ROW_FUEL, refuel, spend } from './fuel.js';
import { keyOf, STEPS_TO_REMEMBER_KEY } from './key.js';
import type { Expression } from './nodes.js';
import { asList, asNumber, finite } from './operator.js';
import { type Value, wrongType } from './values.js';

export interface Accumulator {
  /** Returns whether the value is now held in memory. */
  add(value: Value): boolean;
  /** Takes the first `count` of the numbers at once, where the aggregate can. */
  addNumbers?(numbers: Float64Array, count: number): void;
  result(): Value;
}

function folding<State>(
  initial: State,
  step: (state: State, value: Value) => State,
  finish: (state: State) => Value,
): () => Accumulator {
  return () => {
    let state = initial;
    return {
      add(value) {
        state = step(state, value);
        return false;
      },
      result: () => finish(state),
    };
  };
}

function placeOfExtreme(numbers: Float64Array, count: number, sign: number): number {
  let place = 0;
  for (let i = 1; i < count; i++) if (sign * numbers[i] > sign * numbers[place]) place = i;
  return place;
}

const extreme = (sign: number) => (): Accumulator => {
  let best: Value = null;
  let reportedBytes = 0;
  return {
    add(value) {
      if (best !== null && sign * compareStandard(value, best) <= 0) return false;
      best = value;
      // Each best replaces the one before, so only one that is much larger needs more memory.
      const bytes = typeof value === 'number' ? 0 : bytesOf(value);
      if (bytes <= 2 * reportedBytes) return false;
      reportedBytes = bytes;
      return true;
    },
    addNumbers(numbers, count) {
      if (count > 0) this.add(numbers[placeOfExtreme(numbers, count, sign)] + 0);
    },
    result: () => best,
  };
};

/** The first value decides whether it adds up numbers, or the microseconds of durations. */
const totalling = (addsUp: boolean, finish: (count: number, total: number) => number | null) => (): Accumulator => {
  let [count, total] = [0, 0];
  let isOfDurations = false;
  return {
    add(value) {
      if (addsUp && count === 0) isOfDurations = value instanceof Duration;
      if (isOfDurations) total = durationOf(total + asDuration(value).microseconds).microseconds;
      else if (addsUp) total += asNumber(value);
      count++;
      return false;
    },
    addNumbers(numbers, more) {
      if (isOfDurations && more > 0) asDuration(numbers[0]);
      let sum = total;
      for (let i = 0; addsUp && i < more; i++) sum += numbers[i];
      total = sum;
      count += more;
    },
    result: () => (isOfDurations ? durationOf(finish(count, total) as number) : finish(count, total)),
  };
};

/** Welford's method, with `correction` 1 for a sample and 0 for a population. */
const deviation = (correction: number): (() => Accumulator) =>
  folding(
    { count: 0, mean: 0, squares: 0 },
    ({ count, mean, squares }, value) => {
      const next = mean + (asNumber(value) - mean) / (count + 1);
      return { count: count + 1, mean: next, squares: squares + (asNumber(value) - mean) * (asNumber(value) - next) };
    },
    ({ count, squares }) => (count > correction ? finite(Math.sqrt(squares / (count - correction))) : null),
  );

function collecting(): Accumulator {
  const values: Value[] = [];
  return { add: (value) => values.push(value) > 0, result: () => values };
}

export const AGGREGATES: ReadonlyMap<string, () => Accumulator> = new Map([
  ['count', totalling(false, (count) => count)],
  ['sum', totalling(true, (_, total) => finite(total))],
  ['avg', totalling(true, (count, total) => (count === 0 ? null : finite(total / count)))],
  ['min', extreme(-1)],
  ['max', extreme(1)],
  ['collect', collecting],
  ['collect_list', collecting],
  ['stddev_samp', deviation(1)],
  ['stdev', deviation(1)],
  ['stddev_pop', deviation(0)],
  ['stdevp', deviation(0)],
]);

/** Of the numbers that `collect` has gathered: the parser makes both calls of `percentileCont(x, share)`. */
export function percentile(collected: Value, share: Value, isContinuous: boolean): number | null {
  if (typeof share !== 'number' || share < 0 || share > 1) throw wrongType('a percentile from 0 to 1', share);
  const items = asList(collected);
  if (items.length === 0) return null;
  spend(3 * items.length);
  const sorted = new Float64Array(items.map(asNumber)).sort();
  if (!isContinuous) {
    // Rounding may have lifted the product just above a whole number.
    const rank = Math.ceil(share * sorted.length);
    return sorted[Math.max(0, (rank - 1) / sorted.length >= share ? rank - 2 : rank - 1)];
  }
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return finite(below + (place % 1) * (above - below));
}

export type AggregateCall = Extract<Expression, { kind: 'call' }>;

export function isAggregate(expression: Expression): expression is AggregateCall {
  return (
    expression.kind === 'call' && expression.library === 'standard' && AGGREGATES.has(expression.name.toLowerCase())
  );
}

/** For an aggregate over rows, where taking in each value is an evaluation of its own. */
export function accumulatorFor(call: AggregateCall): Accumulator {
  const inner = accumulatorWithin(call);
  return {
    add(value) {
      refuel(ROW_FUEL);
      return inner.add(value);
    },
    addNumbers: inner.addNumbers,
    result: inner.result,
  };
}

/** For an aggregate within one evaluation. Aggregates skip nulls, and with DISTINCT repeats. */
export function accumulatorWithin({ name, isDistinct }: AggregateCall): Accumulator {
  const inner = (AGGREGATES.get(name.toLowerCase()) as () => Accumulator)();
  const seen = isDistinct ? new Set<string>() : null;
  return {
    add(value) {
      if (value === null) return false;
      if (seen === null) return inner.add(value);
      const key = keyOf(value);
      spend(STEPS_TO_REMEMBER_KEY);
      if (seen.has(key)) return false;
      seen.add(key);
      inner.add(value);
      return true;
    },
    addNumbers: seen === null ? inner.addNumbers?.bind(inner) : undefined,
    result: () => inner.result(),
  };
}
