import type { IToken } from 'chevrotain';
import {
  call,
  type Expression,
  freeVariables,
  isOperation,
  labelTest,
  lambda,
  literal,
  operation,
  property,
  refuseRandom,
  someNode,
  variable,
} from '../expression/nodes.js';
import { type Position, unsupported } from '../model/errors.js';
import type { PropertyEntry } from './ast.js';
import { listOf, mapOf, negation, type Rule } from './base-parser.js';
import { LabelParser } from './label-parser.js';
import { nameOf } from './tokenize.js';
import * as T from './tokens.js';

const { K } = T;

const CASTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:STRING|TEXT|VARCHAR)$/, 'toString'],
  [/^(?:U?INT\d*|INTEGER|BIGINT)$/, 'toInteger'],
  [/^(?:FLOAT\d*|DOUBLE|REAL)$/, 'toFloat'],
  [/^BOOL(?:EAN)?$/, 'toBoolean'],
  [/^DURATION$/, 'toDuration'],
];

/** The expressions of GQL and Cypher. Each takes the other's forms; only `^` is parsed differently. */
export abstract class ExpressionParser extends LabelParser {
  /** A query or a pattern inside an expression. */
  protected abstract readonly subquery: Rule<Expression>;
  protected abstract seesSubquery(): boolean;

  protected arithmetic(symbol: string, left: Expression, right: Expression, at: Position): Expression {
    return operation(symbol, [left, right], at);
  }

  /** expression: exclusive { OR exclusive } */
  protected readonly expression: Rule<Expression> = this.RULE(
    'expression',
    (): Expression => this.loneConstant() ?? this.flatChain('or', this.exclusive, K.OR),
  );

  /** exclusive: conjunction { XOR conjunction } */
  private readonly exclusive: Rule<Expression> = this.RULE(
    'exclusive',
    (): Expression => this.flatChain('xor', this.conjunction, K.XOR),
  );

  /** conjunction: denial { AND denial } */
  private readonly conjunction: Rule<Expression> = this.RULE(
    'conjunction',
    (): Expression => this.flatChain('and', this.denial, K.AND),
  );

  /** denial: { NOT } comparison */
  private readonly denial: Rule<Expression> = this.RULE('denial', (): Expression => {
    const nots: IToken[] = [];
    this.MANY(() => nots.push(this.CONSUME(K.NOT)));
    return nots.reduce((operand, token) => operation('not', [operand], this.at(token)), this.SUBRULE(this.comparison));
  });

  /** comparison: predicate { comparator predicate }, where a < b < c means a < b AND b < c */
  private readonly comparison: Rule<Expression> = this.RULE('comparison', (): Expression => {
    let left = this.SUBRULE(this.predicate);
    const links: Expression[] = [];
    this.MANY(() => {
      const token = this.choose(0, T.Equals, T.Relational, T.Diamond, T.BangEquals);
      const right = this.SUBRULE(this.predicate);
      // The middle of a chain stands in the tree twice, so nested chains would double it at each level.
      this.failIf(
        () => links.length > 0 && someNode(left, (node) => isOperation(node, 'and')),
        () =>
          unsupported('a chained comparison around a condition', this.at(token), 'Join the two comparisons with AND.'),
      );
      this.ACTION(() => links.length > 0 && refuseRandom(left, 'the middle of a chained comparison'));
      links.push(operation(token.image === '!=' ? '<>' : token.image, [left, right], this.at(token)));
      left = right;
    });
    return links.length > 1 ? operation('and', links) : (links[0] ?? left);
  });

