import type { Bound } from '../model/route.js';
import { withCapacity } from '../runtime/arrays.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';

export const SOURCE = 0;
export const TARGET = 1;

const BYTES_PER_PLACE = 29;
const BYTES_PER_ARC = 12;
const FIRST_CAPACITY = 1024;

/**
 * The cities that lie on some cheap walk from a source to another city: those that A* settles if it goes on past the
 * target. A route with a side condition seldom costs much more than the cheapest, so it is found in here. It takes
 * several searches to find, so the corridor is copied into a small graph, in which cities go by place.
 */
export class Corridor {
  /** Places inside, and those next to them. */
  placeCount = 0;
  isInside: Uint8Array = new Uint8Array(0);
  fromSource: Float64Array = new Float64Array(0);
  /** A lower bound. */
  toTarget: Float64Array = new Float64Array(0);
  /** A place inside is left by the open arcs `first[place]..last[place]`. */
  first: Int32Array = new Int32Array(0);
  last: Int32Array = new Int32Array(0);
  heads: Int32Array = new Int32Array(0);
  weights: Float64Array = new Float64Array(0);
  private hops: Int32Array = new Int32Array(0);
  private insideCount = 0;
  private arcCount = 0;
  /** A city's `parent` is its place, and `touched` lists the cities by place. */
  private readonly places: CityLabels;
  private readonly queue: PriorityQueue;

  constructor(
    private readonly network: Network,
    source: number,
    target: number,
    private readonly costsToTarget: Bound,
    private readonly space: Workspace,
  ) {
    this.places = space.labels(network.cityCount);
    this.queue = new PriorityQueue(space);
    this.addPlace(source);
    this.addPlace(target);
    this.fromSource[SOURCE] = 0;
    this.queue.push(this.toTarget[SOURCE], SOURCE);
  }

  /** No walk that leaves the corridor costs less. */
  get ceiling(): number {
    return this.queue.minKey;
  }

  /** The sums of a cheapest route; null until the corridor holds one. */
  get cheapest(): { cost: number; hops: number } | null {
    return this.isInside[TARGET] === 1 ? { cost: this.fromSource[TARGET], hops: this.hops[TARGET] } : null;
  }

  /** -1 for a city that is not inside. */
  placeOf(city: number): number {
    const { distance, parent } = this.places;
    return distance[city] !== Infinity && this.isInside[parent[city]] === 1 ? parent[city] : -1;
  }

  /** Stops at `size` cities, or as soon as the ceiling has reached `cost`. */
  *widen(size: number, cost: number): Task<void> {
    while (this.widenBriefly(size, cost)) yield;
  }

  private widenBriefly(size: number, cost: number): boolean {
    for (let steps = 0; steps < STEPS_PER_PAUSE / 2 && !isPauseDue(); steps++) {
      if (this.insideCount >= size || this.ceiling >= cost) return false;
      const place = this.queue.pop();
      if (this.isInside[place] === 0) this.enter(place);
    }
    return true;
  }

  private enter(place: number): void {
    const { network, places } = this;
    const city = places.touched[place];
    this.isInside[place] = 1;
    this.insideCount++;
    if (place === TARGET || (place !== SOURCE && !network.isPassable(city))) return;
    const end = network.last[city];
    this.reserveArcs(this.arcCount + end - network.first[city]);
    this.first[place] = this.arcCount;
    for (let position = network.first[city]; position < end; position++) {
      const weight = network.weight(network.arcs[position]);
      if (weight === Infinity) continue;
      const next = network.heads[position];
      const head = places.distance[next] === Infinity ? this.addPlace(next) : places.parent[next];
      this.heads[this.arcCount] = head;
      this.weights[this.arcCount++] = weight;
      const cost = this.fromSource[place] + weight;
      if (cost >= this.fromSource[head] || this.isInside[head] === 1) continue;
      this.fromSource[head] = cost;
      this.hops[head] = this.hops[place] + 1;
      this.queue.push(cost + this.toTarget[head], head);
    }
    this.last[place] = this.arcCount;
  }

  private addPlace(city: number): number {
    const place = this.placeCount++;
    if (place === this.first.length) this.reservePlaces(Math.max(FIRST_CAPACITY, 2 * place));
    this.places.set(city, 0, place);
    this.fromSource[place] = Infinity;
    this.toTarget[place] = this.costsToTarget.at(city, 0);
    return place;
  }

  private reservePlaces(capacity: number): void {
    this.space.charge((capacity - this.first.length) * BYTES_PER_PLACE);
    this.isInside = withCapacity(this.isInside, capacity);
    this.fromSource = withCapacity(this.fromSource, capacity);
    this.toTarget = withCapacity(this.toTarget, capacity);
    this.first = withCapacity(this.first, capacity);
    this.last = withCapacity(this.last, capacity);
    this.hops = withCapacity(this.hops, capacity);
  }

  private reserveArcs(count: number): void {
    if (count <= this.heads.length) return;
    const capacity = Math.max(FIRST_CAPACITY, 2 * count);
    this.space.charge((capacity - this.heads.length) * BYTES_PER_ARC);
    this.heads = withCapacity(this.heads, capacity);
    this.weights = withCapacity(this.weights, capacity);
  }
}
