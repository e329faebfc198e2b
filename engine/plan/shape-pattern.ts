import {
  conjunction,
  conjuncts,
  type Expression,
  freeVariables,
  hiddenName,
  labelTest,
  literal,
  operation,
  property,
  renameVariables,
  variable,
} from '../expression/nodes.js';
import {
  type ElementFiller,
  type GroupPattern,
  type Name,
  type NodePattern,
  type PatternElement,
  type Quantifier,
  variablesIn,
} from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { Names } from './names.js';
import type { Borrowed } from './nodes.js';
import { type CityStep, type LoopStep, mapSegment, type Segment, type Step, type SubPath } from './pattern.js';

const ANONYMOUS = hiddenName('');
/** Each way into a branch passes all the others, and working those out cannot pause. */
const MAX_BRANCHES = 100;

const TWO_NAMES = 'shared between branches of a union, and in one of them its city has a second name. Use one';

/** A segment in the making. */
interface Level {
  readonly steps: Step[];
  readonly conditions: Expression[];
  readonly subPaths: SubPath[];
  /** The quantifier right around it. A branch of a union has that of the union. */
  readonly quantifier: Quantifier | undefined;
  /** Whether its variables are lists from outside. */
  readonly isRepeated: boolean;
}

function levelUnder(quantifier: Quantifier | undefined, isRepeated: boolean): Level {
  return { steps: [], conditions: [], subPaths: [], quantifier, isRepeated };
}

const segmentOf = ({ steps, conditions, subPaths }: Level): Segment => ({ steps, conditions, subPaths });

function fail({ name, at }: Name, problem: string): never {
  throw new WaylineError('INVALID_QUERY', `${name} is ${problem}.`, at);
}

/** Declares a pattern's new variables, as single elements. Repeated ones become equalities. */
export class Shaper {
  readonly borrowed: Borrowed[] = [];
  /** For each variable of this pattern, the level at which it was declared. */
  private readonly levels = new Map<string, Level>();
  /** The variables that only other branches of a union have declared, so that this one may too. */
  private open = new Set<string>();
  /** The cities that have two names, as in `(a)(b)`. */
  private readonly merged = new Set<string>();
  private branchCount = 0;

  constructor(private readonly names: Names) {}

  shapeOf(elements: readonly PatternElement[]): Segment {
    const level = levelUnder(undefined, false);
    if (!startsWithCity(elements)) this.cityAtEnd(level);
    this.cityAtEnd(this.add(elements, level));
    return segmentOf(level);
  }

