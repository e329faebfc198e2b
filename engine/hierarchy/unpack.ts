import { withCapacity } from '../graph/arrays.js';

/**
 * Shortcuts with their arcs written out in runs. Unpacking by halves waits for memory twice for each arc, and this
 * twice for each run. A piece is a length and that many arcs; or 0 and the places of two pieces.
 */
export type Pieces = Int32Array;

const MAX_RUN = 32;

/** Writes a piece for each listed shortcut that is longer than one run, and lists the complement of its place instead. */
export function writePieces(halves: Int32Array, lists: readonly Int32Array[]): Pieces {
  const lengths = cappedLengths(halves);
  // Filled, since reading a fresh page of memory before writing it makes the system map it twice.
  const placeOf = new Int32Array(lengths.length).fill(0);
  const placed: number[] = [];
  let size = 1;
  const place = (shortcut: number): number => {
    if (placeOf[shortcut] === 0) {
      placed.push(shortcut);
      placeOf[shortcut] = size;
      size += lengths[shortcut] > MAX_RUN ? 3 : 1 + lengths[shortcut];
    }
    return placeOf[shortcut];
  };
  for (const list of lists) {
    for (let index = 0; index < list.length; index++)
      if (lengths[list[index]] > MAX_RUN) list[index] = ~place(list[index]);
  }
  for (let index = 0; index < placed.length; index++) {
    if (lengths[placed[index]] <= MAX_RUN) continue;
    place(halves[2 * placed[index]]);
    place(halves[2 * placed[index] + 1]);
  }
  return fillPieces(new Int32Array(size), placed, placeOf, lengths, halves);
}

/** Halves always have lower numbers than their whole. */
function cappedLengths(halves: Int32Array): Uint8Array {
  const lengths = new Uint8Array(halves.length >> 1);
  for (let shortcut = 0; shortcut < lengths.length; shortcut++) {
    const first = halves[2 * shortcut];
    lengths[shortcut] = first < 0 ? 1 : Math.min(MAX_RUN + 1, lengths[first] + lengths[halves[2 * shortcut + 1]]);
  }
  return lengths;
}

function fillPieces(
  pieces: Pieces,
  shortcuts: readonly number[],
  placeOf: Int32Array,
  lengths: Uint8Array,
  halves: Int32Array,
): Pieces {
  for (const shortcut of shortcuts) {
    const place = placeOf[shortcut];
    if (lengths[shortcut] > MAX_RUN) {
      pieces[place + 1] = placeOf[halves[2 * shortcut]];
      pieces[place + 2] = placeOf[halves[2 * shortcut + 1]];
    } else {
      pieces[place] = lengths[shortcut];
      writeRun(pieces, place + 1, shortcut, halves);
    }
  }
  return pieces;
}

function writeRun(pieces: Pieces, at: number, shortcut: number, halves: Int32Array): number {
  const first = halves[2 * shortcut];
  if (first >= 0) return writeRun(pieces, writeRun(pieces, at, first, halves), halves[2 * shortcut + 1], halves);
  pieces[at] = ~first;
  return at + 1;
}

/** Turns shortcuts into the arcs that they stand for. */
export class Unpacker {
  private arcs: Int32Array = new Int32Array(1024);

  /** Uses up `pending`, which holds shortcuts and the complements of pieces' places, the last of the route first. */
  unpack(halves: Int32Array, pieces: Pieces | undefined, pending: number[]): number[] {
    const content = pieces ?? halves;
    let { arcs } = this;
    let count = 0;
    while (pending.length > 0) {
      if (count + MAX_RUN > arcs.length) arcs = withCapacity(arcs, count + MAX_RUN);
      let next = pending.pop() as number;
      if (next >= 0) {
        for (; halves[2 * next] >= 0; next = halves[2 * next]) pending.push(halves[2 * next + 1]);
        arcs[count++] = ~halves[2 * next];
        continue;
      }
      for (next = ~next; content[next] === 0; next = content[next + 1]) pending.push(~content[next + 2]);
      for (const last = next + content[next]; next < last; ) arcs[count++] = content[++next];
    }
    this.arcs = arcs;
    const result = new Array<number>(count);
    for (let index = 0; index < count; index++) result[index] = arcs[index];
    return result;
  }
}
