import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';

const SETS_PER_PAUSE = 256;

/**
 * For each stop, the cheapest order of all stops that ends with it (Held and Karp, 1962). `opening[j]` is the
 * cost from the start to stop `j`, and `between[i * count + j]` that from `i` to `j`.
 */
export function* bestOrders(
  opening: Float64Array,
  between: Float64Array,
  space: Workspace,
): Task<{ order: number[]; rank: number }[]> {
  const count = opening.length;
  const all = (1 << count) - 1;
  space.charge(8 * count * (all + 1));
  /** By the set of stops visited, and the last of them. */
  const costs = new Float64Array(count * (all + 1));
  const fill = (from: number, to: number): void => {
    for (let set = from; set <= to; set++) {
      for (let rest = set; rest !== 0; rest &= rest - 1) {
        const last = 31 - Math.clz32(rest & -rest);
        const earlier = set ^ (1 << last);
        const previous = bestBefore(last, earlier, count, costs, between);
        costs[set * count + last] =
          earlier === 0 ? opening[last] : costs[earlier * count + previous] + between[previous * count + last];
      }
    }
  };
  for (let set = 1; set <= all; set += SETS_PER_PAUSE, yield) fill(set, Math.min(all, set + SETS_PER_PAUSE - 1));
  return Array.from({ length: count }, (_, last) => {
    const [order, rank] = [[last], costs[all * count + last]];
    for (let earlier = all ^ (1 << last); earlier !== 0; earlier ^= 1 << order[0])
      order.unshift(bestBefore(order[0], earlier, count, costs, between));
    return { order, rank };
  });
}

/** Which of the `earlier` stops should come just before `stop`. */
function bestBefore(stop: number, earlier: number, count: number, costs: Float64Array, between: Float64Array): number {
  let best = -1;
  let least = Infinity;
  for (let rest = earlier; rest !== 0; rest &= rest - 1) {
    const previous = 31 - Math.clz32(rest & -rest);
    const cost = costs[earlier * count + previous] + between[previous * count + stop];
    if (cost > least) continue;
    least = cost;
    best = previous;
  }
  return best;
}
