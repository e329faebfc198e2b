import {
  type Blank,
  type BlankSize,
  blankCustomization,
  blankSize,
  type Customization,
  coversOpenArcs,
  customize,
} from './customize.js';
import { computeNodeOrder, separatorBudget } from './node-order.js';
import { type SimpleGraph, simpleGraph } from './simple-graph.js';
import { contract, type Topology } from './topology.js';

/** A node order that may predate the graph's latest changes. */
export interface KnownOrder {
  readonly cities: Int32Array;
  /** How well the order did when it was computed. */
  readonly trianglesPerEdge: number;
}

export interface BuildRequest {
  readonly cityCount: number;
  readonly ends: Int32Array;
  readonly weights: Float64Array;
  /** 1 for each road that the topology is to cover. It covers those with an open arc in any case. */
  readonly isInScope: Uint8Array;
  /** Reused if it still has a link for every open arc. */
  readonly topology: Topology | null;
  readonly order: KnownOrder | null;
}

export interface BuildResult {
  readonly topology: Topology;
  readonly customization: Customization;
  readonly trianglesPerEdge: number;
  /** The deepest step that had to be done again. */
  readonly redone: 'ORDER' | 'CONTRACTION' | 'CUSTOMIZATION';
}

/** An old order is kept until it makes customization this many times dearer. */
const TOLERATED_DECAY = 3;
const ALWAYS_AFFORDABLE = 100_000;

/** Does as little as gives a hierarchy for these weights. Null if the graph is not road-like. */
export function buildHierarchy(
  request: BuildRequest,
  takeBlank: (size: BlankSize) => Blank = blankCustomization,
): BuildResult | null {
  const { ends, weights, order } = request;
  const finish = (topology: Topology, redone: BuildResult['redone'], trianglesPerEdge: number): BuildResult => {
    const customization = customize(topology, ends, weights, takeBlank(blankSize(topology)));
    return { topology, customization, trianglesPerEdge, redone };
  };
  if (order !== null && request.topology !== null && coversOpenArcs(request.topology, ends, weights))
    return finish(request.topology, 'CUSTOMIZATION', order.trianglesPerEdge);

  const graph = graphInScope(request);
  const edges = Math.max(1, graph.neighbours.length / 2);
  const width = 1.25 * separatorBudget(graph.size);
  const budget = { width, links: 32 * edges + ALWAYS_AFFORDABLE, triangles: 4000 * edges };
  if (order !== null) {
    const triangles = Math.min(budget.triangles, TOLERATED_DECAY * order.trianglesPerEdge * edges) + ALWAYS_AFFORDABLE;
    const topology = contract(graph, ends, completed(order.cities, graph.size), { ...budget, triangles });
    if (topology !== null) return finish(topology, 'CONTRACTION', order.trianglesPerEdge);
  }
  const fresh = computeNodeOrder(graph);
  const topology = fresh && contract(graph, ends, fresh, budget);
  return topology && finish(topology, 'ORDER', topology.triangleCount / edges);
}

function graphInScope({ cityCount, ends, weights, isInScope }: BuildRequest): SimpleGraph {
  const pairs = new Int32Array(ends.length);
  let count = 0;
  for (let arc = 0; arc < ends.length; arc += 2) {
    if (isInScope[arc >> 1] === 0 && weights[arc] === Infinity && weights[arc + 1] === Infinity) continue;
    pairs[count++] = ends[arc];
    pairs[count++] = ends[arc + 1];
  }
  return simpleGraph(cityCount, pairs.subarray(0, count));
}

/** Every city once: those that the order does not know come first. Any such order gives exact answers. */
function completed(known: Int32Array, size: number): Int32Array {
  const order = new Int32Array(size);
  const isPlaced = new Uint8Array(size);
  let free = size;
  const place = (city: number): void => {
    if (city < 0 || city >= size || isPlaced[city] === 1) return;
    isPlaced[city] = 1;
    order[--free] = city;
  };
  for (let index = known.length - 1; index >= 0; index--) place(known[index]);
  for (let city = 0; city < size; city++) place(city);
  return order;
}