  /** The place of the city at which the level ends so far. It gets one if it has none. */
  private cityAtEnd({ steps }: Level): number {
    if (steps.at(-1)?.kind !== 'city') steps.push({ kind: 'city', variable: this.names.fresh(ANONYMOUS, 'city') });
    return steps.length - 1;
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
        this.addGroup(part, level);
      } else {
        steps.push(this.loop(part, part.quantifier, level));
      }
    }
    return level;
  }

  private addGroup(group: GroupPattern, level: Level): Level {
    const { elements, variable: written, mode = 'WALK' } = group;
    const isSubPath = written !== undefined || mode !== 'WALK';
    const first =
      isSubPath && !(startsWithCity(elements) && level.steps.at(-1)?.kind !== 'city')
        ? this.cityAtEnd(level)
        : level.steps.length;
    const [sole] = elements;
    if (group.union) {
      this.addUnion(group, [], level);
    } else if (elements.length === 1 && sole.kind === 'group' && sole.union) {
      this.addUnion(sole, conjuncts(group.where), level);
    } else {
      this.add(elements, level);
      for (const condition of conjuncts(group.where)) level.conditions.push(condition);
    }
    if (isSubPath)
      level.subPaths.push({ variable: this.declarePath(written, level), mode, first, last: this.cityAtEnd(level) });
    return level;
  }

  private declarePath(written: Name | undefined, level: Level): string {
    if (written === undefined) return this.names.fresh(ANONYMOUS, 'path');
    const name = this.reopened(written, 'path', level) ?? this.names.introduce(written, 'path');
    this.levels.set(name, level);
    return name;
  }

  /** The variable that an earlier branch has declared under this name. */
  private reopened(written: Name, kind: 'city' | 'road' | 'path', level: Level): string | undefined {
    const known = this.names.find(written.name);
    if (known === undefined || !this.open.delete(known)) return undefined;
    const knownKind = this.names.kindOf(written.name);
    if (knownKind !== kind) fail(written, `a ${knownKind}, and cannot also name a ${kind}`);
    if (this.merged.has(known)) fail(written, TWO_NAMES);
    if (this.levels.get(known)?.isRepeated !== level.isRepeated)
      fail(written, 'a list in one branch of the union, and single in another. Use two names');
    return known;
  }

  /** An end that all branches share moves out of them, and `conditions` move in, so that a search can use both early. */
  private addUnion(
    { elements, union: counting, at }: GroupPattern,
    conditions: readonly Expression[],
    level: Level,
  ): void {
    const branches = elements as readonly GroupPattern[];
    const union = this.branchCount;
    this.branchCount += branches.length;
    if (this.branchCount > MAX_BRANCHES) {
      const message = `The unions of a path pattern have more than ${MAX_BRANCHES} branches. Use a label expression or IN.`;
      throw new WaylineError('LIMIT_EXCEEDED', message, at);
    }
    const declared = branches.map((branch) => variablesIn(branch.elements));
    const isInSomeOnly = (name: string): boolean =>
      declared.some((names) => names.includes(name)) && !declared.every((names) => names.includes(name));
    const inside = conditions.filter((condition) => !freeVariables(condition).some(isInSomeOnly));
    const [first, last] = [sharedEnd(branches, 0), sharedEnd(branches, -1)];
    if (first) this.add([first], level);
    const quantifier = { min: literal(0), max: literal(1), isOptional: true, isCounted: counting === 'multiset', at };
    const [outerOpen, before] = [this.open, new Set(this.levels.keys())];
    const stillOpen = new Set(outerOpen);
    for (const branch of branches) {
      this.open = new Set([...outerOpen, ...[...this.levels.keys()].filter((name) => !before.has(name))]);
      const parts = branch.elements.map((part, index, all) =>
        (first && index === 0) || (last && index === all.length - 1) ? { ...part, variable: undefined } : part,
      );
      const own = this.add(parts, levelUnder(level.quantifier, level.isRepeated));
      for (const condition of inside) own.conditions.push(condition);
      const ends = new Map<string, string>();
      if (last?.variable) ends.set(last.variable.name, (own.steps.at(-1) as CityStep).variable);
      if (first?.variable) ends.set(first.variable.name, (own.steps[0] as CityStep).variable);
      const body = mapSegment(segmentOf(own), (expression) => renameVariables(expression, ends));
      level.steps.push({ kind: 'loop', quantifier, body, union });
      for (const name of stillOpen) if (!this.open.has(name)) stillOpen.delete(name);
    }
    this.open = stillOpen;
    if (last) this.add([last], level);
    for (const condition of conditions) if (!inside.includes(condition)) level.conditions.push(condition);
  }

  private loop(group: GroupPattern, quantifier: Quantifier, outer: Level): LoopStep {
    const level = levelUnder(quantifier, outer.isRepeated || !quantifier.isOptional);
    const [road, ...rest] = group.elements;
    const list = quantifier.isExpansion && road.variable && this.boundList(road.variable);
    if (list) {
      this.addGroup({ ...group, elements: [{ ...road, variable: undefined }, ...rest] }, level);
      const item = new Map([[list.name, (level.steps[0] as CityStep).variable]]);
      const body = mapSegment(segmentOf(level), (expression) => renameVariables(expression, item));
      return { kind: 'loop', quantifier, body, along: list.value };
    }
    const body = segmentOf(this.addGroup(group, level));
    if (!alwaysTakesRoad(body)) {
      const message =
        'A quantified pattern must take at least one road each time round. Put an edge in it, or raise its lower bound.';
      throw new WaylineError('INVALID_QUERY', message, quantifier.at);
    }
    return { kind: 'loop', quantifier, body };
  }

  private boundList({ name }: Name): Borrowed | undefined {
    const [known, kind] = [this.names.find(name), this.names.kindOf(name)];
    if (known === undefined || this.levels.has(known) || (kind !== 'value' && kind !== 'group')) return undefined;
    const list = { name, value: variable(known), kind: 'list of roads' } as const;
    this.borrowed.push(list);
    return list;
  }

  private bind(filler: ElementFiller, kind: 'city' | 'road', level: Level, same?: string): string {
    const { names } = this;
    const written = filler.variable;
    const known = written && names.find(written.name);
    const shared = written && this.reopened(written, kind, level);
    const name = shared ?? same ?? names.fresh(written && !known ? written.name : ANONYMOUS, kind);
    if (shared && same) {
      this.renameLastCity(level, shared, written);
    } else if (written && (shared || !known)) {
      if (same !== undefined && this.levels.has(same)) this.merged.add(same);
      names.alias(written.name, name);
      this.levels.set(name, level);
    } else if (written && known) {
      const [knownKind, knownLevel] = [names.kindOf(written.name), this.levels.get(known)];
      if (knownKind !== kind && knownKind !== 'value') fail(written, `a ${knownKind}, and cannot also name a ${kind}`);
      if (knownLevel === undefined ? level.quantifier && kind === 'road' : knownLevel.quantifier !== level.quantifier)
        fail(written, 'declared both inside and outside a quantified pattern. Use two names, and compare them');
      if (knownKind === 'value') this.borrowed.push({ name: written.name, value: variable(known), kind });
      level.conditions.push(operation('=', [variable(name), variable(known)]));
    }
    level.conditions.push(...conditionsOn(name, filler, kind === 'city'));
    return name;
  }

  /** The city that the level ends with takes a variable of another branch. */
  private renameLastCity(level: Level, name: string, written: Name): void {
    const { steps, conditions } = level;
    const { variable: old } = steps.pop() as CityStep;
    if (this.levels.has(old)) fail(written, TWO_NAMES);
    steps.push({ kind: 'city', variable: name });
    for (const [index, condition] of conditions.entries())
      conditions[index] = renameVariables(condition, new Map([[old, name]]));
    this.levels.set(name, level);
  }
}

