import { Duration, MICROSECONDS_IN } from '../graph/duration.js';
import type { Graph } from '../graph/graph.js';
import { type Properties, readKey } from '../graph/properties.js';
import { type ErrorCode, quote, WaylineError } from '../model/errors.js';
import { endOf } from '../model/route.js';

/** A city as one version of its graph has it. */
export class CityValue {
  constructor(
    readonly graph: Graph,
    readonly slot: number,
  ) {}

  get id(): string {
    return this.graph.cities.id(this.slot);
  }

  get labels(): readonly string[] {
    return this.graph.cityLabels(this.slot);
  }

  get properties(): Properties {
    return this.graph.cities.properties(this.slot);
  }
}

export class RoadValue {
  constructor(
    readonly graph: Graph,
    readonly slot: number,
  ) {}

  get id(): string {
    return this.graph.roads.id(this.slot);
  }

  get label(): string {
    return this.graph.roadLabel(this.slot);
  }

  get labels(): readonly string[] {
    return [this.label];
  }

  get properties(): Properties {
    return this.graph.roads.properties(this.slot);
  }

  get from(): CityValue {
    return new CityValue(this.graph, this.graph.roadFrom(this.slot));
  }

  get to(): CityValue {
    return new CityValue(this.graph, this.graph.roadTo(this.slot));
  }
}

/** What few readers of a path need. */
export interface PathDetails {
  /** The cost, where the weights are durations. */
  readonly total?: Duration | undefined;
  /** Without it each road costs 1. */
  readonly costOfStep?: ((arc: number, index: number) => number) | undefined;
  readonly tradeOffOfStep?: ((arc: number) => number) | undefined;
  /** The shares of the first and last arc at which it starts and ends, unless those are 0 and 1. */
  readonly entersAt?: number | undefined;
  readonly leavesAt?: number | undefined;
  readonly legs?: readonly PathValue[] | undefined;
}

const NO_DETAILS: PathDetails = {};

/** Whether a leg goes on along the road on which the one before has stopped. The whole path then has that road once. */
export function continuesRoad(before: PathValue | undefined, leg: PathValue): boolean {
  return before !== undefined && (before.details.leavesAt ?? 1) < 1 && before.arcs.at(-1) === leg.arcs[0];
}

export class PathValue {
  constructor(
    readonly graph: Graph,
    readonly start: number,
    readonly arcs: readonly number[],
    readonly cost: number,
    readonly details: PathDetails = NO_DETAILS,
  ) {}

  /** The legs come from one search, and each starts where the one before ends. */
  static joining(legs: readonly PathValue[]): PathValue {
    const [{ graph, start, details }] = legs;
    const arcs: number[] = [];
    let cost = 0;
    for (const [index, leg] of legs.entries()) {
      for (const arc of continuesRoad(legs[index - 1], leg) ? leg.arcs.slice(1) : leg.arcs) arcs.push(arc);
      cost += leg.cost;
    }
    const first = arcs.length === 0 ? start : graph.registry.ends[arcs[0]];
    return new PathValue(graph, first, arcs, cost, { ...details, legs });
  }

  get length(): number {
    return this.arcs.length;
  }

  /** The cost as queries see it. */
  get weight(): number | Duration {
    return this.details.total ?? this.cost;
  }

  get source(): CityValue {
    return new CityValue(this.graph, this.start);
  }

  get target(): CityValue {
    return new CityValue(this.graph, endOf(this, this.graph.registry.ends));
  }

  get cities(): CityValue[] {
    return this.mapCities((city) => new CityValue(this.graph, city));
  }

  get roads(): RoadValue[] {
    return this.arcs.map((arc) => new RoadValue(this.graph, arc >> 1));
  }

  get cityIds(): string[] {
    const { ids } = this.graph.registry.cities;
    return this.mapCities((city) => ids.at(city));
  }

  get roadIds(): string[] {
    const { ids } = this.graph.registry.roads;
    return this.arcs.map((arc) => ids.at(arc >> 1));
  }

  mapCities<Item>(transform: (city: number) => Item): Item[] {
    const { ends } = this.graph.registry;
    const items = [transform(this.start)];
    for (const arc of this.arcs) items.push(transform(ends[arc ^ 1]));
    return items;
  }
}

