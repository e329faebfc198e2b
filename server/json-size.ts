const CHARACTERS_PER_VALUE = 8;

/** What is left of `room` after the texts of a JSON value and `perValue` for each of its parts. Stops below zero. */
export function roomAfter(value: unknown, room: number, perValue: number = CHARACTERS_PER_VALUE): number {
  let left = room - perValue;
  if (typeof value === 'string') return left - value.length;
  if (typeof value !== 'object' || value === null) return left;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length && left >= 0; i++) left = roomAfter(value[i], left, perValue);
    return left;
  }
  for (const key of Object.keys(value)) {
    if (left < 0) break;
    left = roomAfter((value as Record<string, unknown>)[key], left - key.length, perValue);
  }
  return left;
}
