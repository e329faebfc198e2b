import { messageOf } from '../dom.js';
import type { PlaceSearch } from './place-search.js';
import { filledStops, isCity, type Place, type Plan, type Position, SELECTORS, VIEWS } from './plan.js';

const textOf = (place: Place | undefined): string =>
  place === undefined ? '' : isCity(place) ? place.id : `${place.latitude},${place.longitude}`;

function entriesOf(plan: Plan): [name: string, value: string][] {
  const single = {
    view: plan.view,
    from: textOf(plan.from),
    to: textOf(plan.to),
    selector: plan.selector,
    k: plan.k,
    second: plan.secondCost,
    mix: plan.mix,
    budgetOn: plan.budgetOn,
    budget: plan.budget ?? '',
    within: plan.within ?? '',
    direction: plan.isEitherWay ? 'ANY' : '',
    cost: plan.cost,
    route: plan.chosen + 1,
  };
  const repeated = {
    via: filledStops(plan).map(textOf),
    avoid: plan.avoid.map(textOf),
    area: plan.areas.map((corners) => corners.map(([longitude, latitude]) => [latitude, longitude]).join(';')),
  };
  return Object.entries({ ...single, ...repeated }).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  );
}

/** What differs from the graph's usual plan. */
export function linkOf(plan: Plan, usual: Plan): [name: string, value: string][] {
  const usualValues = new Map(entriesOf(usual));
  return entriesOf(plan).filter(([name, value]) => value !== usualValues.get(name));
}

function cornersIn(text: string): Position[] {
  const corners = text.split(';').map((pair): Position => {
    const [latitude, longitude] = pair.split(',').map(Number);
    return [longitude, latitude];
  });
  if (corners.length < 3 || !corners.flat().every(Number.isFinite))
    throw new Error('An area in the link needs three or more corners, as latitude,longitude;latitude,longitude;…');
  return corners;
}

/** What cannot be read is left out of the plan, and named in `faults`. */
export async function planInLink(
  link: URLSearchParams,
  usual: Plan,
  search: PlaceSearch,
): Promise<{ plan: Plan; faults: string[] }> {
  const faults: string[] = [];
  const readAll = async <Value>(
    name: string,
    read: (text: string) => Value,
  ): Promise<NonNullable<Awaited<Value>>[]> => {
    const outcomes = await Promise.allSettled(link.getAll(name).map(async (text) => read(text)));
    faults.push(...outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? messageOf(outcome.reason) : [])));
    return outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' && outcome.value ? [outcome.value] : []));
  };
  const numberOf = (name: string): number | undefined =>
    link.get(name) && Number.isFinite(Number(link.get(name))) ? Number(link.get(name)) : undefined;
  const [[from], [to], stops, avoid] = await Promise.all(
    ['from', 'to', 'via', 'avoid'].map((name) => readAll(name, (text) => search.find(text))),
  );
  const selector = link.get('selector') ?? '';
  const plan: Plan = {
    view: VIEWS.find((view) => view === link.get('view')) ?? usual.view,
    from,
    to,
    stops,
    selector: Object.hasOwn(SELECTORS, selector) ? selector : usual.selector,
    k: Math.round(numberOf('k') ?? usual.k),
    cost: link.get('cost') ?? usual.cost,
    secondCost: link.get('second') ?? usual.secondCost,
    mix: Math.min(100, Math.max(0, numberOf('mix') ?? 0)),
    budgetOn: link.get('budgetOn') ?? usual.budgetOn,
    budget: numberOf('budget'),
    within: numberOf('within') ?? usual.within,
    isEitherWay: Boolean(link.get('direction')),
    avoid: avoid.filter(isCity),
    areas: await readAll('area', cornersIn),
    chosen: Math.max(0, Math.round(numberOf('route') ?? 1) - 1),
  };
  return { plan, faults };
}
