import { VECTOR_SIZE } from '../expression/vector.js';
import type { Route } from '../model/route.js';
import { isPauseDue } from '../runtime/stretch.js';
import { mapStream, type Stream } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { Allowance, carriesState } from './allowance.js';
import { hopsFrom } from './breadth-first.js';
import { BudgetLabels } from './budget-labels.js';
import { FirstWalks } from './first-walks.js';
import { GoalBounds } from './goal-bounds.js';
import { HopLabels } from './hop-labels.js';
import { PathTree } from './path-tree.js';
import { obeysMode } from './prefix.js';
import { rankedRoutes } from './ranked-routes.js';
import { routeAlong, turnAround, withoutCycles } from './route.js';
import { routesBetween, satisfies } from './routes-between.js';
import { ceilingOf, FEW_HOPS, type RouteQuestion, reverseQuestion, type Targets, wantsOnePath } from './rules.js';
import { DistanceTable, EXHAUSTED, growUntil } from './search-tree.js';
import { selectedRoutes, selectsVariety } from './selected-routes.js';

/** Targets whose one selected path is the tree's own. It holds until the search is resumed. */
export interface Reached {
  readonly tree: Pick<PathTree, 'source' | 'arcsTo' | 'costTo' | 'hopsTo'>;
  readonly cities: readonly number[];
}

/** What the caller does with the paths, which decides how little will do. */
export interface Needs {
  readonly inAnyOrder: boolean;
  /** More than their ends and costs. */
  readonly readsPaths: boolean;
}

const MAX_REACHED = VECTOR_SIZE;
const FIRST_STRIDE = 8;
/** A hierarchy query takes about as long as a sweep needs for this many cities, */
const CITIES_SWEPT_PER_QUERY = 3000;
/** or as Dijkstra's algorithm needs for this many, */
const CITIES_SETTLED_PER_QUERY = 500;
/** or as a search with turns needs for this many. */
const CITIES_LABELLED_PER_QUERY = 200;
/** A search that has settled one city in this many has taken a fraction of a sweep's time, and gives way to one. */
const SHARE_BEFORE_SWEEP = 48;
/** A sweep takes about as long as settling one city in this many. */
const SHARE_LIKE_SWEEP = 5;

/** One search from the source serves all targets: as a tree of best paths, or as the bound for ranking each. */
export class OneToMany {
  private readonly costsFromSource: GoalBounds;
  /** Whether the one path wanted is usually that of a tree. */
  private readonly wantsTreePath: boolean;
  /** Whether a path of the tree can be too short or too long. */
  private readonly countsHops: boolean;
  /** Whether the grown tree's path is the answer for every city but the source. */
  private readonly takesAllOthers: boolean;
  private pathTree: PathTree | undefined;
  /** Takes the tree's place for budgets and turns, or once the upper hop bound binds. */
  private labels: HopLabels | BudgetLabels | undefined;
  private reached: number[] = [];
  private namedSoFar = 0;
  private maySweep = true;

  constructor(
    private readonly question: RouteQuestion,
    readonly source: number,
    private readonly needs: Needs,
    private readonly space: Workspace,
  ) {
    const { rules, weights } = question;
    this.costsFromSource = new GoalBounds(reverseQuestion(question), source, space);
    this.wantsTreePath = wantsOnePath(rules) && weights !== 'ANY_SIGN' && !selectsVariety(question);
    this.countsHops = rules.minHops > 1 || rules.maxHops < question.network.cityCount;
    // A breadth-first search keeps the upper bound by itself.
    const isWithinHops = weights === 'UNIT' ? rules.minHops <= 1 : !this.countsHops;
    this.takesAllOthers = this.wantsTreePath && isWithinHops && !rules.prefixFilter;
    if (this.wantsTreePath && (carriesState(question) || (weights !== 'UNIT' && rules.maxHops <= FEW_HOPS)))
      this.startLabels();
  }

  /** The selected paths to each target, one partition after another. It may be asked again for more named targets. */
  routes(targets: Targets): Stream<Route | Reached> {
    if (typeof targets === 'function') return this.toAll(targets, () => false);
    const { network, rules, weights, shortcuts } = this.question;
    this.namedSoFar += targets.length;
    const perQuery =
      shortcuts?.coversEveryRoad && !network.isFiltered ? CITIES_SWEPT_PER_QUERY : CITIES_SETTLED_PER_QUERY;
    const areFew =
      shortcuts !== null &&
      this.namedSoFar * (this.question.split ? CITIES_LABELLED_PER_QUERY : perQuery) <= network.cityCount;
    // Under a ceiling, most of a long list is out of reach, and the nearest targets may lower it further.
    const isWhole = this.namedSoFar === targets.length && targets.length > 1;
    if (areFew || !isWhole || !rules.maxCost || !this.needs.inAnyOrder || weights === 'ANY_SIGN')
      return this.toNamed(targets, areFew);
    const left = new Set(targets);
    return this.toAll(
      (city) => left.delete(city),
      () => left.size === 0,
    );
  }

