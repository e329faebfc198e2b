import { canonicalText } from '../expression/canonical-text.js';
import { compileExpression } from '../expression/compile.js';
import { conjunction, conjuncts, isHidden, variable } from '../expression/nodes.js';
import {
  type Clause,
  type Dialect,
  isWrite,
  type MatchClause,
  type ProjectClause,
  type RowClause,
  type Script,
  variablesIn,
} from '../language/ast.js';
import { type Position, WaylineError } from '../model/errors.js';
import type { Task } from '../runtime/task.js';
import { mentionsIn, VariableUsage } from './mentions.js';
import { Names } from './names.js';
import type { Mention, Operator, Plan, Stage, Statement } from './nodes.js';
import { planLet, planMatch } from './plan-match.js';
import type { PatternOptions } from './plan-pattern.js';
import { mergesRows, planProjection, planSlice } from './plan-projection.js';
import { mergeLeadingInserts, planWrite } from './plan-write.js';
import { ReturnedPath } from './returned-path.js';
import { mapExpressions } from './walk.js';

/** The field that runs the script. */
export type Purpose = 'paths' | 'table' | 'execute';

/** Each operator draws its rows from the one before, and the stack has no room for more. */
const MAX_OPERATORS = 10_000;
/** A `*` makes many keys from little text. */
const MAX_KEYS = 25_000;

const invalid = (message: string, at: Position): WaylineError => new WaylineError('INVALID_QUERY', message, at);

/** The plan that says what the script means, clause by clause. Making it fast is left to the optimizer. */
export function* planScript({ dialect, parameters, statements }: Script, purpose: Purpose): Task<Plan> {
  if (purpose === 'execute') {
    const planned: Statement[] = [];
    for (const each of statements) planned.push(yield* planStatement(each, dialect, purpose));
    return { dialect, parameters, statements: planned };
  }
  const write = statements.flat().find(isWrite);
  if (write)
    throw invalid(`\`${purpose}\` only reads. Send a statement that writes to the execute mutation.`, write.at);
  const extra = statements.slice(0, -1).findIndex((clauses) => clauses.some(({ kind }) => kind !== 'use'));
  if (extra >= 0)
    throw invalid(`\`${purpose}\` takes one statement. Send each on its own.`, statements[extra + 1][0].at);
  return { dialect, parameters, statements: [yield* planStatement(statements.flat(), dialect, purpose)] };
}

function* planStatement(written: readonly Clause[], dialect: Dialect, purpose: Purpose): Task<Statement> {
  const misplaced = written.findIndex((clause, index) => isReturn(clause) && index < written.length - 1);
  if (misplaced >= 0)
    throw invalid("Nothing can follow RETURN. End the statement with ';'.", written[misplaced + 1].at);
  const last = written[written.length - 1];
  const final = isReturn(last) ? last : undefined;
  if (purpose === 'table' && !final) throw invalid('`table` needs a RETURN. Add one, or use `paths`.', last.at);

  const clauses = mergeMatches(yield* mergeLeadingInserts(final ? written.slice(0, -1) : written));
  const returned = purpose === 'paths' ? new ReturnedPath() : undefined;
  const ignoresItems = returned !== undefined && !final?.orderBy;
  // Where only the paths count, a variable that nothing else reads does not tell matches of one path apart.
  const usage = returned && new VariableUsage(ignoresItems ? clauses : [clauses, final]);
  const planner = new StatementPlanner(returned, {
    groupKind: dialect === 'GQL' ? 'group' : 'value',
    distinguishing({ elements }) {
      const own = new VariableUsage(elements);
      return variablesIn(elements).filter((name) => !isHidden(name) && (usage?.isNamedOutside(own, name) ?? true));
    },
  });
  for (const clause of clauses) {
    // A path's rows, one for each city, would only be merged again.
    yield* planner.add(clause, ignoresItems && clause.kind === 'spread' && clause === clauses.at(-1));
  }
  if (returned === undefined) {
    if (final) yield* planner.add(final);
    return planner.finish(final ? planner.names.written : null);
  }
  if (final) checkOnly(final, planner.names);
  yield* planner.add(returned.finalClause(final, planner.names, last.at));
  const [path] = planner.names.inSight;
  if (mayRepeatPaths(clauses)) planner.operators.push({ kind: 'distinct', keys: [variable(path)] });
  return planner.finish(['path'], [path]);
}

/** What RETURN projects is not needed for `paths`, but its mistakes are still reported. */
function checkOnly(clause: ProjectClause, names: Names): void {
  for (const operator of planProjection(clause, names).operators) {
    mapExpressions(operator, (expression) => {
      compileExpression(expression, names.scope);
      return expression;
    });
  }
}

