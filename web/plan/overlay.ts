import './overlay.css';
import L from 'leaflet';
import type { BaseMap } from '../map/base-map.js';
import type { Course, ServiceArea, Trip } from './answers.js';
import { badge, type Spotlight } from './itinerary-list.js';
import { isCity, type Place, type Plan, type Position, type Slot, slotsOf } from './plan.js';

/** Routes that fill less of the view than this are zoomed to. */
const LEAST_SHARE_OF_VIEW = 0.35;

export const latLngOf = ([longitude, latitude]: Position): L.LatLng => L.latLng(latitude, longitude);

interface Listener {
  onChoose(index: number): void;
  onDrop(slot: Slot, place: L.LatLng): void;
}

/** What the planner draws on the map. Lines are SVG, so that the style sheet gives their colours. */
export class Overlay implements Spotlight {
  readonly renderer: L.Renderer;
  private readonly places = L.layerGroup();
  private readonly answer = L.layerGroup();
  private readonly lit = L.layerGroup();
  private readonly all = L.layerGroup([this.places, this.answer, this.lit]);
  private markers: L.Marker[] = [];
  private extent: L.LatLng[] = [];
  private chosenLine: L.LatLng[] = [];
  private isDragging = false;

  constructor(
    private readonly map: BaseMap,
    private readonly listener: Listener,
  ) {
    map.leaflet.createPane('plan').style.zIndex = '420';
    this.renderer = L.svg({ pane: 'plan', padding: 0.5 });
  }

  setVisible(isVisible: boolean): void {
    if (isVisible) this.all.addTo(this.map.leaflet);
    else this.all.remove();
  }

  /** The cities of `route` get their labels next after the places. */
  showPlaces(plan: Plan, route?: Course): void {
    // An answer must not take a marker out of someone's hand.
    if (this.isDragging) return;
    this.places.clearLayers();
    for (const corners of plan.areas)
      this.places.addLayer(L.polygon(corners.map(latLngOf), this.style('avoided-area')));
    for (const place of plan.avoid.flatMap((city) => this.map.placeOf(city) ?? []))
      this.places.addLayer(L.circleMarker(place, { ...this.style('avoided-area'), radius: 11 }));
    const filled = slotsOf(plan).flatMap(([slot, place]) => (place ? { slot, place } : []));
    this.markers = filled.flatMap(({ slot, place }) => this.markerOf(slot, place) ?? []);
    for (const marker of this.markers) this.places.addLayer(marker);
    const passed = route?.cities.filter(({ name }) => name !== null) ?? [];
    this.map.pinLabels([...filled.map(({ place }) => place).filter(isCity), ...plan.avoid, ...passed]);
  }

  showAnswer(plan: Plan, trips: readonly Trip[], chosen: number, areas: readonly ServiceArea[]): void {
    this.answer.clearLayers();
    this.lit.clearLayers();
    const lines = trips.map((trip) => this.map.lineOf(trip));
    this.chosenLine = lines[chosen] ?? [];
    this.showPlaces(plan, trips[chosen]);
    const polygons = areas.map(({ geometry }) => L.GeoJSON.coordsToLatLngs(geometry.coordinates, 2) as L.LatLng[][][]);
    for (const polygon of polygons) this.answer.addLayer(L.polygon(polygon, this.style('service-area')));
    for (const [index, line] of lines.entries()) {
      if (index === chosen) continue;
      const target = L.polyline(line, { ...this.style('route-target'), interactive: true, bubblingMouseEvents: false });
      this.answer.addLayer(target.on('click', () => this.listener.onChoose(index)));
      for (const className of ['route-casing other', 'route other'])
        this.answer.addLayer(L.polyline(line, this.style(className)));
    }
    if (trips[chosen]) {
      // It takes the clicks where routes share a road, and passes them to the map.
      this.answer.addLayer(L.polyline(lines[chosen], { ...this.style('route-casing chosen'), interactive: true }));
      this.answer.addLayer(L.polyline(lines[chosen], this.style('route chosen')));
      this.showApproaches(trips[chosen]);
    }
    this.extent = [...lines.flat(), ...polygons.flat(3), ...this.markers.map((marker) => marker.getLatLng())];
  }

  /** Moves the map only if what is drawn is out of sight, or small. */
  bringIntoView(): void {
    if (this.extent.length === 0) return;
    const { leaflet } = this.map;
    const bounds = L.latLngBounds(this.extent);
    const pixels = leaflet.project(bounds.getSouthWest()).distanceTo(leaflet.project(bounds.getNorthEast()));
    const isSmall = pixels > 0 && pixels < LEAST_SHARE_OF_VIEW * leaflet.getSize().distanceTo([0, 0]);
    if (leaflet.getBounds().contains(bounds) && !isSmall) return;
    if (pixels === 0) leaflet.panTo(bounds.getCenter(), { animate: false });
    else this.fit(bounds);
  }

  light(course: Course | undefined): void {
    this.lit.clearLayers();
    if (course) this.lit.addLayer(L.polyline(this.lineOf(course), this.style('route lit')));
  }

  zoomTo(course: Course): void {
    const line = this.lineOf(course);
    if (line.length > 0) this.fit(L.latLngBounds(line).pad(0.3));
  }

  private fit(bounds: L.LatLngBounds): void {
    const margin = Math.min(64, this.map.leaflet.getSize().y / 8);
    this.map.leaflet.fitBounds(bounds, { padding: [margin, margin], maxZoom: 17, animate: false });
  }

  private style(className: string): L.PathOptions {
    return { renderer: this.renderer, className, interactive: false };
  }

  /** A route goes on past the 180th meridian, and what lies on it must be in the same copy of the world. */
  private shiftToRoute({ lng }: L.LatLng): number {
    if (!this.map.isGeographic || this.chosenLine.length === 0) return 0;
    const middle = L.latLngBounds(this.chosenLine).getCenter().lng;
    return 360 * Math.round((middle - lng) / 360);
  }

  private lineOf(course: Course): L.LatLng[] {
    const line = this.map.lineOf(course);
    const shift = line.length > 0 ? this.shiftToRoute(line[0]) : 0;
    return line.map(({ lat, lng }) => L.latLng(lat, lng + shift));
  }

  /** Dotted lines from each marker to where it meets the road. */
  private showApproaches({ legs }: Trip): void {
    const lines = legs.map((leg) => this.lineOf(leg));
    const ends = [lines[0][0], ...lines.map((line) => line[line.length - 1])];
    if (ends.length !== this.markers.length) return;
    for (const [i, end] of ends.entries())
      if (end) this.answer.addLayer(L.polyline([this.markers[i].getLatLng(), end], this.style('approach')));
  }

  private markerOf(slot: Slot, place: Place): L.Marker | undefined {
    const at = isCity(place) ? this.map.placeOf(place) : L.latLng(place.latitude, place.longitude);
    if (at === undefined) return undefined;
    const icon = L.divIcon({ html: badge(slot), className: 'pin', iconSize: [28, 28], iconAnchor: [14, 34] });
    // The fields do by keyboard what dragging does.
    const marker = L.marker([at.lat, at.lng + this.shiftToRoute(at)], { icon, draggable: true, keyboard: false });
    return marker.on('dragstart dragend', ({ type }) => {
      this.isDragging = type === 'dragstart';
      if (!this.isDragging) this.listener.onDrop(slot, marker.getLatLng());
    });
  }
}
