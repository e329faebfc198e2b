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

/**
 * From ids to slots, by open addressing. A Map of a million ids takes four times as long to fill, and more memory.
 * It takes in new ids only when it is asked, so loading a graph fills it in one go, or for roads often never.
 */
export class IdTable {
  /** Pairs of a hash and a slot plus one. */
  private cells = new Int32Array(32);
  private indexed = 0;
  private readonly olderWithSameId = new Map<number, number>();

  /** `ids` is by slot, and only ever grows. */
  constructor(private readonly ids: readonly string[]) {}

  /** The highest slot with this id, or -1. */
  newest(id: string): number {
    if (this.indexed < this.ids.length) this.catchUp();
    return this.cells[this.locate(id, hashOf(id)) + 1] - 1;
  }

  /** The next lower slot with the same id as one that this table gave, or -1. */
  older(slot: number): number {
    return this.olderWithSameId.get(slot) ?? -1;
  }

  private catchUp(): void {
    const { ids } = this;
    if (4 * ids.length > this.cells.length) this.grow(2 ** Math.ceil(Math.log2(4 * ids.length)));
    const { cells } = this;
    for (let slot = this.indexed; slot < ids.length; slot++) {
      const hash = hashOf(ids[slot]);
      const cell = this.locate(ids[slot], hash);
      if (cells[cell + 1] !== 0) this.olderWithSameId.set(slot, cells[cell + 1] - 1);
      cells[cell] = hash;
      cells[cell + 1] = slot + 1;
    }
    this.indexed = ids.length;
  }

  private locate(id: string, hash: number): number {
    const { cells, ids } = this;
    const mask = cells.length - 2;
    let cell = (hash << 1) & mask;
    while (cells[cell + 1] !== 0 && (cells[cell] !== hash || ids[cells[cell + 1] - 1] !== id)) cell = (cell + 2) & mask;
    return cell;
  }

  private grow(length: number): void {
    const old = this.cells;
    const cells = new Int32Array(length);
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
