import { findPaths } from '../execute/find-paths.js';
import { type Expression, freeVariables } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, type PathValue, type Row } from '../expression/values.js';
import type { PathPattern } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import type { Matcher } from '../pattern/match-pattern.js';
import type { Match } from '../pattern/replay.js';
import type { Run } from '../runtime/run.js';
import { first, type Task } from '../runtime/task.js';
import { Workspace } from '../runtime/workspace.js';
import { Prefix } from '../search/prefix.js';
import { wantsOnePath } from '../search/rules.js';
import { type Ends, planEnd } from './ends.js';
import type { Environment } from './environment.js';
import { leadingCities, readInsideLoops, roadsOf, type Segment, variablesOf } from './pattern-shape.js';
import { planSingleEdge } from './single-edge.js';

const isOneCity = (ends: Ends): ends is readonly [number] => typeof ends !== 'function' && ends.length === 1;

/**
 * One best path through named cities, as in `(a)->+(m {_id: 'x'})->+(b)`: the best legs joined, each of which can use
 * a hierarchy. No match is better, so it stands unless it breaks the mode. `general` answers everything else.
 */
export function planWaypoints(
  pattern: PathPattern,
  shape: Segment,
  scope: Scope,
  isUsed: (name: string) => boolean,
  general: Matcher,
): Matcher {
  const { steps, conditions } = shape;
  const own = variablesOf(shape);
  const staysWithin = (read: readonly string[], names: readonly string[]): boolean =>
    read.every((name) => names.includes(name) || !own.includes(name));
  const loops = steps.filter((step) => step.kind !== 'city');
  const parts = loops.map((loop): Segment => ({ steps: [loop], conditions: [] }));
  const stopNames = loops.slice(0, -1).map((loop) => leadingCities(steps.slice(steps.indexOf(loop) + 1)));
  const stopOf = (condition: Expression): number =>
    stopNames.findIndex((names) => staysWithin(freeVariables(condition), names));
  const splits =
    pattern.selector !== undefined &&
    stopNames.length > 0 &&
    stopNames.every((names) => names.length > 0) &&
    conditions.every((condition) => stopOf(condition) >= 0) &&
    parts.every((part) => staysWithin(readInsideLoops(part), variablesOf(part))) &&
    new Set(roadsOf(shape).map(({ edge }) => edge.cost === undefined)).size === 1;
  if (!splits) return general;
  const legs = parts.map((part) => planSingleEdge(pattern, part, scope, isUsed));
  if (!legs.every((leg) => leg !== null)) return general;
  const stops = stopNames.map((names, index) => ({
    slots: names.map((name) => scope.require(name).slot),
    find: planEnd(
      names,
      conditions.filter((condition) => stopOf(condition) === index),
      scope,
    ),
  }));

  const joinLegs = function* (
    outer: Row,
    source: number,
    target: number,
    environment: Environment,
  ): Task<Match | 'none' | 'undecided'> {
    const row = outer.slice();
    const cities = [source];
    for (const { slots, find } of stops) {
      const found = yield* find(outer, environment);
      if (!isOneCity(found)) return 'undecided';
      cities.push(found[0]);
      for (const slot of slots) row[slot] = new CityValue(environment.graph, found[0]);
    }
    cities.push(target);
    const paths: (PathValue | null)[] = [];
    for (const [index, leg] of legs.entries()) {
      const plan = leg.plan(outer, environment);
      if (!wantsOnePath(plan.rules)) return 'undecided';
      paths.push(yield* first(findPaths(plan, [cities[index]], [cities[index + 1]], environment)));
    }
    if (!paths.every((path) => path !== null)) return 'none';
    for (const [index, leg] of legs.entries()) leg.bindGroups(row, paths[index]);
    const path = paths.reduce((joined, next) => joined.followedBy(next));
    return obeys(pattern.mode, path, environment.run) ? { row, path } : 'undecided';
  };

  return function* (row, sources, targets, environment) {
    let outcome: Match | 'none' | 'undecided' = 'undecided';
    try {
      if (isOneCity(sources) && isOneCity(targets)) outcome = yield* joinLegs(row, sources[0], targets[0], environment);
    } catch (error) {
      // A fault on one leg need not lie on any whole match.
      if (!(error instanceof WaylineError) || !['INVALID_COST', 'NEGATIVE_CYCLE'].includes(error.code)) throw error;
    }
    if (outcome === 'undecided') yield* general(row, sources, targets, environment);
    else if (outcome !== 'none') yield outcome;
  };
}

function obeys(mode: PathMode, { graph, start, arcs }: PathValue, run: Run): boolean {
  const space = new Workspace(run);
  try {
    return new Prefix(mode, graph.registry.ends, space.labels(graph.cities.slotCount)).reset(start).follow(arcs);
  } finally {
    space.release();
  }
}
