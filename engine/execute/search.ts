import { compileExpression } from '../expression/compile.js';
import type { Evaluator } from '../expression/operator.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, PathValue, type Row, type Value } from '../expression/values.js';
import { Batch, Vector } from '../expression/vector.js';
import { HEAD, ROAD } from '../metric/roles.js';
import { WaylineError } from '../model/errors.js';
import type { Search } from '../plan/nodes.js';
import { type Leg, soleLeg } from '../plan/pattern.js';
import type { Stream } from '../runtime/task.js';
import type { PathRules } from '../search/rules.js';
import { asTest, compileEnd, type Ends } from './ends.js';
import type { Environment } from './environment.js';
import { compileMatcher, type Matcher } from './many-states.js';
import { compileRouteRequest } from './one-state.js';
import type { Match, PathSummary } from './replay.js';
import { type PathBundle, RouteFinder } from './route-finder.js';
import { type Layout, MIN_BATCH, oneByOne, type Pipe } from './rows.js';
import { compileSteeredTraversal } from './steered-traversal.js';
import { canKeep } from './sums.js';
import { compileTrips } from './trips.js';

/**
 * The one search operator. A pattern is an automaton over roads. With one state, the graph itself is the network that
 * the algorithms search; with more, they search its product with the automaton.
 */
export function compileSearch(search: Search, layout: Layout): Pipe {
  const { scope, isLive } = layout;
  const [firstsFor, lastsFor] = [compileEnd(search.first, scope), compileEnd(search.last, scope)];
  const maxCostFor = compileCeiling(search, scope);
  const tripsFor = search.via || search.firstPoint || search.lastPoint ? compileTrips(search, scope) : undefined;
  const leg = soleLeg(search.pattern);
  const results = new Results(search, leg, layout);
  const readsPaths = results.readsPaths || isLive(search.length) || tripsFor !== undefined;
  const requestFor = leg && compileRouteRequest(search, leg, readsPaths, scope);
  const isRanked = search.selector !== undefined || search.prefixCondition !== undefined;
  // Budgets that came from a pattern go back into it wherever the pattern itself is matched.
  const conditions = search.budgets?.flatMap(({ condition }) => condition ?? []) ?? [];
  const whole = conditions.length === 0 ? search : { ...search, pattern: { ...search.pattern, conditions } };
  const matcher = leg && isRanked && whole === search ? undefined : compileMatcher(whole, layout);
  const opener = search.opensDepthFirst ? compileMatcher({ ...search, selector: undefined }, layout) : undefined;
  const steered = compileSteeredTraversal(search, layout);

  return function* (input, environment) {
    let finder: RouteFinder | undefined;
    const vectors = new Map<number, Vector>();
    try {
      for (const row of oneByOne(input)) {
        if (row === undefined) {
          yield;
          continue;
        }
        const firsts = yield* firstsFor(row, environment);
        const lasts = inOrder(search, yield* lastsFor(row, environment));
        if (steered) {
          for (const match of steered(row, firsts, lasts, maxCostFor(row, environment), environment))
            yield match && results.bind(match.row, match.path, false);
          yield;
          continue;
        }
        if (opener && typeof lasts === 'function') {
          const matches = opener(row, firsts, lasts, maxCostFor(row, environment), environment);
          if (yield* whileFew(matches, results)) continue;
        }
        // With nothing to select and an open end, plain enumeration is quicker than a ranked search for each partition.
        const isRouted = isRanked || (typeof firsts !== 'function' && typeof lasts !== 'function');
        const isKept = finder !== undefined && search.isShared;
        const request = isRouted && !isKept ? requestFor?.(row, maxCostFor(row, environment), environment) : undefined;
        if (request && (whole === search || (yield* canKeep(request.budgets, request.choice, environment))))
          finder = new RouteFinder(request, environment);
        else if (!isKept) finder = undefined;
        if (finder === undefined || !isRouted) {
          for (const match of (matcher as Matcher)(row, firsts, lasts, maxCostFor(row, environment), environment))
            yield match && results.bind(match.row, match.path, false);
        } else {
          for (const found of tripsFor
            ? tripsFor(finder, firsts, lasts, row, environment)
            : finder.find(firsts, lasts)) {
            if (found === undefined || found instanceof PathValue)
              yield found && results.bind(row.slice(), found, true);
            else if (found.cities.length >= MIN_BATCH) yield results.batchOf(found, row, vectors, environment);
            else for (const city of found.cities) yield results.rowOf(found, city, row, environment);
          }
        }
        yield;
      }
    } finally {
      finder?.close();
    }
  };
}

/** Enough for a few hundred paths. */
const OPENING_PAUSES = 16;

/** Returns whether these were all. */
function* whileFew(matches: Stream<Match>, results: Results): Generator<Row | undefined, boolean, undefined> {
  let pauses = 0;
  for (const match of matches) {
    yield match && results.bind(match.row, match.path, false);
    if (match === undefined && ++pauses > OPENING_PAUSES) return false;
  }
  return true;
}

