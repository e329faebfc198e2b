import { endColumns } from '../columns/ends.js';
import type { Given } from '../columns/rows.js';
import { fileError } from '../file-error.js';
import { eachRow } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import type { ImportOptions } from '../options.js';
import { addNote } from '../records.js';
import { cleanCell, filtered, HEAD_ROWS, isFilled, type Table, type TableRow } from './table.js';

/** Of those in the file's head, the last ones are searched for a header. */
const MAX_COMMENTS = 1000;
const KONECT = /^%\s*(sym|asym|bip)\b/;
const MATRIX_MARKET = /^%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)/i;

const isComment = (text: string): boolean => /^\s*[#%]/.test(text);

/** Whether the file is like SNAP's: comments, then two or more values to a line, parted by white space. */
export function looksLikeEdgeList(file: TextFile): boolean {
  const lines = file.headLines.filter((text) => text.trim() !== '');
  if (lines.length === 0) return false;
  if (KONECT.test(lines[0]) || MATRIX_MARKET.test(lines[0])) return true;
  const data = lines.filter((text) => !isComment(text));
  return (
    isComment(lines[0]) &&
    data.length > 0 &&
    data.every((text) => /^\s*\d+(?:\s+\d+(?:\s+[^\s,;]+)*)?\s*$/.test(text)) &&
    data.some((text) => /\d\s+\d/.test(text))
  );
}

export async function edgeListTable(file: TextFile, options: ImportOptions): Promise<Table> {
  const comments = file.headLines.filter(isComment);
  const cellsOf = (text: string): string[] => {
    const words = text.trim().split(/\s+/, file.budget.most.values + 1);
    file.budget.check('values', words.length, 'a line');
    return (text.includes('"') ? withQuotedNames(words) : words).map(cleanCell);
  };
  const [konect, market] = [KONECT, MATRIX_MARKET].map((banner) => banner.exec(file.head.trimStart()));
  // SNAP names its columns in a comment.
  const header = (market ? [] : comments.slice(-MAX_COMMENTS)).findLast(
    (text) => endColumns(cellsOf(text.replace(/[#%]/, '')), 'usual').length > 0 && !/\b(?:the|a|of|is)\b/.test(text),
  );
  const isSymmetric = konect?.[1] === 'sym' || /^(?:symmetric|hermitian)$/i.test(market?.[3] ?? '');
  let isBipartite = konect?.[1] === 'bip';
  const bothWays: Given = { isTwoWay: true };
  const toRow = (text: string, line: number): TableRow => {
    if (isComment(text)) return { line, cells: text === header ? cellsOf(text.replace(/[#%]/, '')) : [] };
    const cells = cellsOf(text);
    if (isBipartite && cells.length > 1) cells[1] = `right:${cells[1]}`;
    const isTwoWay = konect?.[1] === 'bip' || (isSymmetric && !(market && cells[0] === cells[1]));
    return { line, cells, given: isTwoWay ? bothWays : undefined };
  };
  const format = market
    ? 'Matrix Market'
    : konect
      ? 'KONECT edge list'
      : comments.length > 0
        ? 'SNAP edge list'
        : 'edge list';
  const table: Table = {
    summary: file.summary(format),
    head: file.headLines
      .map((text, index) => toRow(text, index + 1))
      .filter(isFilled)
      .slice(0, HEAD_ROWS),
    delimiter: '',
    isCalledUndirected: !options.twoWay && comments.some((text) => /^\s*#\s*undirected/i.test(text)),
    async *rows() {
      let line = 0;
      for await (const lines of file.lineBatches()) yield lines.map((text) => toRow(text, ++line)).filter(isFilled);
    },
  };
  if (market === null && (konect === null || header !== undefined)) return table;
  const entries = market === null ? table : await marketEntries(table, market);
  isBipartite ||= market !== null && table.head[0].cells[0] !== table.head[0].cells[1];
  if (isBipartite)
    addNote(table.summary, 'Its two columns number different things, so the ids of the second start with "right:".');
  const width = Math.max(2, ...entries.head.map(({ cells }) => cells.length));
  const first = ['from', 'to', options.weightProperty ?? 'weight'];
  const names = Array.from({ length: width }, (_, index) => first[index] ?? `column${index + 1}`);
  return { ...entries, header: { names, typing: 'text', contents: 'roads' } };
}

/** Joins the words of `"Ash Vale"` again. */
function withQuotedNames(words: readonly string[]): string[] {
  const cells: string[] = [];
  let open: string[] = [];
  for (const word of words) {
    if (open.length > 0 || word.startsWith('"')) open.push(word);
    else cells.push(word);
    if (!word.endsWith('"') || open.length === 0 || (open.length === 1 && word.length === 1)) continue;
    cells.push(open.join(' ').slice(1, -1));
    open = [];
  }
  return [...cells, ...open];
}

/** The rows after the line of sizes. */
async function marketEntries(table: Table, [, storage, field, symmetry]: RegExpExecArray): Promise<Table> {
  const { file } = table.summary;
  if (!/^coordinate$/i.test(storage) || /^complex$/i.test(field) || /^skew/i.test(symmetry)) {
    const problem = `it is a Matrix Market matrix of the kind "${storage} ${field} ${symmetry}".`;
    throw fileError(file, `${problem} Only "coordinate" ones of real numbers, general or symmetric, are read.`);
  }
  const [sizes] = table.head;
  if (sizes?.cells.length !== 3 || !sizes.cells.every((cell) => /^\d+$/.test(String(cell))))
    throw fileError(file, 'the numbers of rows, columns and entries are missing.', sizes?.line);
  const entries = filtered(table, ({ line }) => line > sizes.line);
  let count = 0;
  await eachRow(entries, () => count++);
  if (count < Number(sizes.cells[2]))
    throw fileError(file, `it announces ${sizes.cells[2]} entries, but has ${count}. It may be cut short.`, sizes.line);
  addNote(
    table.summary,
    `Each entry is a road from its row to its column. Of its ${sizes.cells[0]} rows, those without one make no city.`,
  );
  return entries;
}
