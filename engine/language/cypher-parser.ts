import type { Clause } from './ast.js';
import type { Rule } from './base-parser.js';
import { CypherPatternParser } from './cypher-pattern-parser.js';
import * as T from './tokens.js';
import { named, pathAlong } from './written-paths.js';

const { K } = T;

export class CypherParser extends CypherPatternParser {
  protected readonly setsInSequence = true;
  protected readonly callSeesAll = false;

  protected readonly clause: Rule<Clause[]> = this.RULE('clause', (): Clause[] =>
    this.OR<Clause[]>({
      ERR_MSG: 'a clause such as MATCH, WITH or RETURN',
      DEF: [
        { GATE: () => this.seesBarePattern(), ALT: () => [this.SUBRULE(this.graphPattern, { ARGS: [false] })] },
        {
          ALT: () => {
            const isOptional = this.accept(0, K.OPTIONAL);
            return this.or(1, [
              { ALT: () => this.CONSUME(K.MATCH) && [this.SUBRULE(this.graphPattern, { ARGS: [isOptional] })] },
              { ALT: () => [this.SUBRULE(this.call, { ARGS: [isOptional] })] },
            ]);
          },
        },
        { ALT: () => [this.SUBRULE(this.merge)] },
        { ALT: () => this.CONSUME(K.RETURN) && [{ ...this.SUBRULE(this.projection), ...this.page() }] },
        { ALT: () => this.SUBRULE(this.withClause) },
        { ALT: () => [this.SUBRULE(this.unwind)] },
        { ALT: () => this.SUBRULE(this.create) },
        { ALT: () => [this.SUBRULE(this.change)] },
        { ALT: () => [this.SUBRULE(this.use)] },
      ],
    }),
  );

  /** withClause: WITH projection page [where] */
  private readonly withClause: Rule<Clause[]> = this.RULE('withClause', (): Clause[] => {
    this.CONSUME(K.WITH);
    const projection = { ...this.SUBRULE(this.projection), ...this.page(), isFinal: false };
    return [{ ...projection, where: this.OPTION(() => this.SUBRULE(this.where)) }];
  });

  /** unwind: UNWIND expression AS identifier */
  private readonly unwind: Rule<Clause> = this.RULE('unwind', (): Clause => {
    const at = this.at(this.CONSUME(K.UNWIND));
    const list = this.SUBRULE(this.expression);
    this.CONSUME(K.AS);
    return { kind: 'unwind', list, variable: this.SUBRULE(this.identifier), at };
  });

  /** create: CREATE [identifier '='] path { ',' [identifier '='] path } */
  private readonly create: Rule<Clause[]> = this.RULE('create', (): Clause[] => {
    const at = this.at(this.CONSUME(K.CREATE));
    const matches: Clause[] = [];
    const patterns = this.commaList(0, () => {
      const path = this.OPTION({ GATE: () => this.seesOneOf(2, T.Equals), DEF: () => this.SUBRULE(this.pathName) });
      const elements = this.SUBRULE(this.writtenPath);
      return this.ACTION(() => {
        if (path === undefined) return elements;
        matches.push(pathAlong(path, named(elements)));
        return named(elements);
      });
    });
    return [{ kind: 'insert', patterns, at }, ...matches];
  });

  constructor() {
    super('CYPHER');
    this.performSelfAnalysis();
  }
}
