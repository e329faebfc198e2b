import { toResultJson, toResultJsonWithPauses } from '../expression/conversions.js';
import { bytesMade, fuelUsed, ROW_FUEL, refuel } from '../expression/fuel.js';
import { pathBehind } from '../expression/traversal-path.js';
import { describe, PathValue, type Row, type Value } from '../expression/values.js';
import { Batch } from '../expression/vector.js';
import type { Transaction } from '../graph/catalog.js';
import { type Json, toJson } from '../graph/properties.js';
import { WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { mayBeMisspelt } from '../plan/names.js';
import type { Plan } from '../plan/nodes.js';
import { collect, type Stream, type Task } from '../runtime/task.js';
import type { CompiledPlan, CompiledStatement } from './compile.js';
import type { Environment } from './environment.js';
import { provideSubqueries, readRows, runWrites } from './pipeline.js';
import { oneByOne, type Rows, rowsIn } from './rows.js';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();

export function bindParameters(
  script: Pick<Plan, 'parameters'>,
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

export function* planPaths(
  { plan, statements: [statement], subqueries }: CompiledPlan,
  environment: Environment,
): Stream<PathValue> {
  environment.joinsNumbersToText = plan.dialect === 'CYPHER';
  provideSubqueries(subqueries, null, environment);
  const pathOf = (row: Row): PathValue | undefined => {
    const value = row[statement.slots[0]] ?? null;
    const path = pathBehind(value) ?? value;
    if (path === null || path instanceof PathValue) return path ?? undefined;
    throw new WaylineError('INVALID_QUERY', `This statement returns ${describe(path)}, not a path. Use \`table\`.`);
  };
  for (const item of readRows(statement, environment)) {
    if (item instanceof Batch) for (const row of rowsIn(item)) yield pathOf(row);
    else yield item && pathOf(item);
  }
}

export function planTable(
  { plan, statements: [statement], subqueries }: CompiledPlan,
  environment: Environment,
): Task<Table> {
  environment.joinsNumbersToText = plan.dialect === 'CYPHER';
  provideSubqueries(subqueries, null, environment);
  return toTable(readRows(statement, environment), statement, plan, environment);
}

/** Runs every statement, and gives what the last RETURN projects. A USE lasts for the statements after it. */
export function* executePlan(
  { plan, statements, subqueries }: CompiledPlan,
  transaction: Transaction,
  start: Environment,
): Task<Table | null> {
  start.joinsNumbersToText = plan.dialect === 'CYPHER';
  provideSubqueries(subqueries, transaction, start);
  let environment = start;
  let table: Table | null = null;
  const held = { bytes: 0 };
  for (const statement of statements) {
    const pipeline = yield* runWrites(statement, transaction, environment, held);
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
