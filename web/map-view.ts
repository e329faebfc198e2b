import 'leaflet/dist/leaflet.css';
import L from 'leaflet';
import { type Api, CITY_FIELDS, type City, type Line, nameOf, type Road, type Route } from './api.js';
import { byId, counted, element, Latest, messageOf, say } from './dom.js';
import { Layout } from './layout.js';

export interface GraphInfo {
  readonly name: string;
  readonly cityCount: number;
  readonly roadCount: number;
  readonly credit: string | null;
  readonly bounds: {
    readonly west: number;
    readonly south: number;
    readonly east: number;
    readonly north: number;
  } | null;
}

interface Scene {
  readonly cities: readonly City[];
  readonly roads: readonly Road[];
  readonly note: string;
}

const AREA_CITIES = 4000;
const LAID_OUT = 400;
const NAMED_CITIES = 80;
const CLICK_PIXELS = 24;
const SPECK_PIXELS = 24;

const placesAlong = ({ coordinates }: Line): L.LatLngTuple[] =>
  coordinates.map(([longitude, latitude]) => [latitude, longitude]);

/** Draws the part of a graph that is in view, and routes over it. */
export class MapView {
  private readonly map = L.map('map', {
    preferCanvas: true,
    zoomSnap: 0.25,
    maxZoom: 20,
    attributionControl: false,
  }).setView([48, 8], 4);
  private readonly background = L.layerGroup().addTo(this.map);
  private readonly foreground = L.layerGroup().addTo(this.map);
  private readonly routeCanvas = L.canvas({ pane: 'markerPane' });
  private readonly status = byId('map-status');
  private readonly loading = new Latest();
  private graph: GraphInfo | undefined;
  private layout = new Layout();
  private shown: readonly City[] = [];

  constructor(
    private readonly api: Api,
    onPick: (city: City) => void,
  ) {
    this.map.on('moveend', () => this.graph?.bounds && void this.load());
    this.map.on('click', async ({ latlng }) => {
      const city = await this.cityAt(latlng).catch(() => undefined);
      if (city) onPick(city);
    });
  }

  /** The view stays where it is unless the graph is another one, was replaced, or has only now got cities. */
  async show(graph: GraphInfo, isReplaced: boolean): Promise<void> {
    const isNew =
      isReplaced ||
      graph.name !== this.graph?.name ||
      this.graph.cityCount === 0 ||
      Boolean(graph.bounds) !== Boolean(this.graph.bounds);
    this.graph = undefined;
    byId('map-credit').textContent = graph.credit;
    if (isNew) this.layout = new Layout();
    if (isNew && graph.bounds)
      this.fit([
        [graph.bounds.south, graph.bounds.west],
        [graph.bounds.north, graph.bounds.east],
      ]);
    this.graph = graph;
    await this.load();
    if (isNew && !graph.bounds) this.fit(this.placesOf(this.shown));
  }

  drawRoutes(routes: readonly Route[], chosen: number, ends: readonly City[], fits: boolean): void {
    if (!this.graph?.bounds) {
      const roads = routes.flatMap(({ cities }) =>
        cities.slice(1).map((city, i) => ({ fromId: cities[i].id, toId: city.id })),
      );
      this.layout.add(
        [...ends, ...routes.flatMap(({ cities }) => cities)].map(({ id }) => id),
        roads,
      );
    }
    const style = { renderer: this.routeCanvas, interactive: false };
    const lines = routes.map(({ cities, geometry }) =>
      geometry && this.graph?.bounds ? placesAlong(geometry) : this.placesOf(cities),
    );
    this.foreground.clearLayers();
    this.foreground.addLayer(L.polyline(lines, { ...style, color: '#e8833a', weight: 3 }));
    this.foreground.addLayer(L.polyline(lines[chosen] ?? [], { ...style, color: '#0b63ce', weight: 5 }));
    for (const place of this.placesOf(ends)) {
      this.foreground.addLayer(
        L.circleMarker(place, { ...style, radius: 7, color: '#0b63ce', fillColor: '#fff', fillOpacity: 1 }),
      );
    }
    const all = lines.flat();
    if (fits && all.length > 0 && !this.showsWell(L.latLngBounds(all))) this.fit(all);
  }

  private showsWell(bounds: L.LatLngBounds): boolean {
    const pixels = this.map.project(bounds.getSouthWest()).distanceTo(this.map.project(bounds.getNorthEast()));
    return this.map.getBounds().contains(bounds) && (pixels === 0 || pixels > SPECK_PIXELS);
  }

  private fit(places: L.LatLngTuple[]): void {
    if (places.length > 0)
      this.map.fitBounds(L.latLngBounds(places), { padding: [36, 36], maxZoom: 16, animate: false });
  }

  private placeOf({ id, latitude, longitude }: City): L.LatLngTuple | undefined {
    if (!this.graph?.bounds) return this.layout.placeOf(id);
    return latitude === null || longitude === null ? undefined : [latitude, longitude];
  }

