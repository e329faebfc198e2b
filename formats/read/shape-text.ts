import { isLineString, SHAPE_PROPERTY } from '../../engine/graphs.js';

/** Wayline writes a shape as JSON text in formats that have no objects. This makes it a shape again, in place. */
export function restoreShape(properties: Record<string, unknown>): void {
  const text = properties[SHAPE_PROPERTY];
  if (typeof text !== 'string' || !text.startsWith('{')) return;
  try {
    const value: unknown = JSON.parse(text);
    if (isLineString(value)) properties[SHAPE_PROPERTY] = value;
  } catch {
    // It is a text of the user's.
  }
}
