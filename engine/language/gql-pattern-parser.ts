import { conjunction, conjuncts, type Expression } from '../expression/nodes.js';
import type { MatchClause, MatchMode, PathPattern, PatternElement, WrittenPath } from './ast.js';
import type { Rule } from './base-parser.js';
import { GraphTypeParser } from './graph-type-parser.js';
import { withinHops } from './k-hop.js';
import { roadsDiffer } from './pattern-parser.js';

export abstract class GqlPatternParser extends GraphTypeParser {
  protected readonly isCypher = false;

  protected acceptStar(): undefined {}

  protected acceptLambdas(): undefined {}

  protected readonly writtenPath: Rule<readonly PatternElement[]> = this.RULE(
    'writtenPath',
    (): readonly PatternElement[] => this.SUBRULE(this.elements),
  );

  protected matchOf(
    paths: readonly WrittenPath[],
    matchMode: MatchMode,
    where: Expression | undefined,
  ): Pick<MatchClause, 'patterns' | 'derived' | 'where'> {
    const conditions = conjuncts(where);
    const differ = matchMode === 'different';
    const patterns = paths.map(({ form, mode = matchMode === 'repeatable' ? 'WALK' : 'TRAIL', ...path }) => {
      const pattern: PathPattern = { ...path, mode: differ && mode === 'WALK' ? 'TRAIL' : mode };
      return form === 'hops' ? withinHops(pattern, conditions) : pattern;
    });
    return { patterns, derived: [], where: conjunction([...conditions, ...(differ ? roadsDiffer(patterns) : [])]) };
  }
}