  /** predicate: concatenation { [NOT] (IN | LIKE) x | '=~' x | STARTS WITH x | ENDS WITH x | CONTAINS x | IS test } */
  private readonly predicate: Rule<Expression> = this.RULE('predicate', (): Expression => {
    let subject = this.SUBRULE(this.concatenation);
    this.MANY(() => {
      const at = this.here();
      const binary = (name: string): Expression => operation(name, [subject, this.SUBRULE(this.concatenation)], at);
      const inOrLike = (index: number): Expression =>
        binary(this.choose(index, K.IN, K.LIKE).tokenType === K.IN ? 'in' : 'like');
      subject = this.OR([
        { ALT: () => inOrLike(1) },
        { ALT: () => this.CONSUME(K.NOT) && operation('not', [inOrLike(2)], at) },
        { ALT: () => this.CONSUME(T.RegexMatch) && binary('=~') },
        { ALT: () => this.CONSUME(K.STARTS) && this.CONSUME(K.WITH) && binary('startsWith') },
        { ALT: () => this.CONSUME(K.ENDS) && this.CONSUME(K.WITH) && binary('endsWith') },
        { ALT: () => this.CONSUME(K.CONTAINS) && binary('contains') },
        { ALT: () => this.SUBRULE(this.isTest, { ARGS: [subject] }) },
      ]);
    });
    return subject;
  });

  /** isTest: IS [NOT] (NULL | UNKNOWN | TRUE | FALSE | LABELED labels) */
  private readonly isTest = this.RULE('isTest', (subject: Expression): Expression => {
    const at = this.at(this.CONSUME(K.IS));
    const isDenied = this.accept(0, K.NOT);
    const test = this.OR([
      { ALT: () => this.choose(1, K.NULL, K.UNKNOWN) && operation('is', [subject, literal(null)], at) },
      { ALT: () => operation('is', [subject, literal(this.choose(2, K.TRUE, K.FALSE).tokenType === K.TRUE)], at) },
      { ALT: () => this.CONSUME(K.LABELED) && labelTest(subject, this.SUBRULE(this.labels), at) },
    ]);
    return isDenied ? operation('not', [test], at) : test;
  });

  /** concatenation: sum { '||' sum } */
  private readonly concatenation: Rule<Expression> = this.RULE(
    'concatenation',
    (): Expression => this.flatChain('||', this.sum, T.DoubleBar),
  );

  /** unary: signed { '^' signed }. In GQL the first `signed` has taken all powers. */
  protected readonly unary: Rule<Expression> = this.RULE('unary', (): Expression => {
    let value = this.SUBRULE(this.signed);
    this.MANY(() => {
      const at = this.at(this.CONSUME(T.Caret));
      value = operation('^', [value, this.SUBRULE(this.signed)], at);
    });
    return value;
  });

  /** signed: { '+' | '-' } postfix, and in GQL [ '^' signed ] */
  private readonly signed: Rule<Expression> = this.RULE('signed', (): Expression => {
    const signs: IToken[] = [];
    this.MANY(() => signs.push(this.CONSUME(T.Additive)));
    let value = this.SUBRULE(this.postfix);
    if (this.dialect === 'GQL')
      this.OPTION(() => {
        const at = this.at(this.CONSUME(T.Caret));
        value = operation('^', [value, this.SUBRULE(this.signed)], at);
      });
    for (const sign of signs) if (sign.tokenType === T.Minus) value = negation('negate', value, this.at(sign));
    return value;
  });

  /** postfix: primary [mapProjection] { '.' word | subscript } [ ':' labels ] */
  private readonly postfix: Rule<Expression> = this.RULE('postfix', (): Expression => {
    let subject = this.SUBRULE(this.primary);
    this.OPTION1({
      GATE: () => subject.kind === 'variable' && !this.seesOneOf(2, T.Numeral, T.Comma, T.Parameter),
      DEF: () => {
        subject = this.SUBRULE(this.mapProjection, { ARGS: [subject] });
      },
    });
    this.MANY(() => {
      subject = this.OR([
        {
          ALT: () => {
            this.CONSUME(T.Dot);
            const token = this.CONSUME(T.Word);
            return property(subject, nameOf(token), this.at(token));
          },
        },
        { ALT: () => this.SUBRULE(this.subscript, { ARGS: [subject] }) },
      ]);
    });
    this.OPTION({
      GATE: () => subject.kind === 'variable' && this.subscriptDepth === 0,
      DEF: () => {
        const at = this.at(this.CONSUME(T.Colon));
        subject = labelTest(subject, this.SUBRULE(this.barEndsLabels ? this.labelProduct : this.labels), at);
      },
    });
    return subject;
  });

