import { planFilter, planLet } from '../execute/row-clauses.js';
import { compileConditions } from '../expression/compile.js';
import { conjuncts, type Expression, freeVariables, isHidden } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { type Binding, type MatchClause, type PathPattern, type PatternElement, variablesIn } from '../language/ast.js';
import { chain, forEachRow, type Stage, streamOf } from './environment.js';
import { variablesRead } from './mentions.js';
import { type PatternOptions, planPathPattern } from './path-pattern.js';
import { conditionsOn } from './pattern-shape.js';

export function planMatch(clause: MatchClause, scope: Scope, options: PatternOptions): Stage {
  const outerNames = new Set(scope.names);
  const folded = foldLoneCities(clause, scope);
  let { conditions } = folded;
  let derived: readonly Binding[] = clause.derived;
  const stages: Stage[] = [];
  const isKnown = (expression: Expression): boolean => freeVariables(expression).every((name) => scope.has(name));
  for (const pattern of folded.patterns) {
    const planned = planPathPattern(pattern, conditions, scope, options);
    stages.push(...planned.stages);
    const computable = derived.filter(({ value }) => isKnown(value));
    derived = derived.filter((binding) => !computable.includes(binding));
    if (computable.length > 0) stages.push(planLet(computable, scope));
    const ready = planned.remaining.filter(isKnown);
    conditions = planned.remaining.filter((condition) => !ready.includes(condition));
    if (ready.length > 0) stages.push(planFilter(ready, scope));
  }
  // What is left reads an unknown variable, which this reports.
  compileConditions(conditions, scope);
  const match = chain(stages);
  if (!clause.isOptional) return match;

  const newSlots = scope.names.filter((name) => !outerNames.has(name)).map((name) => scope.require(name).slot);
  return forEachRow(function* (row, environment) {
    let hasMatch = false;
    for (const found of match(streamOf([row]), environment)) {
      hasMatch ||= found !== undefined;
      yield found;
    }
    if (hasMatch) return;
    const padded = row.slice();
    for (const slot of newSlots) padded[slot] = null;
    yield padded;
  });
}

/**
 * `MATCH (a {...}), (b:City), p = (a)->+(b)` means the same with the lone cities as conditions on the path's ends.
 * That way one search serves all its targets, wherever in the clause the cities stand.
 */
function foldLoneCities(clause: MatchClause, scope: Scope): { patterns: PathPattern[]; conditions: Expression[] } {
  const conditions = conjuncts(clause.where);
  if (clause.patterns.length === 1) return { patterns: [...clause.patterns], conditions };
  const paths = clause.patterns.filter(({ elements }) => elements.length > 1);
  const endsOf = ({ elements }: PathPattern): PatternElement[] =>
    [elements[0], elements[elements.length - 1]].filter(({ kind }) => kind === 'node');
  const ends = variablesIn(paths.flatMap(endsOf));
  const others = variablesIn(
    paths.flatMap((path) => path.elements.filter((element) => !endsOf(path).includes(element))),
  );
  const readInline = variablesRead(paths);
  const patterns = clause.patterns.filter((pattern) => {
    const [node] = pattern.elements;
    if (pattern.elements.length > 1 || node.kind !== 'node' || !node.variable || pattern.selector) return true;
    const { name } = node.variable;
    const isFoldable = ends.includes(name) && !others.includes(name) && !readInline.has(name) && !scope.has(name);
    if (!isFoldable || !isHidden(pattern.variable.name)) return true;
    conditions.push(...conditionsOn(name, node, true));
    return false;
  });
  return { patterns, conditions };
}
