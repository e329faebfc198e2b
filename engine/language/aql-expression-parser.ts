import type { IToken, TokenType } from 'chevrotain';
import {
  attributeName,
  type Expression,
  hiddenName,
  isOperation,
  lambda,
  literal,
  operation,
  variable,
} from '../expression/nodes.js';
import { type Position, unsupported } from '../model/errors.js';
import { AqlScope } from './aql-scope.js';
import { BaseParser, listOf, negation, type Rule } from './base-parser.js';
import { nameOf } from './tokenize.js';
import * as T from './tokens.js';

const { K } = T;
export const CURRENT = 'CURRENT';
const ITEM = hiddenName('item');

export const aql = (name: string, operands: readonly Expression[], at?: Position): Expression =>
  operation(`aql ${name}`, operands, at);

export function aqlCall(name: string, operands: readonly Expression[], at?: Position): Expression {
  return { kind: 'call', name, library: 'aql', isDistinct: false, operands, at };
}

/** AQL's expressions. Its operators convert types and have no null logic, so they have names of their own. */
export abstract class AqlExpressionParser extends BaseParser {
  protected scope = new AqlScope();
  protected abstract readonly subquery: Rule<Expression>;

  /** A traversal's path is the only one with `weights`. */
  protected reference(name: string, at: Position): Expression {
    return this.scope.isTraversalPath(name) ? aql('traversed', [variable(name, at)], at) : variable(name, at);
  }

  protected arithmetic(symbol: string, left: Expression, right: Expression, at: Position): Expression {
    return aql(symbol, [left, right], at);
  }

  /** expression: disjunction [ '?' [expression] ':' expression ] */
  protected readonly expression: Rule<Expression> = this.RULE('expression', (): Expression => {
    const test = this.loneConstant() ?? this.SUBRULE(this.disjunction);
    const choice = this.OPTION(() => {
      const at = this.at(this.CONSUME(T.Question));
      const ifTrue = this.OPTION1(() => this.SUBRULE(this.expression));
      this.CONSUME(T.Colon);
      const ifFalse = this.SUBRULE(this.expression);
      return ifTrue ? operation('case', [aql('truth', [test]), ifTrue, ifFalse], at) : aql('or', [test, ifFalse], at);
    });
    return choice ?? test;
  });

  private readonly disjunction: Rule<Expression> = this.RULE(
    'disjunction',
    (): Expression => this.flatChain('aql or', this.conjunction, K.OR, T.DoubleBar),
  );

  private readonly conjunction: Rule<Expression> = this.RULE(
    'conjunction',
    (): Expression => this.flatChain('aql and', this.equality, K.AND, T.DoubleAmpersand),
  );

  private readonly equality: Rule<Expression> = this.RULE(
    'equality',
    (): Expression =>
      this.comparisons(this.membership, [T.DoubleEquals, T.BangEquals, T.RegexMatch, T.RegexMismatch, K.LIKE], K.LIKE),
  );

  private readonly membership: Rule<Expression> = this.RULE(
    'membership',
    (): Expression => this.comparisons(this.ordering, [K.IN], K.IN),
  );

  private readonly ordering: Rule<Expression> = this.RULE(
    'ordering',
    (): Expression => this.comparisons(this.range, [T.Relational]),
  );

  /** operand { [ALL | ANY | NONE] (operator | NOT negatable) operand } */
  private comparisons(operand: Rule<Expression>, operators: TokenType[], negatable?: TokenType): Expression {
    let left = this.SUBRULE(operand);
    this.MANY({
      GATE: () => {
        const next = this.seesOneOf(1, K.ALL, K.ANY, K.NONE) ? 2 : 1;
        if (!this.seesOneOf(next, K.NOT)) return this.seesOneOf(next, ...operators);
        return negatable !== undefined && this.seesOneOf(next + 1, negatable);
      },
      DEF: () => {
        const quantifier = this.OPTION(() => this.choose(0, K.ALL, K.ANY, K.NONE));
        const isNegated = this.accept(1, K.NOT);
        const token = this.choose(1, ...operators);
        const right = this.SUBRULE(operand);
        left = this.ACTION(() => {
          const [at, name] = [this.at(token), (isNegated ? 'not ' : '') + token.image.toLowerCase()];
          const subject = quantifier ? variable(ITEM) : left;
          const test = compare(name, subject, right, at);
          return quantifier ? aql(quantifier.image.toLowerCase(), [left, lambda([ITEM], test)], at) : test;
        });
      },
    });
    return left;
  }

  /** range: sum [ '..' sum ] */
  protected readonly range: Rule<Expression> = this.RULE('range', (): Expression => {
    const start = this.SUBRULE(this.sum);
    const at = this.here();
    const end = this.OPTION(() => this.CONSUME(T.DotDot) && this.SUBRULE(this.sum));
    return end ? aql('..', [start, end], at) : start;
  });

