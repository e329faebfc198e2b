import { type Condition, compileConditions, compileExpression } from '../expression/compile.js';
import { ROW_FUEL } from '../expression/fuel.js';
import { type Expression, freeVariables, propertiesRead } from '../expression/nodes.js';
import type { Context, Evaluator } from '../expression/operator.js';
import type { Scope } from '../expression/scope.js';
import type { Row } from '../expression/values.js';
import type { CostClause } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import { writtenName } from '../plan/names.js';
import {
  allSteps,
  type CityStep,
  groupVariablesOf,
  type LoopStep,
  loopsOf,
  type RoadStep,
  rolesAt,
  type Segment,
  type Step,
  type SubPath,
  variablesOf,
} from '../plan/pattern.js';
import { type Bounds, compileBounds } from './counts.js';
import { compileCityTest } from './ends.js';
import { compileLeg } from './leg.js';

export interface Loop {
  readonly index: number;
  readonly bounds: (row: Row, context: Context) => Bounds;
  readonly isOptional: boolean;
  readonly isCounted: boolean;
  /** The list of roads that it follows. */
  readonly along: Evaluator | undefined;
  /** For a branch of a union: all its branches, in the program's order. */
  readonly branches: readonly Loop[] | undefined;
  /** The variables declared in it, at any depth. */
  readonly slots: readonly number[];
  /** Where its `choose` and its `exit` stand. */
  head: number;
  exit: number;
}

/** It has the conditions and the cost that read only the road and the cities on either side of it. */
export interface RoadInstruction {
  readonly kind: 'road';
  readonly slot: number;
  readonly choice: ReturnType<typeof compileLeg>;
  readonly cost: CostClause | undefined;
  /** The properties that its cost reads from the road. */
  readonly costProperties: readonly string[];
  /** The road or loop at the top level that it belongs to. */
  readonly part: number;
  /** The innermost loop around it. */
  readonly loop: Loop | undefined;
}

/** It has the conditions that read only the city. */
export interface CityInstruction {
  readonly kind: 'city';
  readonly name: string;
  readonly slot: number;
  readonly test: ReturnType<typeof compileCityTest> | null;
}

export type Instruction =
  | RoadInstruction
  | CityInstruction
  /** A `deferred` check reads lists or variables of the future, so it waits for a whole match. */
  | { readonly kind: 'check' | 'deferred'; readonly holds: Condition; readonly laterSlots: readonly number[] }
  /** Without `evaluate`, the cost is the road's own. */
  | { readonly kind: 'cost'; readonly evaluate: Evaluator | null; readonly road: RoadInstruction }
  /** The path since the city in `startSlot`, which is made, and held to its mode, once a match is whole. */
  | { readonly kind: 'subPath'; readonly slot: number; readonly startSlot: number; readonly mode: PathMode }
  /** A loop is `enter`, `choose`, its body, `repeat`, `exit`. */
  | { readonly kind: 'enter' | 'choose' | 'repeat' | 'exit'; readonly loop: Loop }
  | { readonly kind: 'accept' };

/** A road or a loop at the top level of the pattern. */
export interface ProgramPart {
  /** The city that it starts at, where the pattern has one there. */
  readonly start: CityInstruction | undefined;
  readonly loop: Loop | undefined;
  readonly roads: readonly RoadInstruction[];
  /** It is one road, perhaps repeated. */
  readonly isPlain: boolean;
}

/** A pattern as a list of instructions, to be followed from one of its ends. */
export class Program {
  readonly instructions: Instruction[] = [];
  readonly loops: Loop[] = [];
  readonly parts: ProgramPart[] = [];
  readonly hasCosts: boolean;
  readonly hasDeferredChecks: boolean;
  private readonly boundAt = new Map<string, number>();
  /** Each read of a pattern variable from the row, before a match is whole. */
  private readonly reads: { readonly name: string; readonly at: number; readonly boundAt: number }[] = [];
  private readonly unions = new Map<number, Loop[]>();
  private readonly own: ReadonlySet<string>;
  private readonly scope: Scope;

  /** `known` variables of the pattern are in the row from the start. */
  constructor(
    private readonly pattern: Segment,
    readonly isReversed: boolean,
    known: readonly string[],
    scope: Scope,
  ) {
    this.scope = withElements(pattern, scope);
    this.own = new Set(variablesOf(pattern).filter((name) => !known.includes(name)));
    this.emit(pattern, new Set());
    this.instructions.push({ kind: 'accept' });
    this.hasDeferredChecks = this.instructions.some(({ kind }) => kind === 'deferred' || kind === 'subPath');
    this.hasCosts = this.instructions.some(({ kind }) => kind === 'cost');
  }

  get roads(): RoadInstruction[] {
    return this.parts.flatMap(({ roads }) => roads);
  }

