import { freeVariables } from '../expression/nodes.js';
import { CityValue, PathValue, RoadValue, type Row } from '../expression/values.js';
import { Batch, VECTOR_SIZE, Vector } from '../expression/vector.js';
import { adjacencyOf } from '../graph/adjacency.js';
import { CHUNK_BITS, CHUNK_SIZE } from '../graph/column.js';
import type { Graph } from '../graph/graph.js';
import { follows, resolveTraversal, sidesByLabel } from '../metric/traversal.js';
import type { Roads } from '../plan/nodes.js';
import type { RoadStep } from '../plan/pattern.js';
import { isPauseDue } from '../runtime/stretch.js';
import { admitsAll, asTest, type CityTest, cityRuns, compileEnd, startsFromLast } from './ends.js';
import { compileFilter } from './filter.js';
import { compileFollow } from './follow.js';
import { forEachRow, type Layout, MIN_BATCH, type Pipe, type Rows } from './rows.js';
import { Ways } from './ways.js';

/** The slots of the first city, the road, the last city and the path; -1 for one that nothing reads. */
type Slots = readonly [number, number, number, number];

export function compileRoads(operator: Roads, { scope, isLive }: Layout): Pipe {
  const { first, last, pattern, path, mode, mayReverse, inAnyOrder } = operator;
  const road = pattern.steps[1] as RoadStep;
  const [firstsFor, lastsFor, followFor] = [
    compileEnd(first, scope),
    compileEnd(last, scope),
    compileFollow(road.follow),
  ];
  const tested = pattern.conditions.flatMap(freeVariables);
  const slotOf = (name: string): number => (isLive(name) || tested.includes(name) ? scope.require(name).slot : -1);
  const slots: Slots = [slotOf(first.name), slotOf(road.variable), slotOf(last.name), slotOf(path)];
  const filter = pattern.conditions.length > 0 ? compileFilter(pattern.conditions, scope) : null;

  return (input, environment) => {
    const found = new FoundArcs(slots, mode === 'ACYCLIC');
    const expand = forEachRow(function* (row) {
      const { graph, run } = environment;
      const [firsts, lasts] = [yield* firstsFor(row, environment), yield* lastsFor(row, environment)];
      const traversal = resolveTraversal(graph, followFor(environment));
      run.use('ENUMERATION');
      if (inAnyOrder && typeof firsts === 'function' && typeof lasts === 'function') {
        const sides = sidesByLabel(graph, traversal);
        for (let next = 0; next < graph.roads.slotCount; yield* found.flush(graph, row))
          next = found.gatherInSlotOrder(graph, sides, next, firsts, lasts);
        return;
      }
      const flip = mayReverse && startsFromLast(firsts, lasts, inAnyOrder) ? 1 : 0;
      const ways = new Ways(graph, run.hold(adjacencyOf(graph)), traversal, flip);
      const accepts = asTest(flip === 0 ? lasts : firsts);
      for (const cities of cityRuns(flip === 0 ? firsts : lasts, graph)) {
        found.startAt(cities ?? []);
        while (found.gather(ways, accepts)) yield* found.flush(graph, row);
        yield* found.flush(graph, row);
      }
    });
    const rows = expand(input, environment);
    return filter === null ? rows : filter(rows, environment);
  };
}

/** Gathers arcs, and makes rows of them. */
class FoundArcs {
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
    const presence = graph.roads.presence(from >> CHUNK_BITS);
    const start = from - (from % CHUNK_SIZE);
    const end = Math.min(graph.roads.slotCount, start + CHUNK_SIZE);
    const isTested = !admitsAll(isFirst) || !admitsAll(isLast);
    let count = 0;
    let road = from;
    const soleSide =
      sides.every((followed) => followed === sides[0]) && (sides[0] === 1 || sides[0] === 2) ? sides[0] - 1 : -1;
    if (soleSide >= 0 && presence === null && !isTested && !skipsLoops)
      for (; road < end; road++) arcs[count++] = 2 * road + soleSide;
    for (; road < end && count + 2 <= VECTOR_SIZE && !(isTested && road > from && isPauseDue()); road++) {
      if (presence?.[road - start] === 0 || (skipsLoops && ends[2 * road] === ends[2 * road + 1])) continue;
      for (let arc = 2 * road; arc < 2 * road + 2; arc++)
        if (follows(sides, graph, arc) && (!isTested || (isFirst(ends[arc]) && isLast(ends[arc ^ 1]))))
          arcs[count++] = arc;
    }
    this.count = count;
    return road;
  }

  *flush(graph: Graph, given: Row): Rows {
    const { arcs, count } = this;
    const { ends } = graph.registry;
    const [first, road, last, path] = this.slots;
    const pathOf = (arc: number): PathValue => new PathValue(graph, ends[arc], [arc], 1);
    this.count = 0;
    if (count >= MIN_BATCH) {
      const types = ['city', 'road', 'city', 'lazy'] as const;
      this.vectors ??= new Map(
        this.slots.flatMap((slot, i) => (slot < 0 ? [] : [[slot, new Vector(types[i], pathOf)]])),
      );
      fill(this.vectors.get(first), arcs, count, ends, 0);
      fill(this.vectors.get(last), arcs, count, ends, 1);
      shifted(this.vectors.get(road), arcs, count, 1);
      shifted(this.vectors.get(path), arcs, count, 0);
      yield new Batch(graph, given, this.vectors, count);
      return;
    }
    for (const arc of arcs.slice(0, count)) {
      const row = given.slice();
      if (first >= 0) row[first] = new CityValue(graph, ends[arc]);
      if (road >= 0) row[road] = new RoadValue(graph, arc >> 1);
      if (last >= 0) row[last] = new CityValue(graph, ends[arc ^ 1]);
      if (path >= 0) row[path] = pathOf(arc);
      yield row;
    }
    yield;
  }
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
  const codes = vector?.codes;
  if (codes !== undefined) for (let i = 0; i < count; i++) codes[i] = arcs[i] >> bits;
}
