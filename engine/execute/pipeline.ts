import { bytesOf } from '../expression/bytes.js';
import { describe, type Row, type Value } from '../expression/values.js';
import type { Transaction } from '../graph/catalog.js';
import { WaylineError } from '../model/errors.js';
import { collect, mapStream, type Stream, type Task } from '../runtime/task.js';
import type { CompiledStage, CompiledStatement } from './compile.js';
import type { Environment } from './environment.js';
import { oneByOne, type Rows, streamOf, trimmed } from './rows.js';
import { warnOfMisspelling } from './spelling.js';

/** A statement under way: its rows so far, still lazy, and the graph that the next stage sees. */
class Pipeline {
  rows: Rows = streamOf([[]]);

  constructor(
    public environment: Environment,
    private readonly checksSpelling: boolean,
  ) {}

  /** All of the stage but a write. */
  add({ stage, pipe, use }: CompiledStage): void {
    if (this.checksSpelling) for (const mention of stage.mentions) warnOfMisspelling(mention, this.environment);
    this.rows = pipe(this.rows, this.environment);
    if (use === undefined || stage.barrier?.kind !== 'use') return;
    const name = use([], this.environment);
    if (typeof name !== 'string')
      throw new WaylineError('BAD_USER_INPUT', `A graph's name is a string, not ${describe(name)}.`, stage.barrier.at);
    this.environment = this.environment.using(name);
    // An unknown graph is an error even if no clause comes to read it.
    void this.environment.graph;
  }
}

export function readRows({ stages }: CompiledStatement, environment: Environment, checksSpelling = true): Rows {
  const pipeline = new Pipeline(environment, checksSpelling);
  for (const stage of stages) pipeline.add(stage);
  return pipeline.rows;
}

/** Runs a statement up to its last write. `held` is what the rows of that were charged; the next one's take their place. */
export function* runWrites(
  { stages }: CompiledStatement,
  transaction: Transaction,
  environment: Environment,
  held: { bytes: number },
  checksSpelling = true,
): Task<Pipeline> {
  const { run, trace } = environment;
  const pipeline = new Pipeline(environment, checksSpelling);
  for (const compiled of stages) {
    pipeline.add(compiled);
    const { stage, write, outputSlots } = compiled;
    if (write === undefined || stage.barrier === null) continue;
    const kept = (row: Row): Row => (stage.operators.length === 0 ? row : trimmed(row, outputSlots));
    const earlierBytes = held.bytes;
    const rows = yield* collect(mapStream(oneByOne(pipeline.rows), kept), (row) => {
      const bytes = bytesOf(row);
      held.bytes += bytes;
      run.charge(bytes);
    });
    if (rows.length === 0) yield;
    run.charge(-earlierBytes);
    held.bytes -= earlierBytes;
    run.release();
    const writing = write(rows, transaction, pipeline.environment);
    pipeline.rows = streamOf(yield* trace?.watch(stage.barrier, writing) ?? writing);
    pipeline.environment = pipeline.environment.using(pipeline.environment.graphName);
  }
  return pipeline;
}

/** Lets the environment, and those made from it, run a plan's subqueries. */
export function provideSubqueries(
  subqueries: readonly CompiledStatement[],
  transaction: Transaction | null,
  outer: Environment,
): void {
  if (subqueries.length === 0) return;
  const started = new Set<number>();
  const held = { bytes: 0 };
  outer.runSubquery = function* (index, environment) {
    const statement = subqueries[index];
    const isFirst = started.size < started.add(index).size;
    const writes = transaction !== null && statement.stages.some(({ write }) => write !== undefined);
    const rows = writes
      ? (yield* runWrites(statement, transaction, environment, held, isFirst)).rows
      : readRows(statement, environment, isFirst);
    yield* refunded(
      mapStream(oneByOne(rows), (row) => statement.slots.map((slot) => row[slot] ?? null)),
      environment,
    );
  };
}

/** Operators keep their charges until the run ends. Those of a subquery, which runs again and again, end with it. */
function* refunded(rows: Stream<readonly Value[]>, { run }: Environment): Stream<readonly Value[]> {
  let bytes = 0;
  const measured = <Result>(step: () => Result): Result => {
    const before = run.chargedBytes;
    const result = step();
    bytes += run.chargedBytes - before;
    return result;
  };
  try {
    for (let next = measured(() => rows.next()); !next.done; next = measured(() => rows.next())) yield next.value;
  } finally {
    measured(() => rows.return());
    run.charge(-Math.max(0, bytes));
  }
}
