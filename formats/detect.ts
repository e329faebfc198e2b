import { fileError } from './file-error.js';
import type { InputFile } from './input/input-file.js';
import { TextFile } from './input/text-file.js';
import type { Format, ImportOptions } from './options.js';
import type { MapFile } from './osm/elements.js';
import { looksLikeOsmXml, xmlFile } from './osm/xml-file.js';
import { dimacsPart, looksLikeDimacs } from './read/dimacs.js';
import { graphmlPart } from './read/graphml.js';
import { jsonPart } from './read/json.js';
import { looksLikeScript, scriptPart } from './read/script.js';
import { readWktLine } from './read/wkt.js';
import type { Contents, Part } from './records.js';
import type { DrawnPart } from './shape-loader.js';
import { csvTable, detectDelimiter } from './table/csv.js';
import { edgeListTable, looksLikeEdgeList } from './table/edge-list.js';
import { findHeader } from './table/layout.js';
import { namesRoles } from './table/roles.js';
import { tablePart } from './table/table-part.js';

/** Tells a file's format from its content. `stated` is what the user said it holds. */
export async function inspect(
  input: InputFile,
  stated: Contents | undefined,
  options: ImportOptions,
): Promise<Part[] | MapFile> {
  const head = await input.head(64);
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('0000') && /OSM(?:Header|Data)/.test(head.toString('latin1', 4, 64)))
    return (await import('./osm/pbf-file.js')).pbfFile(input);
  if (magic === 'ffe0046f')
    throw fileError(input.name, 'it is an o5m map. Convert it to .osm.pbf, as "osmium cat" does.');
  if (magic === 'd0cf11e0')
    throw fileError(input.name, 'it is an old Excel workbook, or one with a password. Save it as xlsx or CSV.');
  if ((options.format ?? (magic === '504b0304' ? 'xlsx' : '')) === 'xlsx')
    return inspectWorkbook(input, stated, options);
  const file = await TextFile.open(input, options.encoding);
  if (file.head.trim() === '') throw fileError(file.name, 'it is empty.');
  const chosen = options.delimiter?.replace(/^(?:tab|\\t)$/, '\t');
  const format = options.format ?? (chosen === undefined ? textFormat(file) : 'csv');
  if (format === 'osm') return xmlFile(input, file);
  if (format === 'dimacs') return [await dimacsPart(file, options)];
  if (format === 'json') return [jsonPart(file, stated, options)];
  if (format === 'graphml') return [drawnGraphmlPart(file)];
  if (format === 'script') return [scriptPart(file)];
  const delimiter = format === 'csv' ? (chosen ?? (await detectDelimiter(file))) : undefined;
  const isSpaced =
    format === 'edge-list' ||
    (delimiter === undefined && stated !== 'cities' && /^ *[^\s#%]\S*[ \t]+\S/m.test(file.head));
  const table = isSpaced ? edgeListTable(file) : await csvTable(file, delimiter ?? ',');
  return [await tablePart(table, stated, options, input.budget)];
}

/** OSMnx writes shapes as well-known text. In Wayline's own export, such a text is the user's. */
function drawnGraphmlPart(file: TextFile): DrawnPart {
  const part = graphmlPart(file);
  if (file.head.includes('attr.name="_labels"')) return part;
  return { ...part, lineOf: ({ properties }) => readWktLine(properties.geometry, file.budget) };
}

function textFormat(file: TextFile): Format {
  // Behind a comment it is still JSON, if faulty, and must not pass for a table.
  const body = file.head.replace(/^\s*(?:(?:\/\/|#|```).*[\r\n]\s*)*/, '');
  if (/^\{\s*"version":\s*"?0\.6"?,\s*"generator":/.test(body) && /"elements":\s*\[/.test(body))
    throw fileError(file.name, 'it is OpenStreetMap JSON. Ask for XML instead; in Overpass, with [out:xml].');
  if (/^(?:\{\s*["}]|\[\s*[{\]])/.test(body)) return 'json';
  if (/^\s*<[?!a-z]/i.test(file.head)) {
    if (/<(?:\w+:)?graphml\b/.test(file.head)) return 'graphml';
    if (looksLikeOsmXml(file)) return 'osm';
    throw fileError(file.name, 'it is XML or HTML, but not GraphML or OpenStreetMap.');
  }
  if (looksLikeDimacs(file)) return 'dimacs';
  if (looksLikeScript(file)) return 'script';
  return looksLikeEdgeList(file) ? 'edge-list' : 'csv';
}

/** A workbook may hold cities and roads on sheets of their own, beside sheets of other things. */
async function inspectWorkbook(
  input: InputFile,
  stated: Contents | undefined,
  options: ImportOptions,
): Promise<Part[]> {
  const { workbookTables } = await import('./table/xlsx.js');
  const tables = await workbookTables(input, options.sheet);
  if (tables.length === 0) throw fileError(input.name, 'it is empty.');
  const kinds: (Contents | undefined)[] = [];
  for (const table of tables) kinds.push(namesRoles((await findHeader(table, options))?.cells.map(String) ?? []));
  const known = tables.filter((_, index) => kinds[index] !== undefined && (stated ?? kinds[index]) === kinds[index]);
  const read = known.length > 0 ? known : tables.slice(0, 1);
  const parts: Part[] = [];
  for (const table of read) parts.push(await tablePart(table, stated, options, input.budget));
  for (const { summary } of tables.filter((table) => !read.includes(table))) {
    parts.push({ summary: { ...summary, notes: ['This sheet was left out. --sheet reads it.'] } });
  }
  return parts;
}
