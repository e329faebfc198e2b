import { Duration, type Elements, type Json } from '../../engine/graphs.js';

export function* slotsOf(elements: Elements): Generator<number> {
  for (let slot = 0; slot < elements.slotCount; slot++) if (elements.has(slot)) yield slot;
}

export type ValueKind = 'string' | 'number' | 'boolean' | 'duration' | 'object';

export const kindOf = (value: Json): ValueKind =>
  value instanceof Duration ? 'duration' : (typeof value as ValueKind);

/** Each property name, in the order of first use, with the kinds of its values. */
export function propertyKinds(elements: Elements): Map<string, Set<ValueKind>> {
  const kinds = new Map<string, Set<ValueKind>>();
  for (const slot of slotsOf(elements)) {
    for (const [name, value] of Object.entries(elements.properties(slot)))
      kinds.set(name, (kinds.get(name) ?? new Set<ValueKind>()).add(kindOf(value)));
  }
  return kinds;
}

/** For formats that have no lists or objects. */
export function asText(value: Json): string {
  return typeof value === 'object' && !(value instanceof Duration) ? JSON.stringify(value) : String(value);
}
