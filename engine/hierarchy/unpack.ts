import { withCapacity } from '../runtime/arrays.js';

/**
 * Shortcuts with their arcs written out in runs. Unpacking by halves waits for memory twice for each arc, and this
 * twice for each run. A piece is a length and that many arcs; or 0 and the places of two pieces.
 */
export type Pieces = Int32Array;

const MAX_RUN = 32;

/** Writes a piece for each listed shortcut that is longer than one run, and lists the complement of its place instead. */
export function writePieces(halves: Int32Array, lists: readonly Int32Array[]): Pieces {
  const lengths = cappedLengths(halves);
  const layout = new Layout(pieceSizes(halves, lengths, lists));
  for (const list of lists) {
    for (let index = 0; index < list.length; index++)
      if (lengths[list[index]] > MAX_RUN) list[index] = ~layout.placeOf(list[index]);
  }
  return fillPieces(layout, lengths, halves);
}

const BLOCK = 16;

/** Pieces lie in the order of their shortcuts. Few shortcuts have one, so only each block's place is kept. */
class Layout {
  readonly size: number;
  private readonly blockPlaces: Int32Array;

  constructor(readonly sizes: Uint8Array) {
    this.blockPlaces = new Int32Array(Math.ceil(sizes.length / BLOCK));
    let place = 0;
    for (let shortcut = 0; shortcut < sizes.length; shortcut++) {
      if (shortcut % BLOCK === 0) this.blockPlaces[shortcut / BLOCK] = place;
      place += sizes[shortcut];
    }
    this.size = place;
  }

  placeOf(shortcut: number): number {
    const blockStart = shortcut - (shortcut % BLOCK);
    let place = this.blockPlaces[blockStart / BLOCK];
    for (let before = blockStart; before < shortcut; before++) place += this.sizes[before];
    return place;
  }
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

/** For each shortcut the size of its piece, or 0 if it needs none. */
function pieceSizes(halves: Int32Array, lengths: Uint8Array, lists: readonly Int32Array[]): Uint8Array {
  const sizeOf = (shortcut: number): number => (lengths[shortcut] > MAX_RUN ? 3 : 1 + lengths[shortcut]);
  // Filled, since reading a fresh page of memory before writing it makes the system map it twice.
  const sizes = new Uint8Array(lengths.length).fill(0);
  for (const list of lists) {
    for (let index = 0; index < list.length; index++)
      if (lengths[list[index]] > MAX_RUN) sizes[list[index]] = sizeOf(list[index]);
  }
  for (let shortcut = sizes.length - 1; shortcut >= 0; shortcut--) {
    if (sizes[shortcut] === 0 || lengths[shortcut] <= MAX_RUN) continue;
    sizes[halves[2 * shortcut]] = sizeOf(halves[2 * shortcut]);
    sizes[halves[2 * shortcut + 1]] = sizeOf(halves[2 * shortcut + 1]);
  }
  return sizes;
}

function fillPieces(layout: Layout, lengths: Uint8Array, halves: Int32Array): Pieces {
  const pieces = new Int32Array(layout.size);
  const { sizes } = layout;
  for (let shortcut = 0, place = 0; shortcut < sizes.length; place += sizes[shortcut++]) {
    if (sizes[shortcut] === 0) continue;
    if (lengths[shortcut] > MAX_RUN) {
      pieces[place + 1] = layout.placeOf(halves[2 * shortcut]);
      pieces[place + 2] = layout.placeOf(halves[2 * shortcut + 1]);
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
