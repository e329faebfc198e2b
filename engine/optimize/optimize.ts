import type { Operator, Plan, Stage, Statement } from '../plan/nodes.js';
import { bindsOf, lastReads } from '../plan/walk.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { askForLess } from './ask-for-less.js';
import { chooseEnd } from './choose-end.js';
import { deferValues } from './defer-values.js';
import { foldCities } from './fold-cities.js';
import { ignoreOrder } from './ignore-order.js';
import { inlineSimpleValues } from './inline-simple-values.js';
import { pushBounds } from './push-bounds.js';
import { pushBudgets } from './push-budgets.js';
import { pushFilters } from './push-filters.js';
import { drawsRandomly } from './randomness.js';
import { reachability } from './reachability.js';
import type { Rule, Surroundings } from './rule.js';
import { scanRoads } from './scan-roads.js';
import { seek } from './seek.js';
import { shareSearches } from './share-searches.js';
import { stopEarly } from './stop-early.js';
import { unrollSingleRoads } from './unroll-single-roads.js';

/** In the order in which they apply. Any of them may be left out. */
export const RULES = {
  unrollSingleRoads,
  pushBudgets,
  askForLess,
  inlineSimpleValues,
  pushFilters,
  foldCities,
  seek,
  reachability,
  pushBounds,
  stopEarly,
  deferValues,
  ignoreOrder,
  chooseEnd,
  shareSearches,
  scanRoads,
} as const satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;

/** A rule cannot pause. A longer pipeline, as a generated script may have, gets only the rules that take linear time. */
const LONG_PIPELINE = 200;
const LINEAR_RULES: readonly RuleName[] = ['pushFilters', 'seek', 'chooseEnd'];

/** These would draw a number a second time, or for fewer rows. */
const UNFIT_FOR_RANDOM: readonly RuleName[] = ['reachability', 'pushBounds'];

export function* optimize(plan: Plan, skipped: readonly RuleName[] = []): Task<Plan> {
  const rules = (Object.keys(RULES) as RuleName[]).filter((name) => !skipped.includes(name));
  const statements: Statement[] = [];
  for (const statement of [...plan.statements, ...plan.subqueries]) {
    const stages: Stage[] = [];
    for (const stage of statement.stages) {
      const surroundings = { dialect: plan.dialect, variables: statement.variables, output: stage.output };
      const operators = stage.operators.length === 0 ? [] : yield* applyAll(rules, stage.operators, surroundings);
      stages.push({ ...stage, operators });
    }
    if (statements.push({ ...statement, stages }) % STEPS_PER_PAUSE === 0) yield;
  }
  const subqueries = statements.splice(plan.statements.length);
  return { ...plan, statements, subqueries };
}

function* applyAll(
  rules: readonly RuleName[],
  given: readonly Operator[],
  surroundings: Surroundings,
): Task<readonly Operator[]> {
  const fit = drawsRandomly(given) ? rules.filter((name) => !UNFIT_FOR_RANDOM.includes(name)) : rules;
  const chosen = given.length <= LONG_PIPELINE ? fit : fit.filter((name) => LINEAR_RULES.includes(name));
  let operators = given;
  for (const name of chosen) {
    yield;
    operators = RULES[name](operators, surroundings);
  }
  if (!operators.some(({ kind }) => kind === 'optional')) return operators;
  const reads = lastReads(operators, surroundings.output);
  const result = [...operators];
  for (const [index, operator] of operators.entries()) {
    if (operator.kind !== 'optional') continue;
    const output = bindsOf(operator).filter((name) => (reads.get(name) ?? -1) > index);
    result[index] = { ...operator, operators: yield* applyAll(rules, operator.operators, { ...surroundings, output }) };
  }
  return result;
}
