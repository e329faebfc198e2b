import { hashOfText, randomSeed } from './hash.js';

export interface IdTableImage {
  readonly seed: number;
  readonly count: number;
  readonly cells: Int32Array;
}

const MIN_LENGTH = 32;

/** From ids to slots, by open addressing. A Map would lie on the heap, and ends at 2^24 entries. */
export class IdTable {
  private seed = randomSeed();
  private count = 0;
  /** Pairs of a hash and a slot plus one. At most two thirds are taken. */
  private cells: Int32Array = new Int32Array(MIN_LENGTH);
  /** An image refers to the cells, so the next change copies them. */
  private isLent = false;

  constructor(private readonly hasId: (slot: number, id: string) => boolean) {}

  /** The slot, or -1. */
  get(id: string): number {
    return this.count === 0 ? -1 : this.cells[this.locate(id, hashOfText(id, this.seed)) + 1] - 1;
  }

  /** Returns the slot that the id had before, or -1. */
  set(id: string, slot: number): number {
    if (3 * (this.count + 1) > this.cells.length) this.resize(2 * this.cells.length);
    const cells = this.ownCells();
    const hash = hashOfText(id, this.seed);
    const cell = this.locate(id, hash);
    const before = cells[cell + 1] - 1;
    if (before < 0) this.count++;
    cells[cell] = hash;
    cells[cell + 1] = slot + 1;
    return before;
  }

  /** The id must be there. Later entries of its cluster move up, so that no marker is left. */
  delete(id: string): void {
    const cells = this.ownCells();
    const mask = cells.length - 2;
    let hole = this.locate(id, hashOfText(id, this.seed));
    for (let cell = (hole + 2) & mask; cells[cell + 1] !== 0; cell = (cell + 2) & mask) {
      if (((cell - (cells[cell] << 1)) & mask) < ((cell - hole) & mask)) continue;
      cells[hole] = cells[cell];
      cells[hole + 1] = cells[cell + 1];
      hole = cell;
    }
    cells[hole + 1] = 0;
    if (16 * --this.count < cells.length && cells.length > MIN_LENGTH) this.resize(cells.length / 2);
  }

  image(): IdTableImage {
    this.isLent = true;
    return { seed: this.seed, count: this.count, cells: this.cells };
  }

  restore({ seed, count, cells }: IdTableImage): void {
    [this.seed, this.count, this.cells] = [seed, count, cells];
  }

  private locate(id: string, hash: number): number {
    const { cells } = this;
    const mask = cells.length - 2;
    let cell = (hash << 1) & mask;
    while (cells[cell + 1] !== 0 && (cells[cell] !== hash || !this.hasId(cells[cell + 1] - 1, id)))
      cell = (cell + 2) & mask;
    return cell;
  }

  private ownCells(): Int32Array {
    if (this.isLent) this.cells = this.cells.slice();
    this.isLent = false;
    return this.cells;
  }

  private resize(length: number): void {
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
    this.isLent = false;
  }
}
