import type { Box, Position } from '../graph/spatial-index.js';

// Longitude and latitude as a plane, which is how GeoJSON reads them.

const crossesMeridian = (a: Position, b: Position): boolean => Math.abs(b[0] - a[0]) > 180;

/** A line that crosses the 180th meridian takes all longitudes. */
export function boxAround(line: readonly Position[]): Box {
  const box = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (let i = 0; i < line.length; i++) {
    const isRound = i > 0 && crossesMeridian(line[i - 1], line[i]);
    box.west = Math.min(box.west, isRound ? -180 : line[i][0]);
    box.east = Math.max(box.east, isRound ? 180 : line[i][0]);
    box.south = Math.min(box.south, line[i][1]);
    box.north = Math.max(box.north, line[i][1]);
  }
  return box;
}

export function boxBetween(a: Position, b: Position): Box {
  return {
    west: Math.min(a[0], b[0]),
    south: Math.min(a[1], b[1]),
    east: Math.max(a[0], b[0]),
    north: Math.max(a[1], b[1]),
  };
}

export function boxesMeet(one: Box, other: Box): boolean {
  return one.west <= other.east && other.west <= one.east && one.south <= other.north && other.south <= one.north;
}

/** A line in parts, of which none crosses the 180th meridian. */
export function cutAtMeridian(line: readonly Position[]): (readonly Position[])[] {
  if (!line.some((position, i) => i > 0 && crossesMeridian(line[i - 1], position))) return [line];
  const parts = [[line[0]]];
  for (let i = 1; i < line.length; i++) {
    const [a, b] = [line[i - 1], line[i]];
    if (crossesMeridian(a, b)) {
      const before = 180 - Math.abs(a[0]);
      const latitude = a[1] + (before && before / (before + 180 - Math.abs(b[0]))) * (b[1] - a[1]);
      parts[parts.length - 1].push([Math.sign(a[0]) * 180, latitude]);
      parts.push([[Math.sign(b[0]) * 180, latitude]]);
    }
    parts[parts.length - 1].push(b);
  }
  return parts;
}

/** 1 if `point` is to the left of the line from `a` through `b`, -1 to the right, and 0 on it. */
export function sideOf(a: Position, b: Position, point: Position): number {
  return Math.sign((b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0]));
}

/** Touching counts. */
export function segmentsMeet(a: Position, b: Position, c: Position, d: Position): boolean {
  return (
    sideOf(a, b, c) * sideOf(a, b, d) <= 0 &&
    sideOf(c, d, a) * sideOf(c, d, b) <= 0 &&
    boxesMeet(boxBetween(a, b), boxBetween(c, d))
  );
}

export function lineMeetsBox(line: readonly Position[], box: Box): boolean {
  const { west, south, east, north } = box;
  const meets = (a: Position, b: Position): boolean =>
    boxesMeet(boxBetween(a, b), box) &&
    (sideOf(a, b, [west, south]) * sideOf(a, b, [east, north]) <= 0 ||
      sideOf(a, b, [west, north]) * sideOf(a, b, [east, south]) <= 0);
  return cutAtMeridian(line).some((part) => part.some((position, i) => i > 0 && meets(part[i - 1], position)));
}