export type ElementValue = CityValue | RoadValue;
export interface MapValue {
  readonly [key: string]: Value;
}
export type Value =
  null | boolean | number | string | Duration | ElementValue | PathValue | readonly Value[] | MapValue;

/** The values of a statement's variables, by slot. */
export type Row = Value[];

export type TypeName =
  'null' | 'boolean' | 'number' | 'string' | 'duration' | 'list' | 'map' | 'city' | 'road' | 'path';

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isElement(value: Value): value is ElementValue {
  return value instanceof CityValue || value instanceof RoadValue;
}

export function isMap(value: Value): value is MapValue {
  return typeOf(value) === 'map';
}

export function typeOf(value: Value): TypeName {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value as TypeName;
  if (isList(value)) return 'list';
  if (value instanceof CityValue) return 'city';
  if (value instanceof RoadValue) return 'road';
  if (value instanceof Duration) return 'duration';
  return value instanceof PathValue ? 'path' : 'map';
}

export function describe(value: Value): string {
  if (value === null) return 'null';
  if (value instanceof Duration) return `the duration ${value}`;
  if (isElement(value)) return `the ${typeOf(value)} ${quote(value.id)}`;
  return typeof value === 'object' ? `a ${typeOf(value)}` : `the ${typeOf(value)} ${quote(value)}`;
}

/** Thrown where the place in the query is not known. The compiled expression adds it. */
export class EvaluationError extends WaylineError {
  constructor(message: string, code: ErrorCode = 'INVALID_QUERY') {
    super(code, message);
  }
}

export function wrongType(wanted: string, value: Value): EvaluationError {
  return new EvaluationError(`Expected ${wanted} here, but found ${describe(value)}.`);
}

/** AQL's `_key`: the id without its collection. */
export function keyOfId(id: string): string {
  return id.slice(id.indexOf('/') + 1);
}

/** Undefined where the subject cannot have properties. */
export function readProperty(subject: Value, name: string): Value | undefined {
  if (subject === null) return null;
  if (subject instanceof RoadValue || subject instanceof CityValue) {
    const value = (subject instanceof RoadValue ? subject.graph.roads : subject.graph.cities).value(subject.slot, name);
    if (value !== null || name[0] !== '_') return value;
    if (name === '_id') return subject.id;
    if (name === '_key') return keyOfId(subject.id);
    if (subject instanceof CityValue) return null;
    if (name === '_from') return subject.from.id;
    return name === '_to' ? subject.to.id : null;
  }
  if (subject instanceof PathValue) {
    if (name === 'vertices') return subject.cities;
    if (name === 'edges') return subject.roads;
    return name === 'weight' ? subject.weight : null;
  }
  if (subject instanceof Duration) return componentOf(subject, name);
  return isMap(subject) ? readKey(subject, name) : undefined;
}

/** The microseconds in a unit of time, named in the singular or the plural. */
export function unitNamed(name: string): number | undefined {
  return readKey<number>(MICROSECONDS_IN, name.endsWith('s') ? name.slice(0, -1) : name) ?? undefined;
}

/** A plural counts all of the duration. A singular below `day` leaves out the whole days, as in Memgraph. */
function componentOf({ microseconds }: Duration, name: string): number | undefined {
  const unit = unitNamed(name);
  if (unit === undefined) return undefined;
  const counted = name.endsWith('s') || unit >= MICROSECONDS_IN.day ? microseconds : microseconds % MICROSECONDS_IN.day;
  return (unit < 1 ? counted * 1000 : (counted - (counted % unit)) / unit) + 0;
}

/** The map that stands for a city, road or path in a result. AQL's documents also carry `_key`. */
export function documentOf(value: ElementValue | PathValue, withKey: boolean): MapValue {
  if (value instanceof PathValue) return { vertices: value.cities, edges: value.roads, weight: value.cost };
  const key: MapValue = withKey ? { _key: keyOfId(value.id) } : {};
  if (value instanceof CityValue) return { _id: value.id, ...key, ...value.properties };
  return { _id: value.id, ...key, _from: value.from.id, _to: value.to.id, ...value.properties };
}
