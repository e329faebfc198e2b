import { canonicalText } from '../expression/canonical-text.js';
import { compileExpression } from '../expression/compile.js';
import { conjunction, conjuncts, hasSubquery, isHidden, variable } from '../expression/nodes.js';
import {
  type Binding,
  type CallClause,
  type Clause,
  type Dialect,
  isWrite,
  type MatchClause,
  type ProjectClause,
  type RowClause,
  type Script,
  variablesIn,
  type WriteClause,
} from '../language/ast.js';
import { type Position, unsupported, WaylineError } from '../model/errors.js';
import type { Task } from '../runtime/task.js';
import { itemOf } from './integers.js';
import { mentionsIn, VariableUsage } from './mentions.js';
import { asCall } from './merge.js';
import { Names } from './names.js';
import type { Mention, Operator, Plan, Stage, Statement } from './nodes.js';
import { roadsOf } from './pattern.js';
import { planLet, planMatch } from './plan-match.js';
import type { PatternOptions } from './plan-pattern.js';
import { mergesRows, planProjection, planSlice } from './plan-projection.js';
import { mergeLeadingInserts, planWrite } from './plan-write.js';
import { ReturnedPath } from './returned-path.js';
import { type PlannedStatement, Subqueries } from './subqueries.js';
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
  const subqueries: Subqueries = new Subqueries(dialect === 'CYPHER', (clauses, names, imports, returnsPath) =>
    planStatement(clauses, returnsPath ? 'paths' : 'execute', { dialect, subqueries, names, imports }),
  );
  function* planOf(all: readonly (readonly Clause[])[]): Task<Plan> {
    const planned: Statement[] = [];
    for (const clauses of all)
      planned.push(
        (yield* planStatement(clauses, purpose, { dialect, subqueries, names: new Names(subqueries), imports: [] }))
          .statement,
      );
    return { dialect, parameters, statements: planned, subqueries: subqueries.statements };
  }
  if (purpose === 'execute') return yield* planOf(statements);
  const write = statements.flat().find(isWrite);
  if (write)
    throw invalid(`\`${purpose}\` only reads. Send a statement that writes to the execute mutation.`, write.at);
  const extra = statements.slice(0, -1).findIndex((clauses) => clauses.some(({ kind }) => kind !== 'use'));
  if (extra >= 0)
    throw invalid(`\`${purpose}\` takes one statement. Send each on its own.`, statements[extra + 1][0].at);
  return yield* planOf([statements.flat()]);
}

/** Where a statement stands. */
interface Setting {
  readonly dialect: Dialect;
  readonly subqueries: Subqueries;
  readonly names: Names;
  /** What a subquery knows from outside, throughout. */
  readonly imports: readonly Binding[];
}

