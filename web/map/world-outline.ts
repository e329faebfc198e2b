import { geoMercator, geoPath } from 'd3-geo';
import { feature, mesh } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { blankContextOf, type CanvasTile, CanvasTiles, TILE_UNITS } from './canvas-tiles.js';
import { palette } from './theme.js';

type Paths = { sea: Path2D; borders: Path2D };
type Atlas = Topology<{ land: GeometryCollection; countries: GeometryCollection }>;

/** The outline is off by kilometres, so from closer it would run through streets. */
export const OUTLINE_MAX_ZOOM = 8;
export const OUTLINE_CREDIT = 'Outline: Natural Earth';
const WORLD_UNITS = 65_536;

async function readAtlas(): Promise<Paths> {
  const atlas: Atlas = JSON.parse((await import('world-atlas/countries-50m.json?raw')).default);
  const middle = WORLD_UNITS / 2;
  const pathOf = geoPath(
    geoMercator()
      .precision(0)
      .scale(middle / Math.PI)
      .translate([middle, middle]),
  ).digits(1);
  const sea = new Path2D(pathOf(feature(atlas, atlas.objects.land)) ?? '');
  sea.rect(0, 0, WORLD_UNITS, WORLD_UNITS);
  return { sea, borders: new Path2D(pathOf(mesh(atlas, atlas.objects.countries, (a, b) => a !== b)) ?? '') };
}

/** Seas and borders, over the colour of land. They are fetched when the first tile is needed. */
export class WorldOutline extends CanvasTiles {
  private reading: Promise<Paths | undefined> | undefined;

  constructor(
    pane: string,
    private readonly onFailure: () => void,
  ) {
    super({ pane, maxZoom: OUTLINE_MAX_ZOOM, className: 'map-outline' });
  }

  protected async paint(tile: CanvasTile): Promise<void> {
    this.reading ??= readAtlas().catch(() => void this.onFailure());
    const paths = await this.reading;
    const context = paths && !tile.signal.aborted && blankContextOf(tile);
    if (!context) return;
    const { zoom, x, y } = tile;
    const scale = (TILE_UNITS * 2 ** zoom) / WORLD_UNITS;
    context.setTransform(scale, 0, 0, scale, -x * TILE_UNITS, -y * TILE_UNITS);
    context.fillStyle = palette().sea;
    context.fill(paths.sea, 'evenodd');
    context.strokeStyle = palette().border;
    context.lineWidth = 1 / scale;
    context.stroke(paths.borders);
  }
}
