import type { Api } from '../api.js';
import { asLine, type PathGeometry } from './answers.js';
import type { GraphFacts } from './graph-facts.js';
import { filledStops, isCity, type Place, type Plan } from './plan.js';
import { requestOf, textOfArguments } from './request.js';

const MAX_ORDERED_STOPS = 16;

interface LegEnd {
  readonly target: { readonly id: string };
  readonly geometry: PathGeometry;
}

/** How far the end of a leg is from a stop. A point has moved to a road, which `snapped` tells if it is known. */
function gap(leg: LegEnd, stop: Place, snapped: LegEnd | undefined): number {
  const [end, moved] = [leg, snapped].map((each) => asLine(each?.geometry ?? null)?.coordinates.at(-1));
  const [longitude, latitude] = moved ?? [stop.longitude, stop.latitude];
  return end && longitude !== null && latitude !== null ? Math.hypot(end[0] - longitude, end[1] - latitude) : Infinity;
}

/** The stops in their cheapest order. A budget and a trade-off do not combine with that, and apply afterwards. */
export async function inBestOrder(api: Api, plan: Plan, facts: GraphFacts): Promise<Place[]> {
  const stops = filledStops(plan);
  if (stops.length > MAX_ORDERED_STOPS)
    throw new Error(`The best order is found for up to ${MAX_ORDERED_STOPS} stops.`);
  const request = requestOf(
    { ...plan, budget: undefined, ...(plan.view !== 'routes' && { view: 'routes', selector: 'ANY_CHEAPEST', mix: 0 }) },
    facts,
  );
  if (typeof request === 'string') throw new Error(request);
  const [given, fields] = [textOfArguments(request.arguments), '{ legs { target { id } geometry } }'];
  const { listed, best } = (
    await api.ask<Record<'listed' | 'best', { legs: LegEnd[] }[]>>(
      `{ listed: paths(${given}) ${fields} best: paths(${given}, viaOrder: BEST) ${fields} }`,
    )
  ).data;
  if (best.length === 0) throw new Error('No order of these stops has a route.');
  const areCities = stops.every(isCity);
  const left = new Set(stops.keys());
  return best[0].legs.slice(0, -1).map((leg) => {
    const gapTo = (i: number): number =>
      areCities ? Number(stops[i].id !== leg.target.id) : gap(leg, stops[i], listed[0]?.legs[i]);
    const nearest = [...left].reduce((a, b) => (gapTo(b) < gapTo(a) ? b : a));
    left.delete(nearest);
    return stops[nearest];
  });
}
