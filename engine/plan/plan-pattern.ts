import { type Expression, freeVariables, hiddenName } from '../expression/nodes.js';
import type { PathPattern, PatternElement } from '../language/ast.js';
import { WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import { type Names, writtenName } from './names.js';
import type { Cities, End, Operator, Search } from './nodes.js';
import {
  groupVariablesOf,
  loopsOf,
  mapSegment,
  readInsideLoops,
  roadsOf,
  type Segment,
  variablesOf,
} from './pattern.js';
import { Shaper } from './shape-pattern.js';

export { conditionsOn } from './shape-pattern.js';

export interface PatternOptions {
  /** GQL's aggregates run along a group variable; the variable of Cypher's `*` is a plain list. */
  readonly groupKind: 'group' | 'value';
  /** The written names of the variables that tell two matches of one path apart. */
  distinguishing(pattern: PathPattern): string[];
}

export interface PlannedPattern {
  readonly operators: Operator[];
  /** Conditions, resolved or not, that apply to the rows of the operators. */
  readonly remaining: Expression[];
}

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
  const shaper = new Shaper(names);
  const { shape, mode, aliases } = withoutWholeSubPaths(shaper.shapeOf(written.elements), written.mode);
  const { borrowed } = shaper;
  checkMeaning({ ...written, mode }, shape);
  const introducePath = (): string => {
    const path = names.introduce(written.variable, 'path');
    for (const alias of aliases) names.alias(alias, path);
    return path;
  };
  const [firstName, lastName] = [shape.steps[0], shape.steps[shape.steps.length - 1]].map((step) =>
    step.kind === 'city' ? step.variable : '',
  );
  if (shape.steps.length === 1) {
    const city = { name: firstName, conditions: [], borrowed };
    const path = introducePath();
    return { operators: [{ kind: 'cities', city, path }], remaining: [...shape.conditions] };
  }

  const { steps, conditions, subPaths } = mapSegment(shape, (expression) => names.resolve(expression));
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
  for (const step of shape.steps) {
    // Neo4j's quantifiers are GQL's, though they count their matches as Cypher does.
    const isQuantified = step.kind === 'loop' && step.quantifier.isExpansion === undefined && step.quantifier.isCounted;
    for (const name of groupVariablesOf({ steps: [step] }))
      names.setKind(name, isQuantified ? 'group' : options.groupKind);
  }

  const search: Search = {
    kind: 'search',
    first: { name: firstName, conditions: onFirst, borrowed },
    last: { name: lastName, conditions: onLast },
    pattern: { steps, conditions: inside, subPaths },
    mode,
    selector: written.selector && { ...written.selector, count: count ?? null },
    restrictions:
      written.selector && !written.listsPaths
        ? { mode: written.loopsIfRestricted ? 'TRAIL' : mode, hasDistinctEnds: written.loopsIfRestricted }
        : undefined,
    order: written.order,
    path: introducePath(),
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

/** A sub-path from end to end is the path itself, unless the pattern reads it. That leaves the faster searches open. */
function withoutWholeSubPaths(given: Segment, outer: PathMode): { shape: Segment; mode: PathMode; aliases: string[] } {
  const aliases: string[] = [];
  let mode = outer;
  if (!given.subPaths?.length) return { shape: given, mode, aliases };
  const read = new Set([...given.conditions.flatMap(freeVariables), ...readInsideLoops(given)]);
  const subPaths = given.subPaths.filter(({ variable, mode: own, first, last }) => {
    if (first > 0 || last < given.steps.length - 1) return true;
    if (mode === 'WALK' || own === 'ACYCLIC') mode = own;
    const isImplied = own === 'WALK' || own === mode || mode === 'ACYCLIC';
    if (last > 0 && (!isImplied || read.has(writtenName(variable)))) return true;
    aliases.push(writtenName(variable));
    return false;
  });
  return { shape: { ...given, subPaths }, mode, aliases: aliases.filter((name) => name !== hiddenName('')) };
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