  /** unary: { '+' | '-' | '!' | NOT } primary accessors */
  protected readonly unary: Rule<Expression> = this.RULE('unary', (): Expression => {
    const signs: IToken[] = [];
    this.MANY(() => signs.push(this.choose(0, T.Additive, T.Bang, K.NOT)));
    const subject = this.SUBRULE(this.primary);
    let value = this.SUBRULE(this.accessors, { ARGS: [subject, false] });
    for (const sign of signs.reverse()) {
      if (sign.tokenType === T.Minus) value = negation('aql negate', value, this.at(sign));
      else value = aql(sign.tokenType === T.Plus ? 'number' : 'not', [value], this.at(sign));
    }
    return value;
  });

  /** accessors: { '.' (word | parameter) | '[' expression ']' | expansion } */
  private readonly accessors = this.RULE('accessors', (start: Expression, isOfItem: boolean): Expression => {
    let subject = start;
    const GATE = (): boolean => !isOfItem || !this.sees(T.OpenBracket, T.Star, T.Star);
    this.MANY({
      GATE,
      DEF: () => {
        const at = this.here();
        subject = this.OR([
          {
            ALT: () => {
              this.CONSUME(T.Dot);
              const key = this.OR1({
                ERR_MSG: 'an attribute name',
                DEF: [{ ALT: () => literal(nameOf(this.CONSUME(T.Word))) }, { ALT: () => this.SUBRULE(this.count) }],
              });
              return this.ACTION(() => attribute(subject, key, at));
            },
          },
          { GATE: () => this.seesOneOf(2, T.Star), ALT: () => this.SUBRULE(this.expansion, { ARGS: [subject] }) },
          {
            ALT: () => {
              this.CONSUME(T.OpenBracket);
              this.failIf(
                () => this.sees(T.Question),
                () => unsupported('the [? ...] operator', this.here(), 'Use LENGTH(list[* FILTER ...]).'),
              );
              const key = this.SUBRULE(this.expression);
              this.CONSUME(T.CloseBracket);
              return this.ACTION(() => attribute(subject, key, at));
            },
          },
        ]);
      },
    });
    return subject;
  });

  /** expansion: '[' '*'+ [FILTER expression] [LIMIT [sum ','] sum] [RETURN expression] ']' accessors */
  private readonly expansion = this.RULE('expansion', (subject: Expression): Expression => {
    const at = this.at(this.CONSUME(T.OpenBracket));
    let stars = 0;
    this.AT_LEAST_ONE(() => this.CONSUME(T.Star) && stars++);
    const test = this.OPTION(() => this.CONSUME(K.FILTER) && this.SUBRULE(this.expression));
    const limit = this.OPTION1(() => this.SUBRULE(this.limit));
    const result = this.OPTION2(() => this.CONSUME(K.RETURN) && this.SUBRULE(this.expression));
    this.CONSUME(T.CloseBracket);
    // What follows applies to each item, except for another [**], which flattens the whole.
    const each = this.SUBRULE(this.accessors, { ARGS: [result ?? variable(CURRENT), true] });
    return this.ACTION(() => {
      let list = stars > 1 ? aql('flatten', [subject, literal(stars - 1)], at) : subject;
      if (test) list = aql('filter', [list, lambda([CURRENT], test)], at);
      if (limit) list = aql('slice', [list, limit.offset ?? literal(0), limit.count], at);
      return aql('map', [list, lambda([CURRENT], each)], at);
    });
  });

  /** limit: LIMIT [sum ','] sum */
  protected readonly limit: Rule<{ offset: Expression | undefined; count: Expression }> = this.RULE(
    'limit',
    (): { offset: Expression | undefined; count: Expression } => {
      this.CONSUME(K.LIMIT);
      const first = this.SUBRULE(this.sum);
      const second = this.OPTION(() => this.CONSUME(T.Comma) && this.SUBRULE(this.sum));
      return second ? { offset: first, count: second } : { offset: undefined, count: first };
    },
  );

