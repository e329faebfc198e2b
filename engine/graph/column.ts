import { Dictionary, releaseCode } from './dictionary.js';
import { isPackable } from './line-string.js';
import { PackedLines } from './packed-lines.js';
import type { Json } from './properties.js';

export const CHUNK_BITS = 10;
export const CHUNK_SIZE = 1 << CHUNK_BITS;
export const CHUNK_MASK = CHUNK_SIZE - 1;

/** One property of CHUNK_SIZE slots. Arrays have CHUNK_SIZE entries. A slot not in use reads as absent. */
export type Chunk =
  /** NaN where absent. `count` are present. */
  | { kind: 'number'; count: number; values: Float64Array }
  /** 0 false, 1 true, 2 absent. */
  | { kind: 'boolean'; values: Uint8Array }
  /** Code 0 is absent. The others are below `dictionary.length`, and stand for distinct texts. */
  | {
      kind: 'text';
      codes: Uint16Array;
      dictionary: { readonly length: number; at(code: number): string | undefined };
    }
  /** The slow lane, by offset: for nested values, several types, and rare properties among very many. */
  | { kind: 'mixed'; items: ReadonlyMap<number, Json> }
  /** Shapes. A value that cannot be packed is among the items, as in the slow lane. */
  | { kind: 'shape'; lines: Pick<PackedLines, 'sizeAt' | 'positionsAt'>; items: ReadonlyMap<number, Json> };

/** A chunk as its page keeps it. `count` values are present. Only the writer of `epoch` may change it. */
export type Column = { count: number; readonly epoch: number } & (
  | { readonly kind: 'number'; readonly values: Float64Array }
  | { readonly kind: 'boolean'; readonly values: Uint8Array }
  | { readonly kind: 'text'; readonly codes: Uint16Array; readonly dictionary: Dictionary }
  | { readonly kind: 'mixed'; readonly items: Map<number, Json> }
  | { readonly kind: 'shape'; readonly lines: PackedLines; readonly items: Map<number, Json> }
);

const ABSENT_BOOLEAN = 2;
/** With this many values of one type, an array takes little more memory than the slow lane. */
const WORTH_AN_ARRAY = 64;

export function kindOf(value: Json): Column['kind'] {
  if (typeof value === 'number') return 'number';
  return typeof value === 'string' ? 'text' : typeof value === 'boolean' ? 'boolean' : 'mixed';
}

export function emptyColumn(kind: Column['kind'], epoch: number): Column {
  switch (kind) {
    case 'number':
      return { kind, count: 0, epoch, values: new Float64Array(CHUNK_SIZE).fill(Number.NaN) };
    case 'boolean':
      return { kind, count: 0, epoch, values: new Uint8Array(CHUNK_SIZE).fill(ABSENT_BOOLEAN) };
    case 'text':
      return { kind, count: 0, epoch, codes: new Uint16Array(CHUNK_SIZE), dictionary: new Dictionary() };
    case 'mixed':
      return { kind, count: 0, epoch, items: new Map() };
    case 'shape':
      return { kind, count: 0, epoch, lines: PackedLines.empty(CHUNK_SIZE), items: new Map() };
  }
}

/** Null where absent. */
export function readColumn(column: Column, offset: number): Json {
  switch (column.kind) {
    case 'number': {
      const value = column.values[offset];
      return Number.isNaN(value) ? null : value;
    }
    case 'boolean':
      return column.values[offset] === ABSENT_BOOLEAN ? null : column.values[offset] === 1;
    case 'text':
      return column.dictionary.at(column.codes[offset]) ?? null;
    case 'mixed':
      return column.items.get(offset) ?? null;
    case 'shape':
      return column.lines.at(offset) ?? column.items.get(offset) ?? null;
  }
}

/** For the property that holds shapes: from its first line on, the column packs them. */
export function readyForShape(column: Column, value: Json, epoch: number): Column {
  return column.kind !== 'shape' && isPackable(value) ? converted(column, 'shape', epoch) : column;
}

