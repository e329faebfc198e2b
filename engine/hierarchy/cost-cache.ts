import { LRUCache } from 'lru-cache';
import type { Graph } from '../graph/graph.js';
import { type CostRule, Metric } from '../metric/metric.js';
import type { Traversal } from '../metric/traversal.js';
import type { Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import type { Hierarchy } from './hierarchy.js';

/** All that is kept for one cost on one graph. */
export interface CostEntry {
  readonly key: string;
  /** How many requests have asked for it. */
  uses: number;
  metric: Metric;
  hierarchy: Hierarchy | null;
  /** Somebody asked for it by `prepare`, so it outlives costs that were merely used. */
  isPinned: boolean;
  isEvicted: boolean;
}

const BYTES_PER_ROAD = 18;
const ARCS_PER_PAUSE = 1 << 15;
const BLANK_KEPT_MS = 3000;
const MANY_COSTS = 16;
const SMALL_GRAPH_ALLOWANCE = 32 * 2 ** 20;

/** The costs of one graph, least recently used first. */
export class MetricCache {
  private readonly entries = new Map<string, CostEntry>();
  /** The keys of costs that gave up their memory after one use, so that a second use still counts as one. */
  private readonly usedOnce = new LRUCache<string, true>({
    max: 256,
    maxSize: 100_000,
    sizeCalculation: (_, key) => key.length,
  });
  private blank: Pick<Metric, 'weights' | 'states'> | undefined;
  private blankTimer: NodeJS.Timeout | undefined;
  private readonly lastUses = new WeakMap<CostEntry, number>();

  constructor(
    private readonly maxPrepared: number,
    private readonly onNewCost: (key: string) => void,
  ) {}

  /** The entry, and its metric at this version, which the run then holds. */
  *acquire(graph: Graph, traversal: Traversal, rule: CostRule | null, run: Run): Task<[CostEntry, Metric]> {
    const key = costKey(traversal, rule);
    let entry = this.entries.get(key);
    if (entry === undefined) {
      // The weights belong to the graph, so they must not keep a large one from being asked at all.
      run.charge(Math.min(BYTES_PER_ROAD * graph.roads.slotCount, (run.limits.maxSearchMegabytes / 4) * 2 ** 20));
      const metric = new Metric(graph, traversal, rule, this.makeRoom(graph) ?? this.takeBlank());
      this.onNewCost(key);
      entry = {
        key,
        uses: Number(this.usedOnce.delete(key)),
        metric,
        hierarchy: null,
        isPinned: false,
        isEvicted: false,
      };
    }
    if (this.lastUses.get(entry) !== run.startedAt) entry.uses++;
    this.lastUses.set(entry, run.startedAt);
    this.entries.delete(key);
    this.entries.set(key, entry);
    entry.metric = entry.metric.at(graph);
    const metric = run.hold(entry.metric);
    if (!metric.isComplete) yield* metric.complete();
    return [entry, metric];
  }

  /** Costs tend to be prepared several in a row. Touching the next one's memory while the worker builds takes no time. */
  async expectAnother({ weights, states }: Metric): Promise<void> {
    if (this.blank !== undefined) return;
    const blank = { weights: new Float64Array(weights.length), states: new Uint8Array(states.length) };
    for (let from = 0; from < weights.length; from += ARCS_PER_PAUSE) {
      await new Promise(setImmediate);
      blank.weights.fill(Infinity, from, from + ARCS_PER_PAUSE);
      blank.states.fill(0, from, from + ARCS_PER_PAUSE);
    }
    this.takeBlank();
    this.blank = blank;
    this.blankTimer = setTimeout(() => this.takeBlank(), BLANK_KEPT_MS).unref();
  }

  private takeBlank(): MetricCache['blank'] {
    const { blank } = this;
    clearTimeout(this.blankTimer);
    this.blank = undefined;
    return blank;
  }

  get preparedCount(): number {
    return this.prepared().length;
  }

  /** Whether `entry` could have a hierarchy without displacing one that was asked for. */
  hasRoomFor(entry: CostEntry): boolean {
    const others = this.prepared().filter((other) => other !== entry && other.isPinned);
    return entry.isPinned || others.length < this.hierarchyAllowance(entry.metric.graph);
  }

  install(entry: CostEntry, hierarchy: Hierarchy): void {
    const others = this.prepared().filter((other) => other !== entry);
    if (others.length >= this.hierarchyAllowance(hierarchy.graph)) {
      const victim = others.find((other) => !other.isPinned) ?? others[0];
      victim.hierarchy = null;
      victim.isPinned = false;
    }
    entry.hierarchy?.retire();
    entry.hierarchy = hierarchy;
  }

  prepared(): CostEntry[] {
    return [...this.entries.values()].filter((entry) => entry.hierarchy !== null);
  }

  hierarchyAllowance(graph: Graph): number {
    return Math.max(this.maxPrepared, Math.floor(affordable(graph) / 4));
  }

  /** A slider makes a new cost for each request. On a large graph each takes the place, and the memory, of the last. */
  private makeRoom(graph: Graph): Metric | undefined {
    const idle = [...this.entries.values()].filter((entry) => entry.hierarchy === null);
    const isSpare = ({ uses, isPinned, metric }: CostEntry): boolean =>
      uses === 1 && !isPinned && metric.rule !== null && metric.readers === 0;
    const spare = affordable(graph) < MANY_COSTS ? idle.find(isSpare) : undefined;
    const excess = Math.max(0, idle.length + 1 - Math.max(4, affordable(graph)));
    for (const entry of spare
      ? [spare]
      : idle.sort((a, b) => Number(a.isPinned) - Number(b.isPinned)).slice(0, excess)) {
      entry.isEvicted = true;
      this.entries.delete(entry.key);
    }
    if (spare) this.usedOnce.set(spare.key, true);
    return spare?.metric;
  }
}

export function costKey(traversal: Traversal, rule: CostRule | null): string {
  return rule === null ? traversal.key : `${traversal.key} ${rule.key}`;
}

/** Small graphs get to keep more costs. */
function affordable(graph: Graph): number {
  return Math.min(64, Math.floor(SMALL_GRAPH_ALLOWANCE / (BYTES_PER_ROAD * (graph.roads.slotCount + 1))));
}
