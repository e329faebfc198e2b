import { counted, element } from '../dom.js';
import type { Explanation } from './requests.js';
import { note } from './widgets.js';

interface Operator {
  readonly name: string;
  readonly detail: string;
  /** How many OPTIONALs it is part of. */
  readonly depth: number;
  readonly rows: number | undefined;
  readonly milliseconds: number;
}

const LINE = /^([ |]*)(\S*) ?(.*?)(?: {2}\[(\d+) rows?, ([\d.]+) ms\])?$/s;

function operatorOf(line: string): Operator {
  const [, indent, name, detail, rows, milliseconds] = LINE.exec(line) as RegExpExecArray;
  const depth = indent.split('|').length - 1;
  return { name, detail, depth, rows: rows ? Number(rows) : undefined, milliseconds: Number(milliseconds ?? 0) };
}

/** The operators as boxes in the order in which rows pass them, each with a bar for its share of the time. */
export function planPicture({ plan, algorithms, milliseconds, note: remark }: Explanation): Node[] {
  const parts = plan.split('\n\n').map((part) => {
    const lines = part.split('\n');
    const title = /^Subquery \d+:$/.test(lines[0]) ? lines.shift() : undefined;
    return { title, operators: lines.filter(Boolean).map(operatorOf).reverse() };
  });
  const total = parts.flatMap(({ operators }) => operators).reduce((sum, each) => sum + each.milliseconds, 0);
  const methods = algorithms.map((name) => name.replaceAll('_', ' ').toLowerCase()).join(', ');
  return [
    ...parts.flatMap(({ title, operators }) => [
      ...(title ? [note(title)] : []),
      element('ol', { className: 'query-plan' }, ...operators.map((operator) => boxOf(operator, total))),
    ]),
    note(`${milliseconds.toFixed(1)} ms in the engine. ${methods && `Method: ${methods}. `}${remark}`),
  ];
}

function boxOf({ name, detail, depth, rows, milliseconds }: Operator, total: number): HTMLElement {
  const bar = element('div', { className: 'query-bar' });
  bar.style.width = `${total > 0 ? (100 * milliseconds) / total : 0}%`;
  const time = rows === undefined ? '' : `${milliseconds.toFixed(2)} ms`;
  const heading = element('div', { className: 'query-row' }, element('strong', {}, name), time);
  const box = element('div', { className: 'query-operator' }, heading, element('code', {}, detail), bar);
  const flow = element('div', { className: 'query-flow' }, rows === undefined ? '' : counted(rows, 'row'));
  const item = element('li', {}, box, flow);
  item.style.marginLeft = `${depth * 20}px`;
  return item;
}
