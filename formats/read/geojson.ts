import { distance as kilometresBetween } from 'geokdbush';
import type { Position } from '../../engine/graphs.js';
import type { Budget } from '../input/budget.js';
import type { ImportOptions } from '../options.js';
import { addNote, BadRow, type FileSummary, placeName, type RoadEnd, type Sink } from '../records.js';
import type { DrawnRoad } from '../shape-loader.js';
import { findColumn } from '../table/layout.js';
import { endColumns, spelledColumn } from '../table/roles.js';
import { idIn, labelsIn, objectIn, propertiesIn, type Reading } from './json-values.js';

type Item = Record<string, unknown>;

const CHARACTERS_PER_VALUE = 4;
/** A road and its two ends take as long to store as this many values. */
const VALUES_PER_LINE = 40;

/** A point is a city. A line string is a road between the cities at its two ends. */
export function readFeature(feature: Item, summary: FileSummary, options: ImportOptions, budget: Budget): Reading {
  const { _id, _labels, _label, _from, _to, ...properties } = propertiesIn(feature);
  const { type, coordinates } = objectIn(feature.geometry ?? {}, 'geometry');
  const keys = Object.keys(properties);
  budget.checkColumns(keys.length, 'a feature');
  const isRoad = type === 'LineString' || type === 'MultiLineString' || (type === undefined && _from !== undefined);
  const contents = isRoad ? 'roads' : 'cities';
  const column = (role: 'id' | 'name' | 'from' | 'to', guess: number | undefined): unknown => {
    const chosen = options[`${role}Column`];
    const index =
      chosen === 'none' ? undefined : ((chosen === undefined ? undefined : findColumn(keys, chosen)) ?? guess);
    return index === undefined ? undefined : (properties[keys[index]] ?? undefined);
  };
  const writtenId =
    _id ?? column('id', feature.id === undefined ? spelledColumn(keys, 'id', contents) : undefined) ?? feature.id;
  const id = writtenId === undefined ? undefined : idIn(writtenId, 'id');

  const addPoint = (sink: Sink): void => {
    if (type !== 'Point' && _id === undefined)
      throw new BadRow('is not a Point or a LineString', 'geometry', type ?? null);
    const [longitude, latitude] = type === 'Point' ? positionIn(coordinates) : [];
    const name = column('name', spelledColumn(keys, 'name', 'cities'));
    const located = { ...properties, name, ...(latitude === undefined ? {} : { latitude, longitude }) };
    sink.addCity({
      id: id ?? placeName([longitude, latitude]),
      labels: labelsIn(_labels, '_labels'),
      properties: located,
      isJunction: true,
    });
  };

  const addLines = (sink: Sink): void => {
    const lines = type === 'MultiLineString' ? coordinates : [coordinates ?? null];
    if (!Array.isArray(lines)) throw new BadRow('are not a list of lines', 'coordinates', coordinates);
    // Each line gets a copy of the properties.
    if (lines.length > 1)
      budget.check(
        'values',
        lines.length * (VALUES_PER_LINE + JSON.stringify(properties).length / CHARACTERS_PER_VALUE),
        'a feature',
      );
    const [pair] = endColumns(keys);
    const named = [_from ?? column('from', pair?.[0]), _to ?? column('to', pair?.[1])].map((end) =>
      end === undefined ? undefined : idIn(end, 'end'),
    );
    const isChosen = _from !== undefined || options.fromColumn !== undefined;
    const usesNames = lines.length === 1 && named.every((end) => end !== undefined && (isChosen || sink.hasCity(end)));
    if (_from === undefined)
      addNote(
        summary,
        'A line string is a one-way road unless --two-way is given. Its `distance`, if it has none, is its length in metres.',
      );
    const hasOwnGeometry = (properties.geometry ?? null) !== null;
    if (hasOwnGeometry && _from === undefined)
      addNote(
        summary,
        "Where a feature has a property `geometry`, that was kept, and its line is not the road's shape.",
      );
    for (const [index, points] of lines.map((line) => (line === null && usesNames ? [] : lineIn(line))).entries()) {
      const end = (side: number, position: Position | undefined): RoadEnd => {
        const place = position && { latitude: position[1], longitude: position[0] };
        return usesNames
          ? { id: named[side] as string, properties: place }
          : { id: placeName(position as Position), properties: place, isJunction: true };
      };
      const metres = points.reduce(
        (sum, point, i) => (i === 0 ? 0 : sum + 1000 * kilometresBetween(...points[i - 1], ...point)),
        0,
      );
      const length =
        _from === undefined && (lines.length > 1 || (properties.distance ?? null) === null)
          ? { distance: Math.round(metres * 1000) / 1000 }
          : {};
      const road: DrawnRoad = {
        id: id !== undefined && lines.length > 1 ? `${id}:${index + 1}` : id,
        label: labelsIn(_label, '_label')?.[0],
        from: end(0, points[0]),
        to: end(1, points.at(-1)),
        properties: { ...properties, ...length },
        line: points.length === 0 || hasOwnGeometry ? undefined : points,
      };
      sink.addRoad(road);
    }
  };
  return { format: 'GeoJSON', contents, add: isRoad ? addLines : addPoint };
}

function positionIn(value: unknown): Position {
  const [longitude, latitude]: unknown[] = Array.isArray(value) ? value : [];
  if (
    typeof longitude === 'number' &&
    typeof latitude === 'number' &&
    Math.abs(longitude) <= 180 &&
    Math.abs(latitude) <= 90
  ) {
    return [longitude, latitude];
  }
  throw new BadRow(
    'is not [longitude, latitude] in degrees. Reproject the file to WGS 84',
    'coordinates',
    value ?? null,
  );
}

function lineIn(value: unknown): Position[] {
  if (!Array.isArray(value) || value.length < 2)
    throw new BadRow('are not a line of two or more points', 'coordinates', value ?? null);
  return value.map(positionIn);
}
