import {
  type ElementType,
  type GraphType,
  type PropertyType,
  type RoadType,
  VALUE_TYPES,
} from '../graph/graph-type.js';
import { unsupported, WaylineError } from '../model/errors.js';
import { nearestName } from '../model/suggest.js';
import type { Clause } from './ast.js';
import type { Rule } from './base-parser.js';
import { ClauseParser } from './clause-parser.js';
import * as T from './tokens.js';

const { K } = T;

interface TypeFiller extends ElementType {
  readonly alias: string | undefined;
}

interface Declaration {
  readonly name: string | undefined;
  readonly node: TypeFiller;
  readonly edge: { readonly filler: TypeFiller; readonly other: TypeFiller; readonly pointsLeft: boolean } | undefined;
}

/** GQL's CREATE GRAPH and DROP GRAPH. */
export abstract class GraphTypeParser extends ClauseParser {
  /** createGraph: CREATE [PROPERTY] GRAPH [IF NOT EXISTS] key [ANY | graphType] [partitioning] */
  protected readonly createGraph: Rule<Clause> = this.RULE('createGraph', (): Clause => {
    const at = this.at(this.CONSUME(K.CREATE));
    this.failIf(
      () => this.sees(K.OR) || this.sees(K.GRAPH, K.TYPE, T.Word),
      () =>
        unsupported(
          this.sees(K.OR) ? 'CREATE OR REPLACE' : 'named graph types',
          at,
          'Write CREATE GRAPH name { ... }.',
        ),
    );
    this.accept(0, K.PROPERTY);
    this.CONSUME(K.GRAPH);
    const ifNotExists =
      this.OPTION1(() => this.CONSUME(K.IF) && this.CONSUME(K.NOT) && this.CONSUME(K.EXISTS)) !== undefined;
    const name = this.SUBRULE(this.key);
    this.OPTION2(() => this.choose(0, T.DoubleColon, K.TYPED));
    const isOpen = this.accept(3, K.ANY);
    const type = this.OPTION4({ GATE: () => !isOpen, DEF: () => this.SUBRULE(this.graphType) }) ?? null;
    const isPartitioned = this.OPTION5(() => this.SUBRULE(this.partitioning)) !== undefined;
    return { kind: 'createGraph', name, type, ifNotExists, isPartitioned, at };
  });

  /** dropGraph: DROP [PROPERTY] GRAPH [IF EXISTS] key */
  protected readonly dropGraph: Rule<Clause> = this.RULE('dropGraph', (): Clause => {
    const at = this.at(this.CONSUME(K.DROP));
    this.accept(0, K.PROPERTY);
    this.CONSUME(K.GRAPH);
    const ifExists = this.OPTION1(() => this.CONSUME(K.IF) && this.CONSUME(K.EXISTS)) !== undefined;
    return { kind: 'dropGraph', name: this.SUBRULE(this.key), ifExists, at };
  });

  /** partitioning: [PARTITION BY word '(' word ')'] [SHARDS '[' number { ',' number } ']'], at least one of them */
  private readonly partitioning: Rule<boolean> = this.RULE('partitioning', (): boolean => {
    this.AT_LEAST_ONE(() =>
      this.OR([
        { ALT: () => [K.PARTITION, K.BY, T.Word, T.OpenParen, T.Word, T.CloseParen].map((type) => this.CONSUME(type)) },
        {
          ALT: () => {
            this.CONSUME(K.SHARDS);
            this.CONSUME(T.OpenBracket);
            this.commaList(0, () => this.CONSUME(T.Numeral));
            return [this.CONSUME(T.CloseBracket)];
          },
        },
      ]),
    );
    return true;
  });

  /** graphType: '{' [ declaration { ',' declaration } ] '}' */
  private readonly graphType: Rule<GraphType> = this.RULE('graphType', (): GraphType => {
    this.CONSUME(T.OpenBrace);
    const declarations = this.OPTION(() => this.commaList(0, () => this.SUBRULE(this.declaration)));
    this.CONSUME(T.CloseBrace);
    return this.ACTION(() => toGraphType(declarations ?? []));
  });

