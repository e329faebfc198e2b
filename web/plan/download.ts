import { element } from '../dom.js';
import type { ServiceArea, Trip } from './answers.js';

const GPX = 'http://www.topografix.com/GPX/1/1';
const NOT_IN_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function collection(features: object[], credit: string | null): string {
  return JSON.stringify({ type: 'FeatureCollection', ...(credit && { credit }), features });
}

export function tripAsGeoJson({ cost, totals, geometry }: Trip, name: string, credit: string | null): string {
  const coordinates = geometry?.coordinates ?? [];
  const sums = Object.fromEntries(totals.map(({ measure, amount }) => [measure.property, amount]));
  const feature = {
    type: 'Feature',
    properties: { name, cost, totals: sums },
    geometry:
      coordinates.length > 1 ? { type: 'LineString', coordinates } : { type: 'Point', coordinates: coordinates[0] },
  };
  return collection([feature], credit);
}

export function areasAsGeoJson(areas: readonly ServiceArea[], credit: string | null): string {
  return collection(
    areas.map(({ maxCost, geometry }) => ({ type: 'Feature', properties: { maxCost }, geometry })),
    credit,
  );
}

/** The serializer escapes all text. */
export function tripAsGpx({ geometry }: Trip, name: string, credit: string | null): string {
  const xml = document.implementation.createDocument(GPX, null);
  const node = (tag: string, children: (Node | string)[], attributes: Record<string, string> = {}): Element => {
    const made = xml.createElementNS(GPX, tag);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    for (const child of children) made.append(typeof child === 'string' ? child.replace(NOT_IN_XML, '\ufffd') : child);
    return made;
  };
  const points = (geometry?.coordinates ?? []).map(([longitude, latitude]) =>
    node('trkpt', [], { lat: latitude.toFixed(7), lon: longitude.toFixed(7) }),
  );
  const metadata = node('metadata', [node('name', [name]), ...(credit ? [node('desc', [credit])] : [])]);
  const track = node('trk', [node('name', [name]), node('trkseg', points)]);
  const root = node('gpx', [metadata, track], { version: '1.1', creator: 'Wayline' });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(root)}\n`;
}

export function download(fileName: string, text: string): void {
  const type = fileName.endsWith('.gpx') ? 'application/gpx+xml' : 'application/geo+json';
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
