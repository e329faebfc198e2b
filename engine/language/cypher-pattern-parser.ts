import type { Expression } from '../expression/nodes.js';
import { WaylineError } from '../model/errors.js';
import type { MatchClause, MatchMode, Name, PatternElement, WrittenPath } from './ast.js';
import type { Rule } from './base-parser.js';
import { ClauseParser } from './clause-parser.js';
import { type Expansion, expansionsIn, type Lambda } from './cypher-expansion.js';
import { cypherMatch } from './cypher-match.js';
import * as T from './tokens.js';

const { K } = T;

export abstract class CypherPatternParser extends ClauseParser {
  protected readonly isCypher = true;

  protected matchOf(
    paths: readonly WrittenPath[],
    mode: MatchMode,
    where: Expression | undefined,
  ): Pick<MatchClause, 'patterns' | 'derived' | 'where'> {
    return cypherMatch(paths, mode, where, (at) => this.hidden(at));
  }

  protected readonly writtenPath: Rule<readonly PatternElement[]> = this.RULE(
    'writtenPath',
    (): readonly PatternElement[] => {
      const elements = this.SUBRULE(this.elements);
      this.ACTION(() => {
        const [star] = expansionsIn(elements);
        const message = "CREATE and MERGE make single relationships. Leave the '*' out.";
        if (star) throw new WaylineError('INVALID_QUERY', message, star.at);
      });
      return elements;
    },
  );

  protected acceptStar(index: number): Expansion | undefined {
    return this.option(index, () => this.SUBRULE(this.star));
  }

  protected acceptLambdas(index: number, star: Expansion | undefined): Expansion | undefined {
    const lambdas = this.option(index, { GATE: () => star !== undefined, DEF: () => this.SUBRULE(this.lambdas) });
    return star && { ...star, ...lambdas };
  }

  /** star: '*' [algorithm] [count] ['..' [count]] ['|' count] */
  private readonly star: Rule<Expansion> = this.RULE('star', (): Expansion => {
    const at = this.at(this.CONSUME(T.Star));
    const keyword = this.OPTION(() => this.choose(0, K.WSHORTEST, K.ALLSHORTEST, K.KSHORTEST, K.BFS));
    const lower = this.OPTION1(() => this.SUBRULE(this.count));
    const range = this.OPTION2(() => this.CONSUME(T.DotDot) && { upper: this.OPTION3(() => this.SUBRULE(this.count)) });
    const count = this.OPTION4(() => this.CONSUME(T.Bar) && this.SUBRULE(this.count));
    const algorithm = keyword?.tokenType?.name as Expansion['algorithm'];
    return {
      algorithm,
      lower,
      upper: range?.upper,
      isRange: range !== undefined,
      count,
      lambdas: [],
      total: undefined,
      at,
    };
  });

  /** lambdas: lambda [identifier] { lambda } */
  private readonly lambdas: Rule<{ lambdas: Lambda[]; total: Name | undefined }> = this.RULE(
    'lambdas',
    (): { lambdas: Lambda[]; total: Name | undefined } => {
      const lambdas = [this.SUBRULE(this.lambda)];
      const total = this.OPTION(() => this.SUBRULE(this.identifier));
      this.MANY(() => lambdas.push(this.SUBRULE(this.lambda)));
      return { lambdas, total };
    },
  );

  /** lambda: '(' identifier { ',' identifier } '|' expression ')' */
  private readonly lambda: Rule<Lambda> = this.RULE('lambda', (): Lambda => {
    const at = this.at(this.CONSUME(T.OpenParen));
    const parameters = this.commaList(0, () => this.SUBRULE(this.identifier));
    this.CONSUME(T.Bar);
    const body = this.SUBRULE(this.expression);
    this.CONSUME(T.CloseParen);
    return { parameters, body, at };
  });
}
