import { type DocumentNode, GraphQLError, Lexer, Source, type Token, TokenKind } from 'graphql';
import { limitExceeded, quote, WaylineError } from '../../engine/model.js';
import type { RequestLimits } from '../../resolvers/request-limits.js';
import type { Work } from '../turns.js';
import { LongValueParser } from './long-values.js';
import { checkBrackets, MAX_PARSED_BYTES, SMALL_REQUEST_BYTES, TOKEN_BYTES, tooMuchToParse } from './request-memory.js';

const MAX_NAME_LENGTH = 4096;
/** Far more than the aliases, directives and fragments around the most fields that a document may have. */
const NAMES_PER_FIELD = 32;
const TOKENS_PER_PAUSE = 1024;
const LONG_VALUE_TOKENS = 64;
const OPENING: readonly TokenKind[] = [TokenKind.BRACE_L, TokenKind.BRACKET_L];
const CLOSING: readonly TokenKind[] = [TokenKind.BRACE_R, TokenKind.BRACKET_R];

function checkTokens(count: number): void {
  if (count * TOKEN_BYTES > MAX_PARSED_BYTES)
    throw tooMuchToParse('The document has too many tokens', 'Pass long lists as variables');
}

/** The lexer allocates for each line end, comment and escape without giving a token. Each counts as half of one. */
function* countHiddenTokens(text: string): Work<number> {
  const marks = /[\n\r#\\]/g;
  let count = 0;
  for (let start = 0; start < text.length; start += SMALL_REQUEST_BYTES) {
    count += (text.slice(start, start + SMALL_REQUEST_BYTES).match(marks)?.length ?? 0) / 2;
    checkTokens(count);
    yield;
  }
  return count;
}

/** Reads the tokens with pauses, and checks them before any node is made. `bytes` is what the document holds. */
export function* parseDocument(text: string, limits: RequestLimits): Work<{ document: DocumentNode; bytes: number }> {
  const source = new Source(text);
  const lexer = new Lexer(source);
  const first = lexer.token;
  const hidden = yield* countHiddenTokens(text);
  let [tokens, depth, parentheses, names] = [0, 0, 0, 0];
  const longValues: Token[] = [];
  /** The outermost list or object that is open within parentheses. */
  let open: { readonly token: Token; readonly depth: number; readonly tokens: number } | undefined;
  try {
    for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
      const { kind, value } = token;
      checkTokens(++tokens + hidden);
      if (kind === TokenKind.NAME) {
        if (value.length > MAX_NAME_LENGTH) {
          const problem = `The name ${quote(value.slice(0, 80))} has more than ${MAX_NAME_LENGTH} characters`;
          throw new WaylineError('LIMIT_EXCEEDED', `${problem}. Shorten it.`);
        }
        if (parentheses === 0 && ++names > NAMES_PER_FIELD * limits.maxFields)
          throw limitExceeded(limits, 'maxFields', 'The document has too many fields', 'Split it');
      } else if (kind === TokenKind.PAREN_L) parentheses++;
      else if (kind === TokenKind.PAREN_R) parentheses--;
      else if (OPENING.includes(kind)) {
        if (parentheses > 0) open ??= { token, depth, tokens };
        checkBrackets(++depth);
      } else if (CLOSING.includes(kind) && --depth === open?.depth) open = undefined;
      if (open !== undefined && tokens - open.tokens === LONG_VALUE_TOKENS) longValues.push(open.token);
      if (tokens % TOKENS_PER_PAUSE === 0 || token.end - token.start > TOKENS_PER_PAUSE) yield;
    }
  } catch (error) {
    // The parser comes upon it again, unless it finds an earlier one.
    if (!(error instanceof GraphQLError)) throw error;
  }
  yield;
  // Tokens are linked, so the parser follows them and reads none twice.
  lexer.token = lexer.lastToken = first;
  const parser = new LongValueParser(source, { lexer });
  for (const start of longValues) yield* parser.readAhead(start);
  const document = parser.parseDocument();
  // Each GraphQLError would search the whole text for its line. `shownError` takes that from the token instead.
  source.body = '';
  return { document, bytes: 2 * text.length + TOKEN_BYTES * (tokens + hidden) };
}
