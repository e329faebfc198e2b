import { withCapacity } from './arrays.js';
import type { Workspace } from './workspace.js';

const INITIAL_CAPACITY = 8;
const BYTES_PER_ENTRY = 12;

/**
 * A 4-ary min-heap for searches whose keys never fall. An item that ties with the last one popped goes on a stack
 * instead, so a search with exact bounds runs straight down one of many equal ways.
 */
export class PriorityQueue {
  /** The key of the item last popped. */
  key = -Infinity;
  /** Keys up to this tie with it. */
  tieLimit = -Infinity;
  /** Infinity beyond the heap, for at least three places, so that a parent's four children can always be read. */
  private keys: Float64Array = new Float64Array(INITIAL_CAPACITY).fill(Infinity);
  private items: Int32Array = new Int32Array(INITIAL_CAPACITY);
  private heapSize = 0;
  private readonly ties: number[] = [];

  constructor(
    private readonly space: Workspace | null,
    /** The relative difference up to which keys tie. */
    private readonly tolerance: number = 0,
  ) {}

  get size(): number {
    return this.heapSize + this.ties.length;
  }

  get minKey(): number {
    if (this.ties.length > 0) return this.key;
    return this.heapSize > 0 ? this.keys[0] : Infinity;
  }

  push(key: number, item: number): void {
    if (key <= this.tieLimit) {
      this.ties.push(item);
      return;
    }
    if (this.heapSize + 3 === this.keys.length) this.grow();
    const { keys, items } = this;
    let index = this.heapSize++;
    while (index > 0) {
      const parent = (index - 1) >> 2;
      if (keys[parent] <= key) break;
      keys[index] = keys[parent];
      items[index] = items[parent];
      index = parent;
    }
    keys[index] = key;
    items[index] = item;
  }

  /** The queue must not be empty. */
  pop(): number {
    if (this.ties.length > 0) return this.ties.pop() as number;
    const { keys, items } = this;
    const top = items[0];
    this.key = keys[0];
    this.tieLimit = keys[0] + this.tolerance * Math.abs(keys[0]);
    const size = --this.heapSize;
    const key = keys[size];
    keys[size] = Infinity;
    if (size === 0) return top;
    let index = 0;
    for (let child = 1; child < size; child = (index << 2) + 1) {
      // Which child is least cannot be predicted, so it is computed without a branch.
      const left = child + (+(keys[child + 1] < keys[child]) | 0);
      const right = child + 2 + (+(keys[child + 3] < keys[child + 2]) | 0);
      const least = left ^ ((left ^ right) & -(+(keys[right] < keys[left]) | 0));
      if (keys[least] >= key) break;
      keys[index] = keys[least];
      items[index] = items[least];
      index = least;
    }
    keys[index] = key;
    items[index] = items[size];
    return top;
  }

  clear(): void {
    this.key = -Infinity;
    this.tieLimit = -Infinity;
    this.keys.fill(Infinity, 0, this.heapSize);
    this.heapSize = 0;
    this.ties.length = 0;
  }

  private grow(): void {
    const capacity = Math.max(256, 2 * this.keys.length);
    this.space?.charge((capacity - this.keys.length) * BYTES_PER_ENTRY);
    this.keys = withCapacity(this.keys, capacity).fill(Infinity, this.heapSize);
    this.items = withCapacity(this.items, capacity);
  }
}
