import type { Reach } from '../columns/ends.js';
import { squash } from '../columns/headers.js';
import { namesRoles } from '../columns/roles.js';
import { fileError } from '../file-error.js';
import { eachPaced, eachRow } from '../input/pace.js';
import { COLUMN_ROLES, type ImportOptions, withoutScope } from '../options.js';
import { isNumeral, type Table, type TableRow } from './table.js';

/** How far down a value of the first row is looked for again. */
const SEARCHED_ROWS = 100_000;

const filledCount = ({ cells }: TableRow): number => cells.filter((cell) => cell !== '').length;
const textsOf = ({ cells }: TableRow): string[] => cells.map(String);

export const namesKnownColumns = (row: TableRow, reach: Reach = 'any'): boolean =>
  !row.cells.some(isNumeral) && namesRoles(textsOf(row), reach) !== undefined;

/** The header, which may have a title above it; null if the table starts with data. */
export async function findHeader(table: Table, options: ImportOptions): Promise<TableRow | null> {
  const { head, summary } = table;
  if (options.headerLine === 0) return null;
  if (options.headerLine !== undefined) {
    const chosen = head.find(({ line }) => line === options.headerLine);
    if (chosen === undefined)
      throw fileError(summary.file, `--header-line ${options.headerLine} is empty, or too far down.`);
    return chosen;
  }
  const widest = Math.max(...head.map(filledCount));
  const named = COLUMN_ROLES.flatMap((role) => options[`${role}Column`] ?? [])
    .map(withoutScope)
    .filter((name) => !isNumeral(name));
  const isWide = (row: TableRow): boolean => filledCount(row) >= Math.min(2, widest);
  const isNamed = (row: TableRow): boolean =>
    named.some((name) => textsOf(row).some((text) => squash(name) === squash(text)));
  const firstFull = head.find((row) => filledCount(row) * 2 > widest && isWide(row)) ?? head[0];
  const isKnown = (row: TableRow): boolean => namesKnownColumns(row, row === firstFull ? 'any' : 'usual');
  let known: TableRow | undefined;
  for (const test of [isNamed, isKnown]) {
    await eachPaced(head, (row) => {
      if (known === undefined && isWide(row) && test(row)) known = row;
    });
  }
  // A known name further down than the first row of numbers is a value, such as a city called "Name".
  const isValue = (found: TableRow, width: number): boolean =>
    head.some((row) => row.line < found.line && filledCount(row) >= width && row.cells.some(isNumeral));
  if (known && !isValue(known, filledCount(known))) {
    // Cities called A and B, or Town 1 and Town 2, mirror each other as two headers would.
    const mayBeCities = !isNamed(known) && /^(?:[ab]|.*[12ab])$/i.test(String(known.cells[0]));
    if (!mayBeCities || !(await recurs(table, known))) return known;
    return known === firstFull || (await isLikeData(table, firstFull)) ? null : firstFull;
  }
  return (await isLikeData(table, firstFull)) ? null : firstFull;
}

async function isLikeData(table: Table, first: TableRow): Promise<boolean> {
  // A header may have years among its names.
  if (namesRoles(textsOf(first), 'usual') !== undefined) return recurs(table, first);
  const below = table.head.filter(({ line }) => line > first.line);
  const isNumeric = (index: number): boolean =>
    isNumeral(first.cells[index]) && below.every(({ cells }) => (cells[index] ?? '') === '' || isNumeral(cells[index]));
  return (
    first.cells.slice(0, 2).every(isNumeral) || first.cells.some((_, index) => isNumeric(index)) || recurs(table, first)
  );
}

/** Whether a later row has one of this row's first two values in those columns, as cities do and headers do not. */
async function recurs(table: Table, first: TableRow): Promise<boolean> {
  const values = first.cells.slice(0, 2).filter((cell) => cell !== '');
  let [isFound, count] = [false, 0];
  await eachRow(table, ({ line, cells }) => {
    const isOther = line > first.line && (cells[0] !== first.cells[0] || cells[1] !== first.cells[1]);
    isFound = isOther && (values.includes(cells[0]) || values.includes(cells[1]));
    return !isFound && ++count < SEARCHED_ROWS;
  });
  return isFound;
}
