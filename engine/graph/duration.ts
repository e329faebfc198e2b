export const MICROSECONDS_IN = {
  week: 604_800e6,
  day: 86_400e6,
  hour: 3600e6,
  minute: 60e6,
  second: 1e6,
  millisecond: 1e3,
  microsecond: 1,
  nanosecond: 1e-3,
} as const;

const MAX_TEXT_LENGTH = 200;
const AMOUNT = '([+-]?\\d+(?:[.,]\\d+)?)';
const ISO_TEXT = new RegExp(
  `^([+-]?)P(?:${AMOUNT}W)?(?:${AMOUNT}D)?(?:T(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`,
  'i',
);
const ISO_UNITS = (['week', 'day', 'hour', 'minute', 'second'] as const).map((unit) => MICROSECONDS_IN[unit]);

/** A length of time in whole microseconds. It has no months or years, whose length varies. */
export class Duration {
  private constructor(readonly microseconds: number) {}

  /** Rounds halves away from zero. Null beyond 285 years, where microseconds are no longer exact. */
  static of(microseconds: number): Duration | null {
    const whole = Math.sign(microseconds) * Math.round(Math.abs(microseconds));
    return Number.isSafeInteger(whole) ? new Duration(whole + 0) : null;
  }

  /** From ISO 8601, such as `P1DT2H30M`. Null for any other text, or one finer than a microsecond. */
  static parse(text: string): Duration | null {
    const [, sign, ...amounts] = (text.length <= MAX_TEXT_LENGTH && ISO_TEXT.exec(text)) || [];
    if (amounts.every((amount) => amount === undefined) || /[.,]\d{6}0*[1-9]\d*S/i.test(text)) return null;
    const total = ISO_UNITS.reduce((sum, unit, i) => sum + unit * Number(amounts[i]?.replace(',', '.') ?? 0), 0);
    return Duration.of(sign === '-' ? -total : total);
  }

  get seconds(): number {
    return this.microseconds / MICROSECONDS_IN.second;
  }

  toString(): string {
    const { day, hour, minute, second } = MICROSECONDS_IN;
    const size = Math.abs(this.microseconds);
    const sign = this.microseconds < 0 ? '-' : '';
    const part = (amount: number, letter: string): string => (amount === 0 ? '' : sign + amount + letter);
    const count = (unit: number, rest: number): number => (rest - (rest % unit)) / unit;
    const time =
      part(count(hour, size % day), 'H') + part(count(minute, size % hour), 'M') + part((size % minute) / second, 'S');
    return size === 0 ? 'PT0S' : `P${part(count(day, size), 'D')}${time && `T${time}`}`;
  }

  /** JSON shows it as text. What must read it back also keeps its place: see `durationPlaces`. */
  toJSON(): string {
    return this.toString();
  }
}

/** The keys and indexes that lead to a value. */
export type Place = readonly (string | number)[];

export function holdsDuration(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof Duration) return true;
  if (Array.isArray(value)) return value.some(holdsDuration);
  for (const key in value) if (holdsDuration((value as Record<string, unknown>)[key])) return true;
  return false;
}

/** Where the durations are; undefined if there is none. These are kept beside the JSON, so no value can pass for one. */
export function durationPlaces(value: unknown): Place[] | undefined {
  if (!holdsDuration(value)) return undefined;
  if (value instanceof Duration) return [[]];
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value as object);
  return entries.flatMap(([key, item]) => durationPlaces(item)?.map((place) => [key, ...place]) ?? []);
}

/** Turns the texts at those places of parsed JSON back into durations. False if one is not there. */
export function restoreDurations(parsed: unknown, places: unknown): boolean {
  const child = (holder: unknown, key: string): unknown =>
    typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined;
  const restore = (place: unknown): boolean => {
    if (!Array.isArray(place) || !place.every((key) => typeof key === 'string' || typeof key === 'number'))
      return false;
    const [holder, key] = [place.slice(0, -1).map(String).reduce(child, parsed), String(place.at(-1))];
    const text = child(holder, key);
    if (text instanceof Duration) return true;
    const duration = typeof text === 'string' ? Duration.parse(text) : null;
    return duration !== null && Reflect.set(holder as object, key, duration);
  };
  return places === undefined || (Array.isArray(places) && places.every(restore));
}
