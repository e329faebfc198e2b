import { type Expression, isHidden } from '../expression/nodes.js';
import { printExpression, printLabels } from '../expression/print.js';
import { writtenName } from './names.js';
import type { End, Roads, Search } from './nodes.js';
import type { LoopStep, RoadStep, Segment, Step } from './pattern.js';

/** A variable that the query has no name for gets its number. */
export function nameOf(name: string): string {
  if (!isHidden(name)) return name;
  const [number, written] = [/^\0(\d+):/.exec(name)?.[1], writtenName(name)];
  if (number === undefined) return name.slice(1);
  return isHidden(written) ? `${written.replace(/[^a-z]/gi, '')}#${number}` : written;
}

export const print = (expression: Expression): string => printExpression(expression, nameOf);
export const printAll = (expressions: readonly Expression[], joint = ', '): string =>
  expressions.map(print).join(joint);
const where = (conditions: readonly Expression[]): string =>
  conditions.length > 0 ? ` WHERE ${printAll(conditions, ' AND ')}` : '';

export function describeSearch(search: Search): string {
  const { selector, through, ceilings = [] } = search;
  const count = selector?.count ? print(selector.count) : 'ALL';
  const rank = selector?.ranksBy === 'cost' ? 'CHEAPEST' : 'SHORTEST';
  const notes = [
    search.firstPoint && 'from a point',
    search.lastPoint && 'to a point',
    search.avoidArea && 'avoiding an area',
    search.via && `via ${print(search.via)}${search.ordersStops ? ' in the best order' : ''}`,
    ...(search.budgets ?? []).map(
      ({ sum, max, isStrict, resetAt }) =>
        `budget sum(${print(sum.expression)}) ${isStrict ? '<' : '<='} ${print(max)}${resetAt ? ` between ${printEnd(resetAt)}` : ''}`,
    ),
    search.tradeOff && `trading off ${print(search.tradeOff.expression)}`,
    search.likeness && 'alternatives',
    search.avoid && `avoiding ${print(search.avoid)}`,
    through && `through ${printEnd(through)}`,
    search.prefixCondition && `while ${print(search.prefixCondition.condition)}`,
    ceilings.length > 0 && `up to ${printAll(ceilings)}`,
    search.feedsSort && 'stops early',
    search.mayReverse && 'from either end',
    search.inAnyOrder && 'in any order',
    search.opensDepthFirst && 'depth first while few',
    search.isShared && 'shared between rows',
  ];
  const selection = selector ? `${rank} ${count}${selector.isGrouped ? ' GROUPS' : ''} ` : '';
  return [`Search ${selection}${search.mode} ${printPattern(search)}`, ...notes.filter(Boolean)].join('; ');
}

export function printPattern({ first, last, pattern }: Search | Roads): string {
  return `${printEnd(first)}${printSteps(pattern.steps.slice(1, -1))}${printEnd(last)}${printConditions(pattern)}`;
}

export function printEnd({ name, conditions, seek }: End): string {
  return `(${nameOf(name)}${seek ? ` SEEK ${print(seek.condition)}` : ''}${where(conditions)})`;
}

function printConditions({ steps, conditions, subPaths = [] }: Segment): string {
  const spans = subPaths.map(
    ({ variable, mode, first, last }) =>
      ` WITH ${nameOf(variable)} = ${mode} ${printStep(steps[first])}..${printStep(steps[last])}`,
  );
  return spans.join('') + where(conditions);
}

function printSteps(steps: readonly Step[]): string {
  const unionAt = (index: number): number | undefined => (steps[index] as LoopStep | undefined)?.union;
  const texts = steps.map((step, index) => {
    if (step.kind !== 'loop' || step.union === undefined) return printStep(step);
    const opening = unionAt(index - 1) !== step.union ? '(' : step.quantifier.isCounted ? ' |+| ' : ' | ';
    return opening + printBody(step.body) + (unionAt(index + 1) === step.union ? '' : ')');
  });
  return texts.join('');
}

function printStep(step: Step): string {
  if (step.kind === 'city') return `(${nameOf(step.variable)})`;
  if (step.kind === 'road') return printRoad(step);
  const { min, max } = step.quantifier;
  return `${printBody(step.body)}{${print(min)},${max ? print(max) : ''}}${step.along ? ` ALONG ${print(step.along)}` : ''}`;
}

function printBody(body: Segment): string {
  const { steps, conditions } = body;
  const text = printSteps(steps) + printConditions(body);
  return steps.length === 1 && conditions.length === 0 ? text : `(${text})`;
}

function printRoad({ variable, follow: { direction, labels, collections }, cost }: RoadStep): string {
  const listed = collections
    ? printAll(
        collections.map(({ label }) => label),
        '|',
      )
    : labels && printLabels(labels);
  const inside = nameOf(variable) + (listed ? `:${listed}` : '') + (cost ? ` COST ${print(cost.expression)}` : '');
  return `${direction === 'INBOUND' ? '<' : ''}-[${inside}]-${direction === 'OUTBOUND' ? '>' : ''}`;
}
