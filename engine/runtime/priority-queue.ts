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
  private keys: Float64Array = new Float64Array(INITIAL_CAPACITY);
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
    if (this.heapSize === this.keys.length) this.grow();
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
    let index = 0;
    for (let child = 1; child < size; child = 4 * index + 1) {
      let least = child;
      let leastKey = keys[child];
      const end = child + 4 < size ? child + 4 : size;
      for (let sibling = child + 1; sibling < end; sibling++) {
        if (keys[sibling] < leastKey) {
          least = sibling;
          leastKey = keys[sibling];
        }
      }
      if (leastKey >= key) break;
      keys[index] = leastKey;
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
    this.heapSize = 0;
    this.ties.length = 0;
  }

  private grow(): void {
    const capacity = Math.max(256, 2 * this.keys.length);
    this.space?.charge((capacity - this.keys.length) * BYTES_PER_ENTRY);
    this.keys = withCapacity(this.keys, capacity);
    this.items = withCapacity(this.items, capacity);
  }
}
