import { property, variable } from '../expression/nodes.js';
import { adjacencyOf } from '../graph/adjacency.js';
import { type CostEntry, costKey } from '../hierarchy/cost-cache.js';
import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { Cost } from '../metric/cost.js';
import { requireCostProperties } from '../metric/cost-checks.js';
import type { Metric } from '../metric/metric.js';
import { ROAD } from '../metric/roles.js';
import { scaleBetween } from '../metric/scale.js';
import { oppositeOf, type Traversal } from '../metric/traversal.js';
import type { Task } from '../runtime/task.js';
import { Network } from '../search/network.js';
import type { Guide } from '../search/rules.js';
import { DefectGuard } from './defect-guard.js';
import type { CityTest } from './ends.js';
import type { Environment } from './environment.js';
import type { Pricing, RoadChoice } from './leg.js';

/** A leg's weights. The run holds them, so no write changes them meanwhile. */
export interface Weighed {
  readonly entry: CostEntry;
  readonly metric: Metric;
  /** 1 where the leg follows the metric's roads backwards, so that both directions share weights and hierarchy. */
  readonly flip: 0 | 1;
}

/** A leg's roads, ready to search. */
export interface OpenNetwork {
  readonly network: Network;
  /** What ranks the paths. */
  readonly weighed: Weighed;
  /** The costs to report, where paths are ranked by length instead. */
  readonly costs: Network | null;
  readonly guard: DefectGuard | null;
}

/** With a looser bound, A* settles nearly as many cities as a plain search, and takes longer for each. */
const MIN_GUIDE_FIT = 0.7;

/** A default cost or a ban on negative ones gets a metric of its own only where it matters. */
export function* weigh(given: Traversal, pricing: Pricing | null, environment: Environment): Task<Weighed> {
  const { graph, run, preparer } = environment;
  const cache = preparer.metricsOf(graph);
  const flip = given.direction === 'INBOUND' && !pricing?.cost.namesCities ? 1 : 0;
  const traversal = flip === 0 ? given : oppositeOf(graph, given);
  if (pricing !== null) requireCostProperties(graph, traversal.directionOf, pricing.required, pricing);
  let [entry, metric] = yield* cache.acquire(graph, traversal, pricing?.cost.rule(graph) ?? null, run);
  if (
    pricing &&
    ((pricing.defaultCost !== null && metric.hasDefects) || (pricing.rejectsNegative && metric.hasNegative))
  )
    [entry, metric] = yield* cache.acquire(graph, traversal, pricing.cost.rule(graph, pricing), run);
  return { entry, metric, flip };
}

const ONE_FOR_ALL = Float64Array.of(1);

/** Counts roads without an array of weights, which takes longer to make than a search. Null unless all go one way. */
export function countingNetwork(
  { traversal, pricing, arcFilter }: RoadChoice,
  cityFilter: CityTest | null,
  environment: Environment,
): Network | null {
  if (pricing !== null || traversal.labels !== null || traversal.direction === 'ANY') return null;
  return networkOf(
    { metric: { traversal, weights: ONE_FOR_ALL, isAllOpen: true }, flip: 0 },
    arcFilter,
    cityFilter,
    environment,
  );
}

export function networkOf(
  { metric, flip }: { readonly metric: Pick<Metric, 'traversal' | 'weights' | 'isAllOpen'>; readonly flip: 0 | 1 },
  arcFilter: RoadChoice['arcFilter'],
  cityFilter: CityTest | null,
  { graph, run }: Environment,
): Network {
  const parts = {
    cityCount: graph.cities.slotCount,
    lists: run.hold(adjacencyOf(graph)),
    ends: graph.registry.ends,
    direction: metric.traversal.direction,
    weights: metric.weights,
    isAllOpen: metric.isAllOpen,
    arcFilter: flip === 0 || arcFilter === null ? arcFilter : (arc: number): boolean => arcFilter(arc ^ 1),
    cityFilter,
  };
  return new Network(parts, flip);
}

export function* openNetwork(
  { traversal, pricing, arcFilter }: RoadChoice,
  cityFilter: CityTest | null,
  ranksByCost: boolean,
  maxHops: number,
  environment: Environment,
): Task<OpenNetwork> {
  const weighed = yield* weigh(traversal, pricing, environment);
  const { metric } = weighed;
  const network = networkOf(weighed, arcFilter, cityFilter, environment);
  const guard =
    pricing && metric.hasDefects ? yield* DefectGuard.create(metric, network, maxHops, environment.run, pricing) : null;
  if (pricing === null || ranksByCost) return { network, weighed, costs: null, guard };
  const hasCost = metric.hasDefects ? (arc: number): boolean => network.weight(arc) !== Infinity : arcFilter;
  const unit = yield* weigh(traversal, null, environment);
  return { network: networkOf(unit, hasCost, cityFilter, environment), weighed: unit, costs: network, guard };
}

/** The weights' own hierarchy, if it can be had at once. */
export function hierarchyOf({ entry, metric }: Weighed, { graph, run, preparer }: Environment): Task<Hierarchy | null> {
  return preparer.hierarchyFor(entry, metric, run.hold(adjacencyOf(graph)), run);
}

/** For weights without a hierarchy: that of the prepared cost which bounds them most closely, and that cost's weights. */
export function* borrowGuide(
  { entry: own, metric, flip }: Weighed,
  pricing: Pricing | null,
  environment: Environment,
): Task<(Guide & { readonly base: Weighed }) | null> {
  const { graph, run, preparer } = environment;
  const cache = preparer.metricsOf(graph);
  if (pricing === null || metric.hasNegative || preparer.preparedCount(graph) === 0) return null;
  const { hierarchy: status } = run;
  // After a start, a prepared cost is known only by its key. The likely ones are those that this cost is made of.
  for (const name of new Set(pricing.cost.properties)) {
    const cost = new Cost(property(variable(ROAD), name));
    if (!preparer.isRestored(graph, costKey(metric.traversal, cost.rule(graph)))) continue;
    yield* hierarchyOf(yield* weigh(metric.traversal, { ...pricing, cost, required: [] }, environment), environment);
  }
  let best: { base: Weighed; factor: number; fit: number } | undefined;
  for (const { metric: known } of cache
    .prepared()
    .filter((entry) => entry !== own)
    .slice(-MAX_CANDIDATES)) {
    const [entry, other] = yield* cache.acquire(graph, known.traversal, known.rule, run);
    const scale = other.hasNegative ? undefined : yield* scaleBetween(metric, other, 0);
    if (scale && scale.fit >= (best?.fit ?? MIN_GUIDE_FIT)) best = { base: { entry, metric: other, flip }, ...scale };
  }
  const hierarchy = best && (yield* hierarchyOf(best.base, environment));
  run.hierarchy = status;
  return best && hierarchy ? { hierarchy, factor: best.factor, base: best.base } : null;
}

const MAX_CANDIDATES = 4;
