import { type PathDetails, PathValue } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import { withTies } from '../model/costs.js';
import { quote, WaylineError } from '../model/errors.js';
import type { Route } from '../model/route.js';
import type { Whereabouts } from '../plan/requests.js';
import { countSteps } from '../runtime/stretch.js';
import { mapStream, type Stream, slice, type Task } from '../runtime/task.js';
import { inWorkspace, Workspace } from '../runtime/workspace.js';
import type { Budget } from '../search/budgets.js';
import { routesFromPlace } from '../search/from-place.js';
import { asPlace, type Place, type Spot } from '../search/places.js';
import { NegativeCycle } from '../search/ranked-routes.js';
import { costAlong, turnAround } from '../search/route.js';
import { type Needs, OneToMany, type Reached } from '../search/routes-from.js';
import { type PathRules, type RouteQuestion, reverseQuestion, wantsOnePath } from '../search/rules.js';
import { selectedRoutes } from '../search/selected-routes.js';
import { improvingRoutes, tradeOffs } from '../search/trade-offs.js';
import type { DefectGuard } from './defect-guard.js';
import { type CityTest, citiesOf, type Ends, startsFromLast } from './ends.js';
import type { Environment } from './environment.js';
import type { Pricing, RoadChoice } from './leg.js';
import { borrowGuide, countingNetwork, hierarchyOf, type OpenNetwork, openNetwork } from './open-network.js';
import { placeNear, type Role } from './points.js';
import { builtSplit, readySplit, turnsOf } from './restrictions.js';
import { type BudgetChoice, openBudget, valueOfArc } from './sums.js';

/** A search over an automaton of one state, for one row. */
export interface RouteRequest {
  readonly choice: RoadChoice;
  /** For the cities between the two ends. */
  readonly cityFilter: CityTest | null;
  readonly ranksByCost: boolean;
  readonly rules: PathRules;
  readonly obeysRestrictions: boolean;
  readonly budgets: readonly BudgetChoice[];
  readonly tradeOff: Pricing | undefined;
  /** Added to the cost of each path from a city. */
  readonly startCost: ((city: number) => number) | undefined;
  readonly mayReverse: boolean;
  /** Whether calls with one end in common may share a search. Each must end before the next. */
  readonly isShared: boolean;
  readonly needs: Needs;
}

/** Paths that share one end and a tree, none of which has been made yet. It holds until the finder is resumed. */
export interface PathBundle {
  readonly anchor: number;
  /** Whether the anchor is their last city. */
  readonly isReversed: boolean;
  readonly cities: readonly number[];
  pathTo(city: number): PathValue;
  costTo(city: number): number;
  lengthTo(city: number): number;
}

/** One end of a search: cities, or a place on the roads. */
export type Terminal = Ends | Place;

export const isPlace = (end: Terminal): end is Place => 'exits' in end;
export const endsOf = (spot: Spot): Terminal => (typeof spot === 'number' ? [spot] : spot);

interface Opened extends Pick<OpenNetwork, 'network' | 'costs'> {
  readonly guard: Pick<DefectGuard, 'check'> | null;
}

/** A tree that grew backwards has added up from the last road. A path this short is added up again from its first. */
const SHORT_PATH = 64;
/** What the choice of a method sees of ends that are still to come. */
const [ONE_CITY, SOME_CITIES]: Ends[] = [[0], []];

/** Finds the selected paths of every partition, and keeps its last tree for a next call with the same end. */
export class RouteFinder {
  private readonly details: PathDetails;
  private opened: Opened | undefined;
  private question: RouteQuestion | undefined;
  private last: { source: number; target: number } | undefined;
  private shared: { search: OneToMany; isReversed: boolean; space: Workspace } | undefined;

  constructor(
    readonly request: RouteRequest,
    readonly environment: Environment,
  ) {
    const [{ choice, tradeOff }, { graph }] = [request, environment];
    this.details = {
      costOfStep: choice.pricing ? valueOfArc(choice.pricing, graph) : undefined,
      tradeOffOfStep: tradeOff && valueOfArc(tradeOff, graph),
    };
  }

