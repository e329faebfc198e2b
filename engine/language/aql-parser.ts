import type { IToken } from 'chevrotain';
import { conjunction, type Expression, isOperation, literal, variable } from '../expression/nodes.js';
import type { Direction } from '../model/direction.js';
import { unsupported, WaylineError } from '../model/errors.js';
import { AqlExpressionParser, aql } from './aql-expression-parser.js';
import { type AqlSearch, toClauses } from './aql-search.js';
import type { Clause, Name, SortKey } from './ast.js';
import type { Rule } from './base-parser.js';
import * as T from './tokens.js';

const { K } = T;
const DIRECTIONS = [K.OUTBOUND, K.INBOUND, K.ANY];

export class AqlParser extends AqlExpressionParser {
  /** `FOR x IN name` loops over a variable if there is one of that name, and otherwise over a collection. */
  private declared = new Set<string>();
  private graphs: Clause[] = [];

  /** script: [WITH collection { ',' collection }] clause+ [';'] */
  protected readonly script: Rule<Clause[][]> = this.RULE('script', (): Clause[][] => {
    this.declared = new Set();
    this.graphs = [];
    this.OPTION(() => this.CONSUME(K.WITH) && this.commaList(0, () => this.SUBRULE(this.collection)));
    const clauses: Clause[] = [];
    this.AT_LEAST_ONE(() => {
      const next = this.SUBRULE(this.clause);
      this.ACTION(() => clauses.push(...next));
    });
    this.accept(1, T.Semicolon);
    // The first named graph also serves what comes before it, such as DOCUMENT().
    return [[...this.graphs.slice(0, 1), ...clauses]];
  });

  private readonly clause: Rule<Clause[]> = this.RULE('clause', (): Clause[] => {
    const at = this.here();
    return this.OR<Clause[]>([
      { ALT: () => this.SUBRULE(this.forClause) },
      {
        ALT: () => {
          const conditions = this.SUBRULE(this.filter);
          return this.ACTION(() => [{ kind: 'filter', condition: conjunction(conditions) as Expression, at }]);
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.LET);
          const bindings = this.commaList(0, () => this.SUBRULE(this.binding));
          this.ACTION(() => this.declare(bindings.map((binding) => binding.variable)));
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
    const search = this.OPTION1(() => this.SUBRULE(this.search));
    this.failIf(
      () => search === undefined && (source === undefined || variables.length > 1 || this.sees(T.PlainName, T.Text)),
      () => this.expected(source === undefined ? 'a list or a direction' : 'OUTBOUND, INBOUND or ANY'),
    );
    return this.ACTION(() => {
      const clauses = search
        ? [
            ...search.use,
            ...toClauses({ ...search, variables, depth: source && depthOf(source), at }, (place) => this.hidden(place)),
          ]
        : this.loop(variables[0], source as Expression);
      this.declare(variables);
      return clauses;
    });
  });

  /** search: direction [algorithm] expression [TO expression] edges [OPTIONS object] { filter } */
  private readonly search: Rule<Omit<AqlSearch, 'variables' | 'depth' | 'at'> & { use: Clause[] }> = this.RULE(
    'search',
    (): Omit<AqlSearch, 'variables' | 'depth' | 'at'> & { use: Clause[] } => {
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
      const options = this.OPTION2(() => this.CONSUME(K.OPTIONS) && this.SUBRULE(this.options)) ?? new Map();
      const filters: Expression[][] = [];
      this.MANY1(() => filters.push(this.SUBRULE(this.filter)));
      const algorithm = keyword?.tokenType?.name as AqlSearch['algorithm'];
      return { direction, algorithm, start, target, collections, options, filters: filters.flat(), use };
    },
  );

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

  private declare(names: readonly Name[]): void {
    for (const { name, at } of names) {
      if (this.declared.has(name))
        throw new WaylineError('INVALID_QUERY', `${name} is assigned twice. Use another name.`, at);
      this.declared.add(name);
    }
  }

  private loop(item: Name, source: Expression): Clause[] {
    const { at } = item;
    const isCollection = source.kind === 'variable' && !this.declared.has(source.name);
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
