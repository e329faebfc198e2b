import { distance as kilometresBetween } from 'geokdbush';
import type { Position, Task } from '../../engine/graphs.js';
import { type Arrays, Numbering, NumberList } from './arrays.js';
import type { Extract, Way } from './extract.js';
import type { Omissions } from './omissions.js';
import type { Travel } from './way-tags.js';

/** Two steps of one way, with no gap between them. */
type Span = readonly [first: number, last: number];

const JUNCTION = 2;

/**
 * The ways of an extract, cut into stretches from city to city. Stretch `s` stands for the road `2s` along its way and
 * the road `2s + 1` against it, of which one may not exist.
 */
export class Network {
  /** The step at which each city lies. A closed barrier is one city for each stretch that ends there. */
  readonly citySteps: NumberList;
  readonly metres: NumberList;
  /** Way `w` has the stretches from `wayStarts[w]` to before `wayStarts[w + 1]`. */
  readonly wayStarts: Int32Array;
  private readonly wayNumbers: NumberList;
  /** By road: the step and the city at which it starts. */
  private readonly steps: NumberList;
  private readonly tails: NumberList;
  /** By node: its city plus 1. */
  private readonly nodeCities: Int32Array;
  /** By node: 1 within a single way, and `JUNCTION` where ways meet or end. */
  private readonly uses: Uint8Array;
  /** The roads that leave each city, as linked lists that end in -1. */
  private firstOut!: Int32Array;
  private nextOut!: Int32Array;

  private constructor(
    readonly extract: Extract,
    private readonly arrays: Arrays,
  ) {
    this.citySteps = new NumberList(arrays);
    this.metres = new NumberList(arrays);
    this.wayNumbers = new NumberList(arrays);
    this.steps = new NumberList(arrays);
    this.tails = new NumberList(arrays);
    this.wayStarts = arrays.make(Int32Array, extract.ways.length + 1);
    this.nodeCities = arrays.make(Int32Array, extract.nodeNumbers.size);
    this.uses = arrays.make(Uint8Array, extract.nodeNumbers.size);
  }

  static *build(extract: Extract, arrays: Arrays, omissions: Omissions): Task<Network> {
    const network = new Network(extract, arrays);
    yield* network.findJunctions(omissions);
    yield* network.cutWays();
    yield* network.linkRoads();
    return network;
  }

  get cityCount(): number {
    return this.citySteps.length;
  }

  get stretchCount(): number {
    return this.metres.length;
  }

  wayNumberOf(stretch: number): number {
    return this.wayNumbers.at(stretch);
  }

  wayOf(stretch: number): Way {
    return this.extract.ways[this.wayNumbers.at(stretch)];
  }

  /** Undefined if the road does not exist. */
  travelOn(road: number): Travel | undefined {
    const way = this.wayOf(road >> 1);
    return road & 1 ? way.backward : way.forward;
  }

  from(road: number): number {
    return this.tails.at(road);
  }

  to(road: number): number {
    return this.tails.at(road ^ 1);
  }

  /** -1 unless the node is a city that can be passed. */
  cityOfNode(id: number): number {
    const node = this.extract.nodeNumbers.find(id);
    return node < 0 ? -1 : this.nodeCities[node] - 1;
  }

  firstRoadFrom(city: number): number {
    return this.firstOut[city];
  }

  /** The next road from the same city, or -1. */
  roadAfter(road: number): number {
    return this.nextOut[road];
  }

  positionOf(city: number): Position {
    return this.extract.positionAt(this.citySteps.at(city));
  }

  spanOf(stretch: number): Span {
    return [this.steps.at(2 * stretch), this.steps.at(2 * stretch + 1)];
  }

  /** In the direction of the way. */
  shapeOf(stretch: number): Position[] {
    const [first, last] = this.spanOf(stretch);
    const shape = [this.extract.positionAt(first)];
    for (let step = Math.floor(first) + 1; step < last; step++) shape.push(this.extract.positionAt(step));
    shape.push(this.extract.positionAt(last));
    return shape;
  }

  /** The parts of a way whose nodes are in the file. A gap is never bridged, since its course is unknown. */
  partsOf({ first, last }: Way): Span[] {
    const { extract } = this;
    const parts: Span[] = [];
    for (let [start, step] = [first, first]; step <= last + 1; step++) {
      if (step <= last && extract.has(extract.nodeAt[step])) continue;
      if (step - 1 > start) parts.push([start, step - 1]);
      start = step + 1;
    }
    return parts;
  }

