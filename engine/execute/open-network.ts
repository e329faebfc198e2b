import { adjacencyOf } from '../graph/adjacency.js';
import type { CostEntry } from '../hierarchy/cost-cache.js';
import type { Hierarchy } from '../hierarchy/hierarchy.js';
import { DefectGuard, requireCostProperties } from '../metric/cost-checks.js';
import type { Metric } from '../metric/metric.js';
import { resolveTraversal, type Traversal } from '../metric/traversal.js';
import type { Environment } from '../plan/environment.js';
import type { CostPlan, RoadPlan } from '../plan/route-plan.js';
import type { Task } from '../runtime/task.js';
import { Network } from '../search/network.js';
import type { RouteQuestion } from '../search/rules.js';

/** A plan's roads, ready to search. The run holds all of it, so no write changes it meanwhile. */
export interface OpenNetwork extends Omit<RouteQuestion, 'rules'> {
  readonly shortcuts: Hierarchy | null;
  /** The costs to report, where paths are ranked by length instead. */
  readonly costs: Network | null;
  readonly guard: DefectGuard | null;
}

/** The metric that ranks paths. A default cost or a ban on negative ones gets its own only where it matters. */
export function* acquireMetric(
  cost: CostPlan | null,
  traversal: Traversal,
  environment: Environment,
): Task<[CostEntry, Metric]> {
  const { graph, run, preparer } = environment;
  const cache = preparer.metricsOf(graph);
  if (cost === null) return yield* cache.acquire(graph, traversal, null, run);
  requireCostProperties(graph, traversal.directionOf, cost.properties, cost.at);
  const plain = yield* cache.acquire(graph, traversal, cost.plainRule, run);
  const { rule } = cost;
  const differs = (rule.defaultCost !== null && plain[1].hasDefects) || (rule.rejectsNegative && plain[1].hasNegative);
  return differs ? yield* cache.acquire(graph, traversal, rule, run) : plain;
}

export function* openNetwork(
  plan: RoadPlan,
  maxHops: number,
  wantsHierarchy: boolean,
  environment: Environment,
): Task<OpenNetwork> {
  const { graph, run, preparer } = environment;
  const traversal = resolveTraversal(graph, plan.follow);
  let [entry, metric] = yield* acquireMetric(plan.cost, traversal, environment);
  const lists = run.hold(adjacencyOf(graph));
  const { arcFilter, cityFilter } = plan;
  const { direction } = traversal;
  const { ends } = graph.registry;
  let network = new Network({
    cityCount: graph.cities.slotCount,
    lists,
    ends,
    direction,
    weights: metric.weights,
    isAllOpen: metric.isAllOpen,
    arcFilter,
    cityFilter,
  });
  const guard = metric.hasDefects ? yield* DefectGuard.create(metric, network, maxHops, run, plan.cost?.at) : null;

  let costs: Network | null = null;
  if (plan.cost !== null && !plan.ranksByCost) {
    const priced = network;
    const hasCost = metric.hasDefects ? (arc: number): boolean => priced.weight(arc) !== Infinity : arcFilter;
    [entry, metric] = yield* acquireMetric(null, traversal, environment);
    network = priced.with({ weights: metric.weights, isAllOpen: metric.isAllOpen, arcFilter: hasCost });
    costs = priced;
  }
  const shortcuts = wantsHierarchy ? yield* preparer.hierarchyFor(entry, metric, lists, run) : null;
  const weights = metric.rule === null ? 'UNIT' : metric.hasNegative ? 'ANY_SIGN' : 'NON_NEGATIVE';
  return {
    network,
    weights,
    lightestWeight: metric.lightestWeight,
    isIntegral: metric.isIntegral,
    shortcuts,
    costs,
    guard,
  };
}
