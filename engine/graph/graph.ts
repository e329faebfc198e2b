import { quote, WaylineError } from '../model/errors.js';
import type { Claim } from './claim.js';
import { Elements } from './elements.js';
import type { GraphType } from './graph-type.js';
import { likelyId } from './id-advice.js';
import { Registry } from './registry.js';
import { Restrictions } from './restrictions.js';

const NO_LABELS: readonly string[] = Object.freeze([]);

/** One version of a named graph. Only a draft writes to one, and only before anybody else has seen it. */
export class Graph {
  private ownsRestrictions = false;

  constructor(
    readonly name: string,
    /** Tells this graph from an earlier or later one of the same name. */
    readonly uid: string,
    /** Null for an open graph. */
    readonly type: GraphType | null,
    readonly registry: Registry,
    readonly cities: Elements,
    readonly roads: Elements,
    public restrictions: Restrictions,
    /** Whom the data is from, where its licence asks that this be shown. One line for each source. */
    public credit: string | null,
    public nextSerial: number,
    /** That of the draft which made this version, if one did. */
    readonly claim: Claim | null = null,
  ) {}

  static empty(name: string, uid: string, type: GraphType | null): Graph {
    const registry = new Registry();
    const [cities, roads] = [new Elements(registry.cities), new Elements(registry.roads)];
    const restrictions = new Restrictions(new Elements(registry.restrictions), registry.roadRuns);
    return new Graph(name, uid, type, registry, cities, roads, restrictions, null, 1);
  }

  /** False for the versions of a draft, until its commit. */
  get isCommitted(): boolean {
    return this.claim === null || this.claim.state === 'KEPT';
  }

  fork(claim: Claim | null = null): Graph {
    const { name, uid, type, registry, restrictions, credit, nextSerial } = this;
    const [cities, roads] = [this.cities.fork(claim), this.roads.fork(claim)];
    this.ownsRestrictions = false;
    return new Graph(name, uid, type, registry, cities, roads, restrictions, credit, nextSerial, claim);
  }

  /** Only for a version that nobody else has seen. */
  writableRestrictions(): Elements {
    if (!this.ownsRestrictions) this.restrictions = this.restrictions.fork(this.claim);
    this.ownsRestrictions = true;
    return this.restrictions.elements;
  }

  /** Deletes the road and the restrictions that name it. Only for a version that nobody else has seen. */
  deleteRoad(road: number): void {
    this.roads.delete(road);
    if (this.restrictions.count === 0) return;
    for (const restriction of this.restrictions.naming(road)) this.writableRestrictions().delete(restriction);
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

  /** The index of the first road that does not start where the one before it ends, or -1. */
  gapIn(roads: readonly number[]): number {
    return roads.findIndex((road, index) => index > 0 && this.roadFrom(road) !== this.roadTo(roads[index - 1]));
  }

  requireCity(id: string): number {
    return this.require(this.cities, 'city', id);
  }

  requireRoad(id: string): number {
    return this.require(this.roads, 'road', id);
  }

  requireRestriction(id: string): number {
    return this.require(this.restrictions.elements, 'restriction', id);
  }

  /** Cities that differ between the two versions, in labels too. */
  changedCities(other: Graph): number[] {
    return this.cities.differences(other.cities);
  }

  private require(elements: Elements, noun: string, id: string): number {
    const slot = elements.find(id);
    if (slot >= 0) return slot;
    const meant = likelyId(elements, id, true);
    const advice = meant === undefined ? `Check the id, or insert the ${noun} first.` : `Did you mean ${quote(meant)}?`;
    throw new WaylineError('NOT_FOUND', `Graph ${quote(this.name)} has no ${noun} with the id ${quote(id)}. ${advice}`);
  }
}