  isWhole(way: Way): boolean {
    const [part] = this.partsOf(way);
    return part?.[0] === way.first && part[1] === way.last;
  }

  private *findJunctions(omissions: Omissions): Task<void> {
    const { extract, uses } = this;
    for (const way of extract.ways) {
      const parts = this.partsOf(way);
      if (!this.isWhole(way)) omissions.add(parts.length === 0 ? 'wayOutside' : 'wayPart');
      for (const [first, last] of parts) {
        for (let step = first; step <= last; step++) {
          const node = extract.nodeAt[step];
          if (extract.isClosed(node) && uses[node] === 0) omissions.add('barrier');
          uses[node] = uses[node] > 0 || step === first || step === last || extract.isClosed(node) ? JUNCTION : 1;
        }
      }
      yield;
    }
  }

  /** The spans of a way from junction to junction. */
  private *spansOf(way: Way): Generator<Span> {
    for (const [first, last] of this.partsOf(way)) {
      for (let [start, step] = [first, first + 1]; step <= last; step++) {
        if (this.uses[this.extract.nodeAt[step]] !== JUNCTION) continue;
        yield [start, step];
        start = step;
      }
    }
  }

  /** No two stretches may join the same two cities: out by one and home by the other would count as a U-turn. */
  private *cutWays(): Task<void> {
    const { ways, nodeAt, nodeNumbers } = this.extract;
    const pairOf = ([first, last]: Span): number =>
      Math.min(nodeAt[first], nodeAt[last]) * nodeNumbers.size + Math.max(nodeAt[first], nodeAt[last]);
    const pairs = new Numbering(this.arrays, nodeAt.length);
    // A span without a node in its middle has the first claim to stay whole.
    for (const way of ways) {
      for (const span of this.spansOf(way)) if (span[1] - span[0] === 1) pairs.add(pairOf(span));
      yield;
    }
    const claimed = pairs.size;
    const isJoined = this.arrays.make(Uint8Array, nodeAt.length);
    for (const [number, way] of ways.entries()) {
      for (const span of this.spansOf(way)) {
        const [first, last] = span;
        const [pair, length] = [pairs.add(pairOf(span)), last - first];
        if (nodeAt[first] === nodeAt[last]) {
          const third = Math.max(1, Math.floor(length / 3));
          this.addStretches(number, [first, first + third, length === 2 ? last - 0.5 : last - third, last]);
        } else if (isJoined[pair] || (length > 1 && pair < claimed)) {
          this.addStretches(number, [first, first + (length >> 1 || 0.5), last]);
        } else {
          this.addStretches(number, span);
          isJoined[pair] = 1;
        }
        yield;
      }
      this.wayStarts[number + 1] = this.stretchCount;
    }
  }

  private addStretches(way: number, cuts: readonly number[]): void {
    const cities = cuts.map((step) => this.cityAt(step));
    for (let index = 1; index < cuts.length; index++) {
      const stretch = this.wayNumbers.push(way);
      for (const end of [index - 1, index]) {
        this.steps.push(cuts[end]);
        this.tails.push(cities[end]);
      }
      const shape = this.shapeOf(stretch);
      let kilometres = 0;
      for (let point = 1; point < shape.length; point++)
        kilometres += kilometresBetween(...shape[point - 1], ...shape[point]);
      this.metres.push(1000 * kilometres);
    }
  }

  private cityAt(step: number): number {
    if (!Number.isInteger(step)) return this.citySteps.push(step);
    const node = this.extract.nodeAt[step];
    if (this.extract.isClosed(node)) return this.citySteps.push(step);
    this.nodeCities[node] ||= this.citySteps.push(step) + 1;
    return this.nodeCities[node] - 1;
  }

  private *linkRoads(): Task<void> {
    this.firstOut = this.arrays.make(Int32Array, this.cityCount).fill(-1);
    this.nextOut = this.arrays.make(Int32Array, 2 * this.stretchCount);
    for (let road = 2 * this.stretchCount - 1; road >= 0; road--) {
      if (this.travelOn(road) === undefined) continue;
      this.nextOut[road] = this.firstOut[this.from(road)];
      this.firstOut[this.from(road)] = road;
      yield;
    }
  }
}
