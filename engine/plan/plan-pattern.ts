import {
  conjuncts,
  type Expression,
  freeVariables,
  hiddenName,
  labelTest,
  operation,
  property,
  variable,
} from '../expression/nodes.js';
import type { ElementFiller, GroupPattern, PathPattern, PatternElement, Quantifier } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { Names } from './names.js';
import type { Cities, End, Operator, Search } from './nodes.js';
import {
  groupVariablesOf,
  type LoopStep,
  loopsOf,
  mapSegment,
  readInsideLoops,
  roadsOf,
  type Segment,
  type Step,
  variablesOf,
} from './pattern.js';

export interface PatternOptions {
  /** GQL's aggregates run along a group variable; Cypher's treat it as a plain list. */
  readonly groupKind: 'group' | 'value';
  /** The written names of the variables that tell two matches of one path apart. */
  distinguishing(pattern: PathPattern): string[];
}

export interface PlannedPattern {
  readonly operators: Operator[];
  /** Conditions, resolved or not, that apply to the rows of the operators. */
  readonly remaining: Expression[];
}

const ANONYMOUS = hiddenName('');
/** Compiling a pattern takes quadratic time, and cannot pause. */
const MAX_ELEMENTS = 1000;

function countElements(elements: readonly PatternElement[]): number {
  return elements.reduce((count, part) => count + (part.kind === 'group' ? countElements(part.elements) : 1), 0);
}

export function planPattern(written: PathPattern, names: Names, options: PatternOptions): PlannedPattern {
  if (countElements(written.elements) > MAX_ELEMENTS) {
    const message = `A path pattern has more than ${MAX_ELEMENTS} cities and roads. Use a quantifier, or split it.`;
    throw new WaylineError('LIMIT_EXCEEDED', message, written.at);
  }
  const shape = new Shaper(names).shapeOf(written.elements);
  checkMeaning(written, shape);
  const [firstName, lastName] = [shape.steps[0], shape.steps[shape.steps.length - 1]].map((step) =>
    step.kind === 'city' ? step.variable : '',
  );
  if (shape.steps.length === 1) {
    const city = { name: firstName, conditions: [] };
    const path = names.introduce(written.variable, 'path');
    return { operators: [{ kind: 'cities', city, path }], remaining: [...shape.conditions] };
  }

  const { steps, conditions } = mapSegment(shape, (expression) => names.resolve(expression));
  const prefixCondition = planPrefixCondition(written, names);
  const count = written.selector?.count && names.resolve(written.selector.count);
  const own = new Set(variablesOf(shape));
  const ownRead = (condition: Expression): string[] => freeVariables(condition).filter((name) => own.has(name));
  const readsOnly = (condition: Expression, ...allowed: string[]): boolean =>
    ownRead(condition).every((name) => allowed.includes(name));
  const [onFirst, onLast, onBoth, inside]: Expression[][] = [[], [], [], []];
  for (const condition of conditions) {
    if (!readsOnly(condition, firstName, lastName)) inside.push(condition);
    else (readsOnly(condition, firstName) ? onFirst : readsOnly(condition, lastName) ? onLast : onBoth).push(condition);
  }
  for (const name of groupVariablesOf(shape)) names.setKind(name, options.groupKind);

  const search: Search = {
    kind: 'search',
    first: { name: firstName, conditions: onFirst },
    last: { name: lastName, conditions: onLast },
    pattern: { steps, conditions: inside },
    mode: written.mode,
    selector: written.selector && { ...written.selector, count: count ?? null },
    restrictions:
      written.selector && !written.listsPaths
        ? { mode: written.loopsIfRestricted ? 'TRAIL' : written.mode, hasDistinctEnds: written.loopsIfRestricted }
        : undefined,
    order: written.order,
    path: names.introduce(written.variable, 'path'),
    cost: names.fresh(hiddenName('cost')),
    length: names.fresh(hiddenName('length')),
    distinguishing: options
      .distinguishing(written)
      .map((name) => names.require(name))
      .filter((name) => own.has(name)),
    weighsStart: written.weighsStart,
    prefixCondition,
  };
  const insideLoops = [
    ...readInsideLoops(search.pattern),
    ...(prefixCondition ? freeVariables(prefixCondition.condition) : []),
  ];
  const needed = (['first', 'last'] as const).filter((side) => insideLoops.includes(search[side].name));
  // A condition on the two ends keeps or drops a whole partition, so it may as well come after selection.
  return { operators: withEndsChosenFirst(search, needed), remaining: onBoth };
}

/** An end that the way depends on is chosen first, and each choice gets a search of its own. */
export function withEndsChosenFirst(search: Search, sides: readonly ('first' | 'last')[]): [...Cities[], Search] {
  const bound = (side: 'first' | 'last'): End =>
    sides.includes(side) ? { name: search[side].name, conditions: [], isBound: true } : search[side];
  const choices = sides.map((side): Cities => ({ kind: 'cities', city: search[side] }));
  return [...choices, { ...search, first: bound('first'), last: bound('last') }];
}

