import { Batch, VECTOR_SIZE, Vector } from '../expression/vector.js';

/** Makes smaller batches, in vectors of its own. */
export class Picker {
  /** For the caller to fill. */
  readonly truths = new Float64Array(VECTOR_SIZE);
  private readonly indexes = new Int32Array(VECTOR_SIZE);
  private readonly vectors = new Map<number, Vector>();

  /** The rows at which `truths` is 1; undefined for none. */
  pick(batch: Batch, truths: Float64Array): Batch | undefined {
    const { indexes } = this;
    let count = 0;
    for (let index = 0; index < batch.count; index++) {
      indexes[count] = index;
      count += +(truths[index] === 1);
    }
    if (count === 0 || count === batch.count) return count === 0 ? undefined : batch;
    const vectors = new Map<number, Vector>();
    for (const [slot, { type, decode, codes }] of batch.vectors) {
      const vector = this.vectors.get(slot) ?? new Vector();
      this.vectors.set(slot, vector);
      vectors.set(slot, Object.assign(vector, { type, decode }));
      gather(codes, indexes, vector.codes, count);
    }
    return new Batch(batch.graph, batch.row, vectors, count);
  }
}

function gather(from: Float64Array, indexes: Int32Array, to: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) to[i] = from[indexes[i]];
}