  private get tree(): PathTree {
    this.pathTree ??= new PathTree(this.question, this.source, this.space);
    return this.pathTree;
  }

  private *toNamed(targets: readonly number[], areFew: boolean): Stream<Route | Reached> {
    const { question, source, space } = this;
    for (const target of targets) {
      if (!this.wantsTreePath || areFew || this.labels) {
        yield* this.flush();
        yield* areFew && this.wantsTreePath ? routesBetween(question, source, target, space.run) : this.alone(target);
        yield;
        continue;
      }
      const { tree } = this;
      if (!tree.has(target) && !tree.isWhole) {
        yield* this.flush();
        if (!(yield* this.sweep())) yield* growUntil(this.growing(), target);
      }
      if (tree.has(target) && !this.takes(target)) yield* this.besideTree(target);
      if (this.reached.length === MAX_REACHED) yield* this.flush();
    }
    yield* this.flush();
  }

  private *toAll(isTarget: (city: number) => boolean, isDone: () => boolean): Stream<Route | Reached> {
    const { source, question } = this;
    const { rules, weights } = question;
    // The way back to the source needs a search of its own, so it comes last.
    const isWanted = rules.minHops > 0 ? (city: number): boolean => city !== source && isTarget(city) : isTarget;
    if (weights === 'ANY_SIGN' || !(this.wantsTreePath || rules.maxCost)) yield* this.fewestHopsFirst(isWanted);
    else if (this.labels) yield* this.byLabels(isWanted);
    else yield* this.nearestFirst(isWanted, isDone);
    if (rules.minHops > 0 && isTarget(source)) yield* this.ranked(source);
  }

  /** Reports after longer and longer strides, so that a caller who wants few paths stops it soon. */
  private *nearestFirst(isTarget: (city: number) => boolean, isDone: () => boolean): Stream<Route | Reached> {
    const { tree, question } = this;
    const grown = this.growing();
    const sweepsAfter =
      this.needs.inAnyOrder && this.wantsTreePath && question.weights !== 'UNIT'
        ? question.network.cityCount / SHARE_BEFORE_SWEEP
        : Infinity;
    let [stride, ceiling] = [FIRST_STRIDE, ceilingOf(question.rules)];
    while (!isDone()) {
      const city = this.advance(stride, ceiling, isTarget);
      yield* this.flush();
      if (city === EXHAUSTED) return this.costsFromSource.adopt(new DistanceTable(grown.labels));
      if (city !== undefined && this.wantsTreePath && tree.hopsTo(city) > question.rules.maxHops) {
        return yield* this.byLabels((other) => other === city || (!grown.isSettled(other) && isTarget(other)));
      }
      yield* city === undefined ? PAUSE : this.alone(city);
      [stride, ceiling] = [Math.min(2 * stride, MAX_REACHED), ceilingOf(question.rules)];
      const settled = grown.labels.touchedCount;
      // On a map, the cities within a cost grow with its square. A ceiling that is still to fall may do so at any time.
      const growth = ceiling === Infinity && question.rules.maxCost ? 1 : (ceiling / tree.frontier) ** 2;
      const isFar = settled * growth > question.network.cityCount / SHARE_LIKE_SWEEP;
      if (settled > sweepsAfter && isFar && (yield* this.sweep())) return yield* this.restOfSweep(isTarget);
    }
  }

  /** Returns a target that needs more than the tree, EXHAUSTED, or nothing after a whole stride. */
  private advance(stride: number, ceiling: number, isTarget: (city: number) => boolean): number | undefined {
    const { tree, reached, source, takesAllOthers } = this;
    for (let steps = 0; steps < stride && !isPauseDue(); steps++) {
      const city = tree.next(ceiling);
      if (city === EXHAUSTED) return city;
      if (city < 0 || !isTarget(city)) continue;
      if (takesAllOthers && city !== source) reached.push(city);
      else if (!this.takes(city)) return city;
    }
    return undefined;
  }

  private *restOfSweep(isTarget: (city: number) => boolean): Stream<Route | Reached> {
    const { tree } = this;
    const { network, rules } = this.question;
    const { grown } = tree;
    let next = 0;
    /** Returns a target that needs more than the tree, or nothing once it is time to report. */
    const advance = (): number | undefined => {
      const ceiling = Math.min(ceilingOf(rules), Number.MAX_VALUE);
      const end = Math.min(network.cityCount, next + 16 * MAX_REACHED);
      while (next < end && this.reached.length < MAX_REACHED && !isPauseDue()) {
        const city = next++;
        if (tree.roughCostTo(city) <= ceiling && !grown.isSettled(city) && isTarget(city) && !this.takes(city))
          return city;
      }
      return undefined;
    };
    while (next < network.cityCount) {
      const city = advance();
      yield* this.flush();
      yield* city === undefined ? PAUSE : this.alone(city);
    }
  }

