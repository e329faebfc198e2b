import { bytesOf } from '../expression/bytes.js';
import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel, spend } from '../expression/fuel.js';
import { operation } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import {
  CityValue,
  describe,
  isElement,
  isList,
  isMap,
  PathValue,
  RoadValue,
  type Row,
  type Value,
} from '../expression/values.js';
import type { Transaction } from '../graph/catalog.js';
import type { Draft } from '../graph/draft.js';
import type { Graph } from '../graph/graph.js';
import { mergeProperties, NO_PROPERTIES } from '../graph/properties.js';
import type { Assignment } from '../language/ast.js';
import { quote, WaylineError } from '../model/errors.js';
import { writtenName } from '../plan/names.js';
import type { Call, Write } from '../plan/nodes.js';
import type { Task } from '../runtime/task.js';
import { compileCall } from './call.js';
import type { Environment } from './environment.js';
import { compileInsert, type RowWriter } from './insert.js';

/** Makes a clause's changes for all its rows, and gives the rows as they are afterwards. */
export type Writer = (rows: Row[], transaction: Transaction, environment: Environment) => Task<Row[]>;

const BYTES_PER_WRITE = 300;

export function* compileWrite(clause: Write, scope: Scope): Task<Writer> {
  switch (clause.kind) {
    case 'insert': {
      const writers: RowWriter[] = [];
      for (const element of clause.elements) {
        writers.push(compileInsert(element, clause.refusesNull, scope));
        yield;
      }
      return eachRow(writers, false);
    }
    case 'set':
      return eachRow(
        clause.assignments.map((assignment) => compileAssignment(assignment, scope)),
        clause.isSequential,
      );
    case 'call':
      return compileWritingCall(clause, scope);
    case 'delete':
      return compileDelete(clause, scope);
    default:
      return function* (rows, transaction, environment) {
        yield;
        changeGraphs(clause, transaction, environment);
        return rows;
      };
  }
}

function changeGraphs(
  clause: Extract<Write, { name: string }>,
  transaction: Transaction,
  environment: Environment,
): void {
  if (clause.kind === 'dropGraph') {
    if (!clause.ifExists || transaction.has(clause.name)) transaction.dropGraph(clause.name);
    return;
  }
  if (!clause.ifNotExists || !transaction.has(clause.name)) transaction.createGraph(clause.name, clause.type);
  if (clause.isPartitioned) {
    environment.warn(
      'NOT_SHARDED',
      `Graph ${quote(clause.name)} is not sharded: PARTITION BY and SHARDS have no effect.`,
    );
  }
}

function eachRow(writers: readonly RowWriter[], isSequential: boolean): Writer {
  return function* (given, transaction, environment) {
    // Expressions must look at a finished version, never at the one being written.
    void environment.graph;
    const draft = transaction.draft(environment.graphName);
    const rows: Row[] = [];
    for (const each of given) {
      let row = each.slice();
      for (const write of writers) {
        environment.run.charge(BYTES_PER_WRITE);
        if (isSequential) row = refreshed(row, draft.current);
        write(row, draft, environment);
        yield;
      }
      rows.push(row);
    }
    return yield* refreshAll(rows, draft.snapshot());
  };
}

/** Each row's subqueries see what those before have written. */
function compileWritingCall(call: Call, scope: Scope): Writer {
  const rowsFor = compileCall(call, scope);
  return function* (given, transaction, environment) {
    const { graphName, run } = environment;
    const rows: Row[] = [];
    for (const each of given) {
      for (const row of rowsFor(refreshed(each, transaction.require(graphName)), () => environment.using(graphName))) {
        if (row !== undefined) run.charge(bytesOf(rows[rows.push(row) - 1]));
        yield;
      }
      run.release();
    }
    return yield* refreshAll(rows, transaction.require(graphName));
  };
}

