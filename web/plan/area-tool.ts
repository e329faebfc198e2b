import L from 'leaflet';
import { byId } from '../dom.js';
import { type Position, roundedDegrees } from './plan.js';

const CLOSING_PIXELS = 12;

/** Draws an area corner by corner. */
export class AreaTool {
  private corners: L.LatLng[] | undefined;
  private readonly sketch = L.layerGroup();

  constructor(
    private readonly map: L.Map,
    private readonly renderer: L.Renderer,
    private readonly onDrawn: (corners: Position[]) => void,
  ) {
    this.sketch.addTo(map);
    byId('draw-area').onclick = () => this.start();
    byId('finish-area').onclick = () => this.finish();
    byId('cancel-area').onclick = () => this.cancel();
  }

  get isDrawing(): boolean {
    return this.corners !== undefined;
  }

  start(corners: L.LatLng[] = []): void {
    this.show(corners);
    this.map.getContainer().focus();
  }

  /** A click on the first or the last corner closes the area. */
  add(corner: L.LatLng): void {
    const corners = this.corners ?? [];
    const isAt = (other: L.LatLng | undefined): boolean =>
      other !== undefined && this.map.project(other).distanceTo(this.map.project(corner)) < CLOSING_PIXELS;
    if (!isAt(corners[0]) && !isAt(corners.at(-1))) this.show([...corners, corner]);
    else if (corners.length >= 3) this.finish();
  }

  cancel(): void {
    this.show(undefined);
  }

  private finish(): void {
    const corners = this.corners ?? [];
    const shift = corners[0].wrap().lng - corners[0].lng;
    this.cancel();
    this.onDrawn(corners.map(({ lng, lat }) => [roundedDegrees(lng + shift), roundedDegrees(lat)]));
  }

  private show(corners: L.LatLng[] | undefined): void {
    this.corners = corners;
    byId('drawing').hidden = corners === undefined;
    byId<HTMLButtonElement>('finish-area').disabled = (corners?.length ?? 0) < 3;
    this.map.getContainer().classList.toggle('drawing', corners !== undefined);
    const style = { renderer: this.renderer, className: 'avoided-area', interactive: false };
    this.sketch.clearLayers();
    if (corners?.length) this.sketch.addLayer(L.polygon(corners, style));
    for (const corner of corners ?? []) this.sketch.addLayer(L.circleMarker(corner, { ...style, radius: 5 }));
  }
}
