import { withCapacity } from '../graph/arrays.js';

/**
 * Turns shortcuts into the arcs that they stand for. Much of the time goes in waiting for `halves`, so shortcuts are
 * split level by level: the loads of one level do not depend on each other, and the processor overlaps them.
 */
export class Unpacker {
  /** Every shortcut met, level after level. */
  private shortcuts: Int32Array = new Int32Array(1024);
  /** For each, the place of its first half, which its second follows; or the complement of its arc. */
  private parts: Int32Array = new Int32Array(1024);
  private pending: Int32Array = new Int32Array(1024);

  unpack(halves: Int32Array, chain: readonly number[]): number[] {
    let count = chain.length;
    this.reserve(count);
    for (let i = 0; i < count; i++) this.shortcuts[i] = chain[i];
    for (let done = 0; done < count; ) {
      const levelEnd = count;
      this.reserve(count + 2 * (levelEnd - done) + 2);
      count = this.splitLevel(halves, done, levelEnd);
      done = levelEnd;
    }
    return this.arcsInOrder(chain.length, (count + chain.length) >> 1);
  }

  /** It has no branch that depends on a load, since a wrong guess would cancel the loads that are under way. */
  private splitLevel(halves: Int32Array, start: number, end: number): number {
    const { shortcuts, parts } = this;
    for (let i = start; i < end; i++) parts[i] = halves[2 * shortcuts[i]];
    let count = end;
    for (let i = start; i < end; i++) {
      const first = parts[i];
      const isArc = first >> 31;
      shortcuts[count] = first;
      shortcuts[count + 1] = halves[2 * shortcuts[i] + 1];
      parts[i] = (first & isArc) | (count & ~isArc);
      count += 2 & ~isArc;
    }
    return count;
  }

  private arcsInOrder(chainLength: number, arcCount: number): number[] {
    const { parts, pending } = this;
    const arcs = new Array<number>(arcCount);
    let size = 0;
    for (let i = chainLength - 1; i >= 0; i--) pending[size++] = i;
    for (let index = 0; index < arcCount; index++) {
      let part = parts[pending[--size]];
      for (; part >= 0; part = parts[part]) pending[size++] = part + 1;
      arcs[index] = ~part;
    }
    return arcs;
  }

  private reserve(count: number): void {
    if (count <= this.parts.length) return;
    this.shortcuts = withCapacity(this.shortcuts, 2 * count);
    this.parts = withCapacity(this.parts, 2 * count);
    this.pending = withCapacity(this.pending, 2 * count);
  }
}
