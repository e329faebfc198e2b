import { EmbeddedActionsParser, type IToken, type ParserMethod, type TokenType, tokenMatcher } from 'chevrotain';
import { type Expression, hiddenName, literal, operation, parameter, type SubqueryForm } from '../expression/nodes.js';
import type { Value } from '../expression/values.js';
import type { Position, WaylineError } from '../model/errors.js';
import type { Binding, Clause, Dialect, Name, PropertyEntry, Query } from './ast.js';
import { EXPECTATIONS, syntaxError } from './syntax-errors.js';
import { nameOf, numberOf, textOf } from './tokenize.js';
import * as T from './tokens.js';

export type Rule<Result> = ParserMethod<[], Result>;

/** What the pieces of one text share. The parsers serve other texts in between. */
export interface Reading {
  readonly source: string;
  readonly parameters: Name[];
  hiddenCount: number;
}

const CONSTANTS = new Set([T.Text, T.Numeral, T.DollarParameter, T.AtParameter, T.K.TRUE, T.K.FALSE, T.K.NULL]);
const ITEM_ENDS = new Set([T.Comma, T.CloseParen, T.CloseBracket, T.CloseBrace]);
const IDLE: Reading = { source: '', parameters: [], hiddenCount: 0 };

/**
 * What all dialects share. The grammars look one token ahead, with gates where that is not enough; where two
 * alternatives fit, the first wins. Chevrotain first runs each rule on dummies to record it, so code that reads a
 * result or throws goes inside ACTION. Within a rule, each OR, OPTION and MANY needs its own numeric suffix.
 */
export abstract class BaseParser extends EmbeddedActionsParser {
  private reading = IDLE;
  private tokens: IToken[] = [];

  protected abstract readonly script: Rule<Clause[][]>;
  protected abstract readonly expression: Rule<Expression>;
  protected abstract readonly unary: Rule<Expression>;
  protected abstract arithmetic(symbol: string, left: Expression, right: Expression, at: Position): Expression;

