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
