import { withHeadroom } from '../runtime/arrays.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Graph } from './graph.js';
import { hashOfNumber, hashOfText, randomSeed } from './hash.js';

type Scalar = string | number | boolean;

const MAX_INDEXES = 8;
const indexesByRegistry = new WeakMap<object, Map<string, PropertyIndex>>();

/**
 * Lists of cities by the hash of one property, outside the heap. It follows the graph from version to version, and
 * never reads the one that it leaves, which may have been withdrawn.
 */
class PropertyIndex {
  private readonly seed = randomSeed();
  private readonly hashes: Int32Array;
  /**
   * Each list is a ring, through its cities and one head. Heads come after the cities. An entry is the distance to the
   * neighbour, so zeros stand for a city in no list, and for an empty list.
   */
  private readonly toNext: Int32Array;
  private readonly toPrevious: Int32Array;

  constructor(
    private graph: Graph,
    private readonly read: (graph: Graph, city: number) => unknown,
  ) {
    this.hashes = new Int32Array(withHeadroom(graph.cities.slotCount));
    this.toNext = new Int32Array(2 * this.hashes.length);
    this.toPrevious = new Int32Array(2 * this.hashes.length);
  }

  hasRoomFor({ cities }: Graph): boolean {
    return cities.slotCount <= this.hashes.length;
  }

  add(city: number): void {
    const value = this.graph.cities.has(city) ? this.read(this.graph, city) : undefined;
    if (value === undefined || typeof value === 'object') return;
    this.hashes[city] = this.hashOf(value as Scalar);
    const head = this.headOf(this.hashes[city]);
    this.link(head + this.toPrevious[head], city);
    this.link(city, head);
  }

  find(graph: Graph, value: Scalar): number[] {
    if (graph !== this.graph) this.moveTo(graph);
    const { hashes, toNext } = this;
    const hash = this.hashOf(value);
    const head = this.headOf(hash);
    const found: number[] = [];
    for (let city = head + toNext[head]; city !== head; city += toNext[city])
      if (hashes[city] === hash && this.read(graph, city) === value) found.push(city);
    return found.sort((a, b) => a - b);
  }

  private moveTo(graph: Graph): void {
    const changed = graph.cities.differences(this.graph.cities);
    this.graph = graph;
    for (const city of changed) {
      this.link(city + this.toPrevious[city], city + this.toNext[city]);
      this.link(city, city);
      this.add(city);
    }
  }

  private link(first: number, second: number): void {
    this.toNext[first] = second - first;
    this.toPrevious[second] = first - second;
  }

  private hashOf(value: Scalar): number {
    return typeof value === 'string' ? hashOfText(value, this.seed) : hashOfNumber(Number(value), this.seed);
  }

  private headOf(hash: number): number {
    return this.hashes.length + ((hash >>> 1) % this.hashes.length);
  }
}

/** The cities for which `read` gives one of the values, by an index that is built on first use and kept as `name`. */
export function* citiesWithValues(
  graph: Graph,
  name: string,
  read: (graph: Graph, city: number) => unknown,
  values: readonly Scalar[],
): Task<number[]> {
  const indexes = indexesByRegistry.get(graph.registry) ?? new Map<string, PropertyIndex>();
  indexesByRegistry.set(graph.registry, indexes);
  let index = indexes.get(name);
  if (index === undefined || !index.hasRoomFor(graph)) {
    index = new PropertyIndex(graph, read);
    for (let city = 0; city < graph.cities.slotCount; city++) {
      index.add(city);
      if (city % STEPS_PER_PAUSE === 0) yield;
    }
  }
  indexes.delete(name);
  indexes.set(name, index);
  if (indexes.size > MAX_INDEXES) indexes.delete([...indexes.keys()][0]);
  const ready = index;
  return values.length === 1 ? ready.find(graph, values[0]) : values.flatMap((value) => ready.find(graph, value));
}
