import { CsvError, type Options, Parser } from 'csv-parse';
import { namesRoles } from '../columns/roles.js';
import { type Header, QuotedText } from '../columns/rows.js';
import { fileError } from '../file-error.js';
import { giveWay, isTurnOver } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { addNote, type FileSummary } from '../records.js';
import { unguardFormula } from '../write/formula-guard.js';
import { hasBackslashQuotes, withDoubledQuotes } from './quoting.js';
import { type Cell, cleanCell, filtered, HEAD_ROWS, headOf, isFilled, type Table, type TableRow } from './table.js';

const DELIMITERS: Readonly<Record<string, string>> = {
  ',': 'CSV',
  ';': 'CSV with semicolons',
  '\t': 'TSV',
  '|': 'CSV with bars',
};

/** The parser makes an error object for each row of another width, so a whole chunk could take a second. */
const FEED_CHARACTERS = 2048;

function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
  };
}

/** How Wayline's export starts, unless another program has saved it since. */
const OWN_HEADER = /^_id,(?:_labels(?!.*,_start,_end(?:,|$))|_from,_to,_label)(?:,|$)/;

/** Nothing is trimmed or normalised, and quotes tell text from other values. */
const OWN_OPTIONS: Options = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  cast: (text, { quoting }) => (quoting ? new QuotedText(text) : text),
};

/** Numbers the records, which may span lines. */
function rowMaker(isOwn: boolean, summary: FileSummary | undefined): (record: Cell[]) => TableRow {
  let next = 1;
  const clean = (cell: Cell): string => {
    const [text, cleaned] = [cell as string, cleanCell(cell as string)];
    if (cleaned !== text && summary !== undefined)
      addNote(summary, text.trim() === text ? '\\N was read as no value.' : 'Spaces around cells were removed.');
    return cleaned;
  };
  return (record) => {
    const line = next++;
    let fault: string | undefined;
    for (const cell of record) {
      const text = String(cell);
      if (!text.includes('\n')) continue;
      for (let index = 0; index < text.length; index++) if (text[index] === '\n') next++;
      // The lenient parser keeps the quote of a cell that did not end well, and has swallowed the lines up to the next one.
      if (!(cell instanceof QuotedText) && text.startsWith('"') && !text.endsWith('"'))
        fault = `a quote here is not closed until line ${next - 1}. Double it, or remove it`;
    }
    return { line, cells: isOwn ? record : record.map(clean), fault };
  };
}

async function* rowsOf(
  file: TextFile,
  chunks: AsyncIterable<string> | Iterable<string>,
  options: Options,
  summary?: FileSummary,
): AsyncGenerator<TableRow[]> {
  const toRow = rowMaker(options.cast !== undefined, summary);
  const records: Cell[][] = [];
  let [line, unfinished] = [0, 0];
  const collect = (record: string[]): null => {
    records.push(record);
    return null;
  };
  // Records are taken as they are parsed, which spares a promise for each.
  const parser = new Parser({ ...options, on_record: collect }).on('error', () => undefined).resume();
  const feed = async (text: string | null): Promise<TableRow[]> => {
    const error = await new Promise((resolve) => (text === null ? parser.end(resolve) : parser.write(text, resolve)));
    const rows = records.splice(0).map((record) => {
      const row = toRow(record);
      line = row.line;
      return row;
    });
    if (error) {
      const isUnclosed = error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED';
      const problem = isUnclosed ? 'a quote here is never closed. Double it, or remove it.' : String(error);
      throw fileError(file.name, problem, line + 1);
    }
    // The parser's own limit counts characters in cells, and so no empty cells.
    const { state } = parser as unknown as { state: { record: unknown[] } };
    file.budget.check('values', state.record.length, 'a row', line + 1);
    unfinished = rows.length > 0 ? 0 : unfinished + (text?.length ?? 0);
    file.budget.check('characters', unfinished, 'a row, or a quote that is never closed,', line + 1);
    if (isTurnOver()) await giveWay();
    return rows.filter(isFilled);
  };
  for await (const chunk of chunks) {
    for (let start = 0, end = 0; start < chunk.length; start = end) {
      end = start + FEED_CHARACTERS;
      // The halves of a surrogate pair must be encoded together.
      if ((chunk.codePointAt(end - 1) ?? 0) > 0xffff) end++;
      yield await feed(chunk.slice(start, end));
    }
  }
  yield await feed(null);
}

