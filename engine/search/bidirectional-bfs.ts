import { reverseArcs } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Stream } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import type { Network } from './network.js';
import { degree } from './search-tree.js';

/**
 * The arcs of one path with the fewest roads, or lazily of all of them. The two cities must differ.
 * Whole levels are expanded in turn, so every shortest path crosses the level where the searches first meet.
 */
export function* bidirectionalBfs(
  network: Network,
  source: number,
  target: number,
  maxHops: number,
  wantsAll: boolean,
  space: Workspace,
): Stream<number[]> {
  const forward = new Side(network, source, space);
  const backward = new Side(network.reversed(), target, space);
  const meetings: number[] = [];
  for (let hops = 1; hops <= maxHops && meetings.length === 0; hops++) {
    const [side, other] = forward.frontierArcs <= backward.frontierArcs ? [forward, backward] : [backward, forward];
    const levelEnd = side.labels.touchedCount;
    if (side.cursor === levelEnd) return;
    side.frontierArcs = 0;
    while (side.expandTowards(other, levelEnd, meetings, wantsAll)) yield;
  }
  for (const city of meetings) {
    if (!wantsAll) {
      yield forward.arcsTo(city).concat(reverseArcs(backward.arcsTo(city)));
      return;
    }
    for (const towardsSource of forward.waysBack(city)) {
      const firstHalf = reverseArcs(towardsSource);
      for (const secondHalf of backward.waysBack(city)) yield firstHalf.concat(secondHalf);
    }
  }
}

class Side extends BreadthFirst {
  frontierArcs: number;
  private readonly backArcs = new Map<number, number[]>();
  private readonly opposite: Network;

  constructor(network: Network, start: number, space: Workspace) {
    super(network, [start], Infinity, space);
    this.frontierArcs = degree(network, start);
    this.opposite = network.reversed();
  }

  /** Expands cities of the level, and notes those that `other` has reached. Returns true to pause, false when done. */
  expandTowards(other: Side, levelEnd: number, meetings: number[], wantsAll: boolean): boolean {
    const { network, labels } = this;
    const { distance, parent, touched } = labels;
    const { first, last, arcs, heads } = network;
    const theirs = other.labels.distance;
    while (this.cursor < levelEnd) {
      const city = touched[this.cursor++];
      if (this.canLeave(city)) {
        const hops = distance[city] + 1;
        for (let position = first[city], stop = last[city]; position < stop; position++) {
          const head = heads[position];
          if (distance[head] !== Infinity || !network.isOpen(arcs[position])) continue;
          distance[head] = hops;
          parent[head] = arcs[position];
          touched[labels.touchedCount++] = head;
          this.frontierArcs += last[head] - first[head];
          if (theirs[head] === Infinity || !other.canLeave(head)) continue;
          meetings.push(head);
          if (!wantsAll) return false;
        }
      }
      if (this.cursor % STEPS_PER_PAUSE === 0 || isPauseDue()) return true;
    }
    return false;
  }

  canLeave(city: number): boolean {
    return this.labels.distance[city] === 0 || this.network.isPassable(city);
  }

  /** Every shortest way from `city` back to the start. The yielded array is reused. */
  *waysBack(city: number): Generator<readonly number[]> {
    const length = this.labels.distance[city];
    const arcs = new Array<number>(length).fill(0);
    const choices = new Array<number>(length).fill(0);
    const options: number[][] = [];
    for (let changed = 0; ; ) {
      for (let i = changed; i < length; i++) {
        options[i] = this.arcsBack(i === 0 ? city : this.network.ends[arcs[i - 1] ^ 1]);
        arcs[i] = options[i][choices[i]];
      }
      yield arcs;
      for (changed = length - 1; changed >= 0 && ++choices[changed] === options[changed].length; changed--) {
        choices[changed] = 0;
      }
      if (changed < 0) return;
    }
  }

  private arcsBack(city: number): number[] {
    let found = this.backArcs.get(city);
    if (found !== undefined) return found;
    found = [];
    const { opposite } = this;
    const { distance } = this.labels;
    for (let position = opposite.first[city]; position < opposite.last[city]; position++) {
      const [arc, head] = [opposite.arcs[position], opposite.heads[position]];
      if (distance[head] !== distance[city] - 1) continue;
      if (opposite.isOpen(arc) && this.canLeave(head)) found.push(arc);
    }
    this.backArcs.set(city, found);
    return found;
  }
}
