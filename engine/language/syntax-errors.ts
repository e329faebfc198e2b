import {
  EOF,
  type IParserErrorMessageProvider,
  type IRecognitionException,
  type IToken,
  type TokenType,
} from 'chevrotain';
import { unsupported, WaylineError } from '../model/errors.js';
import { nearestName } from '../model/suggest.js';
import type { Dialect } from './ast.js';
import * as T from './tokens.js';

const DIALECT_NAMES: Readonly<Record<Dialect, string>> = { GQL: 'GQL', CYPHER: 'Cypher', AQL: 'AQL' };

/** Words that the vendors' grammars have and these do not. */
// biome-ignore format: word lists
const LACKING: Readonly<Record<Dialect, readonly string[]>> = {
  GQL: [
    'UPSERT', 'OVERWRITE', 'FOREACH', 'LOAD', 'SELECT', 'HAVING', 'KEEP',
    'SHOW', 'ALTER', 'TRUNCATE', 'INDEX', 'FULLTEXT', 'VECTOR', 'CONSTRAINT', 'TRIGGER', 'PROJECTION', 'START', 'COMMIT', 'ROLLBACK', 'SESSION',
    'EXPLAIN', 'PROFILE', 'FINISH', 'TYPED', 'NORMALIZED', 'DIRECTED', 'SOURCE', 'DESTINATION', 'ORDINALITY', 'COPY', 'REPLACE',
    'UNIQUE', 'KEY', 'PRIMARY', 'DEFAULT', 'BETWEEN', 'ESCAPE', 'YIELD',
  ],
  CYPHER: [
    'FOREACH', 'LOAD', 'SHOW', 'DROP', 'INDEX', 'CONSTRAINT', 'TRIGGER', 'EXPLAIN', 'PROFILE', 'USING', 'BEGIN', 'COMMIT',
    'ROLLBACK', 'DUMP', 'ANALYZE', 'QUERY', 'STORAGE', 'DATABASE', 'USER', 'STREAM', 'SNAPSHOT', 'EDGE',
  ],
  AQL: ['INSERT', 'UPDATE', 'REPLACE', 'REMOVE', 'UPSERT', 'SEARCH', 'WINDOW', 'AT'],
};

/** Words that are fine as names, but start something that is lacking when the given token follows. */
const LACKING_BEFORE: readonly (readonly [TokenType, readonly string[], string])[] = [
  [T.Text, ['DATE', 'TIME', 'DATETIME', 'TIMESTAMP'], 'as a literal'],
];

function oneOf(types: readonly TokenType[]): string {
  const labels = [...new Set(types.map((type) => type.LABEL ?? type.name))];
  return labels.length === 1 ? labels[0] : `${labels.slice(0, -1).join(', ')} or ${labels.at(-1)}`;
}

/** Each message is only what was expected; `syntaxError` says the rest. */
export const EXPECTATIONS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => oneOf([expected]),
  buildNotAllInputParsedMessage: ({ ruleName }) =>
    ruleName === 'script' ? 'another clause or the end' : 'an operator or the end',
  buildNoViableAltMessage: ({ expectedPathsPerAlt, customUserDescription }) =>
    customUserDescription ?? oneOf(expectedPathsPerAlt.flat().flatMap((path) => path.slice(0, 1))),
  buildEarlyExitMessage: ({ expectedIterationPaths, customUserDescription }) =>
    customUserDescription ?? oneOf(expectedIterationPaths.flatMap((path) => path.slice(0, 1))),
};

export function syntaxError(
  failure: Pick<IRecognitionException, 'token' | 'message'>,
  tokens: readonly IToken[],
  source: string,
  dialect: Dialect,
): WaylineError {
  const { token } = failure;
  const isAtEnd = token.tokenType === EOF;
  const index = isAtEnd ? tokens.length : tokens.indexOf(token);
  const previous: IToken | undefined = tokens[index - 1];
  const at = {
    source,
    offset: isAtEnd ? (previous?.startOffset ?? 0) + (previous?.image.length ?? 0) : token.startOffset,
  };
  const word = token.image.toUpperCase();
  const previousWord = previous?.image.toUpperCase() ?? '';

  if (LACKING[dialect].includes(word)) return unsupported(`${DIALECT_NAMES[dialect]}'s ${word}`, at);
  if (token.tokenType === T.Tilde)
    return unsupported('undirected edges (~)', at, "Roads are directed; '-' follows them either way.");
  if ((token.tokenType === T.DoubleColon || word === 'TYPED') && ['IS', 'NOT'].includes(previousWord))
    return unsupported("tests of a value's type", at);
  const lacking = LACKING_BEFORE.find(([type, words]) => token.tokenType === type && words.includes(previousWord));
  if (lacking) return unsupported(`${previousWord} ${lacking[2]}`, { source, offset: previous.startOffset });

  const found = isAtEnd ? 'the end' : `'${token.image.slice(0, 40)}'`;
  const advice = hint(token, tokens.slice(Math.max(0, index - 3), index), dialect);
  return new WaylineError(
    'SYNTAX_ERROR',
    `Expected ${failure.message} in ${DIALECT_NAMES[dialect]}, but found ${found}.${advice}`,
    at,
  );
}

function hint(token: IToken, before: readonly IToken[], dialect: Dialect): string {
  if (token.tokenType === T.DoubleEquals && dialect !== 'AQL') return " Did you mean '='?";
  if (token.tokenType === T.Equals && dialect === 'AQL') return " Did you mean '=='?";
  const word = token.image.toUpperCase();
  if (token.tokenType === T.PlainName) {
    const owner = (['GQL', 'CYPHER', 'AQL'] as const).find((other) => T.KEYWORDS[other].has(word));
    if (owner !== undefined) return ` ${word} belongs to ${DIALECT_NAMES[owner]}.`;
  }
  // A misspelt keyword may pass for a name, so that the parser stumbles a little later.
  for (const [distance, suspect] of [token, ...before.toReversed()].entries()) {
    if (suspect.tokenType !== T.PlainName || suspect.image.length < 3 + distance) continue;
    const keyword = nearestName(suspect.image, T.KEYWORDS[dialect].keys());
    if (keyword !== undefined) return ` Did you mean ${keyword}${suspect === token ? '' : ` for '${suspect.image}'`}?`;
  }
  return '';
}
