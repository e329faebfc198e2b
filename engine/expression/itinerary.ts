import { courseOf } from '../geo/course.js';
import { lineGeometry } from '../geo/line-geometry.js';
import type { JsonObject } from '../graph/properties.js';
import { type Position, positionOf } from '../graph/spatial-index.js';
import { costsTie } from '../model/costs.js';
import { continuesRoad, type PathValue } from './values.js';

/** The part of an arc that a path travels, between two shares of its length. */
interface Stretch {
  readonly arc: number;
  readonly from: number;
  to: number;
}

export interface PathStep {
  readonly from: number;
  readonly to: number;
  readonly road: number;
  readonly isForward: boolean;
  readonly cost: number;
  readonly totalCost: number;
}

/** The path parted at its stops. */
export function legsOf(path: PathValue): readonly PathValue[] {
  return path.details.legs ?? [path];
}

/** One for each of the path's arcs. */
function stretchesOf(path: PathValue): Stretch[] {
  const stretches: Stretch[] = [];
  let before: PathValue | undefined;
  for (const leg of legsOf(path)) {
    const { entersAt = 0, leavesAt = 1 } = leg.details;
    for (const [index, arc] of leg.arcs.entries()) {
      const to = index === leg.length - 1 ? leavesAt : 1;
      if (index === 0 && continuesRoad(before, leg)) stretches[stretches.length - 1].to = to;
      else stretches.push({ arc, from: index === 0 ? entersAt : 0, to });
    }
    before = leg;
  }
  return stretches;
}

/** The sum of a value of each arc, in proportion to the part travelled. */
export function sumAlong(path: PathValue, valueOfArc: (arc: number) => number): number {
  return stretchesOf(path).reduce((sum, { arc, from, to }) => sum + (to - from) * valueOfArc(arc), 0);
}

/** Cities and roads by slot. The last total is the path's cost, of which Cypher puts some on the first city. */
export function stepsOf(path: PathValue): PathStep[] {
  const { ends } = path.graph.registry;
  const costs = stretchesOf(path).map(
    ({ arc, from, to }, index) => (to - from) * (path.details.costOfStep?.(arc, index) ?? 1),
  );
  const onRoads = costs.reduce((sum, cost) => sum + cost, 0);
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

/** Null where the query names no trade-off. */
export function tradeOffOf(path: PathValue): number | null {
  const { tradeOffOfStep } = path.details;
  return tradeOffOfStep === undefined ? null : sumAlong(path, tradeOffOfStep);
}

/** The shapes of the roads, joined in the order of travel. Null if one is unknown. `count` hears of them as they come. */
export function positionsOf(path: PathValue, count: (positions: number) => void = () => undefined): Position[] | null {
  const start = path.length === 0 ? positionOf(path.graph, path.start) : undefined;
  if (start !== undefined) return start && [start];
  const positions: Position[] = [];
  for (const { arc, from, to } of stretchesOf(path)) {
    const course = courseOf(path.graph, arc, from, to);
    if (course === null) return null;
    count(course.length);
    for (let index = positions.length === 0 ? 0 : 1; index < course.length; index++) positions.push(course[index]);
  }
  return positions;
}

/** A GeoJSON LineString, or a Point for a path without roads. */
export function geometryOf(path: PathValue, count?: (positions: number) => void, isCut = false): JsonObject | null {
  const coordinates = positionsOf(path, count);
  return (
    coordinates &&
    (path.length === 0 ? { type: 'Point', coordinates: coordinates[0] } : lineGeometry(coordinates, isCut))
  );
}
