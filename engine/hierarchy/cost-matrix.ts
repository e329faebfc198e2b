import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Hierarchy } from './hierarchy.js';
import { DOWN, UP } from './topology.js';
import { Sweep } from './tree-query.js';

/** One sweep for each city; a cell is then the best sum over the ancestors that its two cities share. */
export function* hierarchyMatrix(
  { topology, customization }: Hierarchy,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][]> {
  const [sweep, down] = [new Sweep(topology, UP), new Sweep(topology, DOWN)];
  const { height, size } = topology;
  space.charge(12 * height * targets.length);
  const costs = new Float64Array(height * targets.length);
  const nodes = new Int32Array(height * targets.length).fill(-1);
  for (const [column, target] of targets.entries()) {
    if (target >= size) continue;
    down.run(customization, target);
    costs.set(down.cost.subarray(0, down.startDepth + 1), column * height);
    nodes.set(down.node.subarray(0, down.startDepth + 1), column * height);
    yield;
  }
  const rows: number[][] = [];
  for (const source of sources) {
    if (source < size) sweep.run(customization, source);
    const row: number[] = [];
    for (let column = 0; column < targets.length; column++) {
      if (targets[column] === source) row.push(0);
      else row.push(source < size ? bestMeeting(sweep, nodes, costs, column * height) : Infinity);
    }
    rows.push(row);
    yield;
  }
  return rows;
}

/** A target's ancestors and their costs to it start at `base`. */
function bestMeeting({ node, cost, startDepth }: Sweep, nodes: Int32Array, costs: Float64Array, base: number): number {
  let best = Infinity;
  for (let level = 0; level <= startDepth && node[level] === nodes[base + level]; level++) {
    const sum = cost[level] + costs[base + level];
    if (sum < best) best = sum;
  }
  return best;
}
