import L from 'leaflet';
import type { City, Line } from '../api.js';
import type { BaseMap } from '../map/base-map.js';

/** A route or a road. */
export interface Stroke {
  readonly geometry: Line | null;
  readonly cities: readonly City[];
  readonly isFaint?: boolean;
  /** Without it, a click goes on to what the map has there. */
  readonly onClick?: () => void;
}

export interface Drawing {
  /** Later ones lie on top. */
  readonly strokes: readonly Stroke[];
  readonly cities: readonly City[];
}

export const NO_DRAWING: Drawing = { strokes: [], cities: [] };

const PANE = 'query';
const CITY_PIXELS = 10;
const STROKE_PIXELS = 7;

/** Cities and lines over the map. They are SVG, so that the style sheet colours them, and they take no events. */
export class ResultLayers {
  private readonly group = L.layerGroup();
  private readonly renderer = L.svg({ pane: PANE });
  private lines: { stroke: Stroke; places: L.LatLng[] }[] = [];
  private dots: { city: City; place: L.LatLng }[] = [];

  constructor(
    private readonly map: BaseMap,
    private readonly className: string,
  ) {
    const pane = map.leaflet.getPane(PANE) ?? map.leaflet.createPane(PANE);
    pane.classList.add('query-pane');
    this.group.addTo(map.leaflet);
  }

  draw({ strokes, cities }: Drawing): void {
    const { map, renderer, className } = this;
    const options = { renderer, interactive: false };
    this.lines = strokes.map((stroke) => ({ stroke, places: map.lineOf(stroke) }));
    // A line that has crossed the 180th meridian ends on the next copy of the world, and its city goes with it.
    const ends = new Map(this.lines.map(({ stroke, places }) => [stroke.cities.at(-1)?.id, places.at(-1)]));
    this.dots = cities.flatMap((city) => {
      const place = map.placeOf(city) ?? map.lineOf({ geometry: null, cities: [city] }).at(0);
      if (place === undefined) return [];
      const turns = map.isGeographic ? Math.round(((ends.get(city.id) ?? place).lng - place.lng) / 360) : 0;
      return { city, place: L.latLng(place.lat, place.lng + 360 * turns) };
    });
    this.group.clearLayers();
    for (const { stroke, places } of this.lines) {
      const classes = `${className} query-line${stroke.isFaint ? ' query-faint' : ''}`;
      this.group.addLayer(L.polyline(places, { ...options, className: classes }));
    }
    for (const { place } of this.dots)
      this.group.addLayer(L.circleMarker(place, { ...options, radius: 6, className: `${className} query-dot` }));
  }

  fit(): void {
    const bounds = this.bounds();
    const maxZoom = this.lines.length + this.dots.length === 1 && this.dots[0] ? this.map.leaflet.getZoom() : 17;
    if (bounds) this.map.leaflet.fitBounds(bounds, { padding: [40, 40], maxZoom, animate: false });
  }

  /** Moves the map only if all is out of sight. */
  reveal(): void {
    const bounds = this.bounds();
    if (bounds && !this.map.leaflet.getBounds().intersects(bounds)) this.map.leaflet.panTo(bounds.getCenter());
  }

  cityAt(place: L.LatLng): City | undefined {
    const point = this.pointOf(place);
    const near = this.dots.map((dot) => ({ ...dot, pixels: this.pointOf(dot.place).distanceTo(point) }));
    return near.filter(({ pixels }) => pixels <= CITY_PIXELS).sort((a, b) => a.pixels - b.pixels)[0]?.city;
  }

  /** The topmost. */
  strokeAt(place: L.LatLng): Stroke | undefined {
    const point = this.pointOf(place);
    const isNear = (end: L.Point, index: number, all: L.Point[]): boolean =>
      index > 0 && L.LineUtil.pointToSegmentDistance(point, all[index - 1], end) <= STROKE_PIXELS;
    return this.lines.findLast(({ places }) => places.map((each) => this.pointOf(each)).some(isNear))?.stroke;
  }

  private pointOf(place: L.LatLng): L.Point {
    return this.map.leaflet.project(place);
  }

  private bounds(): L.LatLngBounds | undefined {
    const places = [...this.lines.flatMap((line) => line.places), ...this.dots.map(({ place }) => place)];
    return places.length > 0 ? L.latLngBounds(places) : undefined;
  }
}
