import type L from 'leaflet';

/** Leaflet has tiles at 200, lines at 400 and markers at 600. */
const HEIGHTS = { outline: 150, roads: 250, cities: 350, names: 550 };

/** A pane that lets clicks through. Returns its name. */
export function addPane(map: L.Map, name: keyof typeof HEIGHTS): string {
  const pane = map.getPane(name) ?? map.createPane(name);
  Object.assign(pane.style, { zIndex: HEIGHTS[name], pointerEvents: 'none' });
  return name;
}
