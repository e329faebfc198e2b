import type { Graph } from '../graph/graph.js';
import type { KnownOrder } from './build.js';

/** A node order in terms that hold in every process. */
export interface StoredOrder {
  readonly citySerials: Float64Array;
  readonly trianglesPerEdge: number;
}

/** Keeps node orders between runs. `scope` names the road labels that an order covers. */
export interface OrderStore {
  loadOrder(graphUid: string, scope: string): Promise<StoredOrder | null>;
  saveOrder(graphUid: string, scope: string, order: StoredOrder): Promise<void>;
}

export function toStoredOrder({ cities }: Graph, order: KnownOrder): StoredOrder {
  const serials = new Float64Array(order.cities.length);
  let count = 0;
  for (const city of order.cities) if (cities.has(city)) serials[count++] = cities.serial(city);
  return { citySerials: serials.subarray(0, count), trianglesPerEdge: order.trianglesPerEdge };
}

export function fromStoredOrder(graph: Graph, { citySerials, trianglesPerEdge }: StoredOrder): KnownOrder {
  const cities = new Int32Array(citySerials.length);
  for (let rank = 0; rank < cities.length; rank++) cities[rank] = graph.cities.findSerial(citySerials[rank]);
  return { cities, trianglesPerEdge };
}
