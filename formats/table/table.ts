import type { Given, Header, QuotedText } from '../columns/rows.js';
import { giveWay, isTurnOver } from '../input/pace.js';
import type { FileSummary } from '../records.js';

/** A workbook's cells have types of their own. Text is trimmed, and an empty cell is ''. */
export type Cell = string | number | boolean | QuotedText;

export interface TableRow {
  readonly line: number;
  readonly cells: readonly Cell[];
  readonly given?: Given | undefined;
  /** Why the row cannot be trusted. */
  readonly fault?: string | undefined;
}

/** Rows and columns, from whatever kind of file. */
export interface Table {
  readonly summary: FileSummary;
  /** The first rows that are not empty. */
  readonly head: readonly TableRow[];
  /** Empty where cells are not parted by one character. */
  readonly delimiter: string;
  /** Where the format says what the columns are. Every row is then data. */
  readonly header?: Header;
  readonly isCalledUndirected?: boolean;
  /** Every row that is not empty, in batches. */
  rows(): AsyncIterable<readonly TableRow[]>;
}

export const HEAD_ROWS = 50;

export async function headOf(batches: AsyncIterable<readonly TableRow[]>): Promise<TableRow[]> {
  const head: TableRow[] = [];
  for await (const batch of batches) {
    if (head.push(...batch.slice(0, HEAD_ROWS - head.length)) === HEAD_ROWS) break;
    if (isTurnOver()) await giveWay();
  }
  return head;
}

/** The table with each row replaced by none or more. */
export function reshaped(table: Table, header: Header, reshape: (row: TableRow) => readonly TableRow[]): Table {
  async function* rows(): AsyncGenerator<readonly TableRow[]> {
    for await (const batch of table.rows()) for (const row of batch) yield reshape(row);
  }
  return { ...table, header, rows };
}

/** The table without the rows that `isData` rejects. */
export function filtered(table: Table, isData: (row: TableRow) => boolean): Table {
  async function* rows(): AsyncGenerator<readonly TableRow[]> {
    for await (const batch of table.rows()) yield batch.filter(isData);
  }
  return { ...table, head: table.head.filter(isData), rows };
}

export function isFilled({ cells }: TableRow): boolean {
  return cells.some((cell) => cell !== '');
}

/** Up to its last cell that is not empty. */
export const widthOf = ({ cells }: TableRow): number => cells.findLastIndex((cell) => cell !== '') + 1;

export const isNumeral = (cell: unknown): boolean =>
  /^[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(String(cell));

/** `\N` is how database dumps write null. */
export function cleanCell(text: string): string {
  const trimmed = text.trim();
  return trimmed === '\\N' ? '' : trimmed;
}
