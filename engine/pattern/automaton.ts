import { CityValue, RoadValue, type Row } from '../expression/values.js';
import { type Adjacency, adjacencyOf } from '../graph/adjacency.js';
import { invalidCost, requireCostProperties, warnOfNullCost } from '../metric/cost-checks.js';
import { judgeCost } from '../metric/metric.js';
import { type Direction, OPPOSITE } from '../model/direction.js';
import { WaylineError } from '../model/errors.js';
import type { Bounds } from '../plan/counts.js';
import type { Environment } from '../plan/environment.js';
import type { Workspace } from '../runtime/workspace.js';
import type { Instruction, Program, RoadInstruction } from './program.js';

/** A place in the program, with the count of each loop that is under way. */
export interface State {
  readonly id: number;
  readonly position: number;
  readonly counters: readonly number[];
  readonly liveSlots: readonly number[];
  transitions?: readonly Transition[];
}

/** Takes one road, or without one ends the match. */
export interface Transition {
  readonly before: readonly Instruction[];
  readonly road: RoadInstruction | null;
  /** For each road label, by its index. */
  readonly directions: readonly (Direction | null)[];
  readonly after: readonly Instruction[];
  readonly next: State;
}

/** An upper bound above this is first left out, since counting up to it multiplies the states. */
const MAX_COUNTED_AT_FIRST = 8;
const BYTES_PER_STATE = 600;
const PLAIN_COSTS = { defaultCost: null, rejectsNegative: false };

/** A program's states and transitions for one row's bounds, made as they are reached. */
export class Automaton {
  readonly start: State;
  readonly bounds: readonly Bounds[];
  /** Whether some upper bound is left for the whole match to check. */
  readonly isRelaxed: boolean;
  private readonly counted: readonly Bounds[];
  private readonly states = new Map<string, State>();
  private readonly directions = new Map<Instruction, (Direction | null)[]>();
  private readonly adjacency: Adjacency;

  constructor(
    readonly program: Program,
    readonly row: Row,
    mayRelax: boolean,
    readonly environment: Environment,
    private readonly space: Workspace,
  ) {
    const { graph, run } = environment;
    this.bounds = program.loops.map((loop) => loop.bounds(row, environment));
    this.counted = this.bounds.map(({ min, max }) => ({
      min,
      max: mayRelax && max > Math.max(min, MAX_COUNTED_AT_FIRST) ? Infinity : max,
    }));
    this.isRelaxed = this.counted.some(({ max }, index) => max !== this.bounds[index].max);
    this.adjacency = run.hold(adjacencyOf(graph));
    for (const road of program.instructions) {
      if (road.kind !== 'road') continue;
      const follow = road.follow(environment);
      requireCostProperties(graph, follow, road.costProperties, road.cost?.at);
      const directions = graph.registry.roadLabels.map(follow);
      this.directions.set(road, program.isReversed ? directions.map((way) => way && OPPOSITE[way]) : directions);
    }
    this.start = this.stateAt(
      0,
      this.bounds.map(() => 0),
    );
  }

  /** Those that end the match come first. */
  transitionsFrom(state: State): readonly Transition[] {
    if (state.transitions === undefined) {
      const found: Transition[] = [];
      this.explore(state.position, state.counters, [], found);
      state.transitions = found.sort((a, b) => Number(a.road !== null) - Number(b.road !== null));
    }
    return state.transitions;
  }

  /** The arcs out of `city` that a transition's labels and direction admit. */
  arcsFor({ directions }: Transition, city: number): number[] {
    const { start, end, arcs, heads } = this.adjacency;
    const { roadLabelIndexes } = this.environment.graph.registry;
    const found: number[] = [];
    for (let position = start[city]; position < end[city]; position++) {
      const arc = arcs[position];
      const direction = directions[roadLabelIndexes[arc >> 1]];
      const isAlong = (arc & 1) === 0;
      if (direction === 'ANY' ? isAlong || heads[position] !== city : direction === (isAlong ? 'OUTBOUND' : 'INBOUND'))
        found.push(arc);
    }
    return found;
  }

  /** Binds the road and follows the instructions after it. */
  take(transition: Transition, arc: number, row: Row): number {
    const { graph } = this.environment;
    row[(transition.road as RoadInstruction).slot] = new RoadValue(graph, arc >> 1);
    return this.follow(transition.after, graph.registry.ends[arc ^ 1], row);
  }

  /** Binds and checks what can be before the match is whole. Returns the cost, or Infinity if a check fails. */
  follow(instructions: readonly Instruction[], city: number, row: Row): number {
    let total = 0;
    for (const instruction of instructions) {
      if (instruction.kind === 'city') row[instruction.slot] = new CityValue(this.environment.graph, city);
      else if (instruction.kind === 'check' && !instruction.holds(row, this.environment)) return Infinity;
      else if (instruction.kind === 'cost') total += this.costOf(instruction, row);
    }
    return total;
  }

  costOf({ evaluate, road }: Extract<Instruction, { kind: 'cost' }>, row: Row): number {
    const { graph, run } = this.environment;
    let value: unknown;
    try {
      value = evaluate(row, this.environment);
    } catch (error) {
      if (!(error instanceof WaylineError)) throw error;
      value = error;
    }
    const cost = judgeCost(value, PLAIN_COSTS);
    if (typeof cost === 'number') return cost;
    const { slot } = row[road.slot] as RoadValue;
    if (cost === 'invalid') throw invalidCost(graph, slot, value, PLAIN_COSTS, road.cost?.at);
    warnOfNullCost(run, graph, slot);
    return Infinity;
  }

  private stateAt(position: number, counters: readonly number[]): State {
    const key = `${position}:${counters}`;
    let state = this.states.get(key);
    if (state === undefined) {
      this.space.charge(BYTES_PER_STATE);
      state = { id: this.states.size, position, counters, liveSlots: this.program.liveSlots(position) };
      this.states.set(key, state);
    }
    return state;
  }

  /** Follows every way through the loops up to the next road. Each loop's body has one, so this ends. */
  private explore(
    from: number,
    counters: readonly number[],
    before: readonly Instruction[],
    found: Transition[],
  ): void {
    const { instructions } = this.program;
    const position = this.endOfStraightRun(from);
    const instruction = instructions[position];
    const passed = [...before, ...instructions.slice(from, position)];
    if (instruction.kind === 'accept') {
      found.push({ before: passed, road: null, directions: [], after: [], next: this.start });
    } else if (instruction.kind === 'road') {
      const end = this.endOfStraightRun(position + 1);
      const [directions = [], after] = [this.directions.get(instruction), instructions.slice(position + 1, end)];
      found.push({ before: passed, road: instruction, directions, after, next: this.stateAt(end, counters) });
    } else if ('loop' in instruction) {
      const { index, head, exit } = instruction.loop;
      const { min, max } = this.counted[index];
      const done = counters[index] + Number(instruction.kind === 'repeat');
      const withRepeat = [...passed, instruction];
      if (done < max)
        this.explore(head + 1, counters.with(index, max === Infinity ? Math.min(done, min) : done), withRepeat, found);
      if (done >= min) this.explore(exit, counters.with(index, 0), withRepeat, found);
    }
  }

  private endOfStraightRun(from: number): number {
    let position = from;
    while (!['road', 'choose', 'repeat', 'accept'].includes(this.program.instructions[position].kind)) position++;
    return position;
  }
}
