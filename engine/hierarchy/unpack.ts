import { withCapacity } from '../runtime/arrays.js';
import type { Topology } from './topology.js';

/**
 * Turns shortcuts into the arcs that they stand for. Waiting for memory is most of that work, so the tree of their
 * halves is laid out breadth-first: a level is read in one tight loop without a branch, in which the processor waits
 * for many places at once.
 */
export class Unpacker {
  /** For each item of the tree. */
  private shortcut: Int32Array = new Int32Array(0);
  private via: Int32Array = new Int32Array(0);
  private length: Int32Array = new Int32Array(0);
  /** The items that are no arcs. The halves of the `i`th are the items `rootCount + 2i` and the next. */
  private wholes: Int32Array = new Int32Array(0);

  constructor(private readonly topology: Topology) {}

  unpack(via: Int32Array, shortcuts: readonly number[]): number[] {
    const rootCount = shortcuts.length;
    this.reserve(rootCount);
    this.shortcut.set(shortcuts);
    let wholeCount = 0;
    for (let from = 0, end = rootCount; from < end; from = end, end = rootCount + 2 * wholeCount) {
      const known = wholeCount;
      wholeCount = this.read(via, from, end, known);
      this.reserve(rootCount + 2 * wholeCount);
      this.split(known, wholeCount, rootCount);
    }
    return this.leavesInOrder(rootCount, wholeCount);
  }

  /** Lists the wholes among the items `from..end`, and returns how many there are now. */
  private read(allVias: Int32Array, from: number, end: number, known: number): number {
    const { shortcut, via, wholes } = this;
    for (let item = from; item < end; item++) via[item] = allVias[shortcut[item]];
    let count = known;
    for (let item = from; item < end; item++) {
      wholes[count] = item;
      count = (count + (~via[item] >>> 31)) | 0;
    }
    return count;
  }

  private split(from: number, end: number, rootCount: number): void {
    const { shortcut, via, wholes } = this;
    const { gapBits, width, upperDepth } = this.topology;
    const gapMask = (1 << gapBits) - 1;
    const isGapCut = width > gapMask;
    for (let index = from; index < end; index++) {
      const whole = shortcut[wholes[index]];
      const code = via[wholes[index]];
      const near = code >> gapBits;
      let far = (near + (code & gapMask)) | 0;
      if (isGapCut) while (upperDepth[far] !== upperDepth[whole >> 1]) far += gapMask + 1;
      // UP goes down the near link and up the far one; for DOWN the two change places.
      const swap = (near ^ far) & -(whole & 1);
      const half = (rootCount + (index << 1)) | 0;
      shortcut[half] = ((near ^ swap) << 1) | 1;
      shortcut[half + 1] = (far ^ swap) << 1;
    }
  }

  private leavesInOrder(rootCount: number, wholeCount: number): number[] {
    const { via, wholes, length } = this;
    // The shortcuts have served, so their array takes the place of each item's first arc.
    const place = this.shortcut;
    length.fill(1, 0, rootCount + 2 * wholeCount);
    for (let index = wholeCount - 1, half = rootCount + 2 * index; index >= 0; index--, half -= 2)
      length[wholes[index]] = length[half] + length[half + 1];
    const arcs = new Array<number>(rootCount + wholeCount);
    for (let root = 0, at = 0; root < rootCount; at += length[root++]) {
      place[root] = at;
      arcs[at] = ~via[root];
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
