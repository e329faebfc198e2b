import { quote } from '../../engine/model.js';
import { isNullWord } from '../columns/numbers.js';
import { fileError } from '../file-error.js';
import { eachRow } from '../input/pace.js';
import type { ImportOptions } from '../options.js';
import { addNote } from '../records.js';
import { namesKnownColumns } from './header.js';
import { type Cell, filtered, isNumeral, reshaped, type Table, type TableRow, widthOf } from './table.js';

/** A table with a row and a column for each city. */
export interface Matrix {
  /** The line of the columns' labels; 0 without one. */
  readonly line: number;
  readonly labels: readonly string[];
  /** Its rows are named as its columns are, or the user has called it a matrix. */
  readonly isCertain: boolean;
}

/** A title may take this many rows. */
const TITLE_ROWS = 6;

/** A label is typed twice, and not always alike. */
const folded = (label: string): string => label.normalize().toLowerCase();
const isSum = (label: string): boolean => /^(?:totals?|sum)$/i.test(label);

const isBlank = (cell: Cell): boolean => cell === '' || isNullWord(String(cell)) || /^[x×–—]$/i.test(String(cell));
const isZero = (cell: Cell): boolean => /^[+-]?0+(?:[.,]0*)?(?:e[+-]?\d+)?$/i.test(String(cell));
const isNothing = (cell: Cell = ''): boolean => isBlank(cell) || isZero(cell);
const isValue = (cell: Cell): boolean => isBlank(cell) || /^[+-]?[\d.][\d.,'’\s]*(?:e[+-]?\d+)?$/i.test(String(cell));

/** A square of numbers with an empty diagonal may be labelled on one side only. This copies the labels to the other. */
export async function withBothLabels(table: Table): Promise<Table> {
  const [first, ...below] = table.head;
  const isOnTop = first !== undefined && !first.cells.some(isValue) && !namesKnownColumns(first);
  const [rows, offset] = isOnTop ? [below, 0] : [table.head, 1];
  const size = (first?.cells.length ?? 0) - offset;
  const fits = ({ cells }: TableRow, index: number): boolean =>
    cells.length === size + offset &&
    isValue(cells[0]) === isOnTop &&
    cells.slice(offset).every(isValue) &&
    isNothing(cells[index + offset]);
  if (size < 3 || rows.length < 3 || !rows.every(fits)) return table;
  const labelOn = new Map<number, Cell>();
  await eachRow(table, ({ line, cells }) => {
    if (line >= rows[0].line) labelOn.set(line, isOnTop ? first.cells[labelOn.size] : cells[0]);
    return labelOn.size <= size;
  });
  if (labelOn.size !== size) return table;
  addNote(table.summary, 'Its rows and its columns were taken to be the same cities in the same order.');
  // Labels that are not in the file stand before its first line.
  const top = { line: isOnTop ? first.line : first.line - 0.5, cells: ['', ...labelOn.values()] };
  const labelled = (row: TableRow): TableRow =>
    isOnTop ? { ...row, cells: [labelOn.get(row.line) ?? '', ...row.cells] } : row;
  async function* withLabels(): AsyncGenerator<TableRow[]> {
    for await (const batch of table.rows()) yield batch.map(labelled);
  }
  return { ...table, head: [top, ...rows.map(labelled)], rows: withLabels };
}

/** The labels, if the table is a matrix that has them. R leaves out the corner. */
export function findMatrix({ head }: Table, options: ImportOptions): Matrix | undefined {
  const isStated = options.format === 'matrix';
  if (!isStated && options.headerLine === 0) return undefined;
  for (const [index, row] of head.slice(0, TITLE_ROWS).entries()) {
    const below = head.slice(index + 1);
    if (below.length < (isStated ? 1 : 2) || (options.headerLine ?? row.line) !== row.line) continue;
    const [width, widest] = [widthOf(row), Math.max(...below.map(widthOf))];
    const lacksCorner = widest === width + 1 && row.cells[0] !== '';
    const labels = row.cells.slice(lacksCorner ? 0 : 1, width).map(String);
    const names = new Set(below.map(({ cells }) => String(cells[0])));
    const values = below.flatMap(({ cells }) => cells.slice(1, widest));
    const isRegular =
      labels.length > 1 && !labels.includes('') && widest <= labels.length + 1 && names.size === below.length;
    const hasCorner = lacksCorner
      ? below.every((each) => widthOf(each) === widest) &&
        (!labels.every(isNumeral) ||
          below.every(({ cells }, at) => String(cells[0]) === labels[at] && isNothing(cells[at + 1])))
      : !isNumeral(row.cells[0]);
    if (!isRegular || !hasCorner || values.filter(isValue).length < 0.8 * values.length) continue;
    const known = new Set(labels.map(folded));
    const shared = [...names].filter((name) => known.has(folded(name))).length;
    const isCertain = isStated || (shared > 1 && 2 * shared > Math.min(names.size, known.size));
    if (isCertain || (row.cells[0] === '' && !namesKnownColumns(row) && ![...names].some(isNumeral)))
      return { line: row.line, labels, isCertain };
  }
  if (!isStated) return undefined;
  return {
    line: 0,
    isCertain: true,
    labels: Array.from({ length: Math.max(...head.map(widthOf)) }, (_, index) => String(index + 1)),
  };
}

/** A road for each cell with a value, and the cities in the order of their labels. */
export async function matrixTable(
  whole: Table,
  { line, labels: written, isCertain }: Matrix,
  options: ImportOptions,
): Promise<{ roads: Table; cities: string[] }> {
  const { summary } = whole;
  if (!isCertain) {
    const advice = 'If it is one from origins to destinations, use --format matrix.';
    throw fileError(summary.file, `it may be a matrix, but its rows are not named as its columns are. ${advice}`, line);
  }
  const labels = [...written];
  const columnOf = new Map(labels.map((label, index) => [label, index]));
  const foldedColumns = new Map(labels.map((label, index) => [folded(label), index]));
  if (columnOf.size < labels.length) {
    const twice = labels.find((label, index) => columnOf.get(label) !== index);
    throw fileError(summary.file, `two columns of the matrix are labelled ${quote(twice)}. Rename one.`, line);
  }
  if (whole.head[0].line < line) addNote(summary, `The labels are on line ${line}. What stands above was left out.`);
  const table = filtered(whole, (row) => row.line > line);
  const nameOn = new Map<number, string>();
  const halves = { filled: [0, 0], blank: [0, 0], zeros: 0 };
  const valuesOf = ({ cells }: TableRow): readonly Cell[] => (line === 0 ? cells : cells.slice(1));
  await eachRow(table, (row) => {
    const name = line === 0 ? String(nameOn.size + 1) : String(row.cells[0]);
    const [values, diagonal] = [valuesOf(row), columnOf.get(name) ?? foldedColumns.get(folded(name)) ?? -1];
    if (isSum(name) || (diagonal < 0 && values.every((value) => value === ''))) {
      addNote(summary, `The row ${quote(name)} is no city's, and was left out.`);
      return;
    }
    if (diagonal >= 0 && labels[diagonal] !== name) {
      addNote(summary, 'Labels that differ only in their case were taken as one city, spelled as its row has it.');
      labels[diagonal] = name;
    }
    if (line === 0 && nameOn.size >= labels.length)
      throw fileError(summary.file, 'the matrix has more rows than columns.', row.line);
    nameOn.set(row.line, name);
    for (const index of labels.keys()) {
      if (index === diagonal || isSum(labels[index])) continue;
      halves[isBlank(values[index] ?? '') ? 'blank' : 'filled'][Number(index > diagonal)]++;
      halves.zeros += Number(isZero(values[index] ?? ''));
    }
  });
  const names = [...nameOn.values()];
  const [asRow, asColumn] = [new Set(names), new Set(labels)];
  const cities = [...new Set([...names, ...labels])].filter((label) => label !== '' && !isSum(label));
  const unpaired = cities.filter((label) => !asRow.has(label) || !asColumn.has(label));
  if (unpaired.length > 0)
    addNote(summary, `${unpaired.length} label(s) have only a row or only a column, such as ${quote(unpaired[0])}.`);
  if (labels.some(isSum)) addNote(summary, 'Its column of totals was left out.');
  const isTwoWay =
    unpaired.length === 0 && [0, 1].some((half) => halves.filled[half] === 0 && halves.blank[1 - half] === 0);
  const weight = options.weightProperty ?? 'weight';
  summary.format = `matrix, ${summary.format}`;
  addNote(
    summary,
    `Each cell is a road from its row to its column, with the property ${quote(weight)}. An empty one, or one such as NA or inf, is none.`,
  );
  if (halves.zeros > 0) addNote(summary, `${halves.zeros} cell(s) with 0 between two cities were read as no road.`);
  if (isTwoWay) addNote(summary, 'Only one half of it is filled, so it was taken as undirected.');
  const roads = reshaped(table, { names: ['from', 'to', weight], typing: 'text' }, (row) => {
    const from = nameOn.get(row.line);
    if (from === undefined) return [];
    return valuesOf(row).flatMap((value, index): TableRow[] => {
      if (isNothing(value) || isSum(labels[index] ?? '')) return [];
      const to: string | undefined = labels[index];
      if (to === undefined)
        return [{ line: row.line, cells: [], fault: 'the row has more cells than there are labels' }];
      const fault = isValue(value) ? undefined : `${quote(value)} in column ${quote(to)} is not a number`;
      return [{ line: row.line, cells: [from, to, value], given: { isTwoWay: isTwoWay && from !== to }, fault }];
    });
  });
  return { roads, cities };
}
