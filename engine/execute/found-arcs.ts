import { CityValue, PathValue, RoadValue, type Row } from '../expression/values.js';
import { Batch, VECTOR_SIZE, Vector } from '../expression/vector.js';
import type { Graph } from '../graph/graph.js';
import { follows } from '../metric/traversal.js';
import { isPauseDue } from '../runtime/stretch.js';
import { admitsAll, type CityTest } from './ends.js';
import { MIN_BATCH, type Rows } from './rows.js';
import type { Ways } from './ways.js';

/** The slots of the first city, the road, the last city and the path; -1 for one that nothing reads. */
export type Slots = readonly [number, number, number, number];

/** Gathers arcs, and makes rows of them. */
export class FoundArcs {
  private readonly arcs: number[] = [];
  private count = 0;
  private cities: readonly number[] = [];
  private index = 0;
  /** Where to go on in the list of the city at `index`; -1 at its start. */
  private position = -1;
  private vectors: Map<number, Vector> | undefined;

  constructor(
    private readonly slots: Slots,
    private readonly skipsLoops: boolean,
  ) {}

  startAt(cities: readonly number[]): void {
    [this.cities, this.index, this.position] = [cities, 0, -1];
  }

  /** Returns whether it stopped early, for a full batch or a pause. */
  gather(ways: Ways, accepts: CityTest): boolean {
    const { cities, arcs: found, skipsLoops } = this;
    const { first, last, flip } = ways;
    const { arcs, heads } = ways.lists;
    const isTested = !admitsAll(accepts);
    let { count, position } = this;
    for (let { index } = this; index < cities.length; index++, position = -1) {
      const city = cities[index];
      if (position < 0) position = first[city];
      for (const end = last[city]; position < end; position++) {
        if (count === VECTOR_SIZE || (isTested && isPauseDue())) {
          [this.count, this.index, this.position] = [count, index, position];
          return true;
        }
        if (!ways.admits(arcs[position]) || (skipsLoops && heads[position] === city)) continue;
        if (!isTested || accepts(heads[position])) found[count++] = arcs[position] ^ flip;
      }
    }
    this.count = count;
    return false;
  }

  /** This order reads the columns straight through. Returns the road to go on from. */
  gatherInSlotOrder(graph: Graph, sides: Uint8Array, from: number, isFirst: CityTest, isLast: CityTest): number {
    const { arcs, skipsLoops } = this;
    const { ends } = graph.registry;
    const isTested = !admitsAll(isFirst) || !admitsAll(isLast);
    const isFull = graph.roads.count === graph.roads.slotCount;
    const end = Math.min(graph.roads.slotCount, from + (VECTOR_SIZE >> 1));
    let count = 0;
    let road = from;
    for (; road < end && !(isTested && road > from && isPauseDue()); road++) {
      if (!(isFull || graph.roads.has(road)) || (skipsLoops && ends[2 * road] === ends[2 * road + 1])) continue;
      for (let arc = 2 * road; arc < 2 * road + 2; arc++)
        if (follows(sides, graph, arc) && (!isTested || (isFirst(ends[arc]) && isLast(ends[arc ^ 1]))))
          arcs[count++] = arc;
    }
    this.count = count;
    return road;
  }

  /** The side by which every slot holds one arc to take; -1 if there is none. */
  soleSide({ roads }: Graph, sides: Uint8Array): number {
    const isUniform = sides.every((followed) => followed === sides[0]) && (sides[0] === 1 || sides[0] === 2);
    return isUniform && roads.count === roads.slotCount && !this.skipsLoops ? sides[0] - 1 : -1;
  }

  everyRoad(graph: Graph, row: Row, from: number, side: number): Batch {
    const count = Math.min(VECTOR_SIZE, graph.roads.slotCount - from);
    const [first, road, last, path] = this.slots;
    const vectors = this.vectorsOn(graph);
    vectors.get(road)?.countFrom(from, count);
    if (first >= 0 || last >= 0 || path >= 0) {
      for (let i = 0; i < count; i++) this.arcs[i] = 2 * (from + i) + side;
      this.fillAllButRoads(graph, count);
    }
    return new Batch(graph, row, vectors, count);
  }

  private vectorsOn(graph: Graph): Map<number, Vector> {
    const types = ['city', 'road', 'city', 'lazy'] as const;
    const decode = (arc: number): PathValue => pathOf(graph, arc);
    this.vectors ??= new Map(this.slots.flatMap((slot, i) => (slot < 0 ? [] : [[slot, new Vector(types[i], decode)]])));
    return this.vectors;
  }

  private fillAllButRoads(graph: Graph, count: number): void {
    const [[first, , last, path], vectors] = [this.slots, this.vectorsOn(graph)];
    fill(vectors.get(first), this.arcs, count, graph.registry.ends, 0);
    fill(vectors.get(last), this.arcs, count, graph.registry.ends, 1);
    shifted(vectors.get(path), this.arcs, count, 0);
  }

  *flush(graph: Graph, given: Row): Rows {
    const { arcs, count } = this;
    const { ends } = graph.registry;
    const [first, road, last, path] = this.slots;
    this.count = 0;
    if (count >= MIN_BATCH) {
      const vectors = this.vectorsOn(graph);
      shifted(vectors.get(road), arcs, count, 1);
      this.fillAllButRoads(graph, count);
      yield new Batch(graph, given, vectors, count);
      return;
    }
    for (const arc of arcs.slice(0, count)) {
      const row = given.slice();
      if (first >= 0) row[first] = new CityValue(graph, ends[arc]);
      if (road >= 0) row[road] = new RoadValue(graph, arc >> 1);
      if (last >= 0) row[last] = new CityValue(graph, ends[arc ^ 1]);
      if (path >= 0) row[path] = pathOf(graph, arc);
      yield row;
    }
    yield;
  }
}

function pathOf(graph: Graph, arc: number): PathValue {
  return new PathValue(graph, graph.registry.ends[arc], [arc], 1);
}

function fill(
  vector: Vector | undefined,
  arcs: readonly number[],
  count: number,
  ends: Int32Array,
  side: number,
): void {
  const codes = vector?.codes;
  if (codes !== undefined) for (let i = 0; i < count; i++) codes[i] = ends[arcs[i] ^ side];
}

function shifted(vector: Vector | undefined, arcs: readonly number[], count: number, bits: number): void {
  if (vector === undefined) return;
  const { codes } = vector;
  for (let i = 0; i < count; i++) codes[i] = arcs[i] >> bits;
  vector.isAscending = false;
}
