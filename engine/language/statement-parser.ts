import type { TokenType } from 'chevrotain';
import { type Expression, type SubqueryForm, variable } from '../expression/nodes.js';
import { type Position, unsupported, WaylineError } from '../model/errors.js';
import { type Clause, type MatchClause, type Name, type Query, variablesIn } from './ast.js';
import type { Rule } from './base-parser.js';
import { PatternParser } from './pattern-parser.js';
import * as T from './tokens.js';

const { K } = T;
const SET_OPERATORS = [K.UNION, K.EXCEPT, K.INTERSECT, K.OTHERWISE];
const FORMS: ReadonlyMap<string, SubqueryForm> = new Map([
  ['EXISTS', 'exists'],
  ['COUNT', 'count'],
  ['COLLECT', 'collect'],
  ['VALUE', 'value'],
]);

/** How the clauses of GQL and Cypher make statements, and how those nest. */
export abstract class StatementParser extends PatternParser {
  protected abstract readonly clause: Rule<Clause[]>;
  /** Whether a CALL without a list of variables sees them all, rather than those of its leading WITH. */
  protected abstract readonly callSeesAll: boolean;
  private isAtStatementStart = true;

  /** script: statement { ';' [statement] } */
  protected readonly script: Rule<Clause[][]> = this.RULE('script', (): Clause[][] => {
    const statements = [this.SUBRULE(this.statement)];
    this.MANY(() => {
      this.CONSUME(T.Semicolon);
      this.OPTION(() => statements.push(this.SUBRULE(this.statement)));
    });
    return statements;
  });

  /** statement: combination { NEXT [YIELD identifier [AS identifier] { ',' ... }] clauses } */
  private readonly statement: Rule<Clause[]> = this.RULE('statement', (): Clause[] => {
    let clauses = this.SUBRULE(this.combination);
    this.MANY(() => {
      const at = this.at(this.CONSUME(K.NEXT));
      const items = this.OPTION(() => {
        this.CONSUME(K.YIELD);
        return this.commaList(1, () => {
          const { name, at: place } = this.SUBRULE(this.identifier);
          const alias = this.option(2, () => this.CONSUME(K.AS) && this.SUBRULE(this.identifier).name);
          return { value: variable(name, place), name: alias ?? name, at: place };
        });
      });
      const next = this.SUBRULE(this.clauses);
      this.failIf(
        () => this.seesOneOf(1, ...SET_OPERATORS),
        () => unsupported('a set operation after NEXT', this.here(), 'Put it in CALL { }, which runs it for each row.'),
      );
      this.ACTION(() => {
        const last = clauses[clauses.length - 1];
        if (last.kind === 'project' || last.kind === 'call') clauses = clauses.with(-1, { ...last, isFinal: false });
        if (items) clauses.push({ kind: 'project', isFinal: false, keepsAll: false, isDistinct: false, items, at });
        for (const clause of next) clauses.push(clause);
      });
    });
    return clauses;
  });

  /** combination: clauses { ((UNION | EXCEPT | INTERSECT) [ALL | DISTINCT] | OTHERWISE) clauses } */
  private readonly combination: Rule<Clause[]> = this.RULE('combination', (): Clause[] => {
    const at = this.here();
    const query: Query[number][] = [{ how: 'union', isDistinct: false, clauses: this.SUBRULE(this.clauses) }];
    this.MANY(() => {
      const token = this.choose(0, ...SET_OPERATORS);
      const how = token.image.toLowerCase() as Query[number]['how'];
      const quantifier = this.OPTION({ GATE: () => how !== 'otherwise', DEF: () => this.choose(1, K.ALL, K.DISTINCT) });
      const isDistinct = how !== 'otherwise' && quantifier?.tokenType !== K.ALL;
      this.failIf(
        () => !this.callSeesAll && query.length > 1 && query[1].isDistinct !== isDistinct,
        () =>
          new WaylineError(
            'INVALID_QUERY',
            'UNION and UNION ALL cannot be mixed. Put one of them in CALL { }.',
            this.at(token),
          ),
      );
      query.push({ how, isDistinct, clauses: this.SUBRULE(this.clauses) });
    });
    if (query.length === 1) return query[0].clauses as Clause[];
    return [{ kind: 'call', query, imports: 'all', isOptional: false, isFinal: true, at }];
  });

