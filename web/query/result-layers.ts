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
const MAX_NEW_IN_LAYOUT = 200;
const CITY_PIXELS = 10;
const STROKE_PIXELS = 7;

const placesOf = (line: L.Polyline): L.LatLng[] => line.getLatLngs() as L.LatLng[];

/** Cities and lines over the map. They are SVG, so that the style sheet colours them, and they take no events. */
export class ResultLayers {
  private readonly group = L.layerGroup();
  private readonly renderer = L.svg({ pane: PANE });
  // Places are read from the layers, which the map moves to the copy of the world that is in view.
  private lines: { stroke: Stroke; layer: L.Polyline }[] = [];
  private dots: { city: City; layer: L.CircleMarker }[] = [];

  constructor(
    private readonly map: BaseMap,
    private readonly className: string,
  ) {
    const pane = map.leaflet.getPane(PANE) ?? map.leaflet.createPane(PANE);
    pane.classList.add('query-pane');
    this.group.addTo(map.leaflet);
  }

  /** Returns whether all had room. */
  draw(drawing: Drawing): boolean {
    const { strokes, cities } = this.map.isGeographic ? drawing : this.laidOut(drawing);
    const { map, renderer, className } = this;
    const options = { renderer, interactive: false };
    this.lines = strokes.map((stroke) => {
      const classes = `${className} query-line${stroke.isFaint ? ' query-faint' : ''}`;
      return { stroke, layer: L.polyline(map.lineOf(stroke), { ...options, className: classes }) };
    });
    // A line that has crossed the 180th meridian ends on the next copy of the world, and its city goes with it.
    const ends = new Map(this.lines.map(({ stroke, layer }) => [stroke.cities.at(-1)?.id, placesOf(layer).at(-1)]));
    this.dots = cities.flatMap((city) => {
      const place = map.placeOf(city);
      if (place === undefined) return [];
      const turns = map.isGeographic ? Math.round(((ends.get(city.id) ?? place).lng - place.lng) / 360) : 0;
      const style = { ...options, radius: 6, className: `${className} query-dot` };
      return { city, layer: L.circleMarker([place.lat, place.lng + 360 * turns], style) };
    });
    this.group.clearLayers();
    for (const { layer } of [...this.lines, ...this.dots]) this.group.addLayer(layer);
    return strokes.length + cities.length === drawing.strokes.length + drawing.cities.length;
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
    const near = this.dots.map((dot) => ({ ...dot, pixels: this.pointOf(dot.layer.getLatLng()).distanceTo(point) }));
    return near.filter(({ pixels }) => pixels <= CITY_PIXELS).sort((a, b) => a.pixels - b.pixels)[0]?.city;
  }

  /** The topmost. */
  strokeAt(place: L.LatLng): Stroke | undefined {
    const point = this.pointOf(place);
    const isNear = (end: L.Point, index: number, all: L.Point[]): boolean =>
      index > 0 && L.LineUtil.pointToSegmentDistance(point, all[index - 1], end) <= STROKE_PIXELS;
    return this.lines.findLast(({ layer }) =>
      placesOf(layer)
        .map((each) => this.pointOf(each))
        .some(isNear),
    )?.stroke;
  }

  /** Each line with new cities would run the whole layout again, so they join it at once, the topmost first. */
  private laidOut({ strokes, cities }: Drawing): Drawing {
    const isPlaced = (city: City): boolean => this.map.placeOf(city) !== undefined;
    const all = [...strokes.toReversed().flatMap((stroke) => stroke.cities), ...cities];
    const missing = new Map(all.filter((city) => !isPlaced(city)).map((city) => [city.id, city]));
    if (missing.size > 0)
      this.map.lineOf({ geometry: null, cities: [...missing.values()].slice(0, MAX_NEW_IN_LAYOUT) });
    return { strokes: strokes.filter((stroke) => stroke.cities.every(isPlaced)), cities: cities.filter(isPlaced) };
  }

  private pointOf(place: L.LatLng): L.Point {
    return this.map.leaflet.project(place);
  }

  private bounds(): L.LatLngBounds | undefined {
    const places = [
      ...this.lines.flatMap(({ layer }) => placesOf(layer)),
      ...this.dots.map(({ layer }) => layer.getLatLng()),
    ];
    return places.length > 0 ? L.latLngBounds(places) : undefined;
  }
}
