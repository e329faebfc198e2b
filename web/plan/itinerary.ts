import L from 'leaflet';
import { type Line, nameOf } from '../api.js';
import type { Course, Leg, Step, Trip } from './answers.js';
import { badgeOf, isCity, type Plan, type Position, slotsOf } from './plan.js';

/** Consecutive roads of one name. */
export interface Stretch extends Course {
  /** Empty for roads without a name. */
  readonly name: string;
  readonly cost: number;
  /** The indexes of its first and last city in the leg. */
  readonly span: readonly [number, number];
}

function roadNameOf({ road: { properties } }: Step): string {
  const name = properties.name ?? properties.ref;
  return typeof name === 'string' || typeof name === 'number' ? String(name) : '';
}

/** Where in the leg's line each step ends. The first and last road may be there only in part. */
function endsOfSteps(steps: readonly Step[], { coordinates }: Line): number[] {
  let end = 0;
  return steps.map(({ to, isForward, road }, index) => {
    const shape = (road.properties.geometry as Partial<Line> | undefined)?.coordinates;
    const corners = [[to.longitude, to.latitude], Array.isArray(shape) ? shape.at(isForward ? -1 : 0) : undefined];
    const isEnd = ([x, y]: Position): boolean => corners.some((corner) => corner?.[0] === x && corner[1] === y);
    const last = coordinates.length - 1;
    if (index === steps.length - 1) return last;
    end = Math.min(end + 1, last);
    while (end < last && !isEnd(coordinates[end])) end++;
    return end;
  });
}

/** On a street map, where cities are junctions, roads without a name are joined too. */
export function stretchesOf({ steps, cities, geometry }: Leg, isStreetMap: boolean): Stretch[] {
  const names = steps.map(roadNameOf);
  const ends = geometry ? endsOfSteps(steps, geometry) : [];
  const firsts = [...names.keys()].filter((i) => names[i] !== names[i - 1] || (names[i] === '' && !isStreetMap));
  return firsts.map((first, index) => {
    const next = firsts[index + 1] ?? steps.length;
    return {
      name: names[first],
      span: [first, next],
      cost: steps.slice(first, next).reduce((sum, { cost }) => sum + cost, 0),
      cities: cities.slice(first, next + 1),
      geometry: geometry && { coordinates: geometry.coordinates.slice(ends[first - 1] ?? 0, ends[next - 1] + 1) },
    };
  });
}

/** The names along each leg. A point stands in for the far end of its road, which the route does not reach. */
export function namesAlong({ legs }: Trip, plan: Plan): string[][] {
  const places = slotsOf(plan).flatMap(([slot, place]) =>
    place ? (isCity(place) ? nameOf(place) : `Point ${badgeOf(slot)}`) : [],
  );
  return legs.map(({ cities }, i) => [places[i], ...cities.slice(1, -1).map(nameOf), places[i + 1]]);
}

export function metresOf({ geometry }: Course): number {
  const places = geometry?.coordinates.map(([longitude, latitude]) => L.latLng(latitude, longitude)) ?? [];
  return places.slice(1).reduce((sum, place, i) => sum + place.distanceTo(places[i]), 0);
}

function bearingOf([from, to]: readonly Position[]): number {
  if (to === undefined) return Number.NaN;
  const east = (to[0] - from[0]) * Math.cos((from[1] * Math.PI) / 180);
  return (Math.atan2(east, to[1] - from[1]) * 180) / Math.PI;
}

export type Turn = 'straight' | 'bear-left' | 'bear-right' | 'left' | 'right';

/** How the line bends where one stretch meets the next. */
export function turnBetween(before: Course, after: Course): Turn {
  const [entry, exit] = [before.geometry?.coordinates.slice(-2), after.geometry?.coordinates];
  const degrees = ((bearingOf(exit ?? []) - bearingOf(entry ?? []) + 540) % 360) - 180;
  const side = degrees < 0 ? 'left' : 'right';
  return Math.abs(degrees) > 55 ? side : Math.abs(degrees) > 25 ? `bear-${side}` : 'straight';
}
