import { type Expression, isOperation, operation } from '../expression/nodes.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Clause } from './ast.js';
import type { Rule } from './base-parser.js';
import { CypherPatternParser } from './cypher-pattern-parser.js';
import * as T from './tokens.js';

const { K } = T;
const INTEGER_FUNCTIONS = ['size', 'length', 'count', 'tointeger', 'degree', 'indegree', 'outdegree'];

export class CypherParser extends CypherPatternParser {
  protected readonly setsInSequence = true;

  /** Stored numbers do not say whether they are integers, so division truncates only where the text shows two. */
  protected override arithmetic(symbol: string, left: Expression, right: Expression, at: Position): Expression {
    return operation(symbol === '/' && isInteger(left) && isInteger(right) ? 'div' : symbol, [left, right], at);
  }

  protected readonly clause: Rule<Clause[]> = this.RULE('clause', (): Clause[] =>
    this.OR<Clause[]>({
      ERR_MSG: 'a clause such as MATCH, WITH or RETURN',
      DEF: [
        { GATE: () => this.seesBarePattern(), ALT: () => [this.SUBRULE(this.graphPattern, { ARGS: [false] })] },
        {
          ALT: () => {
            const isOptional = this.accept(0, K.OPTIONAL);
            this.CONSUME(K.MATCH);
            return [this.SUBRULE(this.graphPattern, { ARGS: [isOptional] })];
          },
        },
        { ALT: () => this.CONSUME(K.RETURN) && [{ ...this.SUBRULE(this.projection), ...this.page() }] },
        { ALT: () => this.SUBRULE(this.withClause) },
        { ALT: () => [this.SUBRULE(this.unwind)] },
        { ALT: () => [this.SUBRULE(this.create)] },
        { ALT: () => [this.SUBRULE(this.change)] },
        { ALT: () => [this.SUBRULE(this.use)] },
      ],
    }),
  );

  /** withClause: WITH projection page [where] */
  private readonly withClause: Rule<Clause[]> = this.RULE('withClause', (): Clause[] => {
    this.CONSUME(K.WITH);
    const projection: Clause = { ...this.SUBRULE(this.projection), ...this.page(), isFinal: false };
    const at = this.here();
    const condition = this.OPTION(() => this.SUBRULE(this.where));
    return condition ? [projection, { kind: 'filter', condition, at }] : [projection];
  });

  /** unwind: UNWIND expression AS identifier */
  private readonly unwind: Rule<Clause> = this.RULE('unwind', (): Clause => {
    const at = this.at(this.CONSUME(K.UNWIND));
    const list = this.SUBRULE(this.expression);
    this.CONSUME(K.AS);
    return { kind: 'unwind', list, variable: this.SUBRULE(this.identifier), at };
  });

  /** create: CREATE path { ',' path } */
  private readonly create: Rule<Clause> = this.RULE('create', (): Clause => {
    const at = this.at(this.CONSUME(K.CREATE));
    this.failIf(
      () => this.sees(T.Identifier, T.Equals),
      () =>
        new WaylineError(
          'UNSUPPORTED',
          'Wayline does not support a path variable in CREATE. Leave it out.',
          this.here(),
        ),
    );
    return { kind: 'insert', patterns: this.commaList(0, () => this.SUBRULE(this.writtenPath)), at };
  });

  constructor() {
    super('CYPHER');
    this.performSelfAnalysis();
  }
}

/** Each division of a chain asks about all that stands before it. */
const integerOperations = new WeakMap<Expression, boolean>();

function isInteger(expression: Expression): boolean {
  const { at } = expression;
  if (expression.kind === 'literal') {
    return at !== undefined && /^[-+\s]*\d+(?![\d.eE])/.test(at.source.slice(at.offset, at.offset + 40));
  }
  if (expression.kind === 'call') return INTEGER_FUNCTIONS.includes(expression.name.toLowerCase());
  if (!isOperation(expression, '+', '-', '*', '%', 'div', 'negate')) return false;
  const answer = integerOperations.get(expression) ?? expression.operands.every(isInteger);
  integerOperations.set(expression, answer);
  return answer;
}
