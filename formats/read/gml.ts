import { decodeHTMLStrict } from 'entities';
import { readKey, writeKey } from '../../engine/graphs.js';
import { ownCopy, quote } from '../../engine/model.js';
import { type ReadyRow, type Row, type RowSource, rowOrFault } from '../columns/rows.js';
import { fileError } from '../file-error.js';
import { giveWay, isTurnOver } from '../input/pace.js';
import type { TextFile } from '../input/text-file.js';
import { exactly } from '../json/text.js';
import { type Item, idIn } from '../json/values.js';
import { addNote } from '../records.js';
import { Attributed } from './attributed.js';

interface Token {
  readonly text: string;
  readonly isQuoted: boolean;
  readonly line: number;
}

export function looksLikeGml(file: TextFile): boolean {
  const body = file.head.replace(/^[ \t]*#.*$/gm, '');
  return /^\s*(?:[A-Za-z]\w*\s+(?:"[^"]*"|[\d.]+)\s+){0,20}graph\s*\[/.test(body);
}

async function* tokensOf(file: TextFile): AsyncGenerator<Token> {
  let [line, start] = [0, 0];
  /** A string that goes on in the next line. */
  let open: string | undefined;
  for await (const lines of file.lineBatches()) {
    for (const text of lines) {
      const signs = /"[^"]*"?|[[\]]|#.*|[^\s"[\]]+/g;
      line++;
      if (open !== undefined) {
        const end = text.indexOf('"');
        open += `\n${end < 0 ? text : text.slice(0, end)}`;
        file.budget.check('characters', open.length, 'a string, or a quote that is never closed,', start);
        if (end < 0) continue;
        yield { text: open, isQuoted: true, line: start };
        [open, signs.lastIndex] = [undefined, end + 1];
      }
      for (let match = signs.exec(text); match !== null; match = signs.exec(text)) {
        const [sign] = match;
        if (sign[0] !== '"' && sign[0] !== '#') yield { text: sign, isQuoted: false, line };
        else if (sign[0] === '"' && sign.length > 1 && sign.endsWith('"'))
          yield { text: sign.slice(1, -1), isQuoted: true, line };
        else if (sign[0] === '"') [open, start] = [sign.slice(1), line];
      }
      if (isTurnOver()) await giveWay();
    }
  }
  if (open !== undefined) throw fileError(file.name, 'a quote here is never closed.', start);
}

/** The Graph Modelling Language. A graph is undirected unless it has `directed 1`. */
export function gmlSource(file: TextFile): RowSource {
  const { budget } = file;
  const summary = file.summary('GML');
  const attributed = new Attributed(summary, budget);
  // It may come after the edges, so only the second reading is sure of it.
  let isDirected = false;

  function readValue({ text, isQuoted }: Token): unknown {
    if (isQuoted) return ownCopy(decodeHTMLStrict(text));
    if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text)) return exactly(text);
    if (!/^[+-]?(?:nan|inf(?:inity)?)$/i.test(text)) return ownCopy(text);
    addNote(summary, 'NAN and INF were read as no value.');
    return null;
  }

  function rowOf(key: string, { id, ...item }: Item, line: number): Row {
    if (key === 'node') {
      const { label, ...others } = item;
      const properties =
        label === undefined || item.name !== undefined
          ? item
          : { name: typeof label === 'number' ? String(label) : label, ...others };
      return attributed.city(line, properties, { id: idIn(id ?? label, 'id') });
    }
    const { source, target, ...properties } = item;
    const [from, to] = [
      { id: idIn(source, 'source'), column: 'source' },
      { id: idIn(target, 'target'), column: 'target' },
    ];
    return attributed.road(line, properties, {
      id: id === undefined ? undefined : idIn(id, 'id'),
      from,
      to,
      isTwoWay: !isDirected,
    });
  }

  async function* rows(): AsyncGenerator<(Row | ReadyRow)[]> {
    const open: { readonly key: string; readonly item: Item; readonly line: number }[] = [];
    let key: Token | undefined;
    let [values, characters, graphCount] = [0, 0, 0];
    const put = (name: string, value: unknown): void => {
      if (open.length > 1) {
        // A key that repeats makes a list.
        const { item } = open[open.length - 1];
        const before = readKey(item, name);
        if (Array.isArray(before)) before.push(value);
        else writeKey(item, name, before === null ? value : [before, value]);
      } else if (name === 'directed') isDirected = value === 1;
      else if (!/^(?:multigraph|creator|version)$/i.test(name))
        addNote(summary, `The graph's own ${quote(name)} was left out.`);
    };
    for await (const token of tokensOf(file)) {
      const sign = token.isQuoted ? '' : token.text;
      if (open.length < 2) [values, characters] = [0, 0];
      characters += token.text.length;
      budget.check('values', ++values, 'a node or an edge', token.line);
      budget.check('characters', characters, 'a node or an edge', token.line);
      if (key !== undefined && sign !== ']') {
        if (sign === '[') budget.checkDepth(open.push({ key: key.text, item: {}, line: key.line }), key.line);
        else put(key.text, readValue(token));
        if (sign === '[' && open.length === 1 && graphCount++ > 0)
          addNote(summary, 'It has several graphs. They were joined into one.');
        key = undefined;
      } else if (key === undefined && sign === ']' && open.length > 0) {
        const { key: name, item, line } = open.pop() as (typeof open)[number];
        if (open.length === 1 && (name === 'node' || name === 'edge'))
          yield [rowOrFault(line, () => rowOf(name, item, line))];
        else if (open.length > 0) put(name, item);
      } else if (key === undefined && /^[A-Za-z_]/.test(sign)) key = token;
      else
        throw fileError(
          file.name,
          `it is not valid GML: ${quote(token.text)} stands where a ${key ? 'value' : 'key'} should.`,
          token.line,
        );
    }
    if (open.length > 0 || key !== undefined)
      throw fileError(file.name, 'it is not valid GML: it ends inside a list. It may be cut short.');
    attributed.endLook();
  }
  return { summary, budget, rows };
}
