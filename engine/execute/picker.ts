import { Batch, VECTOR_SIZE, Vector } from '../expression/vector.js';
import { gather, listTrue } from '../expression/vector-loops.js';

/** Makes smaller batches, in vectors of its own. */
export class Picker {
  /** For the caller to fill. */
  readonly truths = new Float64Array(VECTOR_SIZE);
  private readonly indexes = new Float64Array(VECTOR_SIZE);
  private readonly vectors = new Map<number, Vector>();

  /** The rows at which `truths` is 1; undefined for none. */
  pick(batch: Batch, truths: Float64Array): Batch | undefined {
    const { indexes } = this;
    const count = listTrue(truths, batch.count, indexes);
    if (count === 0 || count === batch.count) return count === 0 ? undefined : batch;
    const vectors = new Map<number, Vector>();
    for (const [slot, { type, decode, isAscending, codes }] of batch.vectors) {
      const vector = this.vectors.get(slot) ?? new Vector();
      this.vectors.set(slot, vector);
      vectors.set(slot, Object.assign(vector, { type, decode, isAscending }));
      gather(codes, indexes, 0, vector.codes, 0, count);
    }
    return new Batch(batch.graph, batch.row, vectors, count);
  }
}
