import { isPlainObject, writeKey } from '../../engine/graphs.js';
import type { TextFile } from '../input/text-file.js';
import type { ImportOptions } from '../options.js';
import { BadRow, type Contents, checkCoordinates, type Part, type RoadEnd, type Sink } from '../records.js';
import { findLayout, type Layout } from '../table/layout.js';
import { readFeature } from './geojson.js';
import { isAnnotation, PendingAnnotations } from './json-annotations.js';
import { eachJsonItem, isJsonLines } from './json-items.js';
import { idIn, labelsIn, objectIn, propertiesIn, type Reading, readGraphType } from './json-values.js';

type Item = Record<string, unknown>;

const MAX_LAYOUTS = 1000;
const MAX_SIGNATURE_LENGTH = 10_000;

/** Any JSON with cities or roads. Cities may follow their roads, so the file is read once for each. */
export function jsonPart(file: TextFile, stated: Contents | undefined, options: ImportOptions): Part {
  const container = isJsonLines(file) ? 'JSON Lines' : 'JSON';
  const summary = file.summary(container);
  const plainFormat = summary.format;
  const layouts = new Map<string, Layout>();
  const layoutOf = (keys: string[], contents: Contents | undefined): Layout => {
    file.budget.checkColumns(keys.length, 'an item');
    const signature = `${contents} ${JSON.stringify(keys)}`;
    const layout = layouts.get(signature) ?? findLayout('this object', keys, contents, options);
    if (layouts.size < MAX_LAYOUTS && signature.length <= MAX_SIGNATURE_LENGTH) layouts.set(signature, layout);
    return layout;
  };
  let hasRoads = false;
  const annotations = new PendingAnnotations(file.budget, summary);
  const read = (wanted: Contents, sink: Sink): Promise<void> =>
    eachJsonItem(file, (parse, line, listed) => {
      // Each pass reports the items of its own kind, and the first also those whose kind is unclear.
      let reading: Reading;
      try {
        const item = objectIn(parse(), 'item');
        if (isAnnotation(item)) {
          if (wanted === 'cities') annotations.keep(JSON.stringify(item), line);
          return;
        }
        reading = readItem(item, listed ?? stated, layoutOf, (feature) =>
          readFeature(feature, summary, options, file.budget),
        );
      } catch (error) {
        if (wanted === 'cities') sink.reject(line, error);
        return;
      }
      hasRoads ||= reading.contents === 'roads';
      summary.format =
        reading.format === 'GeoJSON'
          ? plainFormat.replace('JSON', 'GeoJSON')
          : `${reading.format} ${plainFormat}`.trim();
      if (reading.contents === wanted) sink.row(line, () => reading.add(sink));
    });
  return {
    summary,
    readCities: (sink) => read('cities', sink),
    readRoads: async (sink) => (hasRoads ? read('roads', sink) : undefined),
    readRestrictions: (sink) => annotations.addTo(sink),
  };
}

function readItem(
  item: Item,
  contents: Contents | undefined,
  layoutOf: (keys: string[], contents: Contents | undefined) => Layout,
  asFeature: (feature: Item) => Reading,
): Reading {
  if (item.type === 'Feature') return asFeature(item);
  // arangodump wraps each document.
  if (typeof item.type === 'number' && isPlainObject(item.data) && '_key' in item.data) return readDocument(item.data);
  if ('_key' in item || '_from' in item || typeof item._id === 'string') return readDocument(item);
  return readOwn(item) ?? readFlat(item, layoutOf(Object.keys(item), contents));
}

/** Wayline's own export. APOC's has the same shape under other names. */
function readOwn(item: Item): Reading | undefined {
  if (item.type === 'graph' && 'graphType' in item) {
    return {
      format: 'Wayline',
      contents: 'cities',
      add: (sink) => sink.declareGraph(undefined, readGraphType(item.graphType)),
    };
  }
  const isCity = (item.type === 'city' || item.type === 'node') && Array.isArray(item.labels);
  const isRoad =
    (item.type === 'road' && isPlainObject(item.properties)) ||
    (item.type === 'relationship' && isPlainObject(item.start));
  if (!isCity && !isRoad) return undefined;
  const format = item.type === 'city' || item.type === 'road' ? 'Wayline' : 'APOC';
  const end = (column: string, other: string): RoadEnd => ({
    id: idIn(item[column] ?? objectIn(item[other], column).id, column),
    column,
  });
  const add = (sink: Sink): void => {
    const [id, properties] = [item.id === undefined ? undefined : idIn(item.id, 'id'), propertiesIn(item)];
    if (isCity) sink.addCity({ id, labels: labelsIn(item.labels, 'labels'), properties });
    else
      sink.addRoad({
        id,
        label: labelsIn(item.label, 'label')?.[0],
        from: end('from', 'start'),
        to: end('to', 'end'),
        properties,
      });
  };
  return { format, contents: isCity ? 'cities' : 'roads', add };
}

/** An ArangoDB document. Its collection becomes its label. */
function readDocument({ _id, _key, _rev, _from, _to, ...properties }: Item): Reading {
  const isRoad = _from !== undefined || _to !== undefined;
  const add = (sink: Sink): void => {
    const id = (_id ?? _key) === undefined ? undefined : idIn(_id ?? _key, _id === undefined ? '_key' : '_id');
    const label = _id !== undefined && id?.includes('/') ? id.slice(0, id.indexOf('/')) : undefined;
    const end = (value: unknown, column: string): RoadEnd => ({ id: idIn(value, column), column, isHandle: true });
    if (isRoad) sink.addRoad({ id, label, from: end(_from, '_from'), to: end(_to, '_to'), properties });
    else sink.addCity({ id, labels: label === undefined ? undefined : [label], properties });
  };
  return { format: 'ArangoDB', contents: isRoad ? 'roads' : 'cities', add };
}

/** An object whose keys are like a table's headers. */
function readFlat(item: Item, { headers, contents, roles }: Layout): Reading {
  const add = (sink: Sink): void => {
    const at = (index: number | undefined): unknown => (index === undefined ? undefined : item[headers[index]]);
    const properties: Item = {};
    for (const [index, key] of headers.entries()) {
      const role = (['name', 'latitude', 'longitude'] as const).find((candidate) => roles[candidate] === index);
      if (key === 'properties' && isPlainObject(item[key]))
        for (const [name, value] of Object.entries(item[key])) writeKey(properties, name, value);
      else if (role || !Object.values(roles).includes(index)) writeKey(properties, role ?? key, item[key]);
    }
    const id = roles.id === undefined ? undefined : idIn(at(roles.id), headers[roles.id]);
    const labels = labelsIn(at(roles.label), 'label');
    if (contents === 'cities') {
      checkCoordinates(properties);
      sink.addCity({ id, labels, properties });
      return;
    }
    const [from, to] = [roles.from, roles.to].map((index = 0) => ({
      id: idIn(at(index), headers[index]),
      column: headers[index],
    }));
    const { twoWay, ...rest } = properties;
    if (twoWay !== undefined && typeof twoWay !== 'boolean') throw new BadRow('is not true or false', 'twoWay', twoWay);
    sink.addRoad({ id, label: labels?.[0], from, to, properties: rest, isTwoWay: twoWay });
  };
  return { format: '', contents, add };
}
