import type { IToken } from 'chevrotain';
import { conjunction, type Expression, isOperation, literal, operation, variable } from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import { unsupported } from '../model/errors.js';
import { collectClauses } from './aql-collect.js';
import { AqlExpressionParser, aql, aqlCall, CURRENT } from './aql-expression-parser.js';
import { AqlScope } from './aql-scope.js';
import { type AqlSearch, toClauses } from './aql-search.js';
import type { Binding, Clause, Name, SortKey } from './ast.js';
import type { Rule } from './base-parser.js';
import * as T from './tokens.js';

const { K } = T;
const DIRECTIONS = [K.OUTBOUND, K.INBOUND, K.ANY];

export class AqlParser extends AqlExpressionParser {
  private graphs: Clause[] = [];

  /** script: [WITH collection { ',' collection }] clause+ [';'] */
  protected readonly script: Rule<Clause[][]> = this.RULE('script', (): Clause[][] => {
    this.scope = new AqlScope();
    this.graphs = [];
    this.OPTION(() => this.CONSUME(K.WITH) && this.commaList(0, () => this.SUBRULE(this.collection)));
    this.AT_LEAST_ONE(() => this.addClause());
    this.accept(1, T.Semicolon);
    // The first named graph also serves what comes before it, such as DOCUMENT().
    return [[...this.graphs.slice(0, 1), ...this.scope.clauses]];
  });

  /** subquery: clause+, of which the last is RETURN */
  protected readonly subquery: Rule<Expression> = this.RULE('subquery', (): Expression => {
    const [at, outer] = [this.here(), this.scope];
    this.scope = new AqlScope(outer);
    const { clauses } = this.scope;
    const hasReturned = (): boolean => {
      const last = clauses.at(-1);
      return last?.kind === 'project' && last.isFinal;
    };
    this.AT_LEAST_ONE({ GATE: () => !hasReturned(), DEF: () => this.addClause() });
    this.scope = outer;
    this.failIf(
      () => !hasReturned(),
      () => this.expected("the subquery's RETURN"),
    );
    return this.ACTION(() => this.subqueryOf('collect', [{ how: 'union', isDistinct: false, clauses }], at));
  });

  private addClause(): void {
    const next = this.SUBRULE(this.clause);
    this.ACTION(() => {
      for (const clause of next) this.scope.clauses.push(clause);
    });
  }

