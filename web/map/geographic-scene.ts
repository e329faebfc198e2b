import L from 'leaflet';
import type { Api, City } from '../api.js';
import { counted } from '../dom.js';
import { type CanvasTile, TILE_PIXELS } from './canvas-tiles.js';
import { addPane } from './panes.js';
import { isStreet, RoadStyle } from './road-style.js';
import { RoadTiles } from './road-tiles.js';
import type { GraphInfo, Scene, View } from './scene.js';

/** Cities without a name are marked where the tiles in view hold at most this many. */
const FEW_CITIES = 600;
const JUNCTION_ZOOM = 17;
/** With more roads for each city than this, cities are hubs, such as airports, and no junctions. */
const DENSE = 5;

interface Counted {
  readonly cityCount: number;
  readonly citySummary: { readonly properties: readonly { readonly name: string; readonly count: number }[] };
}

/** A graph whose cities have positions. */
export class GeographicScene implements Scene {
  private readonly tiles: RoadTiles;
  private readonly name: string;
  private readonly isDense: boolean;
  private readonly onLoaded: (() => void)[] = [];
  private hasStreets = false;
  private unplacedCount = 0;

  constructor(
    private readonly api: Api,
    private readonly map: L.Map,
    { name, cityCount, roadCount }: GraphInfo,
    private readonly onChange: () => void,
  ) {
    this.name = name;
    this.isDense = roadCount > DENSE * cityCount;
    this.tiles = new RoadTiles(addPane(map, 'roads'), {
      api,
      graph: name,
      style: new RoadStyle(roadCount),
      onChange: () => {
        onChange();
        if (!this.isLoading) for (const resolve of this.onLoaded.splice(0)) resolve();
      },
    });
    // So many links would hide the land.
    if (this.isDense) this.tiles.setOpacity(0.45);
  }

  get isLoading(): boolean {
    return this.tiles.isBusy;
  }

  get view(): View {
    const answers = this.tiles.answersOf((tile) => this.isInView(tile));
    const tiles = [...new Set(answers.filter((answer) => typeof answer !== 'string'))];
    this.hasStreets ||= tiles.some(({ layers }) => layers.some(({ kind }) => isStreet(kind)));
    const cityCount = tiles.reduce((sum, tile) => sum + tile.cityCount, 0);
    const marksAll = this.hasStreets ? this.map.getZoom() >= JUNCTION_ZOOM : this.isDense || cityCount <= FEW_CITIES;
    const marked = tiles
      .flatMap(({ landmarks }) => landmarks)
      .filter(({ city }) => marksAll || city.name !== null)
      .sort((a, b) => b.weight - a.weight);
    const notes = tiles.some(({ hasAllRoads }) => !hasAllRoads)
      ? ['Only some roads and cities are drawn. Zoom in for all.']
      : marked.length < cityCount
        ? [`Zoom in to see every ${this.hasStreets ? 'junction' : 'city'}.`]
        : [];
    if (this.unplacedCount > 0)
      notes.push(`Not drawn: ${counted(this.unplacedCount, 'city', 'cities')} without a position.`);
    return {
      cities: marked.map(({ city }) => city),
      showsIds: !this.hasStreets,
      notes,
      failure: answers.find((answer) => typeof answer === 'string'),
    };
  }

  async load(): Promise<void> {
    if (this.map.hasLayer(this.tiles)) this.tiles.repaint();
    else this.tiles.addTo(this.map);
    // The tiles report a server that fails.
    this.countUnplaced().catch(() => undefined);
    if (this.isLoading) await new Promise<void>((resolve) => this.onLoaded.push(resolve));
  }

  remove(): void {
    this.tiles.remove();
  }

  placeOf({ latitude, longitude }: City): L.LatLng | undefined {
    return latitude === null || longitude === null ? undefined : L.latLng(latitude, longitude);
  }

  async roadNear(place: L.LatLng, pixels: number): Promise<string | undefined> {
    const radius = place.distanceTo(this.map.unproject(this.map.project(place).add([pixels, 0])));
    const query = `query ($graph: String!, $lat: Float!, $lng: Float!, $radius: Float!) {
      nearestRoad(graph: $graph, latitude: $lat, longitude: $lng, radius: $radius) { id } }`;
    const { lat, lng } = place.wrap();
    const variables = { graph: this.name, lat, lng, radius };
    return (await this.api.ask<{ nearestRoad: { id: string } | null }>(query, variables)).data.nearestRoad?.id;
  }

  private async countUnplaced(): Promise<void> {
    const query =
      'query ($name: String!) { graph(name: $name) { cityCount citySummary { properties { name count } } } }';
    const { cityCount, citySummary } = (await this.api.ask<{ graph: Counted }>(query, { name: this.name })).data.graph;
    const having = (wanted: string): number => citySummary.properties.find(({ name }) => name === wanted)?.count ?? 0;
    this.unplacedCount = cityCount - Math.min(having('latitude'), having('longitude'));
    this.onChange();
  }

  private isInView({ mapZoom, zoom, x, y }: CanvasTile): boolean {
    if (mapZoom !== Math.max(1, Math.round(this.map.getZoom()))) return false;
    const view = this.map.getBounds();
    const [from, to] = [view.getNorthWest(), view.getSouthEast()].map((corner) =>
      this.map.project(corner, mapZoom).divideBy(TILE_PIXELS).floor(),
    );
    const columns = 2 ** zoom;
    return y >= from.y && y <= to.y && (((x - from.x) % columns) + columns) % columns <= to.x - from.x;
  }
}
