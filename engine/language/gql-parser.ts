import { unsupported } from '../model/errors.js';
import type { Clause } from './ast.js';
import type { Rule } from './base-parser.js';
import { GqlPatternParser } from './gql-pattern-parser.js';
import * as T from './tokens.js';

const { K } = T;
export class GqlParser extends GqlPatternParser {
  protected readonly setsInSequence = false;
  protected readonly callSeesAll = true;

  protected readonly clause: Rule<Clause[]> = this.RULE('clause', (): Clause[] => {
    const at = this.here();
    const isBare = (): boolean => this.seesBarePattern();
    const clause = this.OR<Clause>({
      ERR_MSG: 'a clause such as MATCH, WHERE or RETURN',
      DEF: [
        { GATE: isBare, ALT: () => this.SUBRULE(this.graphPattern, { ARGS: [false] }) },
        {
          ALT: () => {
            const isOptional = this.accept(0, K.OPTIONAL);
            return this.or(1, [
              { ALT: () => this.CONSUME(K.MATCH) && this.SUBRULE(this.graphPattern, { ARGS: [isOptional] }) },
              { ALT: () => this.SUBRULE(this.call, { ARGS: [isOptional] }) },
            ]);
          },
        },
        { ALT: () => this.SUBRULE(this.merge) },
        { ALT: () => this.SUBRULE(this.returnClause) },
        { ALT: () => this.SUBRULE(this.use) },
        {
          ALT: () => {
            this.CONSUME(K.FILTER);
            this.accept(1, K.WHERE);
            return { kind: 'filter', condition: this.SUBRULE(this.expression), at };
          },
        },
        {
          ALT: () =>
            this.CONSUME(K.LET) && { kind: 'let', bindings: this.commaList(0, () => this.SUBRULE(this.binding)), at },
        },
        { ALT: () => this.SUBRULE(this.forClause) },
        { ALT: () => ({ kind: 'sort', keys: this.SUBRULE(this.orderBy), at }) },
        { ALT: () => ({ kind: 'slice', offset: this.SUBRULE(this.offset), at }) },
        { ALT: () => ({ kind: 'slice', limit: this.SUBRULE(this.limit), at }) },
        { ALT: () => this.SUBRULE(this.insert) },
        { ALT: () => this.SUBRULE(this.change) },
        { ALT: () => this.SUBRULE(this.createGraph) },
        { ALT: () => this.SUBRULE(this.dropGraph) },
      ],
    });
    return [clause];
  });

  /** returnClause: RETURN projection [GROUP BY expression { ',' expression }] page */
  private readonly returnClause: Rule<Clause> = this.RULE('returnClause', (): Clause => {
    this.CONSUME(K.RETURN);
    const projection = this.SUBRULE(this.projection);
    const groupBy = this.OPTION(() => {
      this.CONSUME(K.GROUP);
      this.CONSUME(K.BY);
      return this.commaList(0, () => this.SUBRULE(this.expression));
    });
    return { ...projection, groupBy, ...this.page() };
  });

  /** forClause: FOR identifier IN expression */
  private readonly forClause: Rule<Clause> = this.RULE('forClause', (): Clause => {
    const at = this.at(this.CONSUME(K.FOR));
    const variable = this.SUBRULE(this.identifier);
    this.CONSUME(K.IN);
    const list = this.SUBRULE(this.expression);
    this.failIf(
      () => this.sees(K.WITH),
      () => unsupported('FOR ... WITH ORDINALITY or OFFSET', this.here(), 'Loop over range(0, size(list) - 1).'),
    );
    return { kind: 'unwind', variable, list, at };
  });

  /** insert: INSERT elements { ',' elements } */
  private readonly insert: Rule<Clause> = this.RULE('insert', (): Clause => {
    const at = this.at(this.CONSUME(K.INSERT));
    return { kind: 'insert', patterns: this.commaList(0, () => this.SUBRULE(this.writtenPath)), at };
  });

  constructor() {
    super('GQL');
    this.performSelfAnalysis();
  }
}
