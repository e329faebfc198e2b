import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Ctx, FieldResolver, Info, Int, Resolver, Root } from 'type-graphql';
import { bytesOf } from '../engine/engine.js';
import { type JsonObject, lineGeometry, type Properties, pageOf, shapeOf } from '../engine/graphs.js';
import { checkCount, type Direction } from '../engine/model.js';
import { AFTER, CUT_AT_ANTIMERIDIAN, FIRST } from '../schema/arguments.js';
import { RoadConnection } from '../schema/connections.js';
import { City, Restriction, Road } from '../schema/elements.js';
import { DirectionEnum } from '../schema/enums.js';
import { JSONObjectScalar } from '../schema/scalars.js';
import { connectionOf } from './connection.js';
import type { RequestContext } from './context.js';

const PROPERTIES = { description: 'All its properties, those with a field of their own included.' };
const BYTES_PER_VALUE = 48;

function counted(properties: Properties, context: RequestContext): Properties {
  context.countValues(bytesOf(properties) / BYTES_PER_VALUE);
  return properties;
}

@Resolver(() => City)
export class CityFields {
  @FieldResolver(() => JSONObjectScalar, PROPERTIES)
  properties(@Root() { version, slot }: City, @Ctx() context: RequestContext): Properties {
    return counted(version.cities.properties(slot), context);
  }

  @FieldResolver(() => RoadConnection, { description: 'The roads that leave it, enter it, or both.' })
  async roads(
    @Root() { version, slot }: City,
    @Arg('direction', () => DirectionEnum, {
      defaultValue: 'OUTBOUND',
      description: 'OUTBOUND gives the roads that leave it.',
    })
    direction: Direction,
    @Arg('first', () => Int, FIRST) first: number,
    @Arg('after', () => String, AFTER) after: string | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<RoadConnection> {
    const roads = await context.loaders(version).roadsAt[direction].load(slot);
    const page = pageOf(version.roads, roads, checkCount('first', first, 0), after);
    context.countObjects(page.slots.length, info);
    return connectionOf(
      version.roads,
      page,
      (road) => new Road(version, road),
      () => roads.length,
    );
  }
}

@Resolver(() => Road)
export class RoadFields {
  @FieldResolver(() => JSONObjectScalar, PROPERTIES)
  properties(@Root() { version, slot }: Road, @Ctx() context: RequestContext): Properties {
    return counted(version.roads.properties(slot), context);
  }

  @FieldResolver(() => JSONObjectScalar, {
    nullable: true,
    description:
      'Its course from `from` to `to`, as a GeoJSON LineString: its shape, or else a straight line. ' +
      'Null if it has no shape and one of its cities has no coordinates.',
  })
  geometry(
    @Root() { version, slot }: Road,
    @Arg('cutAtAntimeridian', () => Boolean, CUT_AT_ANTIMERIDIAN) isCut: boolean,
    @Ctx() context: RequestContext,
  ): JsonObject | null {
    const coordinates = shapeOf(version, slot);
    return coordinates && counted(lineGeometry(coordinates, isCut), context);
  }
}

@Resolver(() => Restriction)
export class RestrictionFields {
  @FieldResolver(() => [Road], { description: 'Its two or more roads, in the order of travel.' })
  roads(
    @Root() { version, slot }: Restriction,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Road[] {
    const roads = version.restrictions.roadsOf(slot);
    context.countObjects(roads.length, info);
    return roads.map((road) => new Road(version, road));
  }
}
