import type { IToken, TokenType } from 'chevrotain';
import { type Position, quote, WaylineError } from '../model/errors.js';
import { ownCopy } from '../model/heap.js';
import { type Limits, limitExceeded } from '../model/limits.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Dialect } from './ast.js';
import * as T from './tokens.js';

const EDGE_DASHES = /^--(?:>|\(|(?:[ \t]*(?:[+*]|\{[ \d,]+\})[ \t]*|[ \t]+)\(\s*\w*\s*[:){])/;

/** Whether the two dashes at `offset` are a Cypher edge, as in `(a)-->(b)`, and so no comment. */
export function isDashedEdge(source: string, offset: number): boolean {
  if (!/\)\s*<?$/.test(source.slice(Math.max(0, offset - 40), offset))) return false;
  return source[offset - 1] === '<' || EDGE_DASHES.test(source.slice(offset, offset + 80));
}

const BLANK = /\s+|\/\/[^\n\r]*|\/\*[\s\S]*?\*\//y;
const DASH_COMMENT = /--[^\n\r]*/y;

type Spelling = readonly [TokenType, RegExp | string];

const spelling = (type: TokenType): Spelling => [
  type,
  type.PATTERN instanceof RegExp ? new RegExp(type.PATTERN.source, 'y') : (type.PATTERN as string),
];

/** The tokens that may start with a character, in the order in which they are tried. */
function startingWith(character: string): Spelling[] {
  const marks = T.PUNCTUATION.filter(({ PATTERN }) => (PATTERN as string)[0] === character);
  const others = new Map([
    [T.PlainName, /\w/],
    [T.Numeral, /[\d.]/],
    [T.QuotedName, /`/],
    [T.Text, /['"]/],
    [T.DollarParameter, /\$/],
    [T.AtParameter, /@/],
  ]);
  return [...[...others.keys()].filter((type) => others.get(type)?.test(character)), ...marks].map(spelling);
}

const BY_ASCII_CODE = Array.from({ length: 128 }, (_, code) => startingWith(String.fromCharCode(code)));
const BEYOND_ASCII = [spelling(T.PlainName)];

/** Where the match at `offset` ends; 0 if there is none. */
function endOf(pattern: RegExp | string, source: string, offset: number): number {
  if (typeof pattern === 'string') return source.startsWith(pattern, offset) ? offset + pattern.length : 0;
  pattern.lastIndex = offset;
  return pattern.test(source) ? pattern.lastIndex : 0;
}

/** Where the white space or comment at `offset` ends; 0 if there is none. */
function endOfBlank(source: string, offset: number, dialect: Dialect): number {
  const character = source[offset];
  if (character === '-' && dialect === 'GQL' && source[offset + 1] === '-') {
    if (!isDashedEdge(source, offset)) return endOf(DASH_COMMENT, source, offset);
    const advice = "In GQL write '->', '<-' or '-'.";
    throw new WaylineError('SYNTAX_ERROR', `An edge with two dashes is Cypher. ${advice}`, { source, offset });
  }
  if (character > ' ' && character <= '~' && character !== '/') return 0;
  const end = endOf(BLANK, source, offset);
  if (end > 0 || !source.startsWith('/*', offset)) return end;
  throw new WaylineError('SYNTAX_ERROR', "This comment has no closing '*/'.", { source, offset });
}

function tokenAt(source: string, offset: number, dialect: Dialect): IToken {
  const foreign = dialect === 'AQL' ? T.DollarParameter : T.AtParameter;
  for (const [type, pattern] of BY_ASCII_CODE[source.charCodeAt(offset)] ?? BEYOND_ASCII) {
    const end = type === foreign ? 0 : endOf(pattern, source, offset);
    if (end === 0) continue;
    const image = source.slice(offset, end);
    const keyword = type === T.PlainName ? T.KEYWORDS[dialect].get(image.toUpperCase()) : undefined;
    return T.tokenOf(keyword ?? type, image, offset);
  }
  throw strayCharacter({ source, offset }, dialect);
}

/** Chevrotain's own lexer cannot pause. */
export function* tokenize(source: string, dialect: Dialect, limits: Limits): Task<IToken[]> {
  const tokens: IToken[] = [];
  let depth = 0;
  for (let offset = 0, steps = 1; offset < source.length; steps++) {
    if (steps % STEPS_PER_PAUSE === 0) yield;
    const end = endOfBlank(source, offset, dialect);
    if (end > 0) {
      offset = end;
      continue;
    }
    const token = tokenAt(source, offset, dialect);
    depth = Math.max(0, depth + T.nestingOf(token.tokenType));
    if (depth > limits.maxNesting)
      throw limitExceeded(limits, 'maxNesting', 'The query has too many nested brackets', 'Flatten it');
    tokens.push(token);
    offset += token.image.length;
  }
  return tokens;
}

function strayCharacter(at: Position, dialect: Dialect): WaylineError {
  const character = String.fromCodePoint(at.source.codePointAt(at.offset) ?? 0);
  let message = `Unexpected character ${quote(character)}.`;
  if (`'"\``.includes(character))
    message = `This ${character === '`' ? 'name' : 'string'} has no closing ${character}.`;
  else if ('‘’“”'.includes(character)) message += ` Use straight quotes: ' or ".`;
  else if ('$@'.includes(character)) message += ` A parameter is written ${dialect === 'AQL' ? '@' : '$'}name.`;
  return new WaylineError('SYNTAX_ERROR', message, at);
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** A copy, like a name, since a graph may keep it long after the query. */
export function textOf(token: IToken, at: Position): string {
  const delimiter = token.image[0];
  return ownCopy(token.image.slice(1, -1)).replace(/\\u[\da-fA-F]{4}|\\[\s\S]|''|""/g, (match) => {
    if (match[0] !== '\\') return match[0] === delimiter ? delimiter : match;
    if (match.length === 6) return String.fromCharCode(Number.parseInt(match.slice(2), 16));
    if (`\\'"\`/`.includes(match[1])) return match[1];
    if (Object.hasOwn(ESCAPES, match[1])) return ESCAPES[match[1]];
    throw new WaylineError(
      'SYNTAX_ERROR',
      `This string has the unknown escape ${match}. Write \\\\ for a backslash.`,
      at,
    );
  });
}

export function nameOf(token: IToken): string {
  return ownCopy(token.tokenType === T.QuotedName ? token.image.slice(1, -1).replaceAll('``', '`') : token.image);
}

export function numberOf(token: IToken, at: Position): number {
  const value = Number(token.image);
  if (Number.isSafeInteger(value)) return value;
  const isInteger = /^(?:\d+|0[xXo].*)$/.test(token.image);
  if (Number.isFinite(value) && (!isInteger || BigInt(token.image) === BigInt(value))) return value;
  const advice = 'Numbers are 64-bit floats; write it as a string to keep its digits.';
  throw new WaylineError('INVALID_QUERY', `The number ${quote(token.image)} cannot be held exactly. ${advice}`, at);
}
