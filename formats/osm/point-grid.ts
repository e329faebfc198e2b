import { distance as kilometresBetween } from 'geokdbush';
import type { Position } from '../../engine/graphs.js';
import { type Arrays, Numbering, NumberList } from './arrays.js';

const CELLS_PER_DEGREE = 200;
const CELLS_AROUND = 360 * CELLS_PER_DEGREE;
const METRES_PER_DEGREE = 111_000;
/** Keeps a search near a pole from circling the globe. */
const MIN_WIDTH = 0.02;

const cellOf = (degrees: number): number => Math.floor(degrees * CELLS_PER_DEGREE);
const keyOf = (column: number, row: number): number => row * CELLS_AROUND + ((column + CELLS_AROUND) % CELLS_AROUND);

/** Numbered points by where they lie. Unlike a tree, it takes new points between searches, and never works for long. */
export class PointGrid {
  private readonly cells: Numbering;
  /** Each cell's entries are a linked list: an entry plus 1, or 0 at its end. */
  private readonly heads: Int32Array;
  private readonly links: NumberList;
  private readonly points: NumberList;

  constructor(
    arrays: Arrays,
    capacity: number,
    private readonly positionOf: (point: number) => Position,
  ) {
    this.cells = new Numbering(arrays, capacity);
    this.heads = arrays.make(Int32Array, capacity);
    this.links = new NumberList(arrays);
    this.points = new NumberList(arrays);
  }

  add(point: number): void {
    const [longitude, latitude] = this.positionOf(point);
    const cell = this.cells.add(keyOf(cellOf(longitude), cellOf(latitude)));
    this.links.push(this.heads[cell]);
    this.heads[cell] = this.points.push(point) + 1;
  }

  /** In no particular order. */
  *within([longitude, latitude]: Position, metres: number): Generator<{ point: number; metres: number }> {
    const height = metres / METRES_PER_DEGREE;
    const width = height / Math.max(MIN_WIDTH, Math.cos(((Math.abs(latitude) + height) * Math.PI) / 180));
    for (let row = cellOf(latitude - height); row <= cellOf(latitude + height); row++) {
      for (let column = cellOf(longitude - width); column <= cellOf(longitude + width); column++) {
        const cell = this.cells.find(keyOf(column, row));
        for (let entry = cell < 0 ? 0 : this.heads[cell]; entry > 0; entry = this.links.at(entry - 1)) {
          const point = this.points.at(entry - 1);
          const away = 1000 * kilometresBetween(longitude, latitude, ...this.positionOf(point));
          if (away <= metres) yield { point, metres: away };
        }
      }
    }
  }
}
