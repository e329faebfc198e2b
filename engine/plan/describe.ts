import { describeSearch, nameOf, print, printAll, printEnd, printPattern } from './describe-match.js';
import type { Binding, Operator, Page, Use, Write } from './nodes.js';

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
    case 'call': {
      const parts = operator.parts.map(({ how, isDistinct, subquery }, index) => {
        const joint = `${how.toUpperCase()}${isDistinct || how === 'otherwise' ? '' : ' ALL'} `;
        return `${index === 0 ? '' : joint}subquery ${subquery + 1}`;
      });
      return `${operator.isOptional ? 'Optional call' : 'Call'} ${parts.join(' ')}`;
    }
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

function printPage({ offset, limit }: Page): string {
  return [offset && `OFFSET ${print(offset)}`, limit && `LIMIT ${print(limit)}`].filter(Boolean).join(' ');
}
