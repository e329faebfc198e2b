import { findPaths } from '../execute/find-paths.js';
import { type Expression, freeVariables, isHidden, isOperation } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { CityValue, PathValue, type Row } from '../expression/values.js';
import type { PathPattern } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import { type Matcher, planMatcher } from '../pattern/match-pattern.js';
import { mapStream } from '../runtime/task.js';
import { asTest, citiesOf, type EndPlan, type Ends, planEnd } from './ends.js';
import { type Environment, forEachRow, type Stage } from './environment.js';
import { VariableUsage } from './mentions.js';
import {
  leadingCities,
  loopsOf,
  markGroupVariables,
  readInsideLoops,
  roadsOf,
  type Segment,
  shapeOf,
  variablesOf,
} from './pattern-shape.js';
import { planSingleEdge } from './single-edge.js';
import { planWaypoints } from './waypoints.js';

/** What planning a pattern needs to know about the rest of its statement. */
export interface PatternOptions {
  readonly usage: VariableUsage;
  /** Whether only the paths count. If so, a variable that nothing else reads does not tell matches of one path apart. */
  readonly wantsPathsOnly: boolean;
  /** GQL's aggregates run along a group variable; Cypher's treat it as a plain list. */
  readonly groupKind: 'group' | 'value';
}

export interface PlannedPattern {
  readonly stages: Stage[];
  /** The conditions that are still to be applied, after selection. */
  readonly remaining: Expression[];
}

/** Takes over those of the trailing WHERE's conjuncts, `trailing`, that it can apply early with the same result. */
export function planPathPattern(
  pattern: PathPattern,
  trailing: readonly Expression[],
  scope: Scope,
  options: PatternOptions,
): PlannedPattern {
  const outerNames = new Set(scope.names);
  const written = shapeOf(pattern.elements, scope);
  checkMeaning(pattern, written);
  const inner = scope.copy();
  markGroupVariables(written, scope, options.groupKind);
  const pathSlot = scope.introduce(pattern.variable, 'path');

  let [inline, remaining] = [[...written.conditions], [...trailing]];
  const readsOnly = (condition: Expression, names: readonly string[]): boolean =>
    freeVariables(condition).every((name) => outerNames.has(name) || names.includes(name));
  const claim = (test: (condition: Expression) => boolean): Expression[] => {
    const claimed = [...inline, ...remaining].filter(test);
    [inline, remaining] = [inline, remaining].map((conditions) => conditions.filter((condition) => !test(condition)));
    return claimed;
  };

  const [firstNames, lastNames] = [leadingCities(written.steps), leadingCities(written.steps.toReversed())];
  const slotsOf = (names: readonly string[]): number[] => names.map((name) => inner.require(name).slot);
  let first = planEnd(
    firstNames,
    claim((condition) => readsOnly(condition, firstNames)),
    inner,
  );
  if (roadsOf(written).length === 0) {
    return { stages: [bindEnd(first, slotsOf(firstNames), pathSlot)], remaining: [...inline, ...remaining] };
  }

  // An end that the way depends on is chosen first, and each choice gets a search of its own.
  const stages: Stage[] = [];
  const known: string[] = [];
  const chooseFirst = (end: EndPlan, names: readonly string[]): EndPlan => {
    stages.push(bindEnd(end, slotsOf(names)));
    known.push(...names);
    const slot = inner.require(names[0]).slot;
    // biome-ignore lint/correctness/useYield: this end needs no work, but others do
    return function* (row) {
      return [(row[slot] as CityValue).slot];
    };
  };
  const insideLoops = [
    ...readInsideLoops(written),
    ...(pattern.prefixCondition ? freeVariables(pattern.prefixCondition.condition) : []),
  ];
  const bothEnds = [...firstNames, ...lastNames];
  const tiesEnds = (condition: Expression): boolean =>
    isOperation(condition, '=') && readsOnly(condition, bothEnds) && !readsOnly(condition, lastNames);
  const needsLast = lastNames.some((name) => insideLoops.includes(name));
  if (firstNames.some((name) => insideLoops.includes(name)) || [...inline, ...remaining].some(tiesEnds))
    first = chooseFirst(first, firstNames);
  let last = planEnd(
    lastNames,
    claim((condition) => readsOnly(condition, [...known, ...lastNames])),
    inner,
  );
  if (needsLast) last = chooseFirst(last, lastNames);

  // A condition on the two ends keeps or drops a whole partition, so it may as well come after selection.
  const onEnds = claim((condition) => readsOnly(condition, bothEnds));
  const singles = written.steps.flatMap((step) => (step.kind === 'loop' ? [] : [step.variable]));
  const early = pattern.selector ? [] : claim((condition) => readsOnly(condition, singles));
  const shape: Segment = { steps: written.steps, conditions: [...early, ...inline] };

  const matcher = chooseMatcher(pattern, shape, known, inner, options);
  const [firstSlots, lastSlots] = [slotsOf(firstNames), slotsOf(lastNames)];
  stages.push(
    forEachRow(function* (row, environment) {
      const sources = yield* first(row, environment);
      const targets = inOrder(pattern, yield* last(row, environment));
      for (const match of matcher(row, sources, targets, environment)) {
        if (match !== undefined) {
          match.row[pathSlot] = match.path;
          for (const slot of firstSlots) match.row[slot] = match.path.source;
          for (const slot of lastSlots) match.row[slot] = match.path.target;
        }
        yield match?.row;
      }
    }),
  );
  return { stages, remaining: [...onEnds, ...remaining] };
}

