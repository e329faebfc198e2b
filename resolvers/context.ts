import type { GraphQLResolveInfo } from 'graphql';
import type { Answer, Cancellation, CostRequest, Engine, Run } from '../engine/engine.js';
import type { Catalog, Graph, Transaction } from '../engine/graphs.js';
import { limitExceeded, type Warning, type WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';
import { Loaders } from './loaders.js';
import type { RequestLimits } from './request-limits.js';
import { selectionSize } from './selection-size.js';

/** What outlives a request. */
export interface Backend {
  readonly engine: Engine;
  readonly database: Database;
  readonly limits: RequestLimits;
  /** Hears of each engine call when it ends. */
  onRun?(field: string, run: Run, error: unknown, request: object | undefined): void;
  /** A write is acknowledged only after this. */
  afterCommit?(version: number): Promise<void>;
  /** Passes on a cost that has been prepared here. */
  afterPrepare?(graph: Graph, key: string, request: CostRequest): Promise<Warning | undefined>;
}

const VALUES_PER_FIELD = 8;

/** The state of one GraphQL request. */
export class RequestContext {
  readonly warnings: Warning[] = [];
  private readonly loadersByGraph = new Map<Graph, Loaders>();
  // Apollo hands resolvers a shallow copy of this object, so what changes lives one level down.
  private readonly state: { catalog: Catalog; resolved: number; overflow?: WaylineError };

  constructor(
    readonly backend: Backend,
    readonly cancellation?: Cancellation,
  ) {
    this.state = { catalog: backend.database.catalog, resolved: 0 };
  }

  /** The version that the request reads. Only its own writes move it. */
  get catalog(): Catalog {
    return this.state.catalog;
  }

  get engine(): Engine {
    return this.backend.engine;
  }

  /** For a subscription's next answer: its version, and a full budget. */
  startAfresh(catalog: Catalog): void {
    this.state.catalog = catalog;
    this.state.resolved = 0;
    this.warnings.length = 0;
    this.loadersByGraph.clear();
  }

  loaders(graph: Graph): Loaders {
    const loaders = this.loadersByGraph.get(graph) ?? new Loaders(graph);
    this.loadersByGraph.set(graph, loaders);
    return loaders;
  }

  /** Makes one engine call, and keeps its warnings for the response. */
  ask<Result>(field: string, call: (run: Run) => Answer<Result>, request?: object): Answer<Result> {
    const run = this.engine.startRun(this.cancellation);
    const succeed = (result: Result): Result => {
      for (const warning of run.warnings)
        if (!this.warnings.some(({ message }) => message === warning.message)) this.warnings.push(warning);
      this.backend.onRun?.(field, run, undefined, request);
      return result;
    };
    const fail = (error: unknown): never => {
      this.backend.onRun?.(field, run, error, request);
      throw error;
    };
    let answer: Answer<Result>;
    try {
      answer = call(run);
    } catch (error) {
      return fail(error);
    }
    return answer instanceof Promise ? answer.then(succeed, fail) : succeed(answer);
  }

  /** Commits one atomic write. `work` may be called twice, and only the last call counts. */
  async write<Result>(
    field: string,
    graph: string,
    work: (transaction: Transaction, run: Run) => Answer<Result>,
  ): Promise<Result> {
    const { result, catalog } = await this.backend.database.write(graph, (transaction) =>
      this.ask(field, (run) => work(transaction, run)),
    );
    this.state.catalog = catalog;
    await this.backend.afterCommit?.(catalog.version);
    return result;
  }

  /** Counts `count` objects, each with the selection of the field being resolved, against the request's budget. */
  countObjects(count: number, { fieldNodes, fragments }: GraphQLResolveInfo): void {
    let fields = 0;
    for (const node of fieldNodes) fields += selectionSize(node.selectionSet, fragments).fields;
    this.countValues(count * fields * VALUES_PER_FIELD);
  }

  countValues(count: number): void {
    const { state, backend } = this;
    state.resolved += count / VALUES_PER_FIELD;
    if (state.resolved <= backend.limits.maxResolvedFields) return;
    const advice = 'Ask for fewer objects or fields, such as cityIds instead of cities';
    state.overflow ??= limitExceeded(backend.limits, 'maxResolvedFields', 'The response would be too large', advice);
    throw state.overflow;
  }
}

/** Continues at once where the answer is at hand. */
export function andThen<From, To>(answer: Answer<From>, next: (result: From) => To): Answer<To> {
  return answer instanceof Promise ? answer.then(next) : next(answer);
}
