import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import type { Stream, Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BudgetLabels } from './budget-labels.js';
import { Allowance, type Budget } from './budgets.js';
import { leastTo, Outlook } from './outlook.js';
import { routeAlong } from './route.js';
import type { RouteQuestion } from './rules.js';

/** A search for the walks through the cities in order that keep the budgets, cheapest first. No cost is negative. */
export function* searchWithin(
  budgets: readonly Budget[],
  { network, rules, shortcuts }: RouteQuestion,
  [source, ...goals]: readonly number[],
  space: Workspace,
): Task<{ labels: BudgetLabels; allowance: Allowance }> {
  const allowance = new Allowance(budgets);
  const legs: Outlook[] = [];
  for (const goal of goals.toReversed()) {
    const costs = yield* leastTo([goal], network, shortcuts, Infinity, space);
    const [leg, next] = [yield* Outlook.towards(goal, allowance, costs, space), legs.at(0)];
    if (next !== undefined) {
      leg.restCost = next.costs.at(goal, 0) + next.restCost;
      for (const [index, { resetsAt }] of budgets.entries())
        if (resetsAt === null) leg.restUsed[index] = next.sums[index].at(goal, 0) + next.restUsed[index];
    }
    legs.unshift(leg);
  }
  space.run.use('BUDGET_LABELS');
  const { minHops, maxHops } = rules;
  return { labels: new BudgetLabels(network, { minHops, maxHops, allowance, legs }, space).start(source), allowance };
}

/** The cheapest walk through the cities in order that keeps the question's budgets, if there is one. */
export function routeThrough(question: RouteQuestion, cities: readonly number[], run: Run): Stream<Route> {
  return inWorkspace(run, function* (space) {
    const { labels } = yield* searchWithin(question.budgets ?? [], question, cities, space);
    if (!(yield* labels.reach(cities[cities.length - 1], Infinity))) return;
    const { arcs, stops } = labels.arrival;
    yield { ...routeAlong(question.network, cities[0], arcs), stops };
  });
}