function sample(file: TextFile, delimiter: string, hasBackslashes = false): Promise<TableRow[]> {
  const options = { ...parserOptions(delimiter), skip_records_with_error: true };
  const head = [file.headLines.join('\n')];
  return headOf(rowsOf(file, hasBackslashes ? withDoubledQuotes(head) : head, options));
}

/** The delimiter that gives a known header, or else the most rows of one width. Undefined if none parts anything. */
export async function detectDelimiter(file: TextFile): Promise<string | undefined> {
  const stated = /^"?sep=(.)"?$/i.exec(file.headLines[0])?.[1];
  if (stated !== undefined) return stated;
  const scored: { delimiter: string; score: number }[] = [];
  for (const delimiter of Object.keys(DELIMITERS)) {
    const rows = (await sample(file, delimiter)).filter(
      ({ cells }) => cells.length > 1 && !/^[#%]/.test(String(cells[0])),
    );
    const alike = Math.max(
      0,
      ...rows.map(({ cells }) => rows.filter((other) => other.cells.length === cells.length).length),
    );
    const hasHeader = rows.some(({ cells }) => namesRoles(cells.map(String), 'places') !== undefined);
    // Where a comma does as well as another sign, it is more likely a decimal comma.
    const tieBreak = delimiter === ',' ? 0 : 0.5;
    const dataLines = Math.min(HEAD_ROWS, file.headLines.filter((line) => /^\s*[^\s#%]/.test(line)).length);
    scored.push({
      delimiter,
      score: hasHeader ? HEAD_ROWS + alike + tieBreak : alike * 2 >= dataLines && alike > 0 ? alike + tieBreak : 0,
    });
  }
  const [best] = scored.sort((a, b) => b.score - a.score);
  return best.score > 0 ? best.delimiter : undefined;
}

export const isOwnCsv = (file: TextFile): boolean => OWN_HEADER.test(file.headLines[0]);

export async function ownCsvTable(file: TextFile): Promise<Table> {
  const summary = file.summary('Wayline CSV');
  const rows = (): AsyncGenerator<TableRow[]> => rowsOf(file, file.rawChunks(), OWN_OPTIONS);
  const head = await headOf(rows());
  const names = head[0].cells.map((cell) => unguardFormula(String(cell)));
  const header: Header =
    names[1] === '_labels'
      ? { names, typing: 'own', contents: 'cities', roles: { id: 0, label: 1 } }
      : { names, typing: 'own', contents: 'roads', roles: { id: 0, from: 1, to: 2, label: 3 } };
  // Exports that were joined repeat their header.
  const isHeader = ({ line, cells }: TableRow): boolean =>
    line === 1 || (cells[1] === names[1] && String(cells[0]).replace('\ufeff', '') === '_id');
  return filtered(
    { summary, head, delimiter: ',', header, rows },
    (row) => !isHeader(row) && (row.cells.length > 1 || String(row.cells[0]).trim() !== ''),
  );
}

export async function csvTable(file: TextFile, delimiter: string): Promise<Table> {
  const summary = file.summary(DELIMITERS[delimiter] ?? 'CSV');
  const hasBackslashes = await hasBackslashQuotes(file, delimiter);
  if (hasBackslashes) addNote(summary, 'A backslash before a quote or a backslash was read as an escape.');
  const chunks = (): AsyncIterable<string> => (hasBackslashes ? withDoubledQuotes(file.chunks()) : file.chunks());
  return {
    summary,
    head: await sample(file, delimiter, hasBackslashes),
    delimiter,
    rows: () => rowsOf(file, chunks(), parserOptions(delimiter), summary),
  };
}
