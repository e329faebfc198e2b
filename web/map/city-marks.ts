import L from 'leaflet';
import { type City, nameOf } from '../api.js';
import { element } from '../dom.js';
import { placeLabels, type Rectangle } from './label-placement.js';
import { addPane } from './panes.js';
import { palette } from './theme.js';

export interface Mark {
  readonly city: City;
  readonly place: L.LatLng;
  readonly isPinned: boolean;
  readonly wantsLabel: boolean;
}

const LABEL_HEIGHT = 14;
const MAX_LABEL_WIDTH = 160;
const PIXELS_PER_LABEL = 12_000;
/** A pinned city is likely to lie under a marker. */
const GAPS = { plain: 6, pinned: 17 };

const fontOf = (isPinned: boolean): string => `${isPinned ? 700 : 400} 12px/${LABEL_HEIGHT}px system-ui, sans-serif`;

/** The dots and labels of the cities in view. */
export class CityMarks {
  private readonly layers = L.layerGroup();
  private readonly renderer: L.Renderer;
  private readonly labelPane: string;
  private readonly ruler = element('canvas').getContext('2d') as CanvasRenderingContext2D;
  private marks: readonly Mark[] = [];

  constructor(
    private readonly map: L.Map,
    /** What floats over the map, apart from its own controls and markers. */
    private readonly covers: readonly HTMLElement[],
  ) {
    this.renderer = L.canvas({ pane: addPane(map, 'cities') });
    this.labelPane = addPane(map, 'names');
    this.layers.addTo(map);
  }

  /** Earlier marks get labels first. */
  draw(marks: readonly Mark[]): void {
    const view = this.map.getBounds();
    this.marks = marks.filter(({ place }) => view.contains(place));
    const named = this.marks.filter(({ wantsLabel }) => wantsLabel);
    const wishes = named.map(({ city, place, isPinned }) => ({
      ...this.map.latLngToContainerPoint(place),
      width: this.widthOf(nameOf(city), isPinned),
      height: LABEL_HEIGHT,
      gap: isPinned ? GAPS.pinned : GAPS.plain,
    }));
    const { x: right, y: bottom } = this.map.getSize();
    const limit = Math.max(40, (right * bottom) / PIXELS_PER_LABEL);
    const spots = placeLabels(wishes, { left: 0, top: 0, right, bottom }, this.obstacles(), limit);
    const labelled = new Set(named.filter((_, i) => spots[i]));
    const { city: fillColor, cityEdge: color } = palette();
    const style = { renderer: this.renderer, interactive: false, fillColor, color, fillOpacity: 1, weight: 1 };
    this.layers.clearLayers();
    for (const mark of this.marks.toReversed())
      this.layers.addLayer(L.circleMarker(mark.place, { ...style, radius: labelled.has(mark) ? 3.5 : 2.2 }));
    for (const [i, spot] of spots.entries()) {
      if (spot) this.addLabel(named[i], L.point(wishes[i].x - spot.left, wishes[i].y - spot.top), wishes[i].width);
    }
  }

  /** The closest city that is drawn within so many pixels. */
  near(place: L.LatLng, pixels: number): City | undefined {
    const point = this.map.project(place);
    return this.marks
      .map((mark) => ({ city: mark.city, away: this.map.project(mark.place).distanceTo(point) }))
      .filter(({ away }) => away <= pixels)
      .sort((a, b) => a.away - b.away)[0]?.city;
  }

  private widthOf(name: string, isPinned: boolean): number {
    this.ruler.font = fontOf(isPinned);
    return Math.min(MAX_LABEL_WIDTH, Math.ceil(this.ruler.measureText(name).width) + 1);
  }

  private addLabel({ city, place, isPinned }: Mark, iconAnchor: L.Point, width: number): void {
    const html = element('span', {}, nameOf(city));
    html.style.font = fontOf(isPinned);
    const icon = L.divIcon({ html, className: 'city-name', iconSize: [width, LABEL_HEIGHT], iconAnchor });
    this.layers.addLayer(L.marker(place, { icon, pane: this.labelPane, interactive: false, keyboard: false }));
  }

  private obstacles(): Rectangle[] {
    const container = this.map.getContainer();
    const { x, y } = container.getBoundingClientRect();
    return [...this.covers, ...container.querySelectorAll('.leaflet-control, .leaflet-marker-pane > *')]
      .map((cover) => cover.getBoundingClientRect())
      .filter(({ width, height }) => width > 0 && height > 0)
      .map(({ left, top, right, bottom }) => ({ left: left - x, top: top - y, right: right - x, bottom: bottom - y }));
  }
}
