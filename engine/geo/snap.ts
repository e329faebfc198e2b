import type { Graph } from '../graph/graph.js';
import { shapeOf } from '../graph/shapes.js';
import type { Position } from '../graph/spatial-index.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import { roadTreesOf } from './road-index.js';
import { between, type Foot, metresBetween, milestonesOf, toGap, toMetres, Viewpoint } from './sphere.js';

export interface RoadPlace {
  readonly road: number;
  /** The share of the road's length before the place: exactly 0 or 1 at its ends. */
  readonly at: number;
}

interface Candidate extends Foot {
  readonly road: number;
  readonly shape: readonly Position[];
}

/** Places within this many metres of each other are one. */
const SAME_PLACE = 0.001;

/**
 * The nearest place within `radius` metres on a road that may be used and is not cut off, on each such road that
 * passes over it, in slot order. A road that does so twice comes once. Empty if there is none.
 */
export function* snap(
  graph: Graph,
  point: Position,
  radius: number,
  mayUse: (road: number) => boolean,
): Task<RoadPlace[]> {
  const candidates = yield* nearestRoads(graph, point, radius, mayUse);
  if (candidates.length === 0) return [];
  const { shape, segment, share, gap } = candidates.reduce((best, each) => (each.gap < best.gap ? each : best));
  if (toMetres(gap) > radius + SAME_PLACE / 2) return [];
  const place = between(shape[segment], shape[segment + 1], share);
  const places: RoadPlace[] = [];
  for (const [index, candidate] of candidates.entries()) {
    const at = shareAt(candidate.shape, place);
    if (at !== null) places.push({ road: candidate.road, at });
    if (index % 64 === 63) yield;
  }
  return places;
}

/** The roads that are nearest, or no more than SAME_PLACE farther, in slot order. */
function* nearestRoads(
  graph: Graph,
  point: Position,
  radius: number,
  mayUse: (road: number) => boolean,
): Task<Candidate[]> {
  const viewpoint = new Viewpoint(point);
  const found = new Map<number, Candidate>();
  let limit = toGap(radius + SAME_PLACE);
  let steps = 0;
  for (const tree of yield* roadTreesOf(graph)) {
    if (tree.root < 0) continue;
    const { edges, items } = tree;
    const queue = new PriorityQueue(null);
    queue.push(0, tree.root);
    while (queue.size > 0 && queue.minKey <= limit) {
      if (++steps > STEPS_PER_PAUSE || isPauseDue()) {
        steps = 0;
        yield;
      }
      const node = queue.pop();
      if (node >= items.length) {
        for (let child = tree.firstChild(node); child < tree.firstChild(node + 1); child++) {
          const at = 4 * child;
          const gap = viewpoint.gapToBox(edges[at], edges[at + 1], edges[at + 2], edges[at + 3]);
          if (gap <= limit) queue.push(gap, child);
        }
        continue;
      }
      const road = items[node];
      if (!graph.roads.has(road) || graph.roads.value(road, 'cut_off') === true || !mayUse(road)) continue;
      const shape = shapeOf(graph, road);
      if (shape === null) continue;
      steps += shape.length;
      const foot = viewpoint.footOn(shape, limit);
      if (foot === null) continue;
      found.set(road, { road, shape, gap: foot.gap, segment: foot.segment, share: foot.share });
      limit = Math.min(limit, toGap(toMetres(foot.gap) + SAME_PLACE));
    }
  }
  return [...found.values()].filter(({ gap }) => gap <= limit).sort((a, b) => a.road - b.road);
}

/** Null unless the line passes over the place. */
function shareAt(line: readonly Position[], place: Position): number | null {
  if (metresBetween(line[0], place) <= SAME_PLACE) return 0;
  if (metresBetween(line[line.length - 1], place) <= SAME_PLACE) return 1;
  const foot = new Viewpoint(place).footOn(line, toGap(SAME_PLACE));
  if (foot === null) return null;
  const milestones = milestonesOf(line);
  const before = milestones[foot.segment];
  return (before + foot.share * (milestones[foot.segment + 1] - before)) / milestones[line.length - 1];
}
