import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import { mapStream, type Stream, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BreadthFirst, hopsFrom } from './breadth-first.js';
import { Dijkstra } from './dijkstra.js';
import { GoalBounds } from './goal-bounds.js';
import { HopLabels } from './hop-labels.js';
import { rankedRoutes } from './ranked-routes.js';
import { routeAlong, turnAround, withoutCycles } from './route.js';
import { routesBetween, satisfies } from './routes-between.js';
import { FEW_HOPS, type RouteQuestion, reverseQuestion, wantsOnePath } from './rules.js';
import { EXHAUSTED, growUntil, type SearchTree } from './search-tree.js';

/** Named cities, answered in their order; or a test, answered nearest first. */
export type Targets = readonly number[] | ((city: number) => boolean);

/** A hierarchy query takes about as long as a plain search needs for this many cities. */
const CITIES_PER_HIERARCHY_QUERY = 500;

/** The selected paths from one source to each of its targets, one partition after another. */
export function routesFrom(question: RouteQuestion, source: number, targets: Targets, run: Run): Stream<Route> {
  if (typeof targets !== 'function' && targets.length === 1) return routesBetween(question, source, targets[0], run);
  return inWorkspace(run, (space) => new OneToMany(question, source, space).routes(targets));
}

/** One search from the source serves all targets: as a tree of best paths, or as the bound for ranking each. */
class OneToMany {
  private readonly costsFromSource: GoalBounds;
  private tree: SearchTree | undefined;

  constructor(
    private readonly question: RouteQuestion,
    private readonly source: number,
    private readonly space: Workspace,
  ) {
    this.costsFromSource = new GoalBounds(reverseQuestion(question), source, space);
  }

  *routes(targets: Targets): Stream<Route> {
    const { network, rules, weights, shortcuts } = this.question;
    const hasTree = wantsOnePath(rules) && weights !== 'ANY_SIGN';
    if (typeof targets !== 'function') {
      const isFew = shortcuts !== null && targets.length * CITIES_PER_HIERARCHY_QUERY <= network.cityCount;
      for (const target of targets) {
        if (!hasTree) yield* this.ranked(target);
        else yield* isFew ? routesBetween(this.question, this.source, target, this.space.run) : this.best(target);
      }
      return;
    }
    // The way back to the source needs a search of its own, so it comes last.
    const postponed = rules.minHops > 0 ? this.source : -1;
    for (const city of hasTree ? this.nearestFirst() : this.fewestHopsFirst()) {
      if (city === undefined || city === postponed || !targets(city)) yield;
      else yield* hasTree ? this.best(city) : this.ranked(city);
    }
    if (postponed >= 0 && targets(postponed)) yield* this.ranked(postponed);
  }

  /** Walks the tree's list of settled cities, because answering a target may grow the tree or replace it. */
  private *nearestFirst(): Stream<number> {
    const seen = this.space.labels(this.question.network.cityCount);
    let tree = this.currentTree();
    for (let index = 0; ; ) {
      if (tree !== this.currentTree()) [tree, index] = [this.currentTree(), 0];
      const city = tree instanceof HopLabels && index < tree.settledCount ? tree.settledCity(index++) : tree.step();
      if (city === EXHAUSTED) return;
      const isNew = city >= 0 && seen.distance[city] === Infinity;
      if (isNew) seen.set(city, 0, -1);
      yield isNew ? city : undefined;
    }
  }

  private *fewestHopsFirst(): Stream<number> {
    const reached = yield* hopsFrom(this.question.network, this.source, this.question.rules.maxHops, this.space);
    for (let i = 0; i < reached.touchedCount; i++) yield reached.touched[i];
  }

  private *best(target: number): Stream<Route> {
    const arcs = yield* this.arcsWithinMaxHops(target);
    if (arcs === null) return;
    const route = routeAlong(this.question.network, this.source, arcs);
    if (satisfies(this.question, route)) yield route;
    else yield* this.ranked(target);
  }

  private *arcsWithinMaxHops(target: number): Task<number[] | null> {
    const { network, rules } = this.question;
    const tree = this.currentTree();
    if (!(yield* growUntil(tree, target))) return null;
    const arcs = tree.arcsTo(target);
    if (tree instanceof HopLabels) return withoutCycles(this.source, arcs, network.ends);
    if (arcs.length <= rules.maxHops) return arcs;
    this.tree = this.hopLabels();
    return yield* this.arcsWithinMaxHops(target);
  }

  private currentTree(): SearchTree {
    const { network, rules, weights } = this.question;
    if (this.tree !== undefined) return this.tree;
    if (weights !== 'UNIT' && rules.maxHops <= FEW_HOPS) {
      this.tree = this.hopLabels();
    } else {
      this.space.run.use(weights === 'UNIT' ? 'BFS' : 'DIJKSTRA');
      this.tree =
        weights === 'UNIT'
          ? new BreadthFirst(network, [this.source], rules.maxHops, this.space)
          : new Dijkstra(network, this.space).addStart(this.source);
    }
    return this.tree;
  }

  private hopLabels(): HopLabels {
    const { network, rules } = this.question;
    this.space.run.use('HOP_LABELS');
    return new HopLabels(network, { minHops: 0, maxHops: rules.maxHops }, this.space).start(this.source);
  }

  /** Searches from the target back to the source, where the bound is the same for all targets. */
  private ranked(target: number): Stream<Route> {
    const { question, source, space } = this;
    if (question.rules.prefixFilter) return routesBetween(question, source, target, space.run);
    const backwards = inWorkspace(space.run, (own) => rankedRoutes(this.costsFromSource, target, own));
    return mapStream(backwards, (route) => turnAround(route, question.network));
  }
}