/** The column with this value, where null removes one: itself, if the writer owns it and its kind fits. */
export function withValue(column: Column, offset: number, value: Json, epoch: number): Column {
  const isPacked = column.kind === 'shape' && column.lines.sizeAt(offset) > 0;
  const old = isPacked ? undefined : readColumn(column, offset);
  if (isPacked ? column.lines.holds(offset, value) : old === value) return column;
  const fits = value === null || column.kind === 'mixed' || column.kind === 'shape' || column.kind === kindOf(value);
  const target = !fits ? converted(column, 'mixed', epoch) : column.epoch === epoch ? column : copied(column, epoch);
  put(target, offset, value);
  target.count += Number(value !== null) - Number(old !== null);
  if (target.kind !== 'mixed' || value === null) return target;
  // Looking after every so many values, and at the end of a sweep, keeps the cost for each write small.
  const isDue = old === null ? target.count % WORTH_AN_ARRAY === 0 : offset === CHUNK_MASK || target !== column;
  return isDue && target.count >= WORTH_AN_ARRAY ? typedIfUniform(target, kindOf(value)) : target;
}

/** Marks the offsets `from..to` at which both have a value, but not the same. It marks none that are equal. */
export function markDifferences(one: Column, other: Column, from: number, to: number, marks: Uint8Array): void {
  if (one.kind === 'number' && other.kind === 'number') {
    const [mine, theirs] = [one.values, other.values];
    for (let offset = from; offset < to; offset++)
      if (mine[offset] < theirs[offset] || mine[offset] > theirs[offset]) marks[offset] = 1;
  } else if (one.kind === 'shape' && other.kind === 'shape') {
    for (let offset = from; offset < to; offset++)
      if (!one.lines.equalsAt(offset, other.lines) || one.items.get(offset) !== other.items.get(offset))
        marks[offset] = 1;
  } else if (one.kind === 'mixed') {
    for (const [offset, value] of one.items) if (value !== readColumn(other, offset)) marks[offset] = 1;
  } else {
    for (let offset = from; offset < to; offset++)
      if (readColumn(one, offset) !== readColumn(other, offset)) marks[offset] = 1;
  }
}

function put(column: Column, offset: number, value: Json): void {
  switch (column.kind) {
    case 'number':
      column.values[offset] = value === null ? Number.NaN : (value as number);
      return;
    case 'boolean':
      column.values[offset] = value === null ? ABSENT_BOOLEAN : Number(value);
      return;
    case 'text': {
      const { codes, dictionary } = column;
      const old = codes[offset];
      codes[offset] = value === null ? 0 : dictionary.codeOf(value as string);
      if (releaseCode(codes, old, dictionary.length - 1)) dictionary.replaceByLast(old);
      if (offset === CHUNK_MASK) dictionary.rest();
      return;
    }
    case 'mixed':
      if (value === null) column.items.delete(offset);
      else column.items.set(offset, value);
      return;
    case 'shape': {
      const line = isPackable(value) ? value : null;
      column.lines.set(offset, line);
      if (value === null || line !== null) column.items.delete(offset);
      else column.items.set(offset, value);
    }
  }
}

function copied(column: Column, epoch: number): Column {
  const { count } = column;
  switch (column.kind) {
    case 'number':
      return { kind: 'number', count, epoch, values: column.values.slice() };
    case 'boolean':
      return { kind: 'boolean', count, epoch, values: column.values.slice() };
    case 'text':
      return { kind: 'text', count, epoch, codes: column.codes.slice(), dictionary: column.dictionary.copy() };
    case 'mixed':
      return { kind: 'mixed', count, epoch, items: new Map(column.items) };
    case 'shape':
      return { kind: 'shape', count, epoch, lines: column.lines.copy(), items: new Map(column.items) };
  }
}

function converted(column: Column, kind: Column['kind'], epoch: number): Column {
  const target = emptyColumn(kind, epoch);
  for (let offset = 0; offset < CHUNK_SIZE; offset++) put(target, offset, readColumn(column, offset));
  target.count = column.count;
  return target;
}

function typedIfUniform(column: Column & { kind: 'mixed' }, kind: Column['kind']): Column {
  if (kind === 'mixed') return column;
  for (const value of column.items.values()) if (kindOf(value) !== kind) return column;
  return converted(column, kind, column.epoch);
}
