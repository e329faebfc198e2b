import { listed } from './access.js';
import type { Member, Tags } from './elements.js';
import type { Omissions } from './omissions.js';
import type { Profile } from './profiles.js';

/** A turn restriction that binds the traveller, by the ids of its members. */
export interface Turn {
  readonly id: number;
  /** The turn is the only one allowed, instead of banned. */
  readonly isOnly: boolean;
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** One of these two is given. */
  readonly viaNode: number | undefined;
  readonly viaWays: readonly number[];
}

/** Matching them takes cubic time, and real restrictions have a handful. */
const MAX_MEMBERS = 64;
/** From before conditional tags. */
const TIME_KEYS = ['day_on', 'day_off', 'hour_on', 'hour_off', 'date_on', 'date_off', 'time'];

export function readTurn(
  id: number,
  members: readonly Member[],
  tags: Tags,
  { modes, isVehicle }: Profile,
  omissions: Omissions,
): Turn | undefined {
  const type = tags.get('type') ?? '';
  if (type !== 'restriction' && !type.startsWith('restriction:')) return undefined;
  const keys = modes.map((mode) => `restriction:${mode}`);
  if (keys.includes(type) || (type === 'restriction' && isVehicle)) keys.push('restriction');
  if (listed(tags.get('except')).some((mode) => modes.includes(mode))) return void omissions.add('turnOthers');
  const value = keys.map((key) => tags.get(key)).find((each) => each !== undefined);
  if (value !== undefined && TIME_KEYS.some((key) => tags.has(key))) return void omissions.add('turnConditional');
  const isConditional = keys.some((key) => tags.has(`${key}:conditional`));
  if (isConditional) omissions.add('turnConditional');
  if (value === undefined) {
    const hasAny = [...tags.keys()].some((key) => key.startsWith('restriction'));
    return isConditional ? undefined : void omissions.add(hasAny ? 'turnOthers' : 'turnKind');
  }
  // A turn that is banned on red is made on green.
  if (!/^(?:no|only)_/.test(value) || value.endsWith('_on_red')) return void omissions.add('turnKind');

  const idsOf = (role: string, kind: string): number[] => [
    ...new Set(members.filter((member) => member.role === role && member.type === kind).map((member) => member.id)),
  ];
  if (members.length > MAX_MEMBERS) return void omissions.add('turnLarge');
  const [from, to] = [idsOf('from', 'way'), idsOf('to', 'way')];
  const [viaNodes, viaWays] = [idsOf('via', 'node'), idsOf('via', 'way')];
  if (from.length === 0 || to.length === 0 || (viaWays.length === 0 && viaNodes.length !== 1))
    return void omissions.add('turnMembers');
  return {
    id,
    isOnly: value.startsWith('only_'),
    from,
    to,
    viaNode: viaWays.length > 0 ? undefined : viaNodes[0],
    viaWays,
  };
}
