import L from 'leaflet';
import { unwrapped } from './great-circle.js';

type Places = L.LatLng | Places[];

const shifted = (places: Places, degrees: number): Places =>
  Array.isArray(places) ? places.map((each) => shifted(each, degrees)) : L.latLng(places.lat, places.lng + degrees);

/** The same place, on the copy of the world that is in view. */
const onCopyInView = (map: L.Map, { lat, lng }: L.LatLng): L.LatLng =>
  L.latLng(lat, unwrapped(lng, map.getCenter().lng));

export function copiesInView(map: L.Map, place: L.LatLng): L.LatLng[] {
  const view = map.getBounds();
  const { lat, lng } = onCopyInView(map, place);
  return [0, -360, 360].map((turn) => L.latLng(lat, lng + turn)).filter((copy) => view.contains(copy));
}

/** The world repeats sideways, but a marker or line is drawn once. This moves those out of sight to the copy in view. */
export function bringLayersIntoView(map: L.Map): void {
  const view = map.getBounds();
  map.eachLayer((layer) => {
    if (layer instanceof L.Marker || layer instanceof L.CircleMarker) {
      const place = onCopyInView(map, layer.getLatLng());
      if (view.contains(place) && !view.contains(layer.getLatLng())) layer.setLatLng(place);
    } else if (layer instanceof L.Polyline && layer.getBounds().isValid() && !view.intersects(layer.getBounds())) {
      const middle = layer.getBounds().getCenter();
      const degrees = onCopyInView(map, middle).lng - middle.lng;
      if (Math.abs(degrees) > 180) layer.setLatLngs(shifted(layer.getLatLngs(), degrees) as L.LatLng[]);
    }
  });
}