  /** mapProjection: '{' [ selection { ',' selection } ] '}' */
  private readonly mapProjection = this.RULE('mapProjection', (subject: Expression): Expression => {
    const at = this.at(this.CONSUME(T.OpenBrace));
    const selections = this.OPTION(() => this.commaList(0, () => this.SUBRULE(this.selection, { ARGS: [subject] })));
    this.CONSUME(T.CloseBrace);
    return this.ACTION(() => {
      const entries = (selections ?? []).filter((selection) => selection !== 'all');
      return operation('project', [subject, mapOf(entries, at), literal(selections?.includes('all') === true)], at);
    });
  });

  /** selection: '.' '*' | '.' word | entry | identifier */
  private readonly selection = this.RULE('selection', (subject: Expression): PropertyEntry | 'all' => {
    const at = this.here();
    const named = (token: IToken, valueFor: (key: string) => Expression): PropertyEntry => {
      const key = nameOf(token);
      return { key, value: valueFor(key) };
    };
    return this.OR<PropertyEntry | 'all'>({
      ERR_MSG: "'.name', '.*', 'name: value' or a variable",
      DEF: [
        { GATE: () => this.seesOneOf(2, T.Star), ALT: () => this.CONSUME(T.Dot) && this.CONSUME(T.Star) && 'all' },
        { ALT: () => this.CONSUME(T.Dot) && named(this.CONSUME(T.Word), (key) => property(subject, key, at)) },
        { GATE: () => this.seesOneOf(2, T.Colon), ALT: () => this.SUBRULE(this.entry) },
        { ALT: () => named(this.CONSUME(T.Identifier), (key) => variable(key, at)) },
      ],
    });
  });

  /** Inside a subscript ':' makes a slice, and inside a comprehension's WHERE '|' ends the condition. */
  protected subscriptDepth = 0;
  protected barEndsLabels = false;

  override reset(): void {
    super.reset();
    this.subscriptDepth = 0;
    this.barEndsLabels = false;
  }

  /** subscript: '[' expression ']' | '[' [expression] '..' [expression] ']' */
  private readonly subscript = this.RULE('subscript', (subject: Expression): Expression => {
    const at = this.at(this.CONSUME(T.OpenBracket));
    this.subscriptDepth++;
    const start = this.OPTION(() => this.SUBRULE(this.expression));
    this.failIf(
      () => this.sees(T.Colon),
      () => unsupported('slices written [a:b]', this.here(), 'Write [a..b], which leaves b out.'),
    );
    const slice = this.OPTION1(() => {
      this.CONSUME(T.DotDot);
      const end = this.OPTION2(() => this.SUBRULE(this.expression));
      return operation('slice', [subject, start ?? literal(0), end ?? literal(Number.MAX_SAFE_INTEGER)], at);
    });
    this.failIf(
      () => slice === undefined && start === undefined,
      () => this.expected('an index'),
    );
    this.subscriptDepth--;
    this.CONSUME(T.CloseBracket);
    return slice ?? operation('index', [subject, start as Expression], at);
  });

