import fc from 'fast-check';
import { Memory } from './memory.js';

export const wrap = (degrees) => (degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees);
export const along = (a, b, share) => [wrap(a[0] + share * wrap(b[0] - a[0])), a[1] + share * (b[1] - a[1])];
export const lineString = (coordinates) => ({ type: 'LineString', coordinates });

/** By the angle between two vectors, which shares nothing with the engine's haversines. */
export function metres(a, b) {
  const [u, v] = [a, b].map((position) => {
    const [x, y] = position.map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];
  });
  const norm = (sign) => Math.hypot(u[0] + sign * v[0], u[1] + sign * v[1], u[2] + sign * v[2]);
  return 2 * 6_371_008.8 * Math.atan2(norm(-1), norm(1));
}

/** Positions in one region: a town or a continent, also at the poles and across the 180th meridian. */
export const regions = fc
  .tuple(fc.constantFrom([7, 43], [180, -17], [-179.99, 78], [30, 89.999], [0, -90]), fc.constantFrom(0.01, 0.5, 80))
  .map(([[x, y], size]) => {
    const offset = fc.oneof(
      fc.integer({ min: -4, max: 4 }),
      fc.integer({ min: -4000, max: 4000 }).map((n) => n / 1000),
    );
    return fc
      .tuple(offset, offset)
      .map(([dx, dy]) => [wrap(x + (dx * size) / 4), Math.max(-90, Math.min(90, y + (dy * size) / 4))]);
  });

/** Roads as lines, of which some have a twin the other way. */
export const linesIn = (position, maxLength = 12) =>
  fc
    .array(fc.tuple(fc.array(position, { minLength: 2, maxLength: 4 }), fc.boolean()), { maxLength, size: 'max' })
    .map((roads) => roads.flatMap(([line, isTwoWay]) => (isTwoWay ? [line, line.toReversed()] : [line])));

/** Road `i` follows line `i`. A city's id is its position. */
export function mapOf(lines, propertiesOf = (_road) => ({})) {
  const ends = lines.flatMap((line) => [line[0], line.at(-1)]);
  return Memory.of({
    cities: Object.fromEntries(ends.map((end) => [`${end}`, { longitude: end[0], latitude: end[1] }])),
    roads: lines.map((line, road) => [
      `${line[0]}`,
      `${line.at(-1)}`,
      { ...propertiesOf(road), ...(line.length > 2 && { geometry: lineString(line) }) },
    ]),
  });
}

/** The streets of a square town of `size` × `size` junctions, one way each. */
export function streets(size, step = 0.001, [west, south] = [0, 0]) {
  const at = (x, y) => [wrap(west + x * step), south + y * step];
  const lines = [];
  for (let x = 0; x < size; x++)
    for (let y = 0; y + 1 < size; y++) lines.push([at(x, y), at(x, y + 1)], [at(y, x), at(y + 1, x)]);
  return lines;
}

const side = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
export const liesOn = (point, a, b) =>
  side(a, b, point) === 0 && [0, 1].every((axis) => (point[axis] - a[axis]) * (point[axis] - b[axis]) <= 0);
export const segmentsTouch = ([a, b], [c, d]) =>
  (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) ||
  liesOn(a, c, d) ||
  liesOn(b, c, d) ||
  liesOn(c, a, b) ||
  liesOn(d, a, b);
export const segmentsOf = (line) => line.slice(1).map((position, i) => [line[i], position]);

export function ringHolds(ring, [x, y]) {
  let isInside = false;
  for (let i = 1; i < ring.length; i++) {
    const [a, b] = [ring[i - 1], ring[i]];
    if (a[0] > x !== b[0] > x && y < a[1] + ((x - a[0]) * (b[1] - a[1])) / (b[0] - a[0])) isInside = !isInside;
  }
  return isInside;
}

export const polygonHolds = ([outline, ...holes], point) =>
  ringHolds(outline, point) && !holes.some((hole) => ringHolds(hole, point));