  /** Cities by their ids, and points on the nearest roads that the request may use. */
  *locate(whereabouts: Whereabouts, role: Role): Task<Spot[]> {
    const { graph } = this.environment;
    const spots: Spot[] = [];
    for (const item of whereabouts) {
      if (typeof item === 'string') spots.push(graph.requireCity(item));
      else
        spots.push(
          yield* placeNear(item, role, (this.question ?? (yield* this.open(ONE_CITY, ONE_CITY))).network, graph),
        );
      if (spots.length % 64 === 0) yield;
    }
    return spots;
  }

  /** The question, once no bad cost lies within reach of the sources. */
  *questionFrom(sources: readonly Spot[], targets: Ends = SOME_CITIES): Task<RouteQuestion> {
    const question = this.question ?? (yield* this.open(SOME_CITIES, targets));
    const { guard } = this.opened as Opened;
    for (const source of guard ? sources : [])
      for (const { city } of asPlace(source).entries) guard?.check(city, this.environment.run);
    return question;
  }

  *find(first: Terminal, last: Terminal): Stream<PathValue | PathBundle> {
    const { graph, run } = this.environment;
    const { rules, mayReverse, needs } = this.request;
    const question =
      this.question ?? (yield* this.open(isPlace(first) ? ONE_CITY : first, isPlace(last) ? ONE_CITY : last));
    const { guard } = this.opened as Opened;
    if (rules.selection.count === 0 || rules.minHops > longestPossible(rules, graph) || isOverdrawn(question)) return;
    if (guard !== null && typeof first !== 'function') yield* this.questionFrom(isPlace(first) ? [first] : first);
    try {
      if (isPlace(first) || isPlace(last)) {
        for (const from of isPlace(first) ? [first] : citiesOf(first, graph)) {
          if (from !== undefined)
            yield* mapStream(this.routesFrom(question, from, last), (route) => this.toPath(route));
          yield;
        }
        return;
      }
      if (isOneCity(first) && isOneCity(last)) {
        const shared = this.request.isShared ? this.sharedSearch(first[0], last[0]) : undefined;
        if (shared)
          return yield* this.convert(shared.search.routes(shared.isReversed ? first : last), shared.isReversed);
        for (const route of selectedRoutes(question, first[0], last[0], run)) yield route && this.toPath(route);
        return;
      }
      const isReversed = mayReverse && startsFromLast(first, last, needs.inAnyOrder);
      const [turned, targets] = isReversed ? [reverseQuestion(question), first] : [question, last];
      for (const anchor of citiesOf(isReversed ? last : first, graph)) {
        yield;
        if (anchor === undefined) continue;
        if (!isReversed) guard?.check(anchor, run);
        const space = new Workspace(run);
        try {
          const routes = isOneCity(targets)
            ? selectedRoutes(turned, anchor, targets[0], run)
            : new OneToMany(turned, anchor, needs, space).routes(targets);
          yield* this.convert(routes, isReversed);
        } finally {
          space.release();
        }
      }
    } catch (error) {
      throw error instanceof NegativeCycle ? negativeCycleError(graph, error.city) : error;
    }
  }

  /** As `find`, with every path made. */
  *paths(first: Terminal, last: Terminal): Stream<PathValue> {
    for (const found of this.find(first, last)) {
      if (found === undefined || found instanceof PathValue) yield found;
      else for (const city of found.cities) yield found.pathTo(city);
    }
  }

  /** From now on, the searches take restrictions at a hierarchy's speed, if the weights have one. */
  *prepareRestrictions(): Task<void> {
    const question = yield* this.questionFrom([]);
    if (question.turns)
      this.question = { ...question, split: question.split ?? (yield* builtSplit(question, this.environment)) };
  }

