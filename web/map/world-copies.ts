import L from 'leaflet';
import { unwrapped } from './great-circle.js';

type Places = L.LatLng | Places[];

const shifted = (places: Places, degrees: number): Places =>
  Array.isArray(places) ? places.map((each) => shifted(each, degrees)) : L.latLng(places.lat, places.lng + degrees);

/** The same place, on the copy of the world that is in view. */
export const onCopyInView = (map: L.Map, { lat, lng }: L.LatLng): L.LatLng =>
  L.latLng(lat, unwrapped(lng, map.getCenter().lng));

/**
 * The world repeats sideways, but a marker or line is drawn once. This moves each to the copy in view, so that the
 * ends of a route across the 180th meridian meet their markers.
 */
export function keepLayersInView(map: L.Map): void {
  const bring = (layer: L.Layer): void => {
    if (layer instanceof L.Marker || layer instanceof L.CircleMarker) {
      const place = onCopyInView(map, layer.getLatLng());
      if (!place.equals(layer.getLatLng())) layer.setLatLng(place);
    } else if (layer instanceof L.Polyline && layer.getBounds().isValid()) {
      const middle = layer.getBounds().getCenter();
      const degrees = onCopyInView(map, middle).lng - middle.lng;
      if (Math.abs(degrees) > 180) layer.setLatLngs(shifted(layer.getLatLngs(), degrees) as L.LatLng[]);
    }
  };
  map.on('layeradd', ({ layer }) => bring(layer)).on('moveend', () => map.eachLayer(bring));
}