class StatementPlanner {
  names = new Names();
  operators: Operator[] = [];
  private keyCount = 0;
  private mentions: Mention[] = [];
  private readonly stages: Stage[] = [];
  /** The text of the last USE, unless a write has come since. */
  private graphInUse: string | undefined;

  constructor(
    private readonly returned: ReturnedPath | undefined,
    private readonly options: PatternOptions,
  ) {}

  *add(clause: Clause, isNeedless = false): Task<void> {
    yield;
    const { names } = this;
    if (clause.kind === 'use') {
      const graph = names.cleared().resolve(clause.graph);
      if (canonicalText(graph) !== this.graphInUse) this.endStage({ ...clause, graph });
      this.graphInUse = canonicalText(graph);
    } else if (isWrite(clause)) {
      const output = this.liveVariables();
      this.endStage(yield* planWrite(clause, names), output);
      this.graphInUse = undefined;
    } else {
      const operators = yield* this.operatorsOf(clause);
      if (!isNeedless) for (const operator of operators) this.operators.push(operator);
      for (const mention of mentionsIn(clause, names)) this.mentions.push(mention);
      this.returned?.note(clause, names);
      if (this.operators.length > MAX_OPERATORS) {
        const problem = `The statement has more than ${MAX_OPERATORS} clauses and patterns in a row`;
        throw new WaylineError(
          'LIMIT_EXCEEDED',
          `${problem}. Split it, or use IN and lists instead of long chains.`,
          clause.at,
        );
      }
    }
  }

  finish(columns: readonly string[] | null, output = columns === null ? [] : this.names.inSight): Statement {
    this.endStage(null, output);
    return { variables: this.names.variables, stages: this.stages, columns };
  }

  private *operatorsOf(clause: Extract<Clause, { kind: 'match' | 'project' }> | RowClause): Task<Operator[]> {
    const { names } = this;
    switch (clause.kind) {
      case 'match':
        return yield* planMatch(clause, names, this.options);
      case 'project': {
        const { operators, output } = planProjection(clause, names);
        if (clause.isDistinct || mergesRows(clause, names)) this.returned?.keepOnly(output.inSight);
        for (const operator of operators) if ('keys' in operator) this.keyCount += operator.keys.length;
        if (this.keyCount > MAX_KEYS) {
          const message = `The statement groups, sorts or compares by more than ${MAX_KEYS} values. Name fewer instead of *.`;
          throw new WaylineError('LIMIT_EXCEEDED', message, clause.at);
        }
        this.names = output;
        return operators;
      }
      case 'filter':
        return [{ kind: 'filter', conditions: conjuncts(names.resolve(clause.condition)) }];
      case 'let':
        return planLet(clause.bindings, names);
      case 'unwind':
        return [
          { kind: 'unwind', list: names.resolve(clause.list), name: names.introduce(clause.variable), at: clause.at },
        ];
      case 'spread': {
        const [path, city] = [names.require(clause.path.name), names.introduce(clause.city, 'city')];
        return [{ kind: 'spread', path, city, road: clause.road && names.introduce(clause.road, 'road') }];
      }
      case 'sort':
        return [{ kind: 'sort', keys: clause.keys.map((key) => ({ ...key, value: names.resolve(key.value) })) }];
      case 'slice':
        return [planSlice(clause, names)];
    }
  }

  /** A stage without operators has nothing to leave out. */
  private liveVariables(): string[] {
    return this.operators.length === 0 ? [] : [...this.names.inSight, ...(this.returned?.paths ?? [])];
  }

  private endStage(barrier: Stage['barrier'], output = this.liveVariables()): void {
    this.stages.push({ operators: this.operators, output, mentions: this.mentions, barrier });
    [this.operators, this.mentions] = [[], []];
  }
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
  const isPlainMatch = (clause: Clause): clause is MatchClause => clause.kind === 'match' && !clause.isOptional;
  const runs: Clause[][] = [];
  for (const clause of clauses) {
    const run = runs.at(-1);
    if (run && isPlainMatch(run[0]) && (isPlainMatch(clause) || clause.kind === 'filter')) run.push(clause);
    else runs.push([clause]);
  }
  return runs.map((run) => {
    const matches = run.filter(isPlainMatch);
    if (run.length === 1) return run[0];
    const conditions = run.flatMap((clause) =>
      conjuncts(clause.kind === 'filter' ? clause.condition : (clause as MatchClause).where),
    );
    const [patterns, derived] = [matches.flatMap((match) => match.patterns), matches.flatMap((match) => match.derived)];
    return { ...matches[0], patterns, derived, where: conjunction(conditions) };
  });
}
