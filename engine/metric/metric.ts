import { adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { Direction } from '../model/direction.js';
import { withHeadroom } from '../runtime/arrays.js';
import type { Shared } from '../runtime/run.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Traversal } from './traversal.js';

export interface CostPolicy {
  /** Replaces a cost that is null or no number. */
  readonly defaultCost: number | null;
  readonly rejectsNegative: boolean;
}

/** What a cost expression gives for an arc, and what to make of it. */
export interface CostRule extends CostPolicy {
  /** Equal for rules that give equal costs. */
  readonly key: string;
  readonly readsCities: boolean;
  /** An Error stands for a failed evaluation. */
  evaluator(graph: Graph): (arc: number) => unknown;
}

export enum ArcState {
  Closed,
  Open,
  Negative,
  NullCost,
  InvalidCost,
}

/** The cost that the rule gives to a value, or the state of an arc that it closes. */
export function judgeCost(value: unknown, rule: CostPolicy): number | 'null' | 'invalid' {
  const cost = typeof value === 'number' ? value : (rule.defaultCost ?? value);
  if (cost === null) return 'null';
  if (typeof cost !== 'number' || !Number.isFinite(cost) || (cost < 0 && rule.rejectsNegative)) return 'invalid';
  return Math.abs(cost) > MAX_COST ? 'invalid' : cost + 0;
}

/** Leaves room to add up any path without reaching Infinity, which stands for no way. */
export const MAX_COST = 1e290;
const MAX_PATCHED_ROADS = 20_000;

/** The weight of every arc of one version, for one cost and traversal. Without a cost, open arcs weigh 1. */
export class Metric implements Shared {
  readers = 0;
  weights: Float64Array = new Float64Array(0);
  states: Uint8Array = new Uint8Array(0);
  /** Never above the lightest open arc. */
  lightestWeight = Infinity;
  /** Never true unless all weights are whole numbers. */
  isIntegral = true;
  private counts: number[] = [0, 0, 0, 0, 0];
  /** Roads below this slot have been weighed. Any run may carry the work on. */
  private weighed = 0;

  constructor(
    public graph: Graph,
    readonly traversal: Traversal,
    readonly rule: CostRule | null,
  ) {
    this.reserve(graph.roads.slotCount);
  }

  get hasNegative(): boolean {
    return this.counts[ArcState.Negative] > 0;
  }

  get hasDefects(): boolean {
    return this.count(ArcState.NullCost) + this.count(ArcState.InvalidCost) > 0;
  }

  get isAllOpen(): boolean {
    const arcsPerRoad = this.traversal.direction === 'ANY' ? 2 : 1;
    return this.count(ArcState.Open) + this.count(ArcState.Negative) === arcsPerRoad * this.graph.roads.count;
  }

  get isComplete(): boolean {
    return this.weighed >= this.graph.roads.slotCount;
  }

  count(state: ArcState): number {
    return this.counts[state];
  }

  *complete(): Task<void> {
    const weigh = this.weigher();
    while (!this.isComplete) {
      const end = Math.min(this.graph.roads.slotCount, this.weighed + STEPS_PER_PAUSE);
      for (let road = this.weighed; road < end; road++) weigh(road);
      this.weighed = end;
      yield;
    }
  }

  /** The metric of another version: this one, changed in place, unless somebody is reading it. */
  at(graph: Graph): Metric {
    if (graph === this.graph) return this;
    const changed = this.roadsChangedBetween(this.graph, graph);
    if (changed.length > MAX_PATCHED_ROADS) return new Metric(graph, this.traversal, this.rule);
    const target = this.readers === 0 ? this : this.copy();
    const wasComplete = target.isComplete;
    target.graph = graph;
    target.reserve(graph.roads.slotCount);
    changed.forEach(target.weigher());
    if (wasComplete) target.weighed = graph.roads.slotCount;
    return target;
  }

  /** Every road whose weights may differ between the two versions. */
  roadsChangedBetween(before: Graph, after: Graph): number[] {
    const roads = after.roads.differences(before.roads);
    if (!this.rule?.readsCities) return roads;
    const cities = after.changedCities(before).filter((city) => after.cities.has(city));
    if (cities.length === 0) return roads;
    const adjacency = adjacencyOf(after);
    return [...new Set(roads.concat(cities.flatMap((city) => adjacency.roadsAt(city))))];
  }

  private copy(): Metric {
    const copy: Metric = Object.assign(Object.create(Metric.prototype), this);
    copy.readers = 0;
    copy.weights = this.weights.slice();
    copy.states = this.states.slice();
    copy.counts = this.counts.slice();
    return copy;
  }

  private reserve(roadCount: number): void {
    if (2 * roadCount <= this.weights.length) return;
    const weights = new Float64Array(2 * withHeadroom(roadCount)).fill(Infinity);
    const states = new Uint8Array(weights.length);
    weights.set(this.weights);
    states.set(this.states);
    this.weights = weights;
    this.states = states;
  }

  private weigher(): (road: number) => void {
    const { graph, rule, weights, states, counts } = this;
    const { ends, roadLabels, roadLabelIndexes } = graph.registry;
    const directions = roadLabels.map((label) => this.traversal.directionOf(label));
    const evaluate = rule?.evaluator(graph);
    const weighArc = (arc: number, isOpen: boolean): void => {
      if (!isOpen && states[arc] === ArcState.Closed) return;
      let state = ArcState.Closed;
      let weight = Infinity;
      if (isOpen) {
        const cost = rule && evaluate ? judgeCost(evaluate(arc), rule) : 1;
        if (typeof cost !== 'number') {
          state = cost === 'null' ? ArcState.NullCost : ArcState.InvalidCost;
        } else {
          state = cost < 0 ? ArcState.Negative : ArcState.Open;
          weight = cost;
          if (cost < this.lightestWeight) this.lightestWeight = cost;
          if (cost !== Math.floor(cost)) this.isIntegral = false;
        }
      }
      counts[states[arc]]--;
      counts[state]++;
      states[arc] = state;
      weights[arc] = weight;
    };
    return (road) => {
      const direction: Direction | null = graph.roads.has(road) ? directions[roadLabelIndexes[road]] : null;
      // A self-loop followed in any direction matches once.
      const isLoop = ends[2 * road] === ends[2 * road + 1];
      weighArc(2 * road, direction === 'OUTBOUND' || direction === 'ANY');
      weighArc(2 * road + 1, direction === 'INBOUND' || (direction === 'ANY' && !isLoop));
    };
  }
}
