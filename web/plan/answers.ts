import { type Answer, type Api, CITY_FIELDS, type City, type Line } from '../api.js';
import { ADDITIVE, type GraphFacts, type Measure } from './graph-facts.js';
import { MAX_ROUTES, type Plan, type Position } from './plan.js';
import { type Request, textOfArguments } from './request.js';

export interface Step {
  readonly cost: number;
  readonly isForward: boolean;
  readonly to: City;
  readonly road: { readonly id: string; readonly properties: Readonly<Record<string, unknown>> };
}

/** Anything that the map can draw as a line. */
export interface Course {
  readonly geometry: Line | null;
  readonly cities: readonly City[];
}

export interface Leg extends Course {
  readonly steps: readonly Step[];
}

/** A route with what the planner shows of it. */
export interface Trip extends Course {
  readonly cost: number;
  readonly tradeOff: number | null;
  readonly length: number;
  readonly totals: readonly { readonly measure: Measure; readonly amount: number }[];
  readonly legs: readonly Leg[];
}

export interface ServiceArea {
  readonly maxCost: number;
  readonly geometry: GeoJSON.MultiPolygon;
}

export type PathGeometry = ({ type: 'LineString' } & Line) | { type: 'Point'; coordinates: Position } | null;

interface Path extends Pick<Trip, 'cost' | 'tradeOff' | 'length'> {
  readonly [total: `total${number}`]: number | null;
  readonly legs: readonly { source: City; geometry: PathGeometry; steps: Step[] }[];
}

export const asLine = (geometry: PathGeometry): Line | null =>
  geometry?.type === 'Point' ? { coordinates: [geometry.coordinates] } : geometry;

function tripOf(path: Path, measures: readonly Measure[]): Trip {
  const legs = path.legs.map(({ source, geometry, steps }) => ({
    steps,
    geometry: asLine(geometry),
    cities: [source, ...steps.map(({ to }) => to)],
  }));
  // Each leg starts where the one before ends.
  const joined = <Item>(parts: (readonly Item[])[]): Item[] => parts.flatMap((part, i) => part.slice(i === 0 ? 0 : 1));
  const lines = legs.flatMap(({ geometry }) => geometry ?? []);
  return {
    cost: path.cost,
    tradeOff: path.tradeOff,
    length: path.length,
    legs,
    cities: joined(legs.map(({ cities }) => cities)).filter((city, i, all) => city.id !== all[i - 1]?.id),
    geometry: lines.length < legs.length ? null : { coordinates: joined(lines.map((line) => line.coordinates)) },
    totals: measures.flatMap((measure, i) => {
      const amount = path[`total${i}`];
      return amount === null ? [] : { measure, amount };
    }),
  };
}

/** One question for routes, to be asked once and then followed. It gives one more than is shown, if there is one. */
export class TripQuestion {
  private readonly measures: readonly Measure[];
  private readonly selection: string;

  constructor(
    private readonly api: Api,
    readonly request: Request,
    { cost, secondCost, budgetOn }: Plan,
    facts: GraphFacts,
  ) {
    this.measures = facts.measures.filter(
      ({ property, expression }) => ADDITIVE.includes(property) || [cost, secondCost, budgetOn].includes(expression),
    );
    const totals = this.measures.map(({ property }, i) => `total${i}: total(property: ${JSON.stringify(property)})`);
    this.selection = `{ paths(${textOfArguments(request.arguments)}, limit: ${MAX_ROUTES + 1}) {
      cost tradeOff length ${totals.join(' ')}
      legs { geometry source { ${CITY_FIELDS} } steps { cost isForward to { ${CITY_FIELDS} } road { id properties } } } } }`;
  }

  async ask(signal: AbortSignal): Promise<Answer<Trip[]>> {
    return this.tripsIn(await this.api.ask(this.selection, {}, signal));
  }

  follow(signal: AbortSignal, onAnswer: (read: () => Answer<Trip[]>) => void): void {
    this.api.follow<{ paths: Path[] }>(`subscription ${this.selection}`, {}, signal, (read) =>
      onAnswer(() => this.tripsIn(read())),
    );
  }

  private tripsIn({ data, warnings }: Answer<{ paths: Path[] }>): Answer<Trip[]> {
    return { data: data.paths.map((path) => tripOf(path, this.measures)), warnings };
  }
}

export async function askServiceAreas(api: Api, request: Request, signal: AbortSignal): Promise<Answer<ServiceArea[]>> {
  const query = `{ serviceAreas(${textOfArguments(request.arguments)}) { maxCost geometry } }`;
  const { data, warnings } = await api.ask<{ serviceAreas: ServiceArea[] }>(query, {}, signal);
  return { data: data.serviceAreas, warnings };
}
