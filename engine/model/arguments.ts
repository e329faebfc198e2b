import { WaylineError } from './errors.js';

/** GraphQL gives null and undefined alike for an argument that is left out. */
export type Optional<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | null | undefined };

export function badArgument(message: string): WaylineError {
  return new WaylineError('BAD_USER_INPUT', message);
}

export function checkCount(name: string, value: number | null | undefined, fallback: number): number {
  if (value === null || value === undefined) return fallback;
  if (Number.isInteger(value) && value >= 0) return value;
  throw badArgument(`\`${name}\` must be a whole number from 0 up, not ${value}.`);
}
