import {
  type ConstValueNode,
  GraphQLError,
  Kind,
  type ObjectFieldNode,
  type Token,
  TokenKind,
  type ValueNode,
} from 'graphql';
import { Parser } from 'graphql/language/parser.js';
import type { Work } from '../turns.js';

const VALUES_PER_PAUSE = 512;

interface ReadValue {
  readonly outcome: ValueNode | GraphQLError;
  readonly hasVariable: boolean;
}

/** graphql-js parses a document in one go. Nearly all of a long one is lists and objects, which this reads ahead. */
export class LongValueParser extends Parser {
  private readonly read = new Map<Token, ReadValue>();
  private valueCount = 0;
  private hasVariable = false;

  /** Parses the value that starts at a token, with pauses, and keeps it for `parseDocument`. */
  *readAhead(start: Token): Work<void> {
    const lexer = this._lexer;
    const { token, lastToken } = lexer;
    lexer.token = start;
    this.hasVariable = false;
    let outcome: ReadValue['outcome'];
    try {
      outcome = yield* this.readValue();
    } catch (error) {
      // It counts only if the document has no earlier one.
      if (!(error instanceof GraphQLError)) throw error;
      outcome = error;
    }
    this.read.set(start, { outcome, hasVariable: this.hasVariable });
    Object.assign(lexer, { token, lastToken });
  }

  override parseValueLiteral(isConst: true): ConstValueNode;
  override parseValueLiteral(isConst: boolean): ValueNode;
  override parseValueLiteral(isConst: boolean): ValueNode {
    const known = this.read.get(this._lexer.token);
    if (known === undefined || (isConst && known.hasVariable)) return super.parseValueLiteral(isConst);
    if (known.outcome instanceof GraphQLError) throw known.outcome;
    this._lexer.token = known.outcome.loc?.endToken as Token;
    this.advanceLexer();
    return known.outcome;
  }

  private *readValue(): Work<ValueNode> {
    if (++this.valueCount % VALUES_PER_PAUSE === 0) yield;
    const start = this._lexer.token;
    if (this.expectOptionalToken(TokenKind.BRACKET_L)) {
      const values: ValueNode[] = [];
      while (!this.expectOptionalToken(TokenKind.BRACKET_R)) values.push(yield* this.readValue());
      return this.node<ValueNode>(start, { kind: Kind.LIST, values });
    }
    if (this.expectOptionalToken(TokenKind.BRACE_L)) {
      const fields: ObjectFieldNode[] = [];
      while (!this.expectOptionalToken(TokenKind.BRACE_R)) {
        const [first, name] = [this._lexer.token, this.parseName()];
        this.expectToken(TokenKind.COLON);
        const value = yield* this.readValue();
        fields.push(this.node<ObjectFieldNode>(first, { kind: Kind.OBJECT_FIELD, name, value }));
      }
      return this.node<ValueNode>(start, { kind: Kind.OBJECT, fields });
    }
    this.hasVariable ||= start.kind === TokenKind.DOLLAR;
    return super.parseValueLiteral(false);
  }
}
