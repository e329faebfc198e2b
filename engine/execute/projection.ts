import { keyOf } from '../expression/compare.js';
import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { type Expression, isHidden, variable } from '../expression/nodes.js';
import { Scope, type VariableKind } from '../expression/scope.js';
import type { ProjectClause, ProjectionItem } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import { chain, type Stage } from '../plan/environment.js';
import { mapStream } from '../runtime/task.js';
import { Aggregation, aggregatesRows } from './aggregation.js';
import { planSlice } from './row-clauses.js';
import { planSort } from './sort.js';

export interface Projection {
  readonly stage: Stage;
  /** Its names are the columns, in the order of their slots. */
  readonly output: Scope;
}

/** The items with `*` spelled out, in alphabetical order. */
export function itemsOf({ keepsAll, items, at }: ProjectClause, scope: Scope): ProjectionItem[] {
  const names = keepsAll ? scope.names.filter((name) => !isHidden(name)).sort() : [];
  return [...names.map((name) => ({ value: variable(name), name, at })), ...items];
}

export function mergesRows(clause: ProjectClause, scope: Scope): boolean {
  return clause.groupBy !== undefined || clause.items.some(({ value }) => aggregatesRows(value, scope));
}

/** RETURN and WITH: group, compute the items, drop repeats, sort, and page, in that order. */
export function planProjection(clause: ProjectClause, input: Scope): Projection {
  const items = itemsOf(clause, input);
  if (items.length === 0)
    throw new WaylineError('INVALID_QUERY', "There are no variables for '*' to stand for.", clause.at);
  const scope = input.copy();
  const aggregation = mergesRows(clause, input)
    ? new Aggregation(groupingKeys(clause, items, input), scope)
    : undefined;
  const names = items.map(({ name }) => name);
  const values = items.map(({ value }) => aggregation?.overGroups(value) ?? value);
  const sortKeys = clause.orderBy?.map((key) => ({
    ...key,
    value: aggregation?.overGroups(key.value, names) ?? key.value,
  }));
  const evaluators = values.map((value) => compileExpression(value, scope));
  const kindOf = ({ value }: ProjectionItem): VariableKind =>
    value.kind === 'variable' ? input.require(value.name).kind : 'value';
  const output = new Scope();
  for (const item of items) {
    if (output.has(item.name))
      throw new WaylineError('INVALID_QUERY', `Two columns are named ${item.name}. Rename one with AS.`, item.at);
    output.declare(item.name, kindOf(item));
  }

  const stages: Stage[] = aggregation ? [aggregation.stage()] : [];
  if (sortKeys === undefined) {
    stages.push((rows, environment) =>
      mapStream(rows, (row) => evaluators.map((evaluate) => evaluate(row, environment))),
    );
    if (clause.isDistinct) stages.push(distinctBy(items.map((_, slot) => slot)));
  } else {
    // Sort keys see both the columns and what came before them.
    const slots = items.map((item) => scope.declare(item.name, kindOf(item)));
    stages.push((rows, environment) =>
      mapStream(rows, (given) => {
        const columns = evaluators.map((evaluate) => evaluate(given, environment));
        const row = given.slice();
        for (const [i, slot] of slots.entries()) row[slot] = columns[i];
        return row;
      }),
    );
    if (clause.isDistinct) stages.push(distinctBy(slots));
    stages.push(planSort(sortKeys, scope, clause), (rows) => mapStream(rows, (row) => slots.map((slot) => row[slot])));
  }
  if (clause.offset || clause.limit) stages.push(planSlice(clause));
  return { stage: chain(stages), output };
}

function groupingKeys({ groupBy }: ProjectClause, items: readonly ProjectionItem[], scope: Scope): Expression[] {
  if (groupBy === undefined) return items.map(({ value }) => value).filter((value) => !aggregatesRows(value, scope));
  return groupBy.flatMap((key) => {
    const aliased = items.find(({ name }) => key.kind === 'variable' && key.name === name);
    return aliased && !aggregatesRows(aliased.value, scope) ? [aliased.value] : [key];
  });
}

export function distinctBy(slots: readonly number[]): Stage {
  return (input, environment) => {
    const seen = new Set<string>();
    return mapStream(input, (row) => {
      refuel(ROW_FUEL);
      const key = keyOf(slots.map((slot) => row[slot]));
      if (seen.has(key)) return undefined;
      environment.run.charge(64 + key.length);
      seen.add(key);
      return row;
    });
  };
}
