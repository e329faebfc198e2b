import { AQL, GQL_AND_CYPHER } from './vocabulary.js';

const PATTERNS = {
  // Two dashes between cities are a Cypher edge.
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(?<![)<] ?)--.*|--(?! ?[>(+*{]).*/,
  string: /'(?:[^'\\]|\\[\s\S])*'?|"(?:[^"\\]|\\[\s\S])*"?/,
  number: /\d\w*(?:\.\d\w*)?/,
  parameter: /(?:\$|@@?)[\p{L}\p{N}_]*/u,
  name: /[\p{L}_][\p{L}\p{N}_]*|(?:`[^`]*`?)+/u,
  mark: /\.\.|\S/,
};
const LEXICAL_KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];
const TOKEN = new RegExp(
  Object.values(PATTERNS)
    .map(({ source }) => `(${source})`)
    .join('|'),
  'gu',
);
const KEYWORDS = new Set([...GQL_AND_CYPHER.keywords, ...AQL.keywords]);
const FUNCTIONS = new Set([...GQL_AND_CYPHER.functions, ...AQL.functions].map((name) => name.toUpperCase()));

export interface Token {
  kind: keyof typeof PATTERNS | 'keyword' | 'function' | 'label' | 'property';
  readonly text: string;
  readonly from: number;
  /** The innermost bracket that is open at its end; empty outside any. */
  readonly within: string;
}

/** Reads any text, however unfinished, well enough to colour and complete it. Only the server judges it. */
export function tokensOf(source: string): Token[] {
  const open: string[] = [];
  const tokens = Array.from(source.matchAll(TOKEN), (match): Token => {
    const [text] = match;
    if (/^[([{]$/.test(text)) open.push(text);
    if (/^[)\]}]$/.test(text)) open.pop();
    const kind = LEXICAL_KINDS.find((_, index) => match[index + 1] !== undefined) ?? 'mark';
    return { kind, text, from: match.index, within: open.at(-1) ?? '' };
  });
  for (const [index, token] of tokens.entries())
    if (token.kind === 'name') token.kind = kindOfName(token, tokens[index - 1], tokens[index + 1]);
  return tokens;
}

function kindOfName({ text, within }: Token, before: Token | undefined, after: Token | undefined): Token['kind'] {
  if (before?.text === '.' || (within === '{' && after?.text === ':')) return 'property';
  if (before?.text === ':' && within !== '{') return 'label';
  if (after?.text === '(' && FUNCTIONS.has(text.toUpperCase())) return 'function';
  return KEYWORDS.has(text.toUpperCase()) ? 'keyword' : 'name';
}

/** A label or property as query text must spell it. */
export function asName(name: string): string {
  const isPlain = /^[a-z_]\w*$/i.test(name) && !KEYWORDS.has(name.toUpperCase());
  return isPlain ? name : `\`${name.replaceAll('`', '``')}\``;
}
