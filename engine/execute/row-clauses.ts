import { compileConditions, compileExpression } from '../expression/compile.js';
import type { Expression } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { describe, isList, type PathValue } from '../expression/values.js';
import type { Binding, Clause, RowClause } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import { type Page, planPage } from '../plan/counts.js';
import { forEachRow, type Stage } from '../plan/environment.js';
import { mapStream, slice } from '../runtime/task.js';
import { planSort } from './sort.js';

export function planRowClause(clause: RowClause, next: Clause | undefined, scope: Scope): Stage {
  switch (clause.kind) {
    case 'filter':
      return planFilter([clause.condition], scope);
    case 'let':
      return planLet(clause.bindings, scope);
    case 'unwind':
      return planUnwind(clause, scope);
    case 'spread':
      return planSpread(clause, scope);
    case 'sort':
      return planSort(clause.keys, scope, next?.kind === 'slice' ? next : undefined);
    case 'slice':
      return planSlice(clause);
  }
}

export function planFilter(conditions: readonly Expression[], scope: Scope): Stage {
  const holds = compileConditions(conditions, scope);
  return (input, environment) => mapStream(input, (row) => (holds(row, environment) ? row : undefined));
}

export function planLet(bindings: readonly Binding[], scope: Scope): Stage {
  const steps = bindings.map(({ variable, value }) => {
    const evaluate = compileExpression(value, scope);
    return {
      evaluate,
      slot: scope.introduce(variable, value.kind === 'variable' ? scope.require(value.name).kind : 'value'),
    };
  });
  return (input, environment) =>
    mapStream(input, (given) => {
      const row = given.slice();
      for (const { slot, evaluate } of steps) row[slot] = evaluate(row, environment);
      return row;
    });
}

export function planSlice(page: Page): Stage {
  const pageOf = planPage(page);
  return (input, environment) => {
    const { offset, limit } = pageOf(environment);
    return slice(input, offset, limit);
  };
}

function planUnwind({ variable, list, at }: Extract<RowClause, { kind: 'unwind' }>, scope: Scope): Stage {
  const evaluate = compileExpression(list, scope);
  const slot = scope.introduce(variable);
  return forEachRow(function* (given, environment) {
    const items = evaluate(given, environment) ?? [];
    if (!isList(items))
      throw new WaylineError('INVALID_QUERY', `Expected a list to loop over, but found ${describe(items)}.`, at);
    for (const item of items) {
      const row = given.slice();
      row[slot] = item;
      yield row;
    }
  });
}

function planSpread({ path, city, road }: Extract<RowClause, { kind: 'spread' }>, scope: Scope): Stage {
  const pathSlot = scope.require(path.name).slot;
  const citySlot = scope.introduce(city, 'city');
  const roadSlot = road && scope.introduce(road, 'road');
  return forEachRow(function* (given) {
    const { cities, roads } = given[pathSlot] as PathValue;
    for (const [index, stop] of cities.entries()) {
      const row = given.slice();
      row[citySlot] = stop;
      if (roadSlot !== undefined) row[roadSlot] = index === 0 ? null : roads[index - 1];
      yield row;
    }
  });
}
