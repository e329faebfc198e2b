import type { Bound } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels } from '../runtime/workspace.js';
import type { Network } from './network.js';

export const EXHAUSTED = -1;
/** The step did some work but settled no new city. */
export const NO_CITY = -2;
/** A target that no step settles. */
export const NOWHERE = -3;

/** A search from one start that settles cities one at a time, nearest first. */
export interface SearchTree {
  /** The city settled, EXHAUSTED or NO_CITY. */
  step(): number;
  isSettled(city: number): boolean;
  arcsTo(city: number): number[];
}

/** Grows the tree until it holds `city`, or for -1 as far as it goes. Returns whether it holds it. */
export function* growUntil(tree: SearchTree, city: number): Task<boolean> {
  if (city >= 0 && tree.isSettled(city)) return true;
  for (;;) {
    const outcome = growBriefly(tree, city);
    if (outcome !== NO_CITY) return outcome !== EXHAUSTED;
    yield;
  }
}

function growBriefly(tree: SearchTree, city: number): number {
  for (let steps = 0; steps < STEPS_PER_PAUSE && !isPauseDue(); steps++) {
    const settled = tree.step();
    if (settled === EXHAUSTED || settled === city) return settled;
  }
  return NO_CITY;
}

/** The distances of a finished search from the goal over the reversed network. */
export class DistanceTable implements Bound {
  constructor(readonly labels: CityLabels) {}

  at(city: number): number {
    return this.labels.distance[city];
  }

  nextArc(city: number): number {
    return this.labels.parent[city] ^ 1;
  }
}

export function degree(network: Network, city: number): number {
  return network.last[city] - network.first[city];
}

/** `factor` must be above 0. */
export function scaled(bound: Bound, factor: number): Bound {
  return factor === 1 ? bound : { at: (city, hops) => factor * bound.at(city, hops) };
}
