import type { Run } from './run.js';

const BYTES_PER_CITY = 17;
const POOLED_BYTES = 96 * 2 ** 20;
const POOLED_COUNT = 32;

/** A search's notes on each city. Clearing them takes time in proportion to the cities touched. */
export class CityLabels {
  /** Infinity until the city is touched. */
  readonly distance: Float64Array;
  readonly parent: Int32Array;
  readonly isSettled: Uint8Array;
  /** In the order of their first touch. */
  readonly touched: Int32Array;
  touchedCount = 0;

  constructor(readonly capacity: number) {
    this.distance = new Float64Array(capacity).fill(Infinity);
    this.parent = new Int32Array(capacity);
    this.isSettled = new Uint8Array(capacity);
    this.touched = new Int32Array(capacity);
  }

  /** `distance` must be finite. */
  set(city: number, distance: number, parent: number): void {
    if (this.distance[city] === Infinity) this.touched[this.touchedCount++] = city;
    this.distance[city] = distance;
    this.parent[city] = parent;
  }

  /** For a sweep that writes every distance without noting which. */
  takeDistances(): Float64Array {
    this.touchedCount = this.capacity;
    return this.distance;
  }

  /** The arcs from the search's start, whose parent is -1. */
  arcsTo(city: number, ends: Int32Array): number[] {
    const arcs: number[] = [];
    for (let arc = this.parent[city]; arc >= 0; arc = this.parent[ends[arc]]) arcs.push(arc);
    return arcs.reverse();
  }

  clear(): void {
    const { distance, isSettled, touched } = this;
    if (this.touchedCount > this.capacity >> 3) {
      distance.fill(Infinity);
      isSettled.fill(0);
    } else {
      for (let i = 0; i < this.touchedCount; i++) {
        distance[touched[i]] = Infinity;
        isSettled[touched[i]] = 0;
      }
    }
    this.touchedCount = 0;
  }
}

/** Cleared labels, the most recently used last. */
const pool: CityLabels[] = [];
let pooledBytes = 0;

/** The memory of one search: charged to its run, and given back in one go. */
export class Workspace {
  private readonly borrowed: CityLabels[] = [];
  private bytes = 0;

  constructor(readonly run: Run) {}

  labels(cityCount: number): CityLabels {
    this.charge(cityCount * BYTES_PER_CITY);
    const index = pool.findLastIndex(({ capacity }) => capacity >= cityCount && capacity <= 2 * cityCount + 256);
    const labels = index < 0 ? new CityLabels(cityCount + (cityCount >> 5) + 64) : pool.splice(index, 1)[0];
    if (index >= 0) pooledBytes -= labels.capacity * BYTES_PER_CITY;
    this.borrowed.push(labels);
    return labels;
  }

  charge(bytes: number): void {
    this.bytes += bytes;
    this.run.charge(bytes);
  }

  release(): void {
    for (const labels of this.borrowed) {
      labels.clear();
      pool.push(labels);
      pooledBytes += labels.capacity * BYTES_PER_CITY;
    }
    while (pool.length > POOLED_COUNT || (pooledBytes > POOLED_BYTES && pool.length > 4)) {
      pooledBytes -= (pool.shift()?.capacity ?? 0) * BYTES_PER_CITY;
    }
    this.borrowed.length = 0;
    this.run.charge(-this.bytes);
    this.bytes = 0;
  }
}

export function* inWorkspace<Item, Result>(
  run: Run,
  search: (space: Workspace) => Generator<Item, Result, undefined>,
): Generator<Item, Result, undefined> {
  const space = new Workspace(run);
  try {
    return yield* search(space);
  } finally {
    space.release();
  }
}
