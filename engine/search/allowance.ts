import { withTies } from '../model/costs.js';
import type { PathMode } from '../model/mode.js';
import type { Budget } from './budgets.js';
import { type Door, partWeight } from './places.js';
import type { RouteQuestion } from './rules.js';
import { BANNED, FREE, type Turns } from './turns.js';

/** Two bits of a 32-bit number go to each. */
const MAX_WATCHED = 15;

/** Whether what a path may do next depends on more than the city that it is in. */
export const carriesState = ({ budgets, turns }: RouteQuestion): boolean =>
  budgets !== undefined || turns !== undefined;

/**
 * Keeps what a path carries along. That is a row of numbers: what it has used of each budget, its state for turns, and
 * which of the watched cities or roads it has been to.
 */
export class Allowance {
  readonly budgets: readonly Budget[];
  readonly width: number;
  /** A search may lower these. */
  readonly limits: Float64Array;
  private readonly turns: Turns | undefined;
  private readonly ends: Int32Array;
  private readonly mode: PathMode;
  /** The bit of each city that a walk has repeated against the mode, or for TRAIL of each such road. */
  private readonly watched = new Map<number, number>();
  private readonly scratch: Float64Array;

  constructor(private readonly question: RouteQuestion) {
    this.budgets = question.budgets ?? [];
    this.width = this.budgets.length + 2;
    this.limits = Float64Array.from(this.budgets, ({ max }) => withTies(max));
    [this.turns, this.ends, this.mode] = [question.turns, question.network.ends, question.rules.mode];
    this.scratch = new Float64Array(this.width);
  }

  get isOnlyBudgets(): boolean {
    return this.turns === undefined && this.watched.size === 0;
  }

  /** Puts into `after` what is carried on taking the arc. False if that is not allowed. */
  take(before: Float64Array, arc: number, head: number, after: Float64Array): boolean {
    const { budgets, limits, turns } = this;
    const count = budgets.length;
    after[count] = turns === undefined ? FREE : turns.after(before[count] | 0, arc);
    if (after[count] === BANNED) return false;
    for (let index = 0; index < count; index++) {
      const { sums, resetsAt } = budgets[index];
      const sum = before[index] + sums.unfilteredWeight(arc);
      if (sum > limits[index] || sum === Infinity) return false;
      after[index] = resetsAt?.(head) ? 0 : sum;
    }
    after[count + 1] = this.watched.size === 0 ? 0 : this.visit(before[count + 1] | 0, arc, head);
    return after[count + 1] >= 0;
  }

  /** What is carried at the first city of a leg, after the door to it; or, with `until`, after that much of its road. */
  entering(door: Door | undefined, before?: Float64Array, until?: number): Float64Array | null {
    const { budgets, turns } = this;
    const row = before?.slice() ?? new Float64Array(this.width);
    row[budgets.length] =
      turns === undefined || door === undefined || door.arc < 0 ? FREE : turns.after(FREE, door.arc);
    row[budgets.length + 1] = 0;
    if (door === undefined || door.arc < 0) return row;
    if (!this.addPart(row, door.arc, door.at, until ?? 1)) return null;
    for (const [index, { resetsAt }] of budgets.entries())
      if (until === undefined && resetsAt?.(door.city)) row[index] = 0;
    return row;
  }

  /** What is carried at the end of a leg, after the door from its last city. It holds until the next call. */
  leaving(before: Float64Array, door: Door | undefined): Float64Array | null {
    if (door === undefined || door.arc < 0) return before;
    if (this.turns?.after(before[this.budgets.length] | 0, door.arc) === BANNED) return null;
    this.scratch.set(before);
    return this.addPart(this.scratch, door.arc, 0, door.at) ? this.scratch : null;
  }

  mayEnd(row: Float64Array): boolean {
    const { exit } = this.question;
    return exit === undefined || this.leaving(row, exit) !== null;
  }

  /** What is carried after the first `length` arcs; null if they are not allowed. */
  usedBy(arcs: readonly number[], length: number = arcs.length): Float64Array | null {
    const row = this.entering(this.question.entry);
    for (let i = 0; row !== null && i < length; i++)
      if (!this.take(row, arcs[i], this.ends[arcs[i] ^ 1], row)) return null;
    return row;
  }

  admits(arcs: readonly number[]): boolean {
    const row = this.usedBy(arcs);
    return row !== null && this.mayEnd(row);
  }

  /**
   * From now on no walk repeats what this one repeats first against the mode (decremental state-space relaxation; Righini
   * and Salani, 2008). False if it cannot watch for that.
   */
  watchRepeatIn(start: number, arcs: readonly number[]): boolean {
    const { ends, mode, watched } = this;
    const seen = new Set(mode === 'TRAIL' ? [] : [start]);
    const repeated = arcs
      .map((arc) => (mode === 'TRAIL' ? arc >> 1 : ends[arc ^ 1]))
      .find((key) => seen.size === seen.add(key).size);
    if (repeated === undefined || watched.has(repeated) || watched.size === MAX_WATCHED) return false;
    watched.set(repeated, 1 << (2 * watched.size));
    return true;
  }

  /** A city's lower bit is for leaving it, and the higher for entering it. Gives -1 for a repeat. */
  private visit(before: number, arc: number, head: number): number {
    const { watched, mode } = this;
    const leaves = watched.get(mode === 'TRAIL' ? arc >> 1 : this.ends[arc]) ?? 0;
    const enters = mode === 'TRAIL' ? 0 : 2 * (watched.get(head) ?? 0);
    const closed = mode === 'ACYCLIC' ? enters | (enters >> 1) : enters;
    return (before & leaves) !== 0 || ((before | leaves) & closed) !== 0 ? -1 : before | leaves | enters;
  }

  private addPart(row: Float64Array, arc: number, from: number, to: number): boolean {
    return this.budgets.every(({ sums }, index) => {
      row[index] += partWeight(sums, arc, from, to);
      return row[index] <= this.limits[index] && row[index] < Infinity;
    });
  }
}
