import { type Accumulator, accumulatorFor } from '../expression/aggregates.js';
import { type ColumnEvaluator, compileByColumn } from '../expression/by-column.js';
import { bytesOf } from '../expression/bytes.js';
import { located } from '../expression/call.js';
import { compileExpression } from '../expression/compile.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { keyOf } from '../expression/key.js';
import { isCall, operation } from '../expression/nodes.js';
import type { Evaluator } from '../expression/operator.js';
import type { ElementValue, Row, Value } from '../expression/values.js';
import { Batch, NULL, VECTOR_SIZE, Vector } from '../expression/vector.js';
import { roughSum } from '../expression/vector-loops.js';
import { holdsElements } from '../expression/vector-reads.js';
import type { Aggregate } from '../plan/nodes.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Environment } from './environment.js';
import { type Layout, type Pipe, rowsIn } from './rows.js';
import { Seen } from './seen.js';

interface Call {
  readonly node: Aggregate['calls'][number]['value'];
  readonly argument: Evaluator;
  readonly byColumn: ColumnEvaluator;
}

interface Group {
  readonly keys: readonly Value[];
  readonly accumulators: readonly Accumulator[];
  /** For the calls with DISTINCT. */
  readonly seen: readonly (Seen | null)[];
}

const BYTES_PER_CALL = 300;
/** A batch with more keys and calls, or with more groups, is taken row by row. */
const MAX_BY_COLUMN = 12;

export function compileAggregate({ keys, calls }: Aggregate, { scope }: Layout): Pipe {
  const keysOf = compileExpression(
    operation(
      'list',
      keys.map(({ value }) => value),
    ),
    scope,
  );
  const keysByColumn = keys.map(({ value }) => compileByColumn(value, scope));
  const compiled = calls.map(({ value: node }): Call => {
    const [operand] = node.operands;
    return { node, argument: compileExpression(operand, scope), byColumn: compileByColumn(operand, scope) };
  });
  const slots = [...keys, ...calls].map(({ name }) => scope.require(name).slot);
  const isByColumn =
    slots.length <= MAX_BY_COLUMN && calls.every(({ value }) => isCall(value, 'count', 'sum', 'avg', 'min', 'max'));
  return function* (input, environment) {
    const groups = new Groups(compiled, environment);
    const only = keys.length === 0 ? groups.of([]) : undefined;
    for (const item of input) {
      yield;
      if (item === undefined || (item instanceof Batch && isByColumn && groups.addBatch(item, keysByColumn))) continue;
      for (const row of item instanceof Batch ? rowsIn(item) : [item]) {
        const group = only ?? groups.of(keysOf(row, environment) as Value[]);
        for (let index = 0; index < compiled.length; index++) {
          groups.add(group, index, row);
          if (isPauseDue()) yield;
        }
        if (isPauseDue()) yield;
      }
    }
    for (const { keys: values, accumulators } of groups.all.values()) {
      const row: Row = [];
      for (const [index, value] of [...values, ...accumulators.map((each) => each.result())].entries())
        row[slots[index]] = value;
      yield row;
    }
  };
}

const numbers = new Float64Array(VECTOR_SIZE);

class Groups {
  readonly all = new Map<string, Group>();
  private readonly vectors: Vector[] = [];

  constructor(
    private readonly calls: readonly Call[],
    private readonly environment: Environment,
  ) {}

  of(keys: readonly Value[]): Group {
    refuel(ROW_FUEL);
    const key = keyOf(keys);
    let group = this.all.get(key);
    if (group === undefined) {
      const { run } = this.environment;
      run.charge(bytesOf(keys) + 2 * key.length + BYTES_PER_CALL * (this.calls.length + 1));
      const accumulators = this.calls.map(({ node }) => accumulatorFor({ ...node, isDistinct: false }));
      group = { keys, accumulators, seen: this.calls.map(({ node }) => (node.isDistinct ? new Seen(run) : null)) };
      this.all.set(key, group);
    }
    return group;
  }

  add({ accumulators, seen }: Group, index: number, row: Row): void {
    const { environment } = this;
    const { node, argument } = this.calls[index];
    const value = argument(row, environment);
    if (value === null || seen[index]?.add([value]) === false) return;
    if (located(() => accumulators[index].add(value), node.at)(row, environment))
      environment.run.charge(bytesOf(value));
  }

  /** Returns false, having added nothing, if the batch needs more than numbers and a few groups. */
  addBatch(batch: Batch, keysByColumn: readonly ColumnEvaluator[]): boolean {
    const vectors = [...keysByColumn, ...this.calls.map(({ byColumn }) => byColumn)].map((evaluate, index) => {
      this.vectors[index] ??= new Vector();
      return this.vectors[index].copyOf(evaluate(batch, this.environment), batch.count);
    });
    const [keys, operands] = [vectors.slice(0, keysByColumn.length), vectors.slice(keysByColumn.length)];
    const suits = (operand: Vector, index: number): boolean => {
      const { node } = this.calls[index];
      if (isCall(node, 'count')) return !node.isDistinct || holdsElements(operand);
      return !node.isDistinct && (operand.type === 'number' || operand.type === 'null');
    };
    if (!operands.every(suits) || !vectors.every((vector) => vector.isKnown(batch.count))) return false;
    const codesByKey = keys.map((key) => fewCodes(key, batch.count));
    const varying = codesByKey.flatMap((codes, index) => (codes.length === 1 ? [] : [index]));
    if (varying.length > 1 || codesByKey.some((codes) => codes.length > MAX_BY_COLUMN)) return false;
    const splitter: Vector | undefined = keys[varying[0]];
    for (const code of codesByKey[varying[0]] ?? [0]) {
      const group = this.of(keys.map((key) => key.valueFor(key === splitter ? code : key.codes[0], batch.graph)));
      for (const [index, operand] of operands.entries()) {
        let count = pickValues(operand.codes, splitter?.codes, code, batch.count);
        const seen = group.seen[index];
        if (seen !== null && count > 0)
          count = countNew(seen, operand.valueFor(numbers[0], batch.graph) as ElementValue, count);
        group.accumulators[index].addNumbers?.(numbers, count);
      }
    }
    return true;
  }
}

/** The distinct codes, as far as it takes to know that there are too many. */
function fewCodes({ codes }: Vector, count: number): number[] {
  const found = [codes[0]];
  for (let i = 1; i < count && found.length <= MAX_BY_COLUMN; i++)
    if (codes[i] !== codes[i - 1] && !found.includes(codes[i])) found.push(codes[i]);
  return found;
}

/** Puts into `numbers` the codes that are not null, of the rows whose key is `key`. */
function pickValues(codes: Float64Array, keys: Float64Array | undefined, key: number, count: number): number {
  if (keys === undefined && Number.isFinite(roughSum(codes, count))) {
    numbers.set(codes);
    return count;
  }
  let picked = 0;
  const absent = +NULL;
  for (let i = 0; i < count; i++) {
    numbers[picked] = codes[i];
    if (codes[i] !== absent && (keys === undefined || keys[i] === key)) picked++;
  }
  return picked;
}

function countNew(seen: Seen, sample: ElementValue, count: number): number {
  const slots = seen.slotsBeside([], sample);
  let added = 0;
  for (let i = 0; i < count; i++) if (slots.add(numbers[i] | 0)) added++;
  return added;
}
