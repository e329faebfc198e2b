import { Duration, MICROSECONDS_IN } from '../graph/duration.js';
import { quote } from '../model/errors.js';
import { spend } from './fuel.js';
import { keysOf } from './maps.js';
import { asNumber } from './operator.js';
import { describe, EvaluationError, isMap, type MapValue, unitNamed, type Value, wrongType } from './values.js';

const STEPS_TO_PARSE = 30;

export function durationOf(microseconds: number): Duration {
  const duration = Duration.of(microseconds);
  if (duration === null)
    throw new EvaluationError('A duration must be shorter than 285 years. Check for a division by zero.');
  return duration;
}

export function asDuration(value: Value): Duration {
  if (!(value instanceof Duration)) throw wrongType('a duration', value);
  return value;
}

export function toDuration(value: Value): Duration | null {
  if (value instanceof Duration) return value;
  if (isMap(value)) return fromUnits(value);
  if (typeof value !== 'string') throw wrongType("a text such as 'PT1H30M' or a map such as {minute: 90}", value);
  spend(STEPS_TO_PARSE);
  const duration = Duration.parse(value);
  if (duration !== null) return duration;
  if (/^[+-]?P[\d.,+-]+[YM]/i.test(value.slice(0, 40))) throw calendarUnits();
  throw new EvaluationError(
    `${quote(value)} is no duration. Write it like 'P1DT2H30M15.5S', in whole microseconds up to 285 years.`,
  );
}

/** Null if an amount is, as for a road that lacks the property. */
function fromUnits(amounts: MapValue): Duration | null {
  let total: number | null = 0;
  for (const name of keysOf(amounts)) {
    const unit = unitNamed(name);
    if (unit === undefined && /^(?:year|quarter|month)s?$/.test(name)) throw calendarUnits();
    if (unit === undefined)
      throw new EvaluationError(`A duration has no ${quote(name)}. Use ${Object.keys(MICROSECONDS_IN).join(', ')}.`);
    const amount = amounts[name];
    if (unit < 1 && amount !== null && asNumber(amount) % 1000 !== 0)
      throw new EvaluationError('Wayline does not support parts of a microsecond in a duration.', 'UNSUPPORTED');
    total = total === null || amount === null ? null : total + unit * asNumber(amount);
  }
  return total === null ? null : durationOf(total);
}

function calendarUnits(): EvaluationError {
  return new EvaluationError('Wayline does not support months or years in a duration. Give it in days.', 'UNSUPPORTED');
}

/** `a symbol b`, where one of them is a duration. */
export function durationArithmetic(symbol: string, a: Value, b: Value): Duration {
  if (a instanceof Duration && b instanceof Duration) {
    if (symbol === '+') return durationOf(a.microseconds + b.microseconds);
    if (symbol === '-') return durationOf(a.microseconds - b.microseconds);
  } else if (a instanceof Duration && typeof b === 'number') {
    if (symbol === '*') return durationOf(a.microseconds * b);
    if (symbol === '/') return durationOf(a.microseconds / b);
  } else if (symbol === '*' && typeof a === 'number') return durationArithmetic(symbol, b, a);
  throw new EvaluationError(
    `Cannot work out ${describe(a)} ${symbol} ${describe(b)}. ` +
      'Durations are added to and subtracted from durations, and multiplied and divided by numbers.',
  );
}
