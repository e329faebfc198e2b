import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { BuildReport, Engine, Run } from '../engine/engine.js';
import type { Graph } from '../engine/graphs.js';
import { WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';

const SECONDS = [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Prometheus metrics. Their labels come from fixed sets, never from users' text. */
export class Metrics {
  readonly registry = new Registry();
  private readonly latency: Histogram<'field' | 'algorithm'>;
  private readonly errors: Counter<'code'>;
  private readonly hierarchyUse: Counter<'state'>;
  private readonly builds: Histogram<'outcome'>;
  readonly subscriptions: Gauge;

  constructor(database: Database, engine: Engine) {
    // V8 gives a counter's `{ value, labels }` the shape of an iterator's result. When such a value first changes, it
    // drops the compiled code of every generator, so that must happen before there is any.
    const first = new Counter({ name: 'first', help: 'Not served.', registers: [] });
    first.inc();
    first.inc();
    const registers = [this.registry];
    collectDefaultMetrics({ register: this.registry });
    const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
      name: `wayline_${name}`,
      help,
      registers,
    });
    this.latency = new Histogram({
      ...named('query_seconds', 'Time in the engine.'),
      labelNames: ['field', 'algorithm'],
      buckets: SECONDS,
    });
    this.errors = new Counter({ ...named('errors_total', 'Failed engine calls.'), labelNames: ['code'] });
    this.hierarchyUse = new Counter({
      ...named('hierarchy_queries_total', 'Queries by the state of their hierarchy.'),
      labelNames: ['state'],
    });
    this.builds = new Histogram({
      ...named('hierarchy_build_seconds', 'Builds by their deepest step.'),
      labelNames: ['outcome'],
      buckets: [0.1, 1, 10, 100],
    });
    this.subscriptions = new Gauge(named('subscriptions', 'Live subscriptions.'));

    const gauge = (name: string, help: string, aggregator: 'sum' | 'min' | 'max', read: () => number): Gauge =>
      new Gauge({
        ...named(name, help),
        aggregator,
        collect(): void {
          this.set(read());
        },
      });
    const overGraphs =
      (read: (graph: Graph) => number): (() => number) =>
      () =>
        [...database.catalog.graphs.values()].reduce((sum, graph) => sum + read(graph), 0);
    gauge('version', 'The version in memory.', 'min', () => database.catalog.version);
    gauge(
      'replica_lag_versions',
      'Commits seen in the database and not yet in memory.',
      'max',
      () => database.newestVersion - database.catalog.version,
    );
    gauge(
      'replica_lag_seconds',
      'Time since memory was last known to hold every commit.',
      'max',
      () => (Date.now() - database.currentAt) / 1000,
    );
    gauge('database_up', '1 if the database answers.', 'min', () => Number(database.isReachable));
    gauge(
      'cities',
      'Cities in all graphs.',
      'max',
      overGraphs((graph) => graph.cities.count),
    );
    gauge(
      'roads',
      'Roads in all graphs.',
      'max',
      overGraphs((graph) => graph.roads.count),
    );
    gauge(
      'hierarchies',
      'Hierarchies in memory.',
      'sum',
      overGraphs((graph) => engine.preparer.preparedCount(graph)),
    );
    gauge('hierarchy_builds_pending', 'Builds running or waiting.', 'sum', () => engine.preparer.pendingBuilds);
    gauge('long_searches', 'Searches that have outlasted a time slice.', 'sum', () => engine.scheduler.runningCount);
  }

  noteRun(field: string, run: Run, milliseconds: number, error: unknown): void {
    this.latency.observe({ field, algorithm: run.algorithms.at(-1) ?? 'NONE' }, milliseconds / 1000);
    if (run.hierarchy !== undefined) this.hierarchyUse.inc({ state: run.hierarchy.state });
    if (error !== undefined)
      this.errors.inc({ code: error instanceof WaylineError ? error.code : 'INTERNAL_SERVER_ERROR' });
  }

  noteBuild({ outcome, milliseconds }: BuildReport): void {
    this.builds.observe({ outcome }, milliseconds / 1000);
  }
}
