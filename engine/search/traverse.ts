import type { ArcLists } from '../graph/adjacency.js';
import { PriorityQueue } from '../runtime/priority-queue.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import type { Stream } from '../runtime/task.js';
import type { CityLabels, Workspace } from '../runtime/workspace.js';
import type { Prefix } from './prefix.js';

/** The end of a path in the tree of all paths from one city. */
export interface Visit {
  readonly parent: Visit | null;
  /** -1 at the start. */
  readonly arc: number;
  readonly arcCost: number;
  readonly city: number;
  readonly length: number;
  readonly cost: number;
  /** Itself until it has been left, and its children that are still in memory. */
  holders: number;
}

export interface Tour {
  readonly order: 'depthFirst' | 'breadthFirst' | 'cheapestFirst';
  readonly lists: ArcLists;
  /** The arcs out of a city lie at the positions `first[city]..last[city]`. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** What a path may repeat, or else the marks by which each city is visited only once. */
  readonly uniqueness: { readonly prefix: Prefix } | { readonly leastCosts: CityLabels };
  readonly maxLength: number;
  /** It can fall while the search runs. */
  maxCost(): number;
  isOpen(arc: number): boolean;
  /** Never negative. Asked only about arcs that the path may take. */
  costOf(arc: number): number;
  goesOn(visit: Visit): boolean;
}

interface Frontier {
  add(siblings: readonly Visit[]): void;
  take(): Visit | undefined;
}

const BYTES_PER_VISIT = 136;
const STEPS_PER_VISIT = 8;

/** Every path from one city in the tour's order, without those that continue a path at which it does not go on. */
export function* traverse(tour: Tour, start: number, space: Workspace): Stream<Visit> {
  const { lists, first, last, uniqueness } = tour;
  const leastCosts = 'leastCosts' in uniqueness ? uniqueness.leastCosts : undefined;
  const prefix = 'prefix' in uniqueness ? uniqueness.prefix.reset(start) : undefined;
  leastCosts?.clear();
  leastCosts?.set(start, 0, -1);
  const frontier = FRONTIERS[tour.order](space);
  const root: Visit = { parent: null, arc: -1, arcCost: 0, city: start, length: 0, cost: 0, holders: 1 };
  const onPrefix = [root];
  space.charge(BYTES_PER_VISIT);
  for (let visit: Visit | undefined = root; visit !== undefined; visit = frontier.take()) {
    const isWanted = visit.cost <= Math.min(tour.maxCost(), leastCosts?.distance[visit.city] ?? Infinity);
    countSteps(STEPS_PER_VISIT);
    yield isWanted ? visit : undefined;
    if (isWanted && visit.length < tour.maxLength && tour.goesOn(visit)) {
      if (prefix) moveTo(visit, prefix, onPrefix);
      const children: Visit[] = [];
      for (let position = first[visit.city]; position < last[visit.city]; position++) {
        if (position % 128 === 127 || isPauseDue()) yield;
        const [arc, city] = [lists.arcs[position], lists.heads[position]];
        if (prefix?.allows(arc) === false || !tour.isOpen(arc)) continue;
        const arcCost = tour.costOf(arc);
        const cost = visit.cost + arcCost;
        if (cost >= (leastCosts?.distance[city] ?? Infinity)) continue;
        leastCosts?.set(city, cost, arc);
        space.charge(BYTES_PER_VISIT);
        children.push({ parent: visit, arc, arcCost, city, length: visit.length + 1, cost, holders: 1 });
      }
      visit.holders += children.length;
      frontier.add(children);
    }
    for (let done: Visit | null = visit; done !== null && --done.holders === 0; done = done.parent)
      space.charge(-BYTES_PER_VISIT);
  }
}

/** The first city of the visit's path, and its arcs with their costs. */
export function wayTo(visit: Visit): { start: number; arcs: number[]; costs: number[] } {
  const [arcs, costs] = [new Array<number>(visit.length), new Array<number>(visit.length)];
  let step = visit;
  for (; step.parent !== null; step = step.parent) {
    arcs[step.length - 1] = step.arc;
    costs[step.length - 1] = step.arcCost;
  }
  countSteps(visit.length);
  return { start: step.city, arcs, costs };
}

/** Keeps what the visit's path shares with the last one, whose visits `onPrefix` holds by their length. */
function moveTo(visit: Visit, prefix: Prefix, onPrefix: Visit[]): void {
  const added: Visit[] = [];
  let shared = visit;
  for (; onPrefix[shared.length] !== shared; shared = shared.parent as Visit) added.push(shared);
  countSteps(2 * added.length);
  prefix.truncate(shared.length);
  onPrefix.length = shared.length + 1;
  for (const step of added.reverse()) {
    prefix.push(step.arc);
    onPrefix.push(step);
  }
}

const FRONTIERS: Readonly<Record<Tour['order'], (space: Workspace) => Frontier>> = {
  depthFirst() {
    const stack: Visit[] = [];
    return {
      add(siblings) {
        for (let index = siblings.length - 1; index >= 0; index--) stack.push(siblings[index]);
      },
      take: () => stack.pop(),
    };
  },
  breadthFirst() {
    let [level, next]: Visit[][] = [[], []];
    return {
      add(siblings) {
        for (const visit of siblings) next.push(visit);
      },
      take() {
        if (level.length === 0) [level, next] = [next.reverse(), level];
        return level.pop();
      },
    };
  },
  cheapestFirst(space) {
    const queue = new PriorityQueue(space);
    const waiting: (Visit | undefined)[] = [];
    const freePlaces: number[] = [];
    return {
      add(siblings) {
        for (const visit of siblings) {
          const place = freePlaces.pop() ?? waiting.length;
          waiting[place] = visit;
          queue.push(visit.cost, place);
        }
      },
      take() {
        if (queue.size === 0) return undefined;
        const place = queue.pop();
        const visit = waiting[place];
        waiting[place] = undefined;
        freePlaces.push(place);
        return visit;
      },
    };
  },
};