  /** Whether some cost reads more than its road and that road's ends. */
  get hasDistantCosts(): boolean {
    return this.instructions.some((instruction) => instruction.kind === 'cost' && instruction.evaluate !== null);
  }

  get readsRow(): boolean {
    return this.reads.length > 0;
  }

  /** The slots whose values can still matter at `position`, so that states which differ in them are not merged. */
  liveSlots(position: number): number[] {
    const live = this.reads.filter(({ at, boundAt }) => {
      const repeatedUntil = this.loops
        .filter(({ head, exit }) => boundAt < head && head < at && at < exit)
        .map(({ exit }) => exit);
      return boundAt < position && position <= Math.max(at, ...repeatedUntil);
    });
    return [...new Set(live.map(({ name }) => this.scope.require(name).slot))];
  }

  /** `outerLists` are variables that are lists here, because they lie under an earlier quantifier. */
  private emit(segment: Segment, outerLists: ReadonlySet<string>, around?: Loop): void {
    const { instructions } = this;
    const lists = new Set(outerLists);
    const level = new Set(variablesOf(segment));
    // Another branch of a union may have bound them.
    for (const name of level) {
      lists.delete(name);
      this.boundAt.delete(name);
    }
    let bound: string[] = [];
    let costs: [CostClause, RoadInstruction, boolean][] = [];
    const pending = new Set(segment.conditions);
    const readers = new Map<string, Expression[]>([...level].map((name) => [name, []]));
    for (const condition of pending) for (const name of this.ownRead(condition)) readers.get(name)?.push(condition);
    const readersOf = (names: Iterable<string>): Expression[] => [...names].flatMap((name) => readers.get(name) ?? []);
    const take = (candidates: readonly Expression[], test: (condition: Expression) => boolean): Expression[] =>
      candidates.filter((condition) => pending.has(condition) && test(condition) && pending.delete(condition));
    /** The conditions that read some of these variables, and no other of the pattern's own. */
    const takeOwn = (names: readonly string[]): Expression[] =>
      take(readersOf(names), (condition) => this.ownRead(condition).every((name) => names.includes(name)));
    const isReady = (expression: Expression): boolean =>
      this.ownRead(expression).every((name) => !level.has(name) || this.boundAt.has(name));
    // Costs come after the checks around their road, so a road that a filter closes raises nothing.
    const placeCosts = (): void => {
      for (const [cost, road, isOwn] of costs)
        if (isOwn || isReady(cost.expression)) this.emitCost(cost, road, isOwn, lists);
      costs = costs.filter(([cost, , isOwn]) => !isOwn && !isReady(cost.expression));
    };
    const tests = new Map(segment.steps.map((step) => [step, step.kind === 'city' ? takeOwn([step.variable]) : []]));
    const indexes = [...segment.steps.keys()];
    for (const check of take(segment.conditions, isReady)) this.emitCheck(check, lists);
    for (const index of this.isReversed ? indexes.reverse() : indexes) {
      const step = segment.steps[index];
      if (step.kind !== 'city') placeCosts();
      const from = instructions.length;
      if (step.kind === 'loop') {
        this.emitLoop(step, lists);
      } else if (step.kind === 'city') {
        this.emitCity(step.variable, tests.get(step) ?? []);
      } else {
        const roles = rolesAt(segment.steps, index);
        const isOwn = step.cost !== undefined && this.ownRead(step.cost.expression).every((name) => roles.has(name));
        const road = this.emitRoad(step, roles, takeOwn([...roles.keys()]), isOwn, around);
        if (step.cost) costs.push([step.cost, road, isOwn]);
      }
      if (segment === this.pattern && step.kind !== 'city') this.notePart(from);
      bound.push(...(step.kind === 'loop' ? variablesOf(step.body) : [step.variable]));
      const next: Step | undefined = segment.steps[index + (this.isReversed ? -1 : 1)];
      if (step.kind === 'loop' && step.union !== undefined && next?.kind === 'loop' && next.union === step.union)
        continue;
      for (const check of take(readersOf(bound), isReady)) this.emitCheck(check, lists);
      bound = [];
      for (const subPath of segment.subPaths ?? []) {
        if (index !== (this.isReversed ? subPath.first : subPath.last)) continue;
        placeCosts();
        this.emitSubPath(subPath, segment, lists);
        for (const check of take(readersOf([subPath.variable]), isReady)) this.emitCheck(check, lists);
      }
    }
    placeCosts();
  }

  private ownRead(expression: Expression): string[] {
    return freeVariables(expression).filter((name) => this.own.has(name));
  }

  private emitCity(name: string, conditions: readonly Expression[]): void {
    const test = conditions.length === 0 ? null : compileCityTest(name, conditions, this.scope, ROW_FUEL);
    this.boundAt.set(
      name,
      this.instructions.push({ kind: 'city', name, slot: this.scope.require(name).slot, test }) - 1,
    );
  }

