import type { Graph } from '../graph/graph.js';
import { type CostOrigin, invalidCost, warnOfNullCost } from '../metric/cost-checks.js';
import { ArcState, type Metric } from '../metric/metric.js';
import type { Run } from '../runtime/run.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from '../search/breadth-first.js';
import type { Network } from '../search/network.js';
import { growUntil } from '../search/search-tree.js';

/** For each city, the nearest arc in a bad state, and the hops before it; -1 for none. */
interface NearestDefect {
  readonly arc: Int32Array;
  readonly hops: Int32Array;
}

const unfilteredMaps = new WeakMap<Metric, { graph: Graph; flip: number; byState: Map<ArcState, NearestDefect> }>();

/** Reports the bad costs that a source can reach, whichever algorithm then runs and however far it looks. */
export class DefectGuard {
  private constructor(
    private readonly metric: Metric,
    private readonly nearest: ReadonlyMap<ArcState, NearestDefect>,
    private readonly maxHops: number,
    private readonly origin: CostOrigin,
  ) {}

  static *create(metric: Metric, network: Network, maxHops: number, run: Run, origin: CostOrigin): Task<DefectGuard> {
    const cached = network.isFiltered ? undefined : unfilteredMaps.get(metric);
    if (cached?.graph === metric.graph && cached.flip === network.flip)
      return new DefectGuard(metric, cached.byState, maxHops, origin);
    const byState = new Map<ArcState, NearestDefect>();
    for (const state of [ArcState.InvalidCost, ArcState.NullCost]) {
      if (metric.count(state) === 0) continue;
      byState.set(state, yield* inWorkspace(run, (space) => findNearest(metric, network, state, space)));
    }
    if (!network.isFiltered) unfilteredMaps.set(metric, { graph: metric.graph, flip: network.flip, byState });
    return new DefectGuard(metric, byState, maxHops, origin);
  }

  check(source: number, run: Run): void {
    const { graph, rule } = this.metric;
    for (const [state, { arc, hops }] of this.nearest) {
      if (arc[source] < 0 || hops[source] >= this.maxHops) continue;
      const road = arc[source] >> 1;
      if (state === ArcState.NullCost || rule === null) warnOfNullCost(run, graph, road);
      else throw invalidCost(graph, road, rule.sourceOn(graph).ofArc(arc[source]), rule, this.origin);
    }
  }
}

function* findNearest(metric: Metric, network: Network, state: ArcState, space: Workspace): Task<NearestDefect> {
  const { ends, arcFilter, cityCount } = network.parts;
  const nearest = { arc: new Int32Array(cityCount).fill(-1), hops: new Int32Array(cityCount) };
  const starts: number[] = [];
  for (let arc = metric.states.indexOf(state); arc >= 0; arc = metric.states.indexOf(state, arc + 1)) {
    if (isPauseDue()) yield;
    const tail = ends[arc ^ network.flip];
    if (nearest.arc[tail] >= 0 || arcFilter?.(arc) === false) continue;
    nearest.arc[tail] = arc;
    if (network.isPassable(tail)) starts.push(tail);
  }
  const search = new BreadthFirst(network.reversed(), starts, Infinity, space);
  yield* growUntil(search, -1);
  const { touched, touchedCount, parent, distance } = search.labels;
  for (let i = starts.length; i < touchedCount; i++) {
    const city = touched[i];
    if (nearest.arc[city] >= 0) continue;
    nearest.arc[city] = nearest.arc[ends[parent[city]]];
    nearest.hops[city] = distance[city];
  }
  return nearest;
}
