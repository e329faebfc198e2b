import { CityValue, isList, RoadValue, type Row, type Value } from '../expression/values.js';
import { type Adjacency, adjacencyOf } from '../graph/adjacency.js';
import { invalidCost, requireCostProperties, warnOfNullCost } from '../metric/cost-checks.js';
import { type CostSource, judgeCost } from '../metric/metric.js';
import { WaylineError } from '../model/errors.js';
import type { Task } from '../runtime/task.js';
import type { Bounds } from './counts.js';
import type { CityTest } from './ends.js';
import type { Environment } from './environment.js';
import type { RoadChoice } from './leg.js';
import { type Weighed, weigh } from './open-network.js';
import type { CityInstruction, Instruction, Loop, Program, RoadInstruction } from './program.js';
import { Ways } from './ways.js';

/** One instruction, for one row, at the city after `arc`. It gives a cost, or Infinity where a condition fails. */
export type Action = (city: number, arc: number, row: Row) => number;

export interface BoundRoad {
  readonly choice: RoadChoice;
  readonly ways: Ways;
  /** Once the search has asked for it. */
  weighed?: Weighed;
}

/** No number of rounds lies within these. */
const NO_ROUNDS: Bounds = { min: 1, max: 0 };
const PLAIN_COSTS = { defaultCost: null, rejectsNegative: false };

/** A program with the bounds, roads and conditions that one row gives it. */
export class BoundProgram {
  readonly bounds: readonly Bounds[];
  readonly adjacency: Adjacency;
  readonly flip: 0 | 1;
  private readonly roads = new Map<RoadInstruction, BoundRoad>();
  private readonly lists = new Map<Loop, readonly Value[]>();
  private readonly tests = new Map<CityInstruction, CityTest>();
  private readonly actions = new Map<Instruction, Action | null>();

  constructor(
    readonly program: Program,
    readonly row: Row,
    readonly environment: Environment,
  ) {
    const { graph, run } = environment;
    this.bounds = program.loops.map((loop) => this.boundsOf(loop));
    this.adjacency = run.hold(adjacencyOf(graph));
    this.flip = program.isReversed ? 1 : 0;
    for (const road of program.roads) {
      const choice = road.choice(row, environment);
      requireCostProperties(graph, choice.traversal.directionOf, road.costProperties, road.cost);
      this.roads.set(road, { choice, ways: new Ways(graph, this.adjacency, choice.traversal, this.flip) });
    }
  }

  private boundsOf(loop: Loop): Bounds {
    const { row, environment } = this;
    const bounds = loop.bounds(row, environment);
    if (loop.along === undefined) return bounds;
    const list = loop.along(row, environment);
    if (!isList(list) || list.length < bounds.min || list.length > bounds.max) return NO_ROUNDS;
    this.lists.set(loop, list);
    return { min: list.length, max: list.length };
  }

  /** The one road that a loop along a list may take after so many rounds; -1 for none. Undefined for other loops. */
  listedRoad(loop: Loop, rounds: number): number | undefined {
    const list = this.lists.get(loop);
    if (list === undefined) return undefined;
    const road = list.at(this.flip === 0 ? rounds : -1 - rounds);
    return road instanceof RoadValue && road.graph.uid === this.environment.graph.uid ? road.slot : -1;
  }

  road(instruction: RoadInstruction): BoundRoad {
    return this.roads.get(instruction) as BoundRoad;
  }

  testOf(city: CityInstruction): CityTest | undefined {
    const test = this.tests.get(city) ?? city.test?.(this.row, this.environment);
    if (test !== undefined) this.tests.set(city, test);
    return test;
  }

  /** Weighs all roads of the graph for each cost. Returns whether no cost can be negative, null or bad. */
  *weighCosts(): Task<boolean> {
    let isSound = !this.program.hasDistantCosts;
    for (const road of this.roads.values()) {
      if (road.choice.pricing === null) continue;
      road.weighed = yield* weigh(road.choice.traversal, road.choice.pricing, this.environment);
      isSound &&= !road.weighed.metric.hasNegative && !road.weighed.metric.hasDefects;
    }
    return isSound;
  }

  /** What the instruction does before a match is whole; null for nothing. */
  actionOf(instruction: Instruction): Action | null {
    const action = this.actions.has(instruction)
      ? (this.actions.get(instruction) ?? null)
      : this.makeAction(instruction);
    this.actions.set(instruction, action);
    return action;
  }

  private makeAction(instruction: Instruction): Action | null {
    const { environment } = this;
    const { graph } = environment;
    if (instruction.kind === 'check') return (_city, _arc, row) => (instruction.holds(row, environment) ? 0 : Infinity);
    if (instruction.kind === 'cost') return this.costAction(instruction);
    if (instruction.kind !== 'city') return null;
    const test = this.testOf(instruction);
    if (!this.program.readsRow) return test ? (city) => (test(city) ? 0 : Infinity) : null;
    return (city, _arc, row) => {
      row[instruction.slot] = new CityValue(graph, city);
      return test?.(city) === false ? Infinity : 0;
    };
  }

  private costAction({ evaluate, road }: Extract<Instruction, { kind: 'cost' }>): Action {
    const { environment, flip } = this;
    const { graph, run } = environment;
    const judged = (value: unknown, slot: number): number => {
      const cost = judgeCost(value, PLAIN_COSTS);
      if (typeof cost === 'number') return cost;
      if (cost === 'invalid') throw invalidCost(graph, slot, value, PLAIN_COSTS, { at: road.cost?.at });
      warnOfNullCost(run, graph, slot);
      return Infinity;
    };
    if (evaluate !== null) {
      return (_city, _arc, row) => {
        let value: unknown;
        try {
          value = evaluate(row, environment);
        } catch (error) {
          if (!(error instanceof WaylineError)) throw error;
          value = error;
        }
        return judged(value, (row[road.slot] as RoadValue).slot);
      };
    }
    const { choice, weighed } = this.road(road);
    const source = choice.pricing?.cost.sourceOn(graph) as CostSource;
    const byValue: Action = (_city, arc) => judged(source.ofArc(arc ^ flip), arc >> 1);
    if (weighed === undefined) return byValue;
    const [{ weights }, twin] = [weighed.metric, flip ^ weighed.flip];
    return (city, arc, row) => (weights[arc ^ twin] < Infinity ? weights[arc ^ twin] : byValue(city, arc, row));
  }
}
