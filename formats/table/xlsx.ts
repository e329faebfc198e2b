import { quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { Archive, notAWorkbook } from '../input/archive.js';
import type { InputFile } from '../input/input-file.js';
import { giveWay, isTurnOver } from '../input/pace.js';
import { addNote, type FileSummary } from '../records.js';
import { type Cell, cleanCell, headOf, isFilled, type Table, type TableRow } from './table.js';
import { partEvents, RichText, readWorkbook, type Sheet, type Workbook } from './workbook.js';

const DAY_MS = 86_400_000;

/** One table for each sheet that has rows. Only the workbook's shared texts are kept; rows are streamed. */
export async function workbookTables(file: InputFile, wantedSheet: string | undefined): Promise<Table[]> {
  const workbook = await readWorkbook(await Archive.open(file));
  const { sheets } = workbook;
  if (wantedSheet !== undefined && !sheets.some(({ name }) => name === wantedSheet)) {
    throw fileError(
      file.name,
      `it has no sheet ${quote(wantedSheet)}, only ${sheets.map(({ name }) => quote(name)).join(', ')}.`,
    );
  }
  const tables: Table[] = [];
  for (const sheet of sheets.filter(({ name }) => (wantedSheet ?? name) === name)) {
    // A sheet leaves out the empty cells at the end of a row.
    let width = 0;
    for await (const [row] of rowsOf(workbook, sheet, 0)) {
      width = Math.max(width, row?.cells.length ?? 0);
      if (isTurnOver()) await giveWay();
    }
    if (width === 0) continue;
    const head = await headOf(rowsOf(workbook, sheet, width));
    const summary = {
      file: `${file.name} [${sheet.name}]`,
      format: 'xlsx',
      encoding: undefined,
      columns: [],
      notes: [],
    };
    tables.push({ summary, head, delimiter: '', rows: () => rowsOf(workbook, sheet, width, summary) });
  }
  return tables;
}

async function* rowsOf(
  workbook: Workbook,
  { path }: Sheet,
  width: number,
  summary?: FileSummary,
): AsyncGenerator<TableRow[]> {
  const { archive } = workbook;
  const { budget } = archive.file;
  const inline = new RichText(archive);
  let cells: Cell[] = [];
  let [line, column, characters, written] = [0, 0, 0, ''];
  let cell: Readonly<Record<string, string | undefined>> = {};
  for await (const events of partEvents(archive, path)) {
    for (const event of events) {
      inline.see(event);
      const { tag } = event;
      if (event.kind === 'open') {
        if (tag === 'row') [line, column, characters, cells] = [Number(event.attributes.r) || line + 1, 0, 0, []];
        if (tag === 'c') [cell, written, column] = [event.attributes, '', columnOf(event.attributes.r) ?? column + 1];
      } else if (tag === 'v') {
        written = event.text;
      } else if (tag === 'c') {
        const value = cell.t === 'inlineStr' ? cleanCell(inline.take()) : cellValue(written, cell, workbook);
        if (cell.t === 'e' && summary) addNote(summary, 'Cells with an error, such as #N/A, were read as no value.');
        if (value === '') continue;
        characters += typeof value === 'string' ? value.length : 0;
        budget.check('characters', characters, 'a row', line);
        budget.checkColumns(column, 'a row', line);
        fill(cells, column)[column - 1] = value;
      } else if (tag === 'row') {
        const row = { line, cells: fill(cells, width) };
        cells = [];
        // One at a time, since a few bytes can make a row of thousands of cells.
        budget.heap.take(8 * row.cells.length);
        yield isFilled(row) ? [row] : [];
      }
    }
  }
}

function fill(cells: Cell[], width: number): Cell[] {
  while (cells.length < width) cells.push('');
  return cells;
}

/** 28 for AB7. */
function columnOf(address: string | undefined): number | undefined {
  const letters = /^[A-Z]{1,7}/.exec(address ?? '')?.[0];
  return letters === undefined ? undefined : [...letters].reduce((sum, each) => 26 * sum + each.charCodeAt(0) - 64, 0);
}

function cellValue(
  text: string,
  { t: type = 'n', s: style }: Readonly<Record<string, string | undefined>>,
  { archive, texts, showsDate, epoch }: Workbook,
): Cell {
  if (text === '' || type === 'e') return '';
  if (type === 'b') return text === '1' || text === 'true';
  if (type === 'd') return dateText(Date.parse(text)) ?? text;
  if (type === 's') {
    const shared: string | undefined = texts[Number(text)];
    if (shared === undefined) throw notAWorkbook(archive.file, `there is no text number ${quote(text)}`);
    return cleanCell(shared);
  }
  const value = type === 'n' ? Number(text) : Number.NaN;
  // An integer that a float cannot hold stays text.
  if (!Number.isFinite(value) || (!Number.isSafeInteger(value) && /^-?\d+$/.test(text))) return cleanCell(text);
  return (showsDate[Number(style)] ? dateText(epoch + Math.round(value * DAY_MS)) : undefined) ?? value;
}

function dateText(time: number): string | undefined {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().replace(/T00:00:00\.000Z$|\.000(?=Z$)/, '');
}
