import L from 'leaflet';
import { type Api, CITY_FIELDS, type City } from '../api.js';
import { counted, Latest, messageOf } from '../dom.js';
import { Layout } from './layout.js';
import { addPane } from './panes.js';
import { RoadStyle } from './road-style.js';
import type { GraphInfo, Scene, View } from './scene.js';
import { onSchemeChange } from './theme.js';

interface Link {
  readonly id: string;
  readonly label: string;
  readonly fromId: string;
  readonly toId: string;
}

const MAX_CITIES = 400;
const MAX_ROADS = 2000;
const QUERY = `query ($name: String!) { cities(graph: $name, first: ${MAX_CITIES}) { totalCount nodes { ${CITY_FIELDS} } }
  roads(graph: $name, first: ${MAX_ROADS}) { totalCount nodes { id label fromId toId } } }`;

type Page<Node> = { totalCount: number; nodes: Node[] };

/** A graph without positions, of which the first cities are laid out by force. */
export class LaidOutScene implements Scene {
  isLoading = false;
  private readonly layout = new Layout();
  private readonly style = new RoadStyle(0);
  private readonly lines = L.layerGroup();
  private readonly renderer: L.Renderer;
  private readonly loading = new Latest();
  private cities = new Map<string, City>();
  private links: { link: Link; ends: L.LatLng[] }[] = [];
  private note = '';
  private failure: string | undefined;

  constructor(
    private readonly api: Api,
    private readonly map: L.Map,
    private readonly onChange: () => void,
  ) {
    this.renderer = L.canvas({ pane: addPane(map, 'roads'), padding: 0.5 });
    this.lines.addTo(map).once(
      'remove',
      onSchemeChange(() => this.drawLinks()),
    );
  }

  get view(): View {
    return { cities: [...this.cities.values()], showsIds: true, notes: [this.note], failure: this.failure };
  }

  async load({ name }: GraphInfo): Promise<void> {
    const signal = this.loading.next();
    this.isLoading = true;
    this.onChange();
    try {
      const { data } = await this.api.ask<{ cities: Page<City>; roads: Page<Link> }>(QUERY, { name }, signal);
      if (!signal.aborted) this.take(data.cities, data.roads);
    } catch (error) {
      if (!signal.aborted) this.failure = messageOf(error);
    }
    if (signal.aborted) return;
    this.isLoading = false;
    this.onChange();
  }

  remove(): void {
    this.loading.next();
    this.lines.remove();
    this.renderer.remove();
  }

  placeOf({ id }: Pick<City, 'id'>): L.LatLng | undefined {
    const place = this.layout.placeOf(id);
    return place && L.latLng(place);
  }

  admit(cities: readonly City[]): void {
    if (cities.every(({ id }) => this.cities.has(id))) return;
    const ids = cities.map(({ id }) => id);
    this.layout.add(
      ids,
      ids.slice(1).map((toId, i) => ({ fromId: ids[i], toId })),
    );
    for (const city of cities) this.cities.set(city.id, city);
    this.onChange();
  }

  async roadNear(place: L.LatLng, pixels: number): Promise<string | undefined> {
    const point = this.map.project(place);
    const hits = this.links.map(({ link, ends: [from, to] }) => ({
      id: link.id,
      away: L.LineUtil.pointToSegmentDistance(point, this.map.project(from), this.map.project(to)),
    }));
    return hits.filter(({ away }) => away <= pixels).sort((a, b) => a.away - b.away)[0]?.id;
  }

  private take(cities: Page<City>, roads: Page<Link>): void {
    this.failure = undefined;
    this.cities = new Map(cities.nodes.map((city) => [city.id, city]));
    this.layout.add([...this.cities.keys()], roads.nodes);
    this.links = roads.nodes
      .map((link) => ({ link, ends: [link.fromId, link.toId].flatMap((id) => this.placeOf({ id }) ?? []) }))
      .filter(({ ends }) => ends.length === 2);
    this.drawLinks();
    const part =
      cities.totalCount > this.cities.size || roads.totalCount > this.links.length
        ? ` of ${counted(this.cities.size, 'city', 'cities')} and ${counted(this.links.length, 'road')}. Search finds the others`
        : '';
    this.note =
      cities.totalCount === 0
        ? 'This graph is empty. Add a city, or drop a file here.'
        : `No city has coordinates, so this is a layout${part}.`;
  }

  private drawLinks(): void {
    this.lines.clearLayers();
    for (const { link, ends } of this.links) {
      const { colour, width } = this.style.strokeOf({ kind: link.label, prominence: 0 }, 0);
      const weight = this.links.length > MAX_CITIES ? width / 2 : width;
      this.lines.addLayer(L.polyline(ends, { renderer: this.renderer, color: colour, weight, interactive: false }));
    }
  }
}
