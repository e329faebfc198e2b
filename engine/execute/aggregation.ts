import { type Accumulator, type AggregateCall, accumulatorFor, isAggregate } from '../expression/aggregates.js';
import { bytesOf } from '../expression/bytes.js';
import { keyOf } from '../expression/compare.js';
import { checkArity, compileExpression, groupVariableOf, located } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { type Expression, hiddenName, rewrite, someNode, variable } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import { WaylineError } from '../model/errors.js';
import { canonicalText } from '../plan/arc-expression.js';
import type { Stage } from '../plan/environment.js';

/** Whether the node aggregates over rows, rather than along a group variable within one. */
function isOverRows(node: Expression, scope: Scope): node is AggregateCall {
  return isAggregate(node) && groupVariableOf(node, scope) === undefined;
}

export function aggregatesRows(expression: Expression, scope: Scope): boolean {
  return someNode(expression, (node) => isOverRows(node, scope));
}

/** Turns rows into one for each group: its first, with the aggregates' results in slots of their own. */
export class Aggregation {
  private readonly input: Scope;
  private readonly calls: { readonly call: AggregateCall; readonly slot: number }[] = [];
  private readonly keyTexts: ReadonlySet<string>;

  constructor(
    private readonly keys: readonly Expression[],
    private readonly scope: Scope,
  ) {
    this.input = scope.copy();
    refuel(ROW_FUEL);
    this.keyTexts = new Set(keys.map(canonicalText));
  }

  /** The expression for a group's row. Outside aggregates it may read only keys, and the `aliases` of the output. */
  overGroups(expression: Expression, aliases: readonly string[] = []): Expression {
    return rewrite(
      expression,
      (node) => {
        if (isOverRows(node, this.input)) return variable(this.add(node));
        if (this.keyTexts.has(canonicalText(node))) return node;
        if (node.kind !== 'variable') return undefined;
        this.input.require(node.name, node.at);
        const message = `${node.name} differs within a group. Group by it, or put it in an aggregate such as collect().`;
        throw new WaylineError('INVALID_QUERY', message, node.at);
      },
      aliases,
    );
  }

  /** Call once every expression has been through `overGroups`. */
  stage(): Stage {
    const keys = this.keys.map((key) => compileExpression(key, this.input));
    const calls = this.calls.map(({ call, slot }) => ({
      call,
      slot,
      argument: compileExpression(call.operands[0], this.input),
    }));
    const newGroup = (row: Row): { row: Row; accumulators: Accumulator[] } => ({
      row: row.slice(),
      accumulators: calls.map(({ call }) => accumulatorFor(call)),
    });
    return function* (input, environment) {
      const groups = new Map(keys.length === 0 ? [['[]', newGroup([])]] : []);
      for (const row of input) {
        yield;
        if (row === undefined) continue;
        const values = keys.map((key) => key(row, environment));
        refuel(ROW_FUEL);
        const key = keyOf(values);
        let group = groups.get(key);
        if (group === undefined) {
          environment.run.charge(bytesOf(row) + key.length + 200 * (calls.length + 1));
          group = newGroup(row);
          groups.set(key, group);
        }
        for (const [i, { call, argument }] of calls.entries()) {
          const value = argument(row, environment);
          const accumulator: Accumulator = group.accumulators[i];
          if (located(() => accumulator.add(value), call.at)(row, environment)) environment.run.charge(bytesOf(value));
        }
      }
      for (const { row, accumulators } of groups.values()) {
        for (const [i, { slot }] of calls.entries()) row[slot] = accumulators[i].result();
        yield row;
      }
    };
  }

  private add(call: AggregateCall): string {
    checkArity(call, 1, 1);
    const name = hiddenName(`aggregate${this.calls.length}`);
    this.calls.push({ call, slot: this.scope.declare(name) });
    return name;
  }
}