  private readonly primary: Rule<Expression> = this.RULE('primary', (): Expression => {
    const at = this.here();
    return this.OR({
      ERR_MSG: 'an expression',
      DEF: [
        { ALT: () => this.SUBRULE(this.constant) },
        {
          ALT: () => {
            this.CONSUME(T.OpenParen);
            const inner = this.SUBRULE(this.argument);
            this.CONSUME(T.CloseParen);
            return inner;
          },
        },
        {
          ALT: () => {
            this.CONSUME(T.OpenBracket);
            const folded = this.foldedList(0, at);
            const items = this.SUBRULE(this.expressions, { ARGS: [false] });
            this.CONSUME(T.CloseBracket);
            return this.ACTION(() => folded ?? listOf(items, at));
          },
        },
        { ALT: () => this.SUBRULE(this.object) },
        {
          GATE: () => this.seesOneOf(2, T.OpenParen),
          ALT: () => {
            const { name } = this.SUBRULE(this.identifier);
            this.CONSUME(T.OpenParen);
            const operands = this.SUBRULE(this.expressions, { ARGS: [true] });
            this.CONSUME(T.CloseParen);
            return aqlCall(name, operands, at);
          },
        },
        { ALT: () => this.reference(this.SUBRULE(this.identifier).name, at) },
      ],
    });
  });

  /** argument: subquery | expression */
  private readonly argument: Rule<Expression> = this.RULE(
    'argument',
    (): Expression =>
      this.OR({
        ERR_MSG: 'an expression',
        DEF: [
          {
            GATE: () => this.sees(K.RETURN) || (this.seesOneOf(1, K.FOR, K.LET) && this.seesOneOf(2, T.Identifier)),
            ALT: () => this.SUBRULE(this.subquery),
          },
          { ALT: () => this.SUBRULE(this.expression) },
        ],
      }),
  );

  /** expressions: [ item { ',' item } [','] ] */
  private readonly expressions = this.RULE('expressions', (areArguments: boolean): Expression[] => {
    const items: Expression[] = [];
    let hasComma = true;
    this.MANY({
      GATE: () => hasComma,
      DEF: () => {
        // Grammar recording passes no arguments, and must see the wider rule.
        items.push(this.SUBRULE(areArguments === false ? this.expression : this.argument));
        hasComma = this.accept(0, T.Comma);
      },
    });
    return items;
  });

  /** object: '{' [ member { ',' member } [','] ] '}', where member is key ':' expression, or a variable alone */
  protected readonly object: Rule<Expression> = this.RULE('object', (): Expression => {
    const at = this.at(this.CONSUME(T.OpenBrace));
    const operands: Expression[] = [];
    let hasComma = true;
    this.MANY({
      GATE: () => hasComma,
      DEF: () => {
        const keyAt = this.here();
        const isShorthand = this.sees(T.Identifier) && this.seesOneOf(2, T.Comma, T.CloseBrace);
        const key = this.SUBRULE(this.memberKey);
        operands.push(key);
        if (isShorthand && key.kind === 'literal') operands.push(this.reference(String(key.value), keyAt));
        else operands.push(this.CONSUME(T.Colon) && this.SUBRULE(this.expression));
        hasComma = this.accept(0, T.Comma);
      },
    });
    this.CONSUME(T.CloseBrace);
    return operation('map', operands, at);
  });

  /** memberKey: key | parameter | '[' expression ']' */
  private readonly memberKey: Rule<Expression> = this.RULE(
    'memberKey',
    (): Expression =>
      this.OR([
        { ALT: () => literal(this.SUBRULE(this.key)) },
        { ALT: () => aql('string', [this.SUBRULE(this.count)]) },
        {
          ALT: () => {
            this.CONSUME(T.OpenBracket);
            const key = this.SUBRULE(this.expression);
            this.CONSUME(T.CloseBracket);
            return aql('string', [key]);
          },
        },
      ]),
  );
}

/** What every path has is read from the path itself, where the optimizer knows it. */
function attribute(subject: Expression, key: Expression, at: Position): Expression {
  const name = isOperation(subject, 'aql traversed') && key.kind === 'literal' ? key.value : undefined;
  if (name === 'weights') return aql('weights', subject.operands, at);
  const isCommon = name === 'vertices' || name === 'edges' || name === 'weight';
  return aql('at', [isCommon ? subject.operands[0] : subject, key], at);
}

const TEXT_TESTS = new Map([
  ['like', 'like'],
  ['not like', 'like'],
  ['=~', 'regex_test'],
  ['!~', 'regex_test'],
]);

/** `v._id == "places/a"` also holds for the city `a` labelled `places`, as that string names it everywhere else. */
function compare(name: string, left: Expression, right: Expression, at: Position): Expression {
  const textTest = TEXT_TESTS.get(name);
  if (textTest !== undefined) {
    const matches = aqlCall(textTest, [left, right], at);
    return name === 'like' || name === '=~' ? matches : aql('not', [matches], at);
  }
  const [id, other] = attributeName(right) === '_id' ? [right, left] : [left, right];
  if ((name !== '==' && name !== '!=') || attributeName(id) !== '_id') return aql(name, [left, right], at);
  const test = aql('hasId', [id.operands[0], other], at);
  return name === '==' ? test : aql('not', [test], at);
}
