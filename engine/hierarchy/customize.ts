import { fillTopTable } from './top-table.js';
import { shortcutBeside, type Topology } from './topology.js';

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

/** Whether the topology has a link for every open arc. */
export function coversOpenArcs(topology: Topology, ends: Int32Array, weights: Float64Array): boolean {
  const { shortcutOfRoad } = topology;
  const isCovered = (arc: number): boolean =>
    (weights[arc] === Infinity && weights[arc + 1] === Infinity) ||
    ends[arc] === ends[arc + 1] ||
    shortcutBeside(topology, ends[arc], ends[arc + 1]) >= 0;
  for (let road = (ends.length >> 1) - 1; road >= 0; road--) {
    if ((road >= shortcutOfRoad.length || shortcutOfRoad[road] < 0) && !isCovered(2 * road)) return false;
  }
  return true;
}

/** Short calls let a new thread's compiler take over early. */
const ROADS_PER_CALL = 512;

/** Fills `blank`. The topology must cover the open arcs. */
export function customize(topology: Topology, ends: Int32Array, weights: Float64Array, blank: Blank): Customization {
  const roadCount = ends.length >> 1;
  for (let road = 0; road < roadCount; road += ROADS_PER_CALL)
    placeRoads(topology, ends, weights, blank, road, Math.min(roadCount, road + ROADS_PER_CALL));
  const shortcutToDepth = new Int32Array(topology.height);
  for (let node = 0; node < topology.size; node++) relaxLowerTriangles(topology, node, shortcutToDepth, blank);
  fillTopTable(topology, blank.costs, blank.topTable);
  return blank;
}

function placeRoads(
  topology: Topology,
  ends: Int32Array,
  weights: Float64Array,
  { costs, via }: Customization,
  firstRoad: number,
  endRoad: number,
): void {
  const { shortcutOfRoad } = topology;
  for (let road = firstRoad; road < endRoad; road++) {
    const arc = road << 1;
    const shortcut =
      road < shortcutOfRoad.length ? shortcutOfRoad[road] : shortcutBeside(topology, ends[arc], ends[arc | 1]);
    if (shortcut < 0) continue;
    if (weights[arc] < costs[shortcut]) {
      costs[shortcut] = weights[arc];
      via[shortcut] = ~arc;
    }
    if (weights[arc | 1] < costs[shortcut ^ 1]) {
      costs[shortcut ^ 1] = weights[arc | 1];
      via[shortcut ^ 1] = ~(arc | 1);
    }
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
