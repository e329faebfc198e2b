import { conjuncts, type Expression, freeVariables, isHidden } from '../expression/nodes.js';
import type { Binding, MatchClause, PathPattern } from '../language/ast.js';
import type { Task } from '../runtime/task.js';
import type { Names } from './names.js';
import type { Operator } from './nodes.js';
import { conditionsOn, type PatternOptions, planPattern } from './plan-pattern.js';
import { bindsOf } from './walk.js';

/** Each condition of the WHERE comes right after the operator that binds the last of its variables. */
export function* planMatch(clause: MatchClause, names: Names, options: PatternOptions): Task<Operator[]> {
  const operators: Operator[] = [];
  const matched = new Set<string>();
  let conditions = conjuncts(clause.where);
  let { derived } = clause;
  for (const pattern of clause.patterns) {
    yield;
    const restated = restatedCity(pattern, names, matched);
    const planned = restated ? { operators: [], remaining: restated } : planPattern(pattern, names, options);
    const computable = derived.filter(({ value }) => names.knows(value));
    derived = derived.filter((binding) => !computable.includes(binding));
    const added = [...planned.operators, ...planLet(computable, names)];
    const pending = [...planned.remaining, ...conditions];
    conditions = pending.filter((condition) => !names.knows(condition));
    let ready = pending.filter((condition) => names.knows(condition)).map((condition) => names.resolve(condition));
    for (const [index, operator] of added.entries()) {
      yield;
      const unbound = new Set(added.slice(index + 1).flatMap(bindsOf));
      const isDue = (condition: Expression): boolean => !freeVariables(condition).some((name) => unbound.has(name));
      for (const name of bindsOf(operator)) matched.add(name);
      operators.push(operator);
      addConditions(operators, ready.filter(isDue));
      ready = ready.filter((condition) => !isDue(condition));
    }
    addConditions(operators, ready);
  }
  // What is left has a subquery with variables of its own, or reads an unknown one, which this reports.
  addConditions(
    operators,
    conditions.map((condition) => names.resolve(condition)),
  );
  return clause.isOptional ? [{ kind: 'optional', operators }] : operators;
}

/** A name for a variable is only another name for it. */
export function planLet(written: readonly Binding[], names: Names): Operator[] {
  const bindings = written.flatMap((binding) => {
    const value = names.resolve(binding.value);
    const same = value.kind === 'variable' ? value.name : undefined;
    const name = names.introduce(binding.variable, 'value', same);
    return same === undefined ? [{ name: names.noteDepth(name, names.depthOf(value)), value }] : [];
  });
  return bindings.length === 0 ? [] : [{ kind: 'let', bindings }];
}

function addConditions(operators: Operator[], conditions: readonly Expression[]): void {
  if (conditions.length === 0) return;
  const last = operators.at(-1);
  const earlier = last?.kind === 'filter' ? last.conditions : [];
  if (last?.kind === 'filter') operators.pop();
  operators.push({ kind: 'filter', conditions: [...earlier, ...conditions], isOfMatch: true });
}

/** The conditions of a lone city that the clause has matched already, as in `p = (a)->+(b), (a {name: 'Rome'})`. */
function restatedCity(pattern: PathPattern, names: Names, matched: ReadonlySet<string>): Expression[] | undefined {
  const [node, ...others] = pattern.elements;
  if (others.length > 0 || node.kind !== 'node' || !node.variable || !isHidden(pattern.variable.name)) return undefined;
  const name = names.find(node.variable.name);
  const isMatched = name !== undefined && matched.has(name) && names.kindOf(node.variable.name) === 'city';
  return isMatched ? conditionsOn(name, node, true) : undefined;
}
