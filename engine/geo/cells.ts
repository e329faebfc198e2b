import type { Task } from '../runtime/task.js';

const TILE_BITS = 4;
const TILE_MASK = (1 << TILE_BITS) - 1;
const TILE_CELLS = 1 << (2 * TILE_BITS);
const TILES_PER_PAUSE = 16;
/** With the array's own fields and its entry in the map. */
export const BYTES_PER_TILE = TILE_CELLS + 256;

/** Some cells of a grid over the whole globe, counted from its south-west. Only tiles that hold one take memory. */
export class Cells {
  private readonly tiles = new Map<number, Uint8Array>();
  private readonly tileColumns: number;
  private lastKey = -1;
  private lastTile: Uint8Array | undefined;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.tileColumns = Math.ceil(columns / (TILE_MASK + 1));
  }

  get tileCount(): number {
    return this.tiles.size;
  }

  /** False beyond the grid. */
  has(x: number, y: number): boolean {
    if (x < 0 || x >= this.columns || y < 0) return false;
    return this.tileAt(x, y)?.[((y & TILE_MASK) << TILE_BITS) | (x & TILE_MASK)] === 1;
  }

  /** Columns go round the globe, and rows end at the poles. */
  add(column: number, row: number): void {
    const x = (column + this.columns) % this.columns;
    const y = Math.max(0, Math.min(this.rows - 1, row));
    let tile = this.tileAt(x, y);
    if (tile === undefined) {
      tile = this.lastTile = new Uint8Array(TILE_CELLS);
      this.tiles.set(this.lastKey, tile);
    }
    tile[((y & TILE_MASK) << TILE_BITS) | (x & TILE_MASK)] = 1;
  }

  *forEach(visit: (x: number, y: number) => void): Task<void> {
    let visited = 0;
    for (const [key, tile] of this.tiles) {
      const west = (key % this.tileColumns) << TILE_BITS;
      const south = Math.floor(key / this.tileColumns) << TILE_BITS;
      for (let cell = 0; cell < TILE_CELLS; cell++)
        if (tile[cell] === 1) visit(west + (cell & TILE_MASK), south + (cell >> TILE_BITS));
      if (++visited % TILES_PER_PAUSE === 0) yield;
    }
  }

  /** The cells of twice the size that cover these, and `margin` (0 or 1) more of these on every side. */
  *coarser(margin: number): Task<Cells> {
    const cells = new Cells(this.columns / 2, this.rows / 2);
    yield* this.forEach((x, y) => {
      for (let row = (y - margin) >> 1; row <= (y + margin) >> 1; row++)
        for (let column = (x - margin) >> 1; column <= (x + margin) >> 1; column++) cells.add(column, row);
    });
    return cells;
  }

  private tileAt(x: number, y: number): Uint8Array | undefined {
    const key = (y >> TILE_BITS) * this.tileColumns + (x >> TILE_BITS);
    if (key !== this.lastKey) {
      this.lastKey = key;
      this.lastTile = this.tiles.get(key);
    }
    return this.lastTile;
  }
}
