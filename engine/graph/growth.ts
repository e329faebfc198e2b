import type { Elements } from './elements.js';
import type { Json, Properties } from './properties.js';

// Rough sizes on the heap. They tell when to look at it, and where to end a batch.

export const ELEMENT_BYTES = 64;
const VALUE_BYTES = 16;
const ENTRY_BYTES = 64;

export function roughBytes(value: Json): number {
  if (typeof value === 'string') return VALUE_BYTES + value.length;
  if (typeof value !== 'object' || value === null) return VALUE_BYTES;
  let bytes = ENTRY_BYTES;
  if (Array.isArray(value)) for (const item of value) bytes += roughBytes(item);
  else for (const key in value) bytes += ENTRY_BYTES + key.length + roughBytes((value as Properties)[key]);
  return bytes;
}

/** Nothing for new numbers in the place of old ones, so that costs can still change when the heap is full. */
export function addedBytes(elements: Elements, slot: number, properties: Properties): number {
  if (!elements.has(slot)) return ELEMENT_BYTES + roughBytes(properties);
  let bytes = 0;
  for (const key in properties) {
    const old = elements.value(slot, key);
    const value = properties[key];
    if (old === null) bytes += ENTRY_BYTES + key.length + roughBytes(value);
    else if (old !== value) bytes += Math.max(0, roughBytes(value) - roughBytes(old));
  }
  return bytes;
}
