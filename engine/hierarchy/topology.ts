import { sharedInts, toOffsets, withCapacity } from '../runtime/arrays.js';
import type { SimpleGraph } from './simple-graph.js';

/** Link `l` is two shortcuts: `2l + UP` and `2l + DOWN`. */
export const UP = 0;
export const DOWN = 1;

/**
 * The part of a customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016) that no cost affects.
 * Nodes go by rank. A link joins a node to a higher one, which is always its ancestor in the elimination tree.
 * All arrays are on shared memory, so the worker reads them without a copy.
 */
export interface Topology {
  readonly size: number;
  readonly rankOfCity: Int32Array;
  readonly cityOfRank: Int32Array;
  /** -1 at a root. */
  readonly parent: Int32Array;
  /** 0 at a root. */
  readonly depth: Uint16Array;
  readonly height: number;
  /** Node `v` has the links `firstUp[v]..firstUp[v + 1]`, by rising rank of their upper end. */
  readonly firstUp: Int32Array;
  readonly upper: Int32Array;
  readonly upperDepth: Uint16Array;
  /** The same links listed at their upper end, by rising rank of the lower one. */
  readonly firstDown: Int32Array;
  readonly downLink: Int32Array;
  /** How many more links the lower node has after that one. */
  readonly downRest: Uint16Array;
  /** The most links that a node has. */
  readonly width: number;
  /** The bits that a link's number leaves free in a positive 32-bit integer. */
  readonly gapBits: number;
  /** `shortcutBeside` for each road that there was at the contraction. A committed road's ends never change. */
  readonly shortcutOfRoad: Int32Array;
  /** Where a node's row starts in the top table, or -1. The ancestors of a node with a row have one too. */
  readonly topRow: Int32Array;
  readonly topCells: number;
  /** The work of one customization. */
  readonly triangleCount: number;
}

export interface ContractionBudget {
  /** Links at one node. */
  readonly width: number;
  readonly links: number;
  readonly triangles: number;
}

const MAX_HEIGHT = 2 ** 16 - 1;
const MAX_LINKS = 2 ** 30 - 1;
/** The top table may be this share of the size of the shortcuts' costs. */
const TOP_SHARE = 0.2;

/** Contracts the nodes in the given order. Null if that takes more than the budget. */
export function contract(
  graph: SimpleGraph,
  ends: Int32Array,
  order: Int32Array,
  budget: ContractionBudget,
): Topology | null {
  const { size } = graph;
  const cityOfRank = inPostorder(graph, order);
  const rankOfCity = sharedInts(size);
  for (let rank = 0; rank < size; rank++) rankOfCity[cityOfRank[rank]] = rank;

  const firstUp = sharedInts(size + 1);
  const parent = sharedInts(size).fill(-1);
  const firstChild = new Int32Array(size).fill(-1);
  const nextSibling = new Int32Array(size);
  const lastSeenAt = new Int32Array(size).fill(-1);
  let links: Int32Array = new Int32Array(2 * graph.neighbours.length + size);
  let count = 0;
  let triangleCount = 0;
  let width = 0;
  // A node's upper neighbours are its own and those of its children.
  for (let node = 0; node < size; node++) {
    links = withCapacity(links, count + size - node);
    const city = cityOfRank[node];
    lastSeenAt[node] = node;
    for (let position = graph.first[city]; position < graph.first[city + 1]; position++) {
      const neighbour = rankOfCity[graph.neighbours[position]];
      if (neighbour < node) continue;
      lastSeenAt[neighbour] = node;
      links[count++] = neighbour;
    }
    for (let child = firstChild[node]; child >= 0; child = nextSibling[child]) {
      for (let link = firstUp[child]; link < firstUp[child + 1]; link++) {
        const neighbour = links[link];
        if (lastSeenAt[neighbour] !== node) links[count++] = neighbour;
        lastSeenAt[neighbour] = node;
      }
    }
    firstUp[node + 1] = count;
    const degree = count - firstUp[node];
    triangleCount += (degree * (degree - 1)) / 2;
    width = Math.max(width, degree);
    if (degree > budget.width || count > Math.min(budget.links, MAX_LINKS) || triangleCount > budget.triangles)
      return null;
    if (degree === 0) continue;
    if (degree > 1) links.subarray(firstUp[node], count).sort();
    parent[node] = links[firstUp[node]];
    nextSibling[node] = firstChild[parent[node]];
    firstChild[parent[node]] = node;
  }

  const depth = new Uint16Array(new SharedArrayBuffer(2 * size));
  let height = 0;
  for (let node = size - 1; node >= 0; node--) {
    if (parent[node] >= 0) depth[node] = depth[parent[node]] + 1;
    height = Math.max(height, depth[node] + 1);
    if (height > MAX_HEIGHT) return null;
  }
  const upper = sharedInts(count);
  upper.set(links.subarray(0, count));
  const upperDepth = new Uint16Array(new SharedArrayBuffer(2 * count));
  for (let link = 0; link < count; link++) upperDepth[link] = depth[upper[link]];
  const gapBits = Math.min(16, Math.clz32(count) - 1);
  const tree = { size, rankOfCity, cityOfRank, parent, depth, height };
  const down = listDownwards(size, firstUp, upper);
  const top = layOutTop(parent, depth, TOP_SHARE * count);
  const shortcutOfRoad = sharedInts(ends.length >> 1);
  const topology = {
    ...tree,
    firstUp,
    upper,
    upperDepth,
    ...down,
    width,
    gapBits,
    shortcutOfRoad,
    ...top,
    triangleCount,
  };
  for (let road = 0; road < shortcutOfRoad.length; road++)
    shortcutOfRoad[road] = shortcutBeside(topology, ends[2 * road], ends[2 * road + 1]);
  return topology;
}

