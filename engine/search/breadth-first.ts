import type { Task } from '../runtime/task.js';
import type { Network } from './network.js';
import { EXHAUSTED, growUntil, type SearchTree } from './search-tree.js';
import type { CityLabels, Workspace } from './workspace.js';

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
    for (const start of starts) this.labels.set(start, 0, -1);
  }

  step(): number {
    const { network, labels } = this;
    if (this.cursor === labels.touchedCount) return EXHAUSTED;
    const { distance } = labels;
    const city = labels.touched[this.cursor++];
    const hops = distance[city];
    if (hops >= this.maxHops || (hops > 0 && !network.isPassable(city))) return city;
    const { arcs, heads } = network;
    for (let position = network.first[city], last = network.last[city]; position < last; position++) {
      const head = heads[position];
      if (distance[head] === Infinity && network.weight(arcs[position]) !== Infinity) {
        labels.set(head, hops + 1, arcs[position]);
      }
    }
    return city;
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
  yield* growUntil(search, -1);
  return search.labels;
}
