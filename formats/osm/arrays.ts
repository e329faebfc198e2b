import type { HeapMeter } from '../../engine/model.js';

/** Makes the working arrays of an import. They lie outside the heap, but must fit in the room that it has left. */
export class Arrays {
  private bytes = 0;

  constructor(readonly heap: HeapMeter) {}

  make<Made>(Type: { new (length: number): Made; readonly BYTES_PER_ELEMENT: number }, length: number): Made {
    this.bytes += length * Type.BYTES_PER_ELEMENT;
    this.heap.take(this.bytes);
    return new Type(length);
  }
}

const CHUNK_BITS = 14;
const CHUNK_MASK = 2 ** CHUNK_BITS - 1;

/** Grows a chunk at a time, so that nothing is copied. */
export class NumberList {
  length = 0;
  private readonly chunks: Float64Array[] = [];

  constructor(private readonly arrays: Arrays) {}

  /** Returns its index. */
  push(value: number): number {
    if ((this.length & CHUNK_MASK) === 0) this.chunks.push(this.arrays.make(Float64Array, CHUNK_MASK + 1));
    this.chunks[this.length >> CHUNK_BITS][this.length & CHUNK_MASK] = value;
    return this.length++;
  }

  at(index: number): number {
    return this.chunks[index >> CHUNK_BITS][index & CHUNK_MASK];
  }
}

/** Numbers up to `capacity` distinct whole numbers from 0, as they come. A `Map` would end at 2^24 of them. */
export class Numbering {
  readonly keys: NumberList;
  /** Open addressing. An entry is a number plus 1, or 0 if it is free. */
  private readonly table: Int32Array;

  constructor(arrays: Arrays, capacity: number) {
    this.keys = new NumberList(arrays);
    this.table = arrays.make(Int32Array, 2 ** Math.ceil(Math.log2(1.5 * capacity + 2)));
  }

  get size(): number {
    return this.keys.length;
  }

  /** -1 if it was never added. */
  find(key: number): number {
    return this.table[this.entryFor(key)] - 1;
  }

  add(key: number): number {
    const entry = this.entryFor(key);
    this.table[entry] ||= this.keys.push(key) + 1;
    return this.table[entry] - 1;
  }

  private entryFor(key: number): number {
    const { table, keys } = this;
    const mask = table.length - 1;
    let hash = Math.imul(key ^ Math.imul(key / 2 ** 32, 0x9e3779b1), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    let entry = (hash ^ (hash >>> 16)) & mask;
    while (table[entry] !== 0 && keys.at(table[entry] - 1) !== key) entry = (entry + 1) & mask;
    return entry;
  }
}
