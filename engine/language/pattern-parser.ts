import type { ParserMethod } from 'chevrotain';
import { type Expression, literal, operation, variable } from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import { unsupported, WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import type {
  GroupPattern,
  MatchClause,
  MatchMode,
  Name,
  NodePattern,
  PathPattern,
  PatternElement,
  Quantifier,
  Selector,
  WrittenPath,
} from './ast.js';
import type { Rule } from './base-parser.js';
import type { Expansion, Relationship } from './cypher-expansion.js';
import { ExpressionParser } from './expression-parser.js';
import * as T from './tokens.js';

const { K } = T;
const MODES = [K.WALK, K.TRAIL, K.SIMPLE, K.ACYCLIC];
const ONE = literal(1);

const COST_BESIDE_FILTER =
  'COST cannot share an edge pattern with a property map or WHERE. Put the condition on a sub-path: ' +
  '((x)-[e COST e.distance]->(y) WHERE e.toll = 0){1,5}';

type EdgeFiller = Omit<Relationship, 'kind' | 'direction'>;

/** The grammar of patterns, which GQL and Cypher share, and what their clauses ask of it. */
export abstract class PatternParser extends ExpressionParser {
  /** Cypher's edges have a city on each side, and its paths have no unions. */
  protected abstract readonly isCypher: boolean;
  /** Cypher's `*`, and the lambdas after it. Each uses the OPTION with this suffix. */
  protected abstract acceptStar(index: number): Expansion | undefined;
  protected abstract acceptLambdas(index: number, star: Expansion | undefined): Expansion | undefined;
  protected abstract matchOf(
    paths: readonly WrittenPath[],
    mode: MatchMode,
    where: Expression | undefined,
  ): Pick<MatchClause, 'patterns' | 'derived' | 'where'>;
  /** One path of single cities and roads, to insert or to merge. */
  protected abstract readonly writtenPath: Rule<readonly PatternElement[]>;

  /** Whether a path pattern starts here, where a statement may also start with a clause. */
  protected seesPathPattern(): boolean {
    return (
      this.sees(T.Identifier, T.Equals) ||
      this.seesShortestPath() ||
      this.seesOneOf(1, T.OpenParen, T.Minus, T.Less, K.ALL, K.ANY, K.SHORTEST, K.CHEAPEST, K.KHOP, ...MODES)
    );
  }

  protected seesShortestPath(): boolean {
    return (
      this.isCypher &&
      this.sees(T.Identifier, T.OpenParen) &&
      /^(?:shortestPath|allShortestPaths)$/i.test(this.LA(1).image)
    );
  }

  /** graphPattern: [matchMode] pathPattern { ',' pathPattern } [where] */
  protected readonly graphPattern: ParserMethod<[isOptional: boolean], MatchClause> = this.RULE(
    'graphPattern',
    (isOptional: boolean): MatchClause => {
      const at = this.here();
      const mode = this.OPTION({ GATE: () => !this.seesOneOf(2, T.Equals), DEF: () => this.SUBRULE(this.matchMode) });
      const paths = this.commaList(0, () => this.SUBRULE(this.pathPattern, { ARGS: [true] }));
      const where = this.OPTION1(() => this.SUBRULE(this.where));
      return this.ACTION(() => ({ kind: 'match', ...this.matchOf(paths, mode, where), isOptional, at }));
    },
  );

  /** One path pattern without a WHERE, as it stands in an expression. There a '|' ends it. */
  protected readonly lonePattern: Rule<MatchClause> = this.RULE('lonePattern', (): MatchClause => {
    const path = this.SUBRULE(this.pathPattern, { ARGS: [false] });
    return this.ACTION(() => ({
      kind: 'match',
      ...this.matchOf([path], undefined, undefined),
      isOptional: false,
      at: path.at,
    }));
  });

  /** matchMode: DIFFERENT (EDGES | RELATIONSHIPS) | REPEATABLE ELEMENTS */
  private readonly matchMode: Rule<MatchMode> = this.RULE('matchMode', (): MatchMode => {
    const isDifferent = this.choose(0, K.DIFFERENT, K.REPEATABLE).tokenType === K.DIFFERENT;
    this.failIf(
      () => this.isCypher && !(isDifferent ? /^(?:EDGE|RELATIONSHIP)S?$/i : /^ELEMENTS?$/i).test(this.LA(1).image),
      () => this.expected(isDifferent ? 'RELATIONSHIPS' : 'ELEMENTS'),
    );
    this.CONSUME(T.Word);
    return isDifferent ? 'different' : 'repeatable';
  });

  /** pathPattern: [identifier '='] ( (shortestPath | allShortestPaths) '(' elements ')' | prefix alternatives ) */
  private readonly pathPattern = this.RULE('pathPattern', (mayUnite: boolean): WrittenPath => {
    const at = this.here();
    const named = this.acceptName(0);
    const rest = this.OR<Omit<WrittenPath, 'variable' | 'at'>>({
      ERR_MSG: "a pattern such as '(a)-[e]->(b)'",
      DEF: [
        {
          GATE: () => this.seesShortestPath(),
          ALT: () => {
            const isGrouped = /^all/i.test(this.CONSUME(T.Identifier).image);
            this.CONSUME(T.OpenParen);
            const elements = this.SUBRULE(this.elements);
            this.CONSUME(T.CloseParen);
            return {
              form: 'function',
              selector: { ranksBy: 'length', count: ONE, isGrouped },
              mode: undefined,
              elements,
            };
          },
        },
        {
          ALT: () => this.CONSUME(K.KHOP) && { form: 'hops', mode: undefined, elements: this.SUBRULE1(this.elements) },
        },
        {
          ALT: () => ({
            form: undefined,
            ...this.SUBRULE(this.prefix),
            elements: this.SUBRULE(this.alternatives, { ARGS: [mayUnite] }),
          }),
        },
      ],
    });
    return { ...rest, variable: named ?? this.hidden(at), at };
  });

  /** [identifier '=']. `index` is the OPTION's suffix. */
  private acceptName(index: number): Name | undefined {
    return this.option(index, {
      GATE: () => this.seesOneOf(2, T.Equals),
      DEF: () => {
        const name = this.SUBRULE(this.identifier);
        this.CONSUME(T.Equals);
        return name;
      },
    });
  }

  /** prefix: [selector] [mode] [PATH | PATHS] [GROUP | GROUPS] [mode] */
  private readonly prefix = this.RULE('prefix', (): Pick<WrittenPath, 'selector' | 'mode'> => {
    const mayGroup = this.seesOneOf(1, K.SHORTEST, K.CHEAPEST);
    const selector = this.OPTION1(() => this.SUBRULE(this.selector));
    const earlyMode = this.OPTION2(() => this.choose(0, ...MODES));
    this.OPTION3(() => this.choose(1, K.PATH, K.PATHS));
    const group = this.OPTION4({ GATE: () => mayGroup, DEF: () => this.choose(2, K.GROUP, K.GROUPS) });
    const lateMode = this.OPTION5({ GATE: () => earlyMode === undefined, DEF: () => this.choose(3, ...MODES) });
    return {
      selector: selector && group ? { ...selector, isGrouped: true } : selector,
      mode: (earlyMode ?? lateMode)?.tokenType?.name as PathMode | undefined,
    };
  });

  /** selector: ALL [rank] | ANY [rank | count] | rank [count], where rank is SHORTEST or CHEAPEST */
  private readonly selector: Rule<Selector | undefined> = this.RULE('selector', (): Selector | undefined => {
    const rank = (index: number): Selector['ranksBy'] =>
      this.choose(index, K.SHORTEST, K.CHEAPEST).tokenType === K.CHEAPEST ? 'cost' : 'length';
    return this.OR<Selector | undefined>([
      { ALT: () => this.CONSUME(K.ALL) && this.OPTION(() => ({ ranksBy: rank(1), count: ONE, isGrouped: true })) },
      {
        ALT: () => {
          this.CONSUME(K.ANY);
          const ranksBy = this.OPTION1(() => rank(2));
          const count = this.OPTION2({ GATE: () => ranksBy === undefined, DEF: () => this.SUBRULE(this.count) });
          return { ranksBy: ranksBy ?? 'length', count: count ?? ONE, isGrouped: false };
        },
      },
      {
        ALT: () => ({ ranksBy: rank(3), count: this.OPTION3(() => this.SUBRULE(this.count)) ?? ONE, isGrouped: false }),
      },
    ]);
  });

  /** alternatives: elements { '|' elements } | elements { '|+|' elements } */
  private readonly alternatives = this.RULE('alternatives', (mayUnite: boolean): PatternElement[] => {
    const at = this.here();
    const first = this.SUBRULE(this.elements);
    const branches: GroupPattern[] = [{ kind: 'group', elements: first, at }];
    const union = this.sees(T.Bar, T.Plus) ? 'multiset' : 'set';
    this.MANY({
      GATE: () => mayUnite,
      DEF: () => {
        const bar = this.at(this.CONSUME(T.Bar));
        const isMultiset = this.OPTION(() => this.CONSUME(T.Plus) && this.CONSUME1(T.Bar)) !== undefined;
        this.failIf(
          () => this.isCypher,
          () => unsupported('a union of path patterns in Cypher', bar, 'Write it in GQL, or use UNION.'),
        );
        this.failIf(
          () => isMultiset !== (union === 'multiset'),
          () =>
            new WaylineError('INVALID_QUERY', "'|' and '|+|' cannot be mixed. Put one of them in parentheses.", bar),
        );
        branches.push({ kind: 'group', at: this.here(), elements: this.SUBRULE1(this.elements) });
      },
    });
    return branches.length === 1 ? first : [{ kind: 'group', union, elements: branches, at }];
  });

  /** elements: ( (node | edge | subPath) [quantifier] )+ */
  protected readonly elements: Rule<PatternElement[]> = this.RULE('elements', (): PatternElement[] => {
    const elements: PatternElement[] = [];
    let previous: PatternElement['kind'] | undefined;
    const requireCity = (): void =>
      this.failIf(
        () => this.isCypher && (previous ?? 'edge') === 'edge' && !this.sees(T.OpenParen),
        () => this.expected("'('"),
      );
    requireCity();
    this.AT_LEAST_ONE({
      ERR_MSG: "a pattern such as '(a)-[e]->(b)'",
      GATE: () => !this.isCypher || previous !== 'node' || !this.sees(T.OpenParen) || this.seesSubPath(),
      DEF: () => {
        const element = this.OR<PatternElement>([
          { GATE: () => this.seesSubPath(), ALT: () => this.SUBRULE(this.subPath) },
          { ALT: () => this.SUBRULE(this.node) },
          { ALT: () => this.SUBRULE(this.edge) },
        ]);
        previous = element.kind;
        const quantifier = this.OPTION({
          GATE: () => !this.isCypher || previous !== 'node',
          DEF: () => this.SUBRULE(this.quantifier),
        });
        if (quantifier === undefined) elements.push(element);
        else if (element.kind === 'group') elements.push({ ...element, quantifier });
        else elements.push({ kind: 'group', elements: [element], quantifier, at: element.at });
        requireCity();
      },
    });
    return elements;
  });

  private seesSubPath(): boolean {
    if (this.seesOneOf(2, T.OpenParen, T.Minus, T.Less, T.Tilde)) return true;
    if (this.seesOneOf(2, ...MODES) && this.seesOneOf(3, T.OpenParen, T.Minus, T.Less, K.PATH, K.PATHS)) return true;
    return this.sees(T.OpenParen, T.Identifier, T.Equals);
  }

  /** subPath: '(' [identifier '='] [mode [PATH | PATHS]] alternatives [where] ')' */
  private readonly subPath: Rule<PatternElement> = this.RULE('subPath', (): PatternElement => {
    const at = this.at(this.CONSUME(T.OpenParen));
    const variable = this.acceptName(0);
    const mode = this.OPTION1(() => {
      const token = this.choose(0, ...MODES);
      this.OPTION2(() => this.choose(1, K.PATH, K.PATHS));
      return token.tokenType?.name as PathMode;
    });
    const elements = this.SUBRULE(this.alternatives, { ARGS: [true] });
    const where = this.OPTION3(() => this.SUBRULE(this.where));
    this.CONSUME(T.CloseParen);
    return { kind: 'group', variable, mode, elements, where, at };
  });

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

  /** edge: ['<'] '-' [ '[' edgeFiller ']' '-' ] ['>'], and Cypher's '-->', '<--' and '--' */
  private readonly edge: Rule<Relationship> = this.RULE('edge', (): Relationship => {
    const at = this.here();
    const pointsLeft = this.accept(0, T.Less);
    this.CONSUME(T.Minus);
    const filler = this.OPTION1(() => {
      this.CONSUME(T.OpenBracket);
      const inner = this.SUBRULE(this.edgeFiller);
      this.CONSUME(T.CloseBracket);
      return inner;
    });
    this.ACTION(() => {
      const isShort = !this.isCypher || this.sees(T.Greater) || (pointsLeft && this.sees(T.OpenParen));
      if (filler !== undefined || !isShort) this.CONSUME(T.Minus);
    });
    return { ...filler, kind: 'edge', direction: directionOf(pointsLeft, this.accept(2, T.Greater)), at };
  });

  /** edgeFiller: [identifier] [(':' | IS) labels] [star] ( [properties] [lambdas] [where] | COST expression ) */
  private readonly edgeFiller: Rule<EdgeFiller> = this.RULE('edgeFiller', (): EdgeFiller => {
    const at = this.here();
    const startsCost = (): boolean =>
      this.sees(K.COST) && !this.seesOneOf(2, T.CloseBracket, T.Colon, K.IS, T.OpenBrace, T.Star, K.WHERE, K.COST);
    const variable = this.OPTION({ GATE: () => !startsCost(), DEF: () => this.SUBRULE(this.identifier) });
    const labels = this.OPTION1(() => this.choose(0, T.Colon, K.IS) && this.SUBRULE(this.labels));
    const star = this.acceptStar(2);
    this.rejectParameterMap();
    const properties = this.OPTION3(() => this.SUBRULE(this.properties));
    const expansion = this.acceptLambdas(4, star);
    const where = this.OPTION5(() => this.SUBRULE(this.where));
    const cost = this.OPTION6({
      GATE: () => star?.algorithm === undefined,
      DEF: () => ({ at: this.at(this.CONSUME(K.COST)), expression: this.SUBRULE(this.expression) }),
    });
    this.failIf(
      () => cost !== undefined && (Boolean(properties ?? where) || this.seesOneOf(1, K.WHERE, T.OpenBrace)),
      () => new WaylineError('INVALID_QUERY', COST_BESIDE_FILTER, cost?.at),
    );
    return { variable, labels, properties, where, cost, expansion, at };
  });

  /** quantifier: '*' | '+' | '?' | '{' count '}' | '{' [count] ',' [count] '}' */
  private readonly quantifier: Rule<Quantifier> = this.RULE('quantifier', (): Quantifier => {
    const at = this.here();
    return this.OR<Quantifier>([
      { ALT: () => this.CONSUME(T.Star) && { min: literal(0), max: null, at } },
      { ALT: () => this.CONSUME(T.Plus) && { min: ONE, max: null, at } },
      { ALT: () => this.CONSUME(T.Question) && { min: literal(0), max: ONE, isOptional: true, at } },
      {
        ALT: () => {
          this.CONSUME(T.OpenBrace);
          const min: Expression | undefined = this.OPTION(() => this.SUBRULE(this.count));
          const range = this.OPTION1(
            () => this.CONSUME(T.Comma) && { max: this.OPTION2(() => this.SUBRULE(this.count)) },
          );
          this.failIf(
            () => min === undefined && range === undefined,
            () => this.expected('a number'),
          );
          this.CONSUME(T.CloseBrace);
          return { min: min ?? literal(0), max: (range ? range.max : min) ?? null, at };
        },
      },
    ]);
  });

  private rejectParameterMap(): void {
    const message =
      'Wayline does not support a parameter as a whole property map. Write {name: $map.name}, or SET n = $map.';
    this.failIf(
      () => this.sees(T.Parameter),
      () => new WaylineError('UNSUPPORTED', message, this.here()),
    );
  }
}

function directionOf(pointsLeft: boolean, pointsRight: boolean): Direction {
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
