import type { Graph } from '../graph/graph.js';
import type { Task } from '../runtime/task.js';
import type { Metric } from './metric.js';

/** How one metric bounds another from below. */
export interface Scale {
  /** The largest factor by which the base can be multiplied and still weigh no arc more. */
  readonly factor: number;
  /** From 0 to 1: the share of the metric's total weight that the scaled base accounts for. */
  readonly fit: number;
}

const SAME: Scale = { factor: 1, fit: 1 };
const ARCS_PER_PAUSE = 1 << 17;
const known = new WeakMap<Metric, WeakMap<Metric, { graph: Graph; flip: number; scale: Scale }>>();

/** Both are of one version, and without negative weights. With `flip`, each arc is compared with its twin. */
export function* scaleBetween(metric: Metric, base: Metric, flip: number): Task<Scale> {
  if (metric === base && flip === 0) return SAME;
  const byBase = known.get(metric) ?? new WeakMap();
  const cached = byBase.get(base);
  if (cached?.graph === metric.graph && cached.flip === flip) return cached.scale;
  const arcCount = 2 * metric.graph.roads.slotCount;
  const sums = Float64Array.of(Infinity, 0, 0);
  // Where roads are followed one way, every other arc is closed.
  const { direction } = metric.traversal;
  const stride = direction === 'ANY' ? 1 : 2;
  for (let from = Number(direction === 'INBOUND'); from < arcCount && sums[0] > 0; from += ARCS_PER_PAUSE) {
    compare(metric.weights, base.weights, flip, from, Math.min(arcCount, from + ARCS_PER_PAUSE), stride, sums);
    yield;
  }
  const [factor, total, baseTotal] = sums;
  const scale = factor > 0 && factor < Infinity ? { factor, fit: (factor * baseTotal) / total } : { factor: 0, fit: 0 };
  known.set(metric, byBase.set(base, { graph: metric.graph, flip, scale }));
  return scale;
}

/** `sums` holds the factor and the two totals so far. */
function compare(
  weights: Float64Array,
  base: Float64Array,
  flip: number,
  from: number,
  to: number,
  stride: number,
  sums: Float64Array,
): void {
  let factor = sums[0];
  let total = 0;
  let baseTotal = 0;
  for (let arc = from; arc < to; arc += stride) {
    const weight = weights[arc];
    if (weight === Infinity) continue;
    const lower = base[arc ^ flip];
    if (weight < factor * lower) factor = weight / lower;
    total += weight;
    baseTotal += lower;
  }
  sums[0] = factor;
  sums[1] += total;
  sums[2] += baseTotal;
}
