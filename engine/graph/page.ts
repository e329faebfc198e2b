import {
  CHUNK_MASK,
  CHUNK_SIZE,
  type Column,
  emptyColumn,
  kindOf,
  markDifferences,
  readColumn,
  readyForShape,
  withValue,
} from './column.js';
import { releaseCode } from './dictionary.js';
import { SHAPE_PROPERTY } from './line-string.js';
import { type Json, NO_PROPERTIES, type Properties, writeKey } from './properties.js';

/** What elements tend to have in common: their property names in order, and for cities their labels. */
export interface Shape {
  readonly keys: readonly string[];
  readonly labelSet: number;
}

/** Further names start in the slow lane, so that thousands of rare ones do not take an array each. */
const ARRAYS_AT_ONCE = 16;

/** The codes of every page that is full and has one shape. */
export const UNIFORM_CODES: Uint16Array = new Uint16Array(CHUNK_SIZE).fill(1);
const marks = new Uint8Array(CHUNK_SIZE);
let pagesMade = 0;

/** CHUNK_SIZE slots of one version. Versions share a page until one writes to it, and then still most of its columns. */
export class Page {
  static readonly EMPTY: Page = new Page(0, new Uint16Array(CHUNK_SIZE), [undefined], new Map(), 0);

  private readonly number = ++pagesMade;
  /** The number of the page that this is a copy of. The two differ at most in the offsets `writtenFrom..writtenTo`. */
  private original = 0;
  private writtenFrom = CHUNK_SIZE;
  private writtenTo = 0;
  private ownsShapes = false;
  private knownPresence: Uint8Array | null = null;

  constructor(
    /** Only the writer of this epoch may change the page. */
    readonly epoch: number,
    /** For each offset, an index into `shapes`; 0 where the slot is not in use. */
    public codes: Uint16Array,
    public shapes: (Shape | undefined)[],
    readonly columns: Map<string, Column>,
    public count: number,
  ) {}

  get presence(): Uint8Array {
    this.knownPresence ??= new Uint8Array(CHUNK_SIZE).map((_, offset) => Number(this.codes[offset] !== 0));
    return this.knownPresence;
  }

  shapeAt(offset: number): Shape | undefined {
    return this.shapes[this.codes[offset]];
  }

  properties(offset: number): Properties {
    const keys = this.shapeAt(offset)?.keys;
    if (keys === undefined || keys.length === 0) return NO_PROPERTIES;
    const properties: Record<string, Json> = {};
    for (const key of keys) writeKey(properties, key, readColumn(this.columns.get(key) as Column, offset));
    return properties;
  }

  copy(epoch: number): Page {
    const copy = new Page(epoch, this.codes, this.shapes, new Map(this.columns), this.count);
    copy.original = this.number;
    return copy;
  }

  /** Returns the names if no element of the page had this shape before. */
  write(offset: number, properties: Properties, labelSet: number): readonly string[] | null {
    this.noteWrite(offset);
    const keys = Object.keys(properties);
    const old = this.shapeAt(offset);
    for (const key of keys) this.writeValue(key, offset, properties[key]);
    if (offset === CHUNK_MASK) this.tightenLines();
    if (isShape(old, keys, labelSet)) return null;
    for (const key of old?.keys ?? []) if (!Object.hasOwn(properties, key)) this.writeValue(key, offset, null);
    this.ownShapes();
    let code = this.shapes.length - 1;
    while (code > 0 && !isShape(this.shapes[code], keys, labelSet)) code--;
    this.writeCode(offset, code > 0 ? code : this.shapes.push({ keys, labelSet }) - 1);
    return code > 0 ? null : keys;
  }

  delete(offset: number): void {
    this.noteWrite(offset);
    for (const key of this.shapeAt(offset)?.keys ?? []) this.writeValue(key, offset, null);
    this.ownShapes();
    this.writeCode(offset, 0);
  }

  /** Appends `start` plus each offset at which the two differ; or, for `all`, which either has in use. */
  addDifferences(other: Page, start: number, all: boolean, slots: number[]): void {
    const copy = all ? null : this.original === other.number ? this : other.original === this.number ? other : null;
    const from = copy?.writtenFrom ?? 0;
    const to = copy?.writtenTo ?? CHUNK_SIZE;
    marks.fill(0);
    const { codes, shapes } = this;
    if (all || codes !== other.codes || shapes !== other.shapes) {
      for (let offset = from; offset < to; offset++) {
        const mine = shapes[codes[offset]];
        const theirs = other.shapes[other.codes[offset]];
        if (mine === undefined) marks[offset] = Number(theirs !== undefined);
        else if (all || (mine !== theirs && !isShape(theirs, mine.keys, mine.labelSet))) marks[offset] = 1;
      }
    }
    for (const [name, column] of this.columns) {
      const theirs = other.columns.get(name);
      if (theirs !== undefined && theirs !== column) markDifferences(column, theirs, from, to, marks);
    }
    for (let offset = marks.indexOf(1); offset >= 0; offset = marks.indexOf(1, offset + 1)) slots.push(start + offset);
  }

  private noteWrite(offset: number): void {
    this.writtenFrom = Math.min(this.writtenFrom, offset);
    this.writtenTo = Math.max(this.writtenTo, offset + 1);
  }

  private writeValue(name: string, offset: number, value: Json): void {
    const { columns, epoch } = this;
    const known = columns.get(name);
    const column = known ?? emptyColumn(columns.size < ARRAYS_AT_ONCE ? kindOf(value) : 'mixed', epoch);
    const written = withValue(
      name === SHAPE_PROPERTY ? readyForShape(column, value, epoch) : column,
      offset,
      value,
      epoch,
    );
    if (written.count === 0) columns.delete(name);
    else if (written !== known) columns.set(name, written);
  }

  /** A page that has been written to its end is unlikely to grow. */
  private tightenLines(): void {
    const column = this.columns.get(SHAPE_PROPERTY);
    if (column?.kind === 'shape' && column.epoch === this.epoch) column.lines.tighten();
  }

  private ownShapes(): void {
    if (this.ownsShapes) return;
    this.codes = this.codes.slice();
    this.shapes = this.shapes.slice();
    this.ownsShapes = true;
  }

  private writeCode(offset: number, code: number): void {
    const { codes, shapes } = this;
    const old = codes[offset];
    codes[offset] = code;
    this.count += Number(code !== 0) - Number(old !== 0);
    this.knownPresence = null;
    if (releaseCode(codes, old, shapes.length - 1)) {
      shapes[old] = shapes[shapes.length - 1];
      shapes.pop();
    }
    if (this.count === CHUNK_SIZE && shapes.length === 2) {
      this.codes = UNIFORM_CODES;
      this.ownsShapes = false;
    }
  }
}

function isShape(shape: Shape | undefined, keys: readonly string[], labelSet: number): boolean {
  if (shape === undefined || shape.labelSet !== labelSet || shape.keys.length !== keys.length) return false;
  for (let index = 0; index < keys.length; index++) if (shape.keys[index] !== keys[index]) return false;
  return true;
}
