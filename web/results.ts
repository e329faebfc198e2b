import { nameOf, type Route } from './api.js';
import { byId, element } from './dom.js';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

export const MAX_TABLE_ROWS = 500;
const NAMED_STOPS = 12;

function fill(columns: readonly string[], rows: readonly (readonly (Node | string)[])[]): void {
  const table = byId('results');
  table.hidden = rows.length === 0;
  table.replaceChildren(
    element('thead', {}, element('tr', {}, ...columns.map((name) => element('th', { scope: 'col' }, name)))),
    element('tbody', {}, ...rows.map((cells) => element('tr', {}, ...cells.map((cell) => element('td', {}, cell))))),
  );
}

function stopsOf({ cities }: Route): string {
  const names = cities.map(nameOf);
  return (
    names.length <= NAMED_STOPS ? names : [...names.slice(0, 3), `… ${names.length - 6} more …`, ...names.slice(-3)]
  ).join(' → ');
}

export function showRoutes(routes: readonly Route[], onChoose: (index: number) => void): void {
  const chooser = (index: number): Node =>
    element(
      'label',
      {},
      element('input', { type: 'radio', name: 'route', checked: index === 0, onchange: () => onChoose(index) }),
      ` ${index + 1}`,
    );
  const costOf = ({ cost }: Route): string => cost.toLocaleString('en', { maximumSignificantDigits: 12 });
  fill(
    ['Route', 'Cost', 'Roads', 'Cities'],
    routes.map((route, index) => [chooser(index), costOf(route), String(route.roadIds.length), stopsOf(route)]),
  );
}

export function showTable({ columns, rows }: Table): void {
  fill(
    columns,
    rows
      .slice(0, MAX_TABLE_ROWS)
      .map((row) => row.map((cell) => (typeof cell === 'string' ? cell : JSON.stringify(cell)))),
  );
}
