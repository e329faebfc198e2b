import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Graph } from './graph.js';

type Scalar = string | number | boolean;

const MAX_INDEXES = 8;
const indexesByRegistry = new WeakMap<object, Map<string, PropertyIndex>>();

/** The cities that have each value of one property. It follows the graph from version to version. */
class PropertyIndex {
  /** Most values belong to one city, which then needs no set. */
  private readonly cities = new Map<unknown, number | Set<number>>();

  constructor(
    private graph: Graph,
    private readonly read: (graph: Graph, city: number) => unknown,
  ) {}

  /** The values by which its cities are listed can no longer be read. */
  get isVoid(): boolean {
    return this.graph.claim?.state === 'WITHDRAWN';
  }

  add(city: number): void {
    const value = this.valueAt(city);
    if (value === undefined) return;
    const known = this.cities.get(value);
    if (typeof known === 'object') known.add(city);
    else this.cities.set(value, known === undefined ? city : new Set([known, city]));
  }

  find(graph: Graph, value: Scalar): number[] {
    if (graph !== this.graph) this.moveTo(graph);
    const found = this.cities.get(value) ?? [];
    return typeof found === 'number' ? [found] : [...found].sort((a, b) => a - b);
  }

  private moveTo(graph: Graph): void {
    const changed = graph.cities.differences(this.graph.cities);
    for (const city of changed) {
      const value = this.valueAt(city);
      const known = this.cities.get(value);
      if (typeof known === 'object') known.delete(city);
      if (typeof known === 'number' || known?.size === 0) this.cities.delete(value);
    }
    this.graph = graph;
    for (const city of changed) this.add(city);
  }

  private valueAt(city: number): unknown {
    const value = this.graph.cities.has(city) ? this.read(this.graph, city) : null;
    return typeof value === 'object' ? undefined : value;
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
  if (index === undefined || index.isVoid) {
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
