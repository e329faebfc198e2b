import { compileExpression } from '../expression/compile.js';
import { conjunction, conjuncts } from '../expression/nodes.js';
import type { Evaluator } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import { type Clause, type Dialect, isWrite, type Name, type ProjectClause, type Script } from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Stage } from '../plan/environment.js';
import { planMatch } from '../plan/match-clause.js';
import { mentionsIn, VariableUsage } from '../plan/mentions.js';
import type { PatternOptions } from '../plan/path-pattern.js';
import type { Mention } from '../plan/spelling.js';
import { distinctBy, planProjection } from './projection.js';
import { ReturnedPath } from './returned-path.js';
import { planRowClause } from './row-clauses.js';
import { planWrite, type Write } from './writes.js';

/** The field that runs the script. */
export type Purpose = 'paths' | 'table' | 'execute';

export type Step =
  | { readonly kind: 'stage'; readonly stage: Stage; readonly mentions: readonly Mention[] }
  | { readonly kind: 'use'; readonly graph: Evaluator; readonly at: Position }
  | { readonly kind: 'write'; readonly write: Write };

export interface Statement {
  readonly steps: readonly Step[];
  /** Null without RETURN. */
  readonly columns: readonly string[] | null;
}

/** It depends on no graph and no parameter's value, so it can be cached by its text. */
export interface CompiledScript {
  readonly dialect: Dialect;
  readonly parameters: readonly Name[];
  readonly statements: readonly Statement[];
}

export function compileScript({ dialect, parameters, statements }: Script, purpose: Purpose): CompiledScript {
  if (purpose === 'execute')
    return { dialect, parameters, statements: statements.map((each) => compileStatement(each, dialect, purpose)) };
  const write = statements.flat().find(isWrite);
  if (write)
    throw new WaylineError(
      'INVALID_QUERY',
      `\`${purpose}\` only reads. Send a statement that writes to the execute mutation.`,
      write.at,
    );
  const extra = statements.slice(0, -1).findIndex((clauses) => clauses.some(({ kind }) => kind !== 'use'));
  if (extra >= 0)
    throw new WaylineError(
      'INVALID_QUERY',
      `\`${purpose}\` takes one statement. Send each on its own.`,
      statements[extra + 1][0].at,
    );
  return { dialect, parameters, statements: [compileStatement(statements.flat(), dialect, purpose)] };
}

function compileStatement(written: readonly Clause[], dialect: Dialect, purpose: Purpose): Statement {
  const misplaced = written.findIndex((clause, index) => isReturn(clause) && index < written.length - 1);
  if (misplaced >= 0)
    throw new WaylineError(
      'INVALID_QUERY',
      "Nothing can follow RETURN. End the statement with ';'.",
      written[misplaced + 1].at,
    );
  const last = written[written.length - 1];
  const final = isReturn(last) ? last : undefined;
  if (purpose === 'table' && !final)
    throw new WaylineError('INVALID_QUERY', '`table` needs a RETURN. Add one, or use `paths`.', last.at);
  const clauses = mergeMatches(final ? written.slice(0, -1) : written);

  const returned = purpose === 'paths' ? new ReturnedPath() : undefined;
  const ignoresItems = returned !== undefined && !final?.orderBy;
  const options: PatternOptions = {
    usage: new VariableUsage(ignoresItems ? clauses : [clauses, final]),
    wantsPathsOnly: returned !== undefined,
    groupKind: dialect === 'GQL' ? 'group' : 'value',
  };
  const steps: Step[] = [];
  let scope = new Scope();
  const project = (clause: ProjectClause): void => {
    const { stage, output } = planProjection(clause, scope);
    steps.push({ kind: 'stage', stage, mentions: mentionsIn(clause, scope) });
    scope = output;
  };
  for (const [index, clause] of clauses.entries()) {
    returned?.note(clause);
    if (clause.kind === 'use') {
      steps.push({ kind: 'use', graph: compileExpression(clause.graph, new Scope()), at: clause.at });
    } else if (isWrite(clause)) {
      steps.push({ kind: 'write', write: planWrite(clause, scope) });
    } else if (clause.kind === 'project') {
      project(returned?.through(clause, scope) ?? clause);
    } else {
      const stage =
        clause.kind === 'match' ? planMatch(clause, scope, options) : planRowClause(clause, clauses[index + 1], scope);
      // A path's rows, one for each city, would only be merged again.
      const isNeedless = ignoresItems && clause.kind === 'spread' && clause === clauses.at(-1);
      if (!isNeedless) steps.push({ kind: 'stage', stage, mentions: mentionsIn(clause, scope) });
    }
  }
  if (returned === undefined) {
    if (final) project(final);
    return { steps, columns: final ? scope.names : null };
  }
  // What RETURN projects is not needed, but its mistakes are still reported.
  if (final) planProjection(final, scope);
  project(returned.finalClause(final, scope, last.at));
  if (mayRepeatPaths(clauses)) steps.push({ kind: 'stage', stage: distinctBy([0]), mentions: [] });
  return { steps, columns: scope.names };
}

function isReturn(clause: Clause): clause is ProjectClause {
  return clause.kind === 'project' && clause.isFinal;
}

/** One pattern with one quantifier at most gives each path once. Joins, loops and spreads may give it again. */
function mayRepeatPaths(clauses: readonly Clause[]): boolean {
  const patterns = clauses.flatMap((clause) => (clause.kind === 'match' ? clause.patterns : []));
  const loops = clauses.filter(
    ({ kind }, index) => kind === 'unwind' || (kind === 'spread' && index < clauses.length - 1),
  );
  const groups = patterns.flatMap(({ elements }) => elements.filter((element) => element.kind === 'group'));
  const isNested = groups.some(({ elements }) => elements.some(({ kind }) => kind === 'group'));
  return patterns.length !== 1 || loops.length > 0 || groups.length > 1 || isNested;
}

/** A MATCH and the MATCHes and FILTERs right after it become one, so that their conditions can bind a path's ends. */
function mergeMatches(clauses: readonly Clause[]): Clause[] {
  const merged: Clause[] = [];
  for (const clause of clauses) {
    const previous = merged.at(-1);
    const isPlainMatch = clause.kind === 'match' && !clause.isOptional;
    if (previous?.kind !== 'match' || previous.isOptional || !(isPlainMatch || clause.kind === 'filter')) {
      merged.push(clause);
      continue;
    }
    const { patterns, derived, where } =
      clause.kind === 'match' ? clause : { patterns: [], derived: [], where: clause.condition };
    merged[merged.length - 1] = {
      ...previous,
      patterns: [...previous.patterns, ...patterns],
      derived: [...previous.derived, ...derived],
      where: conjunction([...conjuncts(previous.where), ...conjuncts(where)]),
    };
  }
  return merged;
}