  protected constructor(protected readonly dialect: Dialect) {
    super(T.VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: EXPECTATIONS });
  }

  parseStatements(tokens: IToken[], reading: Reading): Clause[][] {
    return this.parseWith(() => this.script(), tokens, reading);
  }

  parseExpression(tokens: IToken[], reading: Reading): Expression {
    return this.parseWith(() => this.expression(), tokens, reading);
  }

  protected get source(): string {
    return this.reading.source;
  }

  private parseWith<Result>(rule: () => Result, tokens: IToken[], reading: Reading): Result {
    this.reading = reading;
    this.tokens = tokens;
    this.input = this.tokens;
    try {
      const result = rule();
      if (this.errors.length > 0) throw syntaxError(this.errors[0], this.tokens, this.source, this.dialect);
      return result;
    } finally {
      this.reading = IDLE;
      this.tokens = [];
      this.input = this.tokens;
    }
  }

  protected at(token: IToken): Position {
    return { source: this.source, offset: token.startOffset };
  }

  /** The position of the next token. */
  protected here(): Position {
    const { startOffset } = this.LA(1);
    return { source: this.source, offset: Number.isNaN(startOffset) ? this.source.length : startOffset };
  }

  /** Whether the next tokens are of these types. */
  protected sees(...types: TokenType[]): boolean {
    for (let index = 0; index < types.length; index++)
      if (!tokenMatcher(this.LA(index + 1), types[index])) return false;
    return true;
  }

  protected seesOneOf(distance: number, ...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(distance), type));
  }

  /** An optional token. `index` is the OPTION's suffix. */
  protected accept(index: number, type: TokenType): boolean {
    return this.option(index, () => this.CONSUME(type)) !== undefined;
  }

  /** One of several tokens. `index` is the OR's suffix. */
  protected choose(index: number, ...types: TokenType[]): IToken {
    this.or(
      index,
      types.map((type) => ({ ALT: () => this.CONSUME(type) })),
    );
    return this.LA(0);
  }

  /** item { ',' item }. `index` is the MANY's suffix. */
  protected commaList<Item>(index: number, item: () => Item): Item[] {
    const items = [item()];
    this.many(index, () => {
      this.CONSUME(T.Comma);
      items.push(item());
    });
    return items;
  }

  /** The items of a list that `foldConstantLists` has read. `index` is the OPTION's suffix. */
  protected foldedList(index: number, at: Position): Expression | undefined {
    return this.option(index, () => literal(this.CONSUME(T.Constants).payload as Value, at));
  }

  /** Most expressions are one constant, which need not go down through every level of operators. */
  protected loneConstant(): Expression | undefined {
    if (this.RECORDING_PHASE || !CONSTANTS.has(this.LA(1).tokenType) || !ITEM_ENDS.has(this.LA(2).tokenType))
      return undefined;
    return this.SUBRULE(this.constant);
  }

  protected failIf(condition: () => boolean, error: () => WaylineError): void {
    this.ACTION(() => {
      if (condition()) throw error();
    });
  }

  /** A syntax error at the next token. */
  protected expected(message: string): WaylineError {
    return syntaxError({ token: this.LA(1), message }, this.tokens, this.source, this.dialect);
  }

  protected hidden(at: Position): Name {
    return { name: hiddenName(String(this.reading.hiddenCount++)), at };
  }

  /** The source from `start` to the end of the last token read. */
  protected textSince(start: Position): string {
    const last = this.LA(0);
    return this.source.slice(start.offset, last.startOffset + last.image.length);
  }

  /** A query that has just been read, from `at` on. Any name in it may turn out to be a variable from outside. */
  protected subqueryOf(form: SubqueryForm, query: Query, at: Position): Expression {
    const names = new Set<string>();
    for (let back = 0; this.LA(-back).startOffset >= at.offset; back++)
      if (tokenMatcher(this.LA(-back), T.Identifier) && this.LA(-back - 1).tokenType !== T.Dot)
        names.add(nameOf(this.LA(-back)));
    const operands = [...names].map(
      (name): Expression => ({ kind: 'variable', name, isOptional: true, operands: [], at }),
    );
    const isRandom =
      [...names].some((name) => name.toLowerCase() === 'rand') && /rand`?\s*\(/i.test(this.textSince(at));
    return { kind: 'subquery', form, body: query, names: [...names], isRandom, operands, at };
  }

  protected readonly identifier: Rule<Name> = this.RULE('identifier', (): Name => {
    const token = this.CONSUME(T.Identifier);
    return { name: nameOf(token), at: this.at(token) };
  });

  protected readonly text: Rule<string> = this.RULE('text', (): string => {
    const token = this.CONSUME(T.Text);
    return this.ACTION(() => textOf(token, this.at(token)));
  });

  /** key: word | string */
  protected readonly key: Rule<string> = this.RULE('key', (): string =>
    this.OR({
      DEF: [{ ALT: () => nameOf(this.CONSUME(T.Word)) }, { ALT: () => this.SUBRULE(this.text) }],
      ERR_MSG: 'a name',
    }),
  );

  /** count: number | parameter */
  protected readonly count: Rule<Expression> = this.RULE('count', (): Expression => {
    const token = this.choose(0, T.Numeral, T.Parameter);
    return this.ACTION(() => {
      const at = this.at(token);
      if (token.tokenType === T.Numeral) return literal(numberOf(token, at), at);
      this.reading.parameters.push({ name: token.image.slice(1), at });
      return parameter(token.image.slice(1), at);
    });
  });

  /** constant: count | string | TRUE | FALSE | NULL */
  protected readonly constant: Rule<Expression> = this.RULE('constant', (): Expression => {
    const at = this.here();
    return this.OR([
      { ALT: () => this.SUBRULE(this.count) },
      { ALT: () => literal(this.SUBRULE(this.text), at) },
      { ALT: () => literal(this.choose(1, T.K.TRUE, T.K.FALSE).tokenType === T.K.TRUE, at) },
      { ALT: () => this.CONSUME(T.K.NULL) && literal(null, at) },
    ]);
  });

  /** entry: key ':' expression */
  protected readonly entry: Rule<PropertyEntry> = this.RULE('entry', (): PropertyEntry => {
    const key = this.SUBRULE(this.key);
    this.CONSUME(T.Colon);
    return { key, value: this.SUBRULE(this.expression) };
  });

  /** binding: identifier '=' expression */
  protected readonly binding: Rule<Binding> = this.RULE('binding', (): Binding => {
    const variable = this.SUBRULE(this.identifier);
    this.CONSUME(T.Equals);
    return { variable, value: this.SUBRULE(this.expression) };
  });

  /** sum: product { ('+' | '-') product } */
  protected readonly sum: Rule<Expression> = this.RULE(
    'sum',
    (): Expression => this.arithmeticChain(T.Additive, this.product),
  );

  /** product: unary { ('*' | '/' | '%') unary } */
  private readonly product: Rule<Expression> = this.RULE(
    'product',
    (): Expression => this.arithmeticChain(T.Multiplicative, this.unary),
  );

  private arithmeticChain(operator: TokenType, operand: Rule<Expression>): Expression {
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      const token = this.CONSUME(operator);
      const right = this.SUBRULE(operand);
      left = this.ACTION(() => this.arithmetic(token.image, left, right, this.at(token)));
    });
    return left;
  }

  /** operand { operator operand }, as one node however long it is. */
  protected flatChain(name: string, operand: Rule<Expression>, ...operators: TokenType[]): Expression {
    const operands = [this.SUBRULE(operand)];
    const at = this.here();
    this.MANY(() => {
      this.choose(0, ...operators);
      operands.push(this.SUBRULE(operand));
    });
    return operands.length === 1 ? operands[0] : operation(name, operands, at);
  }
}

/** A constant list folds into one literal, so that a long one costs nothing to evaluate. */
export function listOf(items: readonly Expression[], at: Position): Expression {
  const values = items.flatMap((item) => (item.kind === 'literal' ? [item.value] : []));
  return values.length === items.length ? literal(values, at) : operation('list', items, at);
}

export function mapOf(entries: readonly PropertyEntry[], at: Position): Expression {
  return operation(
    'map',
    entries.flatMap(({ key, value }) => [literal(key), value]),
    at,
  );
}

/** A minus before a number is part of it. */
export function negation(name: string, operand: Expression, at: Position): Expression {
  const isNumber = operand.kind === 'literal' && typeof operand.value === 'number';
  return isNumber ? literal(0 - (operand.value as number), at) : operation(name, [operand], at);
}
