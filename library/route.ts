import { geometryOf, legsOf, type PathValue, stepsOf, tradeOffOf } from '../engine/engine.js';

export interface Route {
  readonly cost: number;
  readonly length: number;
  readonly cityIds: string[];
  readonly roadIds: string[];
  /** Only for the selector PARETO. */
  readonly tradeOff?: number;
  /** These three are made when read, and are not enumerable. */
  readonly geometry: object | null;
  readonly steps: RouteStep[];
  readonly legs: Route[];
}

interface RouteStep {
  readonly fromId: string;
  readonly toId: string;
  readonly roadId: string;
  readonly isForward: boolean;
  readonly cost: number;
  readonly totalCost: number;
}

export function routeOf(path: PathValue): Route {
  const { cost, length, cityIds, roadIds } = path;
  const tradeOff = tradeOffOf(path);
  const route = tradeOff === null ? { cost, length, cityIds, roadIds } : { cost, length, cityIds, roadIds, tradeOff };
  return Object.defineProperties(route, {
    geometry: { get: () => geometryOf(path) },
    steps: { get: () => routeSteps(path) },
    legs: { get: () => legsOf(path).map(routeOf) },
  }) as Route;
}

function routeSteps(path: PathValue): RouteStep[] {
  const { cities, roads } = path.graph;
  return stepsOf(path).map(({ from, to, road, ...rest }) => ({
    fromId: cities.id(from),
    toId: cities.id(to),
    roadId: roads.id(road),
    ...rest,
  }));
}
