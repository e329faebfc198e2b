import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { costsToAll } from '../hierarchy/one-to-all.js';
import { ROUNDING_NOISE } from '../model/costs.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import type { RouteQuestion } from './rules.js';
import { EXHAUSTED, NO_CITY } from './search-tree.js';

const MAX_EXPANDED = 64;

/** Best paths from one source, with no regard to mode or lower bound. It grows city by city, or at once by a sweep. */
export class PathTree {
  readonly grown: Dijkstra | BreadthFirst;
  /** Costs and parents: those of `grown`, or those that follow a sweep. */
  private labels: CityLabels;
  /** After a sweep that was asked for costs only. */
  private swept: { readonly byRank: Float64Array; readonly rankOfCity: Int32Array } | undefined;
  private hops: CityLabels | undefined;
  private hasSwept = false;
  /** How many cities of a breadth-first search `next` has given. */
  private given = 0;

  constructor(
    private readonly question: RouteQuestion,
    readonly source: number,
    private readonly space: Workspace,
  ) {
    const { network, rules, weights } = question;
    this.grown =
      weights === 'UNIT'
        ? new BreadthFirst(network, [source], rules.maxHops, space)
        : new Dijkstra(network, space).addStart(source);
    this.labels = this.grown.labels;
  }

  /** Whether it holds every city that can be reached. */
  get isWhole(): boolean {
    return this.hasSwept;
  }

  get canSweep(): boolean {
    const { shortcuts, network } = this.question;
    return shortcuts?.coversEveryRoad === true && !network.isFiltered && this.source < shortcuts.topology.size;
  }

  /** The next city in the order of cost, NO_CITY, or EXHAUSTED once all that are left cost more than `ceiling`. */
  next(ceiling: number): number {
    const { grown } = this;
    if (grown instanceof Dijkstra) return grown.queue.minKey > ceiling ? EXHAUSTED : grown.step();
    const { labels } = grown;
    if (this.given === labels.touchedCount) {
      const hasMore = grown.expand(Math.min(this.given, MAX_EXPANDED));
      if (this.given === labels.touchedCount) return hasMore ? NO_CITY : EXHAUSTED;
    }
    return labels.distance[labels.touched[this.given]] > ceiling ? EXHAUSTED : labels.touched[this.given++];
  }

  has(city: number): boolean {
    return this.hasSwept ? this.costTo(city) < Infinity : this.grown.isSettled(city);
  }

  costTo(city: number): number {
    const { swept } = this;
    if (swept === undefined) return this.labels.distance[city];
    return city < swept.rankOfCity.length ? swept.byRank[swept.rankOfCity[city]] : Infinity;
  }

  arcsTo(city: number): number[] {
    return this.labels.arcsTo(city, this.question.network.ends);
  }

  hopsTo(city: number): number {
    const { network, weights } = this.question;
    if (weights === 'UNIT') return this.costTo(city);
    this.hops ??= this.space.labels(network.cityCount);
    const { hops } = this;
    const { parent } = this.labels;
    let known = city;
    let missing = 0;
    for (; hops.distance[known] === Infinity && parent[known] >= 0; known = network.ends[parent[known]]) missing++;
    const total = missing + (parent[known] < 0 ? 0 : hops.distance[known]);
    for (let at = city, count = total; at !== known; at = network.ends[parent[at]]) hops.set(at, count--, -1);
    return total;
  }

  /** Needs `canSweep`. Without `needsPaths`, only `costTo` may be asked afterwards. It may leave the tree as it is. */
  *sweep(needsPaths: boolean): Task<void> {
    const { network, isIntegral } = this.question;
    const hierarchy = this.question.shortcuts as Hierarchy;
    const byRank = yield* costsToAll(hierarchy, this.source, network.flip, this.space);
    const { rankOfCity } = hierarchy.topology;
    // The hierarchy adds up in another order than a path does, which shows in the last digit of a fraction.
    if (isIntegral && !needsPaths) {
      this.swept = { byRank, rankOfCity };
    } else {
      const labels = this.space.labels(network.cityCount);
      labels.set(this.source, 0, -1);
      for (let next = 0; next < labels.touchedCount; yield)
        next = followTightArcs(network, byRank, rankOfCity, labels, next);
      if (labels.touchedCount < countFinite(byRank, rankOfCity.length)) return;
      this.labels = labels;
      this.hops?.clear();
    }
    this.hasSwept = true;
    this.space.run.use('CONTRACTION_HIERARCHY');
  }
}

/** Breadth-first over the arcs that lie on a cheapest path, so that cycles of no cost do no harm. Returns where to go on. */
function followTightArcs(
  network: Network,
  byRank: Float64Array,
  rankOfCity: Int32Array,
  labels: CityLabels,
  from: number,
): number {
  const { first, last, arcs, heads } = network;
  const { distance, touched } = labels;
  let next = from;
  for (; next < labels.touchedCount && next < from + 4 * STEPS_PER_PAUSE; next++) {
    const city = touched[next];
    const best = byRank[rankOfCity[city]];
    for (let position = first[city]; position < last[city]; position++) {
      const head = heads[position];
      if (distance[head] !== Infinity) continue;
      const weight = network.unfilteredWeight(arcs[position]);
      if (weight < Infinity && best + weight <= byRank[rankOfCity[head]] * (1 + ROUNDING_NOISE))
        labels.set(head, distance[city] + weight, arcs[position]);
    }
  }
  return next;
}

function countFinite(values: Float64Array, length: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (values[i] < Infinity) count++;
  return count;
}
