import { createToken, type IToken, Lexer, type TokenType } from 'chevrotain';
import type { Dialect } from './ast.js';

const category = (name: string, label: string, categories: TokenType[] = []): TokenType =>
  createToken({ name, label, pattern: Lexer.NA, categories });

/** Anything that may name a property or a label, keywords included. */
export const Word = category('Word', 'a name');
/** A word that may also name a variable. */
export const Identifier = category('Identifier', 'a name', [Word]);
export const Additive = category('Additive', "'+' or '-'");
export const Multiplicative = category('Multiplicative', "'*', '/' or '%'");
export const Relational = category('Relational', 'a comparison');

const LETTER =
  'A-Za-z_\\u00aa\\u00b5\\u00ba\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u167f\\u1681-\\u1fff\\u3040-\\ufdff';
const token = (name: string, label: string, pattern: RegExp, categories: TokenType[] = []): TokenType =>
  createToken({ name, label, pattern, categories, line_breaks: false });

export const PlainName = token('PlainName', 'a name', new RegExp(`[${LETTER}][${LETTER}0-9]*`), [Identifier]);
// biome-ignore lint/suspicious/noControlCharactersInRegex: NUL starts the engine's hidden names
export const QuotedName = token('QuotedName', 'a name', /`(?:[^`\x00]|``)+`/, [Identifier]);
export const Text = token(
  'Text',
  'a string',
  /'[^'\\]*(?:(?:\\[\s\S]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[\s\S]|"")[^"\\]*)*"/,
);
export const Numeral = token(
  'Numeral',
  'a number',
  /0[xX][\da-fA-F]+|0o[0-7]+|(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/,
);
export const Parameter = category('Parameter', 'a parameter');
export const DollarParameter = token('DollarParameter', 'a parameter', new RegExp(`\\$[${LETTER}0-9]+`), [Parameter]);
export const AtParameter = token('AtParameter', 'a parameter', new RegExp(`@@?[${LETTER}0-9]+`), [Parameter]);

/** The items of a list, already read. Its payload is their values. */
export const Constants = category('Constants', 'constants');

/** Longer spellings come before their prefixes. */
export const PUNCTUATION: TokenType[] = [];
const mark = (name: string, text: string, categories: TokenType[] = []): TokenType => {
  const type = createToken({ name, label: `'${text}'`, pattern: text, categories });
  PUNCTUATION.push(type);
  return type;
};

export const DotDot = mark('DotDot', '..');
export const DoubleColon = mark('DoubleColon', '::');
export const DoubleBar = mark('DoubleBar', '||');
export const DoubleAmpersand = mark('DoubleAmpersand', '&&');
export const DoubleEquals = mark('DoubleEquals', '==');
export const RegexMatch = mark('RegexMatch', '=~');
export const RegexMismatch = mark('RegexMismatch', '!~');
export const BangEquals = mark('BangEquals', '!=');
export const Diamond = mark('Diamond', '<>');
export const LessOrEqual = mark('LessOrEqual', '<=', [Relational]);
export const GreaterOrEqual = mark('GreaterOrEqual', '>=', [Relational]);
export const PlusEquals = mark('PlusEquals', '+=');
export const Less = mark('Less', '<', [Relational]);
export const Greater = mark('Greater', '>', [Relational]);
export const Equals = mark('Equals', '=');
export const Plus = mark('Plus', '+', [Additive]);
export const Minus = mark('Minus', '-', [Additive]);
export const Star = mark('Star', '*', [Multiplicative]);
export const Slash = mark('Slash', '/', [Multiplicative]);
export const Percent = mark('Percent', '%', [Multiplicative]);
export const Caret = mark('Caret', '^');
export const Bang = mark('Bang', '!');
export const Question = mark('Question', '?');
export const Ampersand = mark('Ampersand', '&');
export const Bar = mark('Bar', '|');
export const Tilde = mark('Tilde', '~');
export const Dot = mark('Dot', '.');
export const Comma = mark('Comma', ',');
export const Colon = mark('Colon', ':');
export const Semicolon = mark('Semicolon', ';');
export const OpenParen = mark('OpenParen', '(');
export const CloseParen = mark('CloseParen', ')');
export const OpenBracket = mark('OpenBracket', '[');
export const CloseBracket = mark('CloseBracket', ']');
export const OpenBrace = mark('OpenBrace', '{');
export const CloseBrace = mark('CloseBrace', '}');

/** 1 for an opening bracket, -1 for a closing one, and else 0. */
export function nestingOf(type: TokenType): number {
  if (type === OpenParen || type === OpenBracket || type === OpenBrace) return 1;
  return type === CloseParen || type === CloseBracket || type === CloseBrace ? -1 : 0;
}

export function tokenOf(tokenType: TokenType, image: string, startOffset: number): IToken {
  return { image, startOffset, tokenTypeIdx: tokenType.tokenTypeIdx as number, tokenType };
}

// biome-ignore format: a word list
const SHARED = ['AND', 'OR', 'NOT', 'IN', 'NULL', 'TRUE', 'FALSE', 'RETURN', 'DISTINCT', 'LIMIT', 'ASC', 'DESC', 'WITH', 'ALL', 'ANY', 'NONE', 'LIKE'] as const;
// biome-ignore format: a word list
const GQL_AND_CYPHER = [
  'MATCH', 'OPTIONAL', 'WHERE', 'AS', 'IS', 'XOR', 'CASE', 'WHEN', 'THEN', 'ELSE', 'END', 'STARTS', 'ENDS', 'CONTAINS', 'ORDER', 'BY',
  'ASCENDING', 'DESCENDING', 'NULLS', 'FIRST', 'LAST', 'SKIP', 'OFFSET', 'SET', 'REMOVE', 'DELETE', 'DETACH', 'NODETACH', 'CREATE', 'USE',
  'GRAPH', 'SINGLE', 'REDUCE', 'EXTRACT', 'CAST', 'LABELED', 'UNKNOWN', 'UNION', 'CALL', 'MERGE', 'ON',
] as const;
// biome-ignore format: a word list
const OF_PATTERNS = [
  'SHORTEST', 'CHEAPEST', 'GROUP', 'GROUPS', 'PATH', 'PATHS', 'WALK', 'TRAIL', 'SIMPLE', 'ACYCLIC', 'COST', 'KHOP', 'DIFFERENT', 'REPEATABLE',
] as const;
// biome-ignore format: a word list
const GQL = [
  'FILTER', 'LET', 'FOR', 'INSERT',
  'DROP', 'IF', 'EXISTS', 'PROPERTY', 'NODE', 'EDGE', 'TYPE', 'TYPED', 'PARTITION', 'SHARDS', 'EDGES', 'ELEMENTS',
  'NEXT', 'EXCEPT', 'INTERSECT', 'OTHERWISE', 'YIELD',
] as const;
const CYPHER = ['UNWIND', 'WSHORTEST', 'ALLSHORTEST', 'KSHORTEST', 'BFS'] as const;
// biome-ignore format: a word list
const AQL = [
  'FOR', 'FILTER', 'LET', 'SORT', 'OUTBOUND', 'INBOUND', 'SHORTEST_PATH', 'K_SHORTEST_PATHS', 'ALL_SHORTEST_PATHS', 'K_PATHS', 'TO', 'GRAPH',
  'OPTIONS', 'PRUNE', 'COLLECT', 'AGGREGATE', 'INTO', 'KEEP', 'AT',
] as const;

const ALL_KEYWORDS = [...new Set([...SHARED, ...GQL_AND_CYPHER, ...OF_PATTERNS, ...GQL, ...CYPHER, ...AQL])];
type Keyword = (typeof ALL_KEYWORDS)[number];

/** As few as the grammars need, so that `cost`, `path` and `limit` can be names. */
// biome-ignore format: a word list
const RESERVED: readonly Keyword[] = [
  'AND', 'OR', 'NOT', 'IN', 'NULL', 'TRUE', 'FALSE', 'RETURN', 'DISTINCT', 'MATCH', 'WHERE', 'AS', 'IS', 'CASE', 'WHEN', 'THEN', 'ELSE',
];

/** The words of patterns start no clause, so wherever a plain name may stand, they may. */
function categoriesOf(word: Keyword): TokenType[] {
  if (RESERVED.includes(word)) return [Word];
  return (OF_PATTERNS as readonly Keyword[]).includes(word) ? [Identifier, PlainName] : [Identifier];
}

/** Keywords. The lexer finds a plain name and then looks it up. */
export const K = Object.fromEntries(
  ALL_KEYWORDS.map((word) => [word, category(word, word, categoriesOf(word))]),
) as Readonly<Record<Keyword, TokenType>>;

const lookUp = (...lists: (readonly Keyword[])[]): ReadonlyMap<string, TokenType> =>
  new Map(lists.flat().map((word) => [word, K[word]]));

export const KEYWORDS: Readonly<Record<Dialect, ReadonlyMap<string, TokenType>>> = {
  GQL: lookUp(SHARED, GQL_AND_CYPHER, OF_PATTERNS, GQL),
  CYPHER: lookUp(SHARED, GQL_AND_CYPHER, OF_PATTERNS, CYPHER),
  AQL: lookUp(SHARED, AQL),
};

export const VOCABULARY: TokenType[] = [
  ...[Word, Identifier, Additive, Multiplicative, Relational, Parameter, PlainName, QuotedName, Text, Numeral],
  ...[DollarParameter, AtParameter, Constants, ...PUNCTUATION, ...Object.values(K)],
];
