import { compileExpression } from '../expression/compile.js';
import type { Evaluator } from '../expression/operator.js';
import { Scope } from '../expression/scope.js';
import type { Operator, Plan, Stage, Statement } from '../plan/nodes.js';
import { lastReads } from '../plan/walk.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { compileAggregate } from './aggregate.js';
import { compileCall } from './call.js';
import { compileCities } from './cities.js';
import { compileDistinct } from './distinct.js';
import { compileSearchWithDurations } from './duration-totals.js';
import { compileFilter } from './filter.js';
import { compileLet } from './let.js';
import { compileOptional } from './optional.js';
import { compileRoads } from './roads.js';
import { forEachRow, type Layout, type Pipe } from './rows.js';
import { compileSlice } from './slice.js';
import { compileSort } from './sort.js';
import { compileSpread, compileUnwind } from './unwind.js';
import { compileWrite, type Writer } from './writes.js';

/** It depends on no graph and no parameter's value, so it can be cached by its text. */
export interface CompiledPlan {
  readonly plan: Plan;
  readonly statements: readonly CompiledStatement[];
  readonly subqueries: readonly CompiledStatement[];
}

export interface CompiledStatement {
  readonly stages: readonly CompiledStage[];
  readonly columns: Statement['columns'];
  /** Where the rows of the last stage have the columns. */
  readonly slots: readonly number[];
}

export interface CompiledStage {
  readonly stage: Stage;
  readonly pipe: Pipe;
  readonly outputSlots: readonly number[];
  readonly use?: Evaluator;
  readonly write?: Writer;
}

export function* compilePlan(plan: Plan): Task<CompiledPlan> {
  const statements: CompiledStatement[] = [];
  for (const statement of [...plan.statements, ...plan.subqueries]) statements.push(yield* compileStatement(statement));
  const subqueries = statements.splice(plan.statements.length);
  return { plan, statements, subqueries };
}

function* compileStatement({ variables, stages, columns }: Statement): Task<CompiledStatement> {
  const scope = new Scope();
  for (const [name, kind] of variables) if ((scope.declare(name, kind) + 1) % STEPS_PER_PAUSE === 0) yield;
  const compiled: CompiledStage[] = [];
  for (const stage of stages) {
    const { operators, output, barrier } = stage;
    compiled.push({
      stage,
      pipe: yield* compileOperators(operators, output, scope),
      outputSlots: output.map((name) => scope.require(name).slot),
      use: barrier?.kind === 'use' ? compileExpression(barrier.graph, scope) : undefined,
      write: barrier === null || barrier.kind === 'use' ? undefined : yield* compileWrite(barrier, scope),
    });
    yield;
  }
  return { stages: compiled, columns, slots: compiled[compiled.length - 1].outputSlots };
}

function* compileOperators(operators: readonly Operator[], output: readonly string[], scope: Scope): Task<Pipe> {
  const reads = lastReads(operators, output);
  const pipes: Pipe[] = [];
  for (const [index, operator] of operators.entries()) {
    yield;
    const isLive = (name: string): boolean => (reads.get(name) ?? -1) > index;
    const live = (): string[] => [...reads.keys()].filter(isLive);
    pipes.push(
      operator.kind === 'optional'
        ? compileOptional(yield* compileOperators(operator.operators, live(), scope))
        : compileOperator(operator, { scope, isLive, live }),
    );
  }
  return (input, environment) => {
    let rows = input;
    for (let index = 0; index < pipes.length; index++) {
      rows = pipes[index](rows, environment);
      if (environment.trace) rows = environment.trace.watch(operators[index], rows);
    }
    return rows;
  };
}

function compileOperator(operator: Exclude<Operator, { kind: 'optional' }>, layout: Layout): Pipe {
  switch (operator.kind) {
    case 'cities':
      return compileCities(operator, layout);
    case 'roads':
      return compileRoads(operator, layout);
    case 'search':
      return compileSearchWithDurations(operator, layout);
    case 'filter':
      return compileFilter(operator.conditions, layout.scope);
    case 'let':
      return compileLet(operator, layout);
    case 'unwind':
      return compileUnwind(operator, layout);
    case 'spread':
      return compileSpread(operator, layout);
    case 'call': {
      const rowsFor = compileCall(operator, layout.scope);
      return forEachRow((row, environment) => rowsFor(row, () => environment));
    }
    case 'aggregate':
      return compileAggregate(operator, layout);
    case 'distinct':
      return compileDistinct(operator, layout);
    case 'sort':
      return compileSort(operator, layout);
    case 'slice':
      return compileSlice(operator);
  }
}
