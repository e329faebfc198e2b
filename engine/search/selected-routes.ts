import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import type { Stream } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import { alternatives } from './alternatives.js';
import { routesBetween } from './routes-between.js';
import type { RouteQuestion } from './rules.js';
import { tradeOffs } from './trade-offs.js';

/** Whether the selector takes something other than the best few, which no search from one end can share. */
export function selectsVariety({ tradeOff, rules }: RouteQuestion): boolean {
  return tradeOff !== undefined || rules.likeness !== undefined;
}

/** The paths of one partition, for any selector. */
export function selectedRoutes(question: RouteQuestion, source: number, target: number, run: Run): Stream<Route> {
  const { tradeOff, rules } = question;
  const { likeness } = rules;
  if (tradeOff !== undefined) return tradeOffs(question, tradeOff, [source, target], run);
  if (likeness !== undefined)
    return inWorkspace(run, (space) => alternatives(question, likeness, source, target, space));
  return routesBetween(question, source, target, run);
}
