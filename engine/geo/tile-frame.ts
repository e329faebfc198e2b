import type { Box, Position } from '../graph/spatial-index.js';
import { badArgument } from '../model/arguments.js';

export interface TileAddress {
  readonly zoom: number;
  readonly x: number;
  readonly y: number;
}

export const TILE_SIZE = 1024;
/** Lines run on this far beyond a tile, so that a wide stroke is whole at its edge. */
const MARGIN = 16;
const SPAN = TILE_SIZE + 2 * MARGIN + 1;
const MAX_ZOOM = 24;
/** The poles themselves lie infinitely far away. */
const MAX_SINE = 0.9999;

/** A tile of the Web Mercator projection, with x from its west edge and y from its north edge. */
export class Frame {
  /** The width of the whole world. */
  readonly world: number;

  constructor(private readonly address: TileAddress) {
    const { zoom, x, y } = address;
    if (zoom < 0 || zoom > MAX_ZOOM) throw badArgument(`\`zoom\` must be from 0 to ${MAX_ZOOM}, not ${zoom}.`);
    if (Math.min(x, y) < 0 || Math.max(x, y) >= 2 ** zoom)
      throw badArgument(`At zoom ${zoom}, \`x\` and \`y\` must be from 0 to ${2 ** zoom - 1}.`);
    this.world = TILE_SIZE * 2 ** zoom;
  }

  xOf(longitude: number): number {
    return (longitude / 360 + 0.5) * this.world - this.address.x * TILE_SIZE;
  }

  yOf(latitude: number): number {
    const sine = Math.max(-MAX_SINE, Math.min(MAX_SINE, Math.sin((latitude * Math.PI) / 180)));
    return (0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI)) * this.world - this.address.y * TILE_SIZE;
  }

  box(margin = MARGIN): Box {
    const { x, y } = this.address;
    const share = (tile: number, offset: number): number => (tile * TILE_SIZE + offset) / this.world - 0.5;
    const latitudeAt = (south: number): number => (Math.atan(Math.sinh(-2 * Math.PI * south)) * 180) / Math.PI;
    return {
      west: 360 * share(x, -margin),
      east: 360 * share(x + 1, margin),
      north: latitudeAt(share(y, -margin)),
      south: latitudeAt(share(y + 1, margin)),
    };
  }
}

/** Gathers lines as SVG path data, cut to a tile and rounded to its units. A stroke that is there already is left out. */
export class Pen {
  private readonly strokes = new Set<number>();
  private readonly parts: string[] = [];
  private x = 0;
  private y = 0;

  constructor(private readonly frame: Frame) {}

  get path(): string {
    return this.parts.join('');
  }

  /** Returns how many strokes that added. */
  draw(course: readonly Position[]): number {
    const { frame } = this;
    const before = this.strokes.size;
    let x = frame.xOf(course[0][0]);
    let y = frame.yOf(course[0][1]);
    for (let i = 1; i < course.length; i++) {
      const nextX = frame.xOf(course[i][0]);
      const nextY = frame.yOf(course[i][1]);
      // A course may run on past the 180th meridian, into a copy of the world.
      const last = Math.floor((TILE_SIZE + MARGIN - Math.min(x, nextX)) / frame.world);
      for (let turn = Math.ceil((-MARGIN - Math.max(x, nextX)) / frame.world); turn <= last; turn++)
        this.cut(x + turn * frame.world, y, nextX - x, nextY - y);
      x = nextX;
      y = nextY;
    }
    return this.strokes.size - before;
  }

  private cut(x: number, y: number, right: number, down: number): void {
    const from = Math.max(0, entersAt(x, right), entersAt(y, down));
    const to = 1 - Math.max(0, entersAt(x + right, -right), entersAt(y + down, -down));
    const { round } = Math;
    if (from < to)
      this.stroke(round(x + from * right), round(y + from * down), round(x + to * right), round(y + to * down));
  }

  private stroke(x: number, y: number, toX: number, toY: number): void {
    const a = (x + MARGIN) * SPAN + y + MARGIN;
    const b = (toX + MARGIN) * SPAN + toY + MARGIN;
    const key = Math.min(a, b) * SPAN * SPAN + Math.max(a, b);
    if (a === b || this.strokes.has(key)) return;
    const isJoined = this.strokes.size > 0 && x === this.x && y === this.y;
    this.strokes.add(key);
    // The pairs after a move are lines.
    this.parts.push(`${isJoined ? '' : `m${x - this.x} ${y - this.y}`} ${toX - x} ${toY - y}`);
    this.x = toX;
    this.y = toY;
  }
}

/** The share of `change` after which a coordinate is within the margins. */
function entersAt(start: number, change: number): number {
  if (start < -MARGIN) return change > 0 ? (-MARGIN - start) / change : Infinity;
  if (start > TILE_SIZE + MARGIN) return change < 0 ? (TILE_SIZE + MARGIN - start) / change : Infinity;
  return 0;
}
