import { hiddenName } from '../expression/nodes.js';
import type { Value } from '../expression/values.js';
import { badArgument, checkCount, type Optional } from '../model/arguments.js';
import { withTies } from '../model/costs.js';
import type { Direction } from '../model/direction.js';
import { quote, WaylineError } from '../model/errors.js';
import type { PathMode } from '../model/mode.js';
import { SELECTORS, type SelectorName } from '../model/selector.js';

export type RoadArguments = Optional<{
  direction: Direction;
  follow: readonly { readonly label: string; readonly direction?: Direction | null | undefined }[];
  cost: string;
  defaultCost: number;
  roadFilter: string;
  cityFilter: string;
  avoid: readonly string[];
  avoidArea: Readonly<Record<string, unknown>>;
}>;

export interface BudgetArgument {
  readonly sum: string;
  readonly max: number;
  readonly resetAt?: string | null | undefined;
}

/** `radius` is how far from a road it may be, in metres. */
export type Point = {
  readonly latitude: number;
  readonly longitude: number;
  readonly radius?: number | null | undefined;
};

export type ViaOrder = 'GIVEN' | 'BEST';

export type SelectorArguments = RoadArguments &
  Optional<{
    from: readonly string[];
    to: readonly string[];
    fromPoint: Point;
    toPoint: Point;
    viaPoints: readonly Point[];
    toFilter: string;
    via: readonly string[];
    viaOrder: ViaOrder;
    selector: SelectorName;
    k: number;
    mode: PathMode;
    minHops: number;
    maxHops: number;
    maxCost: number;
    budgets: readonly BudgetArgument[];
    tradeOff: string;
    maxStretch: number;
    maxOverlap: number;
  }>;

/** With the page, since a sort has to know where that ends. */
export type PagedArguments = SelectorArguments & Optional<{ offset: number; limit: number }>;

// biome-ignore format: a word list
export const SELECTOR_ARGUMENT_NAMES: readonly (keyof SelectorArguments)[] = [
  'from', 'to', 'toFilter', 'via', 'viaOrder', 'selector', 'k', 'mode', 'direction', 'follow', 'minHops', 'maxHops', 'cost', 'defaultCost',
  'roadFilter', 'cityFilter', 'avoid', 'maxCost', 'budgets', 'tradeOff', 'maxStretch', 'maxOverlap',
  'fromPoint', 'toPoint', 'viaPoints', 'avoidArea',
];

const ALTERNATIVES = { k: 3, maxStretch: 1.25, maxOverlap: 0.7 };
const MAX_ORDERED_STOPS = 16;
const MAX_BUDGETS = 16;

/** A plan reads lists and numbers as parameters, so that it serves all their values. No user's parameter has these names. */
// biome-ignore format: a word list
export const OWN = Object.fromEntries(
  ['from', 'to', 'via', 'avoid', 'k', 'minHops', 'maxHops', 'maxCost', 'maxStretch', 'maxOverlap', 'limit',
   'fromPoint', 'toPoint', 'avoidArea'].map((name) => [name, hiddenName(name)]),
) as Readonly<Record<keyof PagedArguments, string>>;

export const ownBudgetName = (index: number): string => hiddenName(`max${index + 1}`);

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

export function selectorName({ selector, cost }: SelectorArguments): SelectorName {
  return selector ?? (typeof cost === 'string' ? 'ANY_CHEAPEST' : 'ANY_SHORTEST');
}

const hasReset = ({ budgets }: SelectorArguments): boolean => budgets?.some(({ resetAt }) => isGiven(resetAt)) === true;

/** A charger may lie off the way. */
export function modeOf(given: SelectorArguments, usual: PathMode = 'ACYCLIC'): PathMode {
  return given.mode ?? (hasReset(given) ? 'WALK' : usual);
}

export const stopsOf = ({ via, viaPoints }: SelectorArguments): readonly (string | Point)[] =>
  via ?? viaPoints ?? NO_STOPS;

const NO_STOPS: readonly string[] = [];

