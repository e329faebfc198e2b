import { quote, WaylineError } from '../model/errors.js';
import { currentRun } from '../runtime/stretch.js';
import type { Elements } from './elements.js';
import type { Properties } from './properties.js';

const LIMITS = { latitude: 90, longitude: 180 };
const COORDINATES = ['latitude', 'longitude'] as const;

export function checkCoordinate(name: keyof typeof LIMITS, value: number | null | undefined): void {
  const limit = LIMITS[name];
  if (typeof value !== 'number' || Math.abs(value) <= limit) return;
  throw new WaylineError(
    'BAD_USER_INPUT',
    `A ${name} lies between -${limit} and ${limit} degrees, but this one is ${value}.`,
  );
}

/** A property may hold anything, so a new coordinate that is off the globe is stored, with a warning. */
export function warnOfCoordinates(cities: Elements, city: number, properties: Properties): void {
  for (const name of COORDINATES) {
    const [value, limit] = [properties[name], LIMITS[name]];
    if (value === undefined || (typeof value === 'number' && Math.abs(value) <= limit)) continue;
    const run = currentRun();
    if (cities.value(city, name) === value || run?.warnings.some(({ code }) => code === 'INVALID_COORDINATE')) continue;
    run?.warn(
      'INVALID_COORDINATE',
      `A ${name} is a number between -${limit} and ${limit}. A city with another has no position, ` +
        `such as ${quote(cities.id(city))} with ${quote(value)}.`,
    );
  }
}
