import { isDeepStrictEqual } from 'node:util';
import type { Graph } from './graph.js';
import { returnRoadProperties } from './shapes.js';

// Nothing stored links the halves of a two-way road. They join the same cities in opposite directions, and their ids
// tell the rest: "a7" and "a7:back"; or, where an import or an earlier release generated both, "_r7" and "_r8".

const BACK = ':back';
const GENERATED_ID = /^_r([1-9]\d{0,14})$/;

/** The pairs in long runs, so that each run is gone through once. */
const knownPairs = new WeakMap<Graph, Map<number, number>>();

export function returnRoadId(id: string | undefined): string | undefined {
  return id === undefined ? undefined : id + BACK;
}

/** The other half of a two-way road, or -1. The version must be one that no longer changes. */
export function backOf(graph: Graph, road: number): number {
  const id = graph.roads.id(road);
  // Of "a", "a:back" and "a:back:back", the first two belong together.
  let [first, steps] = [id, 0];
  for (let at = road; first.endsWith(BACK); steps++) {
    first = first.slice(0, -BACK.length);
    at = opposite(graph, at, first);
    if (at < 0) break;
  }
  if (steps % 2 === 1) return graph.roads.find(id.slice(0, -BACK.length));
  const named = opposite(graph, road, id + BACK);
  return named >= 0 ? named : generatedBackOf(graph, road);
}

/** Whether `back` is what inserting `road` both ways would give. */
export function isMirrored(graph: Graph, road: number, back: number): boolean {
  const [from, to] = [graph.roadFrom(road), graph.roadTo(road)];
  const mirrored = returnRoadProperties(graph, from, to, graph.roads.properties(road));
  return (
    isOpposite(graph, road, back) &&
    graph.roadLabel(road) === graph.roadLabel(back) &&
    isDeepStrictEqual(mirrored, graph.roads.properties(back))
  );
}

export function isOpposite(graph: Graph, road: number, other: number): boolean {
  return graph.roadFrom(road) === graph.roadTo(other) && graph.roadTo(road) === graph.roadFrom(other);
}

/** The road with this id if it runs against `road`, or -1. */
function opposite(graph: Graph, road: number, id: string): number {
  const other = graph.roads.find(id);
  return other >= 0 && isOpposite(graph, road, other) ? other : -1;
}

/** The road with the next or the previous generated id, if that could be the other half; or -1. */
function neighbour(graph: Graph, road: number, step: 1 | -1): number {
  const number = GENERATED_ID.exec(graph.roads.id(road))?.[1];
  if (number === undefined) return -1;
  const id = `_r${Number(number) + step}`;
  const other = opposite(graph, road, id);
  const fits = other >= 0 && graph.roadLabel(other) === graph.roadLabel(road) && opposite(graph, other, id + BACK) < 0;
  return fits ? other : -1;
}

/** Parallel roads make a run in which each could go with either neighbour. Those that mirror each other pair first. */
function generatedBackOf(graph: Graph, road: number): number {
  const known = knownPairs.get(graph)?.get(road);
  if (known !== undefined) return known;
  const run: number[] = [];
  for (let at = road; at >= 0; at = neighbour(graph, at, -1)) run.push(at);
  run.reverse();
  for (let at = neighbour(graph, road, 1); at >= 0; at = neighbour(graph, at, 1)) run.push(at);
  if (run.length <= 2) return run.find((other) => other !== road) ?? -1;
  const pairs = knownPairs.get(graph) ?? new Map<number, number>();
  knownPairs.set(graph, pairs);
  for (const each of run) pairs.set(each, -1);
  for (const mustMirror of [true, false]) {
    for (let index = 1; index < run.length; index++) {
      const [one, other] = [run[index - 1], run[index]];
      if (pairs.get(one) === -1 && pairs.get(other) === -1 && (!mustMirror || isMirrored(graph, one, other)))
        pairs.set(one, other).set(other, one);
    }
  }
  return pairs.get(road) as number;
}