function planPrefixCondition({ prefixCondition: written }: PathPattern, names: Names): Search['prefixCondition'] {
  if (written === undefined) return undefined;
  const path = names.alias(written.path, names.fresh(hiddenName('prefix'), 'path'));
  const weight = names.alias(written.weight, names.fresh(hiddenName('weight')));
  return { condition: names.resolve(written.condition), path, weight };
}

interface Level {
  readonly steps: Step[];
  readonly conditions: Expression[];
  readonly isInLoop: boolean;
}

/** Declares a pattern's new variables, as single elements. Repeated ones become equalities. */
class Shaper {
  /** For each variable of this pattern, the level at which it was declared. */
  private readonly levels = new Map<string, Level>();

  constructor(private readonly names: Names) {}

  shapeOf(elements: readonly PatternElement[]): Segment {
    const { steps, conditions } = this.add(elements, { steps: [], conditions: [], isInLoop: false });
    const anonymous = (): Step => ({ kind: 'city', variable: this.names.fresh(ANONYMOUS, 'city') });
    if (steps[0].kind !== 'city') steps.unshift(anonymous());
    if (steps[steps.length - 1].kind !== 'city') steps.push(anonymous());
    return { steps, conditions };
  }

  private add(parts: readonly PatternElement[], level: Level): Level {
    const { steps } = level;
    for (const part of parts) {
      const previous = steps.at(-1);
      if (part.kind === 'node') {
        // Cities next to each other are the same city.
        if (previous?.kind === 'city') this.bind(part, 'city', level, previous.variable);
        else steps.push({ kind: 'city', variable: this.bind(part, 'city', level) });
      } else if (part.kind === 'edge') {
        const { direction, labels, collections, cost } = part;
        const follow = { direction, labels, collections };
        steps.push({ kind: 'road', variable: this.bind(part, 'road', level), follow, cost });
      } else if (part.quantifier === undefined) {
        this.add(part.elements, level).conditions.push(...conjuncts(part.where));
      } else {
        steps.push(this.loop(part, part.quantifier));
      }
    }
    return level;
  }

  private loop(group: GroupPattern, quantifier: Quantifier): LoopStep {
    const { steps, conditions } = this.add(group.elements, { steps: [], conditions: [], isInLoop: true });
    if (!steps.some(alwaysTakesRoad)) {
      const message =
        'A quantified pattern must take at least one road each time round. Put an edge in it, or raise its lower bound.';
      throw new WaylineError('INVALID_QUERY', message, quantifier.at);
    }
    return { kind: 'loop', quantifier, body: { steps, conditions: [...conditions, ...conjuncts(group.where)] } };
  }

  private bind(filler: ElementFiller, kind: 'city' | 'road', level: Level, same?: string): string {
    const { names } = this;
    const written = filler.variable;
    const known = written && names.find(written.name);
    const name = same ?? names.fresh(written && !known ? written.name : ANONYMOUS, kind);
    if (written && !known) {
      names.alias(written.name, name);
      this.levels.set(name, level);
    } else if (written && known) {
      const [knownKind, knownLevel] = [names.kindOf(written.name), this.levels.get(known)];
      const fail = (problem: string): never => {
        throw new WaylineError('INVALID_QUERY', `${written.name} is ${problem}.`, written.at);
      };
      if (knownKind !== kind && knownKind !== 'value') fail(`a ${knownKind}, and cannot also name a ${kind}`);
      if (knownLevel === undefined ? level.isInLoop && kind === 'road' : knownLevel !== level)
        fail('declared both inside and outside a quantified pattern. Use two names, and compare them');
      level.conditions.push(operation('=', [variable(name), variable(known)]));
    }
    level.conditions.push(...conditionsOn(name, filler, kind === 'city'));
    return name;
  }
}

/** What an element pattern asks of the variable `name`. */
export function conditionsOn(
  name: string,
  { labels, properties = [], where, at }: ElementFiller,
  withLabels: boolean,
): Expression[] {
  return [
    ...(labels && withLabels ? [labelTest(variable(name), labels, at)] : []),
    ...properties.map(({ key, value }) => operation('=', [property(variable(name), key), value])),
    ...conjuncts(where),
  ];
}

function alwaysTakesRoad(step: Step): boolean {
  if (step.kind !== 'loop') return step.kind === 'road';
  const { min } = step.quantifier;
  return min.kind === 'literal' && min.value !== 0;
}

function checkMeaning({ selector, mode, at }: PathPattern, shape: Segment): void {
  if (selector?.ranksBy === 'cost' && !roadsOf(shape).some(({ cost }) => cost)) {
    const message = 'CHEAPEST needs a COST, as in -[e COST e.distance]->. SHORTEST counts roads.';
    throw new WaylineError('INVALID_QUERY', message, at);
  }
  const unbounded = loopsOf(shape).find(({ quantifier }) => quantifier.max === null);
  if (unbounded && mode === 'WALK' && selector === undefined) {
    const advice = 'Give it an upper bound, a selector such as ANY SHORTEST, or the mode TRAIL.';
    throw new WaylineError('INVALID_QUERY', `An unbounded WALK may never end. ${advice}`, unbounded.quantifier.at);
  }
}
