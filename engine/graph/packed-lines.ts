import { WaylineError } from '../model/errors.js';
import { withCapacity } from '../runtime/arrays.js';
import { isPackable, type LineString, mostPackedBytes, packLine, unpackLine, unpackPoints } from './line-string.js';
import type { Json } from './properties.js';

export interface PackedLinesImage {
  readonly starts: Uint32Array;
  readonly sizes: Uint32Array;
  readonly bytes: Uint8Array;
}

/** With its room to grow, that stays below what 32 bits can count. */
const MAX_MEGABYTES = 1024;

/** An update reads a road's properties and writes them back. This spares it packing the line to compare it. */
const lastRead: { lines: PackedLines | null; offset: number; line: LineString | null } = {
  lines: null,
  offset: 0,
  line: null,
};

/** The LineStrings of one chunk, outside the heap. */
export class PackedLines {
  private readonly starts: Uint32Array;
  /** 0 where there is no line. */
  private readonly sizes: Uint32Array;
  private bytes: Uint8Array;
  /** Lines are appended here. What lies before it and belongs to no line is `unused`. */
  private end: number;
  private unused: number;

  constructor({ starts, sizes, bytes }: PackedLinesImage) {
    [this.starts, this.sizes, this.bytes, this.end] = [starts, sizes, bytes, bytes.length];
    this.unused = sizes.reduce((rest, size) => rest - size, bytes.length);
  }

  static empty(length: number): PackedLines {
    return new PackedLines({
      starts: new Uint32Array(length),
      sizes: new Uint32Array(length),
      bytes: new Uint8Array(),
    });
  }

  /** In bytes; 0 where there is no line. */
  sizeAt(offset: number): number {
    return this.sizes[offset];
  }

  at(offset: number): LineString | null {
    if (this.sizes[offset] === 0) return null;
    if (lastRead.lines === this && lastRead.offset === offset) return lastRead.line;
    const start = this.starts[offset];
    lastRead.line = unpackLine(this.bytes, start, start + this.sizes[offset]);
    lastRead.lines = this;
    lastRead.offset = offset;
    return lastRead.line;
  }

  /** Longitudes and latitudes, in arrays that the caller may change. There must be a line. */
  positionsAt(offset: number): number[][] {
    return unpackPoints(this.bytes, this.starts[offset], this.starts[offset] + this.sizes[offset], false);
  }

  /** There must be a line. */
  holds(offset: number, value: Json): boolean {
    if (lastRead.lines === this && lastRead.offset === offset && lastRead.line === value) return true;
    if (!isPackable(value)) return false;
    const packed = new Uint8Array(mostPackedBytes(value));
    return this.hasBytes(offset, packed, 0, packLine(value, packed, 0));
  }

  equalsAt(offset: number, other: PackedLines): boolean {
    return this.hasBytes(offset, other.bytes, other.starts[offset], other.sizes[offset]);
  }

  /** Null removes the line. */
  set(offset: number, line: LineString | null): void {
    const room = line === null ? 0 : mostPackedBytes(line);
    if (this.end - this.unused + room > MAX_MEGABYTES * 2 ** 20) {
      const problem = `The shapes of some roads in a row would take more than ${MAX_MEGABYTES} MB`;
      throw new WaylineError('LIMIT_EXCEEDED', `${problem}. Give them fewer points.`);
    }
    if (lastRead.lines === this) lastRead.lines = null;
    this.unused += this.sizes[offset];
    this.sizes[offset] = 0;
    if (line !== null) {
      this.bytes = withCapacity(this.bytes, this.end + room);
      this.starts[offset] = this.end;
      this.end = packLine(line, this.bytes, this.end);
      this.sizes[offset] = this.end - this.starts[offset];
    }
    if (2 * this.unused > this.end) this.tighten();
  }

  /** Gives up the room to grow, and the bytes of lines that are gone. */
  tighten(): void {
    const { bytes, starts, sizes } = this;
    if (this.unused === 0) {
      this.bytes = bytes.slice(0, this.end);
      return;
    }
    this.bytes = new Uint8Array(this.end - this.unused);
    [this.end, this.unused] = [0, 0];
    for (let offset = 0; offset < sizes.length; offset++) {
      if (sizes[offset] === 0) continue;
      this.bytes.set(bytes.subarray(starts[offset], starts[offset] + sizes[offset]), this.end);
      starts[offset] = this.end;
      this.end += sizes[offset];
    }
  }

  /** Shares the bytes, since those of a line never change, and the copy has no room behind them to write to. */
  copy(): PackedLines {
    const { starts, sizes, bytes } = this.image();
    return new PackedLines({ starts: starts.slice(), sizes: sizes.slice(), bytes });
  }

  image(): PackedLinesImage {
    return { starts: this.starts, sizes: this.sizes, bytes: this.bytes.subarray(0, this.end) };
  }

  private hasBytes(offset: number, bytes: Uint8Array, start: number, size: number): boolean {
    if (this.sizes[offset] !== size) return false;
    const own = this.starts[offset];
    for (let index = 0; index < size; index++) if (this.bytes[own + index] !== bytes[start + index]) return false;
    return true;
  }
}
