import { ROW_FUEL, refuel } from '../expression/fuel.js';
import { keyOf } from '../expression/key.js';
import { CityValue, type PathValue, RoadValue, type Row } from '../expression/values.js';
import type { ArcLists } from '../graph/adjacency.js';
import type { Graph } from '../graph/graph.js';
import { countSteps } from '../runtime/stretch.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Automaton, State, Trace, Transition } from '../search/automaton.js';
import type { Action, BoundProgram } from './bound-program.js';
import type { Bounds } from './counts.js';
import type { RoadChoice } from './leg.js';
import type { Instruction, RoadInstruction } from './program.js';
import { type Match, type Passage, replay } from './replay.js';
import type { Ways } from './ways.js';

/** What the query reads of a match. */
export interface MatchReads {
  /** The variables that tell two matches of one path apart. */
  readonly distinguishingSlots: readonly number[];
  /** Only its ends, its length, and the value by which it ranks. */
  readonly isSummaryEnough: boolean;
}

/** An upper bound above this is first left out, since counting up to it multiplies the states. */
const MAX_COUNTED_AT_FIRST = 8;
const BYTES_PER_STATE = 1200;
const NO_POSITIONS = new Int32Array(0);

/** A program's states and transitions, made as they are reached. A state is a place in it, with a count for each loop. */
export class PatternAutomaton implements Automaton<Match> {
  readonly start: State;
  readonly row: Row;
  readonly readsRow: boolean;
  readonly isRelaxed: boolean;
  readonly lists: ArcLists;
  readonly ends: Int32Array;
  readonly cityCount: number;
  private readonly counted: readonly Bounds[];
  private readonly states = new Map<string, State>();

  constructor(
    private readonly bound: BoundProgram,
    mayRelax: boolean,
    private readonly reads: MatchReads,
    private readonly space: Workspace,
  ) {
    const { graph } = bound.environment;
    [this.row, this.readsRow, this.lists] = [bound.row.slice(), bound.program.readsRow, bound.adjacency];
    [this.ends, this.cityCount] = [graph.registry.ends, graph.cities.slotCount];
    this.counted = bound.bounds.map(({ min, max }) => ({
      min,
      max: mayRelax && max > Math.max(min, MAX_COUNTED_AT_FIRST) ? Infinity : max,
    }));
    this.isRelaxed = this.counted.some(({ max }, index) => max !== bound.bounds[index].max);
    this.start = this.stateAt(
      0,
      bound.bounds.map(() => 0),
    );
  }

  replay({ start, transitions, arcs }: Trace): ReturnType<typeof replay> {
    return replay(this.bound, start, transitions as readonly Move[], arcs);
  }

  summarize(start: number, end: number, cost: number, length: number): Match | undefined {
    const { bound } = this;
    const mayBeTooLong =
      this.isRelaxed && bound.bounds.some(({ max }, index) => max < this.counted[index].max && max < length);
    if (!this.reads.isSummaryEnough || bound.program.hasDeferredChecks || mayBeTooLong) return undefined;
    const [source, target] = (bound.flip === 0 ? [start, end] : [end, start]).map(
      (city) => new CityValue(bound.environment.graph, city),
    );
    return { row: bound.row.slice(), path: { source, target, cost, length } };
  }

  keyOf({ row, path, rounds = '' }: Match): string {
    refuel(ROW_FUEL);
    return keyOf([path as PathValue, rounds, ...this.reads.distinguishingSlots.map((slot) => row[slot] ?? null)]);
  }

  private stateAt(position: number, counters: readonly number[]): State {
    const key = `${position}:${counters}`;
    let state = this.states.get(key);
    if (state === undefined) {
      this.space.charge(BYTES_PER_STATE + 8 * counters.length);
      const { program } = this.bound;
      state = new LazyState(this.states.size, program.liveSlots(position), program.parts.length, () => {
        const found: Move[] = [];
        this.explore(position, counters, [], found);
        return found.sort((a, b) => Number(a.next !== null) - Number(b.next !== null));
      });
      this.states.set(key, state);
    }
    return state;
  }

