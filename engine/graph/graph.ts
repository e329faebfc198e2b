import { quote, WaylineError } from '../model/errors.js';
import { Column } from './column.js';
import { Elements } from './elements.js';
import type { GraphType } from './graph-type.js';
import { Registry } from './registry.js';

const NO_LABELS: readonly string[] = Object.freeze([]);

/** One version of a named graph. Only a draft writes to one, and only before anybody else has seen it. */
export class Graph {
  private constructor(
    readonly name: string,
    /** Tells this graph from an earlier or later one of the same name. */
    readonly uid: string,
    /** Null for an open graph. */
    readonly type: GraphType | null,
    readonly registry: Registry,
    readonly cities: Elements,
    readonly roads: Elements,
    readonly labelColumn: Column<readonly string[]>,
    public nextSerial: number,
  ) {}

  static empty(name: string, uid: string, type: GraphType | null): Graph {
    const registry = new Registry();
    const cities = new Elements(registry.cities);
    return new Graph(name, uid, type, registry, cities, new Elements(registry.roads), new Column(), 1);
  }

  fork(): Graph {
    const { name, uid, type, registry, cities, roads, labelColumn, nextSerial } = this;
    return new Graph(name, uid, type, registry, cities.fork(), roads.fork(), labelColumn.fork(), nextSerial);
  }

  cityLabels(city: number): readonly string[] {
    return this.labelColumn.get(city) ?? NO_LABELS;
  }

  roadLabel(road: number): string {
    return this.registry.roadLabels[this.registry.roadLabelIndexes[road]];
  }

  roadFrom(road: number): number {
    return this.registry.ends[2 * road];
  }

  roadTo(road: number): number {
    return this.registry.ends[2 * road + 1];
  }

  requireCity(id: string): number {
    return this.require(this.cities, 'city', id);
  }

  requireRoad(id: string): number {
    return this.require(this.roads, 'road', id);
  }

  /** Cities that differ between the two versions, in labels too. */
  changedCities(other: Graph): number[] {
    const relabelled = this.labelColumn.differences(other.labelColumn);
    const changed = this.cities.differences(other.cities);
    if (relabelled.every((city, index) => city === changed[index])) return changed;
    return [...new Set([...changed, ...relabelled])].sort((a, b) => a - b);
  }

  private require(elements: Elements, noun: string, id: string): number {
    const slot = elements.find(id);
    if (slot >= 0) return slot;
    throw new WaylineError(
      'NOT_FOUND',
      `Graph ${quote(this.name)} has no ${noun} with the id ${quote(id)}. Check the id, or insert the ${noun} first.`,
    );
  }
}