function* planStatement(written: readonly Clause[], purpose: Purpose, setting: Setting): Task<PlannedStatement> {
  const misplaced = written.findIndex((clause, index) => isReturn(clause) && index < written.length - 1);
  if (misplaced >= 0)
    throw invalid("Nothing can follow RETURN. End the statement with ';'.", written[misplaced + 1].at);
  const last = written[written.length - 1];
  const final = last.kind === 'project' && last.isFinal ? last : undefined;
  const combination = last.kind === 'call' && last.isFinal ? last : undefined;
  if (purpose === 'table' && !final && !combination)
    throw invalid('`table` needs a RETURN. Add one, or use `paths`.', last.at);

  const clauses = mergeMatches(yield* mergeLeadingInserts(isReturn(last) ? written.slice(0, -1) : written));
  const returned = purpose === 'paths' ? new ReturnedPath() : undefined;
  const ignoresItems = returned !== undefined && !final?.orderBy;
  // Where only the paths count, a variable that nothing else reads does not tell matches of one path apart.
  const usage = returned && new VariableUsage(ignoresItems ? clauses : [clauses, final]);
  const planner = new StatementPlanner(setting, isMerging(written), returned, {
    groupKind: setting.dialect === 'GQL' ? 'group' : 'value',
    distinguishing({ elements }) {
      const own = new VariableUsage(elements);
      return variablesIn(elements).filter((name) => !isHidden(name) && (usage?.isNamedOutside(own, name) ?? true));
    },
  });
  for (const clause of clauses) {
    // A path's rows, one for each city, would only be merged again.
    yield* planner.add(clause, ignoresItems && clause.kind === 'spread' && clause === clauses.at(-1));
  }
  if (combination) {
    const columns = yield* planner.addCall(combination, purpose === 'paths');
    if (purpose === 'table' && columns.length === 0) throw invalid('`table` needs a RETURN on each side.', last.at);
    return planner.finish(
      columns.length === 0 ? null : columns,
      columns.map((name) => planner.names.require(name)),
    );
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
  names: Names;
  operators: Operator[] = [];
  private keyCount = 0;
  private mentions: Mention[] = [];
  private readonly stages: Stage[] = [];
  /** The text of the last USE, unless a write has come since. */
  private graphInUse: string | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly isMerging: boolean,
    private readonly returned: ReturnedPath | undefined,
    private readonly options: PatternOptions,
  ) {
    this.names = setting.names;
    this.operators.push(...this.importsAgain());
  }

  *add(clause: Clause, isNeedless = false): Task<void> {
    yield;
    const { names } = this;
    if (clause.kind === 'use') {
      const graph = names.cleared().resolve(clause.graph);
      if (canonicalText(graph) !== this.graphInUse) this.endStage({ ...clause, graph });
      this.graphInUse = canonicalText(graph);
    } else if (clause.kind === 'call' || clause.kind === 'merge') {
      yield* this.addCall(clause.kind === 'merge' ? asCall(clause, names) : clause);
    } else if (isPlainWrite(clause)) {
      const output = this.liveVariables();
      this.endStage(yield* planWrite(clause, names), output);
      this.graphInUse = undefined;
    } else {
      const operators = yield* this.operatorsOf(clause);
      for (const operator of operators) refuseSubqueryInCost(operator);
      if (!isNeedless) for (const operator of operators) this.operators.push(operator);
      // What MERGE does not find is no slip: it is about to be written.
      if (!this.isMerging) for (const mention of mentionsIn(clause, names)) this.mentions.push(mention);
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

  /** Gives the names of its columns. */
  *addCall(clause: CallClause, returnsPath = false): Task<string[]> {
    const output = this.liveVariables();
    const [call, columns] = yield* this.setting.subqueries.planCall(clause, this.names, returnsPath);
    if (!isWrite(clause)) this.operators.push(call);
    else this.endStage(call, output);
    if (isWrite(clause)) this.graphInUse = undefined;
    return columns;
  }

  finish(columns: readonly string[] | null, output = columns === null ? [] : this.names.inSight): PlannedStatement {
    const { names, stages } = this;
    this.endStage(null, output);
    return {
      statement: { variables: names.variables, stages, columns },
      depths: output.map((name) => names.depthOf(variable(name))),
    };
  }

  private importsAgain(): Operator[] {
    return planLet(
      this.setting.imports.filter(({ variable: { name } }) => this.names.find(name) === undefined),
      this.names,
    );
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
        return clause.isFinal ? operators : [...operators, ...this.importsAgain()];
      }
      case 'filter':
        return [{ kind: 'filter', conditions: conjuncts(names.resolve(clause.condition)) }];
      case 'let':
        return planLet(clause.bindings, names);
      case 'unwind': {
        const list = names.resolve(clause.list);
        const name = names.noteDepth(names.introduce(clause.variable), itemOf(names.depthOf(list)));
        return [{ kind: 'unwind', list, name, at: clause.at }];
      }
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

const isMerging = ([first]: readonly Clause[]): boolean => first.kind === 'match' && first.isOfMerge === true;

function isReturn(clause: Clause): boolean {
  return (clause.kind === 'project' || clause.kind === 'call') && clause.isFinal;
}

function isPlainWrite(clause: Clause): clause is WriteClause {
  return clause.kind !== 'call' && clause.kind !== 'merge' && isWrite(clause);
}

/** Weights are kept from one version of a graph to the next, which takes knowing all that they depend on. */
function refuseSubqueryInCost(operator: Operator): void {
  if (operator.kind === 'optional') operator.operators.forEach(refuseSubqueryInCost);
  const costs = operator.kind === 'search' ? roadsOf(operator.pattern).flatMap(({ cost }) => cost ?? []) : [];
  const found = costs.find(({ expression }) => hasSubquery(expression));
  if (found)
    throw unsupported('a subquery or a pattern in a cost', found.at as Position, 'Store its value as a property.');
}

/** One pattern with one quantifier at most gives each path once. Joins, loops and spreads may give it again. */
function mayRepeatPaths(clauses: readonly Clause[]): boolean {
  const patterns = clauses.flatMap((clause) => (clause.kind === 'match' ? clause.patterns : []));
  const loops = clauses.filter(
    ({ kind }, index) => kind === 'unwind' || kind === 'call' || (kind === 'spread' && index < clauses.length - 1),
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
