import 'leaflet/dist/leaflet.css';
import './map.css';
import L from 'leaflet';
import type { Api, City, Line } from '../api.js';
import { say } from '../dom.js';
import { Backdrop } from './backdrop.js';
import { CityMarks } from './city-marks.js';
import { GeographicScene } from './geographic-scene.js';
import { alongGreatCircles, type Position } from './great-circle.js';
import { addKeyboardPicking, KEY_STEP_PIXELS, RING_PIXELS } from './keyboard.js';
import { LaidOutScene } from './laid-out-scene.js';
import type { GraphInfo, Scene } from './scene.js';
import { onSchemeChange } from './theme.js';
import { bringLayersIntoView, copiesInView } from './world-copies.js';

export type { GraphInfo };

export interface MapClick {
  readonly place: L.LatLng;
  readonly city?: City;
  /** Only where no city was hit. */
  readonly roadId?: string;
}

const HIT_PIXELS = matchMedia('(pointer: coarse)').matches ? 18 : 12;
/** More pinned cities than this, if they have no names, are the junctions of a route. */
const MAX_PINNED_IDS = 12;

/** Draws a graph, and reports clicks on it. Routes, markers and areas go on `leaflet`. */
export class BaseMap {
  readonly leaflet: L.Map;
  private readonly backdrop: Backdrop;
  private readonly marks: CityMarks;
  private readonly announce: (city: City | undefined) => void;
  private readonly listeners: ((click: MapClick) => void)[] = [];
  private graph: GraphInfo | undefined;
  private scene: Scene | undefined;
  private pinned: readonly City[] = [];
  private lastClick: Promise<unknown> = Promise.resolve();
  private frame = 0;
  private isZooming = false;

  constructor(
    private readonly api: Api,
    container: HTMLElement,
    private readonly status: HTMLElement,
    private readonly credit: HTMLElement,
  ) {
    container.classList.add('base-map');
    const map = L.map(container, {
      preferCanvas: true,
      zoomSnap: 0.25,
      minZoom: 0,
      maxZoom: 20,
      attributionControl: false,
      keyboardPanDelta: KEY_STEP_PIXELS,
    }).setView([48, 8], 4);
    this.leaflet = map;
    this.backdrop = new Backdrop(map, () => this.update());
    this.marks = new CityMarks(map, [status, credit]);
    this.announce = addKeyboardPicking(map, () => this.click(map.getCenter(), RING_PIXELS));
    map.on('zoomanim zoomend', ({ type }) => {
      this.isZooming = type === 'zoomanim';
    });
    map.on('moveend', () => this.update());
    // The second click of a double click belongs to the zoom.
    map.on('click', ({ latlng, originalEvent }) => originalEvent?.detail > 1 || this.click(latlng, HIT_PIXELS));
    onSchemeChange(() => this.update());
    new ResizeObserver(() => map.invalidateSize()).observe(container);
  }

  /** False where no city has a position, and the graph is laid out by force. */
  get isGeographic(): boolean {
    return Boolean(this.graph?.bounds);
  }

  /** The view stays where it is unless the graph is another one, was replaced, or has only now got cities. */
  async show(graph: GraphInfo, isReplaced = false): Promise<void> {
    const { bounds } = graph;
    const isSame = graph.name === this.graph?.name && this.graph.cityCount > 0 && Boolean(bounds) === this.isGeographic;
    this.graph = graph;
    if (isSame && !isReplaced) return this.scene?.load(graph);
    const update = (): void => this.update();
    this.scene?.remove();
    this.backdrop.setVisible(false);
    this.pinned = [];
    if (bounds) this.fitTo([L.latLng(bounds.south, bounds.west), L.latLng(bounds.north, bounds.east)]);
    this.backdrop.setVisible(bounds !== null);
    const scene: Scene = bounds
      ? new GeographicScene(this.api, this.leaflet, graph, update)
      : new LaidOutScene(this.api, this.leaflet, update);
    this.scene = scene;
    const loading = scene.load(graph);
    // Tiles come in their own time, but a layout must be there before a route can be placed.
    if (bounds) return;
    await loading;
    if (this.scene === scene) this.fitTo(scene.view.cities.flatMap((city) => scene.placeOf(city) ?? []));
  }

  /** Enter on the focused map is a click in its middle. */
  onClick(listener: (click: MapClick) => void): void {
    this.listeners.push(listener);
  }

  placeOf(city: City): L.LatLng | undefined {
    return this.scene?.placeOf(city);
  }

  /** The city that is drawn within a few pixels. */
  cityNear(place: L.LatLng): City | undefined {
    return this.marks.near(place, HIT_PIXELS);
  }

  /** Along great circles, and unbroken at the 180th meridian, past which its longitudes run on. */
  lineOf({ geometry, cities }: { geometry: Line | null; cities: readonly City[] }): L.LatLng[] {
    this.scene?.admit?.(cities);
    const places = cities.flatMap((city) => this.placeOf(city) ?? []);
    if (!this.isGeographic) return places;
    const line = geometry?.coordinates ?? places.map(({ lng, lat }): Position => [lng, lat]);
    return alongGreatCircles(line).map(([longitude, latitude]) => L.latLng(latitude, longitude));
  }

  /** These get labels first. */
  pinLabels(cities: readonly City[]): void {
    this.pinned = cities;
    this.update();
  }

  private fitTo(places: L.LatLng[]): void {
    if (places.length === 0) return;
    this.leaflet.invalidateSize().fitBounds(L.latLngBounds(places), { padding: [28, 28], maxZoom: 16, animate: false });
  }

  /** Finding a road takes a request, so clicks queue to keep their order. */
  private click(place: L.LatLng, pixels: number): void {
    const { scene } = this;
    const city = this.marks.near(place, pixels);
    // A click counts even if its road cannot be looked up.
    const road = city ? undefined : scene?.roadNear(place, pixels).catch(() => undefined);
    this.lastClick = this.lastClick
      .then(async () => {
        const click: MapClick = { place, city, roadId: await road };
        if (scene === this.scene) for (const listener of this.listeners) listener(click);
      })
      .catch(reportError);
  }

  private update(): void {
    this.leaflet.getContainer().ariaBusy = 'true';
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.isZooming || this.draw());
  }

  private draw(): void {
    const { scene, graph, leaflet } = this;
    leaflet.getContainer().ariaBusy = String(scene?.isLoading ?? false);
    if (scene === undefined || graph === undefined) return;
    const { cities, showsIds, notes, failure } = scene.view;
    const message = failure ?? [...notes, ...this.backdrop.notes].join(' ');
    if (!scene.isLoading && message !== this.status.textContent) say(this.status, message, failure !== undefined);
    this.credit.textContent = [graph.credit ?? [], this.backdrop.credits].flat().join(' · ');
    if (this.isGeographic) bringLayersIntoView(leaflet);
    const pinnedIds = new Set(this.pinned.map(({ id }) => id));
    const pinned = this.pinned.filter(
      ({ name }) => name !== null || (showsIds && this.pinned.length <= MAX_PINNED_IDS),
    );
    const distinct = new Map([...pinned, ...cities].map((city) => [city.id, city]));
    this.marks.draw(
      [...distinct.values()].flatMap((city) => {
        const place = scene.placeOf(city);
        const mark = { city, isPinned: pinnedIds.has(city.id), wantsLabel: showsIds || city.name !== null };
        if (place === undefined) return [];
        return (this.isGeographic ? copiesInView(leaflet, place) : [place]).map((copy) => ({ ...mark, place: copy }));
      }),
    );
    this.announce(this.marks.near(leaflet.getCenter(), RING_PIXELS));
  }
}
