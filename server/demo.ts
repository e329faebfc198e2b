import { distance as kilometresBetween } from 'geokdbush';
import type { Engine } from '../engine/engine.js';
import { type CityData, DEFAULT_GRAPH, insertCities, insertRoads, type RoadData } from '../engine/graphs.js';
import type { Database } from '../store/database.js';

export const FIRST_QUERY = `{
  paths(from: ["lisbon"], to: ["warsaw"], cost: "distance") {
    cost
    cities { name }
  }
}`;

/** Real cities, with coordinates to about a kilometre. */
// biome-ignore format: a table
const CITIES: readonly (readonly [name: string, country: string, latitude: number, longitude: number])[] = [
  ['Lisbon', 'PT', 38.72, -9.14], ['Porto', 'PT', 41.15, -8.61], ['Madrid', 'ES', 40.42, -3.7], ['Seville', 'ES', 37.39, -5.99],
  ['Bilbao', 'ES', 43.26, -2.93], ['Barcelona', 'ES', 41.39, 2.17], ['Bordeaux', 'FR', 44.84, -0.58], ['Marseille', 'FR', 43.3, 5.37],
  ['Lyon', 'FR', 45.76, 4.84], ['Paris', 'FR', 48.86, 2.35], ['Calais', 'FR', 50.95, 1.86], ['London', 'GB', 51.51, -0.13],
  ['Brussels', 'BE', 50.85, 4.35], ['Amsterdam', 'NL', 52.37, 4.9], ['Cologne', 'DE', 50.94, 6.96], ['Frankfurt', 'DE', 50.11, 8.68],
  ['Hamburg', 'DE', 53.55, 9.99], ['Berlin', 'DE', 52.52, 13.4], ['Munich', 'DE', 48.14, 11.58], ['Zürich', 'CH', 47.38, 8.54],
  ['Milan', 'IT', 45.46, 9.19], ['Venice', 'IT', 45.44, 12.33], ['Rome', 'IT', 41.9, 12.5], ['Copenhagen', 'DK', 55.68, 12.57],
  ['Prague', 'CZ', 50.08, 14.44], ['Vienna', 'AT', 48.21, 16.37], ['Zagreb', 'HR', 45.81, 15.98], ['Budapest', 'HU', 47.5, 19.04],
  ['Kraków', 'PL', 50.06, 19.94], ['Warsaw', 'PL', 52.23, 21.01],
];

/** Two ends and a toll. The tolls are made up. */
// biome-ignore format: a table
const ROADS: readonly (readonly [string, string, number])[] = [
  ['lisbon', 'porto', 23], ['lisbon', 'madrid', 18], ['lisbon', 'seville', 21], ['porto', 'madrid', 15], ['porto', 'bilbao', 12],
  ['seville', 'madrid', 0], ['madrid', 'bilbao', 13], ['madrid', 'barcelona', 0], ['bilbao', 'bordeaux', 25], ['bilbao', 'barcelona', 30],
  ['barcelona', 'marseille', 33], ['bordeaux', 'paris', 58], ['bordeaux', 'lyon', 50], ['bordeaux', 'marseille', 52], ['marseille', 'lyon', 27],
  ['marseille', 'milan', 48], ['lyon', 'paris', 37], ['lyon', 'zurich', 40], ['lyon', 'milan', 90], ['paris', 'calais', 24],
  ['paris', 'brussels', 16], ['paris', 'frankfurt', 32], ['calais', 'brussels', 0], ['brussels', 'amsterdam', 0], ['brussels', 'cologne', 0],
  ['amsterdam', 'cologne', 0], ['amsterdam', 'hamburg', 0], ['cologne', 'frankfurt', 0], ['cologne', 'hamburg', 0], ['cologne', 'berlin', 0],
  ['frankfurt', 'berlin', 0], ['frankfurt', 'munich', 0], ['frankfurt', 'zurich', 20], ['frankfurt', 'prague', 10], ['hamburg', 'berlin', 0],
  ['hamburg', 'copenhagen', 36], ['berlin', 'prague', 10], ['berlin', 'warsaw', 28], ['munich', 'zurich', 20], ['munich', 'prague', 10],
  ['munich', 'vienna', 12], ['munich', 'venice', 45], ['zurich', 'milan', 25], ['milan', 'venice', 22], ['milan', 'rome', 44],
  ['venice', 'rome', 40], ['venice', 'zagreb', 30], ['prague', 'vienna', 16], ['prague', 'krakow', 14], ['vienna', 'budapest', 18],
  ['vienna', 'zagreb', 28], ['vienna', 'krakow', 20], ['zagreb', 'budapest', 22], ['budapest', 'krakow', 17], ['krakow', 'warsaw', 0],
];

const FERRIES: readonly (readonly [string, string, number])[] = [
  ['calais', 'london', 80],
  ['barcelona', 'rome', 120],
];

const idOf = (name: string): string => name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Distances are the straight line plus a detour, and times follow from a fixed speed, so each road says `illustrative`. */
function roadsOf(table: typeof ROADS, label: string, detour: number, kilometresPerHour: number): RoadData[] {
  const positions = new Map(
    CITIES.map(([name, , latitude, longitude]) => [idOf(name), [longitude, latitude] as const]),
  );
  const at = (id: string): readonly [number, number] => positions.get(id) as readonly [number, number];
  return table.map(([from, to, toll]) => {
    const distance = Math.round(detour * kilometresBetween(...at(from), ...at(to)));
    const properties = { minutes: Math.round((60 * distance) / kilometresPerHour), illustrative: true };
    return { id: `${from}-${to}`, from, to, label, distance, toll, properties, twoWay: true };
  });
}

/** Fills the default graph, if it is empty. */
export async function loadDemo(database: Database, engine: Engine): Promise<void> {
  const cities = CITIES.map(
    ([name, country, latitude, longitude]): CityData => ({
      id: idOf(name),
      name,
      latitude,
      longitude,
      properties: { country },
    }),
  );
  const roads = [...roadsOf(ROADS, 'Road', 1.2, 100), ...roadsOf(FERRIES, 'Ferry', 1.05, 40)];
  await database.write(DEFAULT_GRAPH, (transaction) =>
    engine.answer(engine.startRun(), function* () {
      const draft = transaction.draft(DEFAULT_GRAPH);
      if (draft.current.cities.count > 0) return;
      yield* insertCities(draft, cities, 'ERROR');
      yield* insertRoads(draft, roads, 'ERROR');
    }),
  );
}
