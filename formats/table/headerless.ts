import { ownCopy, quote } from '../../engine/model.js';
import type { Setting } from '../columns/layout.js';
import { isNullWord } from '../columns/numbers.js';
import { fileError } from '../file-error.js';
import { eachRow } from '../input/pace.js';
import { addNote } from '../records.js';
import { filtered, HEAD_ROWS, isNumeral, reshaped, type Table, type TableRow, widthOf } from './table.js';

const SEARCHED_ROWS = 20_000;
const MAX_LISTED_NAMES = 12;

const isWhole = (cell: unknown): boolean => /^\d{1,15}$/.test(String(cell));
const filledCells = (row: TableRow): string[] => row.cells.slice(0, widthOf(row)).map(String);

/** Names the columns of a table that starts with data, unless it is something other than a list of roads. */
export async function withoutHeader(whole: Table, { options, stated }: Setting): Promise<Table> {
  const isChosen = options.fromColumn !== undefined || options.toColumn !== undefined;
  const isEdgeList = stated !== 'cities' && !isChosen;
  let table = options.headerLine === 0 ? whole : withoutTitle(whole);
  if (stated !== 'cities' && options.headerLine !== 0) table = await withoutCounts(table);
  if (isEdgeList && options.format !== 'edge-list') await requireEdgeList(table, options.headerLine === 0);
  const width = Math.max(isEdgeList ? 2 : 1, ...table.head.map(({ cells }) => cells.length));
  const isIdChosen = options.idColumn !== undefined && !/^(?:cities:)?(?:1|id)$/.test(options.idColumn);
  const first = isEdgeList
    ? ['from', 'to', options.weightProperty ?? 'weight']
    : stated === 'cities' && !isIdChosen
      ? ['id']
      : [];
  const names = Array.from({ length: width }, (_, index) => first[index] ?? `column${index + 1}`);
  if (isChosen && options.weightProperty !== undefined && stated !== 'cities') {
    const rest = [...names.keys()].filter((index) => ![options.fromColumn, options.toColumn].includes(`${index + 1}`));
    if (rest.length === 1) names[rest[0]] = options.weightProperty;
  }
  const listed = names.slice(0, MAX_LISTED_NAMES).join(', ') + (width > MAX_LISTED_NAMES ? ' and so on' : '');
  addNote(table.summary, `It has no header, so its columns were taken as ${listed}.`);
  return { ...table, header: { names, typing: 'text' } };
}

