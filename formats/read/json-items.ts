import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { isPlainObject } from '../../engine/graphs.js';
import { messageOf } from '../../engine/model.js';
import { fileError } from '../file-error.js';
import type { TextFile } from '../input/text-file.js';
import { BadRow, type Contents } from '../records.js';

/** `read` parses the item, and may throw BadRow. `contents` is what the list that holds it is named for. */
export type ItemVisitor = (read: () => unknown, line: number, contents?: Contents) => void;

const LISTS: Readonly<Record<string, Contents | undefined>> = {
  features: undefined,
  nodes: 'cities',
  vertices: 'cities',
  cities: 'cities',
  edges: 'roads',
  links: 'roads',
  relationships: 'roads',
  roads: 'roads',
};

/** An integer that a float would change stays text. */
function exactly(text: string): number | string {
  return /^-?\d{16,}$/.test(text) && String(Number(text)) !== text ? text : Number(text);
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return exactly(text) as number;
  }
}

function parseLine(text: string): unknown {
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
  const guarded = /(?<![\d.])\d{16}/.test(text)
    ? text.replace(tokens, (token) => (token[0] !== '"' && typeof exactly(token) === 'string' ? `"${token}"` : token))
    : text;
  try {
    return JSON.parse(guarded);
  } catch (error) {
    throw new BadRow(`is not JSON (${messageOf(error)})`, 'line', text);
  }
}

/** Whether each line is an item, rather than the file one document with lists of them. */
export function isJsonLines(file: TextFile): boolean {
  const first = file.head.trimStart().split('\n', 1)[0];
  try {
    const item = parseLine(first);
    return (
      isPlainObject(item) &&
      !Object.keys(LISTS).some((name) => Array.isArray(item[name]) && item[name].some(isPlainObject))
    );
  } catch {
    // A first item longer than the head shows by its first key.
    return (
      !file.head.includes('\n') && /^\{\s*"(?:type"\s*:\s*"(?:city|road|graph|Feature)"|_key|_id|_from)/.test(first)
    );
  }
}

export async function eachJsonItem(file: TextFile, visit: ItemVisitor): Promise<void> {
  if (isJsonLines(file)) {
    await file.eachLine((text, line) => text.trim() !== '' && visit(() => parseLine(text), line));
    return;
  }
  const isArray = file.head.trimStart().startsWith('[');
  const isOneFeature = !isArray && !file.head.includes('"features"') && /"type"\s*:\s*"Feature"/.test(file.head);
  const paths = isArray ? ['$.*'] : isOneFeature ? ['$'] : Object.keys(LISTS).map((name) => `$.${name}.*`);
  const [tokenizer, parser] = [new ExactTokenizer(), new TokenParser({ paths, keepStack: false })];
  let [line, itemLine, depth] = [1, 1, 0];
  const items: [unknown, number, Contents | undefined][] = [];
  tokenizer.onToken = (token) => {
    if (token.token === TokenType.LEFT_BRACE && depth++ === (isArray || isOneFeature ? 0 : 1)) itemLine = line;
    if (token.token === TokenType.RIGHT_BRACE) depth--;
    parser.write(token);
  };
  parser.onValue = ({ value, stack }) => items.push([value, itemLine, LISTS[String(stack[1]?.key)]]);
  const parsing = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      throw fileError(file.name, `it is not valid JSON (${messageOf(error)}).`, line);
    }
  };
  let count = 0;
  for await (const chunk of file.chunks()) {
    for (const [index, text] of chunk.split('\n').entries()) {
      if (index > 0) line++;
      parsing(() => tokenizer.write(index > 0 ? `\n${text}` : text));
    }
    count += items.length;
    for (const [item, start, contents] of items.splice(0)) visit(() => item, start, contents);
  }
  parsing(() => parser.isEnded || parser.end());
  if (count === 0 && !isArray && !/"(?:features|nodes)"\s*:\s*\[\s*\]/.test(file.head)) {
    throw fileError(
      file.name,
      `it has no list of cities or roads. Use an array, one object to a line, or one of the keys ${Object.keys(LISTS).join(', ')}.`,
    );
  }
}
