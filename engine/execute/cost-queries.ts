import { Scope } from '../expression/scope.js';
import { CityValue } from '../expression/values.js';
import { costsTie } from '../model/costs.js';
import { limitExceeded } from '../model/limits.js';
import type { PlannedRoads } from '../plan/plan-arguments.js';
import { sorted } from '../runtime/merge-sort.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Dijkstra } from '../search/dijkstra.js';
import { routeAlong } from '../search/route.js';
import { ONE_PATH } from '../search/rules.js';
import { EVERY_CITY } from './ends.js';
import type { Environment } from './environment.js';
import { compileLeg, compilePricing, type RoadChoice } from './leg.js';
import { type OpenNetwork, openNetwork } from './open-network.js';
import { RouteFinder } from './route-finder.js';
import { warnOfMisspelling } from './spelling.js';
import { openSums } from './sums.js';

export interface Reach {
  readonly city: CityValue;
  readonly cost: number;
}

export function chooseRoads({ leg, mentions }: PlannedRoads, environment: Environment): RoadChoice {
  for (const mention of mentions) warnOfMisspelling(mention, environment);
  return compileLeg(leg, new Scope())([], environment);
}

/** With negative costs, a cell is what `paths` gives by default: the cheapest path that repeats no city. */
function finderFor(choice: RoadChoice, environment: Environment): RouteFinder {
  const rules = { mode: 'ACYCLIC', minHops: 0, maxHops: Infinity, selection: ONE_PATH } as const;
  const needs = { inAnyOrder: false, readsPaths: true };
  const request = {
    choice,
    cityFilter: null,
    ranksByCost: true,
    rules,
    budgets: [],
    tradeOff: undefined,
    startCost: undefined,
    needs,
  };
  return new RouteFinder({ ...request, mayReverse: true, isShared: false }, environment);
}

function* open(choice: RoadChoice, sources: readonly number[], environment: Environment): Task<OpenNetwork> {
  const opened = yield* openNetwork(choice, null, true, Infinity, environment);
  for (const source of sources) opened.guard?.check(source, environment.run);
  return opened;
}

/** Infinity where there is no path. */
export function* costMatrix(
  planned: PlannedRoads,
  sources: number[],
  targets: number[],
  environment: Environment,
): Task<number[][]> {
  const { run } = environment;
  if (sources.length * targets.length > run.limits.maxMatrixCells) {
    const problem = `The matrix has ${sources.length} x ${targets.length} cells`;
    throw limitExceeded(run.limits, 'maxMatrixCells', problem, 'Ask for it in parts');
  }
  const choice = chooseRoads(planned, environment);
  const finder = finderFor(choice, environment);
  if (planned.report !== undefined) {
    const pricing = compilePricing(planned.report, planned.leg.roles, new Scope())([], environment);
    const { network: sums, guard } = yield* openSums(pricing, choice, null, Infinity, environment);
    for (const source of sources) guard?.check(source, run);
    return yield* finder.matrixOfPaths(sources, targets, ({ start, arcs }) => routeAlong(sums, start, arcs).cost);
  }
  return yield* finder.matrix(sources, targets);
}

export function* reachableCities(
  choice: RoadChoice,
  sources: number[],
  maxCost: number,
  environment: Environment,
  space: Workspace,
): Task<Reach[]> {
  const { graph, run } = environment;
  const { network, weighed } = yield* open(choice, sources, environment);
  const isWithin = (cost: number): boolean => cost <= maxCost || costsTie(cost, maxCost);
  const reached: Reach[] = [];
  const add = (city: number, cost: number): void => {
    run.countResult(1);
    reached.push({ city: new CityValue(graph, city), cost });
  };
  if (weighed.metric.hasNegative) {
    const costs = new Map<number, number>();
    for (const path of finderFor(choice, environment).paths([...new Set(sources)], EVERY_CITY)) {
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
    if (steps % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
  }
  return reached;
}
