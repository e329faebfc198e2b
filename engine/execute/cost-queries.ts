import { sumAlong } from '../expression/itinerary.js';
import { Scope } from '../expression/scope.js';
import { CityValue } from '../expression/values.js';
import { drawArea, type Stretch } from '../geo/service-area.js';
import type { JsonObject } from '../graph/properties.js';
import { badArgument } from '../model/arguments.js';
import { withTies } from '../model/costs.js';
import { limitExceeded } from '../model/limits.js';
import type { PlannedRoads } from '../plan/plan-arguments.js';
import type { Whereabouts } from '../plan/requests.js';
import { sorted } from '../runtime/merge-sort.js';
import { isPauseDue } from '../runtime/stretch.js';
import { collect, STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { inWorkspace } from '../runtime/workspace.js';
import { costsFromPlace } from '../search/from-place.js';
import { asPlace, type Place, type Spot } from '../search/places.js';
import { ONE_PATH } from '../search/rules.js';
import { followUpDoubts } from './empty-answers.js';
import { EVERY_CITY } from './ends.js';
import type { Environment } from './environment.js';
import { compileLeg, compilePricing, type RoadChoice } from './leg.js';
import { matrixOfPaths, matrixOfRanks } from './matrices.js';
import { weigh } from './open-network.js';
import { withoutArea } from './points.js';
import { isRestricted } from './restrictions.js';
import { endsOf, RouteFinder } from './route-finder.js';
import { warnOfMisspelling } from './spelling.js';
import { openSums } from './sums.js';

export interface Reach {
  readonly city: CityValue;
  readonly cost: number;
}

export interface ServiceArea {
  readonly maxCost: number;
  readonly geometry: JsonObject;
}

const BYTES_PER_REACH = 80;
const MAX_AREAS = 32;

export function chooseRoads({ leg, mentions, avoidArea }: PlannedRoads, environment: Environment): RoadChoice {
  for (const mention of mentions) warnOfMisspelling(mention, environment);
  const choice = compileLeg(leg, new Scope())([], environment);
  return avoidArea ? withoutArea(choice, avoidArea, environment.graph) : choice;
}

/** With negative costs, a cost is that of the path which `paths` gives by default. Otherwise any legal walk counts. */
export function* finderFor(planned: PlannedRoads, environment: Environment): Task<RouteFinder> {
  const choice = chooseRoads(planned, environment);
  const obeysRestrictions = isRestricted(environment, [choice.traversal]);
  const hasNegative =
    obeysRestrictions && (yield* weigh(choice.traversal, choice.pricing, environment)).metric.hasNegative;
  const mode = obeysRestrictions ? (hasNegative ? 'TRAIL' : 'WALK') : 'ACYCLIC';
  const request = {
    choice,
    cityFilter: null,
    ranksByCost: true,
    rules: { mode, minHops: 0, maxHops: Infinity, selection: ONE_PATH },
    obeysRestrictions,
    budgets: [],
    tradeOff: undefined,
    startCost: undefined,
    needs: { inAnyOrder: false, readsPaths: true },
  } as const;
  return new RouteFinder({ ...request, mayReverse: true, isShared: false }, environment);
}

/** Infinity where there is no path. */
export function* costMatrix(
  planned: PlannedRoads,
  from: Whereabouts,
  to: Whereabouts,
  environment: Environment,
): Task<number[][]> {
  const { run } = environment;
  if (from.length * to.length > run.limits.maxMatrixCells) {
    const problem = `The matrix has ${from.length} x ${to.length} cells`;
    throw limitExceeded(run.limits, 'maxMatrixCells', problem, 'Ask for it in parts');
  }
  const finder = yield* finderFor(planned, environment);
  const [sources, targets] = [yield* finder.locate(from, 'start'), yield* finder.locate(to, 'end')];
  if (planned.report === undefined) return yield* matrixOfRanks(finder, sources, targets);
  const pricing = compilePricing(planned.report, planned.leg.roles, new Scope())([], environment);
  const { network: sums, guard } = yield* openSums(pricing, finder.request.choice, null, Infinity, environment);
  for (const source of sources) for (const { city } of asPlace(source).entries) guard?.check(city, run);
  return yield* matrixOfPaths(finder, sources, targets, (path) => sumAlong(path, (arc) => sums.weight(arc)));
}

export function* reachableCities(
  planned: PlannedRoads,
  from: Whereabouts,
  maxCost: number,
  environment: Environment,
): Task<Reach[]> {
  const finder = yield* finderFor(planned, environment);
  const { graph, run } = environment;
  const reached = yield* costsWithin(
    finder,
    yield* finder.locate(from, 'start'),
    maxCost,
    () => run.countResult(1),
    environment,
  );
  return reached.map(([city, cost]) => ({ city: new CityValue(graph, city), cost }));
}

/** Cheapest first. */
function* costsWithin(
  finder: RouteFinder,
  sources: readonly Spot[],
  maxCost: number,
  onEach: () => void,
  { run }: Environment,
): Task<(readonly [city: number, cost: number])[]> {
  const question = yield* finder.questionFrom(sources, EVERY_CITY);
  const ceiling = withTies(maxCost);
  if (question.weights !== 'ANY_SIGN')
    return yield* inWorkspace(run, (space) =>
      collect(costsFromPlace(question, allOf(sources), ceiling, space), onEach),
    );
  const costs = new Map<number, number>();
  for (const source of new Set(sources)) {
    for (const path of finder.paths(endsOf(source), EVERY_CITY)) {
      yield;
      if (path === undefined || path.cost > Math.min(ceiling, costs.get(path.target.slot) ?? Infinity)) continue;
      if (costs.size < costs.set(path.target.slot, path.cost).size) onEach();
    }
  }
  return yield* sorted([...costs], (a, b) => a[1] - b[1]);
}

const allOf = (spots: readonly Spot[]): Place => ({
  entries: spots.flatMap((spot) => asPlace(spot).entries),
  exits: [],
});

/** Each holds the cities within its cost, and the roads out of them as far as the rest of the cost lasts. */
export function* serviceAreas(
  planned: PlannedRoads,
  from: Whereabouts,
  maxCosts: readonly number[],
  environment: Environment,
): Task<ServiceArea[]> {
  const { graph, run } = environment;
  if (maxCosts.length > MAX_AREAS)
    throw badArgument(`\`maxCosts\` takes up to ${MAX_AREAS} costs, not ${maxCosts.length}.`);
  const finder = yield* finderFor(planned, environment);
  const sources = yield* finder.locate(from, 'start');
  const reached = yield* costsWithin(
    finder,
    sources,
    Math.max(-Number.MAX_VALUE, ...maxCosts),
    () => run.charge(4 * BYTES_PER_REACH),
    environment,
  );
  if (reached.length <= allOf(sources).entries.length) yield* followUpDoubts(run);
  const { network } = yield* finder.questionFrom(sources);
  const areas: ServiceArea[] = [];
  for (const maxCost of maxCosts) {
    const [cities, stretches]: [number[], Stretch[]] = [[], []];
    const follow = (arc: number, at: number, cost: number): void => {
      const weight = arc < 0 || cost > maxCost ? Infinity : network.weight(arc);
      if (weight < Infinity)
        stretches.push({ arc, from: at, to: weight > 0 ? Math.min(1, at + (maxCost - cost) / weight) : 1 });
    };
    for (const { arc, at } of allOf(sources).entries) follow(arc, at, 0);
    for (const [city, cost] of reached) {
      if (cost > withTies(maxCost)) break;
      for (let position = network.first[city]; position < network.last[city]; position++)
        follow(network.arcs[position], 0, cost);
      if (cities.push(city) % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    }
    areas.push({ maxCost, geometry: yield* drawArea(graph, cities, stretches, run) });
  }
  return areas;
}
