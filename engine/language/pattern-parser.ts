import type { ParserMethod } from 'chevrotain';
import { type Expression, operation, variable } from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import { WaylineError } from '../model/errors.js';
import type { MatchClause, NodePattern, PathPattern, PatternElement } from './ast.js';
import type { Rule } from './base-parser.js';
import { ExpressionParser } from './expression-parser.js';
import * as T from './tokens.js';

const { K } = T;

/** The parts of patterns that GQL and Cypher share, and what their clauses ask of each dialect's patterns. */
export abstract class PatternParser extends ExpressionParser {
  /** What follows MATCH. */
  protected abstract readonly graphPattern: ParserMethod<[isOptional: boolean], MatchClause>;
  /** One path pattern without a WHERE, as it stands in an expression. */
  protected abstract readonly lonePattern: Rule<MatchClause>;
  /** One path of single cities and roads, to insert or to merge. */
  protected abstract readonly writtenPath: Rule<readonly PatternElement[]>;

  /** Whether a path pattern starts here, where a statement may also start with a clause. */
  protected abstract seesPathPattern(): boolean;

  /** where: WHERE expression */
  protected readonly where: Rule<Expression> = this.RULE(
    'where',
    (): Expression => this.CONSUME(K.WHERE) && this.SUBRULE(this.expression),
  );

  /** node: '(' [identifier] [(':' | IS) labels] [properties] [where] ')' */
  protected readonly node: Rule<NodePattern> = this.RULE('node', (): NodePattern => {
    const at = this.at(this.CONSUME(T.OpenParen));
    const variable = this.OPTION(() => this.SUBRULE(this.identifier));
    const labels = this.OPTION1(() => this.choose(0, T.Colon, K.IS) && this.SUBRULE(this.labels));
    this.rejectParameterMap();
    const properties = this.OPTION2(() => this.SUBRULE(this.properties));
    const where = this.OPTION3(() => this.SUBRULE(this.where));
    this.CONSUME(T.CloseParen);
    return { kind: 'node', variable, labels, properties, where, at };
  });

  protected rejectParameterMap(): void {
    const message =
      'Wayline does not support a parameter as a whole property map. Write {name: $map.name}, or SET n = $map.';
    this.failIf(
      () => this.sees(T.Parameter),
      () => new WaylineError('UNSUPPORTED', message, this.here()),
    );
  }
}

export function directionOf(pointsLeft: boolean, pointsRight: boolean): Direction {
  if (pointsLeft === pointsRight) return 'ANY';
  return pointsRight ? 'OUTBOUND' : 'INBOUND';
}

/** The condition that no road comes twice in the patterns together; nothing if there is no need. */
export function roadsDiffer(patterns: readonly PathPattern[]): Expression[] {
  const paths = patterns.filter(({ elements }) => elements.some(({ kind }) => kind !== 'node'));
  if (paths.length < 2) return [];
  return [
    operation(
      'roadsDiffer',
      paths.map((path) => variable(path.variable.name)),
    ),
  ];
}
