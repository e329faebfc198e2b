import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Args, Ctx, FieldResolver, Float, Info, Int, Query, Resolver, Root } from 'type-graphql';
import type { Answer } from '../engine/engine.js';
import { areaContents, boundsOf, nearestRoad, tileContents } from '../engine/graphs.js';
import { badArgument, checkCount } from '../engine/model.js';
import { Area, Box, MapTile } from '../schema/area.js';
import { GraphArguments } from '../schema/arguments.js';
import { City, GraphSummary, Road } from '../schema/elements.js';
import { andThen, type RequestContext } from './context.js';

const CHARACTERS_PER_VALUE = 8;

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

  @Query(() => MapTile, { description: 'One square of a map of the graph, ready to draw at any zoom.' })
  mapTile(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('zoom', () => Int, { description: 'From 0 to 24. The world is 2^zoom tiles wide.' }) zoom: number,
    @Arg('x', () => Int, { description: 'The column, from 0 at longitude -180.' }) x: number,
    @Arg('y', () => Int, { description: 'The row, from 0 in the north.' }) y: number,
    @Arg('limit', () => Int, {
      defaultValue: 1_000_000,
      description: 'With more roads than this around the tile, only main roads are drawn.',
    })
    limit: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<MapTile> {
    const version = context.catalog.require(graph);
    const most = checkCount('limit', limit, 0);
    return andThen(
      context.ask('mapTile', (run) =>
        context.engine.answer(run, () => tileContents(version, { zoom, x, y }, most, run)),
      ),
      ({ landmarks, ...tile }) => {
        context.countObjects(landmarks.length + tile.layers.length, info);
        context.countValues(tile.layers.reduce((sum, { path }) => sum + path.length, 0) / CHARACTERS_PER_VALUE);
        return { ...tile, landmarks: landmarks.map(({ city, weight }) => ({ city: new City(version, city), weight })) };
      },
    );
  }

  @Query(() => Road, {
    nullable: true,
    description: 'The road that `mapTile` draws closest to a point; null if none is within `radius`.',
  })
  nearestRoad(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('latitude', () => Float, { description: 'From -90 to 90.' }) latitude: number,
    @Arg('longitude', () => Float, { description: 'From -180 to 180.' }) longitude: number,
    @Arg('radius', () => Float, { defaultValue: 1000, description: 'In metres.' }) radius: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Road | null> {
    const version = context.catalog.require(graph);
    context.countObjects(1, info);
    return andThen(
      context.ask('nearestRoad', (run) =>
        context.engine.answer(run, () => nearestRoad(version, [longitude, latitude], radius, run)),
      ),
      (road) => (road === null ? null : new Road(version, road)),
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
