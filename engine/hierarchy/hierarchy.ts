import type { Adjacency } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { Metric } from '../metric/metric.js';
import { ROUNDING_NOISE } from '../model/costs.js';
import type { Bound, Route } from '../model/route.js';
import type { Shared } from '../runtime/run.js';
import { copyOf, retire } from '../runtime/spare-memory.js';
import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Customization } from './customize.js';
import { Potentials } from './potentials.js';
import { Repair } from './repair.js';
import { shortcutBeside, type Topology } from './topology.js';
import { TreeQuery } from './tree-query.js';

/** Beyond this many changed roads, a full customization in the worker is quicker than repairs. */
const MAX_REPAIRED_ROADS = 2000;
/** Beyond this many, serving arcs on the side is no quicker than a plain search. */
const MAX_UNCOVERED_ARCS = 256;
const LINKS_PER_PAUSE = 64;
const QUIET_MS = 5000;

/** A customized hierarchy that follows the graph from version to version. */
export class Hierarchy implements Shared {
  readers = 0;
  private readonly query: TreeQuery;
  private repair: Repair;
  private changedAt = performance.now();

  constructor(
    readonly topology: Topology,
    readonly customization: Customization,
    public graph: Graph,
    /** The weights of the open arcs that the topology has no link for. */
    readonly uncovered: Map<number, number> = new Map(),
  ) {
    this.query = new TreeQuery(topology);
    this.repair = new Repair(topology, customization);
  }

  /** False while roads that were inserted since the last contraction are served on the side. */
  get coversEveryRoad(): boolean {
    return this.uncovered.size === 0;
  }

  /** Whether a build from scratch would answer any faster. */
  get isAtFullSpeed(): boolean {
    return this.coversEveryRoad && !this.needsRepair && this.customization.topTable !== null;
  }

  /** New roads call for a build at once. The top table is worth restoring only when the costs have come to rest. */
  get isDueForBuild(): boolean {
    return (
      !this.coversEveryRoad || (this.customization.topTable === null && performance.now() - this.changedAt > QUIET_MS)
    );
  }

  get isUsable(): boolean {
    return this.uncovered.size <= MAX_UNCOVERED_ARCS;
  }

  get needsRepair(): boolean {
    return !this.repair.isDone;
  }

  /**
   * The hierarchy for the metric's version, still to be repaired: this one, changed in place, unless somebody is
   * reading it. It replaces this one. Null if too much has changed.
   */
  at(metric: Metric): Hierarchy | null {
    if (metric.graph === this.graph) return this;
    const changed = metric.roadsChangedBetween(this.graph, metric.graph);
    if (changed.length > MAX_REPAIRED_ROADS) return null;
    const target = this.readers === 0 ? this : this.copy();
    target.graph = metric.graph;
    target.repair = new Repair(target.topology, target.customization, this.repair);
    for (const road of changed) target.noteChange(road, metric.weights);
    if (target !== this) this.retire();
    return target;
  }

  /** Once another has replaced it. Its memory is used again when its readers are done. */
  retire(): void {
    retire(this, this.customization.costs, this.customization.via);
  }

  /** Any run at this version may carry the work on, and none may query before it is done. */
  *finishRepair(adjacency: Adjacency, metric: Metric): Task<void> {
    for (let steps = 1; this.needsRepair; steps++) {
      this.repair.step(adjacency, metric.weights);
      if (steps % LINKS_PER_PAUSE === 0) yield;
    }
  }

  /** A cheapest walk, its cost summed in any order. Needs `coversEveryRoad`. */
  route(source: number, target: number): Route | null {
    return this.query.route(this.customization, source, target);
  }

  /** Exact costs to `target`; with `flip`, in the reversed network. */
  costsTo(target: number, flip: 0 | 1, space: Workspace): Task<Bound> {
    return this.costsToAny(new Map([[target, 0]]), flip, space);
  }

  /** The tail of an uncovered arc becomes one more goal once the way over that arc proves the best from there. */
  *costsToAny(remaining: ReadonlyMap<number, number>, flip: 0 | 1, space: Workspace): Task<Bound> {
    const { topology, graph } = this;
    const labels = space.labels(Math.max(topology.size, graph.cities.slotCount));
    const potentials = new Potentials(topology, this.customization.costs, flip, labels);
    const goals = new Map(remaining);
    for (let hasImproved = true; hasImproved; ) {
      potentials.aimAt(goals);
      hasImproved = false;
      for (const [arc, weight] of this.uncovered) {
        const [tail, head] = [graph.registry.ends[arc ^ flip], graph.registry.ends[arc ^ flip ^ 1]];
        const cost = weight + potentials.at(head);
        if (cost * (1 + ROUNDING_NOISE) < Math.min(potentials.at(tail), goals.get(tail) ?? Infinity)) {
          goals.set(tail, cost);
          hasImproved = true;
        }
        yield;
      }
    }
    return potentials;
  }

  private noteChange(road: number, weights: Float64Array): void {
    const { topology } = this;
    const [from, to] = [this.graph.roadFrom(road), this.graph.roadTo(road)];
    if (from === to) return;
    const shortcut = shortcutBeside(topology, from, to);
    if (shortcut >= 0) {
      this.changedAt = performance.now();
      this.repair.markStale(shortcut >> 1, Math.min(topology.rankOfCity[from], topology.rankOfCity[to]));
      return;
    }
    for (const arc of [2 * road, 2 * road + 1]) {
      if (weights[arc] < Infinity) this.uncovered.set(arc, weights[arc]);
      else this.uncovered.delete(arc);
    }
  }

  private copy(): Hierarchy {
    const { costs, via, topTable } = this.customization;
    return new Hierarchy(
      this.topology,
      { costs: copyOf(costs), via: copyOf(via), topTable },
      this.graph,
      new Map(this.uncovered),
    );
  }
}
