import type { Bound } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { GoalBounds } from './goal-bounds.js';
import { HopLabels } from './hop-labels.js';
import { FEW_HOPS, type RouteQuestion } from './rules.js';

/** One cheapest walk within the upper hop bound, pruned by cost and by hops to the target. No negative weights. */
export function* cheapestWithinHops(
  question: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<number[] | null> {
  const { network, rules, shortcuts } = question;
  const { maxHops } = rules;
  // Going on past the source would take longer than its better bounds save.
  const backwards = new BreadthFirst(network.reversed(), [target], maxHops, space);
  while (backwards.expand(Math.min(STEPS_PER_PAUSE, backwards.cursor + 1)) && !backwards.isSettled(source)) yield;
  if (!backwards.isSettled(source)) return null;
  const { hopsBeyond } = backwards;
  const { distance } = backwards.labels;
  let costs: Bound | undefined;
  if (shortcuts !== null) costs = yield* shortcuts.costsTo(target, network.flip, space);
  else if (maxHops > FEW_HOPS) costs = yield* new GoalBounds(question, target, space).relaxed();
  const bound: Bound = {
    at: (city, hops) => (hops + Math.min(distance[city], hopsBeyond) > maxHops ? Infinity : (costs?.at(city, 0) ?? 0)),
  };
  space.run.use('HOP_LABELS');
  const search = new HopLabels(network, { minHops: 0, maxHops, bound }, space).start(source);
  return (yield* search.reach(target, Infinity)) ? search.arcsTo(target) : null;
}
