import { giveWay, isTurnOver } from '../input/pace.js';
import type { FileSummary } from '../records.js';

/** A workbook's cells have types of their own. Text is trimmed, and an empty cell is ''. */
export type Cell = string | number | boolean;

export interface TableRow {
  readonly line: number;
  readonly cells: readonly Cell[];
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

export function isFilled({ cells }: TableRow): boolean {
  return cells.some((cell) => cell !== '');
}

/** `\N` is how database dumps write null. */
export function cleanCell(text: string): string {
  const trimmed = text.trim();
  return trimmed === '\\N' ? '' : trimmed;
}
