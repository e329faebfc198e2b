import { CityValue } from '../expression/values.js';
import { hierarchyMatrix } from '../hierarchy/cost-matrix.js';
import { costsTie } from '../model/costs.js';
import { limitExceeded } from '../model/limits.js';
import { EVERY_CITY } from '../plan/ends.js';
import type { Environment } from '../plan/environment.js';
import type { RoadPlan, RoutePlan } from '../plan/route-plan.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from '../search/dijkstra.js';
import type { Network } from '../search/network.js';
import { growUntil } from '../search/search-tree.js';
import { findPaths } from './find-paths.js';
import { type OpenNetwork, openNetwork } from './open-network.js';
import { sorted } from './sort.js';

export interface Reach {
  readonly city: CityValue;
  readonly cost: number;
}

/** With negative costs, a cell is what `paths` gives by default: the cheapest path that repeats no city. */
function asRoutePlan(plan: RoadPlan): RoutePlan {
  return {
    ...plan,
    rules: { mode: 'ACYCLIC', minHops: 0, maxHops: Infinity, selection: { count: 1, isGrouped: false } },
  };
}

function* open(
  plan: RoadPlan,
  sources: readonly number[],
  wantsHierarchy: boolean,
  environment: Environment,
): Task<OpenNetwork> {
  const opened = yield* openNetwork(plan, Infinity, wantsHierarchy, environment);
  for (const source of sources) opened.guard?.check(source, environment.run);
  return opened;
}

/** Infinity where there is no path. */
export function* costMatrix(
  plan: RoadPlan,
  sources: number[],
  targets: number[],
  environment: Environment,
  space: Workspace,
): Task<number[][]> {
  const { run } = environment;
  if (sources.length * targets.length > run.limits.maxMatrixCells) {
    throw limitExceeded(
      run.limits,
      'maxMatrixCells',
      `The matrix has ${sources.length} x ${targets.length} cells`,
      'Ask for it in parts',
    );
  }
  const { network, weights, shortcuts } = yield* open(plan, sources, true, environment);
  if (shortcuts?.coversEveryRoad && !network.isFiltered) {
    run.use('CONTRACTION_HIERARCHY');
    return yield* hierarchyMatrix(shortcuts, sources, targets, space);
  }
  if (weights !== 'ANY_SIGN') {
    run.use('DIJKSTRA');
    if (sources.length <= targets.length) return yield* plainMatrix(network, sources, targets, space);
    const columns = yield* plainMatrix(network.reversed(), targets, sources, space);
    return sources.map((_, row) => columns.map((column) => column[row]));
  }
  const rows: number[][] = [];
  for (const source of sources) {
    const costs = new Map<number, number>();
    for (const path of findPaths(asRoutePlan(plan), [source], [...new Set(targets)], environment)) {
      if (path !== undefined) costs.set(path.target.slot, path.cost);
      yield;
    }
    rows.push(targets.map((target) => costs.get(target) ?? Infinity));
  }
  return rows;
}

function* plainMatrix(
  network: Network,
  sources: readonly number[],
  targets: readonly number[],
  space: Workspace,
): Task<number[][]> {
  const search = new Dijkstra(network, space);
  const rows: number[][] = [];
  for (const source of sources) {
    search.clear();
    search.addStart(source);
    for (const target of targets) yield* growUntil(search, target);
    rows.push(targets.map((target) => search.labels.distance[target]));
    yield;
  }
  return rows;
}

export function* reachableCities(
  plan: RoadPlan,
  sources: number[],
  maxCost: number,
  environment: Environment,
  space: Workspace,
): Task<Reach[]> {
  const { graph, run } = environment;
  const { network, weights } = yield* open(plan, sources, false, environment);
  const isWithin = (cost: number): boolean => cost <= maxCost || costsTie(cost, maxCost);
  const reached: Reach[] = [];
  const add = (city: number, cost: number): void => {
    run.countResult(1);
    reached.push({ city: new CityValue(graph, city), cost });
  };
  if (weights === 'ANY_SIGN') {
    const costs = new Map<number, number>();
    for (const path of findPaths(asRoutePlan(plan), [...new Set(sources)], EVERY_CITY, environment)) {
      if (path && isWithin(path.cost))
        costs.set(path.target.slot, Math.min(path.cost, costs.get(path.target.slot) ?? Infinity));
      yield;
    }
    for (const [city, cost] of costs) add(city, cost);
    return yield* sorted(reached, (a, b) => a.cost - b.cost);
  }
  run.use('DIJKSTRA');
  const search = new Dijkstra(network, space);
  for (const source of sources) search.addStart(source);
  for (let steps = 1; search.queue.size > 0 && isWithin(search.queue.minKey); steps++) {
    const city = search.step();
    if (city >= 0) add(city, search.labels.distance[city]);
    if (steps % STEPS_PER_PAUSE === 0) yield;
  }
  return reached;
}
