import 'leaflet/dist/leaflet.css';
import L from 'leaflet';
import { type Api, CITY_FIELDS, type City, type Line, nameOf, type Road } from '../api.js';
import { element, Latest, messageOf, say } from '../dom.js';
import { alongGreatCircles, type Position } from './great-circle.js';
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

export interface MapClick {
  readonly position: [longitude: number, latitude: number];
  readonly place: L.LatLng;
  readonly city?: City;
  readonly roadId?: string;
}

interface Scene {
  readonly cities: readonly City[];
  readonly roads: readonly Road[];
  readonly isComplete: boolean;
}

/** Draws the part of a graph that is in view. Routes, markers and areas go on `leaflet`. */
export class BaseMap {
  readonly leaflet: L.Map;
  private readonly drawing = L.layerGroup();
  private readonly loading = new Latest();
  private graph: GraphInfo | undefined;
  private layout = new Layout();
  private shown: readonly City[] = [];
  private pinned: readonly City[] = [];

  constructor(
    private readonly api: Api,
    container: HTMLElement,
    private readonly status: HTMLElement,
    private readonly credit: HTMLElement,
  ) {
    this.leaflet = L.map(container, { preferCanvas: true, zoomSnap: 0.25, maxZoom: 20, attributionControl: false });
    this.leaflet.setView([48, 8], 4).addLayer(this.drawing);
    this.leaflet.on('moveend', () => this.isGeographic && this.refresh());
  }

  /** False where no city has a position, and the graph is laid out by force. */
  get isGeographic(): boolean {
    return Boolean(this.graph?.bounds);
  }

  async show(graph: GraphInfo, isReplaced = false): Promise<void> {
    const isNew = isReplaced || graph.name !== this.graph?.name || this.graph.cityCount === 0;
    const fit = (places: L.LatLng[]): unknown =>
      places.length > 0 &&
      this.leaflet.fitBounds(L.latLngBounds(places), { padding: [36, 36], maxZoom: 16, animate: false });
    const { bounds } = graph;
    this.graph = undefined;
    this.credit.textContent = graph.credit;
    if (isNew) this.layout = new Layout();
    if (isNew && bounds) fit([L.latLng(bounds.south, bounds.west), L.latLng(bounds.north, bounds.east)]);
    this.graph = graph;
    await this.load();
    if (isNew && !bounds) fit(this.shown.flatMap((city) => this.placeOf(city) ?? []));
  }

  refresh(): void {
    void this.load();
  }

  onClick(listener: (click: MapClick) => void): void {
    this.leaflet.on('click', ({ latlng: place }) =>
      listener({ position: [place.wrap().lng, place.lat], place, city: this.cityNear(place) }),
    );
  }

  placeOf({ id, latitude, longitude }: City): L.LatLng | undefined {
    if (this.isGeographic) return latitude === null || longitude === null ? undefined : L.latLng(latitude, longitude);
    const place = this.layout.placeOf(id);
    return place && L.latLng(place);
  }

  cityNear(place: L.LatLng): City | undefined {
    const pixelsTo = (city: City): number => {
      const at = this.placeOf(city);
      return at ? this.leaflet.project(at).distanceTo(this.leaflet.project(place)) : Infinity;
    };
    return this.shown.filter((city) => pixelsTo(city) <= 12).sort((a, b) => pixelsTo(a) - pixelsTo(b))[0];
  }

  lineOf({ geometry, cities }: { geometry: Line | null; cities: readonly City[] }): L.LatLng[] {
    if (!this.isGeographic)
      this.layout.add(
        cities.map(({ id }) => id),
        cities.slice(1).map((city, i) => ({ fromId: cities[i].id, toId: city.id })),
      );
    const places = cities.flatMap((city) => this.placeOf(city) ?? []);
    if (!this.isGeographic) return places;
    const line = geometry?.coordinates ?? places.map(({ lng, lat }): Position => [lng, lat]);
    return alongGreatCircles(line).map(([longitude, latitude]) => L.latLng(latitude, longitude));
  }

  pinLabels(cities: readonly City[]): void {
    this.pinned = cities;
  }

  private async load(): Promise<void> {
    if (this.graph === undefined) return;
    const { name } = this.graph;
    const signal = this.loading.next();
    try {
      const scene = await (this.isGeographic ? this.loadArea(name, signal) : this.loadLayout(name, signal));
      if (!signal.aborted) this.draw(scene);
    } catch (error) {
      if (!signal.aborted) say(this.status, messageOf(error), true);
    }
  }

  private async loadArea(name: string, signal: AbortSignal): Promise<Scene> {
    const view = this.leaflet.getBounds();
    const box = { west: view.getWest(), south: view.getSouth(), east: view.getEast(), north: view.getNorth() };
    const query = `query ($name: String!, $box: BoxInput!) {
      area(graph: $name, box: $box, limit: 4000) { isComplete cities { ${CITY_FIELDS} } roads { fromId toId geometry } } }`;
    return (await this.api.ask<{ area: Scene }>(query, { name, box }, signal)).data.area;
  }

  private async loadLayout(name: string, signal: AbortSignal): Promise<Scene> {
    const query = `query ($name: String!) { cities(graph: $name, first: 400) { nodes { ${CITY_FIELDS} } }
      roads(graph: $name, first: 2000) { nodes { fromId toId } } }`;
    const { cities, roads } = (
      await this.api.ask<{ cities: { nodes: City[] }; roads: { nodes: Road[] } }>(query, { name }, signal)
    ).data;
    this.layout.add(
      cities.nodes.map(({ id }) => id),
      roads.nodes,
    );
    return { cities: cities.nodes, roads: roads.nodes, isComplete: cities.nodes.length === this.graph?.cityCount };
  }

  private draw({ cities, roads, isComplete }: Scene): void {
    const byId = new Map(cities.map((city) => [city.id, city]));
    const lines = roads.map(({ fromId, toId, geometry = null }) =>
      this.lineOf({ geometry, cities: [fromId, toId].flatMap((id) => byId.get(id) ?? []) }),
    );
    this.shown = cities;
    this.drawing.clearLayers().addLayer(L.polyline(lines, { color: '#a9b1bd', weight: 1.5, interactive: false }));
    for (const city of cities.length <= 80 ? cities : this.pinned) {
      const place = this.placeOf(city);
      if (place === undefined) continue;
      const dot = L.circleMarker(place, { radius: 3, color: '#566070', interactive: false });
      const label = { permanent: true, direction: 'right', className: 'city-name' } as const;
      this.drawing.addLayer(dot.bindTooltip(element('span', {}, nameOf(city)), label));
    }
    say(this.status, isComplete ? '' : 'Only a part of the graph is drawn.');
  }
}
