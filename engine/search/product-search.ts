import type { ElementValue, Row } from '../expression/values.js';
import { buildArcLists } from '../graph/adjacency.js';
import { ROUNDING_NOISE } from '../model/costs.js';
import type { Bound } from '../model/route.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Automaton, State, Trace, Transition } from './automaton.js';
import { Network } from './network.js';
import { ProductNodes } from './product-nodes.js';
import { BANNED, FREE, type Turns } from './turns.js';

/** Nodes of the product as a network of their own, so that the searches for one road can rank its paths. */
export interface Product {
  /** Node 0 is the start, and edge `i` is arc `2i`. */
  readonly network: Network;
  readonly transitionOfEdge: readonly Transition[];
  /** For each arc of the network, the graph's arc, or -1. */
  readonly roadArcs: Int32Array;
  readonly lightestWeight: number;
  /** It has every match that costs less than this. */
  readonly reach: number;
}

export interface ProductQuestion {
  readonly accepts: (city: number) => boolean;
  readonly ranksByCost: boolean;
  readonly turns: Turns | undefined;
  /** For each part of the pattern, and then for its end. They need not be consistent. */
  readonly bounds: readonly Bound[] | null;
}

/** A state, with the values that it has to remember. */
interface Place {
  readonly transitions: readonly Transition[];
  readonly row: Row;
  readonly remembers: boolean;
  readonly bound: Bound | null;
}

/** Where all matches that end in one city meet. */
const END = 0;
const [QUEUED, EXPANDED] = [1, 2];
const FEW_PLACES = 16;
const BYTES_PER_PLACE = 200;
const BYTES_PER_EDGE = 90;

/** A* over (automaton state, city), from one city. It makes only the nodes that it meets. */
export class ProductSearch {
  readonly nodes: ProductNodes;
  /** The cities where a match can end, the nearest first. */
  readonly targets: number[] = [];
  expansions = 0;
  private readonly queue: PriorityQueue;
  private readonly places: Place[];
  private readonly placeOfState: number[] = [];
  private readonly placeOfMemory = new Map<string, number>();
  /** While the network is being written out. */
  private connect:
    | ((from: number, to: number, transition: Transition, arc: number, weight: number) => void)
    | undefined;

  constructor(
    private readonly automaton: Automaton<unknown>,
    private readonly question: ProductQuestion,
    private readonly start: number,
    private readonly space: Workspace,
  ) {
    this.nodes = new ProductNodes(space);
    this.queue = new PriorityQueue(space, ROUNDING_NOISE);
    this.places = [{ transitions: [], row: automaton.row, remembers: false, bound: null }];
    this.offer(this.nodes.findOrAdd(this.placeOf(automaton.start, automaton.row), start), 0, -1, -1, -1);
  }

  /** Every match that costs less has been explored. */
  get frontier(): number {
    return this.queue.minKey;
  }

  /** The node in which the matches to `target` end; -1 if none has been met. */
  endAt(target: number): number {
    return this.nodes.find(END, target);
  }

  hasReached(target: number): boolean {
    const node = this.endAt(target);
    return node >= 0 && (this.nodes.status[node] & EXPANDED) !== 0;
  }

  /** Searches until it reaches one more target or has made `expansions` in all. False if nothing is left under `ceiling`. */
  *advance(ceiling: number, expansions = Infinity): Task<boolean> {
    const { queue, nodes, targets } = this;
    const known = targets.length;
    const searchBriefly = (): boolean | undefined => {
      for (let steps = 0; steps < STEPS_PER_PAUSE >> 2 && !isPauseDue(); steps++) {
        if (queue.size === 0 || queue.minKey > ceiling) return false;
        const node = queue.pop();
        const status = nodes.status[node];
        if ((status & QUEUED) === 0) continue;
        nodes.status[node] = EXPANDED;
        if (nodes.place[node] !== END) this.expand(node);
        else if (status === QUEUED) targets.push(nodes.city[node]);
        if (++this.expansions >= expansions || targets.length > known) return true;
      }
      return undefined;
    };
    for (;;) {
      const outcome = searchBriefly();
      if (outcome !== undefined) return outcome;
      yield;
    }
  }

  /**
   * The length of the cheapest way to a target that has been reached; -1 if that comes to a city twice. Only for a search
   * without bounds, whose ways never change. A node that is alone at its city needs no look at the way before it.
   */
  looplessLength(target: number): number {
    const { parent, city, length } = this.nodes;
    const unknown: number[] = [];
    let node = parent[this.endAt(target)];
    for (; length[node] === 0 && parent[node] >= 0; node = parent[node]) unknown.push(node);
    for (let hops = length[node]; unknown.length > 0; length[node] = hops) {
      node = unknown.pop() as number;
      let before = hops >= 0 && this.isShared(node) ? parent[node] : -1;
      while (before >= 0 && city[before] !== city[node]) before = parent[before];
      hops = hops < 0 || before >= 0 ? -1 : hops + 1;
    }
    return length[node];
  }

  /** The cheapest way to a target that has been reached. */
  traceTo(target: number): Trace {
    const { parent, place, transition, arc } = this.nodes;
    const [transitions, arcs]: [Transition[], number[]] = [[], []];
    for (let node = this.endAt(target); parent[node] >= 0; node = parent[node]) {
      transitions.push(this.places[place[parent[node]]].transitions[transition[node]]);
      if (arc[node] >= 0) arcs.push(arc[node]);
    }
    return { start: this.start, transitions: transitions.reverse(), arcs: arcs.reverse() };
  }

