import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';
import { EXHAUSTED, type SearchTree } from './search-tree.js';

/** Hop distances. The list of touched cities is the queue. */
export class BreadthFirst implements SearchTree {
  readonly labels: CityLabels;
  /** Cities before this place in the queue have been expanded. */
  cursor = 0;

  constructor(
    readonly network: Network,
    starts: Iterable<number>,
    private readonly maxHops: number,
    space: Workspace,
  ) {
    this.labels = space.labels(network.cityCount);
    for (const start of starts) {
      this.labels.set(start, 0, -1);
      this.labels.isSettled[start] = 1;
    }
  }

  /** A lower bound on the hops of every city that has not been reached yet. */
  get hopsBeyond(): number {
    const { distance, touched, touchedCount } = this.labels;
    return this.cursor < touchedCount ? distance[touched[this.cursor]] + 1 : Infinity;
  }

  step(): number {
    if (this.cursor === this.labels.touchedCount) return EXHAUSTED;
    this.expand(1);
    return this.labels.touched[this.cursor - 1];
  }

  /** Expands one city, or up to `count`. Returns whether any are left. */
  expand(count: number): boolean {
    const { network, labels, maxHops } = this;
    const { distance, parent, touched, isSettled } = labels;
    const { first, last, arcs, heads, isFiltered, isAllOpen } = network;
    let { cursor } = this;
    let { touchedCount } = labels;
    try {
      for (let end = cursor + count; cursor < end && cursor < touchedCount; cursor++) {
        if (isFiltered && isPauseDue()) end = cursor;
        const city = touched[cursor];
        const hops = distance[city];
        if (hops >= maxHops || (isFiltered && hops > 0 && !network.isPassable(city))) continue;
        for (let position = first[city], stop = last[city]; position < stop; position++) {
          const head = heads[position];
          // A byte for each city stays in the processor's cache, which the distances do not.
          if (isSettled[head] === 1 || !(isAllOpen || network.isOpen(arcs[position]))) continue;
          isSettled[head] = 1;
          distance[head] = hops + 1;
          parent[head] = arcs[position];
          touched[touchedCount++] = head;
        }
      }
    } finally {
      // Also when a filter throws, or the labels would go back to the pool uncleared.
      labels.touchedCount = touchedCount;
    }
    this.cursor = cursor;
    return cursor < touchedCount;
  }

  isSettled(city: number): boolean {
    return this.labels.distance[city] !== Infinity;
  }

  arcsTo(city: number): number[] {
    return this.labels.arcsTo(city, this.network.ends);
  }
}

/** The hop distance of every city within `maxHops` of `start`. */
export function* hopsFrom(network: Network, start: number, maxHops: number, space: Workspace): Task<CityLabels> {
  const search = new BreadthFirst(network, [start], maxHops, space);
  while (search.expand(STEPS_PER_PAUSE)) yield;
  return search.labels;
}
