import { adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { Hierarchy } from '../hierarchy/hierarchy.js';
import type { Traversal } from '../metric/traversal.js';
import { waitFor } from '../runtime/scheduler.js';
import type { Task } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import type { RouteQuestion } from '../search/rules.js';
import { SplitHierarchy } from '../search/split-hierarchy.js';
import { orderOf, splitNetwork } from '../search/split-network.js';
import { BannedRuns, Turns } from '../search/turns.js';
import type { Environment } from './environment.js';

/** Restrictions say nothing of a road that is followed either way. */
export function isRestricted({ graph, ignoresRestrictions }: Environment, traversals: readonly Traversal[]): boolean {
  const isEitherWay = ({ direction, directionOf }: Traversal): boolean =>
    direction === 'ANY' && graph.registry.roadLabels.some((label) => directionOf(label) === 'ANY');
  return graph.restrictions.count > 0 && !ignoresRestrictions && !traversals.some(isEitherWay);
}

export function* turnsOf({ graph, run }: Environment): Task<Turns> {
  const runs = yield* BannedRuns.of(graph.restrictions, graph.roads.slotCount);
  return new Turns(runs, run.hold(adjacencyOf(graph)), graph.registry.ends);
}

interface Split {
  readonly graph: Graph;
  readonly flip: number;
  readonly done: Promise<void>;
  hierarchy?: SplitHierarchy | undefined;
}

/** Each serves one version and direction, and goes with the hierarchy whose order it has. */
const splits = new WeakMap<Hierarchy, Split>();

function splitFor({ network, shortcuts, turns }: RouteQuestion, graph: Graph): Split | undefined {
  const split = turns && shortcuts && !network.isFiltered ? splits.get(shortcuts) : undefined;
  if (shortcuts && split && split.graph !== graph) splits.delete(shortcuts);
  return split?.graph === graph && split.flip === network.flip ? split : undefined;
}

export function readySplit(question: RouteQuestion, { graph }: Environment): SplitHierarchy | undefined {
  return splitFor(question, graph)?.hierarchy;
}

/** Waits for it, if the question can have one. */
export function* builtSplit(
  question: RouteQuestion,
  { graph, run, preparer }: Environment,
): Task<SplitHierarchy | undefined> {
  const { network, shortcuts, turns } = question;
  if (turns === undefined || shortcuts === null || network.isFiltered) return undefined;
  // Builds for versions that nobody asks about any more must not pile up.
  if (splitFor(question, graph) === undefined) yield* waitFor(preparer.sideBuilds, run);
  if (splitFor(question, graph) === undefined) {
    const found = yield* inWorkspace(run, (space) => splitNetwork(network, turns, space));
    const { nodeOfState, statesAt, arcs, nodeCount, ends, weights } = found;
    const order = yield* orderOf(found, shortcuts.topology.cityOfRank);
    const done = preparer.buildBeside(nodeCount, ends, weights, order).then((result) => {
      split.hierarchy = result
        ? new SplitHierarchy({ nodeOfState, statesAt, arcs }, result.topology, result.customization)
        : undefined;
    });
    const split: Split = { graph, flip: network.flip, done };
    splits.set(shortcuts, split);
  }
  const split = splitFor(question, graph);
  if (split !== undefined) yield* waitFor(split.done, run);
  return split?.hierarchy;
}
