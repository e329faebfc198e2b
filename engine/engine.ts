import { LRUCache } from 'lru-cache';
import { type CompiledScript, compileScript, type Purpose } from './execute/compile-script.js';
import { costMatrix, type Reach, reachableCities } from './execute/cost-queries.js';
import { acquireMetric } from './execute/open-network.js';
import { bindParameters, executeScript, scriptPaths, scriptTable, type Table } from './execute/run-script.js';
import { selectorPaths } from './execute/selector-paths.js';
import type { PathValue, Value } from './expression/values.js';
import { DEFAULT_GRAPH, type GraphSource, type Transaction } from './graph/catalog.js';
import { Preparer, type PreparerOptions } from './hierarchy/preparer.js';
import type { Dialect, Script } from './language/ast.js';
import { parseScript } from './language/parse.js';
import { resolveTraversal } from './metric/traversal.js';
import { badArgument, checkCount, type Optional } from './model/arguments.js';
import { withCode } from './model/errors.js';
import { DEFAULT_LIMITS, type Limits } from './model/limits.js';
import { Environment } from './plan/environment.js';
import {
  planRoads,
  type RoadArguments,
  SELECTOR_ARGUMENT_NAMES,
  type SelectorArguments,
} from './plan/selector-arguments.js';
import { type Cancellation, type HierarchyStatus, Run } from './runtime/run.js';
import { Scheduler } from './runtime/scheduler.js';
import { collect, type Stream, slice, type Task } from './runtime/task.js';
import { inWorkspace } from './runtime/workspace.js';

export type { Table } from './execute/run-script.js';
export { bytesOf } from './expression/bytes.js';
export { CityValue, PathValue } from './expression/values.js';
export type { BuildReport } from './hierarchy/preparer.js';
export { type Clause, type Dialect, edgesIn, isWrite, type Script } from './language/ast.js';
export { detectDialect } from './language/detect-dialect.js';
export { parseScript } from './language/parse.js';
export { isDashedEdge } from './language/tokenize.js';
export { type Algorithm, type Cancellation, type HierarchyState, Run } from './runtime/run.js';

export interface EngineOptions extends PreparerOptions {
  readonly limits?: Partial<Limits> | undefined;
}

type InGraph = Optional<{ graph: string }>;
type TextOptions = Optional<{ dialect: Dialect; parameters: Readonly<Record<string, unknown>> }>;

export type TextRequest = InGraph & TextOptions & { readonly query: string };
export type PathsRequest = InGraph &
  TextOptions &
  SelectorArguments &
  Optional<{ query: string; offset: number; limit: number }>;
export type CostRequest = InGraph & Pick<RoadArguments, 'cost' | 'direction' | 'follow' | 'roadFilter'>;
export type MatrixRequest = CostRequest & { readonly from: readonly string[]; readonly to: readonly string[] };
export type ReachableRequest = CostRequest & { readonly from: readonly string[]; readonly maxCost: number };

/** A quick answer comes at once, which spares callers the promise machinery. */
export type Answer<Result> = Result | Promise<Result>;

const NO_PARAMETERS: ReadonlyMap<string, Value> = new Map();
const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** V8 gives each object that was made by spreading a shape of its own. Reading from those takes as long as a short search. */
function inOneShape(request: PathsRequest): PathsRequest {
  // biome-ignore format: a word list
  const blank: Required<PathsRequest> = {
    graph: null, query: null, dialect: null, parameters: null, offset: null, limit: null, from: null, to: null, via: null,
    selector: null, k: null, mode: null, direction: null, follow: null, minHops: null, maxHops: null, cost: null,
    defaultCost: null, roadFilter: null, cityFilter: null, avoid: null,
  };
  return Object.assign(blank, request);
}

/** Answers queries on any version of any graph, and keeps what speeds up the next ones. It stores nothing itself. */
export class Engine {
  readonly limits: Limits;
  readonly preparer: Preparer;
  readonly scheduler = new Scheduler();
  private readonly searchMemory = { bytes: 0 };
  /** By text; an entry has one script for each purpose and dialect that the text came with. */
  private readonly scripts = new LRUCache<string, Map<string, CompiledScript>>({
    max: 1000,
    maxSize: 500_000,
    maxEntrySize: 20_000,
    sizeCalculation: (_, text) => text.length + 1,
  });

  constructor(options: EngineOptions = {}) {
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.preparer = new Preparer(options);
  }

  /** Each call below takes a fresh run, which afterwards holds its warnings and says how it was answered. */
  startRun(cancellation?: Cancellation): Run {
    return new Run(this.limits, cancellation, this.searchMemory);
  }

