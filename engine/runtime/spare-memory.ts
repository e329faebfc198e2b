import { withHeadroom } from './arrays.js';
import type { Shared } from './run.js';

// Shared data is copied for a new version whenever a run still reads the old one, which under load is at most commits.
// Fresh memory costs ten times as much as the copying, so a copy goes where an earlier one was.

type NumberArray = Int32Array | Float64Array | Uint8Array;

const MIN_BYTES = 2 ** 16;
const MAX_KEPT = 12;
const KEPT_MS = 30_000;

/** Any other buffer may hold more than the one array. */
const madeHere = new WeakSet<ArrayBufferLike>();
/** Each with its last owner, the oldest first. */
const retired = new Map<ArrayBufferLike, Shared>();
let timer: NodeJS.Timeout | undefined;

/** Nobody but the present readers of `owner` may use the arrays from now on. */
export function retire(owner: Shared, ...arrays: readonly NumberArray[]): void {
  for (const { buffer } of arrays) if (madeHere.has(buffer)) retired.set(buffer, owner);
  for (const buffer of retired.keys()) if (retired.size > MAX_KEPT) retired.delete(buffer);
  if (retired.size === 0) return;
  clearTimeout(timer);
  timer = setTimeout(() => retired.clear(), KEPT_MS).unref();
}

export function copyOf<Items extends NumberArray>(array: Items): Items {
  if (array.byteLength < MIN_BYTES) return array.slice() as Items;
  const Kind = array.constructor as new (buffer: ArrayBufferLike, offset: number, length: number) => Items;
  const copy = new Kind(bufferFor(array.byteLength), 0, array.length);
  copy.set(array);
  return copy;
}

function bufferFor(bytes: number): ArrayBufferLike {
  for (const [buffer, { readers }] of retired) {
    if (readers > 0 || buffer.byteLength < bytes || buffer.byteLength > 1.25 * bytes) continue;
    retired.delete(buffer);
    return buffer;
  }
  const buffer = new ArrayBuffer(withHeadroom(bytes));
  madeHere.add(buffer);
  return buffer;
}