  private readonly primary: Rule<Expression> = this.RULE('primary', (): Expression => {
    const at = this.here();
    const iterates = (): boolean => this.sees(T.Word, T.OpenParen, T.Identifier, K.IN);
    return this.OR({
      ERR_MSG: 'an expression',
      DEF: [
        { ALT: () => this.SUBRULE(this.constant) },
        { GATE: () => this.seesSubquery(), ALT: () => this.SUBRULE(this.subquery) },
        { ALT: () => this.SUBRULE(this.parenthesised) },
        { GATE: () => this.sees(T.OpenBracket, T.Identifier, K.IN), ALT: () => this.SUBRULE(this.comprehension) },
        { ALT: () => this.SUBRULE(this.list) },
        {
          ALT: () => {
            const entries = this.SUBRULE(this.properties);
            return this.ACTION(() => mapOf(entries, at));
          },
        },
        { ALT: () => this.SUBRULE(this.caseExpression) },
        { GATE: iterates, ALT: () => this.SUBRULE(this.listFunction) },
        { GATE: () => this.sees(K.REDUCE, T.OpenParen), ALT: () => this.SUBRULE(this.reduction) },
        { GATE: () => this.sees(K.CAST, T.OpenParen), ALT: () => this.SUBRULE(this.cast) },
        {
          GATE: () => this.sees(T.PlainName, T.Text) && this.LA(1).image.toUpperCase() === 'DURATION',
          ALT: () => this.CONSUME(T.PlainName) && call('duration', [literal(this.SUBRULE(this.text))], at),
        },
        { GATE: () => this.seesCall(), ALT: () => this.SUBRULE(this.functionCall) },
        { ALT: () => variable(this.SUBRULE(this.identifier).name, at) },
      ],
    });
  });

  private seesCall(): boolean {
    let distance = 2;
    while (this.seesOneOf(distance, T.Dot) && this.seesOneOf(distance + 1, T.Word)) distance += 2;
    return this.seesOneOf(distance, T.OpenParen);
  }

  /** parenthesised: '(' expression ')' */
  private readonly parenthesised: Rule<Expression> = this.RULE('parenthesised', (): Expression => {
    this.CONSUME(T.OpenParen);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(T.CloseParen);
    return inner;
  });

  /** list: '[' [ expression { ',' expression } ] ']' */
  private readonly list: Rule<Expression> = this.RULE('list', (): Expression => {
    const at = this.at(this.CONSUME(T.OpenBracket));
    const folded = this.foldedList(1, at);
    const items = this.OPTION(() => this.commaList(0, () => this.SUBRULE(this.expression)));
    this.CONSUME(T.CloseBracket);
    return this.ACTION(() => folded ?? listOf(items ?? [], at));
  });

  /** properties: '{' [ entry { ',' entry } ] '}' */
  protected readonly properties: Rule<PropertyEntry[]> = this.RULE('properties', (): PropertyEntry[] => {
    this.CONSUME(T.OpenBrace);
    const entries = this.OPTION(() => this.commaList(0, () => this.SUBRULE(this.entry)));
    this.CONSUME(T.CloseBrace);
    return entries ?? [];
  });

  /** comprehension: '[' iteration ']' */
  private readonly comprehension: Rule<Expression> = this.RULE('comprehension', (): Expression => {
    const at = this.at(this.CONSUME(T.OpenBracket));
    const operands = this.SUBRULE(this.iteration);
    this.CONSUME(T.CloseBracket);
    return operation('comprehension', operands, at);
  });

  /** listFunction: (ALL | ANY | NONE | SINGLE | EXTRACT) '(' iteration ')' */
  private readonly listFunction: Rule<Expression> = this.RULE('listFunction', (): Expression => {
    const token = this.choose(0, K.ALL, K.ANY, K.NONE, K.SINGLE, K.EXTRACT);
    this.CONSUME(T.OpenParen);
    const operands = this.SUBRULE(this.iteration);
    this.CONSUME(T.CloseParen);
    return operation(
      token.tokenType === K.EXTRACT ? 'comprehension' : token.image.toLowerCase(),
      operands,
      this.at(token),
    );
  });

  /** iteration: identifier IN expression [WHERE expression] ['|' expression] */
  private readonly iteration: Rule<Expression[]> = this.RULE('iteration', (): Expression[] => {
    const { name } = this.SUBRULE(this.identifier);
    this.CONSUME(K.IN);
    const list = this.SUBRULE(this.expression);
    const outer = this.barEndsLabels;
    this.barEndsLabels = true;
    const test = this.OPTION(() => this.CONSUME(K.WHERE) && this.SUBRULE(this.expression));
    this.barEndsLabels = outer;
    const result = this.OPTION1(() => this.CONSUME(T.Bar) && this.SUBRULE(this.expression));
    return [list, lambda([name], test ?? literal(true)), lambda([name], result ?? variable(name))];
  });

