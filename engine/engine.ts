import { LRUCache } from 'lru-cache';
import { type CompiledPlan, compilePlan } from './execute/compile.js';
import {
  chooseRoads,
  costMatrix,
  finderFor,
  type Reach,
  reachableCities,
  type ServiceArea,
  serviceAreas,
} from './execute/cost-queries.js';
import { explainedIfEmpty, isEmptyMatrix, isEmptyTable, leadsNowhere } from './execute/empty-answers.js';
import { Environment } from './execute/environment.js';
import { type NoPath, whyNoPath } from './execute/no-path.js';
import { weigh } from './execute/open-network.js';
import { bindParameters, executePlan, planPaths, planTable, type Table } from './execute/run-plan.js';
import { Trace } from './execute/trace.js';
import type { PathValue, Value } from './expression/values.js';
import { DEFAULT_GRAPH, type GraphSource, type Transaction } from './graph/catalog.js';
import { Preparer, type PreparerOptions } from './hierarchy/preparer.js';
import type { Script } from './language/ast.js';
import { readScript } from './language/parse.js';
import { badArgument, checkCount } from './model/arguments.js';
import { WaylineError, withCode } from './model/errors.js';
import { ownCopy, shareOfHeap } from './model/heap.js';
import { HeapMeter } from './model/heap-meter.js';
import { DEFAULT_LIMITS, type Limits } from './model/limits.js';
import { optimize, type RuleName } from './optimize/optimize.js';
import type { Plan } from './plan/nodes.js';
import { type PlannedRoads, planRoadArguments, planSelectorArguments } from './plan/plan-arguments.js';
import { type Purpose, planScript } from './plan/plan-script.js';
import {
  type CostRequest,
  type InGraph,
  inOneShape,
  type MatrixRequest,
  type PathsRequest,
  type ReachableRequest,
  type ServiceAreasRequest,
  type TextRequest,
  whereabouts,
} from './plan/requests.js';
import { SELECTOR_ARGUMENT_NAMES, selectorKey, selectorValues } from './plan/selector-arguments.js';
import { type Cancellation, type HierarchyStatus, Run } from './runtime/run.js';
import { Scheduler } from './runtime/scheduler.js';
import { collect, finish, first, slice, type Task } from './runtime/task.js';

export type { NoPath } from './execute/no-path.js';
export type { Table } from './execute/run-plan.js';
export { bytesOf } from './expression/bytes.js';
export { geometryOf, legsOf, positionsOf, stepsOf, sumAlong, tradeOffOf } from './expression/itinerary.js';
export { CityValue, PathValue } from './expression/values.js';
export { encodePolyline } from './geo/polyline.js';
export type { BuildReport } from './hierarchy/preparer.js';
export { type Clause, type Dialect, isWrite, returnsTable, type Script } from './language/ast.js';
export { dialectOf } from './language/detect-dialect.js';
export { parseScript, readScript } from './language/parse.js';
export { isDashedEdge } from './language/tokenize.js';
export type { NoPathReason } from './plan/relax.js';
export type {
  CostRequest,
  MatrixRequest,
  PathsRequest,
  ReachableRequest,
  ServiceAreasRequest,
  TextRequest,
} from './plan/requests.js';
export type { Point, ViaOrder } from './plan/selector-arguments.js';
export { type Algorithm, type Cancellation, type HierarchyState, Run } from './runtime/run.js';

export interface EngineOptions extends PreparerOptions {
  readonly limits?: Partial<Limits> | undefined;
  /** Rules of the optimizer to leave out. The answers are the same, so this serves tests. */
  readonly skippedRules?: readonly RuleName[] | undefined;
}

