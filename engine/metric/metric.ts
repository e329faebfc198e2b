import { UNKNOWN, VECTOR_SIZE, Vector } from '../expression/vector.js';
import { areWhole, lowest, roughSum, spreadOut } from '../expression/vector-loops.js';
import { adjacencyOf } from '../graph/adjacency.js';
import { CHUNK_SIZE } from '../graph/column.js';
import { Duration } from '../graph/duration.js';
import type { Graph } from '../graph/graph.js';
import { withHeadroom } from '../runtime/arrays.js';
import type { Shared } from '../runtime/run.js';
import { copyOf, retire } from '../runtime/spare-memory.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import { follows, sidesByLabel, type Traversal } from './traversal.js';

export interface CostPolicy {
  /** Replaces a cost that is null, or neither a number nor a duration. */
  readonly defaultCost: number | null;
  readonly rejectsNegative: boolean;
}

/** What a cost expression gives for an arc, and what to make of it. */
export interface CostRule extends CostPolicy {
  /** Equal for rules that give equal costs. */
  readonly key: string;
  readonly readsCities: boolean;
  sourceOn(graph: Graph): CostSource;
}

export interface CostSource {
  /** An Error stands for a failed evaluation. */
  ofArc(arc: number): unknown;
  /** For the arcs on one side of a block of roads. */
  ofBlock(firstRoad: number, side: number): Vector;
}

export enum ArcState {
  Closed,
  Open,
  Negative,
  NullCost,
  InvalidCost,
}

/** The cost that the rule gives to a value, or the state of an arc that it closes. A duration counts in seconds. */
export function judgeCost(value: unknown, rule: CostPolicy): number | 'null' | 'invalid' {
  const cost =
    typeof value === 'number' ? value : value instanceof Duration ? value.seconds : (rule.defaultCost ?? value);
  if (cost === null) return 'null';
  if (typeof cost !== 'number' || !Number.isFinite(cost) || (cost < 0 && rule.rejectsNegative)) return 'invalid';
  return Math.abs(cost) > MAX_COST ? 'invalid' : cost + 0;
}

