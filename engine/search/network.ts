import type { ArcLists } from '../graph/adjacency.js';

export type Direction = 'OUTBOUND' | 'INBOUND' | 'ANY';

export const OPPOSITE: Readonly<Record<Direction, Direction>> = {
  OUTBOUND: 'INBOUND',
  INBOUND: 'OUTBOUND',
  ANY: 'ANY',
};

export interface NetworkParts {
  readonly cityCount: number;
  readonly lists: ArcLists;
  readonly ends: Int32Array;
  /** Which part of each arc list can hold open arcs. */
  readonly direction: Direction;
  /** For each arc; Infinity where it is closed. */
  readonly weights: Float64Array;
  readonly arcFilter: ((arc: number) => boolean) | null;
  /** Whether a path may pass through a city. It may always start or end there. */
  readonly cityFilter: ((city: number) => boolean) | null;
}

/** The weighted graph that a search sees: city `c` is left by `arcs[first[c]..last[c]]`. */
export class Network {
  readonly cityCount: number;
  readonly first: Int32Array;
  readonly last: Int32Array;
  readonly arcs: Int32Array;
  readonly heads: Int32Array;
  readonly ends: Int32Array;
  private readonly weights: Float64Array;
  private readonly arcFilter: NetworkParts['arcFilter'];
  private readonly cityFilter: NetworkParts['cityFilter'];

  constructor(
    readonly parts: NetworkParts,
    /** 1 in a reversed network, where taking an arc stands for travelling its twin. */
    readonly flip: 0 | 1 = 0,
  ) {
    const { lists } = parts;
    const direction = flip === 0 ? parts.direction : OPPOSITE[parts.direction];
    this.cityCount = parts.cityCount;
    this.first = direction === 'INBOUND' ? lists.split : lists.start;
    this.last = direction === 'OUTBOUND' ? lists.split : lists.end;
    this.arcs = lists.arcs;
    this.heads = lists.heads;
    this.ends = parts.ends;
    this.weights = parts.weights;
    this.arcFilter = parts.arcFilter;
    this.cityFilter = parts.cityFilter;
  }

  get isFiltered(): boolean {
    return this.arcFilter !== null || this.cityFilter !== null;
  }

  weight(arc: number): number {
    const weight = this.weights[arc ^ this.flip];
    if (this.arcFilter === null || weight === Infinity) return weight;
    return this.arcFilter(arc ^ this.flip) ? weight : Infinity;
  }

  isPassable(city: number): boolean {
    return this.cityFilter === null || this.cityFilter(city);
  }

  reversed(): Network {
    return new Network(this.parts, this.flip === 0 ? 1 : 0);
  }

  /** The same network with other weights or filters, which are given for the unreversed one. */
  with(changes: Partial<NetworkParts>): Network {
    return new Network({ ...this.parts, ...changes }, this.flip);
  }
}
