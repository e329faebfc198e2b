import type { Setting } from './columns/layout.js';
import { namesRoles } from './columns/roles.js';
import { rowsPart } from './columns/rows-part.js';
import { fileError } from './file-error.js';
import type { InputFile } from './input/input-file.js';
import { TextFile } from './input/text-file.js';
import { jsonPart } from './json/json-part.js';
import type { Junctions } from './json/junctions.js';
import type { Format } from './options.js';
import type { MapFile } from './osm/elements.js';
import { looksLikeOsmXml, xmlFile } from './osm/xml-file.js';
import { refuseOtherBinary, refuseOtherText } from './other-formats.js';
import { dimacsPart, looksLikeDimacs } from './read/dimacs.js';
import { gexfSource } from './read/gexf.js';
import { gmlSource, looksLikeGml } from './read/gml.js';
import { graphmlPart } from './read/graphml.js';
import { looksLikePythonEdges, pythonEdgesSource } from './read/python-edges.js';
import { looksLikeScript, scriptPart } from './read/script.js';
import type { Contents, Part } from './records.js';
import { csvTable, detectDelimiter, isOwnCsv, ownCsvTable } from './table/csv.js';
import { edgeListTable, looksLikeEdgeList } from './table/edge-list.js';
import { findHeader } from './table/header.js';
import { findMatrix } from './table/matrix.js';
import type { Table } from './table/table.js';
import { tableParts } from './table/table-part.js';
import { looksLikeTntp, tntpTable } from './table/tntp.js';

/** Tells a file's format from its content. `junctions` gathers the lines of all the files. */
export async function inspect(input: InputFile, setting: Setting, junctions: Junctions): Promise<Part[] | MapFile> {
  const { options } = setting;
  const head = await input.head(64);
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('0000') && /OSM(?:Header|Data)/.test(head.toString('latin1', 4, 64)))
    return (await import('./osm/pbf-file.js')).pbfFile(input);
  refuseOtherBinary(input.name, head);
  if (options.format === 'xlsx' || magic === '504b0304') return inspectWorkbook(input, setting);
  const file = await TextFile.open(input, options.encoding);
  if (file.head.trim() === '') throw fileError(file.name, 'it is empty.');
  const format = options.format ?? (options.delimiter === undefined ? textFormat(file) : 'csv');
  if (format === 'osm') return xmlFile(input, file);
  if (format === 'dimacs') return [await dimacsPart(file, options)];
  if (format === 'json') return [await jsonPart(file, setting, junctions)];
  if (format === 'graphml') return [await graphmlPart(file, setting)];
  if (format === 'gexf') return [await rowsPart(gexfSource(file), setting)];
  if (format === 'gml') return [await rowsPart(gmlSource(file), setting)];
  if (format === 'script') return [scriptPart(file)];
  if (format === 'edge-list' && looksLikePythonEdges(file)) return [await rowsPart(pythonEdgesSource(file), setting)];
  return tableParts(await tableOf(file, format, setting), setting, input.budget);
}

async function tableOf(file: TextFile, format: Format, { options, stated }: Setting): Promise<Table> {
  const chosen = options.delimiter?.replace(/^(?:tab|\\t)$/, '\t');
  if (format === 'tntp') return tntpTable(file);
  if (isOwnCsv(file) && (chosen ?? ',') === ',' && (options.headerLine ?? 1) === 1) return ownCsvTable(file);
  if (chosen === undefined && format !== 'csv' && looksLikeEdgeList(file)) return edgeListTable(file, options);
  const delimiter = chosen ?? (await detectDelimiter(file));
  // A list of cities may have one column of names, with spaces in them.
  const isOneColumn = namesRoles([file.headLines[0].trim()], 'usual') === 'cities';
  const mayBeSpaced =
    (stated !== 'cities' && !isOneColumn) || /^\s*(?:(?:node|id)[ \t]|\d+[ \t]+-?\d)/i.test(file.head);
  const isSpaced = delimiter === undefined && mayBeSpaced && /^ *[^\s#%]\S*[ \t]+\S/m.test(file.head);
  const isStated = options.format === 'edge-list' && chosen === undefined && (delimiter ?? '\t') === '\t';
  return isSpaced || isStated ? edgeListTable(file, options) : csvTable(file, delimiter ?? ',');
}

function textFormat(file: TextFile): Format {
  // Behind a comment it is still JSON, if faulty, and must not pass for a table.
  const body = file.head.replace(/^\s*(?:(?:(?:\/\/|#|%|```).*[\r\n]|\/\*[\s\S]*?\*\/)\s*)*/, '');
  refuseOtherText(file.name, body);
  if (/^(?:\{\s*["}]|\[\s*[{[\]])/.test(body)) return 'json';
  if (looksLikeTntp(file)) return 'tntp';
  if (/^\s*<[?!a-z]/i.test(file.head)) {
    if (/<(?:\w+:)?graphml\b/.test(file.head)) return 'graphml';
    if (/<(?:\w+:)?gexf\b/.test(file.head)) return 'gexf';
    if (looksLikeOsmXml(file)) return 'osm';
    throw fileError(file.name, 'it is XML or HTML, but not GraphML, GEXF or OpenStreetMap.');
  }
  if (looksLikeGml(file)) return 'gml';
  if (looksLikeDimacs(file)) return 'dimacs';
  if (looksLikeScript(file)) return 'script';
  return looksLikeEdgeList(file) || looksLikePythonEdges(file) ? 'edge-list' : 'csv';
}

/** A workbook may hold cities and roads on sheets of their own, beside sheets of other things. */
async function inspectWorkbook(input: InputFile, setting: Setting): Promise<Part[]> {
  const { options, stated } = setting;
  const { workbookTables } = await import('./table/xlsx.js');
  const tables = await workbookTables(input, options.sheet);
  if (tables.length === 0) throw fileError(input.name, 'it is empty.');
  const kinds: (Contents | undefined)[] = [];
  const matrices = tables.filter((table) => findMatrix(table, {})?.isCertain);
  for (const table of tables) {
    const header = matrices.includes(table) ? null : await findHeader(table, options);
    kinds.push(namesRoles(header?.cells.map(String) ?? [], 'places'));
  }
  // A second matrix has other measures of the same roads.
  if (matrices.length > 0 && !kinds.includes('roads')) kinds[tables.indexOf(matrices[0])] = 'roads';
  const known = tables.filter((_, index) => kinds[index] !== undefined && (stated ?? kinds[index]) === kinds[index]);
  const read = known.length > 0 ? known : tables.slice(0, 1);
  const parts: Part[] = [];
  const hasCompany = setting.hasCompany || read.length > 1;
  for (const table of read) parts.push(...(await tableParts(table, { ...setting, hasCompany }, input.budget)));
  for (const { summary } of tables.filter((table) => !read.includes(table))) {
    parts.push({ summary: { ...summary, notes: ['This sheet was left out. --sheet reads it.'] } });
  }
  return parts;
}