/** Leaves room to add up any path without reaching Infinity, which stands for no way. */
export const MAX_COST = 1e290;
const MAX_PATCHED_ROADS = 20_000;
const UNIT_COSTS = new Vector().fill('number', 1, VECTOR_SIZE);
const OPEN_ALONG = new Uint8Array(2 * CHUNK_SIZE).map((_, arc) => (arc & 1 ? ArcState.Closed : ArcState.Open));
const NO_COSTS = new Vector().fill('null', UNKNOWN, VECTOR_SIZE);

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
  /** From this slot on all arcs are closed, and their weights are whatever the memory held before. */
  private touched = 0;

  constructor(
    public graph: Graph,
    readonly traversal: Traversal,
    readonly rule: CostRule | null,
    /** Memory that nobody reads any more. Taking it over is quicker than touching fresh memory. */
    spare?: Pick<Metric, 'weights' | 'states'>,
  ) {
    if (spare !== undefined) {
      this.weights = spare.weights.fill(Infinity, 2 * graph.roads.slotCount);
      this.states = spare.states.fill(ArcState.Closed);
    }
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

  /** Weighs a block of roads at a time by column, and by value only the arcs that this leaves open. */
  *complete(): Task<void> {
    const source = this.rule?.sourceOn(this.graph);
    const sides = sidesByLabel(this.graph, this.traversal);
    while (!this.isComplete) {
      const first = this.weighed - (this.weighed % VECTOR_SIZE);
      const end = Math.min(this.graph.roads.slotCount, first + VECTOR_SIZE);
      const unusual: number[] = [];
      const isUntouched = first >= this.touched;
      this.touchUpTo(end);
      for (const side of [0, 1]) {
        if (!sides.some((followed) => (followed >> side) & 1)) continue;
        const costs = source?.ofBlock(first, side) ?? UNIT_COSTS;
        const { codes } = costs.type === 'number' ? costs : NO_COSTS;
        const mayOpenAll = isUntouched && side === 0 && sides.every((followed) => followed & 1);
        for (let from = first; from < end; from += CHUNK_SIZE) {
          const chunk = codes.subarray(from - first, Math.min(end, from + CHUNK_SIZE) - first);
          if (!(mayOpenAll && this.openAll(from, chunk))) this.weighPlainArcs(from, side, sides, chunk, unusual);
        }
      }
      for (const arc of unusual) {
        this.weighArc(arc, sides, source);
        if (isPauseDue()) yield;
      }
      this.weighed = Math.max(this.weighed, end);
      yield;
    }
  }

  /** The metric of another version, which replaces this one: this one, changed in place, unless somebody is reading it. */
  at(graph: Graph): Metric {
    if (graph === this.graph) return this;
    const changed = this.roadsChangedBetween(this.graph, graph);
    if (changed.length > MAX_PATCHED_ROADS) return new Metric(graph, this.traversal, this.rule);
    const target = this.readers === 0 ? this : this.copy();
    const wasComplete = target.isComplete;
    target.graph = graph;
    target.reserve(graph.roads.slotCount);
    const [sides, source] = [sidesByLabel(graph, this.traversal), this.rule?.sourceOn(graph)];
    // Should the weighing be cut short, the next run starts it again from the first road.
    const { weighed } = target;
    target.weighed = 0;
    if (wasComplete) target.touchUpTo(graph.roads.slotCount);
    for (const road of changed)
      if (road < target.touched) for (const arc of [2 * road, 2 * road + 1]) target.weighArc(arc, sides, source);
    target.weighed = wasComplete ? graph.roads.slotCount : weighed;
    // Not sooner: after a failure, this one stays in use.
    if (target !== this) retire(this, this.weights, this.states);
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
    copy.weights = copyOf(this.weights);
    copy.states = copyOf(this.states);
    copy.counts = this.counts.slice();
    return copy;
  }

  private touchUpTo(road: number): void {
    this.weights.fill(Infinity, 2 * this.touched, 2 * road);
    this.touched = Math.max(this.touched, road);
  }

  private reserve(roadCount: number): void {
    if (2 * roadCount <= this.weights.length) return;
    const weights = new Float64Array(2 * withHeadroom(roadCount));
    weights.fill(Infinity, this.weights.length === 0 ? 2 * roadCount : this.weights.length);
    const states = new Uint8Array(weights.length);
    weights.set(this.weights);
    states.set(this.states);
    this.weights = weights;
    this.states = states;
  }

  /** The usual case, for the arcs along a whole chunk of roads. Returns false, having done nothing, for any other. */
  private openAll(first: number, costs: Float64Array): boolean {
    const { length } = costs;
    if (length < CHUNK_SIZE || this.graph.roads.presence(first / CHUNK_SIZE) !== null) return false;
    const lightest = lowest(costs, length);
    if (!(lightest >= 0 && roughSum(costs, length) <= MAX_COST)) return false;
    spreadOut(costs, this.weights, 2 * first);
    this.states.set(OPEN_ALONG, 2 * first);
    this.counts[ArcState.Open] += length;
    this.lightestWeight = Math.min(this.lightestWeight, lightest);
    this.isIntegral &&= areWhole(costs, length);
    return true;
  }

  /** Weighs the arcs of one chunk that have an ordinary cost, and lists the others that may be open. */
  private weighPlainArcs(first: number, side: number, sides: Uint8Array, costs: Float64Array, unusual: number[]): void {
    const end = first + costs.length;
    const { weights, states } = this;
    const { ends, roadLabelIndexes } = this.graph.registry;
    const presence = this.graph.roads.presence(first / CHUNK_SIZE);
    let lightestWeight = +this.lightestWeight;
    let { isIntegral } = this;
    let opened = 0;
    const [closed, open, maxCost] = [ArcState.Closed, ArcState.Open, MAX_COST];
    for (let road = first; road < end; road++) {
      const arc = 2 * road + side;
      const cost = costs[road - first];
      const followed = presence !== null && presence[road - first] === 0 ? 0 : sides[roadLabelIndexes[road]];
      const isFresh = states[arc] === closed;
      if (isFresh && ((followed >> side) & 1) === 0) continue;
      if (isFresh && cost >= 0 && cost <= maxCost && (side === 0 || ends[arc] !== ends[arc ^ 1])) {
        weights[arc] = cost;
        states[arc] = open;
        opened++;
        if (cost < lightestWeight) lightestWeight = cost;
        if (isIntegral && cost !== Math.floor(cost)) isIntegral = false;
      } else {
        unusual.push(arc);
      }
    }
    this.counts[ArcState.Open] += opened;
    this.lightestWeight = lightestWeight;
    this.isIntegral = isIntegral;
  }

  private weighArc(arc: number, sides: Uint8Array, source: CostSource | undefined): void {
    const { graph, rule, states, counts } = this;
    let state = ArcState.Closed;
    let weight = Infinity;
    if (graph.roads.has(arc >> 1) && follows(sides, graph, arc)) {
      const cost = rule && source ? judgeCost(source.ofArc(arc), rule) : 1;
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
    this.weights[arc] = weight;
  }
}
