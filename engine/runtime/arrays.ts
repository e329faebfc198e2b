type NumberArray = Int32Array | Float64Array | Uint8Array;

/** `array` itself if it holds `length` items, else a copy with room to spare. */
export function withCapacity<Items extends NumberArray>(array: Items, length: number, growth = 1.5): Items {
  if (length <= array.length) return array;
  const Kind = array.constructor as new (length: number) => Items;
  const grown = new Kind(Math.max(length, Math.ceil(array.length * growth), 16));
  grown.set(array);
  return grown;
}

/** A worker thread can read these without a copy. */
export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** Room for `count` items and for the next writes, so that those do not copy the array. */
export function withHeadroom(count: number): number {
  return count + (count >> 4) + 16;
}

/** Turns counts into start offsets, in place. */
export function toOffsets(counts: Int32Array): void {
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
}
