import { type Bound, reverseArcs } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Corridor } from './corridor.js';
import { GoalBounds } from './goal-bounds.js';
import { HopLabels } from './hop-labels.js';
import { LagrangianBound } from './lagrangian-bound.js';
import type { Network } from './network.js';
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
    shortcuts === null || rules.maxHops <= FEW_HOPS ? yield* hopsToTarget(question, source, target, space) : undefined;
  if (hops === null) return null;
  let costs: Bound = { at: () => 0 };
  if (shortcuts !== null) costs = yield* shortcuts.costsTo(target, network.flip, space);
  else if (rules.maxHops > FEW_HOPS) costs = yield* new GoalBounds(question, target, space).relaxed();
  if (rules.maxHops > FEW_HOPS && source !== target) {
    const arcs = yield* inWorkspace(space.run, (inner) => searchCorridor(question, source, target, costs, inner));
    if (arcs !== null) return arcs;
  }
  hops ??= yield* hopsToTarget(question, source, target, space);
  if (hops === null) return null;
  const bound: Bound = { at: (city, used) => (used + hops(city) > rules.maxHops ? Infinity : costs.at(city, 0)) };
  return yield* searchLabels(network, source, target, rules.maxHops, bound, space);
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
      const arcs = yield* searchLabels(question.network.reversed(), target, source, maxHops, bound, space);
      return arcs && reverseArcs(arcs);
    }
  }
}

/** A lower bound for each city. Null if the source is too far. */
function* hopsToTarget(
  { network, rules }: RouteQuestion,
  source: number,
  target: number,
  space: Workspace,
): Task<((city: number) => number) | null> {
  const { maxHops } = rules;
  // Going on past the source would take longer than its better bounds save.
  const backwards = new BreadthFirst(network.reversed(), [target], maxHops, space);
  while (backwards.expand(Math.min(STEPS_PER_PAUSE, backwards.cursor + 1)) && !backwards.isSettled(source)) yield;
  if (!backwards.isSettled(source)) return null;
  const { hopsBeyond } = backwards;
  const { distance } = backwards.labels;
  return (city) => Math.min(distance[city], hopsBeyond);
}

function* searchLabels(
  network: Network,
  source: number,
  target: number,
  maxHops: number,
  bound: Bound,
  space: Workspace,
): Task<number[] | null> {
  const search = new HopLabels(network, { minHops: 0, maxHops, bound }, space).start(source);
  return (yield* search.reach(target, Infinity)) ? search.arcsTo(target) : null;
}
