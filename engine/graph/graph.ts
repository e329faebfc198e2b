import { quote, WaylineError } from '../model/errors.js';
import type { Claim } from './claim.js';
import { Elements } from './elements.js';
import type { GraphType } from './graph-type.js';
import { Registry } from './registry.js';
import { Restrictions } from './restrictions.js';

const NO_LABELS: readonly string[] = Object.freeze([]);

/** One version of a named graph. Only a draft writes to one, and only before anybody else has seen it. */
export class Graph {
  restrictions: Restrictions = Restrictions.NONE;
  /** Whom the data is from, where its licence asks that this be shown. */
  credit: string | null = null;

  constructor(
    readonly name: string,
    /** Tells this graph from an earlier or later one of the same name. */
    readonly uid: string,
    /** Null for an open graph. */
    readonly type: GraphType | null,
    readonly registry: Registry,
    readonly cities: Elements,
    readonly roads: Elements,
    public nextSerial: number,
    /** That of the draft which made this version, if one did. */
    readonly claim: Claim | null = null,
  ) {}

  static empty(name: string, uid: string, type: GraphType | null): Graph {
    const registry = new Registry();
    const cities = new Elements(registry.cities);
    return new Graph(name, uid, type, registry, cities, new Elements(registry.roads), 1);
  }

  /** False for the versions of a draft, until its commit. */
  get isCommitted(): boolean {
    return this.claim === null || this.claim.state === 'KEPT';
  }

  fork(claim: Claim | null = null): Graph {
    const { name, uid, type, registry, cities, roads, nextSerial } = this;
    const fork = new Graph(name, uid, type, registry, cities.fork(claim), roads.fork(claim), nextSerial, claim);
    [fork.restrictions, fork.credit] = [this.restrictions, this.credit];
    return fork;
  }

  /** An index into `registry.cityLabelSets`; -1 for a slot that is not in use. */
  labelSetOf(city: number): number {
    return this.cities.labelSet(city);
  }

  cityLabels(city: number): readonly string[] {
    const labelSet = this.labelSetOf(city);
    return labelSet < 0 ? NO_LABELS : this.registry.cityLabelSets[labelSet];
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
    return this.cities.differences(other.cities);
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
