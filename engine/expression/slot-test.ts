import { CHUNK_BITS, CHUNK_SIZE } from '../graph/column.js';
import { compileConditionByColumn } from './by-column.js';
import { compileConditions } from './compile.js';
import { SEARCH_FUEL } from './fuel.js';
import { conjunction, type Expression, refuseRandom } from './nodes.js';
import type { Context } from './operator.js';
import type { Scope } from './scope.js';
import type { Row } from './values.js';
import type { Batch } from './vector.js';

/** How the things that a search tests, cities or arcs, become rows. They go in blocks, one for each chunk of a column. */
export interface Binder {
  bind(row: Row, item: number): void;
  /** A batch in which row `i` is the item `first + i`. */
  block(row: Row, first: number, most: number): Batch;
}

/** Evaluating a block by column takes about as long as this many of its items by value. */
const ASKS_BEFORE_BLOCK = 128;

/** In a block, beside 0 and 1. */
const UNDECIDED = 2;

/** A test for a search, which may ask about a few items or about all. One that is never asked about raises nothing. */
export function compileSlotTest(
  conditions: readonly Expression[],
  scope: Scope,
  fuel: number = SEARCH_FUEL,
): (outer: Row, context: Context, binder: Binder) => (item: number) => boolean {
  for (const condition of conditions) refuseRandom(condition, 'the filter of a search');
  const holds = compileConditions(conditions, scope, fuel);
  const holdByColumn = compileConditionByColumn(conjunction(conditions) as Expression, scope);
  return (outer, context, binder) => {
    const row = outer.slice();
    // By block. A search that asks about a few items of a large graph fills in few.
    const asks: number[] = [];
    const blocks: (Uint8Array | undefined)[] = [];
    const judgeBlock = (block: number): void => {
      const batch = binder.block(row, block * CHUNK_SIZE, CHUNK_SIZE);
      const { codes } = holdByColumn(batch, context);
      const verdicts = new Uint8Array(CHUNK_SIZE);
      for (let i = 0; i < batch.count; i++) verdicts[i] = Number.isNaN(codes[i]) ? UNDECIDED : +(codes[i] === 1);
      while (blocks.length < block) blocks.push(undefined);
      blocks[block] = verdicts;
    };
    const judge = (item: number, block: number, verdicts: Uint8Array | undefined): boolean => {
      binder.bind(row, item);
      const outcome = holds(row, context);
      if (verdicts !== undefined) {
        verdicts[item - block * CHUNK_SIZE] = Number(outcome);
        return outcome;
      }
      asks[block] = (asks[block] ?? 0) + 1;
      const isScanning = item === block * CHUNK_SIZE && block > 0 && blocks[block - 1] !== undefined;
      if (asks[block] >= ASKS_BEFORE_BLOCK || isScanning) judgeBlock(block);
      return outcome;
    };
    const bits = CHUNK_BITS;
    return (item) => {
      const block = item >> bits;
      const verdicts = block < blocks.length ? blocks[block] : undefined;
      const verdict = verdicts === undefined ? UNDECIDED : verdicts[item - (block << bits)];
      return verdict === UNDECIDED ? judge(item, block, verdicts) : verdict === 1;
    };
  };
}
