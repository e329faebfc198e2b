import { conjunction, conjuncts, type Expression, isOperation, operation } from '../expression/nodes.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Clause, Name, PatternElement } from './ast.js';
import type { Rule } from './base-parser.js';
import { ClauseParser, directionOf, roadsDiffer } from './clause-parser.js';
import { type CypherPath, type Expansion, type Lambda, type Relationship, toPatterns } from './cypher-expansion.js';
import * as T from './tokens.js';

const { K } = T;
const INTEGER_FUNCTIONS = ['size', 'length', 'count', 'tointeger', 'degree', 'indegree', 'outdegree'];

export class CypherParser extends ClauseParser {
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
    const paths = this.commaList(0, () => this.SUBRULE(this.path));
    return this.ACTION(() => {
      const elementsOf = (path: CypherPath): readonly PatternElement[] => {
        const star = path.relationships.find(({ expansion }) => expansion !== undefined)?.expansion;
        if (star)
          throw new WaylineError('INVALID_QUERY', "CREATE makes single relationships. Leave the '*' out.", star.at);
        return toPatterns(path, (place) => this.hidden(place)).patterns[0].elements;
      };
      return { kind: 'insert', patterns: paths.map(elementsOf), at };
    });
  });

  /** graphPattern: path { ',' path } [where] */
  private readonly graphPattern = this.RULE('graphPattern', (isOptional: boolean): Clause => {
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
