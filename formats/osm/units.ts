import { WALKING_SPEED } from './profiles.js';

const KILOMETRES: Readonly<Record<string, number>> = { mph: 1.609344, knots: 1.852 };
const NAMED_SPEEDS = new Map([
  ['none', 130],
  ['walk', WALKING_SPEED],
  ['urban', 50],
  ['living_street', 10],
]);

/** A `maxspeed` in km/h: a number with its unit, a word, or a zone such as DE:urban or DE:zone30. */
export function readSpeed(text: string): number | undefined {
  const [, number, unit] = /^(\d{1,3}(?:\.\d{1,9})?) ?(mph|knots|km\/h|kmh|kph)?$/.exec(text) ?? [];
  if (number !== undefined) return Number(number) * (KILOMETRES[unit] ?? 1) || undefined;
  const [, country, zone] = /^([A-Z]{2}):zone:?(\d{1,2})$/.exec(text) ?? [];
  if (zone !== undefined) return readSpeed(country === 'GB' || country === 'US' ? `${zone} mph` : zone);
  return NAMED_SPEEDS.get(text.replace(/^[A-Z]{2}(?:-[A-Z]{2,3})?:/, ''));
}

/** A `duration` in seconds: mm, hh:mm, hh:mm:ss, or ISO 8601 such as PT1H30M. */
export function readDuration(text: string): number | undefined {
  const [, days, hours, minutes, seconds] =
    /^()()(\d{1,5}(?:\.\d{1,9})?)$/.exec(text) ??
    /^()(\d{1,3}):(\d\d?)(?::(\d\d?))?$/.exec(text) ??
    /^P(?:(\d{1,3})D)?(?:T(?:(\d{1,3})H)?(?:(\d{1,5})M)?(?:(\d{1,7})S)?)?$/.exec(text) ??
    [];
  const count = (digits: string | undefined): number => Number(digits ?? 0);
  return ((count(days) * 24 + count(hours)) * 60 + count(minutes)) * 60 + count(seconds) || undefined;
}
