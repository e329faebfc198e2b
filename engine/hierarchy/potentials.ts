import type { Bound } from '../model/route.js';
import type { CityLabels } from '../runtime/workspace.js';
import { DOWN, type Topology, UP } from './topology.js';

/** Labels need a finite value. */
const NO_WAY = Number.MAX_VALUE;

/**
 * Exact costs to a set of goals, each computed when it is first asked for (Strasser and Zeitz, 2021): the cost of a
 * node is the best of its cost downwards to a goal and of going up first. Labels are indexed by rank; a city that
 * is newer than the topology has no links, and keeps its own number.
 */
export class Potentials implements Bound {
  private readonly upwards: number;
  private readonly chain: Int32Array;

  constructor(
    private readonly topology: Topology,
    private readonly costs: Float64Array,
    flip: 0 | 1,
    private readonly labels: CityLabels,
  ) {
    this.upwards = flip === 0 ? UP : DOWN;
    this.chain = new Int32Array(topology.height);
  }

  /** `goals` gives the cost that remains at each goal. */
  aimAt(goals: ReadonlyMap<number, number>): void {
    const { labels, costs } = this;
    const { size, rankOfCity, parent, firstUp, upper } = this.topology;
    const downwards = this.upwards ^ 1;
    labels.clear();
    for (const [city, cost] of goals) {
      const start = city < size ? rankOfCity[city] : city;
      for (let node = start; node >= 0 && node < size && labels.distance[node] === Infinity; node = parent[node]) {
        labels.set(node, NO_WAY, -1);
      }
      labels.set(start, cost, -1);
    }
    const { distance } = labels;
    const ancestors = labels.touched.subarray(0, labels.touchedCount);
    for (const node of goals.size > 1 ? ancestors.sort() : ancestors) {
      if (node >= size || distance[node] === NO_WAY) continue;
      for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
        const cost = distance[node] + costs[2 * link + downwards];
        if (cost < distance[upper[link]]) distance[upper[link]] = cost;
      }
    }
  }

  at(city: number): number {
    const { labels, topology } = this;
    if (city >= topology.size) return labels.distance[city];
    const node = topology.rankOfCity[city];
    if (labels.isSettled[node] === 0) this.settle(node);
    const cost = labels.distance[node];
    return cost === NO_WAY ? Infinity : cost;
  }

  private settle(start: number): void {
    const { labels, costs, chain, upwards } = this;
    const { parent, firstUp, upper } = this.topology;
    const { distance, isSettled } = labels;
    let length = 0;
    for (let node = start; node >= 0 && isSettled[node] === 0; node = parent[node]) chain[length++] = node;
    while (length > 0) {
      const node = chain[--length];
      let best = distance[node] < NO_WAY ? distance[node] : NO_WAY;
      for (let link = firstUp[node], last = firstUp[node + 1]; link < last; link++) {
        const cost = costs[2 * link + upwards] + distance[upper[link]];
        if (cost < best) best = cost;
      }
      labels.set(node, best, -1);
      isSettled[node] = 1;
    }
  }
}
