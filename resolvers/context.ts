import type { GraphQLResolveInfo } from 'graphql';
import type { Answer, Cancellation, CostRequest, Engine, Run } from '../engine/engine.js';
import { absenceOf, type Catalog, type Graph, type Mention, type Transaction } from '../engine/graphs.js';
import { limitExceeded, type Warning, WaylineError } from '../engine/model.js';
import type { Database } from '../store/database.js';
import { Loaders } from './loaders.js';
import { shortened } from './messages.js';
import type { RequestLimits } from './request-limits.js';
import { selectionSize } from './selection-size.js';
import { Stopwatch } from './stopwatch.js';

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
const MAX_WARNINGS = 20;

interface State {
  catalog: Catalog;
  resolved: number;
  heldBytes: number;
  overflow?: WaylineError;
  beforeCommit?: (result: unknown) => Promise<void>;
}

/** The state of one GraphQL request. */
export class RequestContext {
  readonly warnings: Warning[] = [];
  /** The time that counts against the limit: work on the request, but no wait for a lock, the disk or a build. */
  readonly stopwatch = new Stopwatch();
  private readonly loadersByGraph = new Map<Graph, Loaders>();
  // Apollo hands resolvers a shallow copy of this object, so what changes lives one level down.
  private readonly state: State;

  constructor(
    readonly backend: Backend,
    readonly cancellation?: Cancellation,
  ) {
    this.state = { catalog: backend.database.catalog, resolved: 0, heldBytes: 0 };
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
    this.state.heldBytes = 0;
    this.stopwatch.reset();
    this.warnings.length = 0;
    this.loadersByGraph.clear();
  }

  loaders(graph: Graph): Loaders {
    const loaders = this.loadersByGraph.get(graph) ?? new Loaders(graph);
    this.loadersByGraph.set(graph, loaders);
    return loaders;
  }

  /** Says how much of the response is written. Later engine calls have that much less memory. */
  holdBytes(bytes: number): void {
    this.state.heldBytes = bytes;
  }

  /** `check` sees the result of each later write, and undoes the write by failing. */
  beforeCommit(check: (result: unknown) => Promise<void>): void {
    this.state.beforeCommit = check;
  }

  checkClock(): void {
    const { limits } = this.engine;
    if (this.cancellation?.aborted) throw limitExceeded(limits, 'timeoutMs', 'The caller went away', 'Ask again');
    if (this.stopwatch.milliseconds > limits.timeoutMs)
      throw limitExceeded(limits, 'timeoutMs', 'The request ran out of time', 'Split it');
  }

  /** Makes one engine call within what is left of the request's limits, and keeps its warnings for the response. */
  ask<Result>(field: string, call: (run: Run) => Answer<Result>, request?: object): Answer<Result> {
    const run = this.engine.startRun(this.cancellation);
    run.earlierMilliseconds = this.stopwatch.milliseconds;
    run.earlierBytes = this.state.heldBytes;
    const stopwatch = field === 'prepare' ? undefined : this.stopwatch;
    stopwatch?.start();
    const succeed = (result: Result): Result => {
      stopwatch?.stop();
      for (const warning of run.warnings) this.warn(warning);
      this.backend.onRun?.(field, run, undefined, request);
      return result;
    };
    const fail = (error: unknown): never => {
      stopwatch?.stop();
      // They may say why a point found no road.
      if (error instanceof WaylineError && error.code === 'NOT_FOUND')
        for (const warning of run.warnings) if (warning.code.startsWith('UNKNOWN_')) this.warn(warning);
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
    const { result, catalog } = await this.backend.database.write(graph, async (transaction) => {
      const answer = await this.ask(field, (run) => work(transaction, run));
      await this.state.beforeCommit?.(answer);
      return answer;
    });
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

  /** For an empty answer that read this label or property. Each is looked for once. */
  warnIfAbsent(graph: Graph, mention: Mention): void {
    const checked = this.loaders(graph).checkedNames[mention.element][mention.kind];
    if (checked.has(mention.name)) return;
    checked.add(mention.name);
    this.warn(absenceOf(graph, mention));
  }

  warn(warning: Warning | null): void {
    if (warning === null) return;
    const { code, message: whole } = warning;
    const { warnings } = this;
    const message = shortened(whole);
    if (warnings.length > MAX_WARNINGS || warnings.some((known) => known.message === message)) return;
    const isFull = warnings.length === MAX_WARNINGS;
    warnings.push(isFull ? { code: 'MORE_WARNINGS', message: 'Further warnings are left out.' } : { code, message });
  }
}

/** Continues at once where the answer is at hand. */
export function andThen<From, To>(answer: Answer<From>, next: (result: From) => To): Answer<To> {
  return answer instanceof Promise ? answer.then(next) : next(answer);
}
