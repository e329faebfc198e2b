import { type City, nameOf } from '../api.js';

export type Position = readonly [longitude: number, latitude: number];

export interface Point {
  readonly latitude: number;
  readonly longitude: number;
}

export type Place = City | Point;

/** An end, or the index of a stop. */
export type Slot = 'from' | 'to' | number;

export const VIEWS = ['routes', 'trade-off', 'service-area'] as const;

/** Each selector's name for people. */
export const SELECTORS: Readonly<Record<string, string>> = {
  ALTERNATIVES: 'Alternatives',
  ANY_CHEAPEST: 'Cheapest',
  ALL_CHEAPEST: 'All cheapest',
  CHEAPEST_K: 'k cheapest',
  CHEAPEST_K_GROUPS: 'k lowest costs',
  ANY_SHORTEST: 'Fewest roads',
  ALL_SHORTEST: 'All with fewest roads',
  SHORTEST_K: 'k with fewest roads',
  SHORTEST_K_GROUPS: 'k smallest lengths',
};

export const takesK = (selector: string): boolean => selector === 'ALTERNATIVES' || selector.includes('_K');
export const takesCost = (selector: string): boolean => !selector.includes('SHORTEST');

export const MAX_ROUTES = 100;

/** All that a person has asked for. The link keeps all of it. */
export interface Plan {
  readonly view: (typeof VIEWS)[number];
  readonly from?: Place;
  readonly to?: Place;
  /** A stop is undefined until it has been filled in. */
  readonly stops: readonly (Place | undefined)[];
  readonly selector: string;
  readonly k: number;
  readonly cost: string;
  readonly secondCost: string;
  /** The second cost's share, in percent. */
  readonly mix: number;
  readonly budgetOn: string;
  readonly budget?: number;
  /** The highest cost of the service area. */
  readonly within?: number;
  readonly isEitherWay: boolean;
  readonly avoid: readonly City[];
  /** The corners of each area to avoid. */
  readonly areas: readonly (readonly Position[])[];
  /** The index of the selected route. */
  readonly chosen: number;
}

export const EMPTY_PLAN: Plan = {
  view: 'routes',
  stops: [],
  selector: 'ALTERNATIVES',
  k: 3,
  cost: '',
  secondCost: '',
  mix: 0,
  budgetOn: '',
  isEitherWay: false,
  avoid: [],
  areas: [],
  chosen: 0,
};

/** What the parts of the planner share. */
export interface PlanStore {
  readonly plan: Plan;
  change(changes: Partial<Plan>): void;
}

export const isCity = (place: Place): place is City => 'id' in place;
export const filledStops = ({ stops }: Plan): Place[] => stops.filter((stop) => stop !== undefined);
export const labelOf = (place: Place): string =>
  isCity(place) ? nameOf(place) : `${place.latitude}, ${place.longitude}`;

/** To about a metre, which keeps links short. */
export const roundedDegrees = (degrees: number): number => Number(degrees.toFixed(5));

export function withPlace({ stops }: Plan, slot: Slot, place: Place | undefined): Partial<Plan> {
  return typeof slot === 'number' ? { stops: stops.with(slot, place) } : { [slot]: place };
}

/** The slots that the view uses, in the order of travel. */
export function slotsOf({ view, from, stops, to }: Plan): [Slot, Place | undefined][] {
  return view === 'service-area' ? [['from', from]] : [['from', from], ...stops.entries(), ['to', to]];
}

export const badgeOf = (slot: Slot): string => (typeof slot === 'number' ? `${slot + 1}` : slot === 'from' ? 'A' : 'B');
