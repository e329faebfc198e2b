import { randomInt } from 'node:crypto';

/** Unknown to clients, so that they cannot choose ids that collide. */
const SEED = randomInt(2 ** 32) | 0;

function hashOf(id: string): number {
  let hash = SEED;
  for (let i = 0; i < id.length; i++) {
    hash = Math.imul(hash ^ id.charCodeAt(i), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** From ids to slots, by open addressing. A Map of a million ids takes four times as long to fill, and more memory. */
export class IdTable {
  /** Pairs of a hash and a slot plus one. */
  private cells = new Int32Array(32);
  private count = 0;

  constructor(private readonly ids: readonly string[]) {}

  /** The slot, or -1. */
  get(id: string): number {
    return this.cells[this.locate(id, hashOf(id)) + 1] - 1;
  }

  /** Returns the slot that the id had before, or -1. */
  set(id: string, slot: number): number {
    if (4 * this.count >= this.cells.length) this.grow();
    const hash = hashOf(id);
    const cell = this.locate(id, hash);
    const previous = this.cells[cell + 1] - 1;
    if (previous < 0) this.count++;
    this.cells[cell] = hash;
    this.cells[cell + 1] = slot + 1;
    return previous;
  }

  private locate(id: string, hash: number): number {
    const { cells, ids } = this;
    const mask = cells.length - 2;
    let cell = (hash << 1) & mask;
    while (cells[cell + 1] !== 0 && (cells[cell] !== hash || ids[cells[cell + 1] - 1] !== id)) cell = (cell + 2) & mask;
    return cell;
  }

  private grow(): void {
    const old = this.cells;
    const cells = new Int32Array(2 * old.length);
    const mask = cells.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let cell = (old[from] << 1) & mask;
      while (cells[cell + 1] !== 0) cell = (cell + 2) & mask;
      cells[cell] = old[from];
      cells[cell + 1] = old[from + 1];
    }
    this.cells = cells;
  }
}