/** The shortcut that runs beside an arc, or -1 if the topology has no link for it. */
export function shortcutBeside(topology: Topology, tail: number, head: number): number {
  if (tail >= topology.size || head >= topology.size) return -1;
  const from = topology.rankOfCity[tail];
  const to = topology.rankOfCity[head];
  const link = from < to ? findLink(topology, from, to) : findLink(topology, to, from);
  return link < 0 ? -1 : 2 * link + (from < to ? UP : DOWN);
}

/** The link between two nodes, or -1. */
export function findLink({ firstUp, upper }: Topology, lower: number, higher: number): number {
  for (let low = firstUp[lower], high = firstUp[lower + 1]; low < high; ) {
    const middle = (low + high) >> 1;
    if (upper[middle] === higher) return middle;
    if (upper[middle] < higher) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** An order with the same links in which every subtree is contiguous, so that nearby roads are near in memory. */
function inPostorder({ size, first, neighbours }: SimpleGraph, order: Int32Array): Int32Array {
  // Liu's algorithm for the elimination tree, with path compression.
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  const subtreeSize = new Int32Array(size);
  for (const city of order) {
    subtreeSize[city] = 1;
    for (let position = first[city]; position < first[city + 1]; position++) {
      for (let node = neighbours[position]; node !== city && subtreeSize[node] > 0; ) {
        const next = ancestor[node];
        ancestor[node] = city;
        if (next < 0) {
          parent[node] = city;
          subtreeSize[city] += subtreeSize[node];
        }
        node = next < 0 ? city : next;
      }
    }
  }
  const cityOfRank = sharedInts(size);
  const freeBelow = ancestor;
  for (let index = size - 1, freeForRoots = size; index >= 0; index--) {
    const city = order[index];
    const end = parent[city] < 0 ? freeForRoots : freeBelow[parent[city]];
    if (parent[city] < 0) freeForRoots -= subtreeSize[city];
    else freeBelow[parent[city]] -= subtreeSize[city];
    cityOfRank[end - 1] = city;
    freeBelow[city] = end - 1;
  }
  return cityOfRank;
}

function listDownwards(
  size: number,
  firstUp: Int32Array,
  upper: Int32Array,
): Pick<Topology, 'firstDown' | 'downLink' | 'downRest'> {
  const firstDown = sharedInts(size + 1);
  for (let link = 0; link < upper.length; link++) firstDown[upper[link]]++;
  toOffsets(firstDown);
  const next = firstDown.slice();
  const downRest = new Uint16Array(new SharedArrayBuffer(2 * upper.length));
  const downLink = sharedInts(upper.length);
  for (let node = 0; node < size; node++) {
    for (let link = firstUp[node]; link < firstUp[node + 1]; link++) {
      const position = next[upper[link]]++;
      downRest[position] = firstUp[node + 1] - 1 - link;
      downLink[position] = link;
    }
  }
  return { firstDown, downLink, downRest };
}

/** Gives rows to the nodes with the largest subtrees, which the most sweeps pass. */
function layOutTop(parent: Int32Array, depth: Uint16Array, maxCells: number): Pick<Topology, 'topRow' | 'topCells'> {
  const subtreeSize = new Int32Array(parent.length).fill(1);
  const classOf = (node: number): number => Math.clz32(subtreeSize[node]);
  const cellsOfClass = new Float64Array(32);
  for (let node = 0; node < parent.length; node++) {
    if (parent[node] >= 0) subtreeSize[parent[node]] += subtreeSize[node];
    cellsOfClass[classOf(node)] += depth[node] + 1;
  }
  let classCount = 0;
  for (let cells = 0; classCount < 32 && cells + cellsOfClass[classCount] <= maxCells; )
    cells += cellsOfClass[classCount++];
  const topRow = sharedInts(parent.length).fill(-1);
  let topCells = 0;
  for (let node = 0; node < parent.length; node++) {
    if (classOf(node) >= classCount) continue;
    topRow[node] = topCells;
    topCells += depth[node] + 1;
  }
  return { topRow, topCells };
}
