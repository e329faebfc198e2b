import type { Graph } from './graph.js';
import { type Position, positionOf } from './spatial-index.js';

/** A road's course from its `from` city to its `to` city: straight unless it has a shape. Null if that is unknown. */
export function shapeOf(graph: Graph, road: number): readonly Position[] | null {
  const geometry = graph.roads.value(road, 'geometry') as { type?: string; coordinates?: Position[] } | null;
  if (geometry?.type === 'LineString' && geometry.coordinates) return geometry.coordinates;
  const [from, to] = [positionOf(graph, graph.roadFrom(road)), positionOf(graph, graph.roadTo(road))];
  return from && to && [from, to];
}
