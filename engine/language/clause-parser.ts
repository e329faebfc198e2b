import { type Expression, literal } from '../expression/nodes.js';
import type { Assignment, Clause, Name, ProjectClause, ProjectionItem, SortKey } from './ast.js';
import type { Rule } from './base-parser.js';
import { StatementParser } from './statement-parser.js';
import * as T from './tokens.js';

const { K } = T;
/** Names that were plain before they became keywords, and must stay as good as plain. */
const LATER_KEYWORDS = [K.UNION, K.CALL, K.MERGE, K.ON, K.LIKE, K.NEXT, K.EXCEPT, K.INTERSECT, K.OTHERWISE, K.YIELD];

/** The clauses that GQL and Cypher share. */
export abstract class ClauseParser extends StatementParser {
  /** Whether each assignment of a SET sees the ones before it. */
  protected abstract readonly setsInSequence: boolean;

  /** use: USE [GRAPH] (key | parameter) */
  protected readonly use: Rule<Clause> = this.RULE('use', (): Clause => {
    const at = this.at(this.CONSUME(K.USE));
    this.OPTION({
      GATE: () =>
        this.seesOneOf(2, T.PlainName, ...LATER_KEYWORDS, T.QuotedName, T.Text, T.Parameter) &&
        !this.seesOneOf(3, T.Equals),
      DEF: () => this.CONSUME(K.GRAPH),
    });
    const graph = this.OR([
      { ALT: () => literal(this.SUBRULE(this.key), at) },
      { ALT: () => this.SUBRULE(this.count) },
    ]);
    return { kind: 'use', graph, at };
  });

  /** projection: [DISTINCT | ALL] ('*' | item) { ',' item } */
  protected readonly projection: Rule<ProjectClause> = this.RULE('projection', (): ProjectClause => {
    const at = this.at(this.LA(0));
    const isDistinct = this.accept(0, K.DISTINCT);
    this.OPTION1({
      GATE: () => this.seesOneOf(2, T.PlainName, ...LATER_KEYWORDS, T.Star),
      DEF: () => this.CONSUME(K.ALL),
    });
    const items: ProjectionItem[] = [];
    const keepsAll = this.OR({
      ERR_MSG: "an expression or '*'",
      DEF: [{ ALT: () => Boolean(this.CONSUME(T.Star)) }, { ALT: () => items.push(this.SUBRULE(this.item)) === 0 }],
    });
    this.MANY(() => this.CONSUME(T.Comma) && items.push(this.SUBRULE(this.item)));
    return { kind: 'project', isFinal: true, keepsAll, items, isDistinct, at };
  });

  /** item: expression [AS key] */
  private readonly item: Rule<ProjectionItem> = this.RULE('item', (): ProjectionItem => {
    const at = this.here();
    const value = this.SUBRULE(this.expression);
    const written = this.ACTION(() => (value.kind === 'variable' ? value.name : this.textSince(at)));
    return { value, name: this.OPTION(() => this.CONSUME(K.AS) && this.SUBRULE(this.key)) ?? written, at };
  });

  /** page: [orderBy] [offset] [limit], or the last two the other way round */
  protected page(): Pick<ProjectClause, 'orderBy' | 'offset' | 'limit'> {
    const orderBy = this.OPTION6(() => this.SUBRULE(this.orderBy));
    const offset = this.OPTION7(() => this.SUBRULE(this.offset));
    const limit = this.OPTION8(() => this.SUBRULE(this.limit));
    const lateOffset = this.OPTION9({ GATE: () => offset === undefined, DEF: () => this.SUBRULE(this.offset) });
    return { orderBy, offset: offset ?? lateOffset, limit };
  }

  /** orderBy: ORDER BY sortKey { ',' sortKey } */
  protected readonly orderBy: Rule<SortKey[]> = this.RULE('orderBy', (): SortKey[] => {
    this.CONSUME(K.ORDER);
    this.CONSUME(K.BY);
    return this.commaList(0, () => this.SUBRULE(this.sortKey));
  });

  /** sortKey: expression [ASC | DESC] [NULLS (FIRST | LAST)] */
  private readonly sortKey: Rule<SortKey> = this.RULE('sortKey', (): SortKey => {
    const value = this.SUBRULE(this.expression);
    const order = this.OPTION(() => this.choose(0, K.ASC, K.ASCENDING, K.DESC, K.DESCENDING))?.tokenType;
    const nulls = this.OPTION1(() => this.CONSUME(K.NULLS) && this.choose(1, K.FIRST, K.LAST))?.tokenType;
    const isDescending = order === K.DESC || order === K.DESCENDING;
    return { value, isDescending, nullsFirst: nulls ? nulls === K.FIRST : isDescending };
  });

