import { Headers, type ReadyRow, type Row, type RowSource, rowOrFault } from '../columns/rows.js';
import type { TextFile } from '../input/text-file.js';
import { flatRow } from '../json/items.js';
import { checkLine, NOT_FINITE_NOTE, parseLine } from '../json/text.js';
import { addNote, BadRow } from '../records.js';

const WORDS: Readonly<Record<string, string>> = { True: 'true', False: 'false', '(': '[', ')': ']' };
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

const isData = (text: string): boolean => /^\s*[^\s#]/.test(text);

/** Two ends and a dictionary, or undefined. */
function split(text: string): [string, string, string] | undefined {
  const start = text.search(/[\s,;|]\{(?:\}|['"])/);
  if (start < 0 || !text.trimEnd().endsWith('}')) return undefined;
  const ends = text
    .slice(0, start)
    .trim()
    .split(/\s/.test(text[start]) && text[start] !== '\t' ? /\s+/ : text[start], 3);
  return ends.length === 2 ? [ends[0].trim(), ends[1].trim(), text.slice(start + 1)] : undefined;
}

export function looksLikePythonEdges(file: TextFile): boolean {
  const first = file.headLines.find(isData);
  return first !== undefined && split(first) !== undefined;
}

/** NetworkX's edge list, with a Python dictionary on each line. */
export function pythonEdgesSource(file: TextFile): RowSource {
  const { budget } = file;
  const [summary, headers] = [file.summary('NetworkX edge list'), new Headers(budget)];
  const asJson = (literal: string): string =>
    literal.replace(
      /'[^'\\]*(?:\\.[^'\\]*)*'?|"[^"\\]*(?:\\.[^"\\]*)*"?|np\.\w{1,12}\(([^()]{1,100})\)|-?\b(?:nan|inf|None)\b|True|False|[()]/g,
      (token, inner?: string) => {
        if (inner !== undefined) return asJson(inner);
        if (/nan|inf/.test(token) && token.length < 5 && !/^['"]/.test(token)) addNote(summary, NOT_FINITE_NOTE);
        if (!/^['"]/.test(token)) return WORDS[token] ?? 'null';
        const unescaped = (_: string, code: string): string =>
          code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code);
        return JSON.stringify(token.slice(1, -1).replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/g, unescaped));
      },
    );
  const rowOf = (text: string, line: number): Row => {
    const [from, to, literal] = split(text) ?? [];
    if (literal === undefined) throw new BadRow('is not two ends and a dictionary', 'line', text);
    budget.check('values', literal.length / 4, 'a line', line);
    const json = asJson(literal);
    checkLine(json, line, budget);
    return flatRow({ from, to, properties: parseLine(json) }, { line, headers, contents: 'roads' });
  };
  async function* rows(): AsyncGenerator<(Row | ReadyRow)[]> {
    let line = 0;
    for await (const lines of file.lineBatches())
      yield lines.flatMap((text) => (++line > 0 && isData(text) ? rowOrFault(line, () => rowOf(text, line)) : []));
  }
  const oneWayNote = 'It does not say whether its graph is directed. If it is not, --two-way adds the roads back.';
  return { summary, budget, rows, oneWayNote };
}