interface Prepared extends HierarchyStatus {
  /** Equal costs have one key. */
  readonly key: string;
  /** Those of the request that the cost reads. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

/** A quick answer comes at once, which spares callers the promise machinery. */
export type Answer<Result> = Result | Promise<Result>;

type Runner<Result> = (plan: CompiledPlan, environment: Environment) => Task<Result>;

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();
/** Text up to this length is compiled without a pause, so that its answer can come at once. */
const SHORT_TEXT = 2000;
const MAX_CACHED_TEXT = 20_000;
/** What a compiled plan takes for a character of dense text. */
const PLAN_BYTES_PER_CHARACTER = 200;
const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** A long text compiles to hundreds of times its size. That is not kept, so it may take more than a graph may. */
function* withinHeap<Result>(task: Task<Result>): Task<Result> {
  const heap = new HeapMeter('The query text is too long to compile', 'Split it, pass its data as parameters', 0.7);
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    heap.take(2 ** 14);
    yield;
  }
}

function* andThen<First, Result>(first: Task<First>, next: (result: First) => Task<Result>): Task<Result> {
  return yield* next(yield* first);
}

/** Answers queries on any version of any graph, and keeps what speeds up the next ones. It stores nothing itself. */
export class Engine {
  readonly limits: Limits;
  readonly preparer: Preparer;
  readonly scheduler = new Scheduler();
  private readonly searchMemory = { bytes: 0 };
  private readonly skippedRules: EngineOptions['skippedRules'];
  /** By text or by selector arguments; an entry has one plan for each purpose and dialect that the text came with. */
  private readonly plans = new LRUCache<string, Map<string, CompiledPlan>>({
    max: 1000,
    maxSize: Math.floor((shareOfHeap(0.1, 100) * 2 ** 20) / PLAN_BYTES_PER_CHARACTER),
    sizeCalculation: (variants, text) => variants.size * (text.length + 1),
  });

  constructor(options: EngineOptions = {}) {
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.skippedRules = options.skippedRules;
    this.preparer = new Preparer(options);
  }

  /** Each call below takes a fresh run, which afterwards holds its warnings and says how it was answered. */
  startRun(cancellation?: Cancellation): Run {
    return new Run(this.limits, cancellation, this.searchMemory);
  }

  paths(source: GraphSource, given: PathsRequest, run: Run): Answer<PathValue[]> {
    const request = inOneShape(given);
    const [offset, limit] = [checkCount('offset', request.offset, 0), checkCount('limit', request.limit, Infinity)];
    return this.answer(run, () =>
      this.withPathPlan(source, request, run, (plan, environment) => {
        const paths = planPaths(plan, environment);
        const page = offset === 0 && limit === Infinity ? paths : slice(paths, offset, limit);
        const found = collect(page, (path) => run.countResult(2 * path.length + 1));
        return offset > 0 || limit === 0 ? found : explainedIfEmpty(found, leadsNowhere, run);
      }),
    );
  }

  /** For a request that has given no path. Null if that was only for its `offset` or `limit`. */
  whyNoPath(source: GraphSource, request: PathsRequest, run: Run): Answer<NoPath | null> {
    const whole = inOneShape({ ...request, offset: null, limit: null });
    const isPaged = Boolean(request.offset) || request.limit === 0;
    return this.answer(run, () =>
      this.withPathPlan(source, whole, run, function* (plan, environment) {
        if (isPaged && (yield* first(planPaths(plan, environment))) !== null) return null;
        return yield* whyNoPath(plan, isGiven(whole.query) || isGiven(whole.to), environment);
      }),
    );
  }

  table(source: GraphSource, request: TextRequest, run: Run): Answer<Table> {
    return this.answer(run, () =>
      explainedIfEmpty(this.withText(source, request, 'table', run, planTable), isEmptyTable, run),
    );
  }

  execute(transaction: Transaction, request: TextRequest, run: Run): Answer<Table | null> {
    const isIdle = (table: Table | null): boolean =>
      Object.values(transaction.counts).every((count) => count === 0) && (table === null || isEmptyTable(table));
    return this.answer(run, () =>
      this.withText(transaction, request, 'execute', run, (plan, environment) =>
        explainedIfEmpty(executePlan(plan, transaction, environment), isIdle, run),
      ),
    );
  }

