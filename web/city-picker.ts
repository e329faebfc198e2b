import { type Api, CITY_FIELDS, type City, nameOf } from './api.js';
import { byId, element, Latest } from './dom.js';

const TYPING_PAUSE_MS = 150;
const SUGGESTIONS = 12;

/** A text field that stands for one city, found by id or by part of its name. */
export class CityPicker {
  city: City | undefined;
  private readonly input: HTMLInputElement;
  private readonly suggesting = new Latest();
  private timer: number | undefined;

  constructor(
    id: string,
    private readonly api: Api,
    private readonly graph: () => string,
  ) {
    this.input = byId(id);
    this.input.addEventListener('input', () => {
      this.city = undefined;
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => void this.suggest().catch(() => undefined), TYPING_PAUSE_MS);
    });
  }

  set(city: City | undefined, text = ''): void {
    this.city = city;
    this.input.value = city ? nameOf(city) : text;
  }

  /** The city that the text means; undefined while there is no text. */
  async resolve(): Promise<City | undefined> {
    const text = this.input.value;
    if (this.city !== undefined || text.trim() === '') return this.city;
    const matches = await this.search(text);
    if (matches.length === 0) throw new Error(`No city matches "${text}".`);
    if (this.input.value === text) this.set(matches[0]);
    return matches[0];
  }

  /** The city with that id comes first, then those with that very name. */
  private async search(text: string, signal?: AbortSignal): Promise<City[]> {
    const query = `query ($graph: String!, $id: ID!, $text: String!) {
      city(graph: $graph, id: $id) { ${CITY_FIELDS} } cities(graph: $graph, search: $text, first: 200) { nodes { ${CITY_FIELDS} } } }`;
    const variables = { graph: this.graph(), id: text, text: text.trim() };
    const { city, cities } = (
      await this.api.ask<{ city: City | null; cities: { nodes: City[] } }>(query, variables, signal)
    ).data;
    const isExact = (other: City): number =>
      Number(nameOf(other).localeCompare(variables.text, 'en', { sensitivity: 'base' }) === 0);
    const others = cities.nodes.filter(({ id }) => id !== city?.id).sort((a, b) => isExact(b) - isExact(a));
    return city ? [city, ...others] : others;
  }

  private async suggest(): Promise<void> {
    const matches = await this.search(this.input.value, this.suggesting.next());
    this.input.list?.replaceChildren(
      ...matches.slice(0, SUGGESTIONS).map((city) => element('option', { value: city.id, label: nameOf(city) })),
    );
  }
}
