import type { ArcLists } from '../graph/adjacency.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { type Customization, triangleCode } from './customize.js';
import { DOWN, findLink, type Topology, UP } from './topology.js';

/**
 * Partial customization. A link depends only on links with a lower number, so taking stale links in rising order
 * computes each once, and only those that a change can reach.
 */
export class Repair {
  /** The lower end of each stale link. */
  private readonly stale: Map<number, number>;
  private readonly queue = new PriorityQueue(null);

  constructor(
    private readonly topology: Topology,
    private readonly customization: Customization,
    unfinished?: Repair,
  ) {
    this.stale = new Map();
    for (const [link, lower] of unfinished?.stale ?? []) this.markStale(link, lower);
  }

  get isDone(): boolean {
    return this.stale.size === 0;
  }

  markStale(link: number, lower: number): void {
    if (this.stale.has(link)) return;
    this.stale.set(link, lower);
    this.queue.push(link, link);
  }

  step(lists: ArcLists, weights: Float64Array): void {
    const { costs } = this.customization;
    const link = this.queue.pop();
    const lower = this.stale.get(link) as number;
    this.stale.delete(link);
    const [oldUp, oldDown] = [costs[2 * link + UP], costs[2 * link + DOWN]];
    this.resetToRoads(link, lower, lists, weights);
    this.relaxLowerTriangles(link, lower);
    if (costs[2 * link + UP] === oldUp && costs[2 * link + DOWN] === oldDown) return;
    this.customization.topTable = null;
    this.markDependants(link, lower);
  }

  private resetToRoads(link: number, lower: number, lists: ArcLists, weights: Float64Array): void {
    const { cityOfRank, upper } = this.topology;
    const [city, other] = [cityOfRank[lower], cityOfRank[upper[link]]];
    this.customization.costs.fill(Infinity, 2 * link, 2 * link + 2);
    // In the order of the roads, as a full customization goes, so that both break ties alike.
    const arcs: number[] = [];
    for (let position = lists.start[city]; position < lists.end[city]; position++) {
      if (lists.heads[position] === other) arcs.push(lists.arcs[position]);
    }
    for (const arc of arcs.sort((a, b) => a - b)) {
      this.offer(2 * link + UP, weights[arc], ~arc);
      this.offer(2 * link + DOWN, weights[arc ^ 1], ~(arc ^ 1));
    }
  }

  private relaxLowerTriangles(link: number, lower: number): void {
    const { upper, firstDown, downLink, downRest, gapBits } = this.topology;
    const { costs } = this.customization;
    const [nearEnd, farEnd] = [firstDown[lower + 1], firstDown[upper[link] + 1]];
    for (let i = firstDown[lower], j = firstDown[upper[link]]; i < nearEnd && j < farEnd; ) {
      // A lower node goes by its last link here.
      const order = downLink[i] + downRest[i] - downLink[j] - downRest[j];
      if (order < 0) {
        i++;
      } else if (order > 0) {
        j++;
      } else {
        const code = triangleCode(downLink[i], downLink[j], gapBits);
        const near = 2 * downLink[i++];
        const far = 2 * downLink[j++];
        this.offer(2 * link + UP, costs[near + DOWN] + costs[far + UP], code);
        this.offer(2 * link + DOWN, costs[far + DOWN] + costs[near + UP], code);
      }
    }
  }

  private offer(shortcut: number, cost: number, code: number): void {
    const { costs, via } = this.customization;
    if (cost >= costs[shortcut]) return;
    costs[shortcut] = cost;
    via[shortcut] = code;
  }

  private markDependants(link: number, lower: number): void {
    const { firstUp, upper, gapBits } = this.topology;
    const { costs, via } = this.customization;
    const isAffected = (shortcut: number, down: number, up: number, code: number): boolean =>
      costs[down] + costs[up] < costs[shortcut] || (via[shortcut] === code && costs[shortcut] !== Infinity);
    for (let other = firstUp[lower]; other < firstUp[lower + 1]; other++) {
      if (other === link) continue;
      const near = Math.min(link, other);
      const far = Math.max(link, other);
      const top = findLink(this.topology, upper[near], upper[far]);
      const code = triangleCode(near, far, gapBits);
      if (
        isAffected(2 * top + UP, 2 * near + DOWN, 2 * far + UP, code) ||
        isAffected(2 * top + DOWN, 2 * far + DOWN, 2 * near + UP, code)
      ) {
        this.markStale(top, upper[near]);
      }
    }
  }
}
