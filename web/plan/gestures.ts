import L from 'leaflet';
import { type City, nameOf } from '../api.js';
import { element } from '../dom.js';
import type { BaseMap } from '../map/base-map.js';
import { AreaTool } from './area-tool.js';
import type { GraphFacts } from './graph-facts.js';
import { labelOf, type Place, type Plan, roundedDegrees, type Slot, slotsOf, withPlace } from './plan.js';

interface GestureHost {
  readonly plan: Plan;
  readonly facts: GraphFacts;
  /** Someone who works on the map wants it to stay where it is. */
  changeOnMap(changes: Partial<Plan>): void;
}

/** What clicks and drags on the map do to the plan. */
export class Gestures {
  private readonly areaTool: AreaTool;
  private readonly menu = L.popup({ closeButton: false, closeOnClick: false, className: 'plan-menu' });

  constructor(
    private readonly map: BaseMap,
    renderer: L.Renderer,
    private readonly host: GestureHost,
  ) {
    this.areaTool = new AreaTool(map.leaflet, renderer, (corners) =>
      host.changeOnMap({ areas: [...host.plan.areas, corners] }),
    );
    document.addEventListener('keydown', ({ key }) => key === 'Escape' && this.cancel());
  }

  /** Fills the first empty place. Once all are filled, it offers the menu. */
  click(at: L.LatLng, city: City | undefined): void {
    const { plan } = this.host;
    const slot = plan.view === 'service-area' ? 'from' : slotsOf(plan).find(([, place]) => place === undefined)?.[0];
    const place = this.placeAt(at, city);
    if (this.areaTool.isDrawing) this.areaTool.add(at);
    else if (this.menu.isOpen()) this.menu.close();
    else if (slot === undefined) this.openMenu(at, city);
    else if (place) this.host.changeOnMap(withPlace(plan, slot, place));
  }

  /** A marker that finds no place goes back to where it was. */
  drop(slot: Slot, at: L.LatLng): void {
    const place = this.placeAt(at, this.map.cityNear(at));
    this.host.changeOnMap(place ? withPlace(this.host.plan, slot, place) : {});
  }

  openMenu(at: L.LatLng, city: City | undefined): void {
    const place = this.placeAt(at, city);
    if (place === undefined || this.areaTool.isDrawing) return;
    const item = (label: string, act: () => void): HTMLElement => {
      const onclick = (): void => {
        this.cancel();
        act();
      };
      return element('button', { type: 'button', className: 'plain', onclick }, label);
    };
    const changing = (label: string, changes: (plan: Plan) => Partial<Plan>): HTMLElement =>
      item(label, () => this.host.changeOnMap(changes(this.host.plan)));
    const items = [element('b', {}, labelOf(place)), changing('Start here', () => ({ from: place }))];
    if (this.host.plan.view !== 'service-area') {
      items.push(changing('Add a stop here', ({ stops }) => ({ stops: [...stops, place] })));
      items.push(changing('End here', () => ({ to: place })));
      if (city === place)
        items.push(
          changing(`Avoid ${nameOf(city)}`, ({ avoid }) => ({
            avoid: [...avoid.filter(({ id }) => id !== city.id), city],
          })),
        );
    }
    if (this.map.isGeographic) items.push(item('Draw an area to avoid', () => this.areaTool.start([at])));
    this.menu
      .setLatLng(at)
      .setContent(element('div', {}, ...items))
      .openOn(this.map.leaflet);
    items[1].focus({ preventScroll: true });
  }

  cancel(): void {
    if (this.menu.getElement()?.contains(document.activeElement)) this.map.leaflet.getContainer().focus();
    this.menu.close();
    this.areaTool.cancel();
  }

  /** The junctions of a street map have no names, and a point says more than their ids. */
  private placeAt(at: L.LatLng, city: City | undefined): Place | undefined {
    if (!this.map.isGeographic || (city && (city.name !== null || !this.host.facts.isStreetMap))) return city;
    return { latitude: roundedDegrees(Math.max(-90, Math.min(90, at.lat))), longitude: roundedDegrees(at.wrap().lng) };
  }
}
