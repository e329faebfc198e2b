import { CHUNK_MASK, CHUNK_SIZE } from './column.js';

const ZERO = 48;
const MAX_COUNTER_DIGITS = 9;
const LAST_DIGITS = Array.from({ length: 1000 }, (_, number) => String(number).padStart(3, '0'));

/** Where the number at the end of an id starts; its length if there is none. Leading zeros go with the prefix. */
export function counterStart(id: string): number {
  let start = id.length;
  for (let index = id.length - 1; index >= 0 && index >= id.length - MAX_COUNTER_DIGITS; index--) {
    const digit = id.charCodeAt(index) - ZERO;
    if (digit < 0 || digit > 9) break;
    if (digit > 0 || start === id.length) start = index;
  }
  return start;
}

export function counterOf(id: string, start: number): number {
  let number = 0;
  for (let index = start; index < id.length; index++) number = 10 * number + id.charCodeAt(index) - ZERO;
  return number;
}

/** The ids of CHUNK_SIZE slots that are one prefix and a rising number. They take no memory. */
export class CountedIds {
  /** All but the last three digits, for each thousand. Joining two texts is quicker than printing a number. */
  private readonly stems: readonly string[];
  private readonly firstInThousand: number;

  constructor(
    readonly prefix: string,
    readonly first: number,
  ) {
    this.stems = [0, 1, 2].map((step) => prefix + (Math.floor(first / 1000) + step));
    this.firstInThousand = first % 1000;
  }

  at(offset: number): string {
    if (this.first + offset < 1000) return this.prefix + (this.first + offset);
    const number = this.firstInThousand + offset;
    return this.stems[(number / 1000) | 0] + LAST_DIGITS[number % 1000];
  }

  isAt(offset: number, id: string): boolean {
    const start = counterStart(id);
    const hasPrefix = start < id.length && start === this.prefix.length && id.startsWith(this.prefix);
    return hasPrefix && counterOf(id, start) === this.first + offset;
  }
}

/** Any ids of CHUNK_SIZE slots, in UTF-8. */
export class SpelledIds {
  constructor(
    public bytes: Buffer = Buffer.alloc(256),
    /** The id at an offset lies between this entry and the next. */
    readonly starts: Uint32Array = new Uint32Array(CHUNK_SIZE + 1),
    /** For each offset, another slot with the same id, plus one. Null while there is none. */
    public namesakes: Int32Array | null = null,
  ) {}

  at(offset: number): string {
    return this.bytes.toString(undefined, this.starts[offset], this.starts[offset + 1]);
  }

  isAt(offset: number, id: string): boolean {
    const { bytes } = this;
    const start = this.starts[offset];
    if (this.starts[offset + 1] - start !== id.length) return this.at(offset) === id;
    for (let index = 0; index < id.length; index++)
      if (bytes[start + index] > 127 || bytes[start + index] !== id.charCodeAt(index)) return false;
    return true;
  }

  /** `offset` must be the first that is free. */
  append(offset: number, id: string): void {
    const start = this.starts[offset];
    if (start + 3 * id.length > this.bytes.length) this.reallocate(2 * start + 3 * id.length);
    const { bytes } = this;
    let length = 0;
    for (; length < id.length && id.charCodeAt(length) <= 127; length++) bytes[start + length] = id.charCodeAt(length);
    this.starts[offset + 1] = start + (length === id.length ? length : bytes.write(id, start));
    if (offset === CHUNK_MASK) this.reallocate(this.starts[CHUNK_SIZE]);
  }

  /** Empties the ids `from..to` of the `count` that the page has. */
  erase(from: number, to: number, count: number): void {
    const { starts } = this;
    const gap = starts[to] - starts[from];
    this.bytes.copyWithin(starts[from], starts[to], starts[count]);
    for (let offset = from + 1; offset <= count; offset++)
      starts[offset] = offset <= to ? starts[from] : starts[offset] - gap;
    if (4 * starts[count] < this.bytes.length) this.reallocate(starts[count]);
  }

  namesakeOf(offset: number): number {
    return this.namesakes === null ? -1 : this.namesakes[offset] - 1;
  }

  setNamesake(offset: number, slot: number): void {
    if (slot >= 0) this.namesakes ??= new Int32Array(CHUNK_SIZE);
    if (this.namesakes !== null) this.namesakes[offset] = slot + 1;
  }

  private reallocate(length: number): void {
    const bytes = Buffer.alloc(length);
    this.bytes.copy(bytes);
    this.bytes = bytes;
  }
}