/** Listed targets are answered in the list's order, which would break a traversal's. */
function inOrder({ order }: Search, targets: Ends): Ends {
  return order !== undefined && typeof targets !== 'function' && targets.length > 1 ? asTest(targets) : targets;
}

/** A bound that is no number, or fails, is left to the condition that it came from. */
function compileCeiling(
  { ceilings = [], feedsSort, path }: Search,
  scope: Scope,
): (row: Row, environment: Environment) => PathRules['maxCost'] {
  const evaluators = ceilings.map((ceiling) => compileExpression(ceiling, scope));
  return (row, environment) => {
    if (evaluators.length === 0 && !feedsSort) return undefined;
    const numberFrom = (evaluate: Evaluator): number => {
      try {
        const value = evaluate(row, environment);
        return typeof value === 'number' ? value : Infinity;
      } catch (error) {
        if (error instanceof WaylineError) return Infinity;
        throw error;
      }
    };
    const fixed = evaluators.reduce((least, evaluate) => Math.min(least, numberFrom(evaluate)), Infinity);
    return feedsSort ? () => Math.min(fixed, environment.ceilingOf(path)) : () => fixed;
  };
}

/** Puts into rows those of a search's variables that are read. A slot is -1 for the others. */
class Results {
  private readonly first: number;
  private readonly last: number;
  private readonly cost: number;
  private readonly length: number;
  /** The path itself, and the variables under its one quantifier. */
  private readonly ofPath: readonly { readonly slot: number; read(path: PathValue): Value }[];
  private readonly path: number;

  constructor(search: Search, leg: Leg | undefined, { scope, isLive }: Layout) {
    const slotOf = (name: string): number => (isLive(name) ? scope.require(name).slot : -1);
    this.first = search.first.isBound ? -1 : slotOf(search.first.name);
    this.last = search.last.isBound ? -1 : slotOf(search.last.name);
    [this.path, this.cost, this.length] = [slotOf(search.path), slotOf(search.cost), slotOf(search.length)];
    const groups = [...(leg?.roles ?? [])].map(([name, role]) => ({
      slot: slotOf(name),
      read(path: PathValue): Value {
        const items = role === ROAD ? path.roads : role === HEAD ? path.cities.slice(1) : path.cities.slice(0, -1);
        return leg?.quantifier?.isOptional ? (items[0] ?? null) : items;
      },
    }));
    this.ofPath = [{ slot: this.path, read: (path: PathValue) => path }, ...groups].filter(({ slot }) => slot >= 0);
  }

  get readsPaths(): boolean {
    return this.ofPath.length > 0;
  }

  /** Changes the row. Without `withGroups`, it has the group variables already. */
  bind(row: Row, path: PathSummary, withGroups: boolean): Row {
    if (this.first >= 0) row[this.first] = path.source;
    if (this.last >= 0) row[this.last] = path.target;
    if (this.cost >= 0) row[this.cost] = path.cost;
    if (this.length >= 0) row[this.length] = path.length;
    for (const { slot, read } of this.ofPath) if (withGroups || slot === this.path) row[slot] = read(path as PathValue);
    return row;
  }

  rowOf(bundle: PathBundle, city: number, given: Row, { graph }: Environment): Row {
    if (this.readsPaths) return this.bind(given.slice(), bundle.pathTo(city), true);
    const row = given.slice();
    if (this.first >= 0) row[this.first] = new CityValue(graph, bundle.isReversed ? city : bundle.anchor);
    if (this.last >= 0) row[this.last] = new CityValue(graph, bundle.isReversed ? bundle.anchor : city);
    if (this.cost >= 0) row[this.cost] = bundle.costTo(city);
    if (this.length >= 0) row[this.length] = bundle.lengthTo(city);
    return row;
  }

  /** `own` keeps the vectors from one batch to the next. A path is made only when its row is. */
  batchOf(bundle: PathBundle, given: Row, own: Map<number, Vector>, { graph }: Environment): Batch {
    const { cities, anchor, isReversed } = bundle;
    const [row, vectors] = [given.slice(), new Map<number, Vector>()];
    const add = (slot: number, type: Vector['type'], codeOf?: (city: number) => number): Vector | undefined => {
      if (slot < 0) return undefined;
      const vector = own.get(slot) ?? new Vector(type);
      own.set(slot, vector);
      vectors.set(slot, vector);
      const { codes } = vector;
      if (codeOf === undefined) codes.set(cities);
      else for (let i = 0; i < cities.length; i++) codes[i] = codeOf(cities[i]);
      return vector;
    };
    const [near, far] = isReversed ? [this.last, this.first] : [this.first, this.last];
    if (near >= 0) row[near] = new CityValue(graph, anchor);
    add(far, 'city');
    add(this.cost, 'number', bundle.costTo);
    add(this.length, 'number', bundle.lengthTo);
    for (const { slot, read } of this.ofPath)
      (add(slot, 'lazy') as Vector).decode = (city) => read(bundle.pathTo(city));
    return new Batch(graph, row, vectors, cities.length);
  }
}
