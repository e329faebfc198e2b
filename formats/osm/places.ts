import type { Task } from '../../engine/graphs.js';
import type { Arrays } from './arrays.js';
import type { Place } from './extract.js';
import { Link } from './links.js';
import type { Network } from './network.js';
import type { Omissions } from './omissions.js';
import { PointGrid } from './point-grid.js';

/** These choose first, in this order. */
const RANKS = ['city', 'town', 'village', 'suburb', 'hamlet'];
/** In metres. Most places end the search at the first. */
const REACHES = [200, 1000, 5000];

/** Gives each place the nearest city that has none yet, and at which a journey can start and end. */
export function* assignPlaces(
  network: Network,
  links: Uint8Array,
  arrays: Arrays,
  omissions: Omissions,
): Task<Map<number, Place>> {
  const grid = new PointGrid(arrays, network.cityCount, (city) => network.positionOf(city));
  for (let city = 0; city < network.cityCount; city++) {
    for (let road = network.firstRoadFrom(city); road >= 0; road = network.roadAfter(road)) {
      const { isFerry, highway } = network.wayOf(road >> 1);
      if (links[road >> 1] !== Link.both || isFerry || highway?.startsWith('motorway')) continue;
      grid.add(city);
      break;
    }
    yield;
  }
  const assigned = new Map<number, Place>();
  const nearestFree = ({ position }: Place): number | undefined => {
    let nearest: { point: number; metres: number } | undefined;
    for (const reach of REACHES) {
      for (const found of grid.within(position, reach))
        if (!assigned.has(found.point) && found.metres < (nearest?.metres ?? Infinity)) nearest = found;
      if (nearest !== undefined) break;
    }
    return nearest?.point;
  };
  for (const rank of [...RANKS.keys(), -1]) {
    for (const place of network.extract.places.values()) {
      if (RANKS.indexOf(place.kind) !== rank) continue;
      const city = nearestFree(place);
      if (city === undefined) omissions.add('placeRemote');
      else assigned.set(city, place);
      yield;
    }
  }
  return assigned;
}
