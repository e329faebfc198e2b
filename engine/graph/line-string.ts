import { isPlainObject, type Json } from './properties.js';

/** The road property that holds a shape. */
export const SHAPE_PROPERTY = 'geometry';

/** Longitude and latitude, and perhaps a height. */
export type LinePoint = readonly number[];
export type LineString = { readonly type: 'LineString'; readonly coordinates: readonly LinePoint[] };

/** Whether it is a GeoJSON LineString on the globe. It may have further members. */
export function isLineString(value: unknown): value is LineString {
  if (!isPlainObject(value) || value.type !== 'LineString') return false;
  const { coordinates } = value;
  return Array.isArray(coordinates) && coordinates.length >= 2 && coordinates.every(isPoint);
}

function isPoint(point: unknown): boolean {
  if (!Array.isArray(point)) return false;
  for (const number of point) if (typeof number !== 'number') return false;
  return Math.abs(point[0]) <= 180 && Math.abs(point[1]) <= 90;
}

// A packed line is a byte of flags, and then its numbers. Degrees with at most seven decimals, as maps have them, are
// variable-length differences from the point before. Any others are 64-bit floats.

const IS_ROUNDED = 1;
const HAS_HEIGHTS = 2;
const HAS_TYPE_LAST = 4;
const UNITS_PER_DEGREE = 1e7;
const FLOAT_BYTES = 8;

const float = new Float64Array(1);
const floatBytes = new Uint8Array(float.buffer);

/** Whether unpacking would give exactly this value again. */
export function isPackable(value: Json): value is LineString {
  if (!isLineString(value) || Object.keys(value).length !== 2) return false;
  const { length } = value.coordinates[0];
  return length <= 3 && value.coordinates.every((point) => point.length === length);
}

export function mostPackedBytes({ coordinates }: LineString): number {
  return 1 + coordinates.length * coordinates[0].length * FLOAT_BYTES;
}

const isRounded = (degrees: number): boolean => Math.round(degrees * UNITS_PER_DEGREE) / UNITS_PER_DEGREE === degrees;

/** Returns where it ends. */
export function packLine(line: LineString, bytes: Uint8Array, start: number): number {
  const { coordinates } = line;
  const flags =
    (coordinates.every((point) => isRounded(point[0]) && isRounded(point[1])) ? IS_ROUNDED : 0) |
    (coordinates[0].length === 3 ? HAS_HEIGHTS : 0) |
    (Object.keys(line)[0] === 'type' ? 0 : HAS_TYPE_LAST);
  bytes[start] = flags;
  let at = start + 1;
  const previous = [0, 0];
  for (const point of coordinates) {
    for (let axis = 0; axis < point.length; axis++) {
      if (axis < 2 && flags & IS_ROUNDED) {
        const units = Math.round(point[axis] * UNITS_PER_DEGREE);
        // It may wrap around, as the sum does again.
        const difference = (units - previous[axis]) | 0;
        previous[axis] = units;
        let rest = ((difference << 1) ^ (difference >> 31)) >>> 0;
        for (; rest >= 128; rest >>>= 7) bytes[at++] = rest | 128;
        bytes[at++] = rest;
      } else {
        float[0] = point[axis];
        for (let index = 0; index < FLOAT_BYTES; index++) bytes[at++] = floatBytes[index];
      }
    }
  }
  return at;
}

export function unpackLine(bytes: Uint8Array, start: number, end: number): LineString {
  const coordinates = unpackPoints(bytes, start, end, true);
  return bytes[start] & HAS_TYPE_LAST ? { coordinates, type: 'LineString' } : { type: 'LineString', coordinates };
}

/** Where the next number is read. */
let cursor = 0;

export function unpackPoints(bytes: Uint8Array, start: number, end: number, wantsHeights: boolean): number[][] {
  const flags = bytes[start];
  const points: number[][] = [];
  let east = 0;
  let north = 0;
  for (cursor = start + 1; cursor < end; ) {
    let point: number[];
    if (flags & IS_ROUNDED) {
      east = (east + readDifference(bytes)) | 0;
      north = (north + readDifference(bytes)) | 0;
      point = [east / UNITS_PER_DEGREE, north / UNITS_PER_DEGREE];
    } else {
      point = [readFloat(bytes), readFloat(bytes)];
    }
    if (flags & HAS_HEIGHTS) {
      const height = readFloat(bytes);
      if (wantsHeights) point = [point[0], point[1], height];
    }
    points.push(point);
  }
  return points;
}

function readDifference(bytes: Uint8Array): number {
  let folded = 0;
  for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
    byte = bytes[cursor++];
    folded |= (byte & 127) << shift;
  }
  return (folded >>> 1) ^ -(folded & 1);
}

function readFloat(bytes: Uint8Array): number {
  for (let index = 0; index < FLOAT_BYTES; index++) floatBytes[index] = bytes[cursor++];
  return float[0];
}