  /** What has been explored; with `isWhole`, all that the start can reach, after which the search cannot go on. */
  *product(isWhole: boolean, space: Workspace): Task<Product> {
    const { nodes } = this;
    const [ends, weights, roadArcs]: number[][] = [[], [], []];
    const transitionOfEdge: Transition[] = [];
    let lightestWeight = 0;
    this.connect = (from, to, transition, arc, weight) => {
      space.charge(BYTES_PER_EDGE);
      lightestWeight = Math.min(lightestWeight, weight);
      ends.push(from, to);
      weights.push(weight, Infinity);
      roadArcs.push(arc, arc < 0 ? -1 : arc ^ 1);
      transitionOfEdge.push(transition);
    };
    for (let node = 0; node < nodes.count; node++) {
      if (node % (STEPS_PER_PAUSE >> 3) === 0 || isPauseDue()) yield;
      if (isWhole && nodes.place[node] === END) this.targets.push(nodes.city[node]);
      else if (isWhole || (nodes.status[node] & EXPANDED) !== 0) this.expand(node);
    }
    this.connect = undefined;
    const parts = { cityCount: nodes.count, ends: Int32Array.from(ends), weights: Float64Array.from(weights) };
    const lists = buildArcLists(parts.cityCount, transitionOfEdge.length, parts.ends, () => true);
    const network = new Network({
      ...parts,
      lists,
      direction: 'OUTBOUND',
      isAllOpen: true,
      arcFilter: null,
      cityFilter: null,
    });
    const reach = isWhole ? Infinity : this.frontier;
    return { network, transitionOfEdge, roadArcs: Int32Array.from(roadArcs), lightestWeight, reach };
  }

  /** Whether another node may be at the same city. */
  private isShared(node: number): boolean {
    const { nodes, places } = this;
    if (places.length > FEW_PLACES || this.question.turns !== undefined) return true;
    for (let place = END + 1; place < places.length; place++)
      if (place !== nodes.place[node] && nodes.find(place, nodes.city[node]) >= 0) return true;
    return false;
  }

  private expand(node: number): void {
    const { nodes, connect } = this;
    const { accepts, ranksByCost, turns } = this.question;
    const { arcs, heads } = this.automaton.lists;
    const { transitions, row: remembered, remembers } = this.places[nodes.place[node]];
    const city = nodes.city[node];
    const costHere = nodes.cost[node];
    for (let index = 0; index < transitions.length; index++) {
      const transition = transitions[index];
      const { next } = transition;
      if (next === null && !accepts(city)) continue;
      const row = remembers ? remembered.slice() : remembered;
      const costBefore = transition.leave(city, row);
      if (costBefore === Infinity) continue;
      if (next === null) {
        const [end, weight] = [nodes.findOrAdd(END, city), ranksByCost ? costBefore : 0];
        if (connect) connect(node, end, transition, -1, weight);
        else this.offer(end, costHere + weight, node, index, -1);
        continue;
      }
      for (let position = transition.first[city], last = transition.last[city]; position < last; position++) {
        const turn = turns === undefined ? FREE : turns.after(nodes.turn[node], arcs[position]);
        if (turn === BANNED) continue;
        const cost = costBefore + transition.take(arcs[position], heads[position], row);
        if (cost === Infinity) continue;
        const head = nodes.findOrAdd(this.placeOf(next, row), heads[position], turn);
        const weight = ranksByCost ? cost : 1;
        if (connect) connect(node, head, transition, arcs[position], weight);
        else this.offer(head, costHere + weight, node, index, arcs[position]);
      }
    }
  }

  /** A node is opened again for a better way, unless rounding alone makes it better. */
  private offer(node: number, cost: number, parent: number, transition: number, arc: number): void {
    const { nodes } = this;
    if (cost * (1 + ROUNDING_NOISE) >= nodes.cost[node]) return;
    nodes.cost[node] = cost;
    nodes.parent[node] = parent;
    nodes.transition[node] = transition;
    nodes.arc[node] = arc;
    const { bound } = this.places[nodes.place[node]];
    const key = bound === null ? cost : cost + bound.at(nodes.city[node], 0);
    if (key === Infinity) return;
    nodes.status[node] |= QUEUED;
    this.queue.push(key, node);
  }

  private placeOf(state: State, row: Row): number {
    const { id, liveSlots } = state;
    if (liveSlots.length === 0) {
      if (id >= this.placeOfState.length || this.placeOfState[id] === END) this.addState(state);
      return this.placeOfState[id];
    }
    const memory = `${id}:${liveSlots.map((slot) => (row[slot] as ElementValue).slot)}`;
    const place = this.placeOfMemory.get(memory) ?? this.addPlace(state, row.slice());
    this.placeOfMemory.set(memory, place);
    return place;
  }

  private addState(state: State): void {
    while (this.placeOfState.length <= state.id) this.placeOfState.push(END);
    this.placeOfState[state.id] = this.addPlace(state, this.automaton.row);
  }

  private addPlace({ transitions, liveSlots, part }: State, row: Row): number {
    this.space.charge(BYTES_PER_PLACE + 8 * row.length);
    const bound = this.question.bounds?.[part] ?? null;
    return this.places.push({ transitions, row, remembers: liveSlots.length > 0, bound }) - 1;
  }
}