  /** clauses: clause+ */
  private readonly clauses: Rule<Clause[]> = this.RULE('clauses', (): Clause[] => {
    const clauses: Clause[] = [];
    this.isAtStatementStart = true;
    this.AT_LEAST_ONE({
      ERR_MSG: 'a clause such as MATCH, or a path pattern',
      GATE: () => clauses.length === 0 || !this.seesOneOf(1, K.NEXT, ...SET_OPERATORS) || this.seesBarePattern(),
      DEF: () => {
        const next = this.SUBRULE(this.clause);
        this.ACTION(() => {
          clauses.push(...next);
          this.isAtStatementStart &&= next[0].kind === 'use';
        });
      },
    });
    return clauses;
  });

  /** A statement may begin with a pattern that has no MATCH before it. */
  protected seesBarePattern(): boolean {
    return this.isAtStatementStart && this.seesPathPattern();
  }

  /** A statement within brackets, to which nothing of the expression around it applies. */
  private readonly nested: Rule<Clause[]> = this.RULE('nested', (): Clause[] => {
    const { subscriptDepth, barEndsLabels } = this;
    [this.subscriptDepth, this.barEndsLabels] = [0, false];
    const clauses = this.SUBRULE(this.statement);
    [this.subscriptDepth, this.barEndsLabels, this.isAtStatementStart] = [subscriptDepth, barEndsLabels, false];
    return clauses;
  });

  /** call: CALL ['(' ['*' | identifier { ',' identifier }] ')'] '{' statement '}' */
  protected readonly call = this.RULE('call', (isOptional: boolean): Clause => {
    const at = this.at(this.CONSUME(K.CALL));
    this.failIf(
      () => this.sees(T.Word),
      () => unsupported('stored procedures (CALL name(...))', at, 'CALL takes a subquery in braces.'),
    );
    const listed = this.OPTION((): Name[] | 'all' => {
      this.CONSUME(T.OpenParen);
      const isAll = this.accept(1, T.Star);
      const names = this.OPTION2({
        GATE: () => !isAll,
        DEF: () => this.commaList(0, () => this.SUBRULE(this.identifier)),
      });
      this.CONSUME(T.CloseParen);
      return isAll ? 'all' : (names ?? []);
    });
    this.CONSUME(T.OpenBrace);
    const clauses = this.SUBRULE(this.nested);
    this.CONSUME(T.CloseBrace);
    this.failIf(
      () => this.sees(K.IN),
      () => unsupported('CALL { } IN TRANSACTIONS', this.here(), 'Leave it out: a statement is one transaction.'),
    );
    return this.ACTION(() => {
      const [first] = clauses;
      const query: Query =
        clauses.length === 1 && first.kind === 'call' && first.isFinal ? first.query : alone(clauses);
      const imports = listed ?? (this.callSeesAll ? 'all' : 'leadingWith');
      return { kind: 'call', query, imports, isOptional, isFinal: false, at };
    });
  });

  protected seesSubquery(): boolean {
    if (this.seesShortestPath()) return true;
    if (this.sees(T.OpenParen)) return this.seesEdgeAfterCity(1);
    if (this.sees(T.OpenBracket))
      return this.seesEdgeAfterCity(this.sees(T.OpenBracket, T.Identifier, T.Equals) ? 4 : 2) && this.seesBar();
    if (!this.seesOneOf(2, T.OpenBrace, T.OpenParen) || !FORMS.has(this.LA(1).image.toUpperCase())) return false;
    if (this.seesOneOf(2, T.OpenParen))
      return this.LA(1).image.toUpperCase() === 'EXISTS' && (this.seesOneOf(3, K.MATCH) || this.seesEdgeAfterCity(3));
    // Otherwise it projects a variable of that name.
    return (
      (!this.seesOneOf(3, T.Dot, T.CloseBrace) && !this.seesOneOf(4, T.Colon, T.Comma, T.CloseBrace)) ||
      this.seesOneOf(3, T.OpenParen)
    );
  }

