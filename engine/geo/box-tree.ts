import type { Box } from '../graph/spatial-index.js';
import { toOffsets } from '../runtime/arrays.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';

const FAN_OUT = 8;
/** In degrees: more than a 32-bit float is off by. */
const PADDING = 1e-5;
const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;
const LIGHT_STEPS_PER_PAUSE = 16 * STEPS_PER_PAUSE;

/** The boxes of which a tree is made. */
export class BoxList {
  count = 0;
  readonly edges: Float32Array;
  readonly items: Int32Array;

  constructor(capacity: number) {
    this.edges = new Float32Array(4 * capacity);
    this.items = new Int32Array(capacity);
  }

  add(item: number, { west, south, east, north }: Box): void {
    const at = 4 * this.count;
    this.edges[at] = west - PADDING;
    this.edges[at + 1] = south - PADDING;
    this.edges[at + 2] = east + PADDING;
    this.edges[at + 3] = north + PADDING;
    this.items[this.count++] = item;
  }
}

/**
 * A packed Hilbert R-tree of slightly enlarged boxes. Unlike those of libraries, it is built with pauses, and can be
 * walked with them. Nodes are numbered level by level, from the items' own boxes up to the root.
 */
export class BoxTree {
  private constructor(
    /** West, south, east and north of each node. */
    readonly edges: Float32Array,
    /** The item of each node of the lowest level. */
    readonly items: Int32Array,
    /** Counted from the first node above that level: where each one's children start, and so the last one's end. */
    private readonly children: Int32Array,
  ) {}

  static *build(list: BoxList): Task<BoxTree> {
    const { count } = list;
    const order = yield* sortedByKey(yield* hilbertKeys(list));
    let nodeCount = count;
    for (let width = count; width > 1; nodeCount += width) width = Math.ceil(width / FAN_OUT);
    const edges = new Float32Array(4 * nodeCount);
    const items = new Int32Array(count);
    for (let node = 0; node < count; node++) {
      if (node % STEPS_PER_PAUSE === 0) yield;
      items[node] = list.items[order[node]];
      for (let side = 0; side < 4; side++) edges[4 * node + side] = list.edges[4 * order[node] + side];
    }
    const children = new Int32Array(nodeCount - count + 1);
    for (let node = count, child = 0, levelEnd = count; node < nodeCount; node++) {
      if (node % STEPS_PER_PAUSE === 0) yield;
      const end = Math.min(child + FAN_OUT, levelEnd);
      edges.copyWithin(4 * node, 4 * child, 4 * child + 4);
      for (; child < end; child++) enclose(edges, 4 * node, 4 * child);
      children[node - count + 1] = end;
      if (end === levelEnd) levelEnd = node + 1;
    }
    return new BoxTree(edges, items, children);
  }

  /** -1 in an empty tree. */
  get root(): number {
    return this.edges.length / 4 - 1;
  }

  /** The children of a node above the lowest level are `firstChild(node)..firstChild(node + 1)`. */
  firstChild(node: number): number {
    return this.children[node - this.items.length];
  }

  /** Offers the items whose boxes meet `box`, until one passes the test. */
  some(box: Box, test: (item: number) => boolean): boolean {
    return this.root >= 0 && this.someAmong(this.root, this.root + 1, box, test);
  }

  forEach(box: Box, visit: (item: number) => void): void {
    this.some(box, (item) => {
      visit(item);
      return false;
    });
  }

  private someAmong(first: number, end: number, box: Box, test: (item: number) => boolean): boolean {
    const { edges, items } = this;
    const { west, south, east, north } = box;
    for (let node = first; node < end; node++) {
      const at = 4 * node;
      if (edges[at] > east || edges[at + 1] > north || edges[at + 2] < west || edges[at + 3] < south) continue;
      const isFound =
        node < items.length
          ? test(items[node])
          : this.someAmong(this.firstChild(node), this.firstChild(node + 1), box, test);
      if (isFound) return true;
    }
    return false;
  }
}

function enclose(edges: Float32Array, outer: number, inner: number): void {
  edges[outer] = Math.min(edges[outer], edges[inner]);
  edges[outer + 1] = Math.min(edges[outer + 1], edges[inner + 1]);
  edges[outer + 2] = Math.max(edges[outer + 2], edges[inner + 2]);
  edges[outer + 3] = Math.max(edges[outer + 3], edges[inner + 3]);
}

/** Where the middle of each box lies on a Hilbert curve through all of them. */
function* hilbertKeys({ edges, count }: BoxList): Task<Uint32Array> {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let box = 0; box < count; box++) {
    if (box % LIGHT_STEPS_PER_PAUSE === 0) yield;
    west = Math.min(west, edges[4 * box]);
    south = Math.min(south, edges[4 * box + 1]);
    east = Math.max(east, edges[4 * box + 2]);
    north = Math.max(north, edges[4 * box + 3]);
  }
  const scale = 0xffff / Math.max(east - west, north - south);
  const keys = new Uint32Array(count);
  for (let box = 0; box < count; box++) {
    if (box % STEPS_PER_PAUSE === 0) yield;
    const x = (edges[4 * box] + edges[4 * box + 2]) / 2 - west;
    const y = (edges[4 * box + 1] + edges[4 * box + 3]) / 2 - south;
    keys[box] = hilbertKey((x * scale) | 0, (y * scale) | 0);
  }
  return keys;
}

function hilbertKey(column: number, row: number): number {
  let [x, y, key] = [column, row, 0];
  for (let bit = 15; bit >= 0; bit--) {
    const right = (x >> bit) & 1;
    const up = (y >> bit) & 1;
    key = (key << 2) | ((3 * right) ^ up);
    // In the two lower quarters the curve is mirrored in a diagonal. Masks do that without a branch.
    const mirror = ((x ^ y) & (up - 1)) ^ -(right & (up ^ 1));
    x ^= mirror;
    y ^= mirror;
  }
  return key;
}

/** The indexes of `keys` in their order, by radix sort. */
function* sortedByKey(keys: Uint32Array): Task<Int32Array> {
  let [order, next] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Int32Array(DIGIT_MASK + 1);
    for (let i = 0; i < keys.length; i++) {
      if (i % LIGHT_STEPS_PER_PAUSE === 0) yield;
      starts[(keys[i] >>> shift) & DIGIT_MASK]++;
    }
    toOffsets(starts);
    for (let i = 0; i < keys.length; i++) {
      if (i % LIGHT_STEPS_PER_PAUSE === 0) yield;
      const index = shift === 0 ? i : order[i];
      next[starts[(keys[index] >>> shift) & DIGIT_MASK]++] = index;
    }
    [order, next] = [next, order];
  }
  return order;
}
