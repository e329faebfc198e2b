import type { Adjacency } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { Metric } from '../metric/metric.js';
import { PREPARER_DEFAULTS } from '../model/limits.js';
import type { HierarchyStatus, Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import type { BuildResult, KnownOrder } from './build.js';
import { BuildThread } from './build-thread.js';
import { type CostEntry, MetricCache } from './cost-cache.js';
import { Hierarchy } from './hierarchy.js';
import { PreparedCosts } from './prepared-costs.js';
import { type PreparedCost, takeRestoredCosts } from './stored-hierarchies.js';
import { fromStoredOrder, type OrderStore, toStoredOrder } from './stored-order.js';
import type { Topology } from './topology.js';

export interface BuildReport {
  readonly graph: string;
  readonly outcome: BuildResult['redone'] | 'UNSUITABLE';
  readonly milliseconds: number;
}

export interface PreparerOptions {
  readonly orderStore?: OrderStore | undefined;
  /** Graphs with this many cities get a hierarchy without being asked. */
  readonly autoPrepareCities?: number | undefined;
  /** Hierarchies kept for each large graph. */
  readonly maxPreparedCosts?: number | undefined;
  readonly onBuild?: ((report: BuildReport) => void) | undefined;
  /** For failures of work that no caller waits for. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** The topology over all roads, or over those of some labels where the whole graph is not road-like. */
interface Scope {
  readonly key: string;
  topology: Topology | null;
  order: KnownOrder | null;
  /** The version on which a build gave up. */
  gaveUpOn: { readonly graph: WeakRef<Graph>; readonly roadCount: number } | null;
}

interface GraphCaches {
  readonly metrics: MetricCache;
  readonly prepared: PreparedCosts;
  readonly scopes: Map<string, Scope>;
  isPrepareAnnounced: boolean;
}

interface Job {
  readonly done: Promise<void>;
  /** The version to build for. It is held, so that it stays as it is while the job waits. */
  metric: Metric;
  settle(outcome: Promise<void>): void;
}

const STATUS = {
  ready: { state: 'READY', note: 'A hierarchy is ready for this cost.' },
  building: { state: 'BUILDING', note: 'A hierarchy for this cost is being built. Plain searches answer meanwhile.' },
  notPrepared: { state: 'NOT_PREPARED', note: 'This cost has no hierarchy. The prepare mutation builds one.' },
  negative: { state: 'NOT_APPLICABLE', note: 'Some costs are negative, which a hierarchy does not take.' },
  unsuitable: {
    state: 'UNSUITABLE',
    note: 'The build of a hierarchy gave up: this graph is not road-like (it has no small separators). Plain searches answer.',
  },
} as const satisfies Record<string, HierarchyStatus>;

const ALL_ROADS = '*';
const MAX_SCOPES = 4;
/** With fewer, a head start gains the worker next to nothing. */
const MANY_LINKS = 50_000;
/** After giving up, try again unasked once the number of roads has changed by this share. */
const RETRY_CHANGE = 0.2;

/** Decides which hierarchies to build, and builds them one at a time with one waiting job at most for each cost. */
export class Preparer {
  private readonly caches = new WeakMap<object, GraphCaches>();
  /** Spares each query on such a graph the look through its scopes. */
  private readonly unsuitable = new WeakMap<Metric, Graph>();
  private readonly thread = new BuildThread();
  private readonly sideThread = new BuildThread();
  /** Resolves once those that have been asked for so far have ended. */
  sideBuilds: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<CostEntry, Job>();
  private running: { readonly entry: CostEntry; readonly job: Job } | undefined;
  private isClosed = false;

  constructor(private readonly options: PreparerOptions = {}) {}

  get pendingBuilds(): number {
    return this.waiting.size + Number(this.running !== undefined);
  }

  metricsOf(graph: Graph): MetricCache {
    return this.cachesOf(graph).metrics;
  }

  /** Hierarchies in memory, whether or not a query has used them since the start. */
  preparedCount(graph: Graph): number {
    return this.cachesOf(graph).prepared.count;
  }

  /** Whether a hierarchy from the snapshot waits for the first use of this cost. */
  isRestored(graph: Graph, key: string): boolean {
    return this.cachesOf(graph).prepared.isRestored(key);
  }

  /** What a snapshot of the graph should hold. */
  preparedCosts(graph: Graph): PreparedCost[] {
    return this.cachesOf(graph).prepared.list();
  }

  /** Call it before the cost is acquired: if that is new, the worker gets ready while the roads are weighed. */
  announcePrepare(graph: Graph): void {
    this.cachesOf(graph).isPrepareAnnounced = true;
  }

  /** The entry's hierarchy at the metric's version, if it can be had at once. Starts a build where one is due. */
  *hierarchyFor(entry: CostEntry, metric: Metric, adjacency: Adjacency, run: Run): Task<Hierarchy | null> {
    if (entry.hierarchy === null) this.cachesOf(metric.graph).prepared.adopt(entry);
    const hopeless = metric.hasNegative
      ? STATUS.negative
      : entry.hierarchy === null && this.isUnsuitable(metric) && STATUS.unsuitable;
    if (hopeless) {
      run.hierarchy = hopeless;
      return null;
    }
    // A hierarchy could not find its way back from a draft that is withdrawn.
    if (!metric.graph.isCommitted) return null;
    const hierarchy = entry.hierarchy?.at(metric) ?? null;
    entry.hierarchy = hierarchy ?? entry.hierarchy;
    if ((hierarchy?.isDueForBuild ?? true) && !this.isPending(entry) && this.deservesBuild(entry, metric)) {
      this.enqueue(entry, metric).catch((error: unknown) => this.report(error));
    }
    if (hierarchy === null || !hierarchy.isUsable) {
      run.hierarchy = this.statusWithout(entry, metric);
      return null;
    }
    run.hierarchy = STATUS.ready;
    run.hold(hierarchy);
    if (hierarchy.needsRepair) yield* hierarchy.finishRepair(adjacency, metric);
    return hierarchy;
  }

  /** Resolves once the entry has a hierarchy for the metric's version, or cannot have one. */
  async prepare(entry: CostEntry, metric: Metric): Promise<HierarchyStatus> {
    const caches = this.cachesOf(metric.graph);
    caches.isPrepareAnnounced = false;
    if (metric.hasNegative) return STATUS.negative;
    caches.prepared.adopt(entry);
    entry.isPinned = true;
    entry.hierarchy = entry.hierarchy?.at(metric) ?? null;
    if (entry.hierarchy?.isAtFullSpeed) return STATUS.ready;
    const { graph } = metric;
    if (this.running?.entry === entry && this.running.job.metric.graph === graph) {
      await this.running.job.done;
    } else {
      for (const scope of this.scopesFor(metric)) if (scope.gaveUpOn?.graph.deref() !== graph) scope.gaveUpOn = null;
      this.unsuitable.delete(metric);
      const isAnother = entry.hierarchy === null && caches.prepared.count > 0;
      await Promise.all([this.enqueue(entry, metric), isAnother && caches.metrics.expectAnother(metric)]);
    }
    return entry.hierarchy === null ? this.statusWithout(entry, metric) : STATUS.ready;
  }

  /** A hierarchy for a network that is no graph, in an order that is known to suit it. Null if that fails. */
  buildBeside(
    cityCount: number,
    ends: Int32Array,
    weights: Float64Array,
    cities: Int32Array,
  ): Promise<BuildResult | null> {
    const [isInScope, order] = [new Uint8Array(ends.length >> 1), { cities, trianglesPerEdge: Infinity }];
    const result = this.sideBuilds
      .then(() =>
        this.isClosed
          ? null
          : this.sideThread.build({ cityCount, ends, weights, isInScope, topology: null, order }, false),
      )
      .catch((error: unknown) => this.report(error) ?? null);
    this.sideBuilds = result.then(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.thread.stop(), this.sideThread.stop()]);
    while (this.running !== undefined) await this.running.job.done.catch(() => undefined);
  }

  private cachesOf(graph: Graph): GraphCaches {
    return this.caches.get(graph.registry) ?? this.createCaches(graph);
  }

  private createCaches(graph: Graph): GraphCaches {
    const restored = takeRestoredCosts(graph);
    const scopes = new Map<string, Scope>();
    for (const { topology, origin } of restored) {
      const order = { cities: topology.cityOfRank, trianglesPerEdge: origin.trianglesPerEdge };
      scopes.set(origin.scope, { key: origin.scope, topology, order, gaveUpOn: null });
    }
    const maxPrepared = this.options.maxPreparedCosts ?? PREPARER_DEFAULTS.maxPreparedCosts;
    const metrics = new MetricCache(maxPrepared, (key) => this.expectBuild(caches, key));
    const prepared = new PreparedCosts(metrics, restored);
    const caches: GraphCaches = { metrics, prepared, scopes, isPrepareAnnounced: false };
    this.caches.set(graph.registry, caches);
    return caches;
  }

  /** A new cost that is being prepared will most likely be built on the topology that was used last. */
  private expectBuild(caches: GraphCaches, key: string): void {
    const { scopes, isPrepareAnnounced } = caches;
    caches.isPrepareAnnounced = false;
    if (!isPrepareAnnounced || caches.prepared.isRestored(key)) return;
    const topology = [...scopes.values()].findLast((scope) => scope.topology !== null)?.topology;
    if (topology && topology.upper.length >= MANY_LINKS && !this.isClosed) this.thread.expect(topology);
  }

  /** The scopes that could serve the metric, in the order to try them. */
  private scopesFor({ graph, traversal }: Metric): Scope[] {
    const { scopes } = this.cachesOf(graph);
    return (traversal.labels === null ? [null] : [null, traversal.labels]).map((labels) => {
      const key = labels === null ? ALL_ROADS : JSON.stringify(labels);
      const scope = scopes.get(key) ?? { key, topology: null, order: null, gaveUpOn: null };
      scopes.delete(key);
      scopes.set(key, scope);
      if (scopes.size > MAX_SCOPES) scopes.delete([...scopes.keys()][0]);
      const change = scope.gaveUpOn && Math.abs(graph.roads.count / scope.gaveUpOn.roadCount - 1);
      if (change !== null && change > RETRY_CHANGE) scope.gaveUpOn = null;
      return scope;
    });
  }

  private isUnsuitable(metric: Metric): boolean {
    if (this.unsuitable.get(metric) === metric.graph) return true;
    const hasGivenUp = this.scopesFor(metric).every((scope) => scope.gaveUpOn !== null);
    if (hasGivenUp) this.unsuitable.set(metric, metric.graph);
    return hasGivenUp;
  }

  private isPending(entry: CostEntry): boolean {
    return this.waiting.has(entry) || this.running?.entry === entry;
  }

  private deservesBuild(entry: CostEntry, metric: Metric): boolean {
    const isLarge =
      metric.graph.cities.count >= (this.options.autoPrepareCities ?? PREPARER_DEFAULTS.autoPrepareCities);
    const { prepared } = this.cachesOf(metric.graph);
    // A slider makes a new cost for each request, and none of those is worth a build.
    const isWanted =
      entry.isPinned || (isLarge && (entry.uses > 1 || entry.hierarchy !== null || prepared.count === 0));
    return isWanted && !this.isUnsuitable(metric) && prepared.hasRoomFor(entry);
  }

  private statusWithout(entry: CostEntry, metric: Metric): HierarchyStatus {
    if (this.isPending(entry)) return STATUS.building;
    return this.isUnsuitable(metric) ? STATUS.unsuitable : STATUS.notPrepared;
  }

  private enqueue(entry: CostEntry, metric: Metric): Promise<void> {
    for (const [other, job] of this.waiting) {
      if (!other.isEvicted || other.isPinned) continue;
      this.waiting.delete(other);
      job.metric.readers--;
      job.settle(Promise.resolve());
    }
    let job = this.waiting.get(entry);
    metric.readers++;
    if (job === undefined) {
      let settle: Job['settle'] = () => undefined;
      const done = new Promise<void>((resolve) => {
        settle = resolve;
      });
      job = { done, metric, settle };
      this.waiting.set(entry, job);
    } else {
      job.metric.readers--;
      job.metric = metric;
    }
    this.startNext();
    return job.done;
  }

  private startNext(): void {
    if (this.running !== undefined || this.waiting.size === 0) return;
    const [[entry, job]] = this.waiting;
    this.waiting.delete(entry);
    this.running = { entry, job };
    job.settle(
      this.build(entry, job.metric).finally(() => {
        job.metric.readers--;
        this.running = undefined;
        this.startNext();
      }),
    );
  }

  private async build(entry: CostEntry, metric: Metric): Promise<void> {
    const { graph } = metric;
    // Let the query that asked for the build answer first.
    await new Promise(setImmediate);
    for (const scope of this.scopesFor(metric)) {
      if (scope.gaveUpOn !== null || this.isClosed) continue;
      const startedAt = performance.now();
      const result = await this.buildIn(scope, metric, entry.hierarchy?.isUsable ?? false);
      const outcome = result?.redone ?? 'UNSUITABLE';
      this.options.onBuild?.({ graph: graph.name, outcome, milliseconds: performance.now() - startedAt });
      if (result === null) continue;
      const origin = { scope: scope.key, trianglesPerEdge: result.trianglesPerEdge };
      this.cachesOf(graph).prepared.install(entry, new Hierarchy(result.topology, result.customization, graph), origin);
      return;
    }
  }

  private async buildIn(
    scope: Scope,
    { graph, weights, traversal }: Metric,
    isRenewal: boolean,
  ): Promise<BuildResult | null> {
    const { orderStore } = this.options;
    if (scope.order === null) {
      const stored = await orderStore?.loadOrder(graph.uid, scope.key).catch((error: unknown) => this.report(error));
      scope.order = stored ? fromStoredOrder(graph, stored) : null;
    }
    if (this.isClosed) return null;
    const roadCount = graph.roads.slotCount;
    const request = {
      cityCount: graph.cities.slotCount,
      ends: graph.registry.ends.subarray(0, 2 * roadCount),
      weights: weights.subarray(0, 2 * roadCount),
      isInScope: roadsLabelled(graph, scope.key === ALL_ROADS ? null : traversal.labels),
      topology: scope.topology,
      order: scope.order,
    };
    const result = await this.thread.build(request, isRenewal);
    if (result === null) {
      scope.gaveUpOn = { graph: new WeakRef(graph), roadCount: graph.roads.count };
      return null;
    }
    scope.topology = result.topology;
    scope.order = { cities: result.topology.cityOfRank, trianglesPerEdge: result.trianglesPerEdge };
    if (result.redone === 'ORDER') {
      const stored = toStoredOrder(graph, scope.order);
      await orderStore?.saveOrder(graph.uid, scope.key, stored).catch((error: unknown) => this.report(error));
    }
    return result;
  }

  private report(error: unknown): undefined {
    if (!this.isClosed) this.options.onError?.(error);
    return undefined;
  }
}

/** 1 for each road with one of the labels; null stands for any. */
function roadsLabelled(graph: Graph, labels: readonly string[] | null): Uint8Array {
  const { roads } = graph;
  const marks = new Uint8Array(roads.slotCount);
  if (labels === null && roads.count === marks.length) return marks.fill(1);
  for (let road = 0; road < marks.length; road++)
    if (roads.has(road) && (labels === null || labels.includes(graph.roadLabel(road)))) marks[road] = 1;
  return marks;
}
