import { Duration, type Elements, type Json } from '../../engine/graphs.js';

export function* slotsOf(elements: Elements): Generator<number> {
  for (let slot = 0; slot < elements.slotCount; slot++) if (elements.has(slot)) yield slot;
}

/** Each property name, in the order of first use, with the `typeof` of its values or "duration"; "mixed" if they differ. */
export function propertyTypes(elements: Elements): Map<string, string> {
  const types = new Map<string, string>();
  for (const slot of slotsOf(elements)) {
    for (const [name, value] of Object.entries(elements.properties(slot))) {
      const type = value instanceof Duration ? 'duration' : typeof value;
      types.set(name, (types.get(name) ?? type) === type ? type : 'mixed');
    }
  }
  return types;
}

/** For formats that have no lists or objects. */
export function asText(value: Json): string {
  return typeof value === 'object' && !(value instanceof Duration) ? JSON.stringify(value) : String(value);
}