  paths(source: GraphSource, given: PathsRequest, run: Run): Answer<PathValue[]> {
    const request = inOneShape(given);
    const [offset, limit] = [checkCount('offset', request.offset, 0), checkCount('limit', request.limit, Infinity)];
    return this.answer(run, () => {
      const paths = this.pathStream(source, request, run);
      const page = offset === 0 && limit === Infinity ? paths : slice(paths, offset, limit);
      return collect(page, (path) => run.countResult(2 * path.length + 1));
    });
  }

  table(source: GraphSource, request: TextRequest, run: Run): Answer<Table> {
    return this.answer(run, () => scriptTable(...this.open(source, request, 'table', run)));
  }

  execute(transaction: Transaction, request: TextRequest, run: Run): Answer<Table | null> {
    return this.answer(run, () => {
      const [script, environment] = this.open(transaction, request, 'execute', run);
      return executeScript(script, transaction, environment);
    });
  }

  /** As `execute`, for a script that is already parsed and comes once. */
  executeParsed(transaction: Transaction, parsed: Script, graph: string, run: Run): Answer<Table | null> {
    return this.answer(run, () => {
      const script = compileScript(parsed, 'execute');
      return executeScript(
        script,
        transaction,
        this.environment(transaction, { graph }, run, bindParameters(script, null)),
      );
    });
  }

  /** Infinity where there is no path. */
  matrix(source: GraphSource, request: MatrixRequest, run: Run): Answer<number[][]> {
    return this.answer(run, () => {
      const environment = this.environment(source, request, run);
      const [sources, targets] = [request.from, request.to].map((ids) =>
        ids.map((id) => environment.graph.requireCity(id)),
      );
      return inWorkspace(run, (space) =>
        costMatrix(planRoads(request, environment), sources, targets, environment, space),
      );
    });
  }

  reachable(source: GraphSource, request: ReachableRequest, run: Run): Answer<Reach[]> {
    return this.answer(run, () => {
      const environment = this.environment(source, request, run);
      const sources = request.from.map((id) => environment.graph.requireCity(id));
      return inWorkspace(run, (space) =>
        reachableCities(planRoads(request, environment), sources, request.maxCost, environment, space),
      );
    });
  }

  /** Resolves once queries on this cost run at full speed. The wait for the build has no time limit. */
  async prepare(source: GraphSource, request: CostRequest, run: Run): Promise<HierarchyStatus> {
    const environment = this.environment(source, request, run);
    const { preparer } = this;
    preparer.announcePrepare(environment.graph);
    const { status } = await this.answer(run, function* () {
      const plan = planRoads(request, environment);
      const [entry, metric] = yield* acquireMetric(
        plan.cost,
        resolveTraversal(environment.graph, plan.follow),
        environment,
      );
      return { status: preparer.prepare(entry, metric) };
    });
    run.hierarchy = await status;
    if (run.hierarchy.state !== 'READY') run.warn('NOT_PREPARED', run.hierarchy.note);
    return run.hierarchy;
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

  private pathStream(source: GraphSource, request: PathsRequest, run: Run): Stream<PathValue> {
    if (typeof request.query !== 'string') {
      if (isGiven(request.dialect) || isGiven(request.parameters))
        throw badArgument('`dialect` and `parameters` go with `query`.');
      return selectorPaths(request, this.environment(source, request, run));
    }
    const mixed = SELECTOR_ARGUMENT_NAMES.find((name) => isGiven(request[name]));
    if (mixed)
      throw badArgument(
        `\`${mixed}\` cannot be mixed with \`query\`. Use either the query text or the selector arguments.`,
      );
    return scriptPaths(...this.open(source, request as TextRequest, 'paths', run));
  }

  private open(source: GraphSource, request: TextRequest, purpose: Purpose, run: Run): [CompiledScript, Environment] {
    const { query, dialect } = request;
    const variants = this.scripts.get(query) ?? new Map<string, CompiledScript>();
    const variant = dialect ? `${purpose} ${dialect}` : purpose;
    let script = variants.get(variant);
    if (script === undefined) {
      script = compileScript(parseScript(query, dialect ?? undefined, this.limits), purpose);
      this.scripts.set(query, variants.set(variant, script));
    }
    return [script, this.environment(source, request, run, bindParameters(script, request.parameters))];
  }

  private environment(source: GraphSource, { graph }: InGraph, run: Run, parameters = NO_PARAMETERS): Environment {
    return new Environment(source, graph ?? DEFAULT_GRAPH, parameters, run, this.preparer);
  }
}
