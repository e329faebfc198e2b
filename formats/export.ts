import {
  durationPlaces,
  type Elements,
  type Graph,
  isLineString,
  type Json,
  SHAPE_PROPERTY,
} from '../engine/graphs.js';
import { quote } from '../engine/model.js';
import type { Contents } from './records.js';
import { csv } from './write/csv.js';
import { kindOf, propertyKinds, slotsOf } from './write/elements.js';
import { gql } from './write/gql.js';
import { graphml } from './write/graphml.js';
import { geoJson, jsonLines } from './write/json.js';

const WRITERS = { jsonl: jsonLines, csv, graphml, geojson: geoJson, gql };
const CHUNK_CHARACTERS = 2 ** 16;

export const FORMAT_NAMES: Readonly<Record<ExportFormat, string>> = {
  jsonl: 'JSON Lines',
  csv: 'CSV',
  graphml: 'GraphML',
  geojson: 'GeoJSON',
  gql: 'GQL',
};

export type ExportFormat = keyof typeof WRITERS;
export const EXPORT_FORMATS = Object.keys(WRITERS) as ExportFormat[];

/** The graph as text, in chunks. A CSV file holds only one kind of `contents`; the others hold both. */
export function* exportGraph(graph: Graph, format: ExportFormat, contents: Contents = 'roads'): Generator<string> {
  let chunk = '';
  for (const piece of WRITERS[format](graph, contents)) {
    chunk += piece;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

/** The properties with values that the format can only write as text. */
function flattenedProperties(elements: Elements, format: ExportFormat): string[] {
  if (format !== 'csv' && format !== 'graphml') return [];
  const losesValue = (name: string, value: Json): boolean =>
    kindOf(value) === 'object' &&
    (format === 'csv' ? name !== SHAPE_PROPERTY || !isLineString(value) : durationPlaces({ value }) !== undefined);
  const losesAny = (name: string): boolean => {
    for (const slot of slotsOf(elements)) if (losesValue(name, elements.value(slot, name) ?? '')) return true;
    return false;
  };
  return [...propertyKinds(elements)]
    .filter(
      ([name, kinds]) =>
        (format === 'csv' && kinds.has('duration') && kinds.size > 1) || (kinds.has('object') && losesAny(name)),
    )
    .map(([name]) => name);
}

/** What the user should know of this graph that the format does not hold, or holds only for `wayline import`. */
export function exportNotes(graph: Graph, format: ExportFormat): string[] {
  const [{ count }, { credit }] = [graph.restrictions, graph];
  const notes: string[] = [];
  if (graph.type !== null && format !== 'jsonl' && format !== 'gql')
    notes.push("Only JSON Lines and GQL hold the graph's type, so a copy will be an open graph.");
  const flattened = [graph.cities, graph.roads].flatMap((elements) => flattenedProperties(elements, format));
  if (flattened.length > 0) {
    const values =
      format === 'csv' ? 'Lists, maps, and durations among other values' : 'Durations inside lists and maps';
    notes.push(
      `${values} come back as text, in ${[...new Set(flattened)].map(quote).join(', ')}. JSON Lines keeps them.`,
    );
  }
  const restrictions = `the graph's ${count === 1 ? 'restriction' : `${count.toLocaleString('en')} restrictions`}`;
  if (format === 'csv' && count > 0)
    notes.push(`CSV cannot hold ${restrictions}, so routes on a copy may take banned turns. Every other format can.`);
  if (format === 'csv' && credit !== null)
    notes.push(`CSV cannot hold the graph's credit. Pass it on with the files: ${credit.replaceAll('\n', '; ')}`);
  if (format === 'gql' && (count > 0 || credit !== null))
    notes.push('Restrictions and the credit are comments in GQL: wayline import reads them, but execute does not.');
  return notes;
}
