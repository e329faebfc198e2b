import type { City, Line } from '../api.js';

// Cities, roads and paths as a table's cells hold them.

type Document = Readonly<Record<string, unknown>>;
export type CityDocument = Document & { readonly _id: string };
export type RoadDocument = CityDocument & { readonly _from: string; readonly _to: string };
export type PathDocument = Document & {
  readonly vertices: readonly CityDocument[];
  readonly edges: readonly RoadDocument[];
};

export const isDocument = (value: unknown): value is Document =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const hasId = (value: unknown): value is CityDocument => isDocument(value) && typeof value._id === 'string';

export const isRoad = (value: unknown): value is RoadDocument =>
  hasId(value) && typeof value._from === 'string' && typeof value._to === 'string';

export const isCity = (value: unknown): value is CityDocument => hasId(value) && !isRoad(value);

export function isPath(value: unknown): value is PathDocument {
  if (!isDocument(value) || !Array.isArray(value.vertices) || !Array.isArray(value.edges)) return false;
  return value.vertices.length > 0 && value.vertices.every(isCity) && value.edges.every(isRoad);
}

export function isLine(value: unknown): value is Line {
  if (!isDocument(value) || value.type !== 'LineString' || !Array.isArray(value.coordinates)) return false;
  return value.coordinates.every((point) => Number.isFinite(point?.[0]) && Number.isFinite(point[1]));
}

export function cityOf({ _id, name, latitude, longitude }: CityDocument): City {
  return {
    id: _id,
    name: typeof name === 'string' || typeof name === 'number' ? String(name) : null,
    latitude: typeof latitude === 'number' ? latitude : null,
    longitude: typeof longitude === 'number' ? longitude : null,
  };
}

/** Every city and road within a value, however deep. */
export function* elementsIn(value: unknown): Generator<CityDocument> {
  if (hasId(value)) yield value;
  else if (typeof value === 'object' && value !== null)
    for (const item of Object.values(value)) yield* elementsIn(item);
}
