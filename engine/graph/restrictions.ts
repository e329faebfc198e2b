import type { Claim } from './claim.js';
import type { Elements } from './elements.js';
import type { RoadRuns } from './road-runs.js';

/** The banned runs of roads of one version. Versions share this object until one of them changes a restriction. */
export class Restrictions {
  constructor(
    /** Their ids and serials, and which slots are in use. They have no properties. */
    readonly elements: Elements,
    private readonly roadRuns: RoadRuns,
  ) {}

  get count(): number {
    return this.elements.count;
  }

  /** Two or more roads by slot, of which each starts where the one before ends. */
  roadsOf(restriction: number): number[] {
    return this.roadRuns.roadsOf(restriction);
  }

  /** The roads of each, in the order of insertion. */
  *runs(): Iterable<readonly number[]> {
    const { elements } = this;
    for (let slot = 0; slot < elements.slotCount; slot++) if (elements.has(slot)) yield this.roadsOf(slot);
  }

  /** One that names the road twice comes twice. */
  naming(road: number): number[] {
    return this.roadRuns.slotsWith(road).filter((slot) => this.elements.has(slot));
  }

  fork(claim: Claim | null): Restrictions {
    return new Restrictions(this.elements.fork(claim), this.roadRuns);
  }
}
