import { limitFlag, quote } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import { eachPaced } from '../input/pace.js';
import { COLUMN_ROLES, type ColumnRole, type ImportOptions } from '../options.js';
import type { Contents } from '../records.js';
import { endColumns, hintedColumns, markedColumn, namesRoles, spelledColumn, squash } from './roles.js';
import type { Table, TableRow } from './table.js';

/** Which column is what. */
export interface Layout {
  readonly headers: readonly string[];
  readonly contents: Contents;
  readonly roles: Partial<Record<ColumnRole, number>>;
}

const filledCount = ({ cells }: TableRow): number => cells.filter((cell) => cell !== '').length;
const isNumeric = (cell: unknown): boolean => /^-?\d+(?:[.,]\d+)?$/.test(String(cell));

/** The header, which may have a title above it; null if the table starts with data. */
export async function findHeader({ head, summary }: Table, options: ImportOptions): Promise<TableRow | null> {
  if (options.headerLine === 0) return null;
  if (options.headerLine !== undefined) {
    const chosen = head.find(({ line }) => line === options.headerLine);
    if (chosen === undefined)
      throw fileError(summary.file, `--header-line ${options.headerLine} is empty, or too far down.`);
    return chosen;
  }
  const widest = Math.max(...head.map(filledCount));
  const named = COLUMN_ROLES.flatMap((role) => options[`${role}Column`] ?? []).filter((name) => !isNumeric(name));
  const textsOf = ({ cells }: TableRow): string[] => cells.map(String);
  const isWide = (row: TableRow): boolean => filledCount(row) >= Math.min(2, widest);
  let known: TableRow | undefined;
  const tests = [
    (row: TableRow): boolean => named.some((name) => textsOf(row).some((text) => squash(name) === squash(text))),
    (row: TableRow): boolean => !row.cells.some(isNumeric) && namesRoles(textsOf(row)) !== undefined,
  ];
  for (const test of tests) {
    await eachPaced(head, (row) => {
      if (known === undefined && isWide(row) && test(row)) known = row;
    });
  }
  const firstFull = head.find((row) => filledCount(row) * 2 > widest && isWide(row)) ?? head[0];
  // A known name further down than the first row of numbers is a value, such as a city called "Name".
  const isValue = (found: TableRow, width: number): boolean =>
    head.some((row) => row.line < found.line && filledCount(row) >= width && row.cells.some(isNumeric));
  if (known && !isValue(known, filledCount(known))) return known;
  return firstFull.cells.slice(0, 2).every(isNumeric) ? null : firstFull;
}

/** Names for the columns of a table without a header. */
export function defaultHeaders(width: number, contents: Contents | undefined, options: ImportOptions): string[] {
  const first = contents === 'cities' ? ['id'] : ['from', 'to', options.weightProperty ?? 'weight'];
  const isChosen = options.fromColumn !== undefined || options.toColumn !== undefined;
  return Array.from({ length: width }, (_, index) => (isChosen ? undefined : first[index]) ?? `column${index + 1}`);
}

export function findColumn(headers: readonly string[], name: string): number | undefined {
  const byNumber = /^\d+$/.test(name) && Number(name) <= headers.length ? Number(name) - 1 : -1;
  const squashed = squash(name);
  const loosely = headers.findIndex((header) => squash(header.replace(/(.):.*/, '$1')) === squashed);
  return [headers.indexOf(name), loosely, byNumber].find((index) => index >= 0);
}

/** `stated` is what the user said the file holds. */
export function findLayout(
  file: string,
  headers: readonly string[],
  stated: Contents | undefined,
  options: ImportOptions,
): Layout {
  const chosen = (role: ColumnRole): number | undefined => {
    const name = options[`${role}Column`];
    return name === undefined ? undefined : findColumn(headers, name);
  };
  const pairs = endColumns(headers);
  const hintsAtEnds = hintedColumns(headers, 'from').length > 0 && hintedColumns(headers, 'to').length > 0;
  const hasEnds = pairs.length > 0 || (chosen('from') !== undefined && chosen('to') !== undefined);
  const isMarkedCities = markedColumn(headers, 'id') !== undefined && markedColumn(headers, 'from') === undefined;
  const isLikeCities = namesRoles(headers) === 'cities' || chosen('id') !== undefined;
  const contents = stated ?? (isMarkedCities || (!hasEnds && !hintsAtEnds && isLikeCities) ? 'cities' : 'roads');

  const roles: Layout['roles'] = {};
  if (contents === 'roads') {
    const fitting = pairs.filter(([from, to]) => (chosen('from') ?? from) === from && (chosen('to') ?? to) === to);
    const [pair] = fitting.length === 1 ? fitting : pairs.length === 1 ? pairs : [];
    [roles.from, roles.to] = [chosen('from') ?? pair?.[0], chosen('to') ?? pair?.[1]];
    if (roles.from === undefined || roles.to === undefined || roles.from === roles.to)
      throw endsUnclear(file, headers, pairs, options);
  }
  const isMarked = markedColumn(headers, contents === 'roads' ? 'from' : 'id') !== undefined;
  const isOwn = headers.includes('_label') || headers.includes('_labels');
  for (const role of COLUMN_ROLES) {
    if (role === 'from' || role === 'to' || options[`${role}Column`] === 'none') continue;
    if (contents === 'roads' && role !== 'id' && role !== 'label') continue;
    // Where a format marks its roles, a column merely named "id" or "label" is a property.
    const mayGuess = !isOwn && !(isMarked && (role === 'id' || role === 'label'));
    const arangoKey = role === 'id' && headers.includes('_key') ? headers.indexOf('_key') : undefined;
    const guess =
      markedColumn(headers, role) ?? arangoKey ?? (mayGuess ? spelledColumn(headers, role, contents) : undefined);
    const isTaken =
      guess !== undefined &&
      (Object.values(roles).includes(guess) || COLUMN_ROLES.some((other) => other !== role && chosen(other) === guess));
    roles[role] = chosen(role) ?? (isTaken && role !== 'name' ? undefined : guess);
  }
  if (contents === 'cities' && roles.id === undefined && options.idColumn !== 'none') {
    roles.id = roles.name ?? findColumn(headers, 'city');
    if (roles.id === undefined)
      throw fileError(file, `no column holds the cities' ids. Name one with --id-column: ${listed(headers)}.`);
  }
  return { headers, contents, roles };
}

const listed = (headers: readonly string[]): string => headers.filter(Boolean).slice(0, 40).map(quote).join(', ');

function endsUnclear(
  file: string,
  headers: readonly string[],
  pairs: readonly [number, number][],
  options: ImportOptions,
): Error {
  const lines = (['from', 'to'] as const).map((role, side) => {
    const [flag, given] = [limitFlag(`${role}Column`), options[`${role}Column`]];
    if (given !== undefined && findColumn(headers, given) === undefined)
      return `  ${flag}: there is no column ${quote(given)}, only ${listed(headers)}`;
    const candidates = pairs.length > 0 ? pairs.map((pair) => headers[pair[side]]) : hintedColumns(headers, role);
    return `  ${flag}: ${listed(candidates.length > 0 ? [...new Set(candidates)] : headers)}`;
  });
  const others =
    'If the first line is data, use --header-line 0. If the file holds cities, use --cities and --id-column.';
  return fileError(
    file,
    `it is not clear which columns hold the roads' two ends. Choose them from these candidates:\n${lines.join('\n')}\n${others}`,
  );
}