  /** Walks the list of settled cities, because answering a target may settle more. */
  private *byLabels(isTarget: (city: number) => boolean): Stream<Route | Reached> {
    const { rules } = this.question;
    const labels = this.labels ?? this.startLabels();
    const isJudgedWhole = labels instanceof BudgetLabels && !rules.prefixFilter;
    const walks = isJudgedWhole ? new FirstWalks(labels, this.source, rules.mode, this.space) : undefined;
    let index = 0;
    /** Returns a target that needs more than its first walk, EXHAUSTED, or nothing after a whole stride. */
    const advance = (stride: number, ceiling: number): number | undefined => {
      for (let steps = 0; steps < stride && !isPauseDue(); steps++) {
        if (index === labels.settledCount) {
          if (labels.queue.minKey > ceiling || labels.step() === EXHAUSTED) return EXHAUSTED;
          continue;
        }
        const city = labels.settledCity(index++);
        if (!isTarget(city)) continue;
        if (!walks?.isAllowed(city) || walks.hopsTo(city) < rules.minHops) return city;
        this.reached.push(city);
      }
      return undefined;
    };
    for (let stride = FIRST_STRIDE; ; stride = Math.min(2 * stride, MAX_REACHED)) {
      const city = advance(stride, ceilingOf(rules));
      yield* this.flush(walks);
      if (city === EXHAUSTED) return;
      if (city !== undefined) yield* this.alone(city);
      yield;
    }
  }

  private *fewestHopsFirst(isTarget: (city: number) => boolean): Stream<Route> {
    const reached = yield* hopsFrom(this.question.network, this.source, this.question.rules.maxHops, this.space);
    for (let i = 0; i < reached.touchedCount; i++, yield)
      if (isTarget(reached.touched[i])) yield* this.ranked(reached.touched[i]);
  }

  /** Notes a city of the tree as reached, if the tree's path is the answer. */
  private takes(city: number): boolean {
    const { rules } = this.question;
    if (!this.wantsTreePath || rules.prefixFilter || (city === this.source && rules.minHops > 0)) return false;
    if (this.countsHops) {
      const hops = this.tree.hopsTo(city);
      if (hops < rules.minHops || hops > rules.maxHops) return false;
    }
    this.reached.push(city);
    return true;
  }

  private *flush(tree?: Reached['tree']): Stream<Reached> {
    const cities = this.reached;
    if (cities.length === 0) return;
    this.reached = [];
    yield { tree: tree ?? this.tree, cities };
  }

  private *besideTree(target: number): Stream<Route | Reached> {
    yield* this.flush();
    yield* this.alone(target);
  }

  /** The paths to one target that `takes` has declined, or that no tree serves. */
  private *alone(target: number): Stream<Route> {
    const { question, source, pathTree } = this;
    const { network, rules } = question;
    if (!this.wantsTreePath || (target === source && rules.minHops > 0)) return yield* this.ranked(target);
    const mayLoop =
      question.turns !== undefined || question.budgets?.some(({ resetsAt }) => resetsAt !== null) === true;
    let arcs = this.labels || !pathTree ? undefined : pathTree.arcsTo(target);
    if (arcs === undefined || arcs.length > rules.maxHops) {
      const labels = this.labels ?? this.startLabels();
      if (!(yield* growUntil(labels, target))) return;
      arcs = labels.arcsTo(target);
      if (!mayLoop) arcs = withoutCycles(source, arcs, network.ends);
    }
    const route = routeAlong(network, source, arcs);
    const isAllowed = !mayLoop || obeysMode(rules.mode, source, arcs, network, this.space);
    if (isAllowed && (yield* satisfies(question, route))) yield route;
    else yield* this.ranked(target);
  }

  /** Searches from the target back to the source, where the bound is the same for all targets. */
  private ranked(target: number): Stream<Route> {
    const { question, source, space } = this;
    if (question.rules.prefixFilter || selectsVariety(question))
      return selectedRoutes(question, source, target, space.run);
    const backwards = inWorkspace(space.run, (own) => rankedRoutes(this.costsFromSource, target, own));
    return mapStream(backwards, (route) => turnAround(route, question.network));
  }

  /** Returns whether the tree is whole now. */
  private *sweep(): Generator<undefined, boolean, undefined> {
    const { tree } = this;
    const needsPaths = this.needs.readsPaths || this.countsHops || this.question.rules.prefixFilter !== undefined;
    if (this.maySweep && tree.canSweep) yield* tree.sweep(needsPaths);
    this.maySweep = false;
    return tree.isWhole;
  }

  private growing(): PathTree['grown'] {
    this.space.run.use(this.question.weights === 'UNIT' ? 'BFS' : 'DIJKSTRA');
    return this.tree.grown;
  }

  private startLabels(): HopLabels | BudgetLabels {
    const { question, space } = this;
    const { network, rules } = question;
    const hasState = carriesState(question);
    const hops = { minHops: 0, maxHops: rules.maxHops };
    space.run.use(hasState ? 'BUDGET_LABELS' : 'HOP_LABELS');
    this.labels = hasState
      ? new BudgetLabels(network, { ...hops, allowance: new Allowance(question), legs: [] }, space)
      : new HopLabels(network, hops, space);
    return this.labels.start(this.source);
  }
}

const PAUSE: readonly undefined[] = [undefined];
