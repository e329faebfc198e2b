import { nameOf, type Route } from '../api.js';
import { element } from '../dom.js';
import type { Opener } from './cells.js';
import { MAX_ROUTES } from './requests.js';
import { action, fold, pagedTable } from './widgets.js';

const MAX_BETWEEN = 6;

/** A street map's junctions have only numbers, which say little, so fewer of those are listed. */
function citiesOf({ cities }: Route): string {
  const names = cities.map(nameOf);
  const hasNames = cities.every(({ name }) => name !== null);
  if (names.length - 2 <= (hasNames ? MAX_BETWEEN : MAX_BETWEEN / 2)) return names.join(' → ');
  const kept = hasNames ? 2 : 1;
  return [...names.slice(0, kept), `… ${names.length - 2 * kept} more …`, ...names.slice(-kept)].join(' → ');
}

/** A row for each route, and the cities and roads of the chosen one. */
export class RouteList {
  readonly view: HTMLElement;
  private readonly choices: HTMLInputElement[];
  private readonly steps = element('div');

  constructor(
    private readonly routes: readonly Route[],
    private readonly open: Opener,
    private readonly onChoose: (index: number) => void,
  ) {
    this.choices = routes.map((_, index) =>
      element('input', { type: 'radio', name: 'query-route', onchange: () => this.choose(index) }),
    );
    const figure = (value: number): Node =>
      element('span', { className: 'query-figure' }, value.toLocaleString('en', { maximumSignificantDigits: 12 }));
    const cellsOf = (route: Route, index: number): (Node | string)[] => [
      element('label', {}, this.choices[index], ` ${index + 1}`),
      figure(route.cost),
      figure(route.roadIds.length),
      citiesOf(route),
    ];
    const table = pagedTable('Routes', ['Route', 'Cost', 'Roads', 'Cities'], routes, cellsOf, MAX_ROUTES);
    table.className = 'query-routes';
    table.addEventListener('click', ({ target }) => {
      const row = (target as Element).closest<HTMLTableRowElement>('tbody tr');
      if (row) this.choose(row.sectionRowIndex);
    });
    this.view = element('div', {}, table, fold('query-steps', 'Cities and roads of this route', this.steps));
  }

  choose(index: number): void {
    const { cities, roadIds } = this.routes[index];
    this.choices[index].checked = true;
    this.steps.replaceChildren(
      pagedTable('Cities and roads', ['City', 'Road onward'], cities, (city, step) => [
        action(nameOf(city), () => this.open.city(city.id)),
        step < roadIds.length ? action(roadIds[step], () => this.open.road(roadIds[step])) : '',
      ]),
    );
    this.onChoose(index);
  }
}
