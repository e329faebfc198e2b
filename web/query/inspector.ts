import { type Api, CITY_FIELDS, type City, type Line, nameOf } from '../api.js';
import { element, Latest, messageOf } from '../dom.js';
import type { BaseMap } from '../map/base-map.js';
import { cellOf, type Opener } from './cells.js';
import { type Drawing, NO_DRAWING, ResultLayers } from './result-layers.js';
import { action, note, pagedTable } from './widgets.js';

type Properties = { readonly properties: Readonly<Record<string, unknown>> };
type FoundCity = City & Properties & { readonly labels: readonly string[] };
type FoundRoad = Properties & {
  label: string;
  from: City;
  to: City;
  geometry: Line | null;
  back: { id: string } | null;
};

const CITY = `city(graph: $graph, id: $id) { ${CITY_FIELDS} labels properties }`;
const ROAD = `road(graph: $graph, id: $id) { label properties geometry back { id } from { ${CITY_FIELDS} } to { ${CITY_FIELDS} } }`;

/** The card with the properties of one city or road, which it also marks on the map. */
export class Inspector {
  readonly view = element('section', { id: 'query-inspector', hidden: true, tabIndex: -1, ariaLabel: 'Properties' });
  private readonly marks: ResultLayers;
  private readonly loading = new Latest();
  private opener: Element | null = null;

  constructor(
    private readonly api: Api,
    map: BaseMap,
    private readonly mappedGraph: () => string,
  ) {
    this.marks = new ResultLayers(map, 'query-inspected');
    this.view.addEventListener('keydown', ({ key }) => key === 'Escape' && this.close());
  }

  /** Opens the cities and roads of one graph. */
  of(graph: string): Opener {
    return {
      city: (id) => void this.load<FoundCity>(graph, id, CITY, (city) => this.showCity(graph, city)),
      road: (id) => void this.load<FoundRoad>(graph, id, ROAD, (road) => this.showRoad(graph, id, road)),
      value: (value) => {
        const text = typeof value === 'string' ? value : JSON.stringify(value, null, 2);
        this.show('The whole value', element('pre', { className: 'query-scroll', tabIndex: 0 }, text));
      },
    };
  }

  close(): void {
    this.loading.next();
    if (this.view.contains(document.activeElement) && this.opener instanceof HTMLElement) this.opener.focus();
    this.view.hidden = true;
    this.marks.draw(NO_DRAWING);
  }

  private async load<Found>(graph: string, id: string, field: string, show: (found: Found) => Drawing): Promise<void> {
    const signal = this.loading.next();
    try {
      const query = `query ($graph: String!, $id: ID!) { found: ${field} }`;
      const { found } = (await this.api.ask<{ found: Found | null }>(query, { graph, id }, signal)).data;
      if (signal.aborted) return;
      if (found === null) throw new Error(`The graph "${graph}" has nothing with this id.`);
      const drawing = show(found);
      this.marks.draw(graph === this.mappedGraph() ? drawing : NO_DRAWING);
      this.marks.reveal();
    } catch (error) {
      if (signal.aborted) return;
      this.marks.draw(NO_DRAWING);
      this.show(id, note(messageOf(error)));
    }
  }

  private showCity(graph: string, city: FoundCity): Drawing {
    this.show(nameOf(city), labelsOf(city.labels), this.tableOf(graph, city.id, city));
    return { strokes: [], cities: [city] };
  }

  private showRoad(graph: string, id: string, road: FoundRoad): Drawing {
    const [from, to] = [road.from, road.to].map((city) => action(nameOf(city), () => this.of(graph).city(city.id)));
    // The two halves of a two-way road lie on one line, so a click reaches only one of them.
    const { back } = road;
    const toBack = back ? [action('The road back', () => this.of(graph).road(back.id))] : [];
    const kind = element('div', { className: 'query-row' }, labelsOf([road.label]), ...toBack);
    this.show(element('span', {}, from, ' → ', to), kind, this.tableOf(graph, id, road));
    return { strokes: [{ geometry: road.geometry, cities: [road.from, road.to] }], cities: [] };
  }

  private tableOf(graph: string, id: string, { properties }: Properties): Node {
    const entries: [string, unknown][] = [['_id', id], ...Object.entries(properties)];
    return pagedTable('Values', ['Property', 'Value'], entries, ([name, value]) => [
      name,
      cellOf(value, this.of(graph)),
    ]);
  }

  private show(title: Node | string, ...content: Node[]): void {
    if (!this.view.contains(document.activeElement)) this.opener = document.activeElement;
    const heading = element(
      'div',
      { className: 'query-row' },
      element('h2', {}, title),
      action('Close', () => this.close()),
    );
    this.view.replaceChildren(heading, ...content);
    this.view.hidden = false;
    this.view.focus({ preventScroll: true });
  }
}

const labelsOf = (labels: readonly string[]): Node =>
  element('p', { className: 'query-label' }, labels.map((label) => `:${label}`).join(' '));
