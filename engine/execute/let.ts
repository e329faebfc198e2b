import { compileByColumn } from '../expression/by-column.js';
import { compileExpression } from '../expression/compile.js';
import { bytesMade } from '../expression/fuel.js';
import { evaluateWithPauses } from '../expression/loops.js';
import { hasLoop } from '../expression/nodes.js';
import { Batch, Vector } from '../expression/vector.js';
import type { Let } from '../plan/nodes.js';
import { isPauseDue } from '../runtime/stretch.js';
import { Workspace } from '../runtime/workspace.js';
import type { Environment } from './environment.js';
import { type Layout, type Pipe, rowsIn } from './rows.js';

/** Bounds the work on a batch between two pauses. */
const MAX_BY_COLUMN = 8;

export function compileLet({ bindings }: Let, { scope }: Layout): Pipe {
  const steps = bindings.map(({ name, value }) => ({
    slot: scope.require(name).slot,
    evaluate: compileExpression(value, scope),
    mayPause: hasLoop(value),
    byColumn: compileByColumn(value, scope),
  }));
  const extended = (batch: Batch, own: Vector[], environment: Environment): Batch | undefined => {
    const vectors = new Map(batch.vectors);
    const result = new Batch(batch.graph, batch.row, vectors, batch.count);
    for (const [index, { slot, byColumn }] of steps.entries()) {
      const values = byColumn(result, environment);
      // Coded values take memory, which is charged row by row.
      if (values.type === 'coded' || !values.isKnown(batch.count)) return undefined;
      own[index] ??= new Vector();
      vectors.set(slot, own[index].copyOf(values, batch.count));
    }
    return result;
  };
  return function* (input, environment) {
    const [held, own]: [Workspace, Vector[]] = [new Workspace(environment.run), []];
    try {
      for (const item of input) {
        const batch =
          item instanceof Batch && steps.length <= MAX_BY_COLUMN ? extended(item, own, environment) : undefined;
        if (item === undefined || batch !== undefined) {
          yield batch;
          continue;
        }
        for (const row of item instanceof Batch ? rowsIn(item) : [item.slice()]) {
          for (const { slot, evaluate, mayPause } of steps) {
            row[slot] = mayPause ? yield* evaluateWithPauses(evaluate, row, environment) : evaluate(row, environment);
            held.charge(bytesMade());
            if (isPauseDue()) yield;
          }
          yield row;
          held.release();
        }
      }
    } finally {
      held.release();
    }
  };
}
