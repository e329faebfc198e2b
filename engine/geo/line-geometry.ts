import type { JsonObject } from '../graph/properties.js';
import type { Position } from '../graph/spatial-index.js';
import { cutAtMeridian } from './plane.js';

const hasLength = (part: readonly Position[]): boolean => part.some(([x, y]) => x !== part[0][0] || y !== part[0][1]);

/** A GeoJSON LineString. With `isCut`, one that crosses the 180th meridian is a MultiLineString, as RFC 7946 asks. */
export function lineGeometry(line: readonly Position[], isCut: boolean): JsonObject {
  const parts = isCut ? cutAtMeridian(line) : [line];
  // A position on the meridian itself leaves a part that is only a point.
  const kept = parts.length === 1 ? parts : parts.filter(hasLength);
  if (kept.length > 1) return { type: 'MultiLineString', coordinates: kept };
  return { type: 'LineString', coordinates: kept[0] ?? parts[0] };
}
