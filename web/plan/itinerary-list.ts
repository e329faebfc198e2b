import { element, icon } from '../dom.js';
import type { Course, Leg, Trip } from './answers.js';
import type { GraphFacts } from './graph-facts.js';
import { metresOf, namesAlong, type Stretch, stretchesOf, type Turn, turnBetween } from './itinerary.js';
import { badgeOf, labelOf, type Plan, type Slot, slotsOf } from './plan.js';
import { METRES, unitOf } from './units.js';

const VERBS: Readonly<Record<Turn, string>> = {
  straight: 'Continue',
  'bear-left': 'Bear left',
  'bear-right': 'Bear right',
  left: 'Turn left',
  right: 'Turn right',
};

export interface Spotlight {
  /** Marks a part of the route, or none. */
  light(course: Course | undefined): void;
  zoomTo(course: Course): void;
}

export const badge = (slot: Slot): HTMLElement =>
  element('span', { className: `badge ${typeof slot === 'number' ? 'stop' : slot}` }, badgeOf(slot));

type Wording = [icon: string, ...words: (string | Node)[]];

function betweenCities({ name, span }: Stretch, names: readonly string[]): Wording {
  const ends = span.map((index) => names[index]).join(' → ');
  return name ? ['dot', element('b', {}, name), ` ${ends}`] : ['dot', ends];
}

function alongStreet(stretch: Stretch, before: Stretch | undefined): Wording {
  const name = element('b', {}, stretch.name);
  const turn = before ? turnBetween(before, stretch) : 'straight';
  const verb = before ? VERBS[turn] : 'Set off';
  return stretch.name ? [turn, `${verb} ${before ? 'onto' : 'on'} `, name] : [turn, verb];
}

/** The places of the plan, and between them the steps, which light up under the pointer or the focus. */
export function itineraryItems(
  trip: Trip,
  plan: Plan,
  facts: GraphFacts,
  cost: string,
  spotlight: Spotlight,
): HTMLElement[] {
  const places = slotsOf(plan).flatMap(([slot, place]) =>
    place ? element('li', { className: 'place' }, badge(slot), labelOf(place)) : [],
  );
  const itemOf = (stretch: Stretch, [symbol, ...words]: Wording): HTMLElement => {
    const amount = facts.isStreetMap ? METRES.format(metresOf(stretch)) : unitOf(facts, cost).format(stretch.cost);
    const [on, off] = [() => spotlight.light(stretch), () => spotlight.light(undefined)];
    const onclick = (): void => {
      on();
      spotlight.zoomTo(stretch);
    };
    const button = element(
      'button',
      { type: 'button', className: 'plain', onmouseenter: on, onfocus: on, onmouseleave: off, onblur: off, onclick },
      icon(symbol),
      element('span', {}, ...words),
      element('span', { className: 'quiet' }, amount),
    );
    return element('li', {}, button);
  };
  const itemsOf = (leg: Leg, names: string[]): HTMLElement[] =>
    stretchesOf(leg, facts.isStreetMap).map((stretch, i, all) =>
      itemOf(stretch, facts.isStreetMap ? alongStreet(stretch, all[i - 1]) : betweenCities(stretch, names)),
    );
  return [places[0], ...namesAlong(trip, plan).flatMap((names, i) => [...itemsOf(trip.legs[i], names), places[i + 1]])];
}