  private readonly clause: Rule<Clause[]> = this.RULE('clause', (): Clause[] => {
    const at = this.here();
    return this.OR<Clause[]>([
      { ALT: () => this.SUBRULE(this.forClause) },
      { ALT: () => this.SUBRULE(this.collect) },
      {
        ALT: () => {
          const conditions = this.SUBRULE(this.filter);
          return this.ACTION(() => [{ kind: 'filter', condition: conjunction(conditions) as Expression, at }]);
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.LET);
          const bindings = this.commaList(0, () => {
            const binding = this.SUBRULE(this.binding);
            return this.ACTION(() => this.declareValue(binding));
          });
          return [{ kind: 'let', bindings, at }];
        },
      },
      {
        ALT: () =>
          this.CONSUME(K.SORT) && [{ kind: 'sort', keys: this.commaList(1, () => this.SUBRULE(this.sortKey)), at }],
      },
      {
        ALT: () => {
          const { offset, count } = this.SUBRULE(this.limit);
          return [{ kind: 'slice', offset, limit: count, at }];
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.RETURN);
          const isDistinct = this.accept(0, K.DISTINCT);
          const items = [{ value: this.SUBRULE(this.expression), name: 'value', at }];
          return [{ kind: 'project', isFinal: true, keepsAll: false, items, isDistinct, at }];
        },
      },
    ]);
  });

  /** collect: COLLECT [bindings] (WITH COUNT INTO identifier | [AGGREGATE bindings] [group]) [OPTIONS object] */
  private readonly collect: Rule<Clause[]> = this.RULE('collect', (): Clause[] => {
    const at = this.at(this.CONSUME(K.COLLECT));
    const bindings = (index: number): Binding[] => this.commaList(index, () => this.SUBRULE(this.binding));
    const keys = this.OPTION({ GATE: () => this.seesOneOf(2, T.Equals), DEF: () => bindings(0) }) ?? [];
    const counted = this.OPTION1(() => {
      this.CONSUME(K.WITH);
      this.failIf(
        () => this.LA(1).image.toUpperCase() !== 'COUNT',
        () => this.expected('COUNT'),
      );
      this.CONSUME(T.Identifier);
      this.CONSUME(K.INTO);
      return [{ variable: this.SUBRULE(this.identifier), value: aqlCall('count', []) }];
    });
    const GATE = (): boolean => counted === undefined;
    const aggregates = this.OPTION2({ GATE, DEF: () => this.CONSUME(K.AGGREGATE) && bindings(1) }) ?? counted ?? [];
    this.failIf(
      () => keys.length + aggregates.length === 0,
      () => this.expected('name = value, AGGREGATE or WITH COUNT INTO'),
    );
    const group = this.OPTION3({ GATE, DEF: () => this.SUBRULE(this.group) });
    this.OPTION4(() => this.CONSUME(K.OPTIONS) && this.SUBRULE(this.options));
    return this.ACTION(() => {
      const [loops, keepsVariables] = this.scope.endLoops();
      this.scope.declare([...keys, ...aggregates, ...(group ? [group] : [])].map((binding) => binding.variable));
      return collectClauses({ keys, aggregates, group, at }, loops, keepsVariables, (place) => this.hidden(place));
    });
  });

  /** group: INTO identifier ['=' expression | KEEP identifier { ',' identifier }] */
  private readonly group: Rule<Binding> = this.RULE('group', (): Binding => {
    const at = this.at(this.CONSUME(K.INTO));
    const name = this.SUBRULE(this.identifier);
    const value = this.OPTION(() => this.CONSUME(T.Equals) && this.SUBRULE(this.expression));
    const kept = this.OPTION1({
      GATE: () => value === undefined,
      DEF: () => this.CONSUME(K.KEEP) && this.commaList(0, () => this.SUBRULE(this.identifier)),
    });
    return this.ACTION(() => {
      const members = kept ?? this.scope.loopNames.map((each) => ({ name: each, at }));
      const entries = members.flatMap((member) => [literal(member.name), this.reference(member.name, member.at)]);
      return { variable: name, value: value ?? operation('map', entries, at) };
    });
  });

  /** filter: FILTER expression */
  private readonly filter: Rule<Expression[]> = this.RULE('filter', (): Expression[] => {
    this.CONSUME(K.FILTER);
    const split = (condition: Expression): Expression[] =>
      isOperation(condition, 'aql and') ? condition.operands.flatMap(split) : [aql('truth', [condition], condition.at)];
    const condition = this.SUBRULE(this.expression);
    return this.ACTION(() => split(condition));
  });

  /** sortKey: expression [ASC | DESC] */
  private readonly sortKey: Rule<SortKey> = this.RULE('sortKey', (): SortKey => {
    const value = this.SUBRULE(this.expression);
    const isDescending = this.OPTION(() => this.choose(0, K.ASC, K.DESC))?.tokenType === K.DESC;
    return { value, isDescending, nullsFirst: !isDescending, isAql: true };
  });

  /** forClause: FOR identifier { ',' identifier } IN (expression | [depth] search) */
  private readonly forClause: Rule<Clause[]> = this.RULE('forClause', (): Clause[] => {
    const at = this.at(this.CONSUME(K.FOR));
    const variables = this.commaList(0, () => this.SUBRULE(this.identifier));
    this.CONSUME(K.IN);
    const source = this.OPTION({
      GATE: () => !this.seesOneOf(1, ...DIRECTIONS),
      DEF: () => this.SUBRULE(this.expression),
    });
    this.ACTION(() => this.scope.enterLoop());
    const search = this.OPTION1(() => this.SUBRULE(this.search, { ARGS: [variables] }));
    this.failIf(
      () => search === undefined && (source === undefined || variables.length > 1 || this.sees(T.PlainName, T.Text)),
      () => this.expected(source === undefined ? 'a list or a direction' : 'OUTBOUND, INBOUND or ANY'),
    );
    return this.ACTION(() => {
      if (search === undefined) return this.loop(variables[0], source as Expression);
      const whole = { ...search, variables, depth: source && depthOf(source), at };
      return [...search.use, ...toClauses(whole, (place) => this.hidden(place))];
    });
  });

  /** search: direction [algorithm] expression [TO expression] edges [prune] [OPTIONS object] { filter } */
  private readonly search = this.RULE(
    'search',
    (variables: readonly Name[]): Omit<AqlSearch, 'variables' | 'depth' | 'at'> & { use: Clause[] } => {
      const direction = directionOf(this.choose(0, ...DIRECTIONS));
      const keyword = this.OPTION(() =>
        this.choose(1, K.SHORTEST_PATH, K.K_SHORTEST_PATHS, K.ALL_SHORTEST_PATHS, K.K_PATHS),
      );
      const start = this.SUBRULE(this.expression);
      const target = keyword && this.CONSUME(K.TO) && this.SUBRULE(this.expression);
      const use: Clause[] = [];
      const collections = this.OR2<AqlSearch['collections']>({
        ERR_MSG: 'GRAPH or an edge collection',
        DEF: [
          {
            ALT: () => {
              const at = this.at(this.CONSUME(K.GRAPH));
              use.push({ kind: 'use', graph: this.SUBRULE(this.collection), at });
              this.ACTION(() => this.graphs.push(...use));
              return undefined;
            },
          },
          {
            GATE: () => !this.seesOneOf(1, K.OPTIONS, K.FILTER, K.LIMIT, K.SORT, K.LET, K.FOR, K.TO),
            ALT: () =>
              this.commaList(0, () => {
                const own = this.OPTION1(() => this.choose(3, ...DIRECTIONS));
                return { direction: own ? directionOf(own) : direction, label: this.SUBRULE(this.collection) };
              }),
          },
        ],
      });
      this.ACTION(() => {
        this.scope.declare(variables);
        if (variables.length === 3) this.scope.markTraversalPath(variables[2]);
      });
      const prune = this.OPTION3(() => this.SUBRULE(this.prune));
      const options = this.OPTION2(() => this.CONSUME(K.OPTIONS) && this.SUBRULE(this.options)) ?? new Map();
      const filters: Expression[][] = [];
      this.MANY1(() => filters.push(this.SUBRULE(this.filter)));
      const algorithm = keyword?.tokenType?.name as AqlSearch['algorithm'];
      return { direction, algorithm, start, target, collections, prune, options, filters: filters.flat(), use };
    },
  );

  /** prune: PRUNE [identifier '='] expression */
  private readonly prune: Rule<AqlSearch['prune']> = this.RULE('prune', (): AqlSearch['prune'] => {
    const at = this.at(this.CONSUME(K.PRUNE));
    const name = this.OPTION({
      GATE: () => this.seesOneOf(2, T.Equals),
      DEF: () => {
        const written = this.SUBRULE(this.identifier);
        this.CONSUME(T.Equals);
        return written;
      },
    });
    const condition = this.SUBRULE(this.expression);
    this.ACTION(() => this.scope.declare(name ? [name] : []));
    return { condition, variable: name, at };
  });

  /** options: object, with constant keys */
  private readonly options: Rule<Map<string, Expression>> = this.RULE('options', (): Map<string, Expression> => {
    const at = this.here();
    const object = this.SUBRULE(this.object);
    return this.ACTION(() => {
      const options = new Map<string, Expression>();
      for (let i = 0; i < object.operands.length; i += 2) {
        const key = object.operands[i];
        if (key.kind !== 'literal') throw unsupported('computed names in OPTIONS', at);
        options.set(String(key.value), object.operands[i + 1]);
      }
      return options;
    });
  });

  /** collection: identifier | string | parameter */
  private readonly collection: Rule<Expression> = this.RULE('collection', (): Expression => {
    const at = this.here();
    return this.OR({
      ERR_MSG: 'a name',
      DEF: [
        { ALT: () => literal(this.SUBRULE(this.identifier).name, at) },
        { ALT: () => literal(this.SUBRULE(this.text), at) },
        { GATE: () => this.sees(T.Parameter), ALT: () => this.SUBRULE(this.count) },
      ],
    });
  });

  constructor() {
    super('AQL');
    this.performSelfAnalysis();
  }

  /** Another name for a traversal's path stays a path, which `paths` can return. */
  private declareValue(binding: Binding): Binding {
    this.scope.declare([binding.variable]);
    if (!isOperation(binding.value, 'aql traversed')) return binding;
    this.scope.markTraversalPath(binding.variable);
    return { ...binding, value: binding.value.operands[0] };
  }

  /** `FOR x IN name` loops over a variable if there is one of that name, and otherwise over a collection. */
  private loop(item: Name, source: Expression): Clause[] {
    const { at } = item;
    const isCollection = source.kind === 'variable' && source.name !== CURRENT && !this.scope.has(source.name);
    this.scope.declare([item]);
    if (!isCollection && !(source.kind === 'parameter' && source.name.startsWith('@'))) {
      return [{ kind: 'unwind', variable: item, list: aql('loop', [source], source.at), at }];
    }
    const name = source.kind === 'variable' ? literal(source.name) : source;
    const where = aql('inCollection', [variable(item.name), name], source.at);
    const elements = [{ kind: 'node' as const, variable: item, where, at }];
    return [
      { kind: 'filter', condition: aql('isCityCollection', [name], source.at), at },
      {
        kind: 'match',
        patterns: [{ variable: this.hidden(at), mode: 'TRAIL', elements, at }],
        derived: [],
        isOptional: false,
        at,
      },
    ];
  }
}

function directionOf(token: IToken): Direction {
  return token.tokenType?.name as Direction;
}

function depthOf(range: Expression): NonNullable<AqlSearch['depth']> {
  return isOperation(range, 'aql ..') ? { min: range.operands[0], max: range.operands[1] } : { min: range, max: range };
}
