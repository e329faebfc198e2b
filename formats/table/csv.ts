import { CsvError, type Options, Parser } from 'csv-parse';
import { fileError } from '../file-error.js';
import { giveWay, isTurnOver } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { namesRoles } from './roles.js';
import { cleanCell, HEAD_ROWS, headOf, isFilled, type Table, type TableRow } from './table.js';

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

/** Numbers the records, which may span lines. */
function rowMaker(): (record: string[]) => TableRow {
  let next = 1;
  return (record) => {
    const line = next++;
    let fault: string | undefined;
    for (const cell of record) {
      if (!cell.includes('\n')) continue;
      for (let index = 0; index < cell.length; index++) if (cell[index] === '\n') next++;
      // The lenient parser keeps the quote of a cell that did not end well, and has swallowed the lines up to the next one.
      if (cell.startsWith('"') && !cell.endsWith('"'))
        fault = `a quote here is not closed until line ${next - 1}. Double it, or remove it`;
    }
    return { line, cells: record.map(cleanCell), fault };
  };
}

async function* rowsOf(
  file: TextFile,
  chunks: AsyncIterable<string> | Iterable<string>,
  options: Options,
): AsyncGenerator<TableRow[]> {
  const toRow = rowMaker();
  const records: string[][] = [];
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

function sample(file: TextFile, delimiter: string): Promise<TableRow[]> {
  const options = { ...parserOptions(delimiter), skip_records_with_error: true };
  return headOf(rowsOf(file, [file.headLines.join('\n')], options));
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
    const hasHeader = rows.some(({ cells }) => namesRoles(cells.map(String)) !== undefined);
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

export async function csvTable(file: TextFile, delimiter: string): Promise<Table> {
  return {
    summary: file.summary(DELIMITERS[delimiter] ?? 'CSV'),
    head: await sample(file, delimiter),
    delimiter,
    rows: () => rowsOf(file, file.chunks(), parserOptions(delimiter)),
  };
}
