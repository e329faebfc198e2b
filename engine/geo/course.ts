import type { Graph } from '../graph/graph.js';
import { shapeOf } from '../graph/shapes.js';
import type { Position } from '../graph/spatial-index.js';
import { between, milestonesOf } from './sphere.js';

/** A cut this near to a corner, as a share of the length, is that corner: the difference is rounding. */
const ROUNDING = 1e-12;

/**
 * The part of an arc's shape between two shares of its length, in the order of travel: at least two positions.
 * Null if the road's course is unknown.
 */
export function courseOf(graph: Graph, arc: number, from = 0, to = 1): Position[] | null {
  const shape = shapeOf(graph, arc >> 1);
  if (shape === null) return null;
  const line = arc & 1 ? shape.toReversed() : shape.slice();
  if (from <= 0 && to >= 1) return line;
  const milestones = milestonesOf(line);
  const length = milestones[line.length - 1];
  const slack = ROUNDING * length;
  const placeAt = (share: number): Position => {
    if (share >= 1) return line[line.length - 1];
    const metres = share * length;
    const next = milestones.findIndex((milestone) => milestone >= metres - slack);
    if (milestones[next] <= metres + slack) return line[next];
    const before = milestones[next - 1];
    return between(line[next - 1], line[next], (metres - before) / (milestones[next] - before));
  };
  const corners = line.filter((_, i) => milestones[i] > from * length + slack && milestones[i] < to * length - slack);
  return [placeAt(from), ...corners, placeAt(to)];
}
