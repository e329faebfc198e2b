import { CsvError, type Options, Parser } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { fileError } from '../file-error.js';
import { MAX_RECORD_CHARACTERS, type TextFile } from '../input/text-file.js';
import { namesRoles } from './roles.js';
import { cleanCell, HEAD_ROWS, isFilled, type Table, type TableRow } from './table.js';

const DELIMITERS: Readonly<Record<string, string>> = {
  ',': 'CSV',
  ';': 'CSV with semicolons',
  '\t': 'TSV',
  '|': 'CSV with bars',
};

function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: MAX_RECORD_CHARACTERS,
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
      next += cell.split('\n').length - 1;
      // The lenient parser keeps the quote of a cell that did not end well, and has swallowed the lines up to the next one.
      if (cell.startsWith('"') && !cell.endsWith('"'))
        fault = `a quote here is not closed until line ${next - 1}. Double it, or remove it`;
    }
    return { line, cells: record.map(cleanCell), fault };
  };
}

function sample(file: TextFile, delimiter: string): TableRow[] {
  const records: string[][] = parse(file.headLines.join('\n'), {
    ...parserOptions(delimiter),
    skip_records_with_error: true,
  });
  return records.map(rowMaker()).filter(isFilled).slice(0, HEAD_ROWS);
}

/** The delimiter that gives a known header, or else the most rows of one width. Undefined if none parts anything. */
export function detectDelimiter(file: TextFile): string | undefined {
  const stated = /^"?sep=(.)"?$/i.exec(file.headLines[0])?.[1];
  if (stated !== undefined) return stated;
  const scored = Object.keys(DELIMITERS).map((delimiter) => {
    const rows = sample(file, delimiter).filter(({ cells }) => cells.length > 1 && !/^[#%]/.test(String(cells[0])));
    const alike = Math.max(
      0,
      ...rows.map(({ cells }) => rows.filter((other) => other.cells.length === cells.length).length),
    );
    const hasHeader = rows.some(({ cells }) => namesRoles(cells.map(String)) !== undefined);
    // Where a comma does as well as another sign, it is more likely a decimal comma.
    const tieBreak = delimiter === ',' ? 0 : 0.5;
    const dataLines = Math.min(HEAD_ROWS, file.headLines.filter((line) => /^\s*[^\s#%]/.test(line)).length);
    return {
      delimiter,
      score: hasHeader ? HEAD_ROWS + alike + tieBreak : alike * 2 >= dataLines && alike > 0 ? alike + tieBreak : 0,
    };
  });
  const [best] = scored.sort((a, b) => b.score - a.score);
  return best.score > 0 ? best.delimiter : undefined;
}

export function csvTable(file: TextFile, delimiter: string): Table {
  return {
    summary: file.summary(DELIMITERS[delimiter] ?? 'CSV'),
    head: sample(file, delimiter),
    delimiter,
    async *rows() {
      const toRow = rowMaker();
      let batch: TableRow[] = [];
      let line = 0;
      const collect = (record: string[]): null => {
        const row = toRow(record);
        line = row.line;
        if (isFilled(row)) batch.push(row);
        return null;
      };
      // Records are taken as they are parsed, which spares a promise for each.
      const parser = new Parser({ ...parserOptions(delimiter), on_record: collect })
        .on('error', () => undefined)
        .resume();
      const feed = (chunk: string | null): Promise<unknown> =>
        new Promise((resolve) => (chunk === null ? parser.end(resolve) : parser.write(chunk, resolve)));
      const check = (error: unknown): void => {
        if (!error) return;
        const isUnclosed =
          error instanceof CsvError && ['CSV_QUOTE_NOT_CLOSED', 'CSV_MAX_RECORD_SIZE'].includes(error.code);
        throw fileError(
          file.name,
          isUnclosed ? 'a quote here is never closed. Double it, or remove it.' : String(error),
          line + 1,
        );
      };
      for await (const chunk of file.chunks()) {
        check(await feed(chunk));
        yield batch;
        batch = [];
      }
      check(await feed(null));
      yield batch;
    },
  };
}