/** Comments, and lines of words above the rows. */
export function withoutTitle(table: Table): Table {
  const isRemark = (row: TableRow): boolean =>
    /^(?:[#%]|sep=)/.test(String(row.cells[0])) || (widthOf(row) === 1 && /\s/.test(String(row.cells[0])));
  const start = table.head.find((row) => !isRemark(row));
  if (start === undefined || start === table.head[0]) return table;
  addNote(table.summary, `Its rows start on line ${start.line}. What stands above was left out.`);
  return filtered(table, ({ line }) => line >= start.line);
}

/** Many programs write the numbers of cities and roads first. */
export async function withoutCounts(table: Table): Promise<Table> {
  const { head, summary } = table;
  const isCounts = (row: TableRow | undefined): row is TableRow =>
    row !== undefined && widthOf(row) <= 3 && filledCells(row).every(isWhole);
  const leading = head.slice(0, isCounts(head[1]) && widthOf(head[0]) === 1 && widthOf(head[1]) === 1 ? 2 : 1);
  const rest = head.slice(leading.length);
  if (!isCounts(head[0]) || rest.length === 0) return table;
  const counts = leading.flatMap(filledCells).map(Number);
  const [cities, roads] = [Math.max(counts[0], counts.length === 3 ? counts[1] : 0), counts[counts.length - 1]];
  const isNarrower = rest.every((row) => widthOf(row) > widthOf(head[0]));
  const largestEnd = ({ cells }: TableRow): number =>
    Math.max(...cells.slice(0, 2).map((cell) => (isWhole(cell) ? Number(cell) : 0)));
  const isOfSameKind = rest.every(({ cells }) => isWhole(cells[0]));
  const mayBeData = !isNarrower && isOfSameKind;
  const isSquare = counts.length < 3 || counts[0] === counts[1];
  if (
    mayBeData &&
    (counts.length === 1 || !isSquare || roads < rest.length || rest.some((row) => largestEnd(row) > cities))
  )
    return table;

  const last = leading[leading.length - 1].line;
  let [rowCount, largest] = [0, 0];
  await eachRow(table, (row) => {
    if (row.line <= last) return;
    rowCount++;
    largest = Math.max(largest, largestEnd(row));
  });
  const agrees = counts.length === 1 || counts.includes(rowCount) || (!mayBeData && 2 * roads === rowCount);
  if (mayBeData && (roads !== rowCount || rowCount < 2 || (largest !== cities && largest !== cities - 1))) return table;
  if (!agrees) {
    if (largest > cities || rowCount < 2) return table;
    const problem = `it seems to announce ${roads} roads, but ${rowCount} rows follow. It may be cut short.`;
    throw fileError(summary.file, `${problem} If that line is a road, use --header-line 0.`, head[0].line);
  }
  addNote(
    summary,
    `Line ${head[0].line} was taken as counts (${counts.join(', ')}), and not as a road. --header-line 0 makes it one.`,
  );
  return filtered(table, ({ line }) => line > last);
}

async function requireEdgeList(table: Table, isStated: boolean): Promise<void> {
  const { head, summary } = table;
  const asEdges = 'If each row is one road, use --format edge-list, or --from-column and --to-column.';
  if (await isSquareMatrix(table)) {
    const advice =
      'Put the names in a first row and a first column, or use --format matrix to number the cities from 1.';
    throw fileError(summary.file, `it looks like a matrix without labels. ${advice} ${asEdges}`);
  }
  if (isAdjacencyList(head)) {
    const problem = 'it looks like an adjacency list: each row a city and then its neighbours.';
    throw fileError(summary.file, `${problem} If so, use --format adjacency. ${asEdges}`);
  }
  const areNumbers = head.every(({ cells }) => cells.slice(0, 2).every(isNumeral));
  const isOfPlaces = head.every(({ cells }) => isWhole(cells[0]) && /[.,]\d*[1-9]/.test(String(cells[1])));
  if (!isStated && (areNumbers ? isOfPlaces : !(await hasTwoEnds(table)))) {
    const problem = `it has no header, and it is not clear which columns hold the roads' two ends in ${quote(filledCells(head[0]))}.`;
    const advice = 'Choose them by number with --from-column and --to-column. If the file holds cities, use --cities.';
    throw fileError(summary.file, `${problem} ${advice}`);
  }
  const fraction = head
    .flatMap(({ cells }) => cells.slice(0, 2))
    .find((cell) => /^-?\d+[.,]\d*[1-9]\d*$/.test(String(cell)));
  if (fraction !== undefined)
    addNote(
      summary,
      `${quote(fraction)} became an id, but looks like a measure. If the file holds cities, use --cities.`,
    );
  const countsRows = head.every(
    ({ cells }, index) => Number(cells[0]) === Number(head[0].cells[0]) + index && isWhole(cells[2]),
  );
  if (countsRows && head.length > 3 && head.every((row) => widthOf(row) >= 4))
    addNote(summary, 'Its first column counts the rows. If that is an id, use --from-column 2 --to-column 3.');
}

async function isSquareMatrix(table: Table): Promise<boolean> {
  const { head } = table;
  const size = Math.max(...head.map(widthOf));
  const isValue = (cell: unknown): boolean => cell === '' || isNumeral(cell) || isNullWord(String(cell));
  if (size < 3 || head.some(({ cells }) => cells.length < size || !cells.every(isValue))) return false;
  let rowCount = 0;
  await eachRow(table, () => ++rowCount <= size);
  const at = (row: number, column: number): string => String(head[row].cells[column] ?? '');
  const isZero = (text: string): boolean => !Number(text.replace(',', '.'));
  const hasEmptyDiagonal = head.every((_, index) => index >= size || isZero(at(index, index)));
  // A few roads with a few numbers each are square too.
  if (rowCount !== size) return size > 10 && hasEmptyDiagonal && head.length > 3;
  const isSymmetric = head.every((_, row) => head.every((_, column) => at(row, column) === at(column, row)));
  return hasEmptyDiagonal || isSymmetric || size > 8;
}

function isAdjacencyList(head: readonly TableRow[]): boolean {
  const rows = head.map(filledCells);
  if (rows.length > 1 && rows.every(([first, second]) => first.endsWith(':') || second === ':')) return true;
  const cities = new Set(rows.map(([first]) => first));
  const hasLists =
    rows.every(({ length }) => length < 3) && rows.some(([, second = '']) => /^\w+(?:,\w+)+$/.test(second));
  if (hasLists && cities.size === rows.length) return true;
  const further = rows.flatMap((row) => row.slice(2));
  const widths = new Set(rows.map(({ length }) => length));
  const areWhole = rows.every(([first]) => isWhole(first));
  const isLikeId = (text: string): boolean => text !== '' && (areWhole ? isWhole(text) : !isNumeral(text));
  if (further.length === 0 || !rows.every((row) => row.every(isLikeId))) return false;
  if (widths.size > 2) return true;
  if (cities.size < rows.length) return false;
  if (widths.size === 1) {
    const listed = new Set(rows.flatMap(([first, ...others]) => others.map((other) => `${first}\0${other}`)));
    const isMutual = rows.every(([first, ...others]) => others.every((other) => listed.has(`${other}\0${first}`)));
    return isMutual && head.length < HEAD_ROWS && rows.every((row) => new Set(row).size === row.length);
  }
  const ends = new Set(rows.flatMap((row) => row.slice(0, 2)));
  return (
    Math.max(...widths) - Math.min(...widths) > 1 || 2 * further.filter((id) => ends.has(id)).length >= further.length
  );
}

/** Whether the first two columns are of one kind: they share values, or are the only two of text. */
async function hasTwoEnds(table: Table): Promise<boolean> {
  const isText = (cell: unknown): boolean => cell !== undefined && cell !== '' && !isNumeral(cell);
  const isPlain = ({ cells }: TableRow): boolean =>
    isText(cells[0]) && isText(cells[1]) && cells.length > 2 && cells.slice(2).every((cell) => !isText(cell));
  const hasDegrees = table.head.every(
    ({ cells }) => cells.length > 3 && cells.slice(2, 4).every((cell) => /[.,]\d/.test(String(cell))),
  );
  if (table.head.every(isPlain) && !hasDegrees) return true;
  const seen = [new Set<string>(), new Set<string>()];
  let [shared, count] = [0, 0];
  const isShared = (): boolean => shared > 0 && 20 * shared >= Math.min(seen[0].size, seen[1].size);
  await eachRow(table, ({ cells }) => {
    for (const side of cells[0] === cells[1] ? [] : [0, 1]) {
      const text = ownCopy(String(cells[side] ?? '').slice(0, 100));
      if (!seen[side].has(text) && seen[1 - side].has(text)) shared++;
      seen[side].add(text);
    }
    return ++count < SEARCHED_ROWS && (count < HEAD_ROWS || !isShared());
  });
  return isShared();
}

/** Each row is a city and then its neighbours. */
export function adjacencyTable(table: Table): { roads: Table; cityOf(row: TableRow): string } {
  const cityOf = ({ cells }: TableRow): string => String(cells[0]).replace(/:$/, '');
  table.summary.format = `adjacency list, ${table.summary.format}`;
  addNote(table.summary, 'Each neighbour gives one road. If a pair is listed only once, --two-way adds the road back.');
  const roads = reshaped(table, { names: ['from', 'to'], typing: 'text' }, (row) =>
    row.cells
      .slice(1)
      .flatMap((cell) => (table.delimiter === ',' ? String(cell) : String(cell).split(',')))
      .filter((cell) => cell !== '' && cell !== ':')
      .map((neighbour) => ({ line: row.line, cells: [cityOf(row), neighbour] })),
  );
  return { roads, cityOf };
}
