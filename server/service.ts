import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { type CostRequest, Engine, type Run } from '../engine/engine.js';
import type { Graph } from '../engine/graphs.js';
import { quote, type Warning, WaylineError } from '../engine/model.js';
import { buildSchema } from '../resolvers/build-schema.js';
import type { Backend } from '../resolvers/context.js';
import { subgraphSchema } from '../resolvers/subgraph.js';
import { Database } from '../store/database.js';
import { Access } from './access.js';
import { loadDemo } from './demo.js';
import { DocumentLimits } from './document-limits.js';
import { createLog } from './log.js';
import { Metrics } from './metrics.js';
import type { Settings } from './settings.js';
import { SharedCosts } from './shared-costs.js';
import { WarmUp } from './warm-up.js';

/** The other processes behind the same port. */
export interface Siblings {
  /** The newest version that any of them has acknowledged. */
  readonly version: number;
  /** Resolves once all of them know of the version. */
  announce(version: number): Promise<void>;
  /** Resolves once all of them have prepared the stored costs. */
  prepare(): Promise<void>;
  metrics(): Promise<string>;
}

const LOGGED_ARGUMENT_CHARACTERS = 500;
/** On smaller graphs, even code that is not yet compiled answers at once. */
const WARM_UP_ROADS = 100_000;

/** What a server's routes share. */
export class Service implements Backend {
  readonly engine: Engine;
  readonly metrics: Metrics;
  readonly schema: GraphQLSchema;
  readonly documents: DocumentLimits;
  readonly log: Logger;
  readonly sharedCosts: SharedCosts;
  isDraining = false;
  private warmUp: WarmUp | undefined;

  private constructor(
    readonly limits: Settings,
    readonly access: Access,
    readonly database: Database,
    readonly siblings: Siblings | undefined,
  ) {
    this.log = createLog(limits.logLevel);
    this.engine = new Engine({
      limits,
      orderStore: database.orders,
      autoPrepareCities: limits.autoPrepareCities,
      maxPreparedCosts: limits.maxPreparedCosts,
      onBuild: (report) => {
        this.metrics.noteBuild(report);
        this.log.info({ ...report, milliseconds: Math.round(report.milliseconds) }, 'hierarchy build ended');
      },
      onError: (err) => this.log.error({ err }, 'hierarchy work failed'),
    });
    this.metrics = new Metrics(database, this.engine);
    this.sharedCosts = new SharedCosts(database, this.engine, this.log);
    this.schema = limits.federation ? subgraphSchema() : buildSchema();
    this.documents = new DocumentLimits(this.schema, limits);
    database.on('outage', (err) =>
      err === undefined ? this.log.info('database is back') : this.log.error({ err }, 'database failed'),
    );
  }

  static async open(settings: Settings, siblings?: Siblings): Promise<Service> {
    const access = new Access(settings);
    const database = await Database.open(settings.database, settings);
    const service = new Service(settings, access, database, siblings);
    if (database.warning !== undefined) service.log.warn(database.warning);
    if (settings.demo) await loadDemo(database, service.engine);
    database.follow();
    const { engine, log } = service;
    database.keepSnapshots({
      preparer: engine.preparer,
      onWritten: (report) => log.info(report, 'snapshot written'),
      onRejected: (graph, reason) => log.warn({ graph, reason }, 'snapshot not used'),
      onError: (graph, err) => log.warn({ graph, err }, 'snapshot not written'),
    });
    service.sharedCosts.follow();
    service.warmUpIfLarge();
    return service;
  }

  onRun(field: string, run: Run, error: unknown, request: object | undefined): void {
    const milliseconds = performance.now() - run.startedAt;
    this.warmUp?.noteWork();
    this.metrics.noteRun(field, run, milliseconds, error);
    if (milliseconds < this.limits.slowQueryMs || field === 'prepare') return;
    const shown = request && JSON.stringify({ ...request, parameters: undefined }).slice(0, LOGGED_ARGUMENT_CHARACTERS);
    const code = error instanceof WaylineError ? error.code : undefined;
    this.log.warn(
      { field, milliseconds: Math.round(milliseconds), algorithms: run.algorithms, code, arguments: shown },
      'slow query',
    );
  }

  async afterCommit(version: number): Promise<void> {
    this.warmUpIfLarge();
    await this.siblings?.announce(version);
  }

  async afterPrepare(graph: Graph, key: string, request: CostRequest): Promise<Warning | undefined> {
    try {
      await this.sharedCosts.share(graph, key, request);
    } catch (err) {
      this.log.warn({ graph: graph.name, err }, 'prepared cost not stored');
      const message = 'The cost is prepared in this process only, because the database did not store it. Ask again.';
      return { code: 'NOT_PREPARED', message };
    }
    await this.siblings?.prepare();
    return undefined;
  }

  /** Waits, if need be, until memory has the version that a request asks for. */
  reachVersion(asked: unknown): Promise<void> | undefined {
    if (asked !== undefined && asked !== null && !/^\d{1,15}$/.test(String(asked))) {
      throw new WaylineError('BAD_USER_INPUT', `The minimum version must be a whole number, not ${quote(asked)}.`);
    }
    const wanted = Math.max(Number(asked ?? 0), this.siblings?.version ?? 0);
    return wanted <= this.database.catalog.version ? this.database.catchUpBriefly() : this.waitFor(wanted);
  }

  async close(): Promise<void> {
    this.sharedCosts.close();
    await this.warmUp?.stop();
    await this.engine.close();
    await this.database.close();
  }

  private warmUpIfLarge(): void {
    if (this.warmUp !== undefined) return;
    if ([...this.database.catalog.graphs.values()].every(({ roads }) => roads.count < WARM_UP_ROADS)) return;
    this.warmUp = new WarmUp(() => this.engine.scheduler.runningCount > 0);
    this.warmUp.run().catch((err: unknown) => this.log.warn({ err }, 'warm-up failed'));
  }

  private async waitFor(version: number): Promise<void> {
    const timer = new AbortController();
    await Promise.race([this.database.refresh(), sleep(this.limits.timeoutMs, undefined, timer)]).finally(() =>
      timer.abort(),
    );
    const reached = this.database.catalog.version;
    if (reached >= version) return;
    throw new WaylineError(
      'UNAVAILABLE',
      `Version ${version} was asked for, but this server has only ${reached}. Check the number, or try again.`,
    );
  }
}
