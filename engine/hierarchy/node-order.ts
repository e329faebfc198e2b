import { orderByLeastFill } from './least-fill.js';
import { SeparatorFinder } from './separator.js';
import { type SimpleGraph, simpleGraph } from './simple-graph.js';

/** A connected piece of the graph, with its nodes' numbers in the whole. */
interface Part {
  readonly graph: SimpleGraph;
  readonly names: Int32Array;
}

const PEELING_ROUNDS = 4;
/** Up to this size a greedy order has fewer links than a dissection, and its tree is as shallow. */
const SMALL_PART = 256;

/** A planar graph has separators below this. Social and airline networks have none near it. */
export function separatorBudget(size: number): number {
  return 32 + 2 * Math.sqrt(size);
}

/**
 * The nodes in the order of their contraction, by nested dissection: a small separator comes last, and the pieces
 * that it leaves are ordered in the same way. Null if the graph has no small separators.
 */
export function computeNodeOrder(whole: SimpleGraph): Int32Array | null {
  const order = new Int32Array(whole.size);
  let core = asPart(whole);
  for (let round = 0; round < PEELING_ROUNDS; round++) core = peel(core, order.subarray(whole.size - core.graph.size));

  const coreOrder = order.subarray(whole.size - core.graph.size);
  if (!dissect(core.graph, coreOrder)) return null;
  for (let index = 0; index < coreOrder.length; index++) coreOrder[index] = core.names[coreOrder[index]];
  return order;
}

/** Fills `order` from its end. False if some part has no small separator. */
function dissect(core: SimpleGraph, order: Int32Array): boolean {
  let unranked = core.size;
  const finder = new SeparatorFinder(core.size);
  const localNumbers = new Int32Array(core.size);
  const smallPartNumbers = new Int32Array(core.size).fill(-1);
  const parts = pieces(asPart(core), [], localNumbers);
  for (let part = parts.pop(); part !== undefined; part = parts.pop()) {
    const { graph, names } = part;
    if (graph.size <= SMALL_PART) {
      unranked -= graph.size;
      order.set(orderByLeastFill(core, names, smallPartNumbers), unranked);
      continue;
    }
    const separator = finder.find(graph, separatorBudget(graph.size));
    if (separator === null) return false;
    for (const node of separator) order[--unranked] = names[node];
    for (const piece of pieces(part, separator, localNumbers)) parts.push(piece);
  }
  return true;
}

function asPart(graph: SimpleGraph): Part {
  return { graph, names: new Int32Array(graph.size).map((_, node) => node) };
}

/**
 * Contracts nodes with at most two neighbours, which adds no more edges than it removes and spares the dissection
 * much of a road network. No two of them are adjacent, so chains give a shallow tree. They are written to `peeled`.
 */
function peel({ graph, names }: Part, peeled: Int32Array): Part {
  const { size, first, neighbours } = graph;
  const REMOVED = -1;
  const numbers = new Int32Array(size);
  const kept = new Int32Array(size);
  let keptCount = 0;
  for (let node = 0; node < size; node++) {
    let isRemovable = first[node + 1] - first[node] <= 2;
    for (let position = first[node]; isRemovable && position < first[node + 1]; position++) {
      isRemovable = numbers[neighbours[position]] !== REMOVED;
    }
    if (isRemovable) peeled[node - keptCount] = names[node];
    else kept[keptCount] = names[node];
    numbers[node] = isRemovable ? REMOVED : keptCount++;
  }
  const pairs = new Int32Array(neighbours.length);
  let count = 0;
  const join = (a: number, b: number): void => {
    pairs[count++] = numbers[a];
    pairs[count++] = numbers[b];
  };
  for (let node = 0; node < size; node++) {
    if (numbers[node] === REMOVED) {
      if (first[node + 1] - first[node] === 2) join(neighbours[first[node]], neighbours[first[node] + 1]);
      continue;
    }
    for (let position = first[node]; position < first[node + 1]; position++) {
      if (neighbours[position] > node && numbers[neighbours[position]] !== REMOVED) join(node, neighbours[position]);
    }
  }
  return { graph: simpleGraph(keptCount, pairs.subarray(0, count)), names: kept.subarray(0, keptCount) };
}

/** The connected pieces left without the separator, each numbered breadth-first for locality. */
function pieces({ graph, names }: Part, separator: readonly number[], numbers: Int32Array): Part[] {
  const [UNSEEN, REMOVED] = [-1, -2];
  const { size } = graph;
  numbers.fill(UNSEEN, 0, size);
  for (const node of separator) numbers[node] = REMOVED;
  // One allocation serves all the pieces.
  const storage = new Int32Array(3 * size + graph.first[size]);
  const queue = storage.subarray(0, size);
  const firsts = storage.subarray(size, 3 * size);
  const neighbours = storage.subarray(3 * size);
  const found: Part[] = [];
  for (let root = 0, read = 0, write = 0, edgeCount = 0; root < size; root++) {
    if (numbers[root] !== UNSEEN) continue;
    const [nodeBase, edgeBase] = [write, edgeCount];
    numbers[root] = 0;
    for (queue[write++] = root; read < write; read++) {
      const node = queue[read];
      for (let position = graph.first[node]; position < graph.first[node + 1]; position++) {
        const neighbour = graph.neighbours[position];
        if (numbers[neighbour] === UNSEEN) {
          numbers[neighbour] = write - nodeBase;
          queue[write++] = neighbour;
        }
        if (numbers[neighbour] !== REMOVED) neighbours[edgeCount++] = numbers[neighbour];
      }
      firsts[found.length + read + 1] = edgeCount - edgeBase;
      queue[read] = names[node];
    }
    const first = firsts.subarray(found.length + nodeBase, found.length + write + 1);
    found.push({
      graph: { size: write - nodeBase, first, neighbours: neighbours.subarray(edgeBase, edgeCount) },
      names: queue.subarray(nodeBase, write),
    });
  }
  return found;
}
