import { withCapacity } from '../graph/arrays.js';

/**
 * Shortcuts with their arcs written out in runs. Unpacking by halves waits for memory twice for each arc, and this
 * twice for each run. A piece is a length and that many arcs; or 0 and the places of two pieces.
 */
export interface Pieces {
  /** For each shortcut, the place of its piece; 0 for none. */
  readonly placeOf: Int32Array;
  readonly content: Int32Array;
}

const MAX_RUN = 32;

/** Pieces for those of the shortcuts that are longer than one run. Halves always have lower numbers than their whole. */
export function writePieces(halves: Int32Array, shortcuts: readonly number[]): Pieces {
  const count = halves.length >> 1;
  const lengths = new Uint8Array(count);
  for (let shortcut = 0; shortcut < count; shortcut++) {
    const first = halves[2 * shortcut];
    lengths[shortcut] = first < 0 ? 1 : Math.min(MAX_RUN + 1, lengths[first] + lengths[halves[2 * shortcut + 1]]);
  }
  const placeOf = new Int32Array(count);
  for (const shortcut of shortcuts) if (lengths[shortcut] > MAX_RUN) placeOf[shortcut] = 1;
  for (let shortcut = count - 1; shortcut >= 0; shortcut--) {
    if (placeOf[shortcut] === 0 || lengths[shortcut] <= MAX_RUN) continue;
    placeOf[halves[2 * shortcut]] = 1;
    placeOf[halves[2 * shortcut + 1]] = 1;
  }
  let size = 1;
  for (let shortcut = 0; shortcut < count; shortcut++) {
    if (placeOf[shortcut] === 0) continue;
    placeOf[shortcut] = size;
    size += lengths[shortcut] > MAX_RUN ? 3 : 1 + lengths[shortcut];
  }
  const content = new Int32Array(size);
  const writeRun = (shortcut: number, at: number): number => {
    const first = halves[2 * shortcut];
    if (first >= 0) return writeRun(halves[2 * shortcut + 1], writeRun(first, at));
    content[at] = ~first;
    return at + 1;
  };
  for (let shortcut = 0; shortcut < count; shortcut++) {
    const place = placeOf[shortcut];
    if (place === 0) continue;
    if (lengths[shortcut] > MAX_RUN) {
      content[place + 1] = placeOf[halves[2 * shortcut]];
      content[place + 2] = placeOf[halves[2 * shortcut + 1]];
    } else {
      content[place] = lengths[shortcut];
      writeRun(shortcut, place + 1);
    }
  }
  return { placeOf, content };
}

/** Turns shortcuts into the arcs that they stand for. */
export class Unpacker {
  private arcs: Int32Array = new Int32Array(1024);

  unpack(halves: Int32Array, pieces: Pieces | undefined, chain: readonly number[]): number[] {
    // Shortcuts, and the complements of pieces' places; the next one last.
    const pending = chain
      .map((shortcut) => (pieces?.placeOf[shortcut] ? ~pieces.placeOf[shortcut] : shortcut))
      .reverse();
    const content = pieces?.content ?? halves;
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