function compileAssignment(assignment: Assignment, scope: Scope): RowWriter {
  const { name, at } = assignment.target;
  const { slot } = scope.require(name);
  const evaluate = assignment.kind === 'labels' ? () => null : compileExpression(assignment.value, scope);
  const fail = (problem: string): never => {
    throw new WaylineError('INVALID_QUERY', problem, at);
  };
  return (row, draft, environment) => {
    const target = row[slot] ?? null;
    if (target === null) return;
    const graph = draft.current;
    if (!isElement(target) || target.graph.uid !== graph.uid)
      return fail(`${writtenName(name)} is ${describe(target)}, not a city or road of this graph.`);
    let properties = (target instanceof CityValue ? graph.cities : graph.roads).properties(target.slot);
    let labels = target instanceof CityValue ? graph.cityLabels(target.slot) : [];
    const value = evaluate(row, environment);
    environment.run.charge(bytesOf(value));
    if (assignment.kind === 'property') {
      properties = mergeProperties(properties, Object.fromEntries([[assignment.key, value]]));
    } else if (assignment.kind === 'properties') {
      const changes = isElement(value) ? value.properties : value;
      if (!isMap(changes)) return fail(`Expected a map of properties, but found ${describe(value)}.`);
      properties = mergeProperties(assignment.keepsOthers ? properties : NO_PROPERTIES, changes);
    } else {
      if (target instanceof RoadValue)
        return fail("A road's label is fixed. Delete the road, and insert it with the new label.");
      labels = assignment.isRemoval
        ? labels.filter((label) => !assignment.labels.includes(label))
        : [...labels, ...assignment.labels];
    }
    if (target instanceof CityValue) draft.updateCity(target.slot, labels, properties);
    else draft.updateRoad(target.slot, properties);
  };
}

function compileDelete({ targets, detach, at }: Extract<Write, { kind: 'delete' }>, scope: Scope): Writer {
  const evaluate = compileExpression(operation('list', targets), scope);
  return function* (rows, transaction, environment) {
    const { uid } = environment.graph;
    const draft: Draft = transaction.draft(environment.graphName);
    // Cities go last, so that a statement may delete a city and its roads in any order.
    const cities = new Set<number>();
    const remove = (value: Value): void => {
      spend(1);
      if (isList(value)) value.forEach(remove);
      else if (value instanceof PathValue) remove([value.roads, value.cities]);
      else if (value instanceof RoadValue && value.graph.uid === uid) draft.deleteRoad(value.slot);
      else if (value instanceof CityValue && value.graph.uid === uid) cities.add(value.slot);
      else if (value !== null) {
        throw new WaylineError(
          'INVALID_QUERY',
          `DELETE takes cities, roads and paths of this graph, not ${describe(value)}.`,
          at,
        );
      }
    };
    for (const row of rows) {
      const values = evaluate(row, environment);
      refuel(ROW_FUEL);
      remove(values);
      yield;
    }
    if (cities.size > 0) draft.deleteCities(cities, detach);
    return yield* refreshAll(rows, draft.snapshot());
  };
}

function* refreshAll(rows: readonly Row[], graph: Graph): Task<Row[]> {
  const result: Row[] = [];
  for (const row of rows) {
    result.push(refreshed(row, graph));
    yield;
  }
  return result;
}

/** The row with its cities, roads and paths as `graph` has them. Deleted ones stay as they last were. */
function refreshed(row: Row, graph: Graph): Row {
  const refresh = (value: Value): Value => {
    spend(1);
    if (isList(value)) return value.map(refresh);
    if (isMap(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, refresh(item)]));
    if (!(isElement(value) || value instanceof PathValue) || value.graph.uid !== graph.uid) return value;
    if (value instanceof CityValue) return graph.cities.has(value.slot) ? new CityValue(graph, value.slot) : value;
    if (value instanceof RoadValue) return graph.roads.has(value.slot) ? new RoadValue(graph, value.slot) : value;
    const isWhole = graph.cities.has(value.start) && value.arcs.every((arc) => graph.roads.has(arc >> 1));
    return isWhole ? new PathValue(graph, value.start, value.arcs, value.cost, { total: value.details.total }) : value;
  };
  refuel(ROW_FUEL);
  return row.map(refresh);
}
