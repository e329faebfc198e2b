import { withCapacity } from '../runtime/arrays.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Network } from './network.js';
import { BANNED, FREE, type Turns } from './turns.js';

/**
 * A network with a further node for some states of `Turns`. Its walks take no banned run, and include all legal walks.
 * They may still turn back at a city's own node, but mostly gain nothing by that.
 */
export interface SplitNetwork {
  /** The cities come first. */
  readonly nodeCount: number;
  readonly nodeOfState: ReadonlyMap<number, number>;
  readonly statesAt: ReadonlyMap<number, readonly number[]>;
  /** Edge `i` is arc `2i` of these two, and stands for the graph's arc `arcs[i]`. */
  readonly ends: Int32Array;
  readonly weights: Float64Array;
  readonly arcs: Int32Array;
}

/** The search for a legal way around one ban gives up after so many states. */
const MAX_STATES_AROUND = 400;
const MIN_EDGES = 64;
const BYTES_PER_EDGE = 28;
const BYTES_PER_STATE = 200;

export function* splitNetwork(network: Network, turns: Turns, space: Workspace): Task<SplitNetwork> {
  const { cityCount, first, last, heads } = network;
  const [nodeOfState, statesAt] = [new Map<number, number>(), new Map<number, number[]>()];
  const cityOf = (state: number): number => network.ends[turns.lastArc(state) ^ 1];
  const addNode = (state: number): number => {
    if (!nodeOfState.has(state)) {
      space.charge(BYTES_PER_STATE);
      nodeOfState.set(state, cityCount + nodeOfState.size);
      statesAt
        .set(cityOf(state), statesAt.get(cityOf(state)) ?? [])
        .get(cityOf(state))
        ?.push(state);
    }
    return nodeOfState.get(state) as number;
  };
  for (let node = 1; node < turns.runs.arcs.length; node++, yield) {
    if (turns.runs.isBanned[node] || network.weight(turns.runs.arcs[node]) === Infinity) continue;
    for (const state of [~node, ...statesWorthTurningIn(~node, network, turns)]) addNode(state);
  }

  let [ends, weights, arcs]: [Int32Array, Float64Array, Int32Array] = [
    new Int32Array(0),
    new Float64Array(0),
    new Int32Array(0),
  ];
  let count = 0;
  const connect = (node: number, city: number, state: number): void => {
    for (let position = first[city]; position < last[city]; position++) {
      const arc = network.arcs[position];
      const weight = network.weight(arc);
      const next = weight === Infinity ? BANNED : turns.after(state, arc);
      if (next === BANNED) continue;
      if (count === arcs.length) {
        const capacity = Math.max(cityCount, 2 * count, MIN_EDGES);
        space.charge(BYTES_PER_EDGE * (capacity - count));
        [ends, weights, arcs] = [
          withCapacity(ends, 2 * capacity, 1),
          withCapacity(weights, 2 * capacity, 1),
          withCapacity(arcs, capacity, 1),
        ];
      }
      ends[2 * count] = node;
      ends[2 * count + 1] = (state === FREE && next >= 0 ? undefined : nodeOfState.get(next)) ?? heads[position];
      weights[2 * count] = weight;
      weights[2 * count + 1] = Infinity;
      arcs[count++] = arc;
    }
  };
  for (let city = 0; city < cityCount; city++) {
    connect(city, city, FREE);
    if (city % STEPS_PER_PAUSE === 0) yield;
  }
  for (const [state, node] of nodeOfState) {
    connect(node, cityOf(state), state);
    if (node % STEPS_PER_PAUSE === 0) yield;
  }
  const nodeCount = cityCount + nodeOfState.size;
  return {
    nodeCount,
    nodeOfState,
    statesAt,
    ends: ends.slice(0, 2 * count),
    weights: weights.slice(0, 2 * count),
    arcs: arcs.slice(0, count),
  };
}

/** The states from which going straight back to `start`, and then taking an arc that it bans, beats every legal way. */
function statesWorthTurningIn(start: number, network: Network, turns: Turns): number[] {
  const { first, last, arcs, heads, ends } = network;
  const arcsFrom = (state: number): Int32Array => {
    const city = ends[turns.lastArc(state) ^ 1];
    return arcs.subarray(first[city], last[city]).filter((arc) => network.weight(arc) < Infinity);
  };
  const wayBack = (arc: number): number => {
    let least = Infinity;
    for (let position = first[ends[arc ^ 1]]; position < last[ends[arc ^ 1]]; position++)
      if (heads[position] === ends[arc]) least = Math.min(least, network.weight(arcs[position]));
    return least;
  };
  const isHindered = (arc: number): boolean =>
    !turns.isUTurn(turns.lastArc(start), arc) && turns.after(start, arc) !== turns.after(FREE, arc);
  let hindered = [...arcsFrom(start).filter(isHindered)];
  const labels = [{ state: start, cost: 0, thereAndBack: 0 }];
  const [queue, settled] = [new PriorityQueue(null), new Map<number, number>()];
  let detour = 0;
  queue.push(0, 0);
  while (hindered.length > 0 && queue.size > 0 && settled.size < MAX_STATES_AROUND) {
    const { state, cost, thereAndBack } = labels[queue.pop()];
    if (settled.has(state)) continue;
    settled.set(state, thereAndBack);
    const replaces = (arc: number): boolean =>
      state >= 0 ? ends[state ^ 1] === ends[arc ^ 1] : state === turns.after(FREE, arc);
    for (const arc of hindered.filter(replaces)) detour = Math.max(detour, cost - network.weight(arc));
    hindered = hindered.filter((arc) => !replaces(arc));
    for (const arc of arcsFrom(state)) {
      const [next, weight] = [turns.after(state, arc), network.weight(arc)];
      if (next !== BANNED && !settled.has(next))
        queue.push(
          cost + weight,
          labels.push({ state: next, cost: cost + weight, thereAndBack: thereAndBack + weight + wayBack(arc) }) - 1,
        );
    }
  }
  const limit = hindered.length > 0 ? Number.MAX_VALUE : detour;
  return [...settled].filter(([, thereAndBack]) => thereAndBack <= limit).map(([state]) => state);
}

/** An order for the split network: each further node comes with its city. */
export function* orderOf({ nodeCount, nodeOfState, statesAt }: SplitNetwork, cityOfRank: Int32Array): Task<Int32Array> {
  const order = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (let rank = 0; rank < cityOfRank.length; rank++) {
    for (const state of statesAt.get(cityOfRank[rank]) ?? []) order[count++] = nodeOfState.get(state) as number;
    order[count++] = cityOfRank[rank];
    if (rank % (8 * STEPS_PER_PAUSE) === 0) yield;
  }
  return order;
}
