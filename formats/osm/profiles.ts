import type { ProfileName } from '../options.js';

/** How one kind of traveller reads the map. docs/openstreetmap.md shows these tables. */
export interface Profile {
  readonly name: ProfileName;
  /** The traveller's classes in the access hierarchy, narrowest first. The key `access` lies above them all. */
  readonly modes: readonly string[];
  /** A vehicle obeys one-way streets and banned turns that name no class. */
  readonly isVehicle: boolean;
  /** In km/h, for the kinds of way that are open unless their tags close them. */
  readonly speeds: ReadonlyMap<string, number>;
  /** The same for those that are closed unless a tag for one of `modes` opens them. */
  readonly speedsIfAllowed: ReadonlyMap<string, number>;
  /** The barriers that it passes unless their tags say otherwise. */
  readonly passes: ReadonlySet<string>;
}

/** A speed, one that needs permission, or no way for this traveller. */
type Cell = number | readonly [number] | null;

export const WALKING_SPEED = 5;

// biome-ignore format: a table
export const WAY_KINDS: readonly (readonly [kinds: string, car: Cell, bike: Cell, foot: Cell])[] = [
  ['motorway',                     110,  [18], [5]],
  ['motorway_link',                60,   [18], [5]],
  ['trunk',                        85,   18,   5],
  ['primary',                      65,   18,   5],
  ['secondary',                    55,   18,   5],
  ['trunk_link primary_link',      45,   18,   5],
  ['tertiary',                     45,   18,   5],
  ['secondary_link tertiary_link', 35,   18,   5],
  ['unclassified road',            35,   18,   5],
  ['residential',                  30,   18,   5],
  ['service',                      15,   15,   5],
  ['living_street',                10,   10,   5],
  ['track',                        [15], 12,   5],
  ['pedestrian',                   [5],  [8],  5],
  ['cycleway',                     null, 18,   5],
  ['path',                         null, 12,   5],
  ['footway platform corridor',    null, [8],  5],
  ['bridleway busway',             null, [12], [5]],
  ['steps',                        null, [2],  3],
  ['ferry',                        [20], 20,   20],
];

/** Each row passes its own barriers and those of the rows above. Any other barrier is closed. */
export const BARRIERS: Readonly<Record<ProfileName, string>> = {
  car: 'gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate toll_booth border_control cattle_grid entrance height_restrictor sally_port kerb no',
  bike: 'bollard block chain cycle_barrier motorcycle_barrier bus_trap sump_buster jersey_barrier planter log wicket_gate',
  foot: 'stile horse_stile kissing_gate turnstile full-height_turnstile',
};

function profile(name: ProfileName, column: 1 | 2 | 3, modes: readonly string[]): Profile {
  const [speeds, speedsIfAllowed] = [new Map<string, number>(), new Map<string, number>()];
  for (const row of WAY_KINDS) {
    const cell = row[column];
    for (const kind of row[0].split(' ')) {
      if (typeof cell === 'number') speeds.set(kind, cell);
      else if (cell !== null) speedsIfAllowed.set(kind, cell[0]);
    }
  }
  const passes = new Set(Object.values(BARRIERS).slice(0, column).join(' ').split(' '));
  return { name, modes, isVehicle: modes.includes('vehicle'), speeds, speedsIfAllowed, passes };
}

export const PROFILES: Readonly<Record<ProfileName, Profile>> = {
  car: profile('car', 1, ['motorcar', 'motor_vehicle', 'vehicle']),
  bike: profile('bike', 2, ['bicycle', 'vehicle']),
  foot: profile('foot', 3, ['foot']),
};
