import type { Route } from '../model/route.js';
import type { Run } from '../runtime/run.js';
import type { Stream } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import { alternatives } from './alternatives.js';
import { routesBetweenPlaces } from './between-places.js';
import { asPlace, type Spot } from './places.js';
import { routesBetween } from './routes-between.js';
import type { RouteQuestion } from './rules.js';
import { tradeOffs } from './trade-offs.js';

/** Whether the selector takes something other than the best few, which no search from one end can share. */
export function selectsVariety({ tradeOff, rules }: RouteQuestion): boolean {
  return tradeOff !== undefined || rules.likeness !== undefined;
}

/** The paths of one partition, for any selector. */
export function selectedRoutes(question: RouteQuestion, from: Spot, to: Spot, run: Run): Stream<Route> {
  const { tradeOff, rules } = question;
  const { likeness } = rules;
  if (tradeOff !== undefined) return tradeOffs(question, tradeOff, [asPlace(from), asPlace(to)], run);
  if (likeness !== undefined)
    return inWorkspace(run, (space) => alternatives(question, likeness, asPlace(from), asPlace(to), space));
  if (typeof from === 'number' && typeof to === 'number') return routesBetween(question, from, to, run);
  return routesBetweenPlaces(question, asPlace(from), asPlace(to), run);
}
