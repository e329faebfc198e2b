import { type PathMode, repeatsNoCity } from '../model/mode.js';
import { type CityLabels, Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';

/** A path under construction, which knows what its mode still allows. */
export class Prefix {
  readonly arcs: number[] = [];
  private start = -1;
  private roadCount = 0;
  private readonly roads = new Set<number>();
  private readonly repeatsNoCity: boolean;

  constructor(
    private readonly mode: PathMode,
    /** The graph's own. */
    private readonly ends: Int32Array,
    /** `distance` counts the visits to a city, where it is finite. */
    private readonly visits: CityLabels,
    /** For a network that is not the graph itself: the graph's arc behind each of its arcs, or -1. */
    private readonly roadArcs: Int32Array | null = null,
  ) {
    this.repeatsNoCity = repeatsNoCity(mode);
  }

  reset(city: number): this {
    this.truncate(0);
    this.visits.clear();
    this.start = city;
    this.visits.set(city, 1, -1);
    return this;
  }

  /** Whether the mode lets a path that begins with this prefix take the arc, now or later. */
  allows(networkArc: number): boolean {
    const arc = this.roadArc(networkArc);
    if (arc < 0) return true;
    const head = this.ends[arc ^ 1];
    if (this.repeatsNoCity) {
      if (this.roadCount > 0 && this.ends[arc] === this.start) return false;
      return !this.hasVisited(head) || (this.mode === 'SIMPLE' && head === this.start);
    }
    return this.mode === 'WALK' || !this.hasVisited(head) || !this.roads.has(arc >> 1);
  }

  push(networkArc: number): void {
    this.arcs.push(networkArc);
    const arc = this.roadArc(networkArc);
    if (arc < 0) return;
    const head = this.ends[arc ^ 1];
    this.roadCount++;
    this.visits.set(head, this.hasVisited(head) ? this.visits.distance[head] + 1 : 1, -1);
    if (this.mode === 'TRAIL') this.roads.add(arc >> 1);
  }

  truncate(length: number): void {
    while (this.arcs.length > length) {
      const arc = this.roadArc(this.arcs.pop() as number);
      if (arc < 0) continue;
      this.roadCount--;
      this.visits.distance[this.ends[arc ^ 1]]--;
      if (this.mode === 'TRAIL') this.roads.delete(arc >> 1);
    }
  }

  /** Becomes the first `length` arcs of a path from the same start, keeping what the two share. */
  become(arcs: readonly number[], length: number): void {
    let shared = 0;
    while (shared < length && shared < this.arcs.length && this.arcs[shared] === arcs[shared]) shared++;
    this.truncate(shared);
    while (this.arcs.length < length) this.push(arcs[this.arcs.length]);
  }

  /** Follows `arcs` on from the current length as far as the mode allows; true if that is their end. */
  follow(arcs: readonly number[]): boolean {
    while (this.arcs.length < arcs.length && this.allows(arcs[this.arcs.length])) this.push(arcs[this.arcs.length]);
    return this.arcs.length === arcs.length;
  }

  private roadArc(networkArc: number): number {
    return this.roadArcs === null ? networkArc : this.roadArcs[networkArc];
  }

  private hasVisited(city: number): boolean {
    const count = this.visits.distance[city];
    return count !== Infinity && count > 0;
  }
}

export function obeysMode(
  mode: PathMode,
  start: number,
  arcs: readonly number[],
  network: Network,
  { run }: Workspace,
): boolean {
  if (mode === 'WALK') return true;
  const space = new Workspace(run);
  try {
    return new Prefix(mode, network.ends, space.labels(network.cityCount)).reset(start).follow(arcs);
  } finally {
    space.release();
  }
}
