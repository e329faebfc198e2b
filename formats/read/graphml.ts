import { Duration, writeKey } from '../../engine/graphs.js';
import { ownCopy } from '../../engine/model.js';
import { ANNOTATION_KEY, DURATION_TYPE } from '../annotations.js';
import { eachPaced } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { type XmlEvent, xmlEvents } from '../input/xml.js';
import { addNote, BadRow, type FileSummary, type Part, type Sink } from '../records.js';
import { MEASURES } from '../table/columns.js';
import { readBoolean, readNumber } from '../table/numbers.js';
import { spelledColumn } from '../table/roles.js';
import { PendingAnnotations } from './json-annotations.js';
import { restoreShape } from './shape-text.js';

interface Key {
  readonly name: string | undefined;
  readonly type: string;
  readonly domain: string;
  fallback?: string;
}

interface Element {
  readonly tag: string;
  readonly line: number;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly data: Map<Key, string>;
  readonly isUndirected: boolean;
  characters: number;
}

const CITY_LABELS = ['_labels', 'labelV', 'labels'];
const ROAD_LABELS = ['_label', 'labelE', 'label'];

export function graphmlPart(file: TextFile): Part {
  const summary = file.summary('GraphML');
  // NetworkX writes the key of a parallel edge as its id, so ids repeat.
  let roadIds: Set<string | undefined> | null;
  const annotations = new PendingAnnotations(file.budget, summary);
  const readCities = (sink: Sink): Promise<void> => {
    roadIds = new Set();
    return eachElement(file, summary, annotations, (element, isGeographic) => {
      const { tag, line, attributes } = element;
      if (tag === 'edge' && attributes.id !== undefined)
        roadIds = roadIds?.has(attributes.id) ? null : (roadIds?.add(ownCopy(attributes.id)) ?? null);
      if (tag === 'hyperedge') sink.reject(line, new BadRow('a hyperedge is no road'));
      if (tag === 'node') sink.row(line, () => addCity(element, isGeographic, sink));
    });
  };
  const readRoads = (sink: Sink): Promise<void> => {
    if (roadIds === null) addNote(summary, 'Edge ids repeat, so the roads got new ones.');
    return eachElement(
      file,
      summary,
      null,
      (element) => element.tag === 'edge' && sink.row(element.line, () => addRoad(element, roadIds !== null, sink)),
    );
  };
  return { summary, readCities, readRoads, readRestrictions: (sink) => annotations.addTo(sink) };
}

function required({ attributes }: Element, name: string): string {
  const value = attributes[name];
  if (!value) throw new BadRow('is missing', name, '');
  return value;
}

function addCity(element: Element, isGeographic: boolean, sink: Sink): void {
  const { label, properties } = contentsOf(element, CITY_LABELS);
  const keys = Object.keys(properties);
  const isOwn = [...element.data.keys()].some(({ name }) => name === '_labels');
  for (const [role, axis] of isOwn
    ? []
    : ([
        ['latitude', 'y'],
        ['longitude', 'x'],
      ] as const)) {
    const index = spelledColumn(keys, role, 'cities');
    const name = index === undefined ? (isGeographic && axis in properties ? axis : undefined) : keys[index];
    if (name === undefined) continue;
    const value = properties[name];
    delete properties[name];
    properties[role] = typeof value === 'string' ? numberIn(value, name) : value;
  }
  // In Gephi and yEd, a node's label is its caption.
  if (!isOwn && label === undefined && properties.name === undefined)
    [properties.name, properties.label] = [properties.label, undefined];
  sink.addCity({ id: required(element, 'id'), labels: label?.split(isOwn ? ';' : /[:;]/).filter(Boolean), properties });
}

function addRoad(element: Element, keepsIds: boolean, sink: Sink): void {
  const [from, to] = ['source', 'target'].map((column) => ({ id: required(element, column), column }));
  const { id, directed } = element.attributes;
  const isTwoWay = directed === undefined ? element.isUndirected : directed === 'false';
  const { label, properties } = contentsOf(element, ROAD_LABELS);
  if ([...element.data.keys()].some(({ name }) => name === '_label')) restoreShape(properties);
  sink.addRoad({ id: keepsIds ? id : undefined, from, to, isTwoWay, label, properties });
}

function contentsOf(
  { data }: Element,
  labelNames: readonly string[],
): { label: string | undefined; properties: Record<string, unknown> } {
  const labelKey = labelNames.flatMap((name) => [...data.keys()].filter((key) => key.name === name))[0];
  const properties: Record<string, unknown> = {};
  for (const [key, text] of data) {
    if (key !== labelKey && key.name !== undefined) writeKey(properties, key.name, readValue(key.name, key.type, text));
  }
  return { label: labelKey && data.get(labelKey), properties };
}