  protected readonly offset: Rule<Expression> = this.RULE(
    'offset',
    (): Expression => this.choose(0, K.SKIP, K.OFFSET) && this.SUBRULE(this.sum),
  );
  protected readonly limit: Rule<Expression> = this.RULE(
    'limit',
    (): Expression => this.CONSUME(K.LIMIT) && this.SUBRULE(this.sum),
  );

  /** merge: MERGE [identifier '='] path { ON (CREATE | MATCH) SET assignment { ',' assignment } } */
  protected readonly merge: Rule<Clause> = this.RULE('merge', (): Clause => {
    const at = this.at(this.CONSUME(K.MERGE));
    const path = this.OPTION(() => this.SUBRULE(this.pathName));
    const elements = this.SUBRULE(this.writtenPath);
    const [onCreate, onMatch]: Assignment[][] = [[], []];
    this.MANY(() => {
      this.CONSUME(K.ON);
      const assignments = this.choose(0, K.CREATE, K.MATCH).tokenType === K.CREATE ? onCreate : onMatch;
      this.CONSUME(K.SET);
      this.commaList(1, () => assignments.push(this.SUBRULE(this.assignment)));
    });
    return { kind: 'merge', path, elements, onCreate, onMatch, at };
  });

  /** pathName: identifier '=' */
  protected readonly pathName: Rule<Name> = this.RULE('pathName', (): Name => {
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(T.Equals);
    return name;
  });

  /** change: SET assignment { ',' assignment } | REMOVE removal { ',' removal } | [DETACH | NODETACH] DELETE expressions */
  protected readonly change: Rule<Clause> = this.RULE('change', (): Clause => {
    const at = this.here();
    const set = (index: number, item: Rule<Assignment>): Clause => {
      const assignments = this.commaList(index, () => this.SUBRULE(item));
      return { kind: 'set', assignments, isSequential: this.setsInSequence, at };
    };
    return this.OR<Clause>([
      { ALT: () => this.CONSUME(K.SET) && set(0, this.assignment) },
      { ALT: () => this.CONSUME(K.REMOVE) && set(1, this.removal) },
      {
        ALT: () => {
          const detach = this.OPTION(() => this.choose(1, K.DETACH, K.NODETACH))?.tokenType === K.DETACH;
          this.CONSUME(K.DELETE);
          return { kind: 'delete', detach, targets: this.commaList(2, () => this.SUBRULE(this.expression)), at };
        },
      },
    ]);
  });

  /** target: identifier | '(' identifier ')' */
  private readonly target: Rule<Name> = this.RULE('target', (): Name => {
    const isBracketed = this.accept(0, T.OpenParen);
    const name = this.SUBRULE(this.identifier);
    if (isBracketed) this.ACTION(() => this.CONSUME(T.CloseParen));
    return name;
  });

  /** assignment: target ('.' key '=' expression | ('=' | '+=') expression | labelList) */
  private readonly assignment: Rule<Assignment> = this.RULE('assignment', (): Assignment => {
    const target = this.SUBRULE(this.target);
    return this.OR<Assignment>([
      {
        ALT: () => {
          this.CONSUME(T.Dot);
          const key = this.SUBRULE(this.key);
          this.CONSUME(T.Equals);
          return { kind: 'property', target, key, value: this.SUBRULE(this.expression) };
        },
      },
      {
        ALT: () => {
          const keepsOthers = this.choose(1, T.Equals, T.PlusEquals).tokenType === T.PlusEquals;
          return { kind: 'properties', target, keepsOthers, value: this.SUBRULE(this.expression) };
        },
      },
      { ALT: () => ({ kind: 'labels', target, labels: this.SUBRULE(this.labelList), isRemoval: false }) },
    ]);
  });

  /** removal: target ('.' key | labelList) */
  private readonly removal: Rule<Assignment> = this.RULE('removal', (): Assignment => {
    const target = this.SUBRULE(this.target);
    return this.OR<Assignment>([
      {
        ALT: () =>
          this.CONSUME(T.Dot) && { kind: 'property', target, key: this.SUBRULE(this.key), value: literal(null) },
      },
      { ALT: () => ({ kind: 'labels', target, labels: this.SUBRULE(this.labelList), isRemoval: true }) },
    ]);
  });

  /** labelList: (':' | IS) key { (':' | '&') key } */
  protected readonly labelList: Rule<string[]> = this.RULE('labelList', (): string[] => {
    this.choose(0, T.Colon, K.IS);
    const labels = [this.SUBRULE(this.key)];
    this.MANY(() => this.choose(1, T.Colon, T.Ampersand) && labels.push(this.SUBRULE(this.key)));
    return labels;
  });
}
