import type { Bound } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';

/**
 * The cities that lie on some cheap walk from the source to the target: those that A* settles if it goes on past
 * the target. A route with a side condition seldom costs much more than the cheapest, so it is found in here.
 */
export class Corridor {
  size = 0;
  private readonly search: Dijkstra;

  constructor(
    readonly network: Network,
    readonly source: number,
    readonly target: number,
    costsToTarget: Bound,
    space: Workspace,
  ) {
    this.search = new Dijkstra(network, space, costsToTarget).addStart(source);
  }

  /** The corridor's cities are the settled ones, with their costs from the source. */
  get labels(): CityLabels {
    return this.search.labels;
  }

  /** No walk that leaves the corridor costs less. */
  get ceiling(): number {
    return this.search.queue.minKey;
  }

  /** Null until the corridor holds the target. */
  cheapestArcs(): number[] | null {
    return this.search.isSettled(this.target) ? this.search.arcsTo(this.target) : null;
  }

  /** Stops at `size` cities, or as soon as the ceiling has reached `cost`. */
  *widen(size: number, cost: number): Task<void> {
    const widenBriefly = (): boolean => {
      for (let steps = 0; steps < STEPS_PER_PAUSE; steps++) {
        if (this.size >= size || this.ceiling >= cost) return false;
        if (this.search.step() >= 0) this.size++;
      }
      return true;
    };
    while (widenBriefly()) yield;
  }
}
