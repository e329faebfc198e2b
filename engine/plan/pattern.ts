import { type Expression, freeVariables } from '../expression/nodes.js';
import type { CostClause, EdgePattern, Quantifier } from '../language/ast.js';
import { HEAD, ROAD, type Roles, TAIL } from '../metric/roles.js';
import type { PathMode } from '../model/mode.js';

export interface CityStep {
  readonly kind: 'city';
  readonly variable: string;
}

export interface RoadStep {
  readonly kind: 'road';
  readonly variable: string;
  readonly follow: Pick<EdgePattern, 'direction' | 'labels' | 'collections'>;
  readonly cost: CostClause | undefined;
}

export interface LoopStep {
  readonly kind: 'loop';
  readonly quantifier: Quantifier;
  readonly body: Segment;
  /** A list of roads, of which each round takes the next. */
  readonly along?: Expression | undefined;
  /** It is a branch of a union, as are the optional loops beside it with the same number. A match takes one of them. */
  readonly union?: number | undefined;
}

export type Step = CityStep | RoadStep | LoopStep;

/**
 * A pattern in which every element has a variable of its own, and everything but the roads' labels and directions
 * has become a condition. No city follows another, and a whole pattern starts and ends with one.
 */
export interface Segment {
  readonly steps: readonly Step[];
  readonly conditions: readonly Expression[];
  readonly subPaths?: readonly SubPath[] | undefined;
}

/** The path between two cities of a segment, which are given by their places among its steps. */
export interface SubPath {
  readonly variable: string;
  readonly mode: PathMode;
  readonly first: number;
  readonly last: number;
}

/** A step that takes one road at a time, and asks nothing of the path around it. */
export interface Leg {
  readonly road: RoadStep;
  readonly roles: Roles;
  readonly conditions: readonly Expression[];
  /** Null for exactly one road. */
  readonly quantifier: Quantifier | null;
}

export function allSteps({ steps }: Segment): Step[] {
  return steps.flatMap((step) => (step.kind === 'loop' ? [step, ...allSteps(step.body)] : [step]));
}

export function variablesOf(segment: Segment): string[] {
  const elements = segment.steps.flatMap((step) => (step.kind === 'loop' ? variablesOf(step.body) : [step.variable]));
  return segment.subPaths ? [...elements, ...segment.subPaths.map(({ variable }) => variable)] : elements;
}

export function loopsOf(segment: Segment): LoopStep[] {
  return allSteps(segment).filter((step) => step.kind === 'loop');
}

export function roadsOf(segment: Segment): RoadStep[] {
  return allSteps(segment).filter((step) => step.kind === 'road');
}

/** The variables of the steps that no quantifier repeats. */
export function singlesOf({ steps }: Segment): string[] {
  return steps.flatMap((step) => (step.kind === 'loop' ? [] : [step.variable]));
}

/** The road at `index` among the steps, and the cities on either side of it. */
export function rolesAt(steps: readonly Step[], index: number): Roles {
  const roles = new Map<string, string>();
  for (const [offset, role] of [TAIL, ROAD, HEAD].entries()) {
    const step: Step | undefined = steps[index + offset - 1];
    if (step?.kind === (role === ROAD ? 'road' : 'city')) roles.set(step.variable, role);
  }
  return roles;
}

/** The leg of a loop whose body is one road. */
function legOf({ body, quantifier, along }: LoopStep): Leg | undefined {
  if (along || body.subPaths?.length) return undefined;
  const [road, ...others] = body.steps.filter((step) => step.kind !== 'city');
  if (others.length > 0 || road.kind !== 'road') return undefined;
  return { road, roles: rolesAt(body.steps, body.steps.indexOf(road)), conditions: body.conditions, quantifier };
}

/** The leg of a pattern that is one quantified road, which makes an automaton of one state. */
export function soleLeg({ steps, conditions, subPaths }: Segment): Leg | undefined {
  if (subPaths?.length) return undefined;
  return steps.length === 3 && steps[1].kind === 'loop' && conditions.length === 0 ? legOf(steps[1]) : undefined;
}

/** The variables that conditions and costs inside the segment's loops read. */
export function readInsideLoops(segment: Segment): string[] {
  return loopsOf(segment).flatMap(({ body }) => {
    const costs = body.steps.flatMap((step) => (step.kind === 'road' && step.cost ? [step.cost.expression] : []));
    return [...body.conditions, ...costs].flatMap(freeVariables);
  });
}

/** The variables under the segment's quantifiers that are lists from outside. */
export function groupVariablesOf({ steps }: Pick<Segment, 'steps'>): string[] {
  return steps.flatMap((step) => {
    if (step.kind !== 'loop') return [];
    return step.quantifier.isOptional ? groupVariablesOf(step.body) : variablesOf(step.body);
  });
}

export function mapSegment(
  { steps, conditions, subPaths }: Segment,
  map: (expression: Expression) => Expression,
): Segment {
  const mapStep = (step: Step): Step => {
    if (step.kind === 'loop') {
      const { min, max } = step.quantifier;
      const quantifier = { ...step.quantifier, min: map(min), max: max && map(max) };
      return { ...step, quantifier, body: mapSegment(step.body, map), along: step.along && map(step.along) };
    }
    if (step.kind === 'city' || step.cost === undefined) return step;
    const { expression, defaultCost } = step.cost;
    return {
      ...step,
      cost: { ...step.cost, expression: map(expression), defaultCost: defaultCost && map(defaultCost) },
    };
  };
  return { steps: steps.map(mapStep), conditions: conditions.map(map), subPaths };
}
