import type { IToken } from 'chevrotain';
import type { Expression } from '../expression/nodes.js';
import { type Limits, limitExceeded } from '../model/limits.js';
import type { Task } from '../runtime/task.js';
import { finish } from '../runtime/task.js';
import { AqlParser } from './aql-parser.js';
import type { Dialect, Name, Script } from './ast.js';
import type { BaseParser, Reading } from './base-parser.js';
import { foldConstantLists } from './constant-lists.js';
import { CypherParser } from './cypher-parser.js';
import { dialectOf } from './detect-dialect.js';
import { GqlParser } from './gql-parser.js';
import { joinPieces, MAX_TOKENS, PIECE_TOKENS, piecesOf, tooManyTokens } from './pieces.js';
import { tokenize } from './tokenize.js';

const PARSERS: Readonly<Record<Dialect, new () => BaseParser>> = {
  GQL: GqlParser,
  CYPHER: CypherParser,
  AQL: AqlParser,
};
const instances = new Map<Dialect, BaseParser>();

function parserFor(dialect: Dialect): BaseParser {
  const parser = instances.get(dialect) ?? new PARSERS[dialect]();
  instances.set(dialect, parser);
  return parser;
}

function checkLength(source: string, limits: Limits): void {
  if (source.length <= limits.maxQueryLength) return;
  throw limitExceeded(
    limits,
    'maxQueryLength',
    'The query text is too long',
    'Pass long lists as parameters, or split it',
  );
}

function* tokensOf(source: string, dialect: Dialect, limits: Limits): Task<IToken[]> {
  const tokens = yield* tokenize(source, dialect, limits);
  return tokens.length > PIECE_TOKENS ? yield* foldConstantLists(tokens, source, dialect) : tokens;
}

export function* readScript(source: string, stated: Dialect | undefined, limits: Limits): Task<Script> {
  checkLength(source, limits);
  const dialect = stated ?? (yield* dialectOf(source));
  const parser = parserFor(dialect);
  const reading: Reading = { source, parameters: [], hiddenCount: 0 };
  const pieces = piecesOf(yield* tokensOf(source, dialect, limits), source, dialect);
  const statements = yield* joinPieces(pieces, (tokens) => parser.parseStatements(tokens, reading));
  return { dialect, statements, parameters: reading.parameters };
}

/** As `readScript`, without pauses. */
export function parseScript(source: string, dialect: Dialect | undefined, limits: Limits): Script {
  return finish(readScript(source, dialect, limits));
}

/** A GQL expression on its own, as the selector arguments take. */
/** Adds the parameters that it reads to `parameters`. */
export function* readExpression(source: string, limits: Limits, parameters: Name[]): Task<Expression> {
  checkLength(source, limits);
  const tokens = yield* tokensOf(source, 'GQL', limits);
  if (tokens.length > MAX_TOKENS) throw tooManyTokens(source, tokens[MAX_TOKENS]);
  const expression = parserFor('GQL').parseExpression(tokens, { source, parameters, hiddenCount: 0 });
  yield;
  return expression;
}
