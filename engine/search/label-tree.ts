import { withCapacity } from '../runtime/arrays.js';
import type { Workspace } from '../runtime/workspace.js';

const BYTES_PER_LABEL = 28;

/** Partial paths from one start, each stored as the arc that extends an earlier one. */
export class LabelTree {
  count = 0;
  city: Int32Array = new Int32Array(0);
  hops: Int32Array = new Int32Array(0);
  cost: Float64Array = new Float64Array(0);
  parent: Int32Array = new Int32Array(0);
  arc: Int32Array = new Int32Array(0);
  /** Free for the search to chain labels with. */
  link: Int32Array = new Int32Array(0);

  constructor(private readonly space: Workspace) {}

  add(city: number, hops: number, cost: number, parent: number, arc: number): number {
    if (this.count === this.city.length) this.grow();
    const label = this.count++;
    this.city[label] = city;
    this.hops[label] = hops;
    this.cost[label] = cost;
    this.parent[label] = parent;
    this.arc[label] = arc;
    return label;
  }

  arcsTo(label: number): number[] {
    const arcs: number[] = [];
    for (let at = label; this.parent[at] >= 0; at = this.parent[at]) arcs.push(this.arc[at]);
    return arcs.reverse();
  }

  private grow(): void {
    const capacity = Math.max(64, 2 * this.count);
    this.space.charge((capacity - this.count) * BYTES_PER_LABEL);
    this.city = withCapacity(this.city, capacity);
    this.hops = withCapacity(this.hops, capacity);
    this.cost = withCapacity(this.cost, capacity);
    this.parent = withCapacity(this.parent, capacity);
    this.arc = withCapacity(this.arc, capacity);
    this.link = withCapacity(this.link, capacity);
  }
}
