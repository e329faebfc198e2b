import { fillTopTable } from './top-table.js';
import { DOWN, shortcutBeside, type Topology, UP } from './topology.js';

export { DOWN, UP };

/** The costs of a hierarchy. */
export interface Customization {
  /** For each shortcut, the cost of the cheapest way through lower nodes. */
  readonly costs: Float64Array;
  /** For each shortcut, what that way is: the complement of an arc of the graph, or a `triangleCode`. */
  readonly via: Int32Array;
  /** See `fillTopTable`. It holds for these very costs, so a repair discards it. */
  topTable: Float64Array | null;
}

/** The memory for one customization. */
export interface Blank extends Customization {
  topTable: Float64Array;
}

export interface BlankSize {
  readonly linkCount: number;
  readonly topCells: number;
}

export function blankSize({ upper, topCells }: Topology): BlankSize {
  return { linkCount: upper.length, topCells };
}

/** The arrays are written through, so the system has mapped their memory. That takes as long as the arithmetic. */
export function blankCustomization({ linkCount, topCells }: BlankSize): Blank {
  return {
    costs: new Float64Array(2 * linkCount).fill(Infinity),
    via: new Int32Array(2 * linkCount).fill(0),
    topTable: new Float64Array(2 * topCells).fill(Infinity),
  };
}

/**
 * Two links of one lower node, in one number: the nearer link, and the low bits of the gap to the farther one.
 * A shortcut goes down one of them and up the other.
 */
export function triangleCode(near: number, far: number, gapBits: number): number {
  return (near << gapBits) | ((far - near) & ((1 << gapBits) - 1));
}

const ROADS_PER_BATCH = 512;

/** Null if an open arc has no link. */
export function customize(
  topology: Topology,
  ends: Int32Array,
  weights: Float64Array,
  takeBlank: (size: BlankSize) => Blank,
): Customization | null {
  const shortcuts = new Int32Array(ROADS_PER_BATCH);
  let blank: Blank | undefined;
  // The newest roads are the likeliest to lack a link, so they come before any memory is claimed.
  for (let end = ends.length >> 1; end > 0; end -= ROADS_PER_BATCH) {
    const first = Math.max(0, end - ROADS_PER_BATCH);
    if (!findShortcuts(topology, ends, weights, first, end, shortcuts)) return null;
    blank ??= takeBlank(blankSize(topology));
    placeRoads(weights, first, end, shortcuts, blank);
  }
  blank ??= takeBlank(blankSize(topology));
  const shortcutToDepth = new Int32Array(topology.height);
  for (let node = 0; node < topology.size; node++) relaxLowerTriangles(topology, node, shortcutToDepth, blank);
  fillTopTable(topology, blank.costs, blank.topTable);
  return blank;
}

/** Notes the shortcut beside each of the roads `first..end`. False if an open one has none. */
function findShortcuts(
  topology: Topology,
  ends: Int32Array,
  weights: Float64Array,
  first: number,
  end: number,
  shortcuts: Int32Array,
): boolean {
  for (let road = first, shortcut = -1; road < end; road++) {
    const arc = road << 1;
    const tail = ends[arc];
    const head = ends[arc | 1];
    // The two roads of a two-way street mostly follow each other.
    const isWayBack = shortcut >= 0 && tail === ends[arc - 1] && head === ends[arc - 2];
    shortcut = isWayBack ? shortcut ^ 1 : shortcutBeside(topology, tail, head);
    if (shortcut < 0 && tail !== head && (weights[arc] < Infinity || weights[arc | 1] < Infinity)) return false;
    shortcuts[road - first] = shortcut;
  }
  return true;
}

/** Of equal arcs the oldest wins. */
function placeRoads(
  weights: Float64Array,
  first: number,
  end: number,
  shortcuts: Int32Array,
  { costs, via }: Customization,
): void {
  for (let arc = 2 * end - 1; arc >= 2 * first; arc--) {
    const weight = weights[arc];
    const shortcut = shortcuts[(arc >> 1) - first] ^ (arc & 1);
    if (weight === Infinity || shortcut < 0 || weight > costs[shortcut]) continue;
    costs[shortcut] = weight;
    via[shortcut] = ~arc;
  }
}

/** The hottest loop of a new cost. Shifts, and literals for UP and DOWN, spare it the checks for overflow. */
function relaxLowerTriangles(
  { firstUp, upperDepth, firstDown, downLink, downRest, gapBits }: Topology,
  node: number,
  shortcutToDepth: Int32Array,
  { costs, via }: Customization,
): void {
  const firstPosition = firstDown[node];
  const endPosition = firstDown[node + 1];
  if (firstPosition === endPosition) return;
  for (let link = firstUp[node], end = firstUp[node + 1]; link < end; link++)
    shortcutToDepth[upperDepth[link]] = link << 1;
  const gapMask = (1 << gapBits) - 1;
  for (let position = firstPosition; position < endPosition; position++) {
    const near = downLink[position];
    const fromLower = costs[near << 1];
    const toLower = costs[(near << 1) | 1];
    const code = near << gapBits;
    for (let gap = 1, rest = downRest[position]; gap <= rest; gap++) {
      const far = (near + gap) | 0;
      const up = shortcutToDepth[upperDepth[far]];
      const upwards = toLower + costs[far << 1];
      const downwards = costs[(far << 1) | 1] + fromLower;
      if (upwards < costs[up]) {
        costs[up] = upwards;
        via[up] = code | (gap & gapMask);
      }
      if (downwards < costs[up | 1]) {
        costs[up | 1] = downwards;
        via[up | 1] = code | (gap & gapMask);
      }
    }
  }
}
