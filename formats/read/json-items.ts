import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { isPlainObject } from '../../engine/graphs.js';
import { messageOf, WaylineError } from '../../engine/model.js';
import { ANNOTATION_LIST } from '../annotations.js';
import { fileError } from '../file-error.js';
import type { Budget } from '../input/budget.js';
import { eachPaced } from '../input/pace.js';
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

const BYTES_PER_VALUE = 64;
/** A key takes this much longer than a value to read, copy and store. */
const VALUES_PER_KEY = 6;

/** An integer that a float would change stays text. */
function exactly(text: string): number | string {
  return /^-?\d{16,}$/.test(text) && String(Number(text)) !== text ? text : Number(text);
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return exactly(text) as number;
  }
}

/** A line of this length is within every limit. */
const SHORT_LINE = 1000;

/** Measures what JSON.parse would make of a line. */
export function checkLine(text: string, line: number, budget: Budget): void {
  if (text.length <= SHORT_LINE) return;
  let [values, keys, depth, isInString] = [0, 0, 0, false];
  for (let index = 0; index < text.length; index++) {
    const sign = text[index];
    if (sign === '"') isInString = !isInString;
    else if (isInString) index += Number(sign === '\\');
    else if (sign === ',') values++;
    else if (sign === ':') keys++;
    else if (sign === ']' || sign === '}') depth--;
    else if (sign === '[' || sign === '{') {
      values++;
      budget.checkDepth(++depth, line);
    }
  }
  checkItem(values, keys, line, budget);
  budget.heap.take(2 * text.length + BYTES_PER_VALUE * (values + keys));
}

function checkItem(values: number, keys: number, line: number, budget: Budget): void {
  budget.check('values', values + VALUES_PER_KEY * keys, 'an item', line);
}

export function parseLine(text: string): unknown {
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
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
  const { budget } = file;
  if (isJsonLines(file)) {
    await file.eachLine((text, line) => {
      checkLine(text, line, budget);
      if (text.trim() !== '') visit(() => parseLine(text), line);
    });
    return;
  }
  const isArray = file.head.trimStart().startsWith('[');
  const isOneFeature = !isArray && !file.head.includes('"features"') && /"type"\s*:\s*"Feature"/.test(file.head);
  const paths = isArray
    ? ['$.*']
    : isOneFeature
      ? ['$']
      : [...Object.keys(LISTS), ANNOTATION_LIST].map((name) => `$.${name}.*`);
  const [tokenizer, parser] = [new ExactTokenizer(), new TokenParser({ paths, keepStack: false })];
  let [line, itemLine, depth] = [1, 1, 0];
  const items: [unknown, number, Contents | undefined][] = [];
  // What has been read of the item that is open, whether it is wanted or not.
  const itemNesting = isArray ? 1 : isOneFeature ? 0 : 2;
  let [nesting, values, keys, characters] = [0, 0, 0, 0];
  tokenizer.onToken = (token) => {
    const type = token.token;
    if (nesting <= itemNesting) values = keys = characters = 0;
    if (type === TokenType.LEFT_BRACE || type === TokenType.LEFT_BRACKET) {
      budget.checkDepth(++nesting, line);
      values++;
    } else if (type === TokenType.RIGHT_BRACE || type === TokenType.RIGHT_BRACKET) nesting--;
    else if (type === TokenType.COMMA) values++;
    else if (type === TokenType.COLON) keys++;
    checkItem(values, keys, itemLine, budget);
    if (token.token === TokenType.LEFT_BRACE && depth++ === (isArray || isOneFeature ? 0 : 1)) itemLine = line;
    if (token.token === TokenType.RIGHT_BRACE) depth--;
    parser.write(token);
  };
  parser.onValue = ({ value, stack }) => items.push([value, itemLine, LISTS[String(stack[1]?.key)]]);
  const parsing = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (error instanceof WaylineError) throw error;
      throw fileError(file.name, `it is not valid JSON (${messageOf(error)}).`, line);
    }
  };
  let count = 0;
  for await (const chunk of file.chunks()) {
    budget.check('characters', characters, 'an item', itemLine);
    characters += chunk.length;
    for (const [index, text] of chunk.split('\n').entries()) {
      if (index > 0) line++;
      parsing(() => tokenizer.write(index > 0 ? `\n${text}` : text));
    }
    count += items.length;
    await eachPaced(items.splice(0), ([item, start, contents]) => visit(() => item, start, contents));
  }
  parsing(() => parser.isEnded || parser.end());
  if (count === 0 && !isArray && !/"(?:features|nodes)"\s*:\s*\[\s*\]/.test(file.head)) {
    throw fileError(
      file.name,
      `it has no list of cities or roads. Use an array, one object to a line, or one of the keys ${Object.keys(LISTS).join(', ')}.`,
    );
  }
}
