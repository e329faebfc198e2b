import { costsTie, withPruningRoom } from '../model/costs.js';
import type { PathMode } from '../model/mode.js';
import { reverseArcs } from '../model/route.js';
import type { Selection } from '../model/selector.js';
import type { Stream, Task } from '../runtime/task.js';
import { inWorkspace, Workspace } from '../runtime/workspace.js';
import { type Automaton, distinctMatches } from './automaton.js';
import { GoalBounds } from './goal-bounds.js';
import { Prefix } from './prefix.js';
import { type Product, type ProductQuestion, ProductSearch } from './product-search.js';
import { Quota } from './quota.js';
import { NegativeCycle, routesInOrder } from './ranked-routes.js';
import { ceilingOf, type PathRules, type Targets, wantsOnePath } from './rules.js';

export interface MatchQuestion<Match> extends ProductQuestion, Pick<PathRules, 'maxCost'> {
  /** It is asked for an exact automaton only once a bound that the relaxed one left out matters. */
  automatonFor(mayRelax: boolean): Automaton<Match>;
  readonly mode: PathMode;
  readonly selection: Selection;
  /** No cost is negative or bad, so what is not explored cannot matter. */
  readonly isPrunable: boolean;
}

/** What a partition has given so far. It outlasts a change from the relaxed automaton to the exact one. */
interface Partition<Match> {
  readonly quota: Quota;
  readonly isNew: (match: Match) => boolean;
}

/** Ends with false on finding that a bound which the automaton left out matters. */
type Attempt<Match> = Generator<Match | undefined, boolean, undefined>;

const BYTES_PER_TARGET = 40;

/** The selected matches from one city, for any pattern. */
export function* selectMatches<Match>(
  question: MatchQuestion<Match>,
  start: number,
  targets: Targets,
  space: Workspace,
): Stream<Match> {
  const finished = new Set<number>();
  const unfinished = new Map<number, Partition<Match>>();
  function* attempt(automaton: Automaton<Match>, own: Workspace): Attempt<Match> {
    const selector = new Selector(question, automaton, start, own);
    let steps = 0;
    try {
      for (const target of selector.reachable(targets)) {
        if (target === undefined || ++steps % 64 === 0) yield;
        if (target === undefined || finished.has(target)) continue;
        const partition = unfinished.get(target) ?? {
          quota: new Quota(question.selection, () => (question.isPrunable ? ceilingOf(question) : Infinity)),
          isNew: distinctMatches(automaton, (bytes) => space.charge(bytes)),
        };
        if (!(yield* selector.matchesEndingAt(target, partition))) {
          unfinished.set(target, partition);
          return false;
        }
        if (!automaton.isRelaxed) continue;
        space.charge(BYTES_PER_TARGET);
        finished.add(target);
      }
      return true;
    } finally {
      selector.close();
    }
  }
  for (const mayRelax of [true, false]) {
    space.run.use('PATTERN_PRODUCT');
    const isComplete = yield* inWorkspace(space.run, (own) => attempt(question.automatonFor(mayRelax), own));
    space.run.use('PATTERN_PRODUCT');
    if (isComplete) return;
  }
}

/**
 * The cheapest way through the product is the answer if one path is wanted and it keeps the mode. Otherwise paths are
 * ranked within what has been explored, and that is doubled until it has enough of them.
 */
class Selector<Match> {
  private readonly search: ProductSearch;
  private readonly rules: PathRules;
  private ranked: { product: Product; bounds: GoalBounds; space: Workspace } | undefined;
  private rankedExpansions = 0;
  private prefix: Prefix | undefined;

  constructor(
    private readonly question: MatchQuestion<Match>,
    private readonly automaton: Automaton<Match>,
    private readonly start: number,
    private readonly space: Workspace,
  ) {
    this.search = new ProductSearch(automaton, question, start, space);
    this.rules = { mode: question.mode, minHops: 0, maxHops: Infinity, selection: question.selection };
  }

  /** The targets that some way through the product leads to. */
  *reachable(targets: Targets): Stream<number> {
    const { search, question } = this;
    if (!question.isPrunable) {
      yield* this.rank(true);
      yield* typeof targets === 'function' ? search.targets : targets.filter((target) => search.endAt(target) >= 0);
    } else if (typeof targets === 'function') {
      for (let index = 0; index < search.targets.length || (yield* search.advance(ceilingOf(question))); index++)
        yield search.targets[index];
    } else {
      for (const target of targets) {
        while (!search.hasReached(target) && (yield* search.advance(ceilingOf(question)))) yield;
        if (search.hasReached(target)) yield target;
      }
    }
  }

