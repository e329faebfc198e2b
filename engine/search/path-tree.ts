import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { costsToAll } from '../hierarchy/one-to-all.js';
import { ROUNDING_NOISE, withPruningRoom } from '../model/costs.js';
import { countSteps } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from './breadth-first.js';
import { Dijkstra } from './dijkstra.js';
import type { Network } from './network.js';
import type { RouteQuestion } from './rules.js';
import { EXHAUSTED, NO_CITY } from './search-tree.js';

const MAX_EXPANDED = 256;

/** Best paths from one source, with no regard to mode or lower bound. It grows city by city, or at once by a sweep. */
export class PathTree {
  readonly grown: Dijkstra | BreadthFirst;
  /** Costs and parents: those of `grown`, or those that follow a sweep. */
  private labels: CityLabels;
  /** The costs of a sweep, where `labels` hold only the paths that have been asked for since. */
  private swept: { readonly byRank: Float64Array; readonly rankOfCity: Int32Array } | undefined;
  private hops: CityLabels | undefined;
  private backward: Network | undefined;
  /** Cities from a target back towards the source, whose labels are still to be set. */
  private readonly chain: number[] = [];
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

  /** No city that is still to come costs less. */
  get frontier(): number {
    return this.grown instanceof Dijkstra ? this.grown.queue.minKey : 0;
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
    const city = labels.touched[this.given];
    if (ceiling < Infinity && labels.distance[city] > ceiling) return EXHAUSTED;
    this.given++;
    return city;
  }

  has(city: number): boolean {
    return this.hasSwept ? this.roughCostTo(city) < Infinity : this.grown.isSettled(city);
  }

  /** A sweep adds up in another order than a path does, which shows in the last digit of a fraction. */
  roughCostTo(city: number): number {
    const { swept } = this;
    if (swept === undefined) return this.labels.distance[city];
    return city < swept.rankOfCity.length ? swept.byRank[swept.rankOfCity[city]] : Infinity;
  }

  /** For a city that the tree has, as are `arcsTo` and `hopsTo`. */
  costTo(city: number): number {
    return this.question.isIntegral ? this.roughCostTo(city) : this.labelsUpTo(city).distance[city];
  }

  arcsTo(city: number): number[] {
    return this.labelsUpTo(city).arcsTo(city, this.question.network.ends);
  }

  hopsTo(city: number): number {
    const { network, weights } = this.question;
    if (weights === 'UNIT') return this.costTo(city);
    this.hops ??= this.space.labels(network.cityCount);
    const { hops } = this;
    const { parent } = this.labelsUpTo(city);
    let known = city;
    let missing = 0;
    for (; hops.distance[known] === Infinity && parent[known] >= 0; known = network.ends[parent[known]]) missing++;
    const total = missing + (parent[known] < 0 ? 0 : hops.distance[known]);
    for (let at = city, count = total; at !== known; at = network.ends[parent[at]]) hops.set(at, count--, -1);
    return total;
  }

  /** Needs `canSweep`. Without `needsPaths`, only `costTo` may be asked afterwards. It may leave the tree as it is. */
  *sweep(needsPaths: boolean): Task<void> {
    const { network, isIntegral, lightestWeight } = this.question;
    const hierarchy = this.question.shortcuts as Hierarchy;
    const byRank = yield* costsToAll(hierarchy, this.source, network.flip, this.space);
    const { rankOfCity } = hierarchy.topology;
    if (isIntegral && !needsPaths) {
      this.swept = { byRank, rankOfCity };
    } else if (showsInEveryCost(lightestWeight, byRank, rankOfCity.length)) {
      this.swept = { byRank, rankOfCity };
      this.backward = network.reversed();
      this.labels = this.space.labels(network.cityCount);
      this.labels.set(this.source, 0, -1);
      this.hops?.clear();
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

  /** After a sweep, a path is found backwards: every road costs something, so the best way in leads nearer to the source. */
  private labelsUpTo(target: number): CityLabels {
    const { labels, backward, chain } = this;
    const { distance, parent } = labels;
    if (backward === undefined || distance[target] !== Infinity) return labels;
    const { first, last, arcs, heads, ends } = backward;
    let length = 0;
    for (let city = target; distance[city] === Infinity; city = ends[parent[city]]) {
      let best = Infinity;
      for (let position = first[city], end = last[city]; position < end; position++) {
        const cost = this.roughCostTo(heads[position]) + backward.unfilteredWeight(arcs[position]);
        if (cost >= best) continue;
        best = cost;
        parent[city] = arcs[position] ^ 1;
      }
      chain[length++] = city;
    }
    countSteps(length);
    while (length > 0) {
      const city = chain[--length];
      labels.set(city, distance[ends[parent[city]]] + backward.unfilteredWeight(parent[city] ^ 1), parent[city]);
    }
    return labels;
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

/** Whether rounding cannot lose the weight in any of the costs. */
function showsInEveryCost(weight: number, costs: Float64Array, length: number): boolean {
  let highest = 0;
  for (let i = 0; i < length; i++) if (costs[i] > highest && costs[i] < Infinity) highest = costs[i];
  return highest + weight > withPruningRoom(highest);
}

function countFinite(values: Float64Array, length: number): number {
  let count = 0;
  for (let i = 0; i < length; i++) if (values[i] < Infinity) count++;
  return count;
}
