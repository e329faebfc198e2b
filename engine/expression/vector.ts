import { CHUNK_SIZE } from '../graph/column.js';
import type { Graph } from '../graph/graph.js';
import { CityValue, RoadValue, type Row, type Value } from './values.js';
import { roughSum } from './vector-loops.js';

/** Several chunks of a column, so that the work around the loops is small even before it has been compiled. */
export const VECTOR_SIZE = 4 * CHUNK_SIZE;

// Values are finite, which leaves two codes that hold in a vector of any type.
export const NULL = Infinity;
/** Only the evaluation of the whole row can tell. It may fail. */
export const UNKNOWN = Number.NaN;

/**
 * What the codes mean. `null`: none is a value. Cities, roads and their ids go by slot. `coded` and `lazy` need
 * `decode`, and a lazy value takes work to make.
 */
export type VectorType = 'null' | 'number' | 'boolean' | 'city' | 'road' | 'cityId' | 'roadId' | 'coded' | 'lazy';

const NO_DECODER = (): Value => null;

/** The values of one variable or expression for the rows of a batch, each as a number. */
export class Vector {
  readonly codes = new Float64Array(VECTOR_SIZE);
  /** Its maker's promise that each code is above the one before. */
  isAscending = false;

  constructor(
    public type: VectorType = 'null',
    public decode: (code: number) => Value = NO_DECODER,
  ) {}

  /** `code` must be known. */
  valueFor(code: number, graph: Graph): Value {
    if (code === NULL) return null;
    switch (this.type) {
      case 'number':
        return code;
      case 'boolean':
        return code === 1;
      case 'city':
        return new CityValue(graph, code | 0);
      case 'road':
        return new RoadValue(graph, code | 0);
      case 'cityId':
        return graph.cities.id(code | 0);
      case 'roadId':
        return graph.roads.id(code | 0);
      default:
        return this.decode(code | 0);
    }
  }

  /** It may also be false where numbers are too large to add up. */
  isKnown(count: number): boolean {
    return !Number.isNaN(roughSum(this.codes, count));
  }

  copyOf(other: Vector, count: number): this {
    this.type = other.type;
    this.decode = other.decode;
    this.codes.set(other.codes.subarray(0, count));
    return this;
  }

  countFrom(first: number, count: number): this {
    const { codes } = this;
    for (let i = 0, code = first; i < count; i += 4, code += 4) {
      codes[i] = code;
      codes[i + 1] = code + 1;
      codes[i + 2] = code + 2;
      codes[i + 3] = code + 3;
    }
    this.isAscending = true;
    return this;
  }

  fill(type: VectorType, code: number, count: number): this {
    this.type = type;
    this.codes.fill(code, 0, count);
    return this;
  }
}

/** Gives values their codes in one vector. The first value sets its type, and one of another type is UNKNOWN. */
export class Encoder {
  private table: Value[] | undefined;

  constructor(
    private readonly vector: Vector,
    private readonly graph: Graph,
  ) {
    vector.type = 'null';
  }

  admits(type: VectorType): boolean {
    if (this.vector.type === 'null') this.vector.type = type;
    return this.vector.type === type;
  }

  /** Equal texts need not get equal codes. */
  encode(value: Value): number {
    if (value === null) return NULL;
    if (typeof value === 'number') return this.admits('number') ? value : UNKNOWN;
    if (typeof value === 'boolean') return this.admits('boolean') ? Number(value) : UNKNOWN;
    if ((value instanceof CityValue || value instanceof RoadValue) && value.graph === this.graph)
      return this.admits(value instanceof CityValue ? 'city' : 'road') ? value.slot : UNKNOWN;
    if (!this.admits('coded')) return UNKNOWN;
    if (this.table === undefined) {
      const table: Value[] = [];
      this.table = table;
      this.vector.decode = (code) => table[code];
    }
    return this.table.push(value) - 1;
  }
}

/** Rows that differ only in some slots. Its maker reuses the vectors, so it holds until that is resumed. */
export class Batch {
  constructor(
    readonly graph: Graph,
    readonly row: Row,
    /** By slot. No code is UNKNOWN. */
    readonly vectors: ReadonlyMap<number, Vector>,
    readonly count: number,
  ) {}

  rowAt(index: number): Row {
    const row = this.row.slice();
    for (const [slot, vector] of this.vectors) row[slot] = vector.valueFor(vector.codes[index], this.graph);
    return row;
  }
}
