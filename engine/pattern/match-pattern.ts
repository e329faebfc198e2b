import { startsFromLast } from '../execute/find-paths.js';
import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import type { PathPattern } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import { planSelection } from '../plan/counts.js';
import { asTest, citiesOf, type Ends } from '../plan/ends.js';
import type { Environment } from '../plan/environment.js';
import { loopsOf, type Segment } from '../plan/pattern-shape.js';
import { mapStream, type Stream } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { Prefix } from '../search/prefix.js';
import { Automaton } from './automaton.js';
import { enumerateMatches } from './enumerate.js';
import { Program } from './program.js';
import { distinctMatches, type Match } from './replay.js';
import { selectMatches } from './select-matches.js';

export type Matcher = (row: Row, first: Ends, last: Ends, environment: Environment) => Stream<Match>;

/** Matches any pattern. `known` variables are in the row already; `distinguishing` ones tell matches of one path apart. */
export function planMatcher(
  pattern: PathPattern,
  shape: Segment,
  known: readonly string[],
  distinguishing: readonly string[],
  scope: Scope,
): Matcher {
  const forward = new Program(shape, false, known, scope);
  const backward = reversedProgram(shape, known, scope, forward);
  const selectionFor = planSelection(pattern.selector, scope);
  const loopCount = loopsOf(shape).length;
  const distinguishingSlots = distinguishing.map((name) => scope.require(name).slot);
  const isDepthFirst = loopCount === 0 || pattern.order === 'depthFirst';
  const { mode } = pattern;

  function* matches(row: Row, first: Ends, last: Ends, environment: Environment, space: Workspace): Stream<Match> {
    const { graph, run } = environment;
    const program = backward !== null && startsFromLast(first, last) ? backward : forward;
    const [starts, targets] = program.isReversed ? [last, first] : [first, last];
    const isSelective = pattern.selector !== undefined || (loopCount > 0 && typeof targets !== 'function');
    const initial = new Automaton(program, row, isSelective, environment, space);
    const automatonFor = (mayRelax: boolean): Automaton =>
      mayRelax ? initial : new Automaton(program, row, false, environment, space);
    const selection = selectionFor(row, environment);
    if (selection.count === 0) return;
    const plan = { mode, selection, ranksByCost: pattern.selector?.ranksBy === 'cost', distinguishingSlots };
    const prefix = new Prefix(mode, graph.registry.ends, space.labels(graph.cities.slotCount));
    const accepts = asTest(targets);
    if (!isSelective) run.use('ENUMERATION');
    for (const start of citiesOf(starts, graph)) {
      yield;
      if (start === undefined) continue;
      yield* inWorkspace(run, (own) => {
        if (isSelective) return selectMatches(automatonFor, plan, start, targets, own);
        const found = enumerateMatches(initial, prefix, start, accepts, isDepthFirst, own);
        if (loopCount < 2) return found;
        const isNew = distinctMatches(distinguishingSlots, (bytes) => own.charge(bytes));
        return mapStream(found, (match) => (isNew(match) ? match : undefined));
      });
    }
  }
  return (row, first, last, environment) =>
    inWorkspace(environment.run, (space) => matches(row, first, last, environment, space));
}

/** Null if going backwards would have to put off a check, or could not compute a cost. */
function reversedProgram(shape: Segment, known: readonly string[], scope: Scope, forward: Program): Program | null {
  try {
    const program = new Program(shape, true, known, scope);
    return program.hasDeferredChecks && !forward.hasDeferredChecks ? null : program;
  } catch (error) {
    if (error instanceof WaylineError) return null;
    throw error;
  }
}
