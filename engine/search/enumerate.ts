import type { Row } from '../expression/values.js';
import { isPauseDue } from '../runtime/stretch.js';
import type { Stream } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Automaton, State, Transition } from './automaton.js';
import type { Prefix } from './prefix.js';

export interface Enumeration<Match> {
  readonly automaton: Automaton<Match>;
  readonly prefix: Prefix;
  readonly accepts: (city: number) => boolean;
  readonly isDepthFirst: boolean;
  /** Longer matches are not wanted. It can fall while the search runs. */
  readonly maxLength: () => number;
}

interface Frame {
  readonly city: number;
  readonly row: Row;
  readonly transitions: readonly Transition[];
  /** The transition being tried, its row before its road, and the positions of its arcs still to try. */
  index: number;
  prepared: Row;
  position: number;
  end: number;
}

const BYTES_PER_FRAME = 400;

/** Every match from one city, shortest first by iterative deepening unless `isDepthFirst`. */
export function* enumerateMatches<Match>(
  { automaton, prefix, accepts, isDepthFirst, maxLength }: Enumeration<Match>,
  start: number,
  space: Workspace,
): Stream<Match> {
  const { arcs, heads } = automaton.lists;
  const fork = (row: Row): Row => (automaton.readsRow ? row.slice() : row);
  const frameAt = (city: number, { transitions }: State, row: Row): Frame => {
    return { city, row, transitions, index: -1, prepared: row, position: 0, end: 0 };
  };
  let steps = 0;
  let deepest = 0;
  for (let length = 0, hasLonger = true; hasLonger; length++) {
    hasLonger = false;
    prefix.reset(start);
    const stack = [frameAt(start, automaton.start, automaton.row)];
    while (stack.length > 0) {
      if (++steps % 128 === 0 || isPauseDue()) yield;
      const frame = stack[stack.length - 1];
      const hops = stack.length - 1;
      prefix.truncate(hops);
      if (frame.position < frame.end) {
        const [transition, row] = [frame.transitions[frame.index], fork(frame.prepared)];
        const [arc, head] = [arcs[frame.position], heads[frame.position++]];
        if (!prefix.allows(arc) || transition.take(arc, head, row) === Infinity) continue;
        if (!isDepthFirst && hops === length) {
          hasLonger = true;
          continue;
        }
        prefix.push(arc);
        if (stack.push(frameAt(head, transition.next as State, row)) > deepest) {
          deepest++;
          space.charge(BYTES_PER_FRAME);
        }
      } else if (++frame.index === frame.transitions.length) {
        stack.pop();
      } else {
        const transition = frame.transitions[frame.index];
        const isAtLength = !isDepthFirst && hops === length;
        const isWanted =
          transition.next === null
            ? (isDepthFirst || isAtLength) && accepts(frame.city)
            : !(isAtLength && hasLonger) && hops + 1 <= maxLength();
        frame.prepared = fork(frame.row);
        if (!isWanted || transition.leave(frame.city, frame.prepared) === Infinity) continue;
        if (transition.next !== null) {
          [frame.position, frame.end] = [transition.first[frame.city], transition.last[frame.city]];
          continue;
        }
        const transitions = stack.map((each) => each.transitions[each.index]);
        const match = automaton.replay({ start, arcs: prefix.arcs, transitions });
        yield match === 'rejected' || match === 'tooLong' ? undefined : match;
      }
    }
  }
}
