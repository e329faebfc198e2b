import type { Setting } from '../columns/layout.js';
import { rowsPart } from '../columns/rows-part.js';
import { fileError } from '../file-error.js';
import type { Budget } from '../input/budget.js';
import { eachPaced, eachRow, giveWay } from '../input/pace.js';
import { refuseGtfs } from '../other-formats.js';
import { addNote, type Part, type Sink } from '../records.js';
import { apocTables } from './apoc.js';
import { findHeader, namesKnownColumns } from './header.js';
import { adjacencyTable, withoutCounts, withoutHeader, withoutTitle } from './headerless.js';
import { findMatrix, matrixTable, withBothLabels } from './matrix.js';
import { filtered, type Table } from './table.js';

/** Finds out what kind of table it is, and brings it to one row for each city or road. */
export async function tableParts(table: Table, setting: Setting, budget: Budget): Promise<Part[]> {
  const { options, stated } = setting;
  const partOf = async (rows: Table): Promise<Part> => {
    budget.checkColumns((rows.header?.names.findLastIndex(Boolean) ?? 0) + 1, 'the table');
    await giveWay();
    return rowsPart({ ...rows, budget }, setting);
  };
  if (table.header !== undefined) return [await partOf(table)];
  if (table.head.length === 0) throw fileError(table.summary.file, 'it is empty.');
  budget.checkColumns(Math.max(...table.head.map(({ cells }) => cells.findLastIndex(Boolean))), 'the table');

  if (options.format === 'adjacency') {
    const rows = withoutTitle(table);
    const { roads, cityOf } = adjacencyTable(rows);
    const addCities = (sink: Sink): Promise<void> =>
      eachRow(rows, (row) => sink.row(row.line, () => sink.addEnd({ id: cityOf(row), column: 'from' })));
    return [withEnds(await partOf(roads), addCities)];
  }
  const body = options.format === 'matrix' ? await withoutCounts(withoutTitle(table)) : table;
  const isRuledOut = stated === 'cities' || options.fromColumn !== undefined || options.format === 'edge-list';
  const labelled = isRuledOut ? undefined : await withBothLabels(body);
  const matrix = labelled && findMatrix(labelled, options);
  if (labelled !== undefined && matrix !== undefined) {
    const { roads, cities } = await matrixTable(labelled, matrix, options);
    const addCities = (sink: Sink): Promise<void> =>
      eachPaced(cities, (id) => sink.row(Math.ceil(matrix.line) || 1, () => sink.addEnd({ id, column: 'label' })));
    return [withEnds(await partOf(roads), addCities)];
  }
  const parts: Part[] = [];
  for (const each of apocTables(table) ?? [await withHeader(table, setting)]) parts.push(await partOf(each));
  return parts;
}

/** A city without roads is named only by its row. */
function withEnds(part: Part, addCities: (sink: Sink) => Promise<void>): Part {
  return {
    ...part,
    async readRoads(sink) {
      await addCities(sink);
      await part.readRoads?.(sink);
    },
  };
}

async function withHeader(table: Table, setting: Setting): Promise<Table> {
  const { head, summary } = table;
  const { options, hasCompany } = setting;
  const isMeantForOther = options.headerLine === 0 && hasCompany && namesKnownColumns(head[0]);
  if (isMeantForOther)
    addNote(summary, 'Its first line names its columns, so --header-line 0 was left to the other files.');
  const header = isMeantForOther ? head[0] : await findHeader(table, options);
  if (header === null) return withoutHeader(table, setting);
  const names = header.cells.map(String);
  if (options.fromColumn === undefined && options.idColumn === undefined) refuseGtfs(summary.file, names);
  if (head[0].line < header.line)
    addNote(summary, `The header is on line ${header.line}. What stands above it was left out.`);
  else if (
    options.headerLine === undefined &&
    !namesKnownColumns(header) &&
    /^\d+$/.test(options.fromColumn ?? options.idColumn ?? '')
  )
    addNote(summary, `Line ${header.line} was taken as the header. If it is data, use --header-line 0.`);
  const rows = filtered(table, ({ line, cells }) => {
    if (line <= header.line) return false;
    if (cells[0] !== names[0] || cells.some((cell, index) => cell !== names[index])) return true;
    addNote(summary, 'Rows that repeat the header were left out.');
    return false;
  });
  return { ...rows, header: { names, typing: 'text' } };
}
