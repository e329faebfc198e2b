import { Duration, isPlainObject } from '../../engine/graphs.js';
import { BadRow } from '../records.js';
import type { CellType } from './headers.js';
import { type Decimal, isNullWord, readBoolean, readNumber } from './numbers.js';

/** Returns undefined for no value. */
export type CellReader = (cell: unknown) => unknown;

/** The pattern for a point takes quadratic time. */
const MAX_POINT_LENGTH = 1000;

export const textOf = (cell: unknown): string =>
  Array.isArray(cell) || isPlainObject(cell) ? JSON.stringify(cell) : String(cell);

/** A cell that is not of the type is a bad row. */
export function strictReader(type: CellType, decimal: Decimal, header: string): CellReader {
  if (type === 'string') return textOf;
  return (cell) => {
    if (typeof cell === type) return cell;
    const text = textOf(cell);
    let value: unknown = type === 'boolean' ? readBoolean(text) : type === 'point' ? readPoint(text) : undefined;
    if (type === 'duration') value = Duration.parse(text.trim()) ?? undefined;
    if (type === 'number') value = readNumber(text.trim().replace(/^0+(?=\d)/, ''), decimal);
    if (value !== undefined && !Number.isNaN(value)) return value;
    if (text === '' || isNullWord(text)) return undefined;
    throw new BadRow(`is not ${type === 'boolean' ? 'true or false' : `a ${type}`}`, header, cell);
  };
}

/** Text that is a number or a truth value becomes one, and all else stays. */
export function lenientReader(decimal: Decimal): CellReader {
  return (cell) => {
    if (typeof cell !== 'string') return cell;
    const text = cell.trim();
    const number = readNumber(text, decimal);
    if (!Number.isNaN(number)) return number;
    return text === '' || isNullWord(text) ? undefined : (readBoolean(text) ?? cell);
  };
}

/** neo4j-admin's `{latitude: 55.6, longitude: 12.9}`. */
function readPoint(text: string): Record<string, number> | undefined {
  if (text.length > MAX_POINT_LENGTH) return undefined;
  const entries = [...text.matchAll(/(\w+)["']?\s*:\s*(-?[\d.]+(?:[eE][+-]?\d+)?)/g)].map(([, key, value]) => [
    key.toLowerCase(),
    Number(value),
  ]);
  return text.startsWith('{') && entries.length >= 2 ? Object.fromEntries(entries) : undefined;
}
