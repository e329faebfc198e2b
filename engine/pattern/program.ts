import { type Condition, compileConditions, compileExpression } from '../expression/compile.js';
import { type Expression, freeVariables, propertiesRead } from '../expression/nodes.js';
import type { Context, Evaluator } from '../expression/operator.js';
import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import type { CostClause } from '../language/ast.js';
import type { Follow } from '../metric/traversal.js';
import { WaylineError } from '../model/errors.js';
import { type Bounds, planBounds } from '../plan/counts.js';
import { planFollow } from '../plan/follow.js';
import { markGroupVariables, type RoadStep, type Segment, type Step, variablesOf } from '../plan/pattern-shape.js';

export interface Loop {
  readonly index: number;
  readonly bounds: (row: Row, context: Context) => Bounds;
  readonly isOptional: boolean;
  /** The variables declared in it, at any depth. */
  readonly slots: readonly number[];
  /** Where its `choose` and its `exit` stand. */
  head: number;
  exit: number;
}

export interface RoadInstruction {
  readonly kind: 'road';
  readonly slot: number;
  readonly follow: (context: Context) => Follow;
  /** The properties that its cost reads from the road. */
  readonly costProperties: readonly string[];
  readonly cost: CostClause | undefined;
}

export type Instruction =
  | RoadInstruction
  | { readonly kind: 'city'; readonly slot: number }
  /** A `deferred` check reads lists or variables of the future, so it waits for a whole match. */
  | { readonly kind: 'check' | 'deferred'; readonly holds: Condition; readonly laterSlots: readonly number[] }
  | { readonly kind: 'cost'; readonly evaluate: Evaluator; readonly road: RoadInstruction }
  /** A loop is `enter`, `choose`, its body, `repeat`, `exit`. */
  | { readonly kind: 'enter' | 'choose' | 'repeat' | 'exit'; readonly loop: Loop }
  | { readonly kind: 'accept' };

/** A pattern as a list of instructions, to be followed from one of its ends. */
export class Program {
  readonly instructions: Instruction[] = [];
  readonly loops: Loop[] = [];
  readonly hasCosts: boolean;
  private readonly boundAt = new Map<string, number>();
  /** Each read of a pattern variable before a match is whole. */
  private readonly reads: { readonly name: string; readonly at: number }[] = [];
  private readonly own: ReadonlySet<string>;
  private readonly scope: Scope;

  /** `known` variables of the pattern are in the row from the start. */
  constructor(
    shape: Segment,
    readonly isReversed: boolean,
    known: readonly string[],
    scope: Scope,
  ) {
    this.scope = scope.copy();
    this.own = new Set(variablesOf(shape).filter((name) => !known.includes(name)));
    this.emit(shape, new Set());
    this.instructions.push({ kind: 'accept' });
    this.hasCosts = this.instructions.some(({ kind }) => kind === 'cost');
  }

  get hasDeferredChecks(): boolean {
    return this.instructions.some(({ kind }) => kind === 'deferred');
  }

  /** The slots whose values can still matter at `position`, so that states which differ in them are not merged. */
  liveSlots(position: number): number[] {
    const live = this.reads.filter(({ name, at }) => {
      const boundAt = this.boundAt.get(name) as number;
      const repeatedUntil = this.loops
        .filter(({ head, exit }) => boundAt < head && head < at && at < exit)
        .map(({ exit }) => exit);
      return boundAt < position && position <= Math.max(at, ...repeatedUntil);
    });
    return [...new Set(live.map(({ name }) => this.scope.require(name).slot))];
  }

  /** `lists` are variables that are lists here, because they lie under an earlier quantifier. */
  private emit(segment: Segment, outerLists: ReadonlySet<string>): void {
    const lists = new Set(outerLists);
    const level = new Set(variablesOf(segment));
    let conditions = [...segment.conditions];
    let costs: [CostClause, RoadInstruction][] = [];
    const isReady = (expression: Expression): boolean =>
      freeVariables(expression).every((name) => !this.own.has(name) || !level.has(name) || this.boundAt.has(name));
    const placeConditions = (): void => {
      for (const condition of conditions.filter(isReady)) this.emitCheck(condition, lists);
      conditions = conditions.filter((condition) => !isReady(condition));
    };
    // Costs come after the checks around their road, so a road that a filter closes raises nothing.
    const placeCosts = (): void => {
      for (const [cost, road] of costs) if (isReady(cost.expression)) this.emitCost(cost, road, lists);
      costs = costs.filter(([cost]) => !isReady(cost.expression));
    };
    placeConditions();
    for (const step of this.isReversed ? segment.steps.toReversed() : segment.steps) {
      if (step.kind !== 'city') placeCosts();
      const road = this.emitStep(step, lists);
      if (road?.cost) costs.push([road.cost, road]);
      placeConditions();
    }
    placeCosts();
  }

  private emitStep(step: Step, lists: Set<string>): RoadInstruction | undefined {
    const { instructions, scope } = this;
    if (step.kind === 'loop') {
      const names = variablesOf(step.body);
      const { isOptional = false } = step.quantifier;
      const slots = names.map((name) => scope.require(name).slot);
      const loop: Loop = {
        index: this.loops.length,
        bounds: planBounds(step.quantifier, scope),
        isOptional,
        slots,
        head: 0,
        exit: 0,
      };
      this.loops.push(loop);
      loop.head = instructions.push({ kind: 'enter', loop }, { kind: 'choose', loop }) - 1;
      this.emit(step.body, lists);
      loop.exit = instructions.push({ kind: 'repeat', loop }, { kind: 'exit', loop }) - 1;
      for (const name of names) lists.add(name);
      markGroupVariables({ steps: [step], conditions: [] }, scope, 'group');
      return undefined;
    }
    const { slot } = scope.require(step.variable);
    const road = step.kind === 'road' ? roadInstruction(step, slot) : undefined;
    this.boundAt.set(step.variable, instructions.push(road ?? { kind: 'city', slot }) - 1);
    return road;
  }

  private emitCheck(condition: Expression, lists: ReadonlySet<string>): void {
    const names = freeVariables(condition).filter((name) => this.own.has(name));
    const later = names.filter((name) => !this.boundAt.has(name));
    const isDeferred = later.length > 0 || names.some((name) => lists.has(name));
    if (!isDeferred) this.noteReads(names);
    const holds = compileConditions([condition], this.scope);
    this.instructions.push({
      kind: isDeferred ? 'deferred' : 'check',
      holds,
      laterSlots: later.map((name) => this.scope.require(name).slot),
    });
  }

  private emitCost({ expression, at }: CostClause, road: RoadInstruction, lists: ReadonlySet<string>): void {
    const names = freeVariables(expression).filter((name) => this.own.has(name));
    const unknown = names.find((name) => !this.boundAt.has(name) || lists.has(name));
    if (unknown !== undefined) {
      const message = `Wayline does not support a COST that reads ${unknown}, which is a list or comes later in the pattern.`;
      throw new WaylineError('UNSUPPORTED', message, at);
    }
    this.noteReads(names);
    this.instructions.push({ kind: 'cost', evaluate: compileExpression(expression, this.scope), road });
  }

  private noteReads(names: readonly string[]): void {
    for (const name of names) this.reads.push({ name, at: this.instructions.length });
  }
}

function roadInstruction({ edge, variable }: RoadStep, slot: number): RoadInstruction {
  const costProperties = edge.cost ? propertiesRead(edge.cost.expression, variable) : [];
  return { kind: 'road', slot, follow: planFollow(edge), cost: edge.cost, costProperties };
}