  *matchesEndingAt(target: number, partition: Partition<Match>): Attempt<Match> {
    const { search, automaton } = this;
    if (this.question.isPrunable && wantsOnePath(this.rules)) {
      const length = this.question.bounds === null ? search.looplessLength(target) : -1;
      const summary =
        length < 0
          ? undefined
          : automaton.summarize(this.start, target, search.nodes.cost[search.endAt(target)], length);
      if (summary !== undefined) {
        yield summary;
        return true;
      }
      const trace = search.traceTo(target);
      const match = this.keepsMode(trace.arcs) ? automaton.replay(trace) : 'rejected';
      if (match === 'tooLong') return false;
      if (match !== 'rejected') {
        yield match;
        return true;
      }
    }
    const end = search.endAt(target);
    const isStale = (product: Product): boolean =>
      product.reach < Infinity && (end >= product.network.cityCount || product.reach < search.nodes.cost[end]);
    if (this.ranked === undefined || isStale(this.ranked.product)) yield* this.rank(false);
    for (; ; yield* this.rank(false)) {
      const { product, bounds } = this.ranked as NonNullable<typeof this.ranked>;
      if (!(yield* inWorkspace(this.space.run, (own) => this.rankedAt(target, partition, product, bounds, own))))
        return false;
      const { quota } = partition;
      if (quota.isFull || quota.ceiling < product.reach || product.reach === Infinity) return true;
    }
  }

  close(): void {
    this.ranked?.space.release();
  }

  private keepsMode(arcs: readonly number[]): boolean {
    const { ends, cityCount } = this.automaton;
    if (this.rules.mode === 'WALK') return true;
    this.prefix ??= new Prefix(this.rules.mode, ends, this.space.labels(cityCount));
    return this.prefix.reset(this.start).follow(arcs);
  }

  private *rank(isWhole: boolean): Task<void> {
    const { search, rules } = this;
    const wanted = 2 * Math.max(this.rankedExpansions, this.ranked ? 0 : search.expansions);
    while (!isWhole && search.expansions < wanted && (yield* search.advance(Infinity, wanted))) yield;
    this.rankedExpansions = search.expansions;
    this.close();
    const space = new Workspace(this.space.run);
    const product = yield* search.product(isWhole, space);
    const { network, lightestWeight } = product;
    const weights = lightestWeight < 0 ? 'ANY_SIGN' : 'NON_NEGATIVE';
    // Each partition is searched from its end back to the start, so that one table of costs serves them all.
    const bounds = new GoalBounds(
      { network: network.reversed(), rules, weights, lightestWeight, shortcuts: null },
      0,
      space,
    );
    this.ranked = { product, bounds, space };
  }

  private *rankedAt(
    target: number,
    { quota, isNew }: Partition<Match>,
    { roadArcs, transitionOfEdge, reach }: Product,
    bounds: GoalBounds,
    space: Workspace,
  ): Attempt<Match> {
    const { automaton, search, start } = this;
    const prefix = new Prefix(this.rules.mode, automaton.ends, space.labels(automaton.cityCount), roadArcs).reset(
      target,
    );
    const limit = {
      get ceiling(): number {
        return Math.min(quota.ceiling, withPruningRoom(reach));
      },
    };
    try {
      for (const route of routesInOrder(bounds, search.endAt(target), limit, prefix, space)) {
        yield;
        if (route === undefined) continue;
        if (route.cost > reach && !costsTie(route.cost, reach)) break;
        const edges = reverseArcs(route.arcs);
        const arcs = edges.slice(0, -1).map((arc) => roadArcs[arc]);
        const match = automaton.replay({ start, arcs, transitions: edges.map((arc) => transitionOfEdge[arc >> 1]) });
        if (match === 'tooLong') return false;
        if (match !== 'rejected' && isNew(match) && quota.admit(route.cost)) yield match;
        if (quota.isFull) break;
      }
      return true;
    } catch (error) {
      if (!(error instanceof NegativeCycle)) throw error;
      if (automaton.isRelaxed) return false;
      throw new NegativeCycle(search.nodes.city[error.city]);
    }
  }
}
