import L from 'leaflet';
import { element } from '../dom.js';
import { onSchemeChange } from './theme.js';

/** Canvas pixels along a side, which are also the units of the API's `mapTile`. */
export const TILE_UNITS = 1024;
export const TILE_PIXELS = 512;

export interface CanvasTile {
  readonly zoom: number;
  readonly x: number;
  readonly y: number;
  /** The map's zoom at which it has its natural size. */
  readonly mapZoom: number;
  /** Aborted once the tile has left the map. */
  readonly signal: AbortSignal;
  readonly canvas: HTMLCanvasElement;
}

/** Tiles are painted once and then only moved, so that the cost of a pan or zoom does not grow with the graph. */
export abstract class CanvasTiles extends L.GridLayer {
  private readonly live = new Map<HTMLElement, { tile: CanvasTile; leaving: AbortController }>();

  constructor(options: L.GridLayerOptions) {
    super({ tileSize: TILE_PIXELS, minNativeZoom: 1, updateWhenZooming: false, keepBuffer: 1, ...options });
    this.on('tileunload', ({ tile }) => {
      this.live.get(tile)?.leaving.abort();
      this.live.delete(tile);
    });
    this.on('add', () =>
      this.once(
        'remove',
        onSchemeChange(() => this.repaint()),
      ),
    );
  }

  /** Each tile keeps its picture until the new one has come. */
  repaint(tiles = this.tiles): void {
    for (const tile of tiles) void this.paint(tile);
  }

  /** It must not fail. */
  protected abstract paint(tile: CanvasTile): Promise<void>;

  protected get tiles(): CanvasTile[] {
    return [...this.live.values()].map(({ tile }) => tile);
  }

  protected override createTile({ x, y, z }: L.Coords, done: L.DoneCallback): HTMLElement {
    const canvas = element('canvas', { width: 0, height: 0 });
    const leaving = new AbortController();
    const tile = { zoom: z - 1, x, y, mapZoom: z, signal: leaving.signal, canvas };
    this.live.set(canvas, { tile, leaving });
    void this.paint(tile).then(() => tile.signal.aborted || done(undefined, canvas));
    return canvas;
  }
}

/** Setting the size also clears a canvas. */
export const blankContextOf = ({ canvas }: CanvasTile, size = TILE_UNITS): CanvasRenderingContext2D | null =>
  Object.assign(canvas, { width: size, height: size }).getContext('2d');
