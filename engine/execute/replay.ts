import { CityValue, PathValue, RoadValue, type Row, type Value } from '../expression/values.js';
import type { PathMode } from '../model/mode.js';
import { reverseArcs } from '../model/route.js';
import { countSteps } from '../runtime/stretch.js';
import type { Action, BoundProgram } from './bound-program.js';
import type { Instruction, RoadInstruction } from './program.js';

export interface Match {
  readonly row: Row;
  /** The whole path, wherever the query reads more of it than this. */
  readonly path: PathSummary;
  /** Where the rounds of its counted loops end. */
  readonly rounds?: string;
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
  const costs: number[] = [];
  let isTooLong = false;
  let breaksMode = false;
  let counted = '';
  /** For each city's slot, the number of roads before it. */
  const reached: number[] = [];

  const pathSince = (from: number): PathValue => {
    const [taken, steps] = [arcs.slice(from, costs.length), costs.slice(from)];
    const total = program.hasCosts ? steps.reduce((sum, step) => sum + step, 0) : taken.length;
    if (program.isReversed) steps.reverse();
    const details = program.hasCosts ? { costOfStep: (_: number, index: number): number => steps[index] } : undefined;
    return program.isReversed
      ? new PathValue(graph, city, reverseArcs(taken), total, details)
      : new PathValue(graph, taken.length === 0 ? city : graph.registry.ends[taken[0]], taken, total, details);
  };
  const bind = (slot: number, value: Value): void => {
    row[slot] = value;
    history[slot] ??= [];
    history[slot].push(value);
  };
  const perform = (instruction: Instruction): void => {
    if (instruction.kind === 'city') {
      bind(instruction.slot, new CityValue(graph, city));
      reached[instruction.slot] = costs.length;
    } else if (instruction.kind === 'subPath') {
      const path = pathSince(reached[instruction.startSlot]);
      countSteps(path.length);
      breaksMode ||= !hasMode(path, instruction.mode);
      bind(instruction.slot, path);
    } else if (instruction.kind === 'cost') {
      costs[costs.length - 1] += (bound.actionOf(instruction) as Action)(city, arc, row);
    } else if (instruction.kind === 'deferred') {
      waiting.push([instruction, row.slice()]);
    } else if (instruction.kind !== 'road' && 'loop' in instruction) {
      const { index, slots, isOptional, isCounted, branches } = instruction.loop;
      if (instruction.kind === 'enter') {
        marks[index] = slots.map((slot) => history[slot]?.length ?? 0);
        rounds[index] = 0;
        // Branches share variables, so the first clears those of all.
        if (branches === undefined) for (const slot of slots) row[slot] = null;
        else if (branches[0] === instruction.loop)
          for (const branch of branches) for (const slot of branch.slots) row[slot] = null;
      } else if (instruction.kind === 'repeat') {
        isTooLong ||= ++rounds[index] > bound.bounds[index].max;
        if (isCounted && program.loops.length > 1) counted += `${index}@${costs.length} `;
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
  if (breaksMode) return 'rejected';
  for (const [{ holds, laterSlots }, then] of waiting) {
    for (const slot of laterSlots) then[slot] = row[slot];
    if (!holds(then, environment)) return 'rejected';
  }
  return { row, path: pathSince(0), rounds: counted };
}

function hasMode(path: PathValue, mode: PathMode): boolean {
  if (mode === 'WALK') return true;
  const items = mode === 'TRAIL' ? path.arcs.map((arc) => arc >> 1) : path.mapCities((city) => city);
  if (mode === 'SIMPLE' && items.length > 1 && items[0] === items.at(-1)) items.pop();
  return new Set(items).size === items.length;
}
