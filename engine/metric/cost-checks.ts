import { describe, type Value } from '../expression/values.js';
import type { Graph } from '../graph/graph.js';
import { type Position, quote, WaylineError } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import type { Run } from '../runtime/run.js';
import type { Task } from '../runtime/task.js';
import { inWorkspace, type Workspace } from '../runtime/workspace.js';
import { BreadthFirst } from '../search/breadth-first.js';
import type { Network } from '../search/network.js';
import { growUntil } from '../search/search-tree.js';
import { ArcState, type CostPolicy, MAX_COST, type Metric } from './metric.js';
import type { Follow } from './traversal.js';

/** For each graph, a road that last had each property. It usually still does, which saves the scan. */
const witnesses = new WeakMap<object, Map<string, number>>();

/** A cost that reads a property which no candidate road has is taken for a typo. */
export function requireCostProperties(graph: Graph, follow: Follow, names: readonly string[], at?: Position): void {
  const { roads } = graph;
  const isCandidate = (road: number): boolean => roads.has(road) && follow(graph.roadLabel(road)) !== null;
  let known = witnesses.get(graph.registry);
  if (known === undefined) {
    known = new Map();
    witnesses.set(graph.registry, known);
  }
  for (const name of names) {
    const hasIt = (road: number): boolean => isCandidate(road) && Object.hasOwn(roads.properties(road), name);
    if (hasIt(known.get(name) ?? 0)) continue;
    let road = 0;
    while (road < roads.slotCount && !hasIt(road)) road++;
    if (road < roads.slotCount) {
      known.set(name, road);
      continue;
    }
    const present = new Set<string>();
    let hasCandidates = false;
    for (road = 0; road < roads.slotCount; road++) {
      if (!isCandidate(road)) continue;
      hasCandidates = true;
      for (const other in roads.properties(road)) present.add(other);
    }
    if (!hasCandidates) return;
    const listed = [...present].slice(0, 10).map(quote).join(', ') || 'no properties';
    const advice = didYouMean(name, present) || ` They have ${listed}.`;
    throw new WaylineError(
      'INVALID_COST',
      `The cost reads ${quote(name)}, which none of these roads has.${advice}`,
      at,
    );
  }
}

export function invalidCost(graph: Graph, road: number, value: unknown, rule: CostPolicy, at?: Position): WaylineError {
  let problem = `is ${describe(value as Value)}, not a finite number. Correct the road, or leave it out with a filter.`;
  if (value instanceof Error) problem = `cannot be computed: ${value.message.split('\n')[0]}`;
  else if (typeof value === 'number' && Number.isFinite(value) && Math.abs(value) > MAX_COST) {
    problem = `is ${value}, too large to add up. Keep costs within ±${MAX_COST}.`;
  } else if (rule.rejectsNegative && (typeof value === 'number' ? value : (rule.defaultCost ?? 0)) < 0) {
    problem = 'is negative, which this dialect does not allow. GQL and the selector arguments take negative costs.';
  }
  return new WaylineError('INVALID_COST', `The cost of ${describeRoad(graph, road)} ${problem}`, at);
}

export function warnOfNullCost(run: Run, graph: Graph, road: number): void {
  if (run.warnings.some(({ code }) => code === 'NULL_COST')) return;
  run.warn(
    'NULL_COST',
    `Roads whose cost is null were skipped, such as ${describeRoad(graph, road)}. ` +
      'Use defaultCost or coalesce() to give them one.',
  );
}

function describeRoad(graph: Graph, road: number): string {
  const [from, to] = [graph.roadFrom(road), graph.roadTo(road)].map((city) => quote(graph.cities.id(city)));
  return `road ${quote(graph.roads.id(road))} from ${from} to ${to}`;
}

/** For each city, the nearest arc in a bad state, and the hops before it; -1 for none. */
interface NearestDefect {
  readonly arc: Int32Array;
  readonly hops: Int32Array;
}

const unfilteredMaps = new WeakMap<Metric, { graph: Graph; byState: Map<ArcState, NearestDefect> }>();

/** Reports the bad costs that a source can reach, whichever algorithm then runs and however far it looks. */
export class DefectGuard {
  private constructor(
    private readonly metric: Metric,
    private readonly nearest: ReadonlyMap<ArcState, NearestDefect>,
    private readonly maxHops: number,
    private readonly at: Position | undefined,
  ) {}

  static *create(metric: Metric, network: Network, maxHops: number, run: Run, at?: Position): Task<DefectGuard> {
    const cached = network.isFiltered ? undefined : unfilteredMaps.get(metric);
    if (cached?.graph === metric.graph) return new DefectGuard(metric, cached.byState, maxHops, at);
    const byState = new Map<ArcState, NearestDefect>();
    for (const state of [ArcState.InvalidCost, ArcState.NullCost]) {
      if (metric.count(state) === 0) continue;
      byState.set(state, yield* inWorkspace(run, (space) => findNearest(metric, network, state, space)));
    }
    if (!network.isFiltered) unfilteredMaps.set(metric, { graph: metric.graph, byState });
    return new DefectGuard(metric, byState, maxHops, at);
  }

  check(source: number, run: Run): void {
    const { graph, rule } = this.metric;
    for (const [state, { arc, hops }] of this.nearest) {
      if (arc[source] < 0 || hops[source] >= this.maxHops) continue;
      const road = arc[source] >> 1;
      if (state === ArcState.NullCost || rule === null) warnOfNullCost(run, graph, road);
      else throw invalidCost(graph, road, rule.evaluator(graph)(arc[source]), rule, this.at);
    }
  }
}

function* findNearest(metric: Metric, network: Network, state: ArcState, space: Workspace): Task<NearestDefect> {
  const { ends, arcFilter, cityCount } = network.parts;
  const nearest = { arc: new Int32Array(cityCount).fill(-1), hops: new Int32Array(cityCount) };
  const starts: number[] = [];
  for (let arc = metric.states.indexOf(state); arc >= 0; arc = metric.states.indexOf(state, arc + 1)) {
    if (nearest.arc[ends[arc]] >= 0 || arcFilter?.(arc) === false) continue;
    nearest.arc[ends[arc]] = arc;
    if (network.isPassable(ends[arc])) starts.push(ends[arc]);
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
