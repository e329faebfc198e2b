import { isPlainObject } from '../graph/properties.js';
import type { Position } from '../graph/spatial-index.js';
import { badArgument } from '../model/arguments.js';
import { quote } from '../model/errors.js';

/** Closed rings: the outline, and then its holes. */
export type Polygon = readonly (readonly Position[])[];

/** Checks that the argument `name` is a GeoJSON Polygon or MultiPolygon, or a Feature of one. */
export function readPolygons(name: string, value: unknown): Polygon[] {
  const refuse = (cause: string): Error =>
    badArgument(`\`${name}\` must be a GeoJSON Polygon or MultiPolygon, but ${cause}.`);

  function listAt(path: string, list: unknown, least: number, items: string): unknown[] {
    if (Array.isArray(list) && list.length >= least) return list;
    throw refuse(`\`${path}\` is ${list === undefined ? 'missing' : quote(list)}, where a list of ${items} belongs`);
  }

  function ringAt(path: string, list: unknown): Position[] {
    const ring = listAt(path, list, 4, 'four or more positions');
    if (!ring.every(isOnGlobe)) {
      const index = ring.findIndex((position) => !isOnGlobe(position));
      const wanted = '[longitude, latitude] within ±180 and ±90';
      throw refuse(`\`${path}[${index}]\` is ${quote(ring[index])}, where ${wanted} belongs`);
    }
    const [first, last] = [ring[0], ring[ring.length - 1]];
    if (first[0] === last[0] && first[1] === last[1]) return ring;
    throw refuse(`the ring \`${path}\` is not closed: repeat its first position at its end`);
  }

  const polygonAt = (path: string, list: unknown): Polygon =>
    Array.from(listAt(path, list, 1, 'one or more rings'), (ring, index) => ringAt(`${path}[${index}]`, ring));

  const isFeature = isPlainObject(value) && value.type === 'Feature';
  const geometry = isFeature ? value.geometry : value;
  if (!isPlainObject(geometry)) throw refuse(`${isFeature ? 'its `geometry`' : 'it'} is ${quote(geometry)}`);
  const { type, coordinates } = geometry;
  if (type === 'Polygon') return [polygonAt('coordinates', coordinates)];
  if (type !== 'MultiPolygon') throw refuse(`its \`type\` is ${type === undefined ? 'missing' : quote(type)}`);
  return Array.from(listAt('coordinates', coordinates, 0, 'polygons'), (polygon, index) =>
    polygonAt(`coordinates[${index}]`, polygon),
  );
}

function isOnGlobe(position: unknown): position is Position {
  if (!Array.isArray(position) || typeof position[0] !== 'number' || typeof position[1] !== 'number') return false;
  return Math.abs(position[0]) <= 180 && Math.abs(position[1]) <= 90;
}
