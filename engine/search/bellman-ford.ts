import { ROUNDING_NOISE } from '../model/costs.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';

export interface BellmanFordResult {
  readonly labels: CityLabels;
  /** A city on a negative cycle, or -1. With a cycle, the labels mean nothing. */
  readonly cityOnCycle: number;
}

/**
 * Costs from `start` under weights of any sign. Each pass scans cities in Dijkstra's order, each at most once,
 * so the number of passes follows the negative arcs on a path rather than its length (Dinitz and Itzhak, 2017).
 */
export function* bellmanFord(network: Network, start: number, space: Workspace): Task<BellmanFordResult> {
  const labels = space.labels(network.cityCount);
  const scanned = space.labels(network.cityCount);
  const { distance, isSettled } = labels;
  const queue = new PriorityQueue(space);
  const isStartPassable = network.isPassable(start);
  labels.set(start, 0, -1);
  let postponed = [start];
  let steps = 0;
  let stepsAtLastCheck = 0;
  while (postponed.length > 0) {
    queue.clear();
    scanned.clear();
    for (const city of postponed) queue.push(distance[city], city);
    postponed = [];
    while (queue.size > 0) {
      if (++steps % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
      const city = queue.pop();
      if (scanned.distance[city] !== Infinity) continue;
      scanned.set(city, 0, -1);
      isSettled[city] = 1;
      if (city !== start && !network.isPassable(city)) continue;
      for (let position = network.first[city]; position < network.last[city]; position++) {
        const head = network.heads[position];
        const weight = network.weight(network.arcs[position]);
        if (weight === Infinity || (head === start && !isStartPassable)) continue;
        const cost = distance[city] + weight;
        // A cycle that only rounding makes negative costs nothing.
        if (cost + ROUNDING_NOISE * Math.max(Math.abs(cost), Math.abs(weight)) >= distance[head]) continue;
        labels.set(head, cost, network.arcs[position]);
        if (scanned.distance[head] === Infinity) queue.push(cost, head);
        else if (isSettled[head] === 1) postponed.push(head);
        isSettled[head] = 0;
      }
    }
    if (postponed.length === 0 || steps - stepsAtLastCheck >= labels.touchedCount) {
      stepsAtLastCheck = steps;
      const cityOnCycle = findParentCycle(labels, network.ends, scanned);
      if (cityOnCycle >= 0) return { labels, cityOnCycle };
    }
  }
  return { labels, cityOnCycle: -1 };
}

/** Parents form a cycle only where its cost is negative, and sooner or later do wherever there is one. */
function findParentCycle(labels: CityLabels, ends: Int32Array, walks: CityLabels): number {
  walks.clear();
  for (let walk = 0; walk < labels.touchedCount; walk++) {
    let city = labels.touched[walk];
    while (walks.distance[city] === Infinity && labels.parent[city] >= 0) {
      walks.set(city, walk, -1);
      city = ends[labels.parent[city]];
    }
    if (walks.distance[city] === walk) return city;
  }
  return -1;
}
