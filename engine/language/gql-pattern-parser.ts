import { conjunction, conjuncts, type Expression, literal } from '../expression/nodes.js';
import { unsupported, WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import type {
  EdgePattern,
  ElementFiller,
  MatchClause,
  PathPattern,
  PatternElement,
  Quantifier,
  Selector,
} from './ast.js';
import type { Rule } from './base-parser.js';
import { GraphTypeParser } from './graph-type-parser.js';
import { directionOf, roadsDiffer } from './pattern-parser.js';
import * as T from './tokens.js';

const { K } = T;
const MODES = [K.WALK, K.TRAIL, K.SIMPLE, K.ACYCLIC];
const ONE = literal(1);

const COST_BESIDE_FILTER =
  'COST cannot share an edge pattern with a property map or WHERE. Put the condition on a sub-path: ' +
  '((x)-[e COST e.distance]->(y) WHERE e.toll = 0){1,5}';

export abstract class GqlPatternParser extends GraphTypeParser {
  protected seesPathPattern(): boolean {
    return (
      this.sees(T.Identifier, T.Equals) ||
      this.seesOneOf(1, T.OpenParen, T.Minus, T.Less, K.ALL, K.ANY, K.SHORTEST, K.CHEAPEST, ...MODES)
    );
  }

  protected readonly lonePattern: Rule<MatchClause> = this.RULE('lonePattern', (): MatchClause => {
    const pattern = this.SUBRULE(this.pathPattern, { ARGS: ['TRAIL'] });
    return { kind: 'match', patterns: [pattern], derived: [], isOptional: false, at: pattern.at };
  });

  protected readonly writtenPath: Rule<readonly PatternElement[]> = this.RULE(
    'writtenPath',
    (): readonly PatternElement[] => this.SUBRULE(this.elements),
  );

  /** graphPattern: [DIFFERENT EDGES | REPEATABLE ELEMENTS] pathPattern { ',' pathPattern } [where] */
  protected readonly graphPattern = this.RULE('graphPattern', (isOptional: boolean): MatchClause => {
    const at = this.here();
    const matchMode = this.OPTION({
      GATE: () => !this.seesOneOf(2, T.Equals),
      DEF: () => {
        const token = this.choose(0, K.DIFFERENT, K.REPEATABLE);
        this.CONSUME(T.Word);
        return token.tokenType;
      },
    });
    const defaultMode = matchMode === K.REPEATABLE ? 'WALK' : 'TRAIL';
    const written = this.commaList(0, () => this.SUBRULE(this.pathPattern, { ARGS: [defaultMode] }));
    const where = this.OPTION1(() => this.SUBRULE(this.where));
    return this.ACTION(() => {
      const differ = matchMode === K.DIFFERENT;
      const patterns = written.map((path) =>
        differ && path.mode === 'WALK' ? { ...path, mode: 'TRAIL' as const } : path,
      );
      const conditions = [...conjuncts(where), ...(differ ? roadsDiffer(patterns) : [])];
      return { kind: 'match', patterns, derived: [], where: conjunction(conditions), isOptional, at };
    });
  });

  /** pathPattern: [identifier '='] [selector] [mode] [PATH | PATHS] [GROUP | GROUPS] elements */
  private readonly pathPattern = this.RULE('pathPattern', (defaultMode: PathMode): PathPattern => {
    const at = this.here();
    const named = this.OPTION({
      GATE: () => this.seesOneOf(2, T.Equals),
      DEF: () => {
        const name = this.SUBRULE(this.identifier);
        this.CONSUME(T.Equals);
        return name;
      },
    });
    const mayGroup = this.seesOneOf(1, K.SHORTEST, K.CHEAPEST);
    const selector = this.OPTION1(() => this.SUBRULE(this.selector));
    const earlyMode = this.OPTION2(() => this.choose(0, ...MODES));
    this.OPTION3(() => this.choose(1, K.PATH, K.PATHS));
    const group = this.OPTION4({ GATE: () => mayGroup, DEF: () => this.choose(2, K.GROUP, K.GROUPS) });
    const lateMode = this.OPTION5({ GATE: () => earlyMode === undefined, DEF: () => this.choose(3, ...MODES) });
    const elements = this.SUBRULE(this.elements);
    return {
      variable: named ?? this.hidden(at),
      selector: selector && group ? { ...selector, isGrouped: true } : selector,
      mode: ((earlyMode ?? lateMode)?.tokenType?.name as PathMode | undefined) ?? defaultMode,
      elements,
      at,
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

  /** elements: ( (node | edge | subPath) [quantifier] )+ */
  private readonly elements: Rule<PatternElement[]> = this.RULE('elements', (): PatternElement[] => {
    const elements: PatternElement[] = [];
    this.AT_LEAST_ONE({
      ERR_MSG: "a pattern such as '(a)-[e]->(b)'",
      DEF: () => {
        const element = this.OR<PatternElement>([
          { GATE: () => this.seesSubPath(), ALT: () => this.SUBRULE(this.subPath) },
          { ALT: () => this.SUBRULE(this.node) },
          { ALT: () => this.SUBRULE(this.edge) },
        ]);
        const quantifier = this.OPTION(() => this.SUBRULE(this.quantifier));
        if (quantifier === undefined) elements.push(element);
        else if (element.kind === 'group') elements.push({ ...element, quantifier });
        else elements.push({ kind: 'group', elements: [element], quantifier, at: element.at });
      },
    });
    this.failIf(
      () => this.sees(T.Bar),
      () => unsupported('a union of path patterns (| and |+|)', this.here(), 'Ask for each pattern on its own.'),
    );
    return elements;
  });

  private seesSubPath(): boolean {
    if (this.seesOneOf(2, T.OpenParen, T.Minus, T.Less, T.Tilde)) return true;
    if (this.seesOneOf(2, ...MODES)) return this.seesOneOf(3, T.OpenParen, T.Minus, T.Less);
    return this.sees(T.OpenParen, T.Identifier, T.Equals);
  }

  /** subPath: '(' elements [where] ')' */
  private readonly subPath: Rule<PatternElement> = this.RULE('subPath', (): PatternElement => {
    const at = this.at(this.CONSUME(T.OpenParen));
    this.failIf(
      () => this.sees(T.Identifier, T.Equals) || this.seesOneOf(1, ...MODES),
      () => unsupported('a variable or a mode on a sub-path', this.here(), 'Put it before the whole pattern.'),
    );
    const elements = this.SUBRULE(this.elements);
    const where = this.OPTION(() => this.SUBRULE(this.where));
    this.CONSUME(T.CloseParen);
    return { kind: 'group', elements, where, at };
  });

  /** edge: ['<'] '-' [ '[' edgeFiller ']' '-' ] ['>'] */
  private readonly edge: Rule<EdgePattern> = this.RULE('edge', (): EdgePattern => {
    const at = this.here();
    const pointsLeft = this.accept(0, T.Less);
    this.CONSUME(T.Minus);
    const filler = this.OPTION1(() => {
      this.CONSUME(T.OpenBracket);
      const inner = this.SUBRULE(this.edgeFiller);
      this.CONSUME(T.CloseBracket);
      this.CONSUME(T.Minus);
      return inner;
    });
    return { ...filler, kind: 'edge', direction: directionOf(pointsLeft, this.accept(2, T.Greater)), at };
  });

  /** edgeFiller: [identifier] [(':' | IS) labels] ( [properties] [where] | COST expression ) */
  private readonly edgeFiller: Rule<ElementFiller & Pick<EdgePattern, 'cost'>> = this.RULE(
    'edgeFiller',
    (): ElementFiller & Pick<EdgePattern, 'cost'> => {
      const at = this.here();
      const startsCost = (): boolean =>
        this.sees(K.COST) && !this.seesOneOf(2, T.CloseBracket, T.Colon, K.IS, T.OpenBrace, K.WHERE, K.COST);
      const variable = this.OPTION({ GATE: () => !startsCost(), DEF: () => this.SUBRULE(this.identifier) });
      const labels = this.OPTION1(() => this.choose(0, T.Colon, K.IS) && this.SUBRULE(this.labels));
      this.rejectParameterMap();
      const properties = this.OPTION2(() => this.SUBRULE(this.properties));
      const where = this.OPTION3(() => this.SUBRULE(this.where));
      const cost = this.OPTION4(() => ({
        at: this.at(this.CONSUME(K.COST)),
        expression: this.SUBRULE(this.expression),
      }));
      this.failIf(
        () => cost !== undefined && (Boolean(properties ?? where) || this.seesOneOf(1, K.WHERE, T.OpenBrace)),
        () => new WaylineError('INVALID_QUERY', COST_BESIDE_FILTER, cost?.at),
      );
      return { variable, labels, properties, where, cost, at };
    },
  );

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
}
