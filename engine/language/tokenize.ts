import { createToken, type IToken, Lexer } from 'chevrotain';
import { type Position, quote, WaylineError } from '../model/errors.js';
import { type Limits, limitExceeded } from '../model/limits.js';
import type { Dialect } from './ast.js';
import * as T from './tokens.js';

/** Whether the two dashes at `offset` are a Cypher edge, as in `(a)-->(b)`, and so no comment. */
export function isDashedEdge(source: string, offset: number): boolean {
  if (!/\)\s*<?$/.test(source.slice(Math.max(0, offset - 40), offset))) return false;
  return source[offset - 1] === '<' || /^--(?:>|\(|[ \t]+\(\s*\w*\s*[:){])/.test(source.slice(offset, offset + 80));
}

const DASH_COMMENT = /--[^\n\r]*/y;

const DashComment = createToken({
  name: 'DashComment',
  group: Lexer.SKIPPED,
  line_breaks: false,
  start_chars_hint: ['-'],
  pattern: (source: string, offset: number): RegExpExecArray | null => {
    DASH_COMMENT.lastIndex = offset;
    const match = DASH_COMMENT.exec(source);
    if (match === null || !isDashedEdge(source, offset)) return match;
    const advice = "In GQL write '->', '<-' or '-'.";
    throw new WaylineError('SYNTAX_ERROR', `An edge with two dashes is Cypher. ${advice}`, { source, offset });
  },
});

const lexers = new Map<Dialect, Lexer>();

function lexerFor(dialect: Dialect): Lexer {
  let lexer = lexers.get(dialect);
  if (lexer === undefined) {
    const comments = dialect === 'GQL' ? [T.Comment, DashComment] : [T.Comment];
    const parameter = dialect === 'AQL' ? T.AtParameter : T.DollarParameter;
    const words = [T.PlainName, T.QuotedName, T.Text, T.Numeral, parameter];
    const config = { positionTracking: 'onlyOffset', recoveryEnabled: false, skipValidations: true } as const;
    lexer = new Lexer([T.Space, ...comments, T.UnclosedComment, ...words, ...T.PUNCTUATION], config);
    lexers.set(dialect, lexer);
  }
  return lexer;
}

const OPENERS = new Set([T.OpenParen, T.OpenBracket, T.OpenBrace]);
const CLOSERS = new Set([T.CloseParen, T.CloseBracket, T.CloseBrace]);

export function tokenize(source: string, dialect: Dialect, limits: Limits): IToken[] {
  const { tokens, errors } = lexerFor(dialect).tokenize(source);
  const keywords = T.KEYWORDS[dialect];
  let depth = 0;
  for (const token of tokens) {
    const { tokenType } = token;
    const keyword = tokenType === T.PlainName ? keywords.get(token.image.toUpperCase()) : undefined;
    if (keyword !== undefined) {
      token.tokenType = keyword;
      token.tokenTypeIdx = keyword.tokenTypeIdx as number;
    } else if (tokenType === T.UnclosedComment) {
      throw new WaylineError('SYNTAX_ERROR', "This comment has no closing '*/'.", {
        source,
        offset: token.startOffset,
      });
    } else if (CLOSERS.has(tokenType)) {
      depth--;
    } else if (OPENERS.has(tokenType) && ++depth > limits.maxNesting) {
      throw limitExceeded(limits, 'maxNesting', 'The query has too many nested brackets', 'Flatten it');
    }
  }
  if (errors.length > 0) throw strayCharacter({ source, offset: errors[0].offset }, dialect);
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

export function textOf(token: IToken, at: Position): string {
  const delimiter = token.image[0];
  return token.image.slice(1, -1).replace(/\\u[\da-fA-F]{4}|\\[\s\S]|''|""/g, (match) => {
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
  return token.tokenType === T.QuotedName ? token.image.slice(1, -1).replaceAll('``', '`') : token.image;
}

export function numberOf(token: IToken, at: Position): number {
  const value = Number(token.image);
  const isInteger = /^(?:\d+|0[xX].*)$/.test(token.image);
  if (Number.isFinite(value) && (!isInteger || BigInt(token.image) === BigInt(value))) return value;
  const advice = 'Numbers are 64-bit floats; write it as a string to keep its digits.';
  throw new WaylineError('INVALID_QUERY', `The number ${quote(token.image)} cannot be held exactly. ${advice}`, at);
}
