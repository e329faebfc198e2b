import type { Position } from '../../engine/graphs.js';
import type { HeapMeter } from '../../engine/model.js';

/** As fine as `placeName`. */
const UNITS_PER_DEGREE = 1e7;
const TABLE_BITS = 7;
const [X, Y, LEVEL, FIRST_NEIGHBOUR, SECOND_NEIGHBOUR, FLAGS, ENTRY_SIZE] = [0, 1, 2, 3, 4, 5, 6];
const [USED, END, INNER, HAS_SECOND, FORK, CITY] = [1, 2, 4, 8, 16, 32];

const unitsOf = (degrees: number): number => Math.round(degrees * UNITS_PER_DEGREE);

function hashOf([longitude, latitude]: Position): number {
  const hash = Math.imul(unitsOf(longitude) ^ Math.imul(unitsOf(latitude), 0x9e3779b1), 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35) ^ (hash >>> 13);
}

export const isSamePlace = (a: Position, b: Position): boolean =>
  unitsOf(a[0]) === unitsOf(b[0]) && unitsOf(a[1]) === unitsOf(b[1]);

/**
 * The points of all lines of an import, to find where they meet. Lines meet where they part, or where one ends; two
 * that run together, as a road and its way back do, are not cut at every point. Only lines on one level meet, except
 * that a loose end joins whatever it touches, as a ramp does.
 */
export class Junctions {
  /** Many small tables, so that growing one takes no time to speak of. */
  private readonly tables: PointTable[] = [];

  addCity(place: Position, heap: HeapMeter): void {
    const table = this.tableFor(place);
    const entry = table.entryFor(place, 0, heap);
    table.entries[entry + FLAGS] |= CITY;
  }

  addLine(points: readonly Position[], level: number, heap: HeapMeter): void {
    const distinct = points.filter((point, index) => index === 0 || !isSamePlace(point, points[index - 1]));
    for (const [index, point] of distinct.entries()) {
      const table = this.tableFor(point);
      const entry = table.entryFor(point, level, heap);
      const { entries } = table;
      for (const neighbour of [distinct[index - 1], distinct[index + 1]] as (Position | undefined)[]) {
        const flags = entries[entry + FLAGS];
        if (neighbour === undefined) {
          entries[entry + FLAGS] |= END;
          continue;
        }
        const hash = hashOf(neighbour) || 1;
        if (entries[entry + FIRST_NEIGHBOUR] === 0) entries[entry + FIRST_NEIGHBOUR] = hash;
        if (entries[entry + FIRST_NEIGHBOUR] === hash || entries[entry + SECOND_NEIGHBOUR] === hash) continue;
        if (!(flags & HAS_SECOND)) entries[entry + SECOND_NEIGHBOUR] = hash;
        entries[entry + FLAGS] |= flags & HAS_SECOND ? FORK : HAS_SECOND;
      }
      if (index > 0 && index < distinct.length - 1) entries[entry + FLAGS] |= INNER;
    }
  }

  /** Whether a line on this level is cut at this inner point of it. */
  cutsAt(place: Position, level: number): boolean {
    const table = this.tableFor(place);
    const { entries } = table;
    const [x, y] = [unitsOf(place[0]), unitsOf(place[1])];
    for (let entry = table.startOf(hashOf(place)); entries[entry + FLAGS] !== 0; entry = table.after(entry)) {
      if (entries[entry + X] !== x || entries[entry + Y] !== y) continue;
      const flags = entries[entry + FLAGS];
      const isLooseEnd = (flags & (END | INNER | HAS_SECOND)) === END;
      if (flags & CITY || (entries[entry + LEVEL] === level ? flags & (END | FORK) : isLooseEnd)) return true;
    }
    return false;
  }

  private tableFor(place: Position): PointTable {
    const index = hashOf(place) >>> (32 - TABLE_BITS);
    this.tables[index] ??= new PointTable();
    return this.tables[index];
  }
}

/** Open addressing by place alone, so that all levels of a place lie in one run. */
class PointTable {
  entries = new Int32Array(16 * ENTRY_SIZE);
  private count = 0;

  startOf(hash: number): number {
    return (hash & (this.entries.length / ENTRY_SIZE - 1)) * ENTRY_SIZE;
  }

  after(entry: number): number {
    return (entry + ENTRY_SIZE) % this.entries.length;
  }

  entryFor(place: Position, level: number, heap: HeapMeter): number {
    if (1.5 * this.count * ENTRY_SIZE > this.entries.length) this.grow(heap);
    const { entries } = this;
    const [x, y] = [unitsOf(place[0]), unitsOf(place[1])];
    let entry = this.startOf(hashOf(place));
    for (; entries[entry + FLAGS] !== 0; entry = this.after(entry))
      if (entries[entry + X] === x && entries[entry + Y] === y && entries[entry + LEVEL] === level) return entry;
    [entries[entry + X], entries[entry + Y], entries[entry + LEVEL], entries[entry + FLAGS]] = [x, y, level, USED];
    this.count++;
    return entry;
  }

  private grow(heap: HeapMeter): void {
    const old = this.entries;
    // They lie outside the heap, but all must fit in the room that it has left.
    heap.take(2 ** TABLE_BITS * 2 * old.byteLength);
    const entries = new Int32Array(2 * old.length);
    this.entries = entries;
    for (let source = 0; source < old.length; source += ENTRY_SIZE) {
      if (old[source + FLAGS] === 0) continue;
      let entry = this.startOf(hashOf([old[source + X] / UNITS_PER_DEGREE, old[source + Y] / UNITS_PER_DEGREE]));
      while (entries[entry + FLAGS] !== 0) entry = this.after(entry);
      for (let field = 0; field < ENTRY_SIZE; field++) entries[entry + field] = old[source + field];
    }
  }
}
