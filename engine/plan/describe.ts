import { type Expression, isHidden } from '../expression/nodes.js';
import { printExpression, printLabels } from '../expression/print.js';
import { writtenName } from './names.js';
import type { Binding, End, Operator, Page, Roads, Search, Use, Write } from './nodes.js';
import type { RoadStep, Segment, Step } from './pattern.js';

/** A variable that the query has no name for gets its number. */
function nameOf(name: string): string {
  if (!isHidden(name)) return name;
  const [number, written] = [/^\0(\d+):/.exec(name)?.[1], writtenName(name)];
  if (number === undefined) return name.slice(1);
  return isHidden(written) ? `${written.replace(/[^a-z]/gi, '')}#${number}` : written;
}

const print = (expression: Expression): string => printExpression(expression, nameOf);
const printAll = (expressions: readonly Expression[], joint = ', '): string => expressions.map(print).join(joint);
const where = (conditions: readonly Expression[]): string =>
  conditions.length > 0 ? ` WHERE ${printAll(conditions, ' AND ')}` : '';
const printBindings = (bindings: readonly Binding[]): string =>
  bindings.map(({ name, value }) => `${nameOf(name)} = ${print(value)}`).join(', ');

/** One line that says what the operator does. */
export function describeOperator(operator: Operator | Use | Write): string {
  switch (operator.kind) {
    case 'cities':
      return `Cities ${printEnd(operator.city)}`;
    case 'roads':
      return `Roads ${printPattern(operator)}`;
    case 'search':
      return describeSearch(operator);
    case 'filter':
      return `Filter ${printAll(operator.conditions, ' AND ')}`;
    case 'let':
      return `Let ${printBindings(operator.bindings)}`;
    case 'unwind':
      return `Unwind ${print(operator.list)} AS ${nameOf(operator.name)}`;
    case 'spread':
      return `Spread ${nameOf(operator.path)}`;
    case 'aggregate': {
      const keys = operator.keys.length > 0 ? ` BY ${printAll(operator.keys.map(({ value }) => value))}` : '';
      return `Aggregate ${printBindings(operator.calls)}${keys}`;
    }
    case 'distinct':
      return `Distinct ${printAll(operator.keys)}`;
    case 'sort': {
      const keys = operator.keys.map(({ value, isDescending }) => print(value) + (isDescending ? ' DESC' : ''));
      return `${operator.page ? 'Top' : 'Sort'} ${keys.join(', ')}`;
    }
    case 'slice':
      return `Slice ${printPage(operator)}`;
    case 'use':
      return `Use ${print(operator.graph)}`;
    default:
      return operator.kind.replace(/^./, (letter) => letter.toUpperCase());
  }
}

function describeSearch(search: Search): string {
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

function printPattern({ first, last, pattern: { steps, conditions } }: Search | Roads): string {
  return `${printEnd(first)}${steps.slice(1, -1).map(printStep).join('')}${printEnd(last)}${where(conditions)}`;
}

function printEnd({ name, conditions, seek }: End): string {
  return `(${nameOf(name)}${seek ? ` SEEK ${print(seek.condition)}` : ''}${where(conditions)})`;
}

function printStep(step: Step): string {
  if (step.kind === 'city') return `(${nameOf(step.variable)})`;
  if (step.kind === 'road') return printRoad(step);
  const { min, max } = step.quantifier;
  return `${printBody(step.body)}{${print(min)},${max ? print(max) : ''}}`;
}

function printBody({ steps, conditions }: Segment): string {
  const text = steps.map(printStep).join('') + where(conditions);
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

function printPage({ offset, limit }: Page): string {
  return [offset && `OFFSET ${print(offset)}`, limit && `LIMIT ${print(limit)}`].filter(Boolean).join(' ');
}