  /** As `execute`, for a script that is already parsed and comes once. */
  executeParsed(transaction: Transaction, parsed: Script, graph: string, run: Run): Answer<Table | null> {
    return this.answer(run, () =>
      andThen(withinHeap(this.compile(planScript(parsed, 'execute'))), (compiled) => {
        const environment = this.environment(transaction, { graph }, run, bindParameters(compiled.plan, null));
        return executePlan(compiled, transaction, environment);
      }),
    );
  }

  /** Infinity where there is no path. */
  matrix(source: GraphSource, request: MatrixRequest, run: Run): Answer<number[][]> {
    const [from, to] = [whereabouts(request, 'from', 'fromPoints'), whereabouts(request, 'to', 'toPoints')];
    return this.answerOnRoads(source, request, run, (planned, environment) =>
      explainedIfEmpty(costMatrix(planned, from, to, environment), isEmptyMatrix, run),
    );
  }

  reachable(source: GraphSource, request: ReachableRequest, run: Run): Answer<Reach[]> {
    const from = whereabouts(request, 'from', 'fromPoint');
    return this.answerOnRoads(source, request, run, (planned, environment) =>
      explainedIfEmpty(
        reachableCities(planned, from, request.maxCost, environment),
        (reached) => reached.length <= from.length,
        run,
      ),
    );
  }

  serviceAreas(source: GraphSource, request: ServiceAreasRequest, run: Run): Answer<ServiceArea[]> {
    const from = whereabouts(request, 'from', 'fromPoint');
    return this.answerOnRoads(source, request, run, (planned, environment) =>
      explainedIfEmpty(serviceAreas(planned, from, request.maxCosts, environment), () => false, run),
    );
  }

  /** Resolves once queries on this cost run at full speed. The wait has no time limit. */
  async prepare(source: GraphSource, request: CostRequest, run: Run): Promise<Prepared> {
    const { preparer } = this;
    const { status, key, read } = await this.answerOnRoads(source, request, run, function* (planned, environment) {
      preparer.announcePrepare(environment.graph);
      const { traversal, pricing } = chooseRoads(planned, environment);
      const { entry, metric } = yield* weigh(traversal, pricing, environment);
      return {
        status: preparer.prepare(entry, metric),
        key: entry.key,
        read: new Set(planned.parameters.map(({ name }) => name)),
      };
    });
    run.hierarchy = await status;
    if (run.hierarchy.state !== 'READY') run.warn('NOT_PREPARED', run.hierarchy.note);
    else if (source.require(request.graph ?? DEFAULT_GRAPH).restrictions.count > 0)
      await this.prepareRestrictions(source, request);
    const parameters = Object.entries(request.parameters ?? {}).filter(([name]) => read.has(name));
    return { ...run.hierarchy, key, parameters: Object.fromEntries(parameters) };
  }

  close(): Promise<void> {
    return this.preparer.close();
  }

  /** Runs any task under the engine's scheduler and the run's limits. */
  answer<Result>(run: Run, start: () => Task<Result>): Answer<Result> {
    try {
      return this.scheduler.execute(run, start());
    } catch (error) {
      throw withCode(error);
    }
  }

  /** Searches are exact without this, so it gives way where it would pass a limit on memory. */
  private async prepareRestrictions(source: GraphSource, request: CostRequest): Promise<void> {
    const run = new Run({ ...this.limits, timeoutMs: Infinity }, undefined, this.searchMemory);
    try {
      await this.answerOnRoads(source, request, run, (planned, environment) =>
        andThen(finderFor(planned, environment), (finder) => finder.prepareRestrictions()),
      );
    } catch (error) {
      if (!(error instanceof WaylineError) || error.code !== 'LIMIT_EXCEEDED') throw error;
    }
  }

