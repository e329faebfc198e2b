import { type Access, accessBy, type Direction, hasCondition, listed } from './access.js';
import type { Tags } from './elements.js';
import type { Omissions } from './omissions.js';
import { type Profile, WALKING_SPEED } from './profiles.js';
import { readDuration, readSpeed } from './units.js';

/** One legal direction of a way. */
export interface Travel {
  /** In km/h. */
  readonly speed: number;
  readonly access: Access;
}

export interface WayUse {
  readonly forward: Travel | undefined;
  readonly backward: Travel | undefined;
  readonly isToll: boolean;
  readonly isFerry: boolean;
  /** For the whole way, where a timetable gives them. */
  readonly seconds: number | undefined;
}

const ONE_WAY = new Map<string | undefined, Direction | 'both' | 'changing'>([
  ['yes', 'forward'],
  ['true', 'forward'],
  ['1', 'forward'],
  ['-1', 'backward'],
  ['reverse', 'backward'],
  ['no', 'both'],
  ['false', 'both'],
  ['0', 'both'],
  ['alternating', 'both'],
  ['reversible', 'changing'],
]);
const CYCLEWAYS = ['cycleway', 'cycleway:left', 'cycleway:right', 'cycleway:both'];

/** How the traveller may use a way. Undefined if not at all, and then a road is counted as left out. */
export function readWayTags(tags: Tags, profile: Profile, omissions: Omissions): WayUse | undefined {
  const isFerry = tags.get('route') === 'ferry';
  const kind = isFerry ? 'ferry' : tags.get('highway');
  if (kind === undefined) return undefined;
  const usualSpeed = profile.speeds.get(kind) ?? profile.speedsIfAllowed.get(kind);
  if (usualSpeed === undefined) return void omissions.add('wayKind');
  if (hasCondition(tags, [...profile.modes, 'access', 'oneway', 'maxspeed'])) omissions.add('condition');
  const needsPermission = !profile.speeds.has(kind) || (tags.get('motorroad') === 'yes' && profile.name !== 'car');
  const flow = flowOf(tags, profile);
  if (flow === 'changing') return void omissions.add('wayReversible');

  let hasUnreadSpeed = false;
  const travel = (direction: Direction): Travel | undefined => {
    const own = accessBy(tags, profile.modes, direction);
    const access = own ?? accessBy(tags, ['access'], direction) ?? 'yes';
    if (access === 'no' || (needsPermission && own !== 'yes' && own !== 'dismount')) return undefined;
    if (flow !== 'both' && flow !== direction && !isContraflow(tags, profile, direction)) return undefined;
    if (isFerry || !profile.isVehicle) return { access, speed: usualSpeed };
    const written = narrowest(tags, 'maxspeed', profile, direction);
    const limit = written === undefined ? undefined : readSpeed(listed(written)[0]);
    hasUnreadSpeed ||= written !== undefined && limit === undefined;
    const speed = profile.name === 'car' ? (limit ?? usualSpeed) : Math.min(limit ?? Infinity, usualSpeed);
    return { access, speed: access === 'dismount' ? Math.min(speed, WALKING_SPEED) : speed };
  };
  const [forward, backward] = [travel('forward'), travel('backward')];
  if (!forward && !backward) return void omissions.add(needsPermission ? 'wayKind' : 'wayAccess');
  const duration = isFerry ? tags.get('duration') : undefined;
  const seconds = duration === undefined ? undefined : readDuration(duration.trim());
  if (hasUnreadSpeed || (duration !== undefined && seconds === undefined)) omissions.add('speed');
  return { forward, backward, isToll: (narrowest(tags, 'toll', profile) ?? 'no') !== 'no', isFerry, seconds };
}

/** The value of `key:mode:direction`, or else of the nearest key that is more general. */
function narrowest(tags: Tags, key: string, { modes }: Profile, direction?: Direction): string | undefined {
  for (const name of [...modes.map((mode) => `${key}:${mode}`), key]) {
    const value = (direction && tags.get(`${name}:${direction}`)) ?? tags.get(name);
    if (value !== undefined) return value;
  }
  return undefined;
}

function flowOf(tags: Tags, profile: Profile): Direction | 'both' | 'changing' {
  if (!profile.isVehicle) return ONE_WAY.get(tags.get('oneway:foot')) ?? 'both';
  const junction = tags.get('junction');
  const isImplied = junction === 'roundabout' || junction === 'circular' || tags.get('highway') === 'motorway';
  return ONE_WAY.get(narrowest(tags, 'oneway', profile)) ?? (isImplied ? 'forward' : 'both');
}

/** Whether the tags let this traveller go against a one-way street. */
function isContraflow(tags: Tags, { name, modes }: Profile, direction: Direction): boolean {
  if (accessBy(tags, [`${modes[0]}:${direction}`]) === 'yes') return true;
  if (name !== 'bike' || tags.has('oneway:bicycle')) return false;
  return CYCLEWAYS.some((key) => {
    const flow = ONE_WAY.get(tags.get(`${key}:oneway`));
    return tags.get(key)?.startsWith('opposite') || (tags.get(key) !== 'no' && (flow === 'both' || flow === direction));
  });
}