export function refuseBoth(given: object, one: string, other: string): void {
  if (isGiven(Reflect.get(given, one)) && isGiven(Reflect.get(given, other)))
    throw badArgument(`\`${one}\` cannot be combined with \`${other}\`. Give one of them.`);
}

/** Checks the arguments against each other, and gives the values of the plan's own parameters. */
export function selectorValues(given: PagedArguments): Map<string, Value> {
  const { from, to, fromPoint, toPoint, avoid, avoidArea, budgets } = given;
  if (!from && !fromPoint)
    throw badArgument('Give either `query`, or `from` or `fromPoint` with the other selector arguments.');
  if (fromPoint) refuseBoth(given, 'fromPoint', 'from');
  if (toPoint) for (const other of ['to', 'toFilter']) refuseBoth(given, 'toPoint', other);
  if (given.viaPoints) refuseBoth(given, 'viaPoints', 'via');
  const name = selectorName(given);
  if (!Object.hasOwn(SELECTORS, name)) throw badArgument(`There is no selector ${quote(name)}.`);
  const { ranksBy, takesK } = SELECTORS[name];
  if (ranksBy === 'cost' && typeof given.cost !== 'string')
    throw badArgument(`${name} needs \`cost\`, such as "distance".`);
  const minHops = checkCount('minHops', given.minHops, 0);
  const maxHops = checkCount('maxHops', given.maxHops, Infinity);
  if (takesK !== (typeof given.k === 'number') && name !== 'ALTERNATIVES') {
    const takers = 'SHORTEST_K, SHORTEST_K_GROUPS, CHEAPEST_K, CHEAPEST_K_GROUPS or ALTERNATIVES';
    throw badArgument(takesK ? `${name} needs \`k\`.` : `\`k\` goes with the selector ${takers}, not ${name}.`);
  }
  if (minHops > maxHops) throw badArgument(`\`minHops\` (${minHops}) is above \`maxHops\` (${maxHops}).`);
  checkCombination(given, name);
  if (name === 'ALL' && modeOf(given) === 'WALK' && maxHops === Infinity) {
    const message = 'ALL walks of any length may never end. Set `maxHops`, another mode or another selector.';
    throw new WaylineError('INVALID_QUERY', message);
  }
  const values = new Map<string, Value>();
  if (from) values.set(OWN.from, from);
  if (fromPoint) values.set(OWN.fromPoint, fromPoint as Value);
  if (toPoint) values.set(OWN.toPoint, toPoint as Value);
  if (avoidArea) values.set(OWN.avoidArea, avoidArea as Value);
  if (to) values.set(OWN.to, to);
  if (stopsOf(given).length > 0) values.set(OWN.via, stopsOf(given) as Value);
  if (avoid) values.set(OWN.avoid, avoid);
  if (takesK) values.set(OWN.k, checkCount('k', given.k, ALTERNATIVES.k));
  if (minHops > 0 || maxHops < Infinity) values.set(OWN.minHops, minHops).set(OWN.maxHops, maxHops);
  if (isGiven(given.maxCost)) values.set(OWN.maxCost, withTies(checkNumber('`maxCost`', given.maxCost)));
  if (isGiven(given.toFilter) && isGiven(given.limit)) values.set(OWN.limit, (given.offset ?? 0) + (given.limit ?? 0));
  if (budgets)
    for (const [index, { max }] of budgets.entries())
      values.set(ownBudgetName(index), checkNumber("A budget's `max`", max));
  if (name !== 'ALTERNATIVES') return values;
  return values
    .set(OWN.maxStretch, checkNumber('`maxStretch`', given.maxStretch ?? ALTERNATIVES.maxStretch, 1))
    .set(OWN.maxOverlap, checkNumber('`maxOverlap`', given.maxOverlap ?? ALTERNATIVES.maxOverlap, 0, 1));
}

