import { bytesOf } from '../expression/bytes.js';
import { toResultJson, toResultJsonWithPauses } from '../expression/conversions.js';
import { bytesMade, fuelUsed, ROW_FUEL, refuel } from '../expression/fuel.js';
import { describe, PathValue, type Row, type Value } from '../expression/values.js';
import { Batch } from '../expression/vector.js';
import type { Transaction } from '../graph/catalog.js';
import { type Json, toJson } from '../graph/properties.js';
import { WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { mayBeMisspelt } from '../plan/names.js';
import type { Plan } from '../plan/nodes.js';
import { collect, mapStream, type Stream, type Task } from '../runtime/task.js';
import type { CompiledPlan, CompiledStage, CompiledStatement } from './compile.js';
import type { Environment } from './environment.js';
import { oneByOne, type Rows, rowsIn, streamOf, trimmed } from './rows.js';
import { warnOfMisspelling } from './spelling.js';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

export function bindParameters(
  script: Plan,
  given: Readonly<Record<string, unknown>> | null | undefined,
): ReadonlyMap<string, Value> {
  if (script.parameters.length === 0) return NO_PARAMETERS;
  const values = new Map<string, Value>();
  for (const { name, at } of script.parameters) {
    if (!given || !Object.hasOwn(given, name)) {
      const advice = didYouMean(name, Object.keys(given ?? {}).filter(mayBeMisspelt)) || ' Add it to `parameters`.';
      throw new WaylineError('BAD_USER_INPUT', `The parameter ${name} has no value.${advice}`, at);
    }
    if (!values.has(name)) values.set(name, toJson(given[name] ?? null, name));
  }
  return values;
}

/** A statement under way: its rows so far, still lazy, and the graph that the next stage sees. */
class Pipeline {
  rows: Rows = streamOf([[]]);

  constructor(public environment: Environment) {}

  /** All of the stage but a write. */
  add({ stage, pipe, use }: CompiledStage): void {
    for (const mention of stage.mentions) warnOfMisspelling(mention, this.environment);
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

function readRows({ stages }: CompiledStatement, environment: Environment): Rows {
  const pipeline = new Pipeline(environment);
  for (const stage of stages) pipeline.add(stage);
  return pipeline.rows;
}

export function* planPaths({ statements: [statement] }: CompiledPlan, environment: Environment): Stream<PathValue> {
  const pathOf = (row: Row): PathValue | undefined => {
    const path = row[statement.slots[0]] ?? null;
    if (path === null || path instanceof PathValue) return path ?? undefined;
    throw new WaylineError('INVALID_QUERY', `This statement returns ${describe(path)}, not a path. Use \`table\`.`);
  };
  for (const item of readRows(statement, environment)) {
    if (item instanceof Batch) for (const row of rowsIn(item)) yield pathOf(row);
    else yield item && pathOf(item);
  }
}

export function planTable({ plan, statements: [statement] }: CompiledPlan, environment: Environment): Task<Table> {
  return toTable(readRows(statement, environment), statement, plan, environment);
}

/** Runs every statement, and gives what the last RETURN projects. A USE lasts for the statements after it. */
export function* executePlan(
  { plan, statements }: CompiledPlan,
  transaction: Transaction,
  start: Environment,
): Task<Table | null> {
  const { run, trace } = start;
  let environment = start;
  let table: Table | null = null;
  /** What the rows of the last write were charged. Those of the next one take their place. */
  let rowBytes = 0;
  for (const statement of statements) {
    const pipeline = new Pipeline(environment);
    for (const compiled of statement.stages) {
      pipeline.add(compiled);
      const { stage, write, outputSlots } = compiled;
      if (write === undefined || stage.barrier === null) continue;
      const kept = (row: Row): Row => (stage.operators.length === 0 ? row : trimmed(row, outputSlots));
      const earlierBytes = rowBytes;
      const rows = yield* collect(mapStream(oneByOne(pipeline.rows), kept), (row) => {
        const bytes = bytesOf(row);
        rowBytes += bytes;
        run.charge(bytes);
      });
      if (rows.length === 0) yield;
      run.charge(-earlierBytes);
      rowBytes -= earlierBytes;
      run.release();
      const writing = write(rows, transaction, pipeline.environment);
      pipeline.rows = streamOf(yield* trace?.watch(stage.barrier, writing) ?? writing);
      pipeline.environment = pipeline.environment.using(pipeline.environment.graphName);
    }
    environment = pipeline.environment;
    if (statement.columns !== null) table = yield* toTable(pipeline.rows, statement, plan, environment);
    else for (const _ of pipeline.rows) yield;
  }
  return table;
}

function* toTable(
  rows: Rows,
  { columns, slots }: CompiledStatement,
  { dialect }: Plan,
  { run }: Environment,
): Task<Table> {
  const withKeys = dialect === 'AQL';
  function* converted(): Stream<Json[]> {
    for (const row of oneByOne(rows)) {
      if (row === undefined) {
        yield;
        continue;
      }
      refuel(ROW_FUEL);
      const cells: Json[] = [];
      for (const slot of slots) {
        const value = row[slot] ?? null;
        const isPlain = typeof value !== 'object' || value === null;
        cells.push(isPlain ? toResultJson(value, withKeys) : yield* toResultJsonWithPauses(value, withKeys));
      }
      run.charge(bytesMade());
      run.countResult(fuelUsed());
      yield cells;
    }
  }
  return { columns: columns ?? [], rows: yield* collect(converted()) };
}