/** Listed targets are answered in the list's order, which would break a traversal's. */
function inOrder({ order }: PathPattern, targets: Ends): Ends {
  return order !== undefined && typeof targets !== 'function' && targets.length > 1 ? asTest(targets) : targets;
}

function chooseMatcher(
  pattern: PathPattern,
  shape: Segment,
  known: readonly string[],
  scope: Scope,
  options: PatternOptions,
): Matcher {
  const own = new VariableUsage(pattern.elements);
  const isUsed = (name: string): boolean => options.usage.isNamedOutside(own, name);
  const single = planSingleEdge(pattern, shape, scope, isUsed);
  const distinguishing = variablesOf(shape).filter(
    (name) => !isHidden(name) && (!options.wantsPathsOnly || isUsed(name)),
  );
  const general = (): Matcher => planMatcher(pattern, shape, known, distinguishing, scope);
  if (single === null) return planWaypoints(pattern, shape, scope, isUsed, general());
  const routes: Matcher = (outer, first, last, environment) =>
    mapStream(findPaths(single.plan(outer, environment), first, last, environment), (path) => {
      const row = outer.slice();
      single.bindGroups(row, path);
      return { row, path };
    });
  if (pattern.selector || pattern.prefixCondition) return routes;
  // With nothing to select and an open end, plain enumeration is quicker than a ranked search for each partition.
  const enumerate = general();
  return (row, first, last, environment) =>
    (typeof first === 'function' || typeof last === 'function' ? enumerate : routes)(row, first, last, environment);
}

function bindEnd(end: EndPlan, slots: readonly number[], pathSlot?: number): Stage {
  return forEachRow(function* (outer: Row, environment: Environment) {
    const { graph } = environment;
    yield* mapStream(citiesOf(yield* end(outer, environment), graph), (city) => {
      const row = outer.slice();
      for (const slot of slots) row[slot] = new CityValue(graph, city);
      if (pathSlot !== undefined) row[pathSlot] = new PathValue(graph, city, [], 0);
      return row;
    });
  });
}

function checkMeaning({ selector, mode, at }: PathPattern, shape: Segment): void {
  if (selector?.ranksBy === 'cost' && !roadsOf(shape).some(({ edge }) => edge.cost)) {
    throw new WaylineError(
      'INVALID_QUERY',
      'CHEAPEST needs a COST, as in -[e COST e.distance]->. SHORTEST counts roads.',
      at,
    );
  }
  const unbounded = loopsOf(shape).find(({ quantifier }) => quantifier.max === null);
  if (unbounded && mode === 'WALK' && selector === undefined) {
    const advice = 'Give it an upper bound, a selector such as ANY SHORTEST, or the mode TRAIL.';
    throw new WaylineError('INVALID_QUERY', `An unbounded WALK may never end. ${advice}`, unbounded.quantifier.at);
  }
}
