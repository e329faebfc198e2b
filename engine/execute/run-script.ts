import { bytesOf } from '../expression/bytes.js';
import { toResultJson } from '../expression/conversions.js';
import { fuelUsed, ROW_FUEL, refuel } from '../expression/fuel.js';
import { describe, PathValue, type Row, type Value } from '../expression/values.js';
import type { Transaction } from '../graph/catalog.js';
import { type Json, toJson } from '../graph/properties.js';
import { WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { type Environment, streamOf } from '../plan/environment.js';
import { warnOfMisspelling } from '../plan/spelling.js';
import { collect, mapStream, type Stream, type Task } from '../runtime/task.js';
import type { CompiledScript, Statement, Step } from './compile-script.js';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

export function bindParameters(
  script: CompiledScript,
  given: Readonly<Record<string, unknown>> | null | undefined,
): ReadonlyMap<string, Value> {
  if (script.parameters.length === 0) return NO_PARAMETERS;
  const values = new Map<string, Value>();
  for (const { name, at } of script.parameters) {
    if (!given || !Object.hasOwn(given, name)) {
      const advice = didYouMean(name, Object.keys(given ?? {})) || ' Add it to `parameters`.';
      throw new WaylineError('BAD_USER_INPUT', `The parameter ${name} has no value.${advice}`, at);
    }
    if (!values.has(name)) values.set(name, toJson(given[name] ?? null, name));
  }
  return values;
}

/** A statement under way: its rows so far, still lazy, and the graph that the next clause sees. */
class Pipeline {
  rows: Stream<Row> = streamOf([[]]);

  constructor(public environment: Environment) {}

  add(step: Exclude<Step, { kind: 'write' }>): void {
    if (step.kind === 'stage') {
      for (const mention of step.mentions) warnOfMisspelling(mention, this.environment);
      this.rows = step.stage(this.rows, this.environment);
      return;
    }
    const name = step.graph([], this.environment);
    if (typeof name !== 'string')
      throw new WaylineError('BAD_USER_INPUT', `A graph's name is a string, not ${describe(name)}.`, step.at);
    this.environment = this.environment.using(name);
    // An unknown graph is an error even if no clause comes to read it.
    void this.environment.graph;
  }
}

function readRows({ steps }: Statement, environment: Environment): Stream<Row> {
  const pipeline = new Pipeline(environment);
  for (const step of steps) if (step.kind !== 'write') pipeline.add(step);
  return pipeline.rows;
}

export function scriptPaths(script: CompiledScript, environment: Environment): Stream<PathValue> {
  return mapStream(readRows(script.statements[0], environment), ([path]) => {
    if (path === null || path instanceof PathValue) return path ?? undefined;
    throw new WaylineError('INVALID_QUERY', `This statement returns ${describe(path)}, not a path. Use \`table\`.`);
  });
}

export function scriptTable(script: CompiledScript, environment: Environment): Task<Table> {
  const [statement] = script.statements;
  return toTable(readRows(statement, environment), statement.columns ?? [], script, environment);
}

/** Runs every statement, and gives what the last RETURN projects. A USE lasts for the statements after it. */
export function* executeScript(
  script: CompiledScript,
  transaction: Transaction,
  start: Environment,
): Task<Table | null> {
  const { run } = start;
  let environment = start;
  let table: Table | null = null;
  for (const { steps, columns } of script.statements) {
    const pipeline = new Pipeline(environment);
    for (const step of steps) {
      if (step.kind !== 'write') {
        pipeline.add(step);
        continue;
      }
      const rows = yield* collect(pipeline.rows, (row) => run.charge(bytesOf(row)));
      run.release();
      pipeline.rows = streamOf(yield* step.write(rows, transaction, pipeline.environment));
      pipeline.environment = pipeline.environment.using(pipeline.environment.graphName);
    }
    environment = pipeline.environment;
    if (columns !== null) table = yield* toTable(pipeline.rows, columns, script, environment);
    else for (const _ of pipeline.rows) yield;
  }
  return table;
}

function* toTable(
  rows: Stream<Row>,
  columns: readonly string[],
  { dialect }: CompiledScript,
  { run }: Environment,
): Task<Table> {
  const converted = mapStream(rows, (row) => {
    refuel(ROW_FUEL);
    const cells = row.map((value) => toResultJson(value, dialect === 'AQL'));
    run.countResult(fuelUsed());
    return cells;
  });
  return { columns, rows: yield* collect(converted) };
}