  /** It counts among the `lists`, so that what reads it waits. */
  private emitSubPath({ variable, mode, first, last }: SubPath, { steps }: Segment, lists: Set<string>): void {
    const start = steps[this.isReversed ? last : first] as CityStep;
    const [slot, startSlot] = [variable, start.variable].map((name) => this.scope.require(name).slot);
    this.boundAt.set(variable, this.instructions.push({ kind: 'subPath', slot, startSlot, mode }) - 1);
    lists.add(variable);
  }

  private emitRoad(
    step: RoadStep,
    roles: ReturnType<typeof rolesAt>,
    conditions: readonly Expression[],
    hasOwnCost: boolean,
    loop: Loop | undefined,
  ): RoadInstruction {
    const { variable, cost } = step;
    const road: RoadInstruction = {
      kind: 'road',
      slot: this.scope.require(variable).slot,
      choice: compileLeg({ road: hasOwnCost ? step : { ...step, cost: undefined }, roles, conditions }, this.scope),
      cost,
      costProperties: cost ? propertiesRead(cost.expression, variable) : [],
      part: this.parts.length,
      loop,
    };
    this.boundAt.set(variable, this.instructions.push(road) - 1);
    return road;
  }

  private emitLoop(step: LoopStep, lists: Set<string>): void {
    const { instructions, scope } = this;
    const names = variablesOf(step.body);
    const branches = step.union === undefined ? undefined : (this.unions.get(step.union) ?? []);
    const loop: Loop = {
      index: this.loops.length,
      bounds: compileBounds(step.quantifier, scope),
      isOptional: step.quantifier.isOptional === true,
      isCounted: step.quantifier.isCounted === true,
      along: step.along && compileExpression(step.along, scope),
      branches,
      slots: names.map((name) => scope.require(name).slot),
      head: 0,
      exit: 0,
    };
    this.loops.push(loop);
    branches?.push(loop);
    if (branches) this.unions.set(step.union as number, branches);
    loop.head = instructions.push({ kind: 'enter', loop }, { kind: 'choose', loop }) - 1;
    this.emit(step.body, lists, loop);
    loop.exit = instructions.push({ kind: 'repeat', loop }, { kind: 'exit', loop }) - 1;
    for (const name of names) lists.add(name);
    for (const name of groupVariablesOf({ steps: [step] })) scope.setKind(name, 'group');
  }

  private notePart(from: number): void {
    const own = this.instructions.slice(from);
    let before = from - 1;
    while (before >= 0 && !['city', 'road', 'exit'].includes(this.instructions[before].kind)) before--;
    const previous: Instruction | undefined = this.instructions[before];
    const roads = own.filter((instruction) => instruction.kind === 'road');
    const loops = own.filter((instruction) => instruction.kind === 'enter');
    this.parts.push({
      start: previous?.kind === 'city' ? previous : undefined,
      loop: own[0].kind === 'enter' ? own[0].loop : undefined,
      roads,
      isPlain: roads.length === 1 && loops.length <= 1,
    });
  }

  private emitCheck(condition: Expression, lists: ReadonlySet<string>): void {
    const names = this.ownRead(condition);
    const later = names.filter((name) => !this.boundAt.has(name));
    const isDeferred = later.length > 0 || names.some((name) => lists.has(name));
    if (!isDeferred) this.noteReads(names);
    this.instructions.push({
      kind: isDeferred ? 'deferred' : 'check',
      holds: compileConditions([condition], this.scope),
      laterSlots: later.map((name) => this.scope.require(name).slot),
    });
  }

  private emitCost(
    { expression, at }: CostClause,
    road: RoadInstruction,
    isOwn: boolean,
    lists: ReadonlySet<string>,
  ): void {
    const names = isOwn ? [] : this.ownRead(expression);
    const unknown = names.find((name) => !this.boundAt.has(name) || lists.has(name));
    if (unknown !== undefined) {
      const message = `Wayline does not support a COST that reads ${writtenName(unknown)}, which is a list or comes later in the pattern.`;
      throw new WaylineError('UNSUPPORTED', message, at);
    }
    this.noteReads(names);
    this.instructions.push({ kind: 'cost', evaluate: isOwn ? null : compileExpression(expression, this.scope), road });
  }

  private noteReads(names: readonly string[]): void {
    for (const name of names)
      this.reads.push({ name, at: this.instructions.length, boundAt: this.boundAt.get(name) as number });
  }
}

/** Inside its quantifier, a group variable is one city or road. */
function withElements(pattern: Segment, outer: Scope): Scope {
  const scope = outer.copy();
  for (const step of allSteps(pattern)) if (step.kind !== 'loop') scope.setKind(step.variable, step.kind);
  for (const { subPaths = [] } of [pattern, ...loopsOf(pattern).map(({ body }) => body)])
    for (const { variable } of subPaths) scope.setKind(variable, 'path');
  return scope;
}
