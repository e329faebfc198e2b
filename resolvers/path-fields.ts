import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Ctx, FieldResolver, Float, ID, Info, Int, Resolver, Root } from 'type-graphql';
import { encodePolyline, geometryOf, legsOf, positionsOf, stepsOf, sumAlong, tradeOffOf } from '../engine/engine.js';
import type { JsonObject } from '../engine/graphs.js';
import { CUT_AT_ANTIMERIDIAN } from '../schema/arguments.js';
import { City, Path, Road } from '../schema/elements.js';
import { Step } from '../schema/results.js';
import { JSONObjectScalar } from '../schema/scalars.js';
import type { RequestContext } from './context.js';

/** Each id is made anew for each visit, so those of a longer path are made as they are sent. */
const MAX_IDS_AT_ONCE = 2048;

function* mapLazily<Item>(slots: readonly number[], transform: (slot: number) => Item): Iterable<Item> {
  for (const slot of slots) yield transform(slot);
}

@Resolver(() => Path)
export class PathFields {
  @FieldResolver(() => City, { description: 'The first city.' })
  source(@Root() { value }: Path): City {
    return new City(value.graph, value.start);
  }

  @FieldResolver(() => City, { description: 'The last city.' })
  target(@Root() { value }: Path): City {
    return new City(value.graph, value.target.slot);
  }

  @FieldResolver(() => [City], { description: 'The cities in order: one more than there are roads.' })
  cities(@Root() { value }: Path, @Ctx() context: RequestContext, @Info() info: GraphQLResolveInfo): City[] {
    context.countObjects(value.length + 1, info);
    return value.mapCities((city) => new City(value.graph, city));
  }

  @FieldResolver(() => [Road], { description: 'The roads in order.' })
  roads(@Root() { value }: Path, @Ctx() context: RequestContext, @Info() info: GraphQLResolveInfo): Road[] {
    context.countObjects(value.length, info);
    return value.arcs.map((arc) => new Road(value.graph, arc >> 1));
  }

  @FieldResolver(() => [Step], { description: 'The itinerary: one step for each road.' })
  steps(@Root() { value }: Path, @Ctx() context: RequestContext, @Info() info: GraphQLResolveInfo): Step[] {
    context.countObjects(value.length, info);
    const { graph } = value;
    return stepsOf(value).map(({ from, to, road, isForward, cost, totalCost }) => ({
      from: new City(graph, from),
      to: new City(graph, to),
      road: new Road(graph, road),
      isForward,
      cost,
      totalCost,
    }));
  }

  @FieldResolver(() => [Path], { description: 'The path parted at its stops. Without stops it is its own one leg.' })
  legs(@Root() { value }: Path, @Ctx() context: RequestContext, @Info() info: GraphQLResolveInfo): Path[] {
    context.countValues(value.length);
    const legs = legsOf(value);
    context.countObjects(legs.length, info);
    return legs.map((leg) => new Path(leg));
  }

  @FieldResolver(() => Float, { nullable: true, description: "The sum of the query's `tradeOff`; null without one." })
  tradeOff(@Root() { value }: Path, @Ctx() context: RequestContext): number | null {
    context.countValues(value.length);
    return tradeOffOf(value);
  }

  @FieldResolver(() => [ID], { description: 'The ids of `cities`. On a long path this is much quicker to send.' })
  cityIds(@Root() { value }: Path, @Ctx() context: RequestContext): Iterable<string> {
    context.countValues(value.length + 1);
    if (value.length < MAX_IDS_AT_ONCE) return value.cityIds;
    return mapLazily(
      value.mapCities((city) => city),
      (city) => value.graph.cities.id(city),
    );
  }

  @FieldResolver(() => [ID], { description: 'The ids of `roads`.' })
  roadIds(@Root() { value }: Path, @Ctx() context: RequestContext): Iterable<string> {
    context.countValues(value.length);
    if (value.length < MAX_IDS_AT_ONCE) return value.roadIds;
    return mapLazily(value.arcs, (arc) => value.graph.roads.id(arc >> 1));
  }

  @FieldResolver(() => Float, {
    nullable: true,
    description: 'Sum of one numeric road property along the path; null if a road lacks it.',
  })
  total(
    @Root() { value }: Path,
    @Arg('property', () => String, { description: 'The name of the property, such as "toll".' }) property: string,
    @Ctx() context: RequestContext,
  ): number | null {
    context.countValues(value.length);
    const sum = sumAlong(value, (arc) => {
      const amount = value.graph.roads.value(arc >> 1, property);
      return typeof amount === 'number' ? amount : Number.NaN;
    });
    if (!Number.isNaN(sum)) return sum;
    context.warnIfAbsent(value.graph, { element: 'road', kind: 'property', name: property });
    return null;
  }

  @FieldResolver(() => JSONObjectScalar, {
    nullable: true,
    description: "A GeoJSON LineString of the roads' shapes (a Point at length 0); null if a position is unknown.",
  })
  geometry(
    @Root() { value }: Path,
    @Arg('cutAtAntimeridian', () => Boolean, CUT_AT_ANTIMERIDIAN) isCut: boolean,
    @Ctx() context: RequestContext,
  ): JsonObject | null {
    return geometryOf(value, (positions) => context.countValues(2 * (positions - 1)), isCut);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "`geometry` as an encoded polyline, in Google's format.",
  })
  polyline(
    @Root() { value }: Path,
    @Arg('precision', () => Int, { defaultValue: 5, description: 'The decimal places of a coordinate, from 0 to 10.' })
    precision: number,
    @Ctx() context: RequestContext,
  ): string | null {
    const positions = positionsOf(value, (count) => context.countValues(count - 1));
    const encoded = encodePolyline(positions ?? [], precision);
    return positions && encoded;
  }
}
