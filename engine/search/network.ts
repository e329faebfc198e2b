import type { ArcLists } from '../graph/adjacency.js';
import { type Direction, OPPOSITE } from '../model/direction.js';

export interface NetworkParts {
  readonly cityCount: number;
  readonly lists: ArcLists;
  readonly ends: Int32Array;
  /** Which part of each arc list can hold open arcs. */
  readonly direction: Direction;
  /** For each arc, and Infinity where it is closed; or one for all the arcs in that part. */
  readonly weights: Float64Array;
  /** Whether every arc in that part is open, so that a search by hops need not look at weights. */
  readonly isAllOpen: boolean;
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
  private readonly weightMask: number;
  readonly isAllOpen: boolean;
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
    this.weightMask = parts.weights.length === 1 ? 0 : -1;
    this.isAllOpen = parts.isAllOpen && parts.arcFilter === null;
    this.arcFilter = parts.arcFilter;
    this.cityFilter = parts.cityFilter;
  }

  get isFiltered(): boolean {
    return this.arcFilter !== null || this.cityFilter !== null;
  }

  weight(arc: number): number {
    const weight = this.unfilteredWeight(arc);
    return weight === Infinity || this.passesFilter(arc) ? weight : Infinity;
  }

  /** A filter costs far more than a weight, so a search may look at this first and at `passesFilter` last. */
  unfilteredWeight(arc: number): number {
    return this.weights[(arc ^ this.flip) & this.weightMask];
  }

  passesFilter(arc: number): boolean {
    return this.arcFilter === null || this.arcFilter(arc ^ this.flip);
  }

  isOpen(arc: number): boolean {
    return this.isAllOpen || this.weight(arc) !== Infinity;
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
