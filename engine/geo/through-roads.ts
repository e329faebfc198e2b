import { type Adjacency, adjacencyOf } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import type { Run } from '../runtime/run.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { BoxTree } from './box-tree.js';
import { roadTreesOf } from './road-index.js';

// Main roads have few junctions, so paths with the fewest roads gather on them. That tells them apart without any class.

const MIN_ROADS = 5000;
/** A denser graph, such as one of flights, is no street map. */
const MAX_ROADS_PER_CITY = 5;
const TREES = 32;
/** Fewer trees are grown where they would look at more roads than this. */
const MAX_WORK = 60_000_000;
/** A branch counts in full from this many times the square root of the cities. Uncapped, roads at the roots would win. */
const FULL_BRANCH = 2.5;
/** The mean share of a full branch that a road carries, for each prominence above 0. */
const THRESHOLDS = [0.08, 0.3];
const BYTES_PER_CITY = 12;
const BYTES_PER_ROAD = 5;
const NONE = new Uint8Array(0);

/** Kept as long as the road index, so that a few writes neither repeat the work nor change the picture. */
const surveys = new WeakMap<BoxTree, { readonly task: Task<void>; readonly prominences: Uint8Array }>();

/** For each road from 0 to 2. Roads beyond its length have 0. */
export function* prominencesOf(graph: Graph, run: Run): Task<Uint8Array> {
  const { cities, roads } = graph;
  if (roads.count < MIN_ROADS || roads.count > MAX_ROADS_PER_CITY * cities.count) return NONE;
  const [index] = yield* roadTreesOf(graph);
  let survey = surveys.get(index);
  if (survey === undefined) {
    run.charge(BYTES_PER_CITY * cities.slotCount + BYTES_PER_ROAD * roads.slotCount);
    const prominences = new Uint8Array(roads.slotCount);
    survey = { task: rate(graph, prominences), prominences };
    surveys.set(index, survey);
  }
  // All who wait take turns at it, so it outlives a query that runs out of time.
  while (!survey.task.next().done) yield;
  return survey.prominences;
}

function* rate(graph: Graph, prominences: Uint8Array): Task<void> {
  const { cities, roads } = graph;
  const trees = Math.max(4, Math.min(TREES, Math.floor(MAX_WORK / roads.count)));
  const loads = new Float32Array(roads.slotCount);
  const [order, via, sizes] = [0, 1, 2].map(() => new Int32Array(cities.slotCount));
  const adjacency = adjacencyOf(graph);
  const { ends } = graph.registry;
  const full = FULL_BRANCH * Math.sqrt(cities.count);
  adjacency.readers++;
  try {
    for (let tree = 1; tree <= trees; tree++) {
      order[0] = Math.floor(((tree * 0.618033988749895) % 1) * cities.slotCount);
      for (let i = (yield* growTree(adjacency, order, via, sizes)) - 1; i > 0; i--) {
        const city = order[i];
        sizes[ends[via[city]]] += sizes[city];
        loads[via[city] >> 1] += Math.min(1, sizes[city] / full) / trees;
        if (i % STEPS_PER_PAUSE === 0) yield;
      }
    }
  } finally {
    adjacency.readers--;
  }
  for (let road = 0; road < loads.length; road++) {
    while (loads[road] >= THRESHOLDS[prominences[road]]) prominences[road]++;
    if (road % STEPS_PER_PAUSE === 0) yield;
  }
}

/** Breadth first from `order[0]`, in either direction. Returns how many cities it reached; each has size 1. */
function* growTree(adjacency: Adjacency, order: Int32Array, via: Int32Array, sizes: Int32Array): Task<number> {
  const { start, end, arcs, heads } = adjacency;
  sizes.fill(0)[order[0]] = 1;
  let count = 1;
  for (let i = 0; i < count; i++) {
    const [city, firstChild] = [order[i], count];
    for (let position = start[city]; position < end[city]; position++) {
      const head = heads[position];
      // Of the roads between two cities, the first takes the load of both directions.
      if (sizes[head] === 0) order[count++] = head;
      else if (sizes[head] > 0 || via[head] < arcs[position]) continue;
      via[head] = arcs[position];
      sizes[head] = -1;
    }
    for (let child = firstChild; child < count; child++) sizes[order[child]] = 1;
    if (i % STEPS_PER_PAUSE === 0) yield;
  }
  return count;
}
