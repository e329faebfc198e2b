import { type Api, CITY_FIELDS, type City } from '../api.js';
import type { Place, Point } from './plan.js';

const SUGGESTIONS = 8;

function pointIn(text: string): Point | undefined {
  const match = /^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*$/.exec(text);
  const [latitude, longitude] = [Number(match?.[1]), Number(match?.[2])];
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : undefined;
}

/** Finds what a text stands for: an id, `latitude, longitude`, or part of a name, in that order. */
export class PlaceSearch {
  constructor(
    private readonly api: Api,
    private readonly graph: () => string,
  ) {}

  async suggest(text: string, signal?: AbortSignal): Promise<City[]> {
    if (text.trim() === '') return [];
    const query = `query ($graph: String!, $text: String!) {
      suggestCities(graph: $graph, text: $text, limit: ${SUGGESTIONS}) { ${CITY_FIELDS} } }`;
    const variables = { graph: this.graph(), text: text.trim() };
    return (await this.api.ask<{ suggestCities: City[] }>(query, variables, signal)).data.suggestCities;
  }

  /** Undefined for an empty text. */
  async find(text: string): Promise<Place | undefined> {
    if (text.trim() === '') return undefined;
    const query = `query ($graph: String!, $id: ID!) { city(graph: $graph, id: $id) { ${CITY_FIELDS} } }`;
    const { city } = (await this.api.ask<{ city: City | null }>(query, { graph: this.graph(), id: text })).data;
    const place = city ?? pointIn(text) ?? (await this.suggest(text)).at(0);
    if (place === undefined) throw new Error(`No city matches "${text}".`);
    return place;
  }
}