  /** Follows every way through the loops up to the next road. Each loop's body has one, so this ends. */
  private explore(from: number, counters: readonly number[], before: readonly Instruction[], found: Move[]): void {
    const { instructions } = this.bound.program;
    const position = this.endOfStraightRun(from);
    const instruction = instructions[position];
    const passed = [...before, ...instructions.slice(from, position)];
    this.space.charge(16 * passed.length);
    countSteps(passed.length + counters.length);
    if (instruction.kind === 'accept') {
      found.push(new Move(this.bound, passed, null, [], null));
    } else if (instruction.kind === 'road') {
      const end = this.endOfStraightRun(position + 1);
      const { loop } = instruction;
      const listed = loop && this.bound.listedRoad(loop, counters[loop.index]);
      const after = instructions.slice(position + 1, end);
      found.push(new Move(this.bound, passed, instruction, after, this.stateAt(end, counters), listed));
    } else if ('loop' in instruction) {
      const { index, head, exit, branches } = instruction.loop;
      // A branch hands its count on to the next, and the last may be left only once one has been taken.
      const { min, max } = branches?.at(-1) === instruction.loop ? { min: 1, max: 1 } : this.counted[index];
      const done = counters[index] + Number(instruction.kind === 'repeat');
      const withRepeat = [...passed, instruction];
      if (done < max)
        this.explore(head + 1, counters.with(index, max === Infinity ? Math.min(done, min) : done), withRepeat, found);
      if (done < min) return;
      const left = counters.with(index, 0);
      const later = branches?.[branches.indexOf(instruction.loop) + 1];
      if (later) left[later.index] = done;
      this.explore(exit, left, withRepeat, found);
    }
  }

  private endOfStraightRun(from: number): number {
    const { instructions } = this.bound.program;
    let position = from;
    while (!['road', 'choose', 'repeat', 'accept'].includes(instructions[position].kind)) position++;
    return position;
  }
}

class LazyState implements State {
  private moves: readonly Move[] | undefined;

  constructor(
    readonly id: number,
    readonly liveSlots: readonly number[],
    private readonly partCount: number,
    private readonly findMoves: () => readonly Move[],
  ) {}

  get transitions(): readonly Move[] {
    this.moves ??= this.findMoves();
    return this.moves;
  }

  get part(): number {
    return this.transitions.reduce((first, { road }) => Math.min(first, road?.part ?? first), this.partCount);
  }
}

class Move implements Transition, Passage {
  readonly first: Int32Array;
  readonly last: Int32Array;
  private readonly ways: Ways | null;
  private readonly arcFilter: RoadChoice['arcFilter'];
  private readonly actionsBefore: readonly Action[];
  private readonly actionsAfter: readonly Action[];
  /** Null unless the row needs the road. */
  private readonly graph: Graph | null;

  constructor(
    bound: BoundProgram,
    readonly before: readonly Instruction[],
    readonly road: RoadInstruction | null,
    readonly after: readonly Instruction[],
    readonly next: State | null,
    private readonly listedRoad?: number,
  ) {
    const { ways = null, choice = undefined } = road === null ? {} : bound.road(road);
    const actionsOf = (instructions: readonly Instruction[]): Action[] =>
      instructions.flatMap((each) => bound.actionOf(each) ?? []);
    this.first = ways?.first ?? NO_POSITIONS;
    this.last = ways?.last ?? NO_POSITIONS;
    this.ways = ways;
    this.arcFilter = choice?.arcFilter ?? null;
    this.actionsBefore = actionsOf(before);
    this.actionsAfter = actionsOf(after);
    this.graph = bound.program.readsRow ? bound.environment.graph : null;
  }

  leave(city: number, row: Row): number {
    return this.actionsBefore.length === 0 ? 0 : perform(this.actionsBefore, city, -1, row);
  }

  take(arc: number, head: number, row: Row): number {
    const ways = this.ways as Ways;
    if (this.listedRoad !== undefined && arc >> 1 !== this.listedRoad) return Infinity;
    if (!ways.admits(arc) || (this.arcFilter !== null && !this.arcFilter(arc ^ ways.flip))) return Infinity;
    if (this.graph !== null) row[(this.road as RoadInstruction).slot] = new RoadValue(this.graph, arc >> 1);
    return perform(this.actionsAfter, head, arc, row);
  }
}

function perform(actions: readonly Action[], city: number, arc: number, row: Row): number {
  let total = 0;
  for (let i = 0; i < actions.length && total < Infinity; i++) total += actions[i](city, arc, row);
  return total;
}
