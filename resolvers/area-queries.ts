import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Args, Ctx, FieldResolver, Info, Int, Query, Resolver, Root } from 'type-graphql';
import type { Answer } from '../engine/engine.js';
import { areaContents, boundsOf } from '../engine/graphs.js';
import { badArgument, checkCount } from '../engine/model.js';
import { Area, Box } from '../schema/area.js';
import { GraphArguments } from '../schema/arguments.js';
import { City, GraphSummary, Road } from '../schema/elements.js';
import { andThen, type RequestContext } from './context.js';

@Resolver(() => GraphSummary)
export class AreaQueries {
  @Query(() => Area, { description: 'The cities and roads within a box, for drawing a map of a large graph.' })
  area(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('box', () => Box, { description: 'Such as `{west: -10, south: 36, east: 25, north: 56}`.' }) box: Box,
    @Arg('limit', () => Int, {
      defaultValue: 1000,
      description: 'With more cities than this in the box, only a sample comes.',
    })
    limit: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Area> {
    if (box.west > box.east || box.south > box.north)
      throw badArgument('In a box, west must not exceed east, nor south north.');
    const version = context.catalog.require(graph);
    const most = checkCount('limit', limit, 0);
    return andThen(
      context.ask('area', (run) => context.engine.answer(run, () => areaContents(version, box, most, run))),
      ({ cities, roads, ...counts }) => {
        context.countObjects(cities.length + roads.length, info);
        return {
          cities: cities.map((city) => new City(version, city)),
          roads: roads.map((road) => new Road(version, road)),
          ...counts,
        };
      },
    );
  }

  @FieldResolver(() => Box, {
    nullable: true,
    description: 'The smallest box around its cities; null if none has coordinates.',
  })
  bounds(@Root() { version }: GraphSummary, @Ctx() context: RequestContext): Answer<Box | null> {
    return context.ask('bounds', (run) => context.engine.answer(run, () => boundsOf(version)));
  }
}
