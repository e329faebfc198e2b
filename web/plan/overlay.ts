import './overlay.css';
import L from 'leaflet';
import type { City } from '../api.js';
import { byId } from '../dom.js';
import type { BaseMap } from '../map/base-map.js';
import type { Course, ServiceArea, Trip } from './answers.js';
import { badge, type Spotlight } from './itinerary-list.js';
import { isCity, type Place, type Plan, type Position, type Slot, slotsOf } from './plan.js';

/** Routes that fill less of the view than this are zoomed to. */
const LEAST_SHARE_OF_VIEW = 0.35;

/** Without the ends of legs, which a route from or to a point does not reach. */
const namedCitiesOf = (route: Trip | undefined): City[] =>
  route?.legs.flatMap(({ cities }) => cities.slice(1, -1)).filter(({ name }) => name !== null) ?? [];
const latLngOf = ([longitude, latitude]: Position): L.LatLng => L.latLng(latitude, longitude);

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
  showPlaces(plan: Plan, route?: Trip): void {
    // An answer must not take a marker out of someone's hand.
    if (this.isDragging) return;
    this.places.clearLayers();
    for (const corners of plan.areas)
      this.places.addLayer(L.polygon(this.onCopy(corners.map(latLngOf)), this.style('avoided-area')));
    this.showDots(plan.avoid, 'avoided-area', 11, this.places);
    const filled = slotsOf(plan).flatMap(([slot, place]) => (place ? { slot, place } : []));
    this.markers = filled.flatMap(({ slot, place }) => this.markerOf(slot, place) ?? []);
    for (const marker of this.markers) this.places.addLayer(marker);
    this.map.pinLabels([...filled.map(({ place }) => place).filter(isCity), ...plan.avoid, ...namedCitiesOf(route)]);
  }

  showAnswer(plan: Plan, trips: readonly Trip[], chosen: number, areas: readonly ServiceArea[]): void {
    this.answer.clearLayers();
    this.lit.clearLayers();
    this.chosenLine = [];
    if (trips[chosen]) this.chosenLine = this.lineOf(trips[chosen]);
    const lines = trips.map((trip) => this.lineOf(trip));
    this.showPlaces(plan, trips[chosen]);
    const polygons = areas.map(({ geometry }) =>
      (L.GeoJSON.coordsToLatLngs(geometry.coordinates, 2) as L.LatLng[][][]).map((rings) =>
        rings.map((ring) => this.onCopy(ring)),
      ),
    );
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
      this.showDots(namedCitiesOf(trips[chosen]), 'passed', 4, this.answer);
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
    // A marker stands above its place, and the credit covers the foot of the map.
    const margin = Math.min(40, this.map.leaflet.getSize().y / 30);
    this.map.leaflet.fitBounds(bounds, {
      paddingTopLeft: [margin + 44, margin + 30],
      paddingBottomRight: [margin + 44, margin + byId('map-credit').offsetHeight],
      maxZoom: 17,
      animate: false,
    });
  }

  private style(className: string): L.PathOptions {
    return { renderer: this.renderer, className, interactive: false };
  }

  /** Moves a shape to the copy of the world that holds the chosen route, or else to the one in view. */
  private onCopy(shape: L.LatLng[]): L.LatLng[] {
    if (!this.map.isGeographic || shape.length === 0) return shape;
    const middle = this.chosenLine.length > 0 ? L.latLngBounds(this.chosenLine) : this.map.leaflet.getBounds();
    const shift = 360 * Math.round((middle.getCenter().lng - L.latLngBounds(shape).getCenter().lng) / 360);
    return shape.map(({ lat, lng }) => L.latLng(lat, lng + shift));
  }

  private lineOf(course: Course): L.LatLng[] {
    return this.onCopy(this.map.lineOf(course));
  }

  private showDots(cities: readonly City[], className: string, radius: number, group: L.LayerGroup): void {
    for (const place of cities.flatMap((city) => this.map.placeOf(city) ?? []))
      group.addLayer(L.circleMarker(this.onCopy([place])[0], { ...this.style(className), radius }));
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
    const marker = L.marker(this.onCopy([at])[0], { icon, draggable: true, keyboard: false });
    return marker.on('dragstart dragend', ({ type }) => {
      this.isDragging = type === 'dragstart';
      if (!this.isDragging) this.listener.onDrop(slot, marker.getLatLng());
    });
  }
}
