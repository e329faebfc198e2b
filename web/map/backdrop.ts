import L from 'leaflet';
import { addPane } from './panes.js';
import { OUTLINE_CREDIT, OUTLINE_MAX_ZOOM, WorldOutline } from './world-outline.js';

interface Settings {
  readonly tileUrl: string | null;
  readonly tileCredit: string | null;
}

/** Few tile servers go deeper, so closer views enlarge these. */
const DEEPEST_TILES = 19;

/** What lies under a graph with positions: the outline of the world, and tiles if the server names some. */
export class Backdrop {
  private readonly layers = L.layerGroup();
  private tileCredit: string | null = null;
  private readonly failures = new Set<string>();

  constructor(
    private readonly map: L.Map,
    private readonly onChange: () => void,
  ) {
    const fail = (): void => this.note('The outline of the world did not load.', true);
    this.layers.addLayer(new WorldOutline(addPane(map, 'outline'), fail));
    this.addTiles().catch(() => this.note('The settings of the map did not load.', true));
  }

  get credits(): string[] {
    if (!this.map.hasLayer(this.layers)) return [];
    return [this.tileCredit ?? [], Math.round(this.map.getZoom()) <= OUTLINE_MAX_ZOOM ? OUTLINE_CREDIT : []].flat();
  }

  get notes(): string[] {
    return this.map.hasLayer(this.layers) ? [...this.failures] : [];
  }

  setVisible(isVisible: boolean): void {
    if (isVisible) this.layers.addTo(this.map);
    else this.layers.remove();
  }

  private async addTiles(): Promise<void> {
    const response = await fetch('explorer.json');
    if (response.status === 404) return;
    const { tileUrl, tileCredit } = (await response.json()) as Settings;
    if (!tileUrl) return;
    const failure = 'Some tiles of the background did not load.';
    const tiles = L.tileLayer(tileUrl, { maxNativeZoom: DEEPEST_TILES, maxZoom: this.map.getMaxZoom() })
      .on('loading', () => this.note(failure, false))
      .on('tileerror', () => this.note(failure, true));
    this.layers.addLayer(tiles);
    this.tileCredit = tileCredit;
    this.onChange();
  }

  private note(failure: string, holds: boolean): void {
    if (holds) this.failures.add(failure);
    else this.failures.delete(failure);
    this.onChange();
  }
}