function readValue(name: string, type: string, text: string): unknown {
  const trimmed = text.trim();
  if (type === 'string') {
    // OSMnx declares every attribute a string.
    return MEASURES.test(name) && !trimmed.includes(',') && !Number.isNaN(readNumber(trimmed, 'point'))
      ? Number(trimmed)
      : text;
  }
  if (type === DURATION_TYPE) {
    const duration = Duration.parse(trimmed);
    if (duration === null) throw new BadRow('is not a duration', name, text);
    return duration;
  }
  if (trimmed === '' || trimmed.toLowerCase() === 'nan') return undefined;
  if (type !== 'boolean')
    return /^-?\d{16,}$/.test(trimmed) && String(Number(trimmed)) !== trimmed ? trimmed : numberIn(trimmed, name);
  const value = trimmed === '1' || trimmed === '0' ? trimmed === '1' : readBoolean(trimmed);
  if (value === undefined) throw new BadRow('is not true or false', name, text);
  return value;
}

function numberIn(text: string, column: string): number {
  if (!/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/.test(text.trim()))
    throw new BadRow('is not a number', column, text);
  return Number(text);
}

async function eachElement(
  file: TextFile,
  summary: FileSummary,
  annotations: PendingAnnotations | null,
  visit: (element: Element, isGeographic: boolean) => void,
): Promise<void> {
  const { budget } = file;
  const keys = new Map<string | undefined, Key>();
  const open: Element[] = [];
  const undirected: boolean[] = [];
  let [text, current, isGeographic]: [string, Key | undefined, boolean] = ['', undefined, false];
  const onOpen = ({ name, tag, line, attributes }: XmlEvent & { kind: 'open' }): void => {
    if (tag === 'key') {
      current = {
        name: attributes['attr.name'],
        type: attributes.id?.endsWith(`.${DURATION_TYPE}`) ? DURATION_TYPE : (attributes['attr.type'] ?? 'string'),
        domain: attributes.for ?? 'all',
      };
      budget.checkColumns(keys.set(attributes.id, current).size, 'the file', line);
    } else if (tag === 'data') {
      current = keys.get(attributes.key) ?? { name: attributes.key, type: 'string', domain: 'all' };
    } else if (tag === 'graph') {
      undirected.push(attributes.edgedefault === 'undirected');
    } else if (['node', 'edge', 'hyperedge'].includes(name)) {
      const defaults = [...keys.values()].filter(
        (key) => key.fallback !== undefined && [tag, 'all'].includes(key.domain),
      );
      const data = new Map(defaults.map((key) => [key, key.fallback as string]));
      const characters = defaults.reduce((sum, key) => sum + (key.fallback as string).length, 0);
      budget.heap.take(64 * data.size);
      open.push({ tag, line, attributes, data, isUndirected: undirected.at(-1) === true, characters });
    }
    if (tag === 'data' || tag === 'default') text = '';
  };
  const onClose = ({ name, tag, line }: XmlEvent): void => {
    const element = open.at(-1);
    if (tag === 'default' && current) current.fallback = text;
    if (tag === 'data' && current && current === keys.get(ANNOTATION_KEY)) {
      annotations?.keep(text, line);
    } else if (tag === 'data' && current && element) {
      budget.checkColumns(element.data.set(current, text).size, 'an element', line);
      element.characters += text.length;
    }
    budget.check('characters', element?.characters ?? 0, 'an element', line);
    if (tag === 'data' && current?.name === 'crs') isGeographic = /4326/.test(text);
    if (tag === 'data' && current?.name === undefined)
      addNote(summary, 'Data without an attr.name, such as drawing styles, was left out.');
    if (tag === 'data' || tag === 'key') current = undefined;
    if (tag === 'graph') undirected.pop();
    if (['node', 'edge', 'hyperedge'].includes(name)) visit(open.pop() as Element, isGeographic);
  };
  for await (const events of xmlEvents(file.chunks(), file.name, budget)) {
    await eachPaced(events, (event) => {
      if (current !== undefined) text += event.text;
      budget.check('characters', text.length, 'a text', event.line);
      if (event.kind === 'open') onOpen(event);
      else onClose(event);
    });
  }
  summary.columns = [...keys.values()].flatMap(({ name, type, domain }) =>
    name ? [{ header: name, use: `${domain} data`, type }] : [],
  );
}