  /** declaration: [(NODE | EDGE) [TYPE] key] '(' filler ')' [ ['<'] '-' '[' filler ']' '-' ['>'] '(' filler ')' ] */
  private readonly declaration: Rule<Declaration> = this.RULE('declaration', (): Declaration => {
    const at = this.here();
    const kind = this.OPTION(() => this.choose(0, K.NODE, K.EDGE))?.tokenType;
    this.OPTION1({ GATE: () => this.seesOneOf(2, T.Word), DEF: () => this.CONSUME(K.TYPE) });
    const name = this.OPTION2({ GATE: () => kind !== undefined, DEF: () => this.SUBRULE(this.key) });
    const enclosed = (open = T.OpenParen, close = T.CloseParen): TypeFiller => {
      this.CONSUME(open);
      const filler = this.SUBRULE(this.typeFiller);
      this.CONSUME(close);
      return filler;
    };
    const node = enclosed();
    const edge = this.OPTION3({
      GATE: () => kind !== K.NODE,
      DEF: () => {
        const pointsLeft = this.accept(4, T.Less);
        this.CONSUME(T.Minus);
        const filler = enclosed(T.OpenBracket, T.CloseBracket);
        this.CONSUME(T.Minus);
        if (!pointsLeft || this.RECORDING_PHASE) this.CONSUME(T.Greater);
        return { filler, pointsLeft, other: enclosed() };
      },
    });
    this.failIf(
      () => kind === K.EDGE && edge === undefined,
      () => this.expected("an edge such as '-[]->()'"),
    );
    this.failIf(
      () => name === undefined && (edge?.filler ?? node).labels.length === 0,
      () => new WaylineError('INVALID_QUERY', 'This type needs a name or a label, as in NODE City ().', at),
    );
    return { name, node, edge };
  });

  /** typeFiller: [identifier] [labelList] [ '{' [ propertyType { ',' propertyType } ] '}' ] */
  private readonly typeFiller: Rule<TypeFiller> = this.RULE('typeFiller', (): TypeFiller => {
    const alias = this.OPTION(() => this.SUBRULE(this.identifier))?.name;
    const labels = this.OPTION1(() => this.SUBRULE(this.labelList)) ?? [];
    const properties = this.OPTION2(() => {
      this.CONSUME(T.OpenBrace);
      const declared = this.OPTION3(() => this.commaList(0, () => this.SUBRULE(this.propertyType)));
      this.CONSUME(T.CloseBrace);
      return declared;
    });
    return { alias, labels, properties: properties ?? [] };
  });

  /** propertyType: key ['::' | ':' | TYPED] valueType [NOT NULL] */
  private readonly propertyType: Rule<PropertyType> = this.RULE('propertyType', (): PropertyType => {
    const name = this.SUBRULE(this.key);
    this.OPTION(() => this.choose(0, T.DoubleColon, T.Colon, K.TYPED));
    const { type, listDepth } = this.SUBRULE(this.valueType);
    const isRequired = this.OPTION1(() => this.CONSUME(K.NOT) && this.CONSUME(K.NULL)) !== undefined;
    return { name, type, listDepth, isRequired };
  });

  /** valueType: word | LIST '<' valueType '>' */
  private readonly valueType: Rule<Pick<PropertyType, 'type' | 'listDepth'>> = this.RULE(
    'valueType',
    (): Pick<PropertyType, 'type' | 'listDepth'> => {
      const token = this.CONSUME(T.Word);
      const type = token.image.toUpperCase();
      this.failIf(
        () => !VALUE_TYPES.has(type) || this.sees(T.OpenParen),
        () => {
          const nearest = VALUE_TYPES.has(type) ? undefined : nearestName(type, VALUE_TYPES.keys());
          const advice = nearest
            ? `Did you mean ${nearest}?`
            : 'Use STRING, INT, FLOAT, BOOL, DATE, DATETIME, LIST<...>, MAP or ANY.';
          return unsupported(
            `the type ${token.image}${this.sees(T.OpenParen) ? ' with a size' : ''}`,
            this.at(token),
            advice,
          );
        },
      );
      const item = this.OPTION({
        GATE: () => type === 'LIST',
        DEF: () => {
          this.CONSUME(T.Less);
          const inner = this.SUBRULE(this.valueType);
          this.CONSUME(T.Greater);
          return inner;
        },
      });
      return item ? { type: item.type, listDepth: item.listDepth + 1 } : { type, listDepth: 0 };
    },
  );
}

function toGraphType(declarations: readonly Declaration[]): GraphType {
  const typeOf = (name: string | undefined, { labels, properties }: TypeFiller): ElementType => ({
    labels: [...new Set([...(name === undefined ? [] : [name]), ...labels])],
    properties,
  });
  const nodes = declarations.filter(({ edge }) => edge === undefined);
  const endLabels = ({ alias, labels }: TypeFiller): readonly string[] => {
    if (alias === undefined || labels.length > 0) return labels;
    const aliased = nodes.find(({ node }) => node.alias === alias);
    return aliased ? typeOf(aliased.name, aliased.node).labels.slice(0, 1) : [alias];
  };
  const roads = declarations.flatMap(({ name, node, edge }): RoadType[] => {
    if (edge === undefined) return [];
    const [from, to] = edge.pointsLeft ? [edge.other, node] : [node, edge.other];
    return [{ ...typeOf(name, edge.filler), from: endLabels(from), to: endLabels(to) }];
  });
  return { cities: nodes.map(({ name, node }) => typeOf(name, node)), roads };
}
