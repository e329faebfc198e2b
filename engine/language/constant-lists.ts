import { type IToken, tokenMatcher } from 'chevrotain';
import { MAX_HASHED_LENGTH } from '../expression/text.js';
import type { Value } from '../expression/values.js';
import { writeKey } from '../graph/properties.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Dialect } from './ast.js';
import { nameOf, numberOf, textOf } from './tokenize.js';
import * as T from './tokens.js';

const { K } = T;
/** One item alone could be a subscript. */
const MIN_ITEMS = 2;

/** Puts one token in the place of the items of each list of constants. A grammar takes far longer over them. */
export function* foldConstantLists(tokens: readonly IToken[], source: string, dialect: Dialect): Task<IToken[]> {
  const reader = new ConstantReader(tokens, source, dialect === 'AQL');
  const folded: IToken[] = [];
  for (let index = 0; index < tokens.length; index++) {
    if (folded.push(tokens[index]) % STEPS_PER_PAUSE === 0) yield;
    if (tokens[index].tokenType !== T.OpenBracket || reader.failures.has(index + 1)) continue;
    reader.next = index + 1;
    const items = yield* reader.collection(T.CloseBracket);
    if (!Array.isArray(items) || items.length < MIN_ITEMS) continue;
    const tokenTypeIdx = T.Constants.tokenTypeIdx as number;
    folded.push({ ...tokens[index + 1], tokenType: T.Constants, tokenTypeIdx, payload: items });
    index = reader.next - 2;
  }
  return folded;
}

/** Each method gives undefined where the tokens are no constant. */
class ConstantReader {
  next = 0;
  /** Where inner lists start that are known to be no constants. */
  readonly failures = new Set<number>();
  private steps = 0;

  constructor(
    private readonly tokens: readonly IToken[],
    private readonly source: string,
    private readonly allowsLastComma: boolean,
  ) {}

  /** A list or a map, after its opening bracket. */
  *collection(closer: IToken['tokenType']): Task<Value | undefined> {
    const list: Value[] = [];
    const map: Record<string, Value> | undefined = closer === T.CloseBrace ? {} : undefined;
    if (this.accept(closer)) return map ?? list;
    for (;;) {
      if (++this.steps % STEPS_PER_PAUSE === 0) yield;
      const key = map ? this.key() : '';
      if (key === undefined) return undefined;
      const inner = this.accept(T.OpenBracket) ? T.CloseBracket : this.accept(T.OpenBrace) ? T.CloseBrace : undefined;
      const start = this.next;
      const value = inner ? yield* this.collection(inner) : this.scalar();
      if (value === undefined && inner) this.failures.add(start);
      if (value === undefined) return undefined;
      if (map) writeKey(map, key, value);
      else list.push(value);
      const hasComma = this.accept(T.Comma);
      if ((!hasComma || this.allowsLastComma) && this.accept(closer)) return map ?? list;
      if (!hasComma) return undefined;
    }
  }

  private key(): string | undefined {
    const token: IToken | undefined = this.tokens[this.next++];
    if (token === undefined || token.image.length > MAX_HASHED_LENGTH || !this.accept(T.Colon)) return undefined;
    if (token.tokenType === T.Text) return textOf(token, { source: this.source, offset: token.startOffset });
    return tokenMatcher(token, T.Word) ? nameOf(token) : undefined;
  }

  private scalar(): Value | undefined {
    const isNegative = this.accept(T.Minus);
    const token: IToken | undefined = this.tokens[this.next++];
    if (token === undefined) return undefined;
    const at = { source: this.source, offset: token.startOffset };
    const type = token.tokenType;
    if (type === T.Numeral) return isNegative ? 0 - numberOf(token, at) : numberOf(token, at);
    if (isNegative) return undefined;
    if (type === T.Text) return textOf(token, at);
    return type === K.NULL ? null : type === K.TRUE ? true : type === K.FALSE ? false : undefined;
  }

  private accept(type: IToken['tokenType']): boolean {
    if (this.tokens[this.next]?.tokenType !== type) return false;
    this.next++;
    return true;
  }
}
