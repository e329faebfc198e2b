import { toOffsets, withCapacity, withHeadroom } from '../runtime/arrays.js';
import type { Shared } from '../runtime/run.js';
import type { Claim } from './claim.js';
import type { Graph } from './graph.js';

/**
 * The arcs that leave each city: positions `start..split` hold those along a road, `split..end` those against
 * one, each in the order of the roads' slots.
 */
export interface ArcLists {
  readonly start: Int32Array;
  readonly split: Int32Array;
  readonly end: Int32Array;
  readonly arcs: Int32Array;
  readonly heads: Int32Array;
}

export function buildArcLists(
  cityCount: number,
  roadCount: number,
  ends: Int32Array,
  hasRoad: (road: number) => boolean,
): ArcLists {
  const start = new Int32Array(withHeadroom(cityCount));
  for (let road = 0; road < roadCount; road++) {
    if (!hasRoad(road)) continue;
    start[ends[2 * road]]++;
    start[ends[2 * road + 1]]++;
  }
  toOffsets(start);
  const arcs = new Int32Array(withHeadroom(2 * roadCount));
  const heads = new Int32Array(arcs.length);
  const fill = (from: Int32Array, side: number): Int32Array => {
    const next = from.slice();
    for (let road = 0; road < roadCount; road++) {
      if (!hasRoad(road)) continue;
      const arc = 2 * road + side;
      const position = next[ends[arc]]++;
      arcs[position] = arc;
      heads[position] = ends[arc ^ 1];
    }
    return next;
  };
  const split = fill(start, 0);
  return { start, split, end: fill(split, 1), arcs, heads };
}

export interface AdjacencyImage extends ArcLists {
  readonly used: number;
}

/** Positions in use, shared by the copies that share the two long arrays. */
interface Storage {
  used: number;
}

/** The arc lists of one version. A changed list moves to unused positions, so copies can share the rest. */
export class Adjacency implements ArcLists, Shared {
  readers = 0;
  start: Int32Array;
  split: Int32Array;
  end: Int32Array;
  arcs: Int32Array;
  heads: Int32Array;

  constructor(
    public graph: Graph,
    lists: ArcLists,
    private readonly storage: Storage,
  ) {
    this.start = lists.start;
    this.split = lists.split;
    this.end = lists.end;
    this.arcs = lists.arcs;
    this.heads = lists.heads;
  }

  static build(graph: Graph): Adjacency {
    const { cities, roads, registry } = graph;
    const lists = buildArcLists(cities.slotCount, roads.slotCount, registry.ends, (road) => roads.has(road));
    return new Adjacency(graph, lists, { used: 2 * roads.count });
  }

  /** The lists of another version: these, changed in place, unless somebody is reading them. */
  at(graph: Graph): Adjacency {
    if (graph === this.graph) return this;
    const changed = graph.roads
      .differences(this.graph.roads)
      .filter((road) => graph.roads.has(road) !== this.graph.roads.has(road));
    const isWasteful = this.storage.used > 4 * graph.roads.count + 4096;
    if (isWasteful || changed.length > 64 + graph.roads.count / 16) return Adjacency.build(graph);
    const target = this.readers === 0 ? this : this.copy();
    target.update(graph, changed);
    return target;
  }

  /** The roads that touch a city; a self-loop comes once. */
  roadsAt(city: number): number[] {
    const roads: number[] = [];
    for (let position = this.start[city]; position < this.end[city]; position++) {
      if (position < this.split[city] || this.heads[position] !== city) roads.push(this.arcs[position] >> 1);
    }
    return roads;
  }

  /** For a holder, to whom the positions in use stay as they are. */
  image(): AdjacencyImage {
    const { start, split, end, arcs, heads } = this;
    return { start, split, end, arcs, heads, used: this.storage.used };
  }

  private copy(): Adjacency {
    const { start, split, end, arcs, heads } = this;
    const lists = { start: start.slice(), split: split.slice(), end: end.slice(), arcs, heads };
    return new Adjacency(this.graph, lists, this.storage);
  }

  private update(graph: Graph, changedRoads: readonly number[]): void {
    const { ends } = graph.registry;
    this.graph = graph;
    this.start = withCapacity(this.start, graph.cities.slotCount);
    this.split = withCapacity(this.split, graph.cities.slotCount);
    this.end = withCapacity(this.end, graph.cities.slotCount);
    const addedByCity = new Map<number, number[]>();
    for (const road of changedRoads) {
      for (const arc of [2 * road, 2 * road + 1]) {
        const added = addedByCity.get(ends[arc]) ?? [];
        if (graph.roads.has(road)) added.push(arc);
        addedByCity.set(ends[arc], added);
      }
    }
    for (const [city, list] of addedByCity) {
      for (let position = this.start[city]; position < this.end[city]; position++)
        if (graph.roads.has(this.arcs[position] >> 1)) list.push(this.arcs[position]);
      list.sort((a, b) => (a & 1) - (b & 1) || a - b);
      this.moveList(city, list);
    }
  }

  private moveList(city: number, list: readonly number[]): void {
    const { ends } = this.graph.registry;
    let position = this.storage.used;
    this.storage.used += list.length;
    this.arcs = withCapacity(this.arcs, this.storage.used);
    this.heads = withCapacity(this.heads, this.storage.used);
    this.start[city] = position;
    this.split[city] = position;
    for (const arc of list) {
      this.arcs[position] = arc;
      this.heads[position++] = ends[arc ^ 1];
      if ((arc & 1) === 0) this.split[city] = position;
    }
    this.end[city] = position;
  }
}

const adjacencies = new WeakMap<object, Adjacency>();

/** Valid until the next call for another version, unless a run holds it. */
export function adjacencyOf(graph: Graph): Adjacency {
  const adjacency = adjacencies.get(graph.registry)?.at(graph) ?? Adjacency.build(graph);
  adjacencies.set(graph.registry, adjacency);
  return adjacency;
}

export function restoreAdjacency(graph: Graph, image: AdjacencyImage): void {
  adjacencies.set(graph.registry, new Adjacency(graph, image, { used: image.used }));
}

/** Takes the lists back from a draft, while the ends of its roads can still be looked up. */
export function rewindAdjacency(claim: Claim, base: Graph): void {
  if (adjacencies.get(base.registry)?.graph.claim === claim) adjacencyOf(base);
}
