import { conjunction, conjuncts } from '../expression/nodes.js';
import { WaylineError } from '../model/errors.js';
import type { MatchClause, Name, PatternElement } from './ast.js';
import type { Rule } from './base-parser.js';
import { ClauseParser } from './clause-parser.js';
import { type CypherPath, type Expansion, type Lambda, type Relationship, toPatterns } from './cypher-expansion.js';
import { directionOf, roadsDiffer } from './pattern-parser.js';
import * as T from './tokens.js';

const { K } = T;

export abstract class CypherPatternParser extends ClauseParser {
  protected seesPathPattern(): boolean {
    return this.sees(T.Identifier, T.Equals) || this.sees(T.OpenParen);
  }

  protected readonly lonePattern: Rule<MatchClause> = this.RULE('lonePattern', (): MatchClause => {
    const path = this.SUBRULE(this.path);
    return this.ACTION(() => {
      const { patterns, derived } = toPatterns(path, (place) => this.hidden(place));
      return {
        kind: 'match',
        patterns,
        derived,
        where: conjunction(roadsDiffer(patterns)),
        isOptional: false,
        at: path.at,
      };
    });
  });

  protected readonly writtenPath: Rule<readonly PatternElement[]> = this.RULE(
    'writtenPath',
    (): readonly PatternElement[] => {
      const path = this.SUBRULE(this.path);
      return this.ACTION(() => {
        const star = path.relationships.find(({ expansion }) => expansion !== undefined)?.expansion;
        if (star)
          throw new WaylineError(
            'INVALID_QUERY',
            "CREATE and MERGE make single relationships. Leave the '*' out.",
            star.at,
          );
        return toPatterns(path, (place) => this.hidden(place)).patterns[0].elements;
      });
    },
  );

  /** graphPattern: path { ',' path } [where] */
  protected readonly graphPattern = this.RULE('graphPattern', (isOptional: boolean): MatchClause => {
    const at = this.here();
    const paths = this.commaList(0, () => this.SUBRULE(this.path));
    const where = this.OPTION(() => this.SUBRULE(this.where));
    return this.ACTION(() => {
      const translated = paths.map((path) => toPatterns(path, (place) => this.hidden(place)));
      const patterns = translated.flatMap((path) => path.patterns);
      const derived = translated.flatMap((path) => path.derived);
      const conditions = [...conjuncts(where), ...roadsDiffer(patterns)];
      return { kind: 'match', patterns, derived, where: conjunction(conditions), isOptional, at };
    });
  });

  /** path: [identifier '='] node { relationship node } */
  private readonly path: Rule<CypherPath> = this.RULE('path', (): CypherPath => {
    const at = this.here();
    const named = this.OPTION({
      GATE: () => this.seesOneOf(2, T.Equals),
      DEF: () => {
        const name = this.SUBRULE(this.identifier);
        this.CONSUME(T.Equals);
        return name;
      },
    });
    const nodes = [this.SUBRULE(this.node)];
    const relationships: Relationship[] = [];
    this.MANY(() => {
      relationships.push(this.SUBRULE(this.relationship));
      nodes.push(this.SUBRULE(this.node));
    });
    return { variable: named ?? this.hidden(at), nodes, relationships, at };
  });

  /** relationship: ['<'] '-' [ '[' [identifier] [':' labels] [star] [properties] [lambdas] ']' ] '-' ['>'] */
  private readonly relationship: Rule<Relationship> = this.RULE('relationship', (): Relationship => {
    const at = this.here();
    const pointsLeft = this.accept(0, T.Less);
    this.CONSUME(T.Minus);
    const detail = this.OPTION1(() => {
      this.CONSUME(T.OpenBracket);
      const variable = this.OPTION2(() => this.SUBRULE(this.identifier));
      const labels = this.OPTION3(() => this.CONSUME(T.Colon) && this.SUBRULE(this.labels));
      const star = this.OPTION4(() => this.SUBRULE(this.star));
      this.rejectParameterMap();
      const properties = this.OPTION5(() => this.SUBRULE(this.properties));
      const lambdas = this.OPTION6({ GATE: () => star !== undefined, DEF: () => this.SUBRULE(this.lambdas) });
      const where = this.OPTION7(() => this.SUBRULE(this.where));
      this.CONSUME(T.CloseBracket);
      return { filler: { variable, labels, properties, where }, expansion: star && { ...star, ...lambdas } };
    });
    this.CONSUME(T.Minus);
    const direction = directionOf(pointsLeft, this.accept(8, T.Greater));
    return { edge: { ...detail?.filler, kind: 'edge', direction, at }, expansion: detail?.expansion };
  });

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
