import { bytesOf } from './bytes.js';
import { compareStandard } from './compare.js';
import { ROW_FUEL, refuel, spend } from './fuel.js';
import { keyOf, STEPS_TO_REMEMBER_KEY } from './key.js';
import type { Expression } from './nodes.js';
import { asNumber, finite } from './operator.js';
import type { Value } from './values.js';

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

const totalling = (addsUp: boolean, finish: (count: number, total: number) => Value) => (): Accumulator => {
  let [count, total] = [0, 0];
  return {
    add(value) {
      if (addsUp) total += asNumber(value);
      count++;
      return false;
    },
    addNumbers(numbers, more) {
      let sum = total;
      for (let i = 0; addsUp && i < more; i++) sum += numbers[i];
      total = sum;
      count += more;
    },
    result: () => finish(count, total),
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
