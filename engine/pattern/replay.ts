import { keyOf } from '../expression/compare.js';
import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { CityValue, PathValue, RoadValue, type Row, type Value } from '../expression/values.js';
import { reverseArcs } from '../model/route.js';
import type { Automaton, Transition } from './automaton.js';
import type { Instruction } from './program.js';

export interface Match {
  readonly row: Row;
  readonly path: PathValue;
}

/** A way through the automaton: transition `i` takes arc `i`, and the last one accepts. */
export interface Trace {
  readonly start: number;
  readonly transitions: readonly Transition[];
  readonly arcs: readonly number[];
}

/** Goes over a whole trace again, to build the lists of group variables and to check what had to wait. */
export function replay(automaton: Automaton, { start, transitions, arcs }: Trace): Match | 'rejected' | 'tooLong' {
  const { environment, program } = automaton;
  const { graph } = environment;
  const row = automaton.row.slice();
  const history: Value[][] = [];
  const marks: number[][] = [];
  const rounds: number[] = [];
  const waiting: [Extract<Instruction, { laterSlots: unknown }>, Row][] = [];
  let city = start;
  let cost = 0;
  let isTooLong = false;

  const bind = (slot: number, value: Value): void => {
    row[slot] = value;
    history[slot] ??= [];
    history[slot].push(value);
  };
  const perform = (instruction: Instruction): void => {
    if (instruction.kind === 'city') {
      bind(instruction.slot, new CityValue(graph, city));
    } else if (instruction.kind === 'cost') {
      cost += automaton.costOf(instruction, row);
    } else if (instruction.kind === 'deferred') {
      waiting.push([instruction, row.slice()]);
    } else if ('loop' in instruction) {
      const { index, slots, isOptional } = instruction.loop;
      if (instruction.kind === 'enter') {
        marks[index] = slots.map((slot) => history[slot]?.length ?? 0);
        rounds[index] = 0;
        for (const slot of slots) row[slot] = null;
      } else if (instruction.kind === 'repeat') {
        isTooLong ||= ++rounds[index] > automaton.bounds[index].max;
      } else if (instruction.kind === 'exit' && !isOptional) {
        for (const [i, slot] of slots.entries()) {
          const items = history[slot]?.slice(marks[index][i]) ?? [];
          row[slot] = program.isReversed ? items.reverse() : items;
        }
      }
    }
  };

  for (const [i, { before, road, after }] of transitions.entries()) {
    before.forEach(perform);
    if (road === null) break;
    bind(road.slot, new RoadValue(graph, arcs[i] >> 1));
    city = graph.registry.ends[arcs[i] ^ 1];
    after.forEach(perform);
  }
  if (isTooLong) return 'tooLong';
  for (const [{ holds, laterSlots }, then] of waiting) {
    for (const slot of laterSlots) then[slot] = row[slot];
    if (!holds(then, environment)) return 'rejected';
  }
  const total = program.hasCosts ? cost : arcs.length;
  const path = program.isReversed
    ? new PathValue(graph, city, reverseArcs(arcs), total)
    : new PathValue(graph, start, [...arcs], total);
  return { row, path };
}

/** Lets each match through once. Two ways through a pattern are one match unless a variable tells them apart. */
export function distinctMatches(slots: readonly number[], charge: (bytes: number) => void): (match: Match) => boolean {
  const seen = new Set<string>();
  return ({ row, path }) => {
    refuel(ROW_FUEL);
    const key = keyOf([path, ...slots.map((slot) => row[slot] ?? null)]);
    if (seen.has(key)) return false;
    charge(64 + key.length);
    seen.add(key);
    return true;
  };
}
