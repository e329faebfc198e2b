import type L from 'leaflet';
import { type Api, CITY_FIELDS, type City, hasCode } from '../api.js';
import { messageOf } from '../dom.js';
import { blankContextOf, type CanvasTile, CanvasTiles, TILE_PIXELS, TILE_UNITS } from './canvas-tiles.js';
import { paint } from './painter.js';
import type { RoadLayer, RoadStyle } from './road-style.js';

export interface TileData {
  readonly layers: readonly RoadLayer[];
  readonly hasAllRoads: boolean;
  readonly cityCount: number;
  readonly landmarks: readonly { readonly weight: number; readonly city: City }[];
}

interface Source {
  readonly api: Api;
  readonly graph: string;
  readonly style: RoadStyle;
  onChange(): void;
}

const QUERY = `query ($graph: String!, $zoom: Int!, $x: Int!, $y: Int!) {
  mapTile(graph: $graph, zoom: $zoom, x: $x, y: $y) {
    hasAllRoads cityCount layers { kind prominence path } landmarks { weight city { ${CITY_FIELDS} } } } }`;
/** A browser opens six connections to a server, and a route must not wait for one. */
const LANES = 3;
const ATTEMPTS = 3;

const inUnits = (pixels: number): number => (pixels * TILE_UNITS) / TILE_PIXELS;

/** The roads of a graph with positions, as the server draws them for each tile. */
export class RoadTiles extends CanvasTiles {
  private readonly answers = new WeakMap<CanvasTile, TileData | string>();
  private readonly newest = new WeakMap<CanvasTile, Promise<void>>();
  private readonly waiting: (() => void)[] = [];
  private pending = 0;

  constructor(
    pane: string,
    private readonly source: Source,
  ) {
    super({ pane, maxZoom: 24 });
  }

  get isBusy(): boolean {
    return this.pending > 0;
  }

  /** The data of the tiles that pass the test, or why it is missing. */
  answersOf(isWanted: (tile: CanvasTile) => boolean): (TileData | string)[] {
    return this.tiles.filter(isWanted).flatMap((tile) => this.answers.get(tile) ?? []);
  }

  override getEvents(): Record<string, L.LeafletEventHandlerFn> {
    const retry = (): void => this.repaint(this.tiles.filter((tile) => typeof this.answers.get(tile) === 'string'));
    return { ...super.getEvents?.(), movestart: retry };
  }

  protected paint(tile: CanvasTile): Promise<void> {
    const isWanted = (): boolean => !tile.signal.aborted && this.newest.get(tile) === painting;
    const painting: Promise<void> = this.inTurn(async () => {
      try {
        if (!isWanted()) return;
        const mapTile = await this.ask(tile);
        const picture = isWanted() && mapTile.layers.length > 0 ? await this.pictureOf(mapTile, tile) : undefined;
        if (isWanted()) {
          const context = blankContextOf(tile, picture?.width ?? 0);
          if (picture) context?.drawImage(picture, 0, 0);
          this.answers.set(tile, mapTile);
        }
        picture?.close();
      } catch (error) {
        if (isWanted()) this.answers.set(tile, `A part of the map is missing. ${messageOf(error)}`);
      }
    });
    this.newest.set(tile, painting);
    return painting;
  }

  /** The first tiles of a large graph may run out of time while an index is built, which the next attempt continues. */
  private async ask({ zoom, x, y, signal }: CanvasTile): Promise<TileData> {
    const { api, graph } = this.source;
    for (let attempt = 1; ; attempt++) {
      try {
        return (await api.ask<{ mapTile: TileData }>(QUERY, { graph, zoom, x, y }, signal)).data.mapTile;
      } catch (error) {
        const isLate = hasCode(error, 'TIMEOUT');
        if (!isLate || attempt === ATTEMPTS) throw error;
      }
    }
  }

  private pictureOf({ layers }: TileData, { mapZoom }: CanvasTile): Promise<ImageBitmap> {
    const strokes = layers
      .map((layer) => ({ path: layer.path, ...this.source.style.strokeOf(layer, mapZoom) }))
      .sort((a, b) => a.order - b.order)
      .map(({ width, dashes, ...stroke }) => ({ ...stroke, width: inUnits(width), dashes: dashes.map(inUnits) }));
    return paint({ size: TILE_UNITS, strokes });
  }

  private async inTurn(work: () => Promise<void>): Promise<void> {
    const mustWait = ++this.pending > LANES;
    if (this.pending === 1) this.source.onChange();
    await new Promise<void>((resolve) => (mustWait ? this.waiting.push(resolve) : resolve()));
    await work();
    this.pending--;
    this.waiting.shift()?.();
    this.source.onChange();
  }
}