function checkNumber(what: string, value: unknown, least = -Infinity, most = Infinity): number {
  if (typeof value === 'number' && Number.isFinite(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` from ${least} up` : '';
  throw badArgument(`${what} must be a number${range}, not ${quote(value)}.`);
}

function checkCombination(given: SelectorArguments, name: SelectorName): void {
  const { viaOrder, budgets, tradeOff } = given;
  const [via, viaName] = [stopsOf(given), given.viaPoints ? 'viaPoints' : 'via'];
  const refuse = (one: string, other: string, advice: string): never => {
    throw badArgument(`${one} cannot be combined with ${other}. ${advice}`);
  };
  const hasBudgets = Boolean(budgets?.length);
  if ((name === 'PARETO') !== isGiven(tradeOff))
    throw badArgument(
      name === 'PARETO'
        ? 'The `selector` PARETO needs `tradeOff`, such as "toll".'
        : `\`tradeOff\` goes with the \`selector\` PARETO, not ${name}.`,
    );
  if (name === 'ALTERNATIVES') {
    const others = {
      [viaName]: via.length,
      budgets: hasBudgets,
      minHops: given.minHops,
      maxHops: isGiven(given.maxHops),
    };
    for (const [other, isSet] of Object.entries(others))
      if (isSet) refuse('The `selector` ALTERNATIVES', `\`${other}\``, 'Leave one of them out.');
  } else if (isGiven(given.maxStretch) || isGiven(given.maxOverlap)) {
    throw badArgument(
      `\`${isGiven(given.maxStretch) ? 'maxStretch' : 'maxOverlap'}\` goes with the \`selector\` ALTERNATIVES, not ${name}.`,
    );
  }
  if (budgets && budgets.length > MAX_BUDGETS)
    throw badArgument(`\`budgets\` takes up to ${MAX_BUDGETS}, not ${budgets.length}.`);
  if (budgets?.some(({ sum }) => typeof sum !== 'string'))
    throw badArgument('Each of `budgets` needs a `sum`, such as "toll".');
  if (isGiven(viaOrder) && viaOrder !== 'GIVEN' && viaOrder !== 'BEST')
    throw badArgument(`\`viaOrder\` is GIVEN or BEST, not ${quote(viaOrder)}.`);
  if (via.length === 0) return;
  if (!name.startsWith('ANY_') && name !== 'PARETO')
    throw badArgument(`\`${viaName}\` goes with the \`selector\` ANY_SHORTEST, ANY_CHEAPEST or PARETO, not ${name}.`);
  const joint = name === 'PARETO' ? 'the `selector` PARETO' : hasBudgets ? '`budgets`' : undefined;
  if (viaOrder === 'BEST' && via.length > MAX_ORDERED_STOPS)
    throw badArgument(`\`viaOrder\` BEST takes up to ${MAX_ORDERED_STOPS} stops in \`${viaName}\`, not ${via.length}.`);
  if (viaOrder === 'BEST' && joint)
    refuse('`viaOrder` BEST', joint, 'Find the order first, and then give the stops in it.');
  if (joint && modeOf(given) !== 'WALK' && given.minHops)
    refuse(`\`${viaName}\` in the \`mode\` ${modeOf(given)}`, `${joint} and \`minHops\``, 'Use the mode WALK.');
}

/** Equal for arguments that have the same plan. */
export function selectorKey(given: PagedArguments): string {
  const { selector, mode, direction, follow, cost, defaultCost, roadFilter, cityFilter, toFilter, tradeOff } = given;
  const parts = [
    given.to,
    stopsOf(given).length,
    given.fromPoint,
    given.toPoint,
    given.avoidArea,
    given.avoid?.length,
    given.minHops,
    isGiven(given.maxHops),
    isGiven(given.maxCost),
    given.viaOrder === 'BEST',
  ];
  let presence = 0;
  for (const part of parts) presence = 2 * presence + Number(Boolean(part));
  const key: unknown[] = [presence, selector, mode, direction, cost, defaultCost, roadFilter, cityFilter, follow];
  if (isGiven(toFilter) || isGiven(tradeOff) || given.budgets)
    key.push(
      toFilter,
      isGiven(given.limit),
      tradeOff,
      given.budgets?.map(({ sum, resetAt }) => [sum, resetAt]),
    );
  return JSON.stringify(key);
}
