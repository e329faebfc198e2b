import type { Dialect } from '../language/ast.js';
import { badArgument, type Optional } from '../model/arguments.js';
import type { CostArguments } from './plan-arguments.js';
import { type PagedArguments, type Point, refuseBoth } from './selector-arguments.js';

// What callers ask of the engine, in the words of the GraphQL fields.

/** The ids of cities, or points. */
export type Whereabouts = readonly (string | Point)[];

export type InGraph = Optional<{ graph: string; ignoreRestrictions: boolean }>;
type TextOptions = Optional<{ dialect: Dialect; parameters: Readonly<Record<string, unknown>> }>;

export type TextRequest = InGraph & TextOptions & { readonly query: string };
export type PathsRequest = InGraph & TextOptions & PagedArguments & Optional<{ query: string }>;
export type CostRequest = InGraph &
  Pick<TextOptions, 'parameters'> &
  Pick<CostArguments, 'cost' | 'direction' | 'follow' | 'roadFilter' | 'avoidArea'>;
type Starts = Pick<PagedArguments, 'from' | 'fromPoint'>;
export type MatrixRequest = CostRequest &
  Pick<CostArguments, 'report'> &
  Pick<PagedArguments, 'from' | 'to'> &
  Optional<{ fromPoints: readonly Point[]; toPoints: readonly Point[] }>;
export type ReachableRequest = CostRequest & Starts & { readonly maxCost: number };
export type ServiceAreasRequest = CostRequest & Starts & { readonly maxCosts: readonly number[] };

/** V8 gives each object that was made by spreading a shape of its own. Reading from those takes as long as a short search. */
export function inOneShape(request: PathsRequest): PathsRequest {
  // biome-ignore format: a word list
  const blank: Required<PathsRequest> = {
    graph: null, query: null, dialect: null, parameters: null, offset: null, limit: null, from: null, to: null, via: null,
    selector: null, k: null, mode: null, direction: null, follow: null, minHops: null, maxHops: null, cost: null,
    defaultCost: null, roadFilter: null, cityFilter: null, avoid: null, toFilter: null, viaOrder: null, maxCost: null,
    budgets: null, tradeOff: null, maxStretch: null, maxOverlap: null, fromPoint: null, toPoint: null, viaPoints: null,
    avoidArea: null, ignoreRestrictions: null,
  };
  return Object.assign(blank, request);
}

export function whereabouts(request: object, ids: string, points: string): Whereabouts {
  refuseBoth(request, points, ids);
  const given: Whereabouts | Point | null | undefined = Reflect.get(request, ids) ?? Reflect.get(request, points);
  if (!given) throw badArgument(`Give \`${ids}\` or \`${points}\`.`);
  return 'latitude' in given ? [given] : given;
}
