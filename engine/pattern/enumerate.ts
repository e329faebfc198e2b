import type { Row } from '../expression/values.js';
import type { Stream } from '../runtime/task.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Prefix } from '../search/prefix.js';
import type { Automaton, State, Transition } from './automaton.js';
import { type Match, replay } from './replay.js';

interface Frame {
  readonly city: number;
  readonly row: Row;
  readonly transitions: readonly Transition[];
  /** The transition being tried, its row after the instructions before its road, and its arcs still to try. */
  index: number;
  prepared: Row;
  arcs: number[];
}

const BYTES_PER_FRAME = 400;

/** Every match from one city, shortest first by iterative deepening unless `isDepthFirst`. */
export function* enumerateMatches(
  automaton: Automaton,
  prefix: Prefix,
  start: number,
  accepts: (city: number) => boolean,
  isDepthFirst: boolean,
  space: Workspace,
): Stream<Match> {
  const { ends } = automaton.environment.graph.registry;
  const frameAt = (city: number, state: State, row: Row): Frame => {
    return { city, row, transitions: automaton.transitionsFrom(state), index: -1, prepared: row, arcs: [] };
  };
  let steps = 0;
  let deepest = 0;
  for (let length = 0, hasLonger = true; hasLonger; length++) {
    hasLonger = false;
    prefix.reset(start);
    const stack = [frameAt(start, automaton.start, automaton.row)];
    while (stack.length > 0) {
      if (++steps % 128 === 0) yield;
      const frame = stack[stack.length - 1];
      const hops = stack.length - 1;
      prefix.truncate(hops);
      const arc = frame.arcs.pop();
      if (arc !== undefined) {
        const [transition, row] = [frame.transitions[frame.index], frame.prepared.slice()];
        if (!prefix.allows(arc) || automaton.take(transition, arc, row) === Infinity) continue;
        if (!isDepthFirst && hops === length) {
          hasLonger = true;
          continue;
        }
        prefix.push(arc);
        if (stack.push(frameAt(ends[arc ^ 1], transition.next, row)) > deepest) {
          deepest++;
          space.charge(BYTES_PER_FRAME);
        }
      } else if (++frame.index === frame.transitions.length) {
        stack.pop();
      } else {
        const transition = frame.transitions[frame.index];
        const isAtLength = !isDepthFirst && hops === length;
        const isWanted =
          transition.road === null ? (isDepthFirst || isAtLength) && accepts(frame.city) : !(isAtLength && hasLonger);
        frame.prepared = frame.row.slice();
        if (!isWanted || automaton.follow(transition.before, frame.city, frame.prepared) === Infinity) continue;
        if (transition.road !== null) {
          frame.arcs = automaton.arcsFor(transition, frame.city).reverse();
          continue;
        }
        const match = replay(automaton, {
          start,
          arcs: prefix.arcs,
          transitions: stack.map((each) => each.transitions[each.index]),
        });
        yield typeof match === 'object' ? match : undefined;
      }
    }
  }
}
