import type { TextFile } from '../input/text-file.js';
import { namesRoles } from './roles.js';
import { cleanCell, HEAD_ROWS, isFilled, type Table, type TableRow } from './table.js';

/** Of those in the file's head, the last ones are searched for a header. */
const MAX_COMMENTS = 1000;

const isComment = (text: string): boolean => /^\s*[#%]/.test(text);

/** Whether the file is like SNAP's: comments, then two or more values to a line, parted by white space. */
export function looksLikeEdgeList(file: TextFile): boolean {
  const lines = file.headLines.filter((text) => text.trim() !== '');
  const data = lines.filter((text) => !isComment(text));
  return isComment(lines[0]) && data.length > 0 && data.every((text) => /^\s*\d+\s+\d+(?:\s+[^\s,;]+)*\s*$/.test(text));
}

export function edgeListTable(file: TextFile): Table {
  const comments = file.headLines.filter(isComment);
  const cellsOf = (text: string): string[] => {
    const words = text.trim().split(/\s+/, file.budget.most.values + 1);
    file.budget.check('values', words.length, 'a line');
    return words.map(cleanCell);
  };
  // SNAP names its columns in a comment.
  const header = comments
    .slice(-MAX_COMMENTS)
    .findLast((text) => namesRoles(cellsOf(text.replace(/[#%]/, ''))) === 'roads' && !/\b(?:the|a|of|is)\b/.test(text));
  const toRow = (text: string, line: number): TableRow => {
    return { line, cells: text === header ? cellsOf(text.replace(/[#%]/, '')) : isComment(text) ? [] : cellsOf(text) };
  };
  const summary = file.summary(comments.length > 0 ? 'SNAP edge list' : 'edge list');
  if (comments.some((text) => /^\s*#\s*undirected/i.test(text))) {
    summary.notes.push(
      'Its header calls the graph undirected. If it lists each pair only once, import it with --two-way.',
    );
  }
  return {
    summary,
    head: file.headLines
      .map((text, index) => toRow(text, index + 1))
      .filter(isFilled)
      .slice(0, HEAD_ROWS),
    delimiter: '',
    async *rows() {
      let line = 0;
      for await (const lines of file.lineBatches()) yield lines.map((text) => toRow(text, ++line)).filter(isFilled);
    },
  };
}
