import { nameOf } from '../api.js';
import { byId, element, iconButton, Latest } from '../dom.js';
import { Combobox } from './combobox.js';
import { badge } from './itinerary-list.js';
import type { PlaceSearch } from './place-search.js';
import { filledStops, isCity, labelOf, type Place, type Plan, type PlanStore, type Slot, withPlace } from './plan.js';

export interface FormHost extends PlanStore {
  readonly search: PlaceSearch;
  complain(error: unknown): void;
}

/** A field that stands for one place, found by search. */
function placeField(input: HTMLInputElement, host: FormHost, take: (place: Place | undefined) => void): Combobox {
  const finding = new Latest();
  return new Combobox(input, {
    choices: async (typed, signal) =>
      (await host.search.suggest(typed, signal)).map((city) => ({
        label: nameOf(city),
        detail: city.name === null ? '' : city.id,
        take: () => take(city),
      })),
    async takeText(text) {
      const signal = finding.next();
      try {
        const place = await host.search.find(text);
        if (!signal.aborted) take(place);
      } catch (error) {
        if (signal.aborted) return;
        input.setAttribute('aria-invalid', 'true');
        host.complain(error);
      }
    },
  });
}

interface StopRow {
  readonly row: HTMLElement;
  readonly field: Combobox;
  readonly earlier: HTMLButtonElement;
  readonly later: HTMLButtonElement;
}

/** The start, the stops, the end, and what is avoided. */
export class PlacesForm {
  private readonly ends: Readonly<Record<'from' | 'to', Combobox>>;
  private readonly stops: StopRow[] = [];
  private shown: Plan | undefined;

  constructor(private readonly host: FormHost) {
    this.ends = { from: this.fieldFor('from', byId('from')), to: this.fieldFor('to', byId('to')) };
    byId('swap').onclick = () =>
      host.change({ from: host.plan.to, to: host.plan.from, stops: host.plan.stops.toReversed() });
    byId('add-stop').onclick = () => {
      host.change({ stops: [...host.plan.stops, undefined] });
      this.stops.at(-1)?.field.input.focus();
    };
    byId('clear').onclick = () => host.change({ from: undefined, to: undefined, stops: [], avoid: [], areas: [] });
    const avoided = placeField(byId('avoid'), host, (place) => {
      avoided.setText('');
      if (place && !isCity(place)) host.complain('Only a city can be avoided. For any other place, draw an area.');
      else if (place) host.change({ avoid: [...host.plan.avoid.filter(({ id }) => id !== place.id), place] });
    });
  }

  show(plan: Plan): void {
    const { from, to, stops, avoid, areas } = plan;
    // An unchanged field keeps its text, which may be on its way to becoming a place.
    for (const end of ['from', 'to'] as const)
      if (plan[end] !== this.shown?.[end]) this.ends[end].setText(plan[end] ? labelOf(plan[end]) : '');
    while (this.stops.length > stops.length) this.stops.pop()?.row.remove();
    while (this.stops.length < stops.length) this.stops.push(this.stopRow(this.stops.length));
    for (const [index, stop] of stops.entries()) {
      const { field, earlier, later } = this.stops[index];
      if (stop !== this.shown?.stops[index]) field.setText(stop ? labelOf(stop) : '');
      [earlier.disabled, later.disabled] = [index === 0, index === stops.length - 1];
    }
    this.shown = plan;
    byId('best-order').hidden = filledStops(plan).length < 2;
    byId('clear').hidden = !from && !to && stops.length + avoid.length + areas.length === 0;
    const chip = (name: string, without: Partial<Plan>): HTMLElement => {
      const remove = iconButton('remove', `Stop avoiding ${name}`, () => {
        this.host.change(without);
        byId('options').querySelector('summary')?.focus();
      });
      return element('li', {}, `Avoid ${name}`, remove);
    };
    byId('avoided').replaceChildren(
      ...avoid.map((city, i) => chip(nameOf(city), { avoid: avoid.toSpliced(i, 1) })),
      ...areas.map((_, i) => chip(`area ${i + 1}`, { areas: areas.toSpliced(i, 1) })),
    );
  }

  private fieldFor(slot: Slot, input: HTMLInputElement): Combobox {
    input.addEventListener('focus', () => input.select());
    const field = placeField(input, this.host, (place) => {
      // The stop may have been removed while its text was looked up.
      if (!input.isConnected) return;
      field.setText(place ? labelOf(place) : '');
      this.host.change(withPlace(this.host.plan, slot, place));
    });
    return field;
  }

  private stopRow(index: number): StopRow {
    const name = `stop ${index + 1}`;
    const input = element('input', { placeholder: 'Search, or click the map' });
    input.setAttribute('aria-label', `Stop ${index + 1}`);
    const moveTo = (other: number, button: 'earlier' | 'later'): void => {
      const { stops } = this.host.plan;
      this.host.change({ stops: stops.with(index, stops[other]).with(other, stops[index]) });
      const moved = this.stops[other];
      (moved[button].disabled ? moved[button === 'later' ? 'earlier' : 'later'] : moved[button]).focus();
    };
    const earlier = iconButton('up', `Move ${name} up`, () => moveTo(index - 1, 'earlier'));
    const later = iconButton('down', `Move ${name} down`, () => moveTo(index + 1, 'later'));
    const remove = iconButton('remove', `Remove ${name}`, () => {
      this.host.change({ stops: this.host.plan.stops.toSpliced(index, 1) });
      byId('add-stop').focus();
    });
    const box = element('div', { className: 'combo' }, input);
    const row = element('div', { className: 'place' }, badge(index), box, earlier, later, remove);
    byId('stops').append(row);
    return { row, field: this.fieldFor(index, input), earlier, later };
  }
}
