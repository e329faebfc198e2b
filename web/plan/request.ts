import { type GraphFacts, measureOf } from './graph-facts.js';
import { filledStops, isCity, labelOf, type Place, type Plan, takesCost, takesK } from './plan.js';

/** A click may be far from any road. In metres. */
export const POINT_RADIUS = 1_000_000;
const SERVICE_BANDS = 3;

/** Arguments of the API, each as GraphQL text. JSON's strings and numbers are GraphQL's too. */
export type Arguments = Readonly<Record<string, string | false | undefined>>;

/** A plan in the API's terms. */
export interface Request {
  readonly field: 'paths' | 'serviceAreas';
  readonly arguments: Arguments;
  readonly selector: string;
  /** The expression that the answer's costs are sums of; empty where roads are counted. */
  readonly cost: string;
  /** Where the API cannot combine all that the plan asks for, what was chosen. */
  readonly notes: readonly string[];
}

const quoted = JSON.stringify;

export const textOfArguments = (given: Arguments, separator = ', '): string =>
  Object.entries(given)
    .flatMap(([name, value]) => (value ? `${name}: ${value}` : []))
    .join(separator);

/** The weights of the two costs, scaled so that they count about the same in the middle of the slider. */
export function weightsOf(plan: Plan, facts: GraphFacts): [first: number, second: number] {
  const { view, cost, secondCost, mix } = plan;
  if (view !== 'routes' || cost === '' || secondCost === '' || mix === 0) return [1, 0];
  if (mix === 100) return [0, 1];
  const ratio = Math.abs((measureOf(facts, cost)?.mean ?? 0) / (measureOf(facts, secondCost)?.mean ?? 0));
  const scale = ratio > 0 && ratio < Infinity ? ratio : 1;
  return [(100 - mix) / 100, Number(((scale * mix) / 100).toPrecision(2))];
}

function costOf(plan: Plan, facts: GraphFacts): { cost: string; parameters?: string } {
  const [first, second] = weightsOf(plan, facts);
  if (first === 0 || second === 0) return { cost: second === 0 ? plan.cost : plan.secondCost };
  const [one, other] = [plan.cost, plan.secondCost].map((cost) => (measureOf(facts, cost) ? cost : `(${cost})`));
  return { cost: `$first * ${one} + $second * ${other}`, parameters: `{first: ${first}, second: ${second}}` };
}

function pointOf(place: Place): string {
  if (place.latitude === null || place.longitude === null)
    throw new Error(`${labelOf(place)} has no position, so the other stops must be cities too.`);
  return `{latitude: ${place.latitude}, longitude: ${place.longitude}, radius: ${POINT_RADIUS}}`;
}

const endOf = (name: 'from' | 'to', place: Place): Arguments =>
  isCity(place) ? { [name]: quoted([place.id]) } : { [`${name}Point`]: pointOf(place) };

/** Stops are all cities or all points, and a point at a city is that city. */
function viaOf(stops: readonly Place[]): Arguments {
  if (stops.length === 0) return {};
  return stops.every(isCity)
    ? { via: quoted(stops.map(({ id }) => id)) }
    : { viaPoints: `[${stops.map(pointOf).join(', ')}]` };
}

function roadChoiceOf({ isEitherWay, areas }: Plan): Arguments {
  const polygons = areas.map((corners) => [[...corners, corners[0]]]);
  return {
    direction: isEitherWay && 'ANY',
    avoidArea: areas.length > 0 && `{type: "MultiPolygon", coordinates: ${quoted(polygons)}}`,
  };
}

function selectorOf(plan: Plan, hasBudget: boolean): { selector: string; notes: string[] } {
  const { view, selector } = plan;
  if (view === 'trade-off') return { selector: 'PARETO', notes: [] };
  const single = takesCost(selector) ? 'ANY_CHEAPEST' : 'ANY_SHORTEST';
  if (filledStops(plan).length > 0 && selector !== single)
    return { selector: single, notes: ['With stops, only the best route is shown.'] };
  if (hasBudget && selector === 'ALTERNATIVES')
    return { selector: single, notes: ['With a budget, only the best route is shown.'] };
  return { selector, notes: [] };
}

/** A text says what the plan still lacks. */
export function requestOf(plan: Plan, facts: GraphFacts): Request | string {
  const { view, from, to, within, budget, budgetOn, avoid, secondCost } = plan;
  if (from === undefined) return 'Pick a start: click the map, or search for a city.';
  const start = { graph: facts.name !== 'default' && quoted(facts.name), ...endOf('from', from) };
  const { cost, parameters } = costOf(plan, facts);
  if (view === 'service-area') {
    if (within === undefined || within <= 0) return 'Say how far to go, under Within.';
    const maxCosts = Array.from({ length: SERVICE_BANDS }, (_, band) =>
      Number(((within * (band + 1)) / SERVICE_BANDS).toPrecision(12)),
    );
    return {
      field: 'serviceAreas',
      arguments: { ...start, cost: cost && quoted(cost), maxCosts: quoted(maxCosts), ...roadChoiceOf(plan) },
      selector: '',
      cost,
      notes: avoid.length > 0 ? ['A service area avoids drawn areas, but not cities.'] : [],
    };
  }
  if (to === undefined) return 'Pick an end: click the map, or search for a city.';
  if (view === 'trade-off' && secondCost === '') return 'Give a second cost to weigh against the first.';
  const hasBudget = budget !== undefined && budgetOn !== '';
  const { selector, notes } = selectorOf(plan, hasBudget);
  return {
    field: 'paths',
    arguments: {
      ...start,
      ...viaOf(filledStops(plan)),
      ...endOf('to', to),
      selector,
      k: takesK(selector) && String(plan.k),
      cost: takesCost(selector) && quoted(cost || '1'),
      parameters: takesCost(selector) && parameters,
      tradeOff: view === 'trade-off' && quoted(secondCost),
      budgets: hasBudget && `[{sum: ${quoted(budgetOn)}, max: ${budget}}]`,
      avoid: avoid.length > 0 && quoted(avoid.map(({ id }) => id)),
      ...roadChoiceOf(plan),
    },
    selector,
    cost: takesCost(selector) ? cost : '',
    notes,
  };
}
