import { CHUNK_BITS, CHUNK_MASK } from './column.js';
import type { Graph } from './graph.js';
import { isLineString, type LinePoint, type LineString, SHAPE_PROPERTY } from './line-string.js';
import { type Position, positionOf } from './spatial-index.js';

export const METRES_PER_DEGREE = 111_195;
/** Rounding both a city and the end of a line to five decimals parts them by up to 1.6 m. */
const TOLERATED_METRES = 2;

/** A road's course from its `from` city to its `to` city: straight unless it has a shape. Null if that is unknown. */
export function shapeOf(graph: Graph, road: number): readonly Position[] | null {
  const from = positionOf(graph, graph.roadFrom(road));
  const to = positionOf(graph, graph.roadTo(road));
  const line = lineOf(graph, road);
  return line !== null && joins(line, from, to) ? line : from && to && [from, to];
}

/** Whether the value, as the property of a road between these two cities, is that road's shape. */
export function isShapeBetween(graph: Graph, from: number, to: number, value: unknown): value is LineString {
  return isLineString(value) && joins(value.coordinates, positionOf(graph, from), positionOf(graph, to));
}

/** The properties of the road back along the one from `from` to `to`: the same, but for a shape, which is reversed. */
export function returnRoadProperties(
  graph: Graph,
  from: number,
  to: number,
  properties: Readonly<Record<string, unknown>>,
): Readonly<Record<string, unknown>> {
  const shape = properties[SHAPE_PROPERTY];
  if (!isShapeBetween(graph, from, to, shape)) return properties;
  return { ...properties, [SHAPE_PROPERTY]: { ...shape, coordinates: shape.coordinates.toReversed() } };
}

function lineOf({ roads }: Graph, road: number): Position[] | null {
  const [chunk, offset] = [roads.chunk(SHAPE_PROPERTY, road >> CHUNK_BITS), road & CHUNK_MASK];
  if (chunk === undefined) return null;
  if (chunk.kind === 'shape' && chunk.lines.sizeAt(offset) > 0) return chunk.lines.positionsAt(offset) as Position[];
  const value = roads.value(road, SHAPE_PROPERTY);
  return isLineString(value) ? value.coordinates.map(([longitude, latitude]) => [longitude, latitude]) : null;
}

function joins(line: readonly LinePoint[], from: Position | null, to: Position | null): boolean {
  return isAt(line[0], from) && isAt(line[line.length - 1], to);
}

/** A city without a position may be anywhere. */
function isAt(point: LinePoint, city: Position | null): boolean {
  if (city === null || (point[0] === city[0] && point[1] === city[1])) return true;
  const apart = Math.abs(point[0] - city[0]);
  const east = Math.min(apart, 360 - apart) * Math.cos((city[1] * Math.PI) / 180);
  return Math.hypot(east, point[1] - city[1]) * METRES_PER_DEGREE <= TOLERATED_METRES;
}
