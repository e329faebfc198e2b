import { ROUNDING_NOISE } from '../model/costs.js';
import { repeatsNoCity } from '../model/mode.js';
import type { Bound, Route } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Stream } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { LabelTree } from './label-tree.js';
import type { Network } from './network.js';
import type { Prefix } from './prefix.js';
import type { Quota } from './quota.js';
import type { PathRules } from './rules.js';

export interface RankedSearch {
  readonly network: Network;
  readonly source: number;
  readonly target: number;
  readonly rules: PathRules;
  readonly bound: Bound;
  readonly quota: Pick<Quota, 'ceiling'>;
  /** Empty, at the first city. */
  readonly prefix: Prefix;
  readonly space: Workspace;
}

/**
 * Every path, cheapest first, by a best-first search over partial paths. It asks nothing of the bound but that it
 * is one, so it serves where the problem is NP-hard, and takes exponential time where the bound is weak.
 */
export function* branchAndBound(search: RankedSearch): Stream<Route> {
  const { network, source, target, rules, bound, quota, prefix, space } = search;
  const tree = new LabelTree(space);
  const gains: number[] = [0];
  /** Twice a label to extend it; one more to report it. */
  const queue = new PriorityQueue(space, ROUNDING_NOISE);
  /** The labels along `prefix`. */
  const chain: number[] = [tree.add(source, 0, 0, -1, -1)];

  const moveTo = (label: number): void => {
    const missing: number[] = [];
    let shared = label;
    for (; chain[tree.hops[shared]] !== shared; shared = tree.parent[shared]) missing.push(shared);
    chain.length = tree.hops[shared] + 1;
    prefix.truncate(tree.hops[shared]);
    for (const next of missing.reverse()) {
      prefix.push(tree.arc[next]);
      chain.push(next);
    }
  };

  const extend = (label: number, arc: number): void => {
    const weight = network.weight(arc);
    if (weight === Infinity || !prefix.allows(arc)) return;
    const [head, hops, cost] = [network.ends[arc ^ 1], tree.hops[label] + 1, tree.cost[label] + weight];
    const gained = gains[label] - Math.min(0, weight);
    const key = cost + bound.at(head, hops, gained);
    if (key === Infinity || key > quota.ceiling) return;
    space.charge(16);
    gains.push(gained);
    queue.push(key, 2 * tree.add(head, hops, cost, label, arc));
  };

  queue.push(-Number.MAX_VALUE, 0);
  for (let steps = 1; queue.size > 0 && queue.minKey <= quota.ceiling; steps++) {
    if (steps % (STEPS_PER_PAUSE >> 4) === 0 || isPauseDue()) yield;
    const item = queue.pop();
    const label = item >> 1;
    const [city, hops, cost] = [tree.city[label], tree.hops[label], tree.cost[label]];
    if ((item & 1) === 1) {
      yield { start: source, arcs: tree.arcsTo(label), cost };
      continue;
    }
    moveTo(label);
    if (hops > 0 && rules.prefixFilter?.({ start: source, arcs: prefix.arcs, cost }) === false) continue;
    const isStuck = hops > 0 && (!network.isPassable(city) || (city === target && repeatsNoCity(rules.mode)));
    if (hops < rules.maxHops && !isStuck) {
      // Of equal keys the last one in comes out first. Making that the way to the goal keeps free cycles from trapping us.
      const preferred = bound.nextArc?.(city) ?? -1;
      for (let position = network.last[city] - 1; position >= network.first[city]; position--) {
        if (network.arcs[position] !== preferred) extend(label, network.arcs[position]);
      }
      if (preferred >= 0) extend(label, preferred);
    }
    if (city === target && hops >= rules.minHops) queue.push(cost, item + 1);
  }
}