  /** The paths through the spots in order, for a request whose budgets or trade-off span all its legs. */
  *through(spots: readonly Spot[]): Stream<PathValue> {
    const { run } = this.environment;
    const [question, places] = [yield* this.questionFrom(spots.slice(0, -1)), spots.map(asPlace)];
    if (isOverdrawn(question)) return;
    const routes = question.tradeOff
      ? tradeOffs(question, question.tradeOff, places, run)
      : slice(improvingRoutes(question, places, run), 0, 1);
    yield* mapStream(routes, (route) => this.toPath(route));
  }

  close(): void {
    this.shared?.space.release();
    this.shared = undefined;
  }

  private *routesFrom(question: RouteQuestion, from: Spot, last: Terminal): Stream<Route> {
    const { run } = this.environment;
    if (typeof last === 'function')
      return yield* inWorkspace(run, (space) => routesFromPlace(question, asPlace(from), last, space));
    for (const to of isPlace(last) ? [last] : last) yield* selectedRoutes(question, from, to, run);
  }

  private *open(first: Ends, last: Ends): Task<RouteQuestion> {
    const { choice, cityFilter, rules, budgets, tradeOff } = this.request;
    this.question = yield* this.openRoads(first, last);
    if (this.request.obeysRestrictions) {
      const restricted = { ...this.question, turns: yield* turnsOf(this.environment) };
      this.question = { ...restricted, split: readySplit(restricted, this.environment) };
    }
    if (budgets.length === 0 && tradeOff === undefined) return this.question;
    const [guards, opened]: [Opened['guard'][], Budget[]] = [[(this.opened as Opened).guard], []];
    for (const given of tradeOff ? [...budgets, { pricing: tradeOff, max: Infinity, resetsAt: null }] : budgets) {
      const { budget, guard } = yield* openBudget(given, choice, cityFilter, rules.maxHops, this.environment);
      opened.push(budget);
      guards.push(guard);
    }
    const check: DefectGuard['check'] = (source, run) => {
      for (const guard of guards) guard?.check(source, run);
    };
    this.opened = { ...(this.opened as Opened), guard: guards.some(Boolean) ? { check } : null };
    const traded = tradeOff && opened.pop();
    this.question = { ...this.question, tradeOff: traded, budgets: opened.length > 0 ? opened : undefined };
    return this.question;
  }

  private *openRoads(first: Ends, last: Ends): Task<RouteQuestion> {
    const { environment } = this;
    const { choice, cityFilter, ranksByCost, rules } = this.request;
    // With an open end, a breadth-first search is as quick as a sweep.
    const namesBothEnds = typeof first !== 'function' && typeof last !== 'function';
    const counting = namesBothEnds ? null : countingNetwork(choice, cityFilter, environment);
    if (counting !== null) {
      this.opened = { network: counting, costs: null, guard: null };
      const unit = { weights: 'UNIT', lightestWeight: 1, isIntegral: true, shortcuts: null, guide: null } as const;
      return { network: counting, rules, ...unit };
    }
    const opened = yield* openNetwork(choice, cityFilter, ranksByCost, rules.maxHops, environment);
    this.opened = opened;
    const { network, weighed } = opened;
    const { rule, hasNegative, lightestWeight, isIntegral } = weighed.metric;
    const shortcuts = namesBothEnds || rule !== null ? yield* hierarchyOf(weighed, environment) : null;
    const wantsGuide =
      shortcuts === null && rule !== null && isOneCity(first) && isOneCity(last) && wantsOnePath(rules);
    const guide = wantsGuide ? yield* borrowGuide(weighed, choice.pricing, environment) : null;
    const weights = rule === null ? 'UNIT' : hasNegative ? 'ANY_SIGN' : 'NON_NEGATIVE';
    return { network, rules, weights, lightestWeight, isIntegral, shortcuts, guide, isByLength: !ranksByCost };
  }

