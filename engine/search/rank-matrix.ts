import { hierarchyMatrix } from '../hierarchy/cost-matrix.js';
import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import type { RouteQuestion } from './rules.js';
import { growUntil } from './search-tree.js';

/** The least weight from each source to each target, without any path; null if the question needs those. */
export function* rankMatrix(
  { network, rules, weights, shortcuts, budgets }: RouteQuestion,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][] | null> {
  if (weights === 'ANY_SIGN' || rules.minHops > 0 || rules.maxHops < Infinity || rules.prefixFilter || budgets)
    return null;
  const transposed = (columns: number[][]): number[][] => sources.map((_, row) => columns.map((column) => column[row]));
  if (shortcuts?.coversEveryRoad && !network.isFiltered) {
    space.run.use('CONTRACTION_HIERARCHY');
    if (network.flip === 0) return yield* hierarchyMatrix(shortcuts, sources, targets, space);
    return transposed(yield* hierarchyMatrix(shortcuts, targets, sources, space));
  }
  space.run.use('DIJKSTRA');
  if (sources.length <= targets.length) return yield* plainMatrix(network, sources, targets, space);
  return transposed(yield* plainMatrix(network.reversed(), targets, sources, space));
}

function* plainMatrix(
  network: Network,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][]> {
  const search = new Dijkstra(network, space);
  const rows: number[][] = [];
  for (const source of sources) {
    search.clear();
    search.addStart(source);
    for (const target of targets) yield* growUntil(search, target);
    rows.push(targets.map((target) => search.labels.distance[target]));
    yield;
  }
  return rows;
}
