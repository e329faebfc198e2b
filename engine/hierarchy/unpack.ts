import { withCapacity } from '../runtime/arrays.js';
import { DOWN, type Topology, UP } from './topology.js';

/**
 * Turns shortcuts into the arcs that they stand for. Waiting for memory is most of that work, so the tree of their
 * halves is laid out breadth-first: a level is read in one loop without a branch on what it reads, and the processor
 * waits for many places at once.
 */
export class Unpacker {
  /** For each item of the tree. */
  private shortcut: Int32Array = new Int32Array(0);
  private via: Int32Array = new Int32Array(0);
  private length: Int32Array = new Int32Array(0);
  /** The items that are no arcs. The halves of the `i`th are the items `rootCount + 2i` and the next. */
  private wholes: Int32Array = new Int32Array(0);

  constructor(private readonly topology: Topology) {}

  unpack(allVias: Int32Array, shortcuts: readonly number[]): number[] {
    const rootCount = shortcuts.length;
    this.reserve(rootCount);
    for (let root = 0; root < rootCount; root++) {
      this.shortcut[root] = shortcuts[root];
      this.via[root] = allVias[shortcuts[root]];
    }
    let wholeCount = 0;
    for (let from = 0, end = rootCount; from < end; from = end, end = rootCount + 2 * wholeCount) {
      const known = wholeCount;
      wholeCount = this.listWholes(from, end, known);
      this.reserve(rootCount + 2 * wholeCount);
      this.split(allVias, known, wholeCount, end);
    }
    return this.leavesInOrder(rootCount, wholeCount);
  }

  /** Adds the wholes among the items `from..end`, and returns how many there are now. */
  private listWholes(from: number, end: number, known: number): number {
    const { via, wholes } = this;
    let count = known;
    for (let item = from; item < end; item++) {
      wholes[count] = item;
      count = (count + (~via[item] >>> 31)) | 0;
    }
    return count;
  }

  private split(allVias: Int32Array, from: number, end: number, firstHalf: number): void {
    const { shortcut, via, wholes } = this;
    const { gapBits, width, upperDepth } = this.topology;
    const gapMask = (1 << gapBits) - 1;
    const isGapCut = width > gapMask;
    for (let index = from, half = firstHalf; index < end; index++, half = (half + 2) | 0) {
      const whole = shortcut[wholes[index]];
      const code = via[wholes[index]];
      const near = code >> gapBits;
      let far = (near + (code & gapMask)) | 0;
      if (isGapCut) while (upperDepth[far] !== upperDepth[whole >> 1]) far += gapMask + 1;
      // UP goes down the near link and up the far one; for DOWN the two change places.
      const swap = (near ^ far) & -(whole & 1);
      const down = ((near ^ swap) << 1) | 1;
      const up = (far ^ swap) << 1;
      shortcut[half] = down;
      shortcut[(half + 1) | 0] = up;
      via[half] = allVias[down];
      via[(half + 1) | 0] = allVias[up];
    }
  }

  private leavesInOrder(rootCount: number, wholeCount: number): number[] {
    const { via, wholes, length } = this;
    // Once a length has been used, its cell takes the place of the item's first arc.
    const place = length;
    length.fill(1, 0, rootCount + 2 * wholeCount);
    for (let index = wholeCount - 1, half = rootCount + 2 * index; index >= 0; index--, half -= 2)
      length[wholes[index]] = length[half] + length[half + 1];
    const arcs = new Array<number>(rootCount + wholeCount);
    for (let root = 0, next = 0; root < rootCount; root++) {
      const first = next;
      next += length[root];
      place[root] = first;
      arcs[first] = ~via[root];
    }
    // A whole writes nonsense at its place, and its first half writes over that.
    for (let index = 0, half = rootCount; index < wholeCount; index++, half += 2) {
      const first = place[wholes[index]];
      const second = first + length[half];
      place[half] = first;
      place[half + 1] = second;
      arcs[first] = ~via[half];
      arcs[second] = ~via[half + 1];
    }
    return arcs;
  }

  private reserve(items: number): void {
    if (items <= this.via.length) return;
    this.shortcut = withCapacity(this.shortcut, items, 2);
    this.via = withCapacity(this.via, items, 2);
    this.length = withCapacity(this.length, items, 2);
    this.wholes = withCapacity(this.wholes, items, 2);
  }
}

/** The two shortcuts that one is made of, in the order of travel. `code` is its entry in `via`. */
export function halvesOf({ gapBits, upperDepth }: Topology, whole: number, code: number): [down: number, up: number] {
  const gapMask = (1 << gapBits) - 1;
  const near = code >> gapBits;
  let far = near + (code & gapMask);
  while (upperDepth[far] !== upperDepth[whole >> 1]) far += gapMask + 1;
  return (whole & 1) === UP ? [2 * near + DOWN, 2 * far + UP] : [2 * far + DOWN, 2 * near + UP];
}
