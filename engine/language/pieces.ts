import type { IToken, TokenType } from 'chevrotain';
import { WaylineError } from '../model/errors.js';
import type { Stream, Task } from '../runtime/task.js';
import type { Clause, Dialect, PatternElement } from './ast.js';
import * as T from './tokens.js';

// A grammar cannot pause. So a long script is cut into pieces that are scripts themselves: between statements, and
// anywhere between the elements that it inserts. What cannot be cut is limited.

/** A piece ends at the first chance after this many tokens. */
export const PIECE_TOKENS = 2000;
/** For a statement without what it inserts, and for each inserted element. */
export const MAX_TOKENS = 25_000;

/** What a piece goes on with, of those that the last one ended in. */
type Joint = 'script' | 'statement' | 'clause' | 'path';

export interface Piece {
  readonly tokens: IToken[];
  readonly continues: Joint;
}

const { K } = T;
const BETWEEN_ELEMENTS = new Set([T.OpenParen, T.OpenBracket, T.Minus, T.Less, T.Greater, T.Comma]);
/** After these, INSERT and CREATE are names. */
const BEFORE_NAME = new Set([T.Dot, K.USE, K.GRAPH]);

export function tooManyTokens(source: string, token: IToken): WaylineError {
  const problem = `The statement has more than ${MAX_TOKENS} words and signs, apart from lists of constants and the elements that it inserts`;
  const advice = 'Split it, or use IN and lists instead of long chains';
  return new WaylineError('LIMIT_EXCEEDED', `${problem}. ${advice}.`, { source, offset: token.startOffset });
}

export function* piecesOf(tokens: readonly IToken[], source: string, dialect: Dialect): Stream<Piece> {
  const insertWord = dialect === 'GQL' ? K.INSERT : dialect === 'CYPHER' ? K.CREATE : undefined;
  const typeAt = (index: number): TokenType => tokens[index]?.tokenType;
  let piece: Piece = { tokens: [], continues: 'script' };
  /** The keyword of the clause, while that inserts. */
  let insert: IToken | undefined;
  let [depth, inStatement, inElement] = [0, 0, 0];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const type = token.tokenType;
    if (depth === 0) {
      const [before, after] = [typeAt(index - 1), typeAt(index + 1)];
      const startsInsert = type === insertWord && after === T.OpenParen && !BEFORE_NAME.has(before);
      const followsCity = insert !== undefined && before === T.CloseParen;
      let joint: Joint | undefined;
      if (before === T.Semicolon && type !== T.Semicolon && dialect !== 'AQL') joint = 'script';
      else if (followsCity && startsInsert) joint = 'statement';
      else if (followsCity && type === T.Comma && after === T.OpenParen) joint = 'clause';
      else if (followsCity && (type === T.Minus || type === T.Less)) joint = 'path';
      if (joint !== undefined || startsInsert) inElement = 0;
      if (joint === 'script') inStatement = 0;
      if (startsInsert) insert = token;
      else if (!BETWEEN_ELEMENTS.has(type)) insert = undefined;
      if (joint !== undefined && piece.tokens.length >= PIECE_TOKENS) {
        yield piece;
        piece = { tokens: opening(joint, insert, token), continues: joint };
        if (joint === 'clause') continue;
      }
    }
    depth += T.nestingOf(type);
    if ((insert === undefined ? ++inStatement : ++inElement) > MAX_TOKENS) throw tooManyTokens(source, token);
    piece.tokens.push(token);
  }
  yield piece;
}

/** What makes the rest of an INSERT a statement. A path gets a city to start from, which `extend` drops again. */
function opening(joint: Joint, insert: IToken | undefined, { startOffset }: IToken): IToken[] {
  if (insert === undefined || joint === 'script' || joint === 'statement') return [];
  if (joint === 'clause') return [insert];
  return [insert, T.tokenOf(T.OpenParen, '(', startOffset), T.tokenOf(T.CloseParen, ')', startOffset)];
}

/** The statements of the whole script. `parse` gives those of one piece, whose lists are then extended in place. */
export function* joinPieces(pieces: Stream<Piece>, parse: (tokens: IToken[]) => Clause[][]): Task<Clause[][]> {
  const statements: Clause[][] = [];
  for (const piece of pieces) {
    yield;
    if (piece === undefined) continue;
    const parsed = parse(piece.tokens);
    if (piece.continues !== 'script')
      extend(statements[statements.length - 1], parsed.shift() as Clause[], piece.continues);
    for (const statement of parsed) statements.push(statement);
  }
  return statements;
}

function extend(clauses: Clause[], more: Clause[], joint: Joint): void {
  const [last, first] = [clauses[clauses.length - 1], more[0]];
  const isOneClause = joint !== 'statement' && last.kind === 'insert' && first.kind === 'insert';
  if (isOneClause) {
    const patterns = last.patterns as PatternElement[][];
    for (const [index, pattern] of first.patterns.entries()) {
      if (index > 0 || joint !== 'path') patterns.push(pattern as PatternElement[]);
      else for (const element of pattern.slice(1)) patterns[patterns.length - 1].push(element);
    }
  }
  for (const clause of more.slice(Number(isOneClause))) clauses.push(clause);
}
