import type { Position } from '../graph/spatial-index.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Cells } from './cells.js';
import { sideOf } from './plane.js';

interface Ring {
  /** In cells. Closed, with the cells on its left. */
  readonly corners: Position[];
  /** The number of cells within it; negative for a hole. */
  readonly area: number;
  /** The cells whose east side it passes. */
  readonly walls: Position[];
}

/**
 * The polygons around cells, each as its outline and then its holes; null if they have more than `maxCorners`. Holes of
 * fewer than `minHole` cells are filled. Rings join the middles of the cells' sides, so no two touch, even where cells
 * meet at a corner.
 */
export function* outlinesOf(cells: Cells, minHole: number, maxCorners: number): Task<Position[][][] | null> {
  // Every ring passes the west side of some cell.
  const starts: number[] = [];
  yield* cells.forEach((x, y) => {
    if (!cells.has(x - 1, y)) starts.push(y * cells.columns + x);
  });
  const ringAt = new Map<number, Ring>();
  const hasIsland = (hole: Ring): boolean =>
    hole.walls.some(([wall, y]) => {
      let x = wall + 1;
      while (!cells.has(x, y)) x++;
      return ringAt.get(y * cells.columns + x) !== hole;
    });
  const polygons = new Map<Ring, Position[][]>();
  const holes: Ring[] = [];
  let cornerCount = 0;
  for (const start of starts) {
    if (ringAt.has(start)) continue;
    const ring = yield* trace(cells, start, ringAt);
    if (ring.area < 0 && ring.area > -minHole && !hasIsland(ring)) continue;
    cornerCount += ring.corners.length;
    if (cornerCount > maxCorners) return null;
    if (ring.area > 0) polygons.set(ring, [ring.corners]);
    else holes.push(ring);
  }
  // West of a hole, across cells, lies another ring of its polygon: the outline, or a hole that reaches farther west.
  const outlineOf = new Map<Ring, Ring>();
  for (const hole of holes) {
    let ring = hole;
    while (ring.area < 0) {
      let [x, y] = ring.walls.reduce((west, wall) => (wall[0] < west[0] ? wall : west));
      while (cells.has(x - 1, y)) x--;
      ring = ringAt.get(y * cells.columns + x) as Ring;
      ring = outlineOf.get(ring) ?? ring;
      yield;
    }
    outlineOf.set(hole, ring);
    polygons.get(ring)?.push(hole.corners);
  }
  return [...polygons.values()];
}

/** Walks round from the west side of the cell `start`, and notes the ring for each west side that it passes. */
function* trace(cells: Cells, start: number, ringAt: Map<number, Ring>): Task<Ring> {
  const { columns, rows } = cells;
  const [startX, startY] = [start % columns, Math.floor(start / columns)];
  const ring = { corners: [] as Position[], area: 0, walls: [] as Position[] };
  const { corners } = ring;
  // The walk is on the right side of cell (x, y), heading (dx, dy).
  let [x, y, dx, dy] = [startX, startY, 0, -1];
  let steps = 0;
  do {
    if (dy < 0) ringAt.set(y * columns + x, ring);
    if (dy > 0) ring.walls.push([x, y]);
    ring.area += dy > 0 ? x + 1 : dy * x;
    const middle: Position = [x + (1 + dy) / 2, y + (1 - dx) / 2];
    const end: Position = [middle[0] + dx / 2, middle[1] + dy / 2];
    extend(corners, middle);
    // The globe's edge cuts cells off from their margin, so there the corners stay.
    if (end[0] % columns === 0 || end[1] % rows === 0) extend(corners, end);
    if (!cells.has(x + dx, y + dy)) [dx, dy] = [-dy, dx];
    else if (!cells.has(x + dx + dy, y + dy - dx)) [x, y] = [x + dx, y + dy];
    else [x, y, dx, dy] = [x + dx + dy, y + dy - dx, dy, -dx];
    if (++steps % STEPS_PER_PAUSE === 0) yield;
  } while (x !== startX || y !== startY || dy !== -1);
  extend(corners, corners[0]);
  // A start in the middle of a straight side is no corner.
  if (sideOf(corners[corners.length - 2], corners[0], corners[1]) === 0) {
    corners.shift();
    corners[corners.length - 1] = corners[0];
  }
  yield;
  return ring;
}

function extend(corners: Position[], next: Position): void {
  const count = corners.length;
  if (count >= 2 && sideOf(corners[count - 2], corners[count - 1], next) === 0) corners.pop();
  corners.push(next);
}
