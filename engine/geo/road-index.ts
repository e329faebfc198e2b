import { adjacencyOf } from '../graph/adjacency.js';
import { CHUNK_SIZE } from '../graph/column.js';
import type { Graph } from '../graph/graph.js';
import { SHAPE_PROPERTY } from '../graph/line-string.js';
import { shapeOf } from '../graph/shapes.js';
import { type Box, positionOf } from '../graph/spatial-index.js';
import { STEPS_PER_PAUSE, type Stream, type Task } from '../runtime/task.js';
import { BoxList, BoxTree } from './box-tree.js';
import { boxAround } from './plane.js';

/** The index of one version. It never changes. */
interface RoadIndex {
  readonly graph: Graph;
  /** All roads, as they were in some version. */
  readonly main: BoxTree;
  /** The roads that lie elsewhere than `main` has them; null for those that lie nowhere. */
  readonly moved: ReadonlyMap<number, Box | null>;
  readonly patch: BoxTree;
}

/** Each write that moves a road rebuilds the patch, so beyond this size it is better to rebuild everything once. */
const maxMoved = (graph: Graph): number => 256 + graph.roads.count / 128;

const byVersion = new WeakMap<Graph, RoadIndex>();
/** For each registry: the index from which the next is derived, and the build that is under way. */
const latest = new WeakMap<object, RoadIndex>();
const builds = new WeakMap<object, Task<void>>();

/**
 * Trees in which every road of this version that has a course is found under the box around it. They may also hold
 * a road where it once was, and slots that the version does not use.
 */
export function* roadTreesOf(graph: Graph): Task<readonly BoxTree[]> {
  const { registry } = graph;
  let index = byVersion.get(graph) ?? null;
  while (index === null) {
    const known = latest.get(registry);
    index = known ? yield* follow(known, graph) : null;
    if (index === null) yield* joinBuild(graph);
    else if (graph.isCommitted && latest.get(registry) === known) latest.set(registry, index);
    index ??= byVersion.get(graph) ?? null;
  }
  byVersion.set(graph, index);
  return [index.main, index.patch];
}

/** All who wait take turns at one build, which so outlives a query that runs out of time. */
function* joinBuild(graph: Graph): Task<void> {
  const { registry } = graph;
  if (byVersion.has(graph)) return;
  const task = builds.get(registry) ?? build(graph);
  builds.set(registry, task);
  while (!task.next().done) yield;
}

function* build(graph: Graph): Task<void> {
  try {
    const list = new BoxList(graph.roads.count);
    for (let road = 0, steps = 0; road < graph.roads.slotCount; road++) {
      const shape = graph.roads.has(road) ? shapeOf(graph, road) : null;
      if (shape !== null) list.add(road, boxAround(shape));
      steps += shape?.length ?? 1;
      if (steps < STEPS_PER_PAUSE) continue;
      steps = 0;
      yield;
    }
    const index = { graph, main: yield* BoxTree.build(list), moved: new Map(), patch: yield* treeOf(new Map()) };
    byVersion.set(graph, index);
    latest.set(graph.registry, index);
  } finally {
    builds.delete(graph.registry);
  }
}

/** The index of another version, older or newer; null if too much differs. */
function* follow(known: RoadIndex, graph: Graph): Task<RoadIndex | null> {
  const changes = new Map<number, Box | null>();
  for (const road of suspects(known.graph, graph)) {
    if (road !== undefined) {
      const box = boxOf(graph, road);
      if (isWithdrawn(known.graph) || !isSameBox(box, boxOf(known.graph, road))) changes.set(road, box);
      if (known.moved.size + changes.size > maxMoved(graph)) return null;
    }
    yield;
  }
  if (changes.size === 0) return { ...known, graph };
  const moved = new Map([...known.moved, ...changes]);
  return { graph, main: known.main, moved, patch: yield* treeOf(moved) };
}

/** The roads that may lie differently in the two versions. */
function* suspects(old: Graph, graph: Graph): Stream<number> {
  for (let chunk = 0; chunk * CHUNK_SIZE < Math.max(old.roads.slotCount, graph.roads.slotCount); chunk++) {
    if (graph.roads.pages[chunk] === old.roads.pages[chunk]) continue;
    const keepsShapes =
      !isWithdrawn(old) && graph.roads.chunk(SHAPE_PROPERTY, chunk) === old.roads.chunk(SHAPE_PROPERTY, chunk);
    const changed = graph.roads.differences(old.roads, chunk, chunk + 1);
    yield* keepsShapes ? changed.filter((road) => graph.roads.has(road) !== old.roads.has(road)) : changed;
    yield;
  }
  for (let chunk = 0; chunk * CHUNK_SIZE < graph.cities.slotCount; chunk++) {
    if (graph.cities.pages[chunk] === old.cities.pages[chunk]) continue;
    for (const city of graph.cities.differences(old.cities, chunk, chunk + 1)) {
      if (!old.cities.has(city) || !graph.cities.has(city)) continue;
      const [was, is] = [positionOf(old, city), positionOf(graph, city)];
      if (was?.[0] !== is?.[0] || was?.[1] !== is?.[1]) yield* adjacencyOf(graph).roadsAt(city);
    }
    yield;
  }
}

/** The slots of such a version may have gone to other roads, so its ends cannot be looked up. */
const isWithdrawn = (graph: Graph): boolean => graph.claim?.state === 'WITHDRAWN';

function boxOf(graph: Graph, road: number): Box | null {
  const shape = graph.roads.has(road) ? shapeOf(graph, road) : null;
  return shape && boxAround(shape);
}

function isSameBox(a: Box | null, b: Box | null): boolean {
  return a?.west === b?.west && a?.south === b?.south && a?.east === b?.east && a?.north === b?.north;
}

function treeOf(boxes: ReadonlyMap<number, Box | null>): Task<BoxTree> {
  const list = new BoxList(boxes.size);
  for (const [road, box] of boxes) if (box !== null) list.add(road, box);
  return BoxTree.build(list);
}
