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
import type { Scope } from '../expression/scope.js';
import type { EdgePattern, ElementFiller, GroupPattern, PatternElement, Quantifier } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';

export interface CityStep {
  readonly kind: 'city';
  readonly variable: string;
}

export interface RoadStep {
  readonly kind: 'road';
  readonly variable: string;
  readonly edge: EdgePattern;
}

export interface LoopStep {
  readonly kind: 'loop';
  readonly quantifier: Quantifier;
  readonly body: Segment;
}

export type Step = CityStep | RoadStep | LoopStep;

/**
 * A pattern in which every element has a variable of its own, and everything but the roads' labels and directions
 * has become a condition. Cities next to each other are the same city.
 */
export interface Segment {
  readonly steps: readonly Step[];
  readonly conditions: readonly Expression[];
}

let anonymousCount = 0;

/** Declares the pattern's new variables in `scope`, as single elements. Repeated ones become equalities. */
export function shapeOf(elements: readonly PatternElement[], scope: Scope): Segment {
  /** For each variable of this pattern, the steps among which it was declared. */
  const levels = new Map<string, Step[]>();
  const anonymous = (kind: 'city' | 'road'): string => {
    const name = hiddenName(`element${anonymousCount++}`);
    scope.declare(name, kind);
    return name;
  };

  const bind = (
    filler: ElementFiller,
    kind: 'city' | 'road',
    steps: Step[],
    conditions: Expression[],
    isInLoop: boolean,
  ): string => {
    const written = filler.variable;
    const known = written && scope.find(written.name);
    const name = written && !known ? written.name : anonymous(kind);
    if (written && !known) {
      scope.declare(name, kind);
      levels.set(name, steps);
    } else if (written && known) {
      const level = levels.get(written.name);
      if (known.kind !== kind && known.kind !== 'value') {
        throw new WaylineError(
          'INVALID_QUERY',
          `${written.name} is a ${known.kind}, and cannot also name a ${kind}.`,
          written.at,
        );
      }
      if (level === undefined ? isInLoop && kind === 'road' : level !== steps) {
        const message = `${written.name} is declared both inside and outside a quantified pattern. Use two names, and compare them.`;
        throw new WaylineError('INVALID_QUERY', message, written.at);
      }
      conditions.push(operation('=', [variable(name), variable(written.name)]));
    }
    conditions.push(...conditionsOn(name, filler, kind === 'city'));
    return name;
  };

  const add = (parts: readonly PatternElement[], steps: Step[], conditions: Expression[], isInLoop: boolean): void => {
    for (const part of parts) {
      if (part.kind === 'node') {
        steps.push({ kind: 'city', variable: bind(part, 'city', steps, conditions, isInLoop) });
      } else if (part.kind === 'edge') {
        steps.push({ kind: 'road', variable: bind(part, 'road', steps, conditions, isInLoop), edge: part });
      } else if (part.quantifier === undefined) {
        add(part.elements, steps, conditions, isInLoop);
        conditions.push(...conjuncts(part.where));
      } else {
        steps.push(loop(part, part.quantifier));
      }
    }
  };

  const loop = (group: GroupPattern, quantifier: Quantifier): LoopStep => {
    const body = { steps: [] as Step[], conditions: [] as Expression[] };
    add(group.elements, body.steps, body.conditions, true);
    body.conditions.push(...conjuncts(group.where));
    if (!alwaysTakesRoad(body)) {
      const message =
        'A quantified pattern must take at least one road each time round. Put an edge in it, or raise its lower bound.';
      throw new WaylineError('INVALID_QUERY', message, quantifier.at);
    }
    return { kind: 'loop', quantifier, body };
  };

  const [steps, conditions]: [Step[], Expression[]] = [[], []];
  add(elements, steps, conditions, false);
  if (steps[0].kind !== 'city') steps.unshift({ kind: 'city', variable: anonymous('city') });
  if (steps[steps.length - 1].kind !== 'city') steps.push({ kind: 'city', variable: anonymous('city') });
  return { steps, conditions };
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

function alwaysTakesRoad({ steps }: Segment): boolean {
  return steps.some((step) => {
    if (step.kind !== 'loop') return step.kind === 'road';
    const { min } = step.quantifier;
    return min.kind === 'literal' && min.value !== 0;
  });
}

export function allSteps({ steps }: Segment): Step[] {
  return steps.flatMap((step) => (step.kind === 'loop' ? [step, ...allSteps(step.body)] : [step]));
}

export function variablesOf(segment: Segment): string[] {
  return allSteps(segment).flatMap((step) => (step.kind === 'loop' ? [] : [step.variable]));
}

export function loopsOf(segment: Segment): LoopStep[] {
  return allSteps(segment).filter((step) => step.kind === 'loop');
}

export function roadsOf(segment: Segment): RoadStep[] {
  return allSteps(segment).filter((step) => step.kind === 'road');
}

/** The variables of the cities before the first road or loop. */
export function leadingCities(steps: readonly Step[]): string[] {
  const end = steps.findIndex(({ kind }) => kind !== 'city');
  return variablesOf({ steps: end < 0 ? steps : steps.slice(0, end), conditions: [] });
}

/** The variables that conditions and costs inside the segment's loops read. */
export function readInsideLoops(segment: Segment): string[] {
  return loopsOf(segment).flatMap(({ body }) => {
    const costs = body.steps.flatMap((step) =>
      step.kind === 'road' && step.edge.cost ? [step.edge.cost.expression] : [],
    );
    return [...body.conditions, ...costs].flatMap(freeVariables);
  });
}

/** Marks the variables under the segment's quantifiers as the lists that they are from outside. */
export function markGroupVariables({ steps }: Segment, scope: Scope, kind: 'group' | 'value'): void {
  for (const step of steps) {
    if (step.kind !== 'loop') continue;
    if (step.quantifier.isOptional) markGroupVariables(step.body, scope, kind);
    else for (const name of variablesOf(step.body)) scope.setKind(name, kind);
  }
}