function startsWithCity([first]: readonly PatternElement[]): boolean {
  if (first.kind !== 'group') return first.kind === 'node';
  if (first.union) return sharedEnd(first.elements as readonly GroupPattern[], 0) !== undefined;
  return first.quantifier === undefined && startsWithCity(first.elements);
}

/** The city at one end of every branch, if it has one name in all. It meets the property map of some branch. */
function sharedEnd(branches: readonly GroupPattern[], side: 0 | -1): NodePattern | undefined {
  const ends = branches.map(({ elements }) => elements.at(side) as PatternElement);
  const [{ variable: written, at }] = ends;
  if (ends.some((end) => end.kind !== 'node' || end.variable?.name !== written?.name)) return undefined;
  const inner = branches.map(({ elements }) => (side === 0 ? elements.slice(1) : elements.slice(0, -1)));
  if (side === -1 && inner.some((elements) => elements.length === 0)) return undefined;
  if (written && inner.some((elements) => variablesIn(elements).includes(written.name))) return undefined;
  const name = written?.name ?? hiddenName(`end${side}@${at.offset}`);
  const maps = (ends as NodePattern[]).map(({ properties = [] }) => {
    const constant = properties.filter(({ value }) => value.kind === 'literal' || value.kind === 'parameter');
    return conjunction(conditionsOn(name, { properties: constant, at }, false));
  });
  const where = maps.every((map) => map !== undefined) ? operation('or', maps) : undefined;
  return { kind: 'node', variable: written ?? { name, at }, where, at };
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
    if (step.union !== undefined)
      return steps.every((other) => other.kind !== 'loop' || other.union !== step.union || alwaysTakesRoad(other.body));
    const { min } = step.quantifier;
    return min.kind === 'literal' && min.value !== 0;
  });
}
