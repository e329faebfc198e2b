import './results.css';
import { byId, counted, element } from '../dom.js';
import type { ServiceArea, Trip } from './answers.js';
import { areasAsGeoJson, download, tripAsGeoJson, tripAsGpx } from './download.js';
import { type GraphFacts, measureOf } from './graph-facts.js';
import { metresOf, namesAlong, stretchesOf } from './itinerary.js';
import { itineraryItems, type Spotlight } from './itinerary-list.js';
import { labelOf, type Plan } from './plan.js';
import { tradeOffPlot } from './trade-off-plot.js';
import { describeAmount } from './units.js';

const NAMED_CITIES = 9;

/** An answer, with the question that it belongs to. */
export interface Outcome {
  readonly plan: Plan;
  readonly facts: GraphFacts;
  /** The expression that costs are sums of; empty where roads are counted. */
  readonly cost: string;
  readonly trips: readonly Trip[];
  readonly areas: readonly ServiceArea[];
}

/** Long routes start and end alike, so cities along the way tell them apart. */
function citiesOf(trip: Trip, plan: Plan): string {
  const names = namesAlong(trip, plan).flatMap((leg, i) => leg.slice(i === 0 ? 0 : 1));
  if (names.length <= NAMED_CITIES) return names.join(' → ');
  const some = [1, 2, 3].map((quarter) => names[Math.floor((quarter * names.length) / 4)]);
  return `via ${some.join(', ')} and ${names.length - 5} more`;
}

function metresByStreet({ legs }: Trip): Map<string, number> {
  const metres = new Map<string, number>();
  for (const stretch of legs.flatMap((leg) => stretchesOf(leg, true)))
    if (stretch.name) metres.set(stretch.name, (metres.get(stretch.name) ?? 0) + metresOf(stretch));
  return metres;
}

/** Names each route by the street that it follows for longer than the routes before it do. */
function streetsOf(trips: readonly Trip[]): string[] {
  const longest = new Map<string, number>();
  return trips.map(metresByStreet).map((streets) => {
    const lead = ([name, metres]: [string, number]): number => metres - (longest.get(name) ?? 0);
    const street = [...streets].sort((a, b) => lead(b) - lead(a)).at(0);
    for (const [name, metres] of streets) longest.set(name, Math.max(metres, longest.get(name) ?? 0));
    return street ? `via ${street[0]}` : '';
  });
}

/** What was minimised comes first. A blend of two costs says little, so its parts stand for it. */
function totalsOf(trip: Trip, { plan, facts, cost }: Outcome): string[] {
  const sums = trip.totals
    .toSorted((a, b) => Number(b.measure.expression === cost) - Number(a.measure.expression === cost))
    .map(({ measure, amount }) => describeAmount(facts, measure.expression, amount, measure.property));
  if (trip.tradeOff !== null && !measureOf(facts, plan.secondCost))
    sums.push(describeAmount(facts, plan.secondCost, trip.tradeOff));
  if (cost === '') return [counted(trip.length, 'road'), ...sums];
  const isBlend = cost !== plan.cost && cost !== plan.secondCost;
  const isTold = trip.totals.some(({ measure }) => measure.expression === (isBlend ? plan.cost : cost));
  return isTold ? sums : [describeAmount(facts, cost, trip.cost, 'cost'), ...sums];
}

/** The routes or service areas, the plot, the itinerary and the downloads. */
export class Results {
  private readonly list = byId('results');

  constructor(
    private readonly spotlight: Spotlight,
    private readonly onChoose: (index: number) => void,
  ) {}

  show(outcome: Outcome): void {
    const { plan, facts, cost, trips, areas } = outcome;
    const hadFocus = this.list.contains(document.activeElement);
    const courses = facts.isStreetMap ? streetsOf(trips) : trips.map((trip) => citiesOf(trip, plan));
    this.list.replaceChildren(...trips.map((trip, i) => this.rowOf(i, totalsOf(trip, outcome), courses[i])));
    this.list.hidden = trips.length === 0;
    if (hadFocus) this.list.querySelector('input')?.focus({ preventScroll: true });
    const hasPlot = plan.view === 'trade-off' && trips.length > 0;
    byId('plot').replaceChildren(hasPlot ? tradeOffPlot(trips, plan, facts, this.onChoose) : '');
    byId('bands').replaceChildren(
      ...areas.map(({ maxCost }) => element('li', {}, describeAmount(facts, cost, maxCost, cost || 'roads'))),
    );
  }

  choose(index: number, { plan, facts, cost, trips, areas }: Outcome): void {
    const trip = trips.at(index);
    const radio = this.list.querySelectorAll('input')[index];
    if (radio) {
      radio.checked = true;
      const row = radio.parentElement as HTMLElement;
      const { scrollTop, clientHeight } = this.list;
      this.list.scrollTop = Math.min(
        row.offsetTop,
        Math.max(scrollTop, row.offsetTop + row.offsetHeight - clientHeight),
      );
    }
    for (const [i, point] of byId('plot').querySelectorAll('circle').entries())
      point.classList.toggle('chosen', i === index);
    byId('itinerary-section').hidden = trip === undefined;
    byId('itinerary').replaceChildren(...(trip ? itineraryItems(trip, plan, facts, cost, this.spotlight) : []));
    const name = [plan.from, plan.to].map((place) => place && labelOf(place)).join(' to ');
    const offer = (label: string, fileName: string, text: () => string): HTMLElement =>
      element('button', { type: 'button', className: 'link', onclick: () => download(fileName, text()) }, label);
    const offers = trip?.geometry
      ? [
          offer('GeoJSON', 'route.geojson', () => tripAsGeoJson(trip, name, facts.credit)),
          offer('GPX', 'route.gpx', () => tripAsGpx(trip, name, facts.credit)),
        ]
      : areas.length > 0
        ? [offer('GeoJSON', 'service-area.geojson', () => areasAsGeoJson(areas, facts.credit))]
        : [];
    byId('downloads').replaceChildren(...(offers.length > 0 ? ['Download', ...offers] : []));
  }

  private rowOf(index: number, [first, ...others]: string[], course: string): HTMLElement {
    return element(
      'label',
      {},
      element('input', { type: 'radio', name: 'route', onchange: () => this.onChoose(index) }),
      element('span', { className: 'totals' }, element('b', {}, first), ' ', others.join(' · ')),
      element('span', { className: 'quiet' }, course),
    );
  }
}
