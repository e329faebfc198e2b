import { CityValue, PathValue, RoadValue, type Row, type Value } from '../expression/values.js';
import { reverseArcs } from '../model/route.js';
import { countSteps } from '../runtime/stretch.js';
import type { Action, BoundProgram } from './bound-program.js';
import type { Instruction, RoadInstruction } from './program.js';

export interface Match {
  readonly row: Row;
  /** The whole path, wherever the query reads more of it than this. */
  readonly path: PathSummary;
}

export type PathSummary = Pick<PathValue, 'source' | 'target' | 'cost' | 'length'>;

/** The instructions that a transition passes. Without a road it ends the match. */
export interface Passage {
  readonly before: readonly Instruction[];
  readonly road: RoadInstruction | null;
  readonly after: readonly Instruction[];
}

/** Goes over a whole way through a program again, to build the lists of group variables and to check what had to wait. */
export function replay(
  bound: BoundProgram,
  start: number,
  passages: readonly Passage[],
  arcs: readonly number[],
): Match | 'rejected' | 'tooLong' {
  const { environment, program } = bound;
  const { graph } = environment;
  const row = bound.row.slice();
  const history: Value[][] = [];
  const marks: number[][] = [];
  const rounds: number[] = [];
  const waiting: [Extract<Instruction, { laterSlots: unknown }>, Row][] = [];
  let city = start;
  let arc = -1;
  let cost = 0;
  const costs: number[] = [];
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
      const more = (bound.actionOf(instruction) as Action)(city, arc, row);
      cost += more;
      costs[costs.length - 1] += more;
    } else if (instruction.kind === 'deferred') {
      waiting.push([instruction, row.slice()]);
    } else if ('loop' in instruction) {
      const { index, slots, isOptional } = instruction.loop;
      if (instruction.kind === 'enter') {
        marks[index] = slots.map((slot) => history[slot]?.length ?? 0);
        rounds[index] = 0;
        for (const slot of slots) row[slot] = null;
      } else if (instruction.kind === 'repeat') {
        isTooLong ||= ++rounds[index] > bound.bounds[index].max;
      } else if (instruction.kind === 'exit' && !isOptional) {
        for (const [i, slot] of slots.entries()) {
          const items = history[slot]?.slice(marks[index][i]) ?? [];
          row[slot] = program.isReversed ? items.reverse() : items;
        }
      }
    }
  };

  for (const [i, { before, road, after }] of passages.entries()) {
    before.forEach(perform);
    if (road === null) break;
    arc = arcs[i];
    costs.push(0);
    city = graph.registry.ends[arc ^ 1];
    bind(road.slot, new RoadValue(graph, arc >> 1));
    after.forEach(perform);
  }
  countSteps(4 * arcs.length);
  if (isTooLong) return 'tooLong';
  for (const [{ holds, laterSlots }, then] of waiting) {
    for (const slot of laterSlots) then[slot] = row[slot];
    if (!holds(then, environment)) return 'rejected';
  }
  const total = program.hasCosts ? cost : arcs.length;
  if (program.isReversed) costs.reverse();
  const details = program.hasCosts ? { costOfStep: (_: number, index: number): number => costs[index] } : undefined;
  const path = program.isReversed
    ? new PathValue(graph, city, reverseArcs(arcs), total, details)
    : new PathValue(graph, start, [...arcs], total, details);
  return { row, path };
}
