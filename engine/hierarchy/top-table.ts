import { DOWN, type Topology, UP } from './topology.js';

/**
 * Nearly all of a sweep's links lie in the top of the tree, so its outcome is written down for each node there, as
 * in a hub labelling. Cell `side * topCells + topRow[node] + depth` holds the cost of going up from the node to its
 * ancestor at that depth, or for DOWN of coming down from it. `table` must be all Infinity.
 */
export function fillTopTable(topology: Topology, costs: Float64Array, table: Float64Array): void {
  for (let node = topology.size - 1; node >= 0; node--) {
    if (topology.topRow[node] < 0) continue;
    fillRow(topology, costs, table, node, UP);
    fillRow(topology, costs, table, node, DOWN);
  }
}

function fillRow(topology: Topology, costs: Float64Array, table: Float64Array, node: number, side: number): void {
  const { firstUp, upper, upperDepth, depth, topRow, topCells } = topology;
  const row = side * topCells + topRow[node];
  table[row + depth[node]] = 0;
  for (let link = firstUp[node]; link < firstUp[node + 1]; link++) {
    const cost = costs[2 * link + side];
    const last = upperDepth[link];
    // A nearer neighbour that leads there as cheaply has brought all that lies beyond.
    if (cost >= table[row + last]) continue;
    lowerCells(table, row, side * topCells + topRow[upper[link]], last + 1, cost);
  }
}

/** Two cells at a time, which halves the checks that the compiler puts into each round and saves a third. */
function lowerCells(table: Float64Array, row: number, upperRow: number, count: number, cost: number): void {
  if ((count & 1) === 1 && cost + table[upperRow] < table[row]) table[row] = cost + table[upperRow];
  for (let level = count & 1; level < count; level = (level + 2) | 0) {
    const cell = (row + level) | 0;
    const upperCell = (upperRow + level) | 0;
    const first = cost + table[upperCell];
    const second = cost + table[(upperCell + 1) | 0];
    if (first < table[cell]) table[cell] = first;
    if (second < table[(cell + 1) | 0]) table[(cell + 1) | 0] = second;
  }
}

/** The first link of the way that a finite cell stands for. The same sum gave the cell, so it is equal to the bit. */
export function firstLinkTowards(
  { firstUp, upper, topRow, topCells }: Topology,
  costs: Float64Array,
  table: Float64Array,
  node: number,
  level: number,
  side: number,
): number {
  const column = side * topCells + level;
  const cost = table[column + topRow[node]];
  let link = firstUp[node];
  for (const last = firstUp[node + 1] - 1; link < last; link++) {
    if (costs[2 * link + side] + table[column + topRow[upper[link]]] === cost) break;
  }
  return link;
}
