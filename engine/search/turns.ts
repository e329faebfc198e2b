import type { ArcLists } from '../graph/adjacency.js';
import type { Restrictions } from '../graph/restrictions.js';
import { reverseArcs } from '../model/route.js';
import { STEPS_PER_PAUSE, type Task } from '../runtime/task.js';

// A state says what a path may do next. From 0 up it is the last arc, and that starts no banned run.
// Below FREE it is `~node`, for a node of the automaton.

/** Before the first road. */
export const FREE = -1;
export const BANNED = -(2 ** 30);

const ROOT = 0;

/** Recognises the banned runs (Aho and Corasick, 1975), each also backwards, so that it serves both directions. */
export class BannedRuns {
  /** For each node, the arc that leads to it. */
  readonly arcs: number[] = [-1];
  readonly isBanned: boolean[] = [false];
  /** The root's children, by arc. */
  private readonly openings: Int32Array;
  private readonly firstChild: number[] = [ROOT];
  private readonly nextSibling: number[] = [ROOT];
  /** The node of the longest proper suffix. */
  private readonly fallback: number[] = [ROOT];

  private constructor(arcCount: number) {
    this.openings = new Int32Array(arcCount);
  }

  static *of(restrictions: Restrictions, roadCount: number): Task<BannedRuns> {
    const runs = built.get(restrictions) ?? (yield* new BannedRuns(2 * roadCount).fill(restrictions));
    built.set(restrictions, runs);
    return runs;
  }

  next(from: number, arc: number): number {
    for (let node = from; node !== ROOT; node = this.fallback[node]) {
      const child = this.childOf(node, arc);
      if (child !== ROOT) return child;
    }
    return arc < this.openings.length ? this.openings[arc] : ROOT;
  }

  private childOf(node: number, arc: number): number {
    let child = this.firstChild[node];
    while (child !== ROOT && this.arcs[child] !== arc) child = this.nextSibling[child];
    return child;
  }

  private *fill(restrictions: Restrictions): Task<this> {
    const { arcs, isBanned, openings, firstChild, nextSibling, fallback } = this;
    const byDepth: number[] = [];
    const addNode = (arc: number, sibling: number): number => {
      isBanned.push(false);
      firstChild.push(ROOT);
      nextSibling.push(sibling);
      fallback.push(ROOT);
      return arcs.push(arc) - 1;
    };
    let steps = 0;
    for (const roads of restrictions.runs()) {
      const along = roads.map((road) => 2 * road);
      for (const [opening, ...rest] of [along, reverseArcs(along)]) {
        if (openings[opening] === ROOT) {
          openings[opening] = addNode(opening, ROOT);
          byDepth.push(openings[opening]);
        }
        let node = openings[opening];
        for (const arc of rest) {
          if (this.childOf(node, arc) === ROOT) firstChild[node] = addNode(arc, firstChild[node]);
          node = this.childOf(node, arc);
        }
        isBanned[node] = true;
      }
      if (++steps % (STEPS_PER_PAUSE >> 3) === 0) yield;
    }
    for (const node of byDepth) {
      for (let child = firstChild[node]; child !== ROOT; child = nextSibling[child]) {
        fallback[child] = this.next(fallback[node], arcs[child]);
        isBanned[child] ||= isBanned[fallback[child]];
        byDepth.push(child);
      }
      if (++steps % STEPS_PER_PAUSE === 0) yield;
    }
    return this;
  }
}

const built = new WeakMap<Restrictions, BannedRuns>();

/** What a graph with restrictions allows: no banned run, and no going straight back but at a dead end. */
export class Turns {
  constructor(
    readonly runs: BannedRuns,
    private readonly lists: ArcLists,
    private readonly ends: Int32Array,
  ) {}

  /** The state after the arc, or BANNED. */
  after(state: number, arc: number): number {
    if (state !== FREE && this.isUTurn(this.lastArc(state), arc)) return BANNED;
    const node = this.runs.next(state < 0 ? ~state : ROOT, arc);
    if (node === ROOT) return arc;
    return this.runs.isBanned[node] ? BANNED : ~node;
  }

  lastArc(state: number): number {
    return state < 0 ? this.runs.arcs[~state] : state;
  }

  /** One that is not allowed. A road followed along and then one followed against are no turn that anybody drives. */
  isUTurn(before: number, arc: number): boolean {
    const { ends } = this;
    const left = ends[before];
    if (ends[arc ^ 1] !== left || ((before ^ arc) & 1) === 1) return false;
    const [{ start, split, heads }, city] = [this.lists, ends[arc]];
    for (let position = start[city]; position < split[city]; position++)
      if (heads[position] !== left && heads[position] !== city) return true;
    return false;
  }
}