  /** `(a)--(b)` would otherwise be read as a subtraction. */
  private seesEdgeAfterCity(open: number): boolean {
    const filler = open + 1 + Number(this.seesOneOf(open + 1, T.Identifier));
    if (
      !this.seesOneOf(open, T.OpenParen) ||
      !this.seesOneOf(filler, T.CloseParen, T.Colon, T.OpenBrace, K.WHERE, K.IS)
    )
      return false;
    const close = this.findOutsideBrackets(filler, T.CloseParen);
    const following = [1, 2, 3].map((distance) => this.LA(close + distance).image).join(' ');
    return /^(?:- \[|- >|- - [>(]|< - [[-])/.test(following);
  }

  /** A list of conditions has none. */
  private seesBar(): boolean {
    return this.seesOneOf(this.findOutsideBrackets(2, T.Bar, T.Comma), T.Bar);
  }

  /** The distance of the next such token, or of the bracket that closes those around `from`. */
  private findOutsideBrackets(from: number, ...types: TokenType[]): number {
    let distance = from;
    for (let depth = 0; !Number.isNaN(this.LA(distance).startOffset); distance++) {
      const { tokenType } = this.LA(distance);
      depth += T.nestingOf(tokenType);
      if (depth < 0 || (depth === 0 && types.includes(tokenType) && T.nestingOf(tokenType) === 0)) break;
    }
    return distance;
  }

  /** subquery: word '{' statement '}' | EXISTS '(' statement ')' | '[' pattern [where] '|' expression ']' | pattern */
  protected readonly subquery: Rule<Expression> = this.RULE('subquery', (): Expression => {
    const at = this.here();
    return this.OR<Expression>([
      { GATE: () => this.seesShortestPath(), ALT: () => this.SUBRULE(this.shortestPaths) },
      {
        GATE: () => this.sees(T.Identifier),
        ALT: () => {
          const form = FORMS.get(this.CONSUME(T.Identifier).image.toUpperCase()) as SubqueryForm;
          const open = this.choose(1, T.OpenBrace, T.OpenParen);
          const inside = this.here();
          const clauses = this.SUBRULE(this.nested);
          this.ACTION(() => this.CONSUME(open.tokenType === T.OpenBrace ? T.CloseBrace : T.CloseParen));
          return this.ACTION(() => ({ ...this.subqueryOf(form, alone(clauses), inside), at }));
        },
      },
      { ALT: () => this.SUBRULE(this.patternComprehension) },
      {
        ALT: () => {
          this.failIf(
            () => this.LA(0).tokenType === T.OpenParen && this.LA(-1).image.toUpperCase() === 'SIZE',
            () => unsupported('size() of a pattern', at, 'Write COUNT { pattern }.'),
          );
          const match = this.SUBRULE(this.lonePattern);
          return this.ACTION(() => this.patternTest(match, at));
        },
      },
    ]);
  });

  /** shortestPath() gives a path or null, and allShortestPaths() a list. */
  private readonly shortestPaths: Rule<Expression> = this.RULE('shortestPaths', (): Expression => {
    const at = this.here();
    const match = this.SUBRULE(this.lonePattern);
    return this.ACTION(() => {
      const [path] = match.patterns;
      const items = [{ value: variable(path.variable.name), name: 'path', at }];
      const result: Clause = { kind: 'project', isFinal: true, keepsAll: false, isDistinct: false, items, at };
      return this.subqueryOf(path.selector?.isGrouped ? 'collect' : 'value', alone([match, result]), at);
    });
  });

  private readonly patternComprehension: Rule<Expression> = this.RULE('patternComprehension', (): Expression => {
    const at = this.at(this.CONSUME(T.OpenBracket));
    const match = this.SUBRULE(this.lonePattern);
    const outer = this.barEndsLabels;
    this.barEndsLabels = true;
    const condition = this.OPTION(() => this.SUBRULE(this.where));
    this.barEndsLabels = outer;
    this.CONSUME(T.Bar);
    const items = [{ value: this.SUBRULE(this.expression), name: 'item', at }];
    this.CONSUME(T.CloseBracket);
    const filters: Clause[] = condition ? [{ kind: 'filter', condition, at }] : [];
    const result: Clause = { kind: 'project', isFinal: true, keepsAll: false, isDistinct: false, items, at };
    return this.ACTION(() => this.subqueryOf('collect', alone([match, ...filters, result]), at));
  });

  /** A pattern as a condition binds nothing, so a name in it that is not known is a slip. */
  private patternTest(match: MatchClause, at: Position): Expression {
    const test = this.subqueryOf('exists', alone([match]), at);
    const named = match.patterns.flatMap(({ elements }) => variablesIn(elements));
    const operands = test.operands.map((name) =>
      name.kind === 'variable' && named.includes(name.name) ? variable(name.name, at) : name,
    );
    return { ...test, operands };
  }
}

const alone = (clauses: readonly Clause[]): Query => [{ how: 'union', isDistinct: false, clauses }];
