import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import { WaylineError } from '../model/errors.js';
import type { Search } from '../plan/nodes.js';
import { loopsOf } from '../plan/pattern.js';
import { bindsOf, rankNames } from '../plan/walk.js';
import { mapStream, type Stream, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { distinctMatches } from '../search/automaton.js';
import { enumerateMatches } from '../search/enumerate.js';
import { Prefix } from '../search/prefix.js';
import { NegativeCycle } from '../search/ranked-routes.js';
import type { PathRules } from '../search/rules.js';
import { selectMatches } from '../search/select-matches.js';
import { BoundProgram } from './bound-program.js';
import { compileSelection } from './counts.js';
import { asTest, citiesOf, compileEnd, type Ends, startsFromLast } from './ends.js';
import type { Environment } from './environment.js';
import { PatternAutomaton } from './pattern-automaton.js';
import { FEW_ROADS, mostRoads, patternBounds } from './pattern-bounds.js';
import { Program } from './program.js';
import type { Match } from './replay.js';
import { isRestricted, turnsOf } from './restrictions.js';
import { negativeCycleError } from './route-finder.js';
import type { Layout } from './rows.js';

type MaxCost = PathRules['maxCost'];
export type Matcher = (row: Row, first: Ends, last: Ends, maxCost: MaxCost, environment: Environment) => Stream<Match>;

/** Bounds towards more targets than this guide a search too little to repay their making. */
const MAX_GUIDING_TARGETS = 2000;

/** Matches any pattern. */
export function compileMatcher(search: Search, { scope, isLive }: Layout): Matcher {
  const { pattern, mode, selector } = search;
  const known = [search.first, search.last].filter(({ isBound }) => isBound).map(({ name }) => name);
  const forward = new Program(pattern, false, known, scope);
  const backward = search.mayReverse ? reversedProgram(search, known, scope, forward) : null;
  const selectionFor = compileSelection(selector, scope);
  const stops = new Map(search.stops?.map((stop) => [stop.name, compileEnd(stop, scope)]));
  const enough = [search.first.name, search.last.name, search.length, ...rankNames(search)];
  const reads = {
    distinguishingSlots: search.distinguishing.map((name) => scope.require(name).slot),
    isSummaryEnough: bindsOf(search).every((name) => enough.includes(name) || !isLive(name)),
  };
  const loopCount = loopsOf(pattern).length;
  const mayRepeat = loopCount > 1 && forward.loops.some(({ isCounted }) => !isCounted);
  const ranksByCost = selector?.ranksBy === 'cost';

  function* enumerated(
    bound: BoundProgram,
    starts: Ends,
    targets: Ends,
    maxCost: MaxCost,
    space: Workspace,
  ): Stream<Match> {
    const { graph, run } = bound.environment;
    const automaton = new PatternAutomaton(bound, false, reads, space);
    const enumeration = {
      automaton,
      prefix: new Prefix(mode, graph.registry.ends, space.labels(graph.cities.slotCount)),
      accepts: asTest(targets),
      isDepthFirst: loopCount === 0 || search.order === 'depthFirst',
      maxLength: maxCost ?? (() => Infinity),
    };
    run.use('ENUMERATION');
    for (const start of citiesOf(starts, graph)) {
      yield;
      if (start === undefined) continue;
      yield* inWorkspace(run, (own) => {
        const found = enumerateMatches(enumeration, start, own);
        if (!mayRepeat) return found;
        const isNew = distinctMatches(automaton, (bytes) => own.charge(bytes));
        return mapStream(found, (match) => (isNew(match) ? match : undefined));
      });
    }
  }

  function* selected(
    bound: BoundProgram,
    starts: Ends,
    targets: Ends,
    maxCost: MaxCost,
    space: Workspace,
  ): Stream<Match> {
    const { program, row, environment } = bound;
    const { graph, run } = environment;
    const selection = selectionFor(row, environment);
    if (selection.count === 0) return;
    // A short pattern reaches too few roads to repay the weighing of all.
    const isLong = program.parts.reduce((sum, part) => sum + mostRoads(part, bound), 0) > FEW_ROADS;
    const isPrunable = !program.hasCosts || (isLong && (yield* bound.weighCosts()));
    const isGuided = isPrunable && isLong && typeof targets !== 'function' && targets.length <= MAX_GUIDING_TARGETS;
    const soleStart = typeof starts !== 'function' && starts.length === 1 ? starts[0] : -1;
    const stopsOf = (name: string): Task<Ends> | undefined => stops.get(name)?.(row, environment);
    const bounds = isGuided ? yield* patternBounds(bound, ranksByCost, soleStart, targets, stopsOf, space) : null;
    const relaxed = new PatternAutomaton(bound, true, reads, space);
    let exact: PatternAutomaton | undefined;
    const automatonFor = (mayRelax: boolean): PatternAutomaton => {
      if (!mayRelax) exact ??= new PatternAutomaton(bound, false, reads, space);
      return mayRelax ? relaxed : (exact as PatternAutomaton);
    };
    const traversals = program.roads.map((road) => bound.road(road).choice.traversal);
    const restricted = isRestricted(environment, traversals) ? search.restrictions : undefined;
    const accepts = asTest(targets);
    const question = {
      automatonFor,
      mode: restricted?.mode ?? mode,
      turns: restricted && (yield* turnsOf(environment)),
      selection,
      ranksByCost,
      isPrunable,
      bounds,
      maxCost,
      accepts,
    };
    try {
      for (const start of citiesOf(starts, graph)) {
        yield;
        if (start === undefined) continue;
        const asked = restricted?.hasDistinctEnds
          ? { ...question, accepts: (city: number): boolean => city !== start && accepts(city) }
          : question;
        yield* inWorkspace(run, (own) => selectMatches(asked, start, targets, own));
      }
    } catch (error) {
      throw error instanceof NegativeCycle ? negativeCycleError(graph, error.city) : error;
    }
  }

  return (row, first, last, maxCost, environment) => {
    const program = backward !== null && startsFromLast(first, last, search.inAnyOrder) ? backward : forward;
    const [starts, targets] = program.isReversed ? [last, first] : [first, last];
    const matches = selector !== undefined || (loopCount > 0 && typeof targets !== 'function') ? selected : enumerated;
    return inWorkspace(environment.run, (space) =>
      matches(new BoundProgram(program, row, environment), starts, targets, maxCost, space),
    );
  };
}

/** Null if going backwards would have to put off a check, or could not compute a cost. */
function reversedProgram(
  { pattern }: Search,
  known: readonly string[],
  scope: Scope,
  forward: Program,
): Program | null {
  try {
    const program = new Program(pattern, true, known, scope);
    return program.hasDeferredChecks && !forward.hasDeferredChecks ? null : program;
  } catch (error) {
    if (error instanceof WaylineError) return null;
    throw error;
  }
}