  private answerOnRoads<Result>(
    source: GraphSource,
    request: CostRequest,
    run: Run,
    use: (planned: PlannedRoads, environment: Environment) => Task<Result>,
  ): Answer<Result> {
    return this.answer(run, () =>
      andThen(planRoadArguments(request, this.limits), (planned) =>
        use(planned, this.environment(source, request, run, bindParameters(planned, request.parameters))),
      ),
    );
  }

  private withPathPlan<Result>(
    source: GraphSource,
    request: PathsRequest,
    run: Run,
    use: Runner<Result>,
  ): Task<Result> {
    if (typeof request.query !== 'string') {
      if (isGiven(request.dialect)) throw badArgument('`dialect` goes with `query`.');
      return this.withArguments(source, request, run, use);
    }
    const mixed = SELECTOR_ARGUMENT_NAMES.find((name) => isGiven(request[name]));
    if (mixed)
      throw badArgument(
        `\`${mixed}\` cannot be mixed with \`query\`. Use either the query text or the selector arguments.`,
      );
    return this.withText(source, request as TextRequest, 'paths', run, use);
  }

  private withText<Result>(
    source: GraphSource,
    request: TextRequest,
    purpose: Purpose,
    run: Run,
    use: Runner<Result>,
  ): Task<Result> {
    const { query, dialect } = request;
    return this.withPlan(
      query,
      dialect ? `${purpose} ${dialect}` : purpose,
      (text) => andThen(readScript(text, dialect ?? undefined, this.limits), (script) => planScript(script, purpose)),
      (compiled) => {
        const parameters = bindParameters(compiled.plan, request.parameters);
        return use(compiled, this.environment(source, request, run, parameters, compiled.plan));
      },
    );
  }

  private withArguments<Result>(
    source: GraphSource,
    request: PathsRequest,
    run: Run,
    use: Runner<Result>,
  ): Task<Result> {
    const parameters = selectorValues(request);
    return this.withPlan(
      selectorKey(request),
      'arguments',
      () => planSelectorArguments(request, this.limits),
      (compiled) => {
        for (const [name, value] of bindParameters(compiled.plan, request.parameters)) parameters.set(name, value);
        const environment = this.environment(source, request, run, parameters, compiled.plan);
        // In query text an unknown id matches nothing. Here it is a mistake.
        for (const ids of [request.from, request.to]) for (const id of ids ?? []) environment.graph.requireCity(id);
        return use(compiled, environment);
      },
    );
  }

  private withPlan<Result>(
    given: string,
    variant: string,
    plan: (key: string) => Task<Plan>,
    use: (compiled: CompiledPlan) => Task<Result>,
  ): Task<Result> {
    if (given.length > MAX_CACHED_TEXT) return andThen(withinHeap(this.compile(plan(given))), use);
    const known = this.plans.get(given)?.get(variant);
    if (known !== undefined) return use(known);
    // The key and the plan's positions both hold the text, which may have been cut from a far longer document.
    const key = ownCopy(given);
    const keepAndUse = (compiled: CompiledPlan): Task<Result> => {
      this.plans.set(key, new Map(this.plans.get(key)).set(variant, compiled));
      return use(compiled);
    };
    const compiling = this.compile(plan(key));
    return key.length <= SHORT_TEXT ? keepAndUse(finish(compiling)) : andThen(compiling, keepAndUse);
  }

  private *compile(planning: Task<Plan>): Task<CompiledPlan> {
    return yield* compilePlan(yield* optimize(yield* planning, this.skippedRules));
  }

  private environment(
    source: GraphSource,
    { graph, ignoreRestrictions }: InGraph,
    run: Run,
    parameters = NO_PARAMETERS,
    plan?: Plan,
  ): Environment {
    const trace = run.isExplained && plan ? new Trace(plan) : undefined;
    if (trace) run.plan = () => String(trace);
    return new Environment(
      source,
      graph ?? DEFAULT_GRAPH,
      parameters,
      run,
      this.preparer,
      trace,
      ignoreRestrictions === true,
    );
  }
}
