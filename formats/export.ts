import type { Graph } from '../engine/graphs.js';
import type { Contents } from './records.js';
import { csv } from './write/csv.js';
import { gql } from './write/gql.js';
import { graphml } from './write/graphml.js';
import { geoJson, jsonLines } from './write/json.js';

const WRITERS = { jsonl: jsonLines, csv, graphml, geojson: geoJson, gql };
const CHUNK_CHARACTERS = 2 ** 16;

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

/** What the user should know of this graph that the format does not hold, or holds only for `wayline import`. */
export function exportNotes({ restrictions: { count }, credit }: Graph, format: ExportFormat): string[] {
  const notes: string[] = [];
  const restrictions = `the graph's ${count === 1 ? 'restriction' : `${count.toLocaleString('en')} restrictions`}`;
  if (format === 'csv' && count > 0)
    notes.push(`CSV cannot hold ${restrictions}, so routes on a copy may take banned turns. Every other format can.`);
  if (format === 'csv' && credit !== null)
    notes.push(`CSV cannot hold the graph's credit. Pass it on with the files: ${credit.replaceAll('\n', '; ')}`);
  if (format === 'gql' && (count > 0 || credit !== null))
    notes.push('Restrictions and the credit are comments in GQL: wayline import reads them, but execute does not.');
  return notes;
}