  /** reduction: REDUCE '(' binding ',' identifier IN expression '|' expression ')' */
  private readonly reduction: Rule<Expression> = this.RULE('reduction', (): Expression => {
    const at = this.at(this.CONSUME(K.REDUCE));
    this.CONSUME(T.OpenParen);
    const total = this.SUBRULE(this.binding);
    this.CONSUME(T.Comma);
    const item = this.SUBRULE(this.identifier);
    this.CONSUME(K.IN);
    const list = this.SUBRULE(this.expression);
    this.CONSUME(T.Bar);
    const step = this.SUBRULE(this.expression);
    this.CONSUME(T.CloseParen);
    return this.ACTION(() =>
      operation('reduce', [list, total.value, lambda([total.variable.name, item.name], step)], at),
    );
  });

  /** cast: CAST '(' expression AS word ')' */
  private readonly cast: Rule<Expression> = this.RULE('cast', (): Expression => {
    this.CONSUME(K.CAST);
    this.CONSUME(T.OpenParen);
    const value = this.SUBRULE(this.expression);
    this.CONSUME(K.AS);
    const type = this.CONSUME(T.Word);
    const converter = CASTS.find(([names]) => names.test(type.image.toUpperCase()))?.[1];
    this.failIf(
      () => converter === undefined,
      () => unsupported(`CAST to ${type.image}`, this.at(type), 'Cast to STRING, INTEGER, FLOAT, BOOLEAN or DURATION.'),
    );
    this.CONSUME(T.CloseParen);
    return operation('cast', [value, literal(converter ?? '')], this.at(type));
  });

  /** functionCall: identifier { '.' word } '(' ( '*' | [DISTINCT] [ expression { ',' expression } ] ) ')' */
  private readonly functionCall: Rule<Expression> = this.RULE('functionCall', (): Expression => {
    let { name, at } = this.SUBRULE(this.identifier);
    this.MANY(() => {
      name += this.CONSUME(T.Dot).image + this.CONSUME(T.Word).image;
    });
    this.CONSUME(T.OpenParen);
    const isDistinct = this.accept(0, K.DISTINCT);
    const star = this.OPTION1({
      GATE: () => name.toLowerCase() === 'count',
      DEF: () => this.CONSUME(T.Star) && [literal(true)],
    });
    const operands = this.OPTION2({
      GATE: () => !star,
      DEF: () => this.commaList(1, () => this.SUBRULE(this.expression)),
    });
    this.CONSUME(T.CloseParen);
    return this.ACTION(() => callOf(name, star ?? operands ?? [], isDistinct, at));
  });

  /** caseExpression: CASE [expression] (WHEN expression THEN expression)+ [ELSE expression] END */
  private readonly caseExpression: Rule<Expression> = this.RULE('caseExpression', (): Expression => {
    const at = this.at(this.CONSUME(K.CASE));
    const subject = this.OPTION(() => this.SUBRULE(this.expression));
    const branches: Expression[] = [];
    this.AT_LEAST_ONE(() => {
      this.CONSUME(K.WHEN);
      branches.push(this.SUBRULE(this.expression));
      this.CONSUME(K.THEN);
      branches.push(this.SUBRULE(this.expression));
    });
    branches.push(this.OPTION1(() => this.CONSUME(K.ELSE) && this.SUBRULE(this.expression)) ?? literal(null));
    this.CONSUME(K.END);
    return subject ? operation('switch', [subject, ...branches], at) : operation('case', branches, at);
  });
}

/** A percentile is a function of the collected values. */
function callOf(name: string, operands: readonly Expression[], isDistinct: boolean, at: Position): Expression {
  const written: Expression = { kind: 'call', name, library: 'standard', isDistinct, operands, at };
  if (operands.length !== 2 || !/^percentile_?(?:cont|disc)$/i.test(name)) return written;
  const [value, share] = operands;
  const shareOfGroup = freeVariables(share).length === 0 ? share : call('min', [share], at);
  return call(name, [{ ...written, name: 'collect', operands: [value] }, shareOfGroup], at);
}
