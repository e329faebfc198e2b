import { fileError } from '../file-error.js';
import { eachRow } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { addNote } from '../records.js';
import { cleanCell, headOf, isFilled, type Table, type TableRow } from './table.js';

// biome-ignore format: a word list
const LINK_COLUMNS = ['init_node', 'term_node', 'capacity', 'length', 'free_flow_time', 'b', 'power', 'speed', 'toll', 'link_type'];

const isNodeFile = (file: TextFile): boolean => /^\s*node[ \t]+x[ \t]+y[ \t]*;/i.test(file.head);

export function looksLikeTntp(file: TextFile): boolean {
  return (
    isNodeFile(file) ||
    (/^\s*[<~]/.test(file.head) && /^[ \t]*<(?:NUMBER OF (?:ZONES|NODES|LINKS)|END OF METADATA)>/im.test(file.head))
  );
}

/** The links or the nodes of a Transportation Networks test problem. */
export async function tntpTable(file: TextFile): Promise<Table> {
  if (/^[ \t]*(?:<TOTAL OD FLOW>|Origin[ \t]+\d)/im.test(file.head))
    throw fileError(
      file.name,
      'it is a TNTP table of trips, which has no roads. Import the _net file, and the _node file.',
    );
  const summary = file.summary('TNTP');
  const stated = (name: string): number =>
    Number(new RegExp(`^[ \\t]*<${name}>[ \\t]*(\\d+)`, 'im').exec(file.head)?.[1]);
  const cellsOf = (text: string, separator: RegExp): string[] => {
    const words = text
      .replace(/[~;]/g, ' ')
      .trim()
      .split(separator, file.budget.most.values + 1);
    file.budget.check('values', words.length, 'a line');
    return words.map(cleanCell).filter(Boolean);
  };
  const isData = (text: string): boolean => !/^\s*(?:[<~]|node\b)/i.test(text);
  async function* rows(): AsyncGenerator<TableRow[]> {
    let line = 0;
    for await (const lines of file.lineBatches())
      yield lines.map((text) => ({ line: ++line, cells: isData(text) ? cellsOf(text, /\s+/) : [] })).filter(isFilled);
  }
  const table = { summary, head: await headOf(rows()), delimiter: '', rows };
  if (isNodeFile(file)) return { ...table, header: { names: ['id', 'x', 'y'], typing: 'text', contents: 'cities' } };

  let count = 0;
  await eachRow(table, () => count++);
  if (count < stated('NUMBER OF LINKS'))
    throw fileError(
      file.name,
      `it announces ${stated('NUMBER OF LINKS')} links, but has ${count}. It may be cut short.`,
    );
  if (stated('FIRST THRU NODE') > 1)
    addNote(
      summary,
      `Its nodes below ${stated('FIRST THRU NODE')} are zones, not to be passed through. Routes do not know that.`,
    );
  // Older files spell the names with spaces and units. The order is the same in all.
  const width = table.head[0]?.cells.length ?? 2;
  const written = file.headLines
    .filter((text) => /^\s*~/.test(text))
    .flatMap((text) => [/\t/, /\s+/].map((separator) => cellsOf(text, separator)));
  const names = (written.findLast(({ length }) => length === width) ?? table.head[0]?.cells ?? []).map((name, index) =>
    /^\p{L}/u.test(String(name)) ? String(name).replace(/\s*\(.*/, '') : (LINK_COLUMNS[index] ?? `column${index + 1}`),
  );
  return {
    ...table,
    header: {
      names: names.length < 2 ? LINK_COLUMNS : names,
      typing: 'text',
      contents: 'roads',
      roles: { from: 0, to: 1 },
    },
  };
}
