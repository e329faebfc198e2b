import type { Tags } from './elements.js';
import type { Profile } from './profiles.js';

export type Direction = 'forward' | 'backward';

/** From the most open. `destination` and `customers` admit only those who have business there. */
const LEVELS = ['yes', 'dismount', 'destination', 'customers', 'no'] as const;
export type Access = (typeof LEVELS)[number];

const MEANINGS: Readonly<Record<Access, string>> = {
  yes: 'yes designated permissive official public discouraged optional_sidepath',
  dismount: 'dismount',
  destination: 'destination',
  customers: 'customers',
  no: 'no private permit agricultural forestry delivery residents employees military emergency psv bus restricted use_sidepath',
};
const ACCESS_BY_VALUE = new Map(
  LEVELS.flatMap((level) => MEANINGS[level].split(' ').map((value): [string, Access] => [value, level])),
);
const MAX_LISTED = 32;

/** A tag's value may list several, with semicolons. */
export function listed(value: string | undefined): string[] {
  return value?.split(/[;,]/, MAX_LISTED).map((each) => each.trim()) ?? [];
}

/** What the first of the keys says that has a known value. Of a list, the most open value counts. */
export function accessBy(tags: Tags, keys: readonly string[], direction?: Direction): Access | undefined {
  for (const key of keys) {
    const value = (direction && tags.get(`${key}:${direction}`)) ?? tags.get(key);
    if (value === undefined) continue;
    const levels = listed(value).map((each) => ACCESS_BY_VALUE.get(each));
    const access = LEVELS.find((level) => levels.includes(level));
    if (access !== undefined) return access;
  }
  return undefined;
}

export function isClosedBarrier(tags: Tags, { modes, passes }: Profile): boolean {
  const barrier = tags.get('barrier');
  if (barrier === undefined) return false;
  const own = accessBy(tags, modes);
  // A locked gate often has a gap beside it, which its own tags tell of.
  if (tags.get('locked') === 'yes') return own !== 'yes' || modes.includes('motorcar');
  const access = own ?? accessBy(tags, ['access']);
  return access === undefined ? !passes.has(barrier) : access === 'no';
}

/** Whether one of the keys has a value for certain times, weights or weather. */
export function hasCondition(tags: Tags, keys: readonly string[]): boolean {
  for (const key of tags.keys())
    if (key.endsWith(':conditional') && keys.includes(key.slice(0, key.indexOf(':')))) return true;
  return false;
}
