import { negativeCycleError } from '../execute/find-paths.js';
import type { PathMode } from '../model/mode.js';
import { reverseArcs } from '../model/route.js';
import type { Selection } from '../model/selector.js';
import { asTest, type Ends } from '../plan/ends.js';
import type { Stream } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { GoalBounds } from '../search/goal-bounds.js';
import { Prefix } from '../search/prefix.js';
import { Quota } from '../search/quota.js';
import { NegativeCycle, routesInOrder } from '../search/ranked-routes.js';
import type { Automaton } from './automaton.js';
import { buildProduct, type Product } from './product.js';
import { distinctMatches, type Match, replay } from './replay.js';

export interface SelectionPlan {
  readonly mode: PathMode;
  readonly selection: Selection;
  readonly ranksByCost: boolean;
  /** The variables that tell two matches of one path apart. */
  readonly distinguishingSlots: readonly number[];
}

/** What a partition has given so far. It outlasts a change from the relaxed automaton to the exact one. */
interface Partition {
  readonly quota: Quota;
  readonly isNew: (match: Match) => boolean;
}

/** The selected matches from one city, for any pattern. `automatonFor` is asked for an exact one only at need. */
export function* selectMatches(
  automatonFor: (mayRelax: boolean) => Automaton,
  plan: SelectionPlan,
  start: number,
  targets: Ends,
  space: Workspace,
): Stream<Match> {
  const finished = new Set<number>();
  const partitions = new Map<number, Partition>();
  attempts: for (const mayRelax of [true, false]) {
    const automaton = automatonFor(mayRelax);
    space.run.use('PATTERN_PRODUCT');
    const product = yield* buildProduct(automaton, start, asTest(targets), plan.ranksByCost, space);
    const { lightestWeight } = product;
    const rules = { mode: plan.mode, minHops: 0, maxHops: Infinity, selection: plan.selection };
    const weights = lightestWeight < 0 ? 'ANY_SIGN' : 'NON_NEGATIVE';
    // Each partition is searched from its end back to the start, so that one table of costs serves them all.
    const bounds = new GoalBounds(
      { network: product.network.reversed(), rules, weights, lightestWeight, shortcuts: null },
      0,
      space,
    );
    for (const target of typeof targets === 'function' ? product.finalNodes.keys() : targets) {
      if (finished.has(target) || !product.finalNodes.has(target)) continue;
      const partition = partitions.get(target) ?? {
        quota: new Quota(plan.selection),
        isNew: distinctMatches(plan.distinguishingSlots, (bytes) => space.charge(bytes)),
      };
      const isComplete = yield* inWorkspace(space.run, (own) =>
        matchesEndingAt(target, partition, automaton, product, bounds, own),
      );
      if (!isComplete) {
        partitions.set(target, partition);
        continue attempts;
      }
      finished.add(target);
    }
    space.run.use('PATTERN_PRODUCT');
    return;
  }
}

/** Returns false on finding that a bound which the automaton left out matters. */
function* matchesEndingAt(
  target: number,
  { quota, isNew }: Partition,
  automaton: Automaton,
  { cityOfNode, finalNodes, roadArcs, transitionOfEdge }: Product,
  bounds: GoalBounds,
  space: Workspace,
): Generator<Match | undefined, boolean, undefined> {
  const { graph } = automaton.environment;
  const visits = space.labels(graph.cities.slotCount);
  const prefix = new Prefix(bounds.question.rules.mode, graph.registry.ends, visits, roadArcs).reset(target);
  try {
    for (const route of routesInOrder(bounds, finalNodes.get(target) as number, quota, prefix, space)) {
      yield;
      if (route === undefined) continue;
      const edges = reverseArcs(route.arcs);
      const arcs = edges.slice(0, -1).map((arc) => roadArcs[arc]);
      const match = replay(automaton, {
        start: cityOfNode[0],
        arcs,
        transitions: edges.map((arc) => transitionOfEdge[arc >> 1]),
      });
      if (match === 'tooLong') return false;
      if (match !== 'rejected' && isNew(match) && quota.admit(route.cost)) yield match;
      if (quota.isFull) break;
    }
    return true;
  } catch (error) {
    if (!(error instanceof NegativeCycle)) throw error;
    if (automaton.isRelaxed) return false;
    throw negativeCycleError(graph, cityOfNode[error.city]);
  }
}
