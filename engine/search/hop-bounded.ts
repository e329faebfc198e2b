import type { Bound } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Corridor } from './corridor.js';
import { GoalBounds } from './goal-bounds.js';
import { HopLabels } from './hop-labels.js';
import { LagrangianBound } from './lagrangian-bound.js';
import { FEW_HOPS, type RouteQuestion } from './rules.js';

/** Sizes of the corridor, in cities for each hop allowed. With no route in the larger, the hop bound prunes better. */
const FIRST_WIDTH = 4;
const HOPELESS_WIDTH = 16;

/** One cheapest walk within the upper hop bound, by labels with dominance. No negative weights. */
export function* cheapestWithinHops(
  question: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<number[] | null> {
  const { network, rules, shortcuts } = question;
  space.run.use('HOP_LABELS');
  // Without a hierarchy the costs take a whole search, so it pays to know first that there is a route.
  let hops =
    shortcuts === null || rules.maxHops <= FEW_HOPS ? yield* hopBound(question, source, target, space) : undefined;
  if (hops === null) return null;
  let costs: Bound = { at: () => 0 };
  if (shortcuts !== null) costs = yield* shortcuts.costsTo(target, network.flip, space);
  else if (rules.maxHops > FEW_HOPS) costs = yield* new GoalBounds(question, target, space).relaxed();
  if (rules.maxHops > FEW_HOPS) {
    const arcs = yield* inWorkspace(space.run, (inner) => searchCorridor(question, source, target, costs, inner));
    if (arcs !== null) return arcs;
  }
  hops ??= yield* hopBound(question, source, target, space);
  return hops && (yield* searchLabels(question, source, target, hops, costs, space));
}

/** Null if the cheap walks include none within the hop bound. */
function* searchCorridor(
  question: RouteQuestion,
  source: number,
  target: number,
  costs: Bound,
  space: Workspace,
): Task<number[] | null> {
  const { maxHops } = question.rules;
  const corridor = new Corridor(question.network, source, target, costs, space);
  const bound = new LagrangianBound(corridor, maxHops, space);
  for (let width = FIRST_WIDTH; ; width *= 2) {
    yield* corridor.widen(width * maxHops, bound.bestCost);
    if (!(yield* bound.tighten())) {
      if (width >= HOPELESS_WIDTH || corridor.ceiling === Infinity) return null;
    } else if (corridor.ceiling >= bound.bestCost) {
      return yield* searchLabels(question, source, target, bound, costs, space);
    }
  }
}

/** Infinity where the hops left do not reach the target, and else 0. Null if they do not from the source. */
function* hopBound(
  { network, rules }: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<Bound | null> {
  const { maxHops } = rules;
  // Going on past the source would take longer than its better bounds save.
  const backwards = new BreadthFirst(network.reversed(), [target], maxHops, space);
  while (backwards.expand(Math.min(STEPS_PER_PAUSE, backwards.cursor + 1)) && !backwards.isSettled(source)) yield;
  if (!backwards.isSettled(source)) return null;
  const { hopsBeyond } = backwards;
  const { distance } = backwards.labels;
  return { at: (city, hops) => (hops + Math.min(distance[city], hopsBeyond) > maxHops ? Infinity : 0) };
}

function* searchLabels(
  { network, rules }: RouteQuestion,
  source: number,
  target: number,
  hopAware: Bound,
  costs: Bound,
  space: Workspace,
): Task<number[] | null> {
  const bound: Bound = {
    at: (city, hops) => {
      const cost = hopAware.at(city, hops);
      return cost === Infinity ? cost : Math.max(cost, costs.at(city, 0));
    },
  };
  const search = new HopLabels(network, { minHops: 0, maxHops: rules.maxHops, bound }, space).start(source);
  return (yield* search.reach(target, Infinity)) ? search.arcsTo(target) : null;
}
