import { isPlainObject } from '../../engine/graphs.js';
import { endColumns } from '../columns/ends.js';
import type { Given, Headers, ReadyRow, Row } from '../columns/rows.js';
import type { Contents, RoadEnd, Sink } from '../records.js';
import { type Item, idIn, labelsIn, objectIn, propertiesIn, readGraphType } from './values.js';

/** An item, with the tool whose shape it has. */
export interface Reading {
  readonly format: string;
  readonly row: Row | ReadyRow;
}

/** Where an item stands. */
export interface Place {
  readonly line: number;
  readonly headers: Headers;
  /** What its list, or the user, says it is. */
  readonly contents: Contents | undefined;
  /** Its key, in an object of items. */
  readonly id?: string | undefined;
  readonly isUndirected?: boolean;
  /** The member in which this kind of document keeps an item's properties. */
  readonly nest?: string | undefined;
}

export function readItem(item: Item, place: Place): Reading {
  // arangodump wraps each document.
  if (typeof item.type === 'number' && isPlainObject(item.data) && '_key' in item.data)
    return readDocument(item.data, place);
  const isDocument = typeof item._id === 'string' && endColumns(Object.keys(item), 'usual').length === 0;
  if ('_key' in item || '_from' in item || isDocument) return readDocument(item, place);
  return (
    readOwn(item, place) ??
    readApoc(item, place) ??
    readCytoscape(item, place) ?? { format: '', row: flatRow(item, place) }
  );
}

function readOwn(item: Item, { line }: Place): Reading | undefined {
  const ready = (contents: Contents, add: (sink: Sink) => void): Reading => ({
    format: 'Wayline',
    row: { line, contents, add },
  });
  const id = (): string | undefined => (item.id === undefined ? undefined : idIn(item.id, 'id'));
  if (item.type === 'graph' && 'graphType' in item)
    return ready('cities', (sink) => sink.declareGraph(undefined, readGraphType(item.graphType)));
  if (item.type === 'city' && Array.isArray(item.labels)) {
    return ready('cities', (sink) =>
      sink.addCity({ id: id(), labels: labelsIn(item.labels, 'labels'), properties: propertiesIn(item) }),
    );
  }
  if (item.type !== 'road' || !isPlainObject(item.properties)) return undefined;
  return ready('roads', (sink) => {
    const [from, to] = ['from', 'to'].map((column) => ({ id: idIn(item[column], column), column }));
    sink.addRoad({ id: id(), label: labelsIn(item.label, 'label')?.[0], from, to, properties: propertiesIn(item) });
  });
}

/** An element of a database, which gives every role itself. */
function storedRow(contents: Contents, properties: Item, given: Given, { line, headers }: Place): Row {
  const header = headers.of(`stored ${contents}`, Object.keys(properties), () => ({
    typing: 'stored',
    contents,
    roles: { id: null, label: null, from: null, to: null },
    firstProperty: 0,
  }));
  return { line, header, cells: Object.values(properties), given };
}

function readApoc(item: Item, place: Place): Reading | undefined {
  const isCity = item.type === 'node' && Array.isArray(item.labels);
  if (!isCity && (item.type !== 'relationship' || !isPlainObject(item.start))) return undefined;
  const id = item.id === undefined ? place.id : idIn(item.id, 'id');
  const end = (column: string): RoadEnd => ({ id: idIn(objectIn(item[column], column).id, column), column });
  const given = isCity
    ? { id, labels: labelsIn(item.labels, 'labels') }
    : { id, labels: labelsIn(item.label, 'label'), from: end('start'), to: end('end') };
  return { format: 'APOC', row: storedRow(isCity ? 'cities' : 'roads', propertiesIn(item), given, place) };
}

/** An ArangoDB document. Its collection becomes its label. */
function readDocument({ _id, _key, _rev, _from, _to, ...properties }: Item, place: Place): Reading {
  const id = (_id ?? _key) === undefined ? undefined : idIn(_id ?? _key, _id === undefined ? '_key' : '_id');
  const labels = _id !== undefined && id?.includes('/') ? [id.slice(0, id.indexOf('/'))] : undefined;
  const end = (value: unknown, column: string): RoadEnd => ({ id: idIn(value, column), column, isHandle: true });
  const row =
    _from === undefined && _to === undefined
      ? storedRow('cities', properties, { id, labels }, place)
      : storedRow('roads', properties, { id, labels, from: end(_from, '_from'), to: end(_to, '_to') }, place);
  return { format: 'ArangoDB', row };
}

function readCytoscape({ data, group, ...others }: Item, place: Place): Reading | undefined {
  if (!isPlainObject(data) || 'id' in others || 'name' in others || endColumns(Object.keys(others), 'usual').length > 0)
    return undefined;
  const { id, source, target, ...properties } = data;
  const isRoad = source !== undefined && target !== undefined && place.contents !== 'cities';
  if (!isRoad && id === undefined) return undefined;
  const item = isRoad ? { id, source, target, properties } : { id, properties: { ...properties, source, target } };
  const row = flatRow(
    { ...item, properties: { ...others, ...item.properties } },
    { ...place, contents: isRoad ? 'roads' : 'cities' },
  );
  return { format: 'Cytoscape', row };
}

/** An object whose keys are like a table's headers. Its properties may lie one level down. */
export function flatRow(item: Item, place: Place): Row {
  const { line, headers, contents, id, isUndirected } = place;
  const isNest = ([key, value]: [string, unknown]): boolean =>
    (key === 'properties' || key === 'attributes' || key === place.nest) && isPlainObject(value);
  const entries = Object.entries(item);
  const outer = entries.filter((entry) => !isNest(entry) && entry[1] !== undefined);
  const inner = entries.filter(isNest).flatMap(([, value]) => Object.entries(value as Item));
  const all = [...outer, ...inner.filter(([, value]) => value !== undefined)];
  const form = `flat ${contents} ${outer.length} ${id !== undefined}`;
  const header = headers.of(
    form,
    all.map(([key]) => key),
    () => ({
      typing: 'typed',
      contents,
      firstProperty: outer.length,
      roles: id !== undefined && !('id' in item) ? { id: null } : {},
    }),
  );
  const given = id === undefined && !isUndirected ? undefined : { id, isTwoWay: isUndirected };
  return { line, header, cells: all.map(([, value]) => value), given };
}