  /** A search from the end that this pair has in common with the one before, if there is one. */
  private sharedSearch(source: number, target: number): typeof this.shared {
    const { last, shared, request } = this;
    this.last = { source, target };
    if (shared?.search.source === (shared?.isReversed ? target : source)) return shared;
    const isReversed = last?.source !== source;
    if (isReversed && (last?.target !== target || !request.mayReverse)) return undefined;
    this.close();
    const [question, space] = [this.question as RouteQuestion, new Workspace(this.environment.run)];
    const search = new OneToMany(
      isReversed ? reverseQuestion(question) : question,
      isReversed ? target : source,
      request.needs,
      space,
    );
    this.shared = { search, isReversed, space };
    return this.shared;
  }

  private *convert(routes: ReturnType<OneToMany['routes']>, isReversed: boolean): Stream<PathValue | PathBundle> {
    const { network, guard } = this.opened as Opened;
    const { run } = this.environment;
    for (const found of routes) {
      if (found === undefined) {
        yield;
      } else if ('tree' in found) {
        if (isReversed && guard !== null) for (const city of found.cities) guard.check(city, run);
        yield this.bundle(found.tree, found.cities, isReversed);
      } else {
        const route = isReversed ? turnAround(found, network) : found;
        if (isReversed) guard?.check(route.start, run);
        yield this.toPath(route);
      }
    }
  }

  private toPath(route: Route): PathValue {
    const { start, arcs, entersAt, leavesAt, legs } = route;
    if (legs !== undefined) return PathValue.joining(legs.map((leg) => this.toPath(leg)));
    const { network, costs } = this.opened as Opened;
    const isCut = (entersAt ?? 0) > 0 || (leavesAt ?? 1) < 1;
    const onRoads = isCut || costs !== null ? costAlong(costs ?? network, route) : route.cost;
    const details = isCut ? { ...this.details, entersAt, leavesAt } : this.details;
    return new PathValue(
      this.environment.graph,
      start,
      arcs,
      onRoads + (this.request.startCost?.(start) ?? 0),
      details,
    );
  }

  private bundle(tree: Reached['tree'], cities: readonly number[], isReversed: boolean): PathBundle {
    const { network, costs } = this.opened as Opened;
    const { startCost } = this.request;
    const pathTo = (city: number): PathValue => {
      const route = { start: tree.source, arcs: tree.arcsTo(city), cost: tree.costTo(city) };
      countSteps(route.arcs.length);
      return this.toPath(isReversed ? turnAround(route, network) : route);
    };
    const mayRound = isReversed && !this.question?.isIntegral;
    const costTo = (city: number): number =>
      costs !== null || (mayRound && tree.hopsTo(city) <= SHORT_PATH)
        ? pathTo(city).cost
        : tree.costTo(city) + (startCost?.(isReversed ? city : tree.source) ?? 0);
    return { anchor: tree.source, isReversed, cities, pathTo, costTo, lengthTo: (city) => tree.hopsTo(city) };
  }
}

function isOneCity(ends: Ends): ends is readonly [number] {
  return typeof ends !== 'function' && ends.length === 1;
}

/** Not even a path without roads keeps a budget below 0. */
function isOverdrawn({ budgets }: RouteQuestion): boolean {
  return budgets?.some(({ max }) => withTies(max) < 0) === true;
}

function longestPossible({ mode }: PathRules, graph: Graph): number {
  if (mode === 'WALK') return Infinity;
  return mode === 'TRAIL' ? graph.roads.count : graph.cities.count - Number(mode === 'ACYCLIC');
}

export function negativeCycleError(graph: Graph, city: number): WaylineError {
  return new WaylineError(
    'NEGATIVE_CYCLE',
    `A cycle of negative cost through city ${quote(graph.cities.id(city))} lies on the way, so no walk is cheapest. ` +
      'Set an upper hop bound, or use the mode TRAIL, SIMPLE or ACYCLIC.',
  );
}
