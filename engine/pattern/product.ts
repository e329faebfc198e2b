import type { ElementValue, Row } from '../expression/values.js';
import { buildArcLists } from '../graph/adjacency.js';
import type { Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import { Network } from '../search/network.js';
import type { Automaton, State, Transition } from './automaton.js';

/**
 * The part of (city, automaton state) that a match from one city can reach, as a network of its own, so that the
 * searches for a single edge serve any pattern. Node 0 is the start; its edge `i` is arc `2i`.
 */
export interface Product {
  readonly network: Network;
  readonly cityOfNode: readonly number[];
  /** For each city where a match can end, the node that all such matches end in. */
  readonly finalNodes: ReadonlyMap<number, number>;
  readonly transitionOfEdge: readonly Transition[];
  /** For each arc of the network, the graph's arc, or -1. */
  readonly roadArcs: Int32Array;
  readonly lightestWeight: number;
}

const BYTES_PER_NODE = 120;
const BYTES_PER_EDGE = 90;

export function* buildProduct(
  automaton: Automaton,
  start: number,
  accepts: (city: number) => boolean,
  ranksByCost: boolean,
  space: Workspace,
): Task<Product> {
  const { graph } = automaton.environment;
  const cityOfNode = [start];
  const stateOfNode: (State | null)[] = [automaton.start];
  const rowOfNode: Row[] = [automaton.row];
  const nodes = new Map<number | string, number>();
  const finalNodes = new Map<number, number>();
  const [ends, weights, roadArcs]: number[][] = [[], [], []];
  const transitionOfEdge: Transition[] = [];
  let lightestWeight = 0;

  const nodeFor = <Key>(index: Map<Key, number>, key: Key, city: number, state: State | null, row: Row): number => {
    let node = index.get(key);
    if (node === undefined) {
      space.charge(BYTES_PER_NODE);
      node = cityOfNode.push(city) - 1;
      stateOfNode.push(state);
      rowOfNode.push(state?.liveSlots.length ? row.slice() : automaton.row);
      index.set(key, node);
    }
    return node;
  };
  const connect = (from: number, to: number, transition: Transition, arc: number, cost: number): void => {
    space.charge(BYTES_PER_EDGE);
    const weight = ranksByCost ? cost : Number(arc >= 0);
    lightestWeight = Math.min(lightestWeight, weight);
    ends.push(from, to);
    weights.push(weight, Infinity);
    roadArcs.push(arc, arc < 0 ? -1 : arc ^ 1);
    transitionOfEdge.push(transition);
  };

  let steps = 0;
  for (let node = 0; node < cityOfNode.length; node++) {
    const [city, state] = [cityOfNode[node], stateOfNode[node]];
    for (const transition of state === null ? [] : automaton.transitionsFrom(state)) {
      if (++steps % 128 === 0) yield;
      if (transition.road === null && !accepts(city)) continue;
      const row = rowOfNode[node].slice();
      const costBefore = automaton.follow(transition.before, city, row);
      if (costBefore === Infinity) continue;
      if (transition.road === null) {
        connect(node, nodeFor(finalNodes, city, city, null, row), transition, -1, costBefore);
        continue;
      }
      const { next } = transition;
      for (const arc of automaton.arcsFor(transition, city)) {
        const cost = costBefore + automaton.take(transition, arc, row);
        if (cost === Infinity) continue;
        const head = graph.registry.ends[arc ^ 1];
        const place = next.id * graph.cities.slotCount + head;
        const key =
          next.liveSlots.length === 0
            ? place
            : `${place}:${next.liveSlots.map((slot) => (row[slot] as ElementValue).slot)}`;
        connect(node, nodeFor(nodes, key, head, next, row), transition, arc, cost);
      }
    }
  }

  const parts = { cityCount: cityOfNode.length, ends: Int32Array.from(ends), weights: Float64Array.from(weights) };
  const lists = buildArcLists(parts.cityCount, transitionOfEdge.length, parts.ends, () => true);
  const network = new Network({
    ...parts,
    lists,
    direction: 'OUTBOUND',
    isAllOpen: true,
    arcFilter: null,
    cityFilter: null,
  });
  return { network, cityOfNode, finalNodes, transitionOfEdge, roadArcs: Int32Array.from(roadArcs), lightestWeight };
}