  private placesOf(cities: readonly City[]): L.LatLngTuple[] {
    return cities.map((city) => this.placeOf(city)).filter((place) => place !== undefined);
  }

  private async load(): Promise<void> {
    const { graph } = this;
    if (graph === undefined) return;
    const signal = this.loading.next();
    say(this.status, 'Loading…');
    try {
      const scene = await (graph.bounds ? this.loadArea(graph, signal) : this.loadLayout(graph, signal));
      if (!signal.aborted) this.draw(scene);
    } catch (error) {
      if (!signal.aborted) say(this.status, messageOf(error), true);
    }
  }

  private async loadArea({ name }: GraphInfo, signal: AbortSignal): Promise<Scene> {
    const view = this.map.getBounds().pad(0.05);
    const box = { west: view.getWest(), south: view.getSouth(), east: view.getEast(), north: view.getNorth() };
    const query = `query ($name: String!, $box: BoxInput!) {
      area(graph: $name, box: $box, limit: ${AREA_CITIES}) { cityCount isComplete cities { ${CITY_FIELDS} } roads { fromId toId geometry } } }`;
    const { area } = (
      await this.api.ask<{ area: Scene & { cityCount: number; isComplete: boolean } }>(query, { name, box }, signal)
    ).data;
    const part =
      area.roads.length > 0
        ? 'Some roads are left out.'
        : `A sample of the ${counted(area.cityCount, 'city', 'cities')} in view.`;
    return { ...area, note: area.isComplete ? '' : `${part} Zoom in for all cities and roads.` };
  }

  private async loadLayout({ name, cityCount, roadCount }: GraphInfo, signal: AbortSignal): Promise<Scene> {
    const query = `query ($name: String!) { cities(graph: $name, first: ${LAID_OUT}) { nodes { ${CITY_FIELDS} } }
      roads(graph: $name, first: ${5 * LAID_OUT}) { nodes { fromId toId } } }`;
    const { cities, roads } = (
      await this.api.ask<{ cities: { nodes: City[] }; roads: { nodes: Road[] } }>(query, { name }, signal)
    ).data;
    this.layout.add(
      cities.nodes.map(({ id }) => id),
      roads.nodes,
    );
    const isPart = cityCount > cities.nodes.length || roadCount > roads.nodes.length;
    const note = `No city has coordinates, so this is a layout${isPart ? ' of the first cities and roads. Search finds the others' : ''}.`;
    return {
      cities: cities.nodes,
      roads: roads.nodes,
      note: cityCount === 0 ? 'This graph is empty. Add a city, or drop a file here.' : note,
    };
  }

  private draw({ cities, roads, note }: Scene): void {
    const places = new Map(cities.map((city) => [city.id, this.placeOf(city)]));
    const lines = roads
      .map(({ fromId, toId, geometry }) => (geometry ? placesAlong(geometry) : [places.get(fromId), places.get(toId)]))
      .filter((line) => line.every((place) => place !== undefined));
    // Where roads have bends, cities without a name are junctions, whose ids tell nothing.
    const hasBends = lines.some((line) => line.length > 2);
    const worthNaming = cities.filter(({ name }) => name !== null || !hasBends);
    const named = new Set(worthNaming.length <= NAMED_CITIES ? worthNaming : []);
    const weight = hasBends || named.size > 0 ? 1.5 : 1;
    this.shown = cities;
    this.background.clearLayers();
    this.background.addLayer(L.polyline(lines as L.LatLngTuple[][], { color: '#a9b1bd', weight, interactive: false }));
    for (const city of cities) {
      const place = places.get(city.id);
      if (place === undefined) continue;
      const dot = L.circleMarker(place, {
        radius: named.has(city) ? 4 : hasBends ? 1 : 1.5,
        stroke: false,
        fillColor: '#566070',
        fillOpacity: 1,
        interactive: false,
      });
      if (named.has(city))
        dot.bindTooltip(element('span', {}, nameOf(city)), {
          permanent: true,
          direction: 'right',
          className: 'city-name',
        });
      this.background.addLayer(dot);
    }
    say(this.status, note);
  }

  /** On a map the server knows the nearest city even where only a sample is drawn. */
  private async cityAt(clicked: L.LatLng): Promise<City | undefined> {
    let candidates = this.shown;
    if (this.graph?.bounds) {
      const query = `query ($name: String!, $lat: Float!, $lng: Float!) { nearestCities(graph: $name, latitude: $lat, longitude: $lng) { ${CITY_FIELDS} } }`;
      candidates = (await this.api.ask<{ nearestCities: City[] }>(query, { name: this.graph.name, ...clicked.wrap() }))
        .data.nearestCities;
    }
    const pixelsTo = (city: City): number => {
      const place = this.placeOf(city);
      return place ? this.map.project(place).distanceTo(this.map.project(clicked)) : Infinity;
    };
    return candidates.filter((city) => pixelsTo(city) <= CLICK_PIXELS).sort((a, b) => pixelsTo(a) - pixelsTo(b))[0];
  }
}
