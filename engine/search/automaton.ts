import type { Row } from '../expression/values.js';
import type { ArcLists } from '../graph/adjacency.js';

/** A pattern as searches see it: states, and between them transitions that each take a road. */
export interface Automaton<Match> {
  readonly start: State;
  /** Where transitions keep what they bind. A search copies it wherever two ways part, if `readsRow`. */
  readonly row: Row;
  readonly readsRow: boolean;
  /** Whether some upper bound is left for `replay` to check. */
  readonly isRelaxed: boolean;
  readonly lists: ArcLists;
  readonly ends: Int32Array;
  readonly cityCount: number;
  /** Goes over a whole trace again, to build the match and to check what had to wait. */
  replay(trace: Trace): Match | 'rejected' | 'tooLong';
  /** The match of a way that needs no replay, since nothing reads or checks its roads; otherwise undefined. */
  summarize(start: number, end: number, cost: number, length: number): Match | undefined;
  /** Equal for two ways through the pattern unless a variable tells them apart. */
  keyOf(match: Match): string;
}

export interface State {
  readonly id: number;
  /** The first of the pattern's parts in which it can take a road; past the last if it can only end. */
  readonly part: number;
  /** The cities and roads in the row that still matter, so that ways which differ in them are not merged. */
  readonly liveSlots: readonly number[];
  /** Those that end the match come first. */
  readonly transitions: readonly Transition[];
}

/** Both steps give a cost, or Infinity where a condition fails. */
export interface Transition {
  /** Null where the match ends. */
  readonly next: State | null;
  /** The positions in the arc lists at which it may find its roads. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  leave(city: number, row: Row): number;
  take(arc: number, head: number, row: Row): number;
}

/** A way through the automaton: transition `i` takes arc `i`, and the last one ends the match. */
export interface Trace {
  readonly start: number;
  readonly transitions: readonly Transition[];
  readonly arcs: readonly number[];
}

/** Lets each match through once. */
export function distinctMatches<Match>(
  automaton: Automaton<Match>,
  charge: (bytes: number) => void,
): (match: Match) => boolean {
  const seen = new Set<string>();
  return (match) => {
    const key = automaton.keyOf(match);
    if (seen.has(key)) return false;
    charge(64 + key.length);
    seen.add(key);
    return true;
  };
}
