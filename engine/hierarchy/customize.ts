import type { PrunedTop } from './prune.js';
import { findLink, type Topology } from './topology.js';

export const UP = 0;
export const DOWN = 1;

/**
 * The costs of a hierarchy. Link `l` is two shortcuts: `2l + UP` and `2l + DOWN`.
 * Shortcut `s` is the shortcuts `halves[2s]` and `halves[2s + 1]` in turn; or, where the first is negative, the arc
 * `~halves[2s]` of the graph.
 */
export interface Customization {
  readonly costs: Float64Array;
  readonly halves: Int32Array;
  pruned: PrunedTop | null;
}

/** The shortcut that runs beside an arc, or -1 if the topology has no link for it. */
export function shortcutBeside(topology: Topology, tail: number, head: number): number {
  if (tail >= topology.size || head >= topology.size) return -1;
  const from = topology.rankOfCity[tail];
  const to = topology.rankOfCity[head];
  const link = from < to ? findLink(topology, from, to) : findLink(topology, to, from);
  return link < 0 ? -1 : 2 * link + (from < to ? UP : DOWN);
}

/** Both arrays are written through, so the system has mapped their memory. That is a third of a customization's time. */
export function blankCustomization(linkCount: number): Customization {
  return {
    costs: new Float64Array(2 * linkCount).fill(Infinity),
    halves: new Int32Array(4 * linkCount).fill(0),
    pruned: null,
  };
}

/** Gives each shortcut the cost of the cheapest way through lower nodes. Null if an open arc has no link. */
export function customize(
  topology: Topology,
  ends: Int32Array,
  weights: Float64Array,
  blank?: Customization,
): Customization | null {
  const linkCount = topology.upper.length;
  const { costs, halves } = blank?.costs.length === 2 * linkCount ? blank : blankCustomization(linkCount);
  if (!placeRoads(topology, ends, weights, costs, halves)) return null;
  const linkToDepth = new Int32Array(topology.height);
  for (let node = 0; node < topology.size; node++) relaxLowerTriangles(topology, node, linkToDepth, costs, halves);
  return { costs, halves, pruned: null };
}

function placeRoads(
  topology: Topology,
  ends: Int32Array,
  weights: Float64Array,
  costs: Float64Array,
  halves: Int32Array,
): boolean {
  for (let along = 0; along < ends.length; along += 2) {
    if (ends[along] === ends[along + 1] || (weights[along] === Infinity && weights[along + 1] === Infinity)) continue;
    const shortcut = shortcutBeside(topology, ends[along], ends[along + 1]);
    if (shortcut < 0) return false;
    for (let side = 0; side < 2; side++) {
      if (weights[along + side] >= costs[shortcut ^ side]) continue;
      costs[shortcut ^ side] = weights[along + side];
      halves[2 * (shortcut ^ side)] = ~(along + side);
    }
  }
  return true;
}

function relaxLowerTriangles(
  { firstUp, upperDepth, firstDown, downLower, downLink }: Topology,
  node: number,
  linkToDepth: Int32Array,
  costs: Float64Array,
  halves: Int32Array,
): void {
  for (let link = firstUp[node]; link < firstUp[node + 1]; link++) linkToDepth[upperDepth[link]] = link;
  for (let position = firstDown[node]; position < firstDown[node + 1]; position++) {
    const near = downLink[position];
    const toLower = costs[2 * near + DOWN];
    const fromLower = costs[2 * near + UP];
    for (let far = near + 1, last = firstUp[downLower[position] + 1]; far < last; far++) {
      const link = linkToDepth[upperDepth[far]];
      const upwards = toLower + costs[2 * far + UP];
      if (upwards < costs[2 * link + UP]) {
        costs[2 * link + UP] = upwards;
        halves[4 * link] = 2 * near + DOWN;
        halves[4 * link + 1] = 2 * far + UP;
      }
      const downwards = costs[2 * far + DOWN] + fromLower;
      if (downwards < costs[2 * link + DOWN]) {
        costs[2 * link + DOWN] = downwards;
        halves[4 * link + 2] = 2 * far + DOWN;
        halves[4 * link + 3] = 2 * near + UP;
      }
    }
  }
}
