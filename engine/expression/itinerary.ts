import type { JsonObject } from '../graph/properties.js';
import { positionOf } from '../graph/spatial-index.js';
import { costsTie } from '../model/costs.js';
import { PathValue } from './values.js';

export interface PathStep {
  readonly from: number;
  readonly to: number;
  readonly road: number;
  readonly isForward: boolean;
  readonly cost: number;
  readonly totalCost: number;
}

function stepCosts({ arcs, details: { costOfStep } }: PathValue): number[] {
  return arcs.map((arc, index) => costOfStep?.(arc, index) ?? 1);
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Cities and roads by slot. The last total is the path's cost, of which Cypher puts some on the first city. */
export function stepsOf(path: PathValue): PathStep[] {
  const { ends } = path.graph.registry;
  const costs = stepCosts(path);
  const onRoads = sumOf(costs);
  let soFar = costsTie(path.cost, onRoads) ? 0 : path.cost - onRoads;
  return path.arcs.map((arc, index) => {
    soFar += costs[index];
    const totalCost = index === costs.length - 1 ? path.cost : soFar;
    return {
      from: ends[arc],
      to: ends[arc ^ 1],
      road: arc >> 1,
      isForward: (arc & 1) === 0,
      cost: costs[index],
      totalCost,
    };
  });
}

/** The path parted at its stops. */
export function legsOf(path: PathValue): PathValue[] {
  const { graph, arcs, details } = path;
  if (!details.stops?.length) return [path];
  const cuts = [0, ...details.stops, arcs.length];
  const costs = stepCosts(path);
  return cuts.slice(1).map((end, index) => {
    const from = cuts[index];
    const start = from === 0 ? path.start : graph.registry.ends[arcs[from - 1] ^ 1];
    return new PathValue(graph, start, arcs.slice(from, end), sumOf(costs.slice(from, end)), {
      ...details,
      stops: undefined,
    });
  });
}

/** Null where the query names no trade-off. */
export function tradeOffOf({ arcs, details: { tradeOffOfStep } }: PathValue): number | null {
  return tradeOffOfStep === undefined ? null : sumOf(arcs.map((arc) => tradeOffOfStep(arc)));
}

/** A GeoJSON LineString, or a Point at length 0. Null if a city has no coordinates. */
export function geometryOf(path: PathValue): JsonObject | null {
  const coordinates = path.mapCities((city) => positionOf(path.graph, city));
  if (coordinates.includes(null)) return null;
  return path.length === 0 ? { type: 'Point', coordinates: coordinates[0] } : { type: 'LineString', coordinates };
}
