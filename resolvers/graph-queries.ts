import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Args, Ctx, Float, ID, Info, Int, Query, Resolver } from 'type-graphql';
import type { Answer } from '../engine/engine.js';
import {
  checkCoordinate,
  cityTest,
  countMatching,
  type Elements,
  nearestCities,
  respeltId,
  type SlotTest,
  scanPage,
  suggestCities,
  unknownId,
} from '../engine/graphs.js';
import { checkCount } from '../engine/model.js';
import { AFTER, FIRST, GraphArguments, PageArguments } from '../schema/arguments.js';
import { CityConnection, type Connection, RestrictionConnection, RoadConnection } from '../schema/connections.js';
import { City, GraphSummary, Restriction, Road } from '../schema/elements.js';
import { optional } from '../schema/inputs.js';
import { connectionOf } from './connection.js';
import { andThen, type RequestContext } from './context.js';

@Resolver()
export class GraphQueries {
  @Query(() => City, optional('The city with this id, or null.'))
  city(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('id', () => ID, { description: 'Its id.' }) id: string,
    @Ctx() context: RequestContext,
  ): City | null {
    const version = context.catalog.require(graph);
    const slot = version.cities.find(id);
    if (slot < 0) context.warn(unknownId('city', id, respeltId(version.cities, id)));
    return slot < 0 ? null : new City(version, slot);
  }

  @Query(() => Road, optional('The road with this id, or null.'))
  road(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('id', () => ID, { description: 'Its id.' }) id: string,
    @Ctx() context: RequestContext,
  ): Road | null {
    const version = context.catalog.require(graph);
    const slot = version.roads.find(id);
    if (slot < 0) context.warn(unknownId('road', id, respeltId(version.roads, id)));
    return slot < 0 ? null : new Road(version, slot);
  }

  @Query(() => CityConnection, { description: "A page of the graph's cities." })
  cities(
    @Args(() => PageArguments) page: PageArguments,
    @Arg(
      'search',
      () => String,
      optional('Only those whose name or id contains this, ignoring case, accents and punctuation.'),
    )
    search: string | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<CityConnection> {
    const version = context.catalog.require(page.graph);
    if (typeof page.label === 'string')
      context.warnIfAbsent(version, { element: 'city', kind: 'label', name: page.label });
    return connection(
      version.cities,
      cityTest(version, page.label, search),
      page,
      (slot) => new City(version, slot),
      context,
      info,
    );
  }

  @Query(() => [City], {
    description:
      'For autocomplete: the cities in whose name a word starts with `text`, or whose id does. The best matches come first.',
  })
  suggestCities(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('text', () => String, { description: 'What has been typed. Case, accents and punctuation do not matter.' })
    text: string,
    @Arg('limit', () => Int, { defaultValue: 10, description: 'The most cities to return.' }) limit: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<City[]> {
    const version = context.catalog.require(graph);
    context.countObjects(Math.min(checkCount('limit', limit, 10), version.cities.count), info);
    return andThen(
      context.ask('suggestCities', (run) => context.engine.answer(run, () => suggestCities(version, text, limit, run))),
      (slots) => slots.map((slot) => new City(version, slot)),
    );
  }

  @Query(() => RoadConnection, { description: "A page of the graph's roads." })
  roads(
    @Args(() => PageArguments) page: PageArguments,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<RoadConnection> {
    const version = context.catalog.require(page.graph);
    if (typeof page.label === 'string')
      context.warnIfAbsent(version, { element: 'road', kind: 'label', name: page.label });
    const test =
      typeof page.label === 'string' ? (road: number): boolean => version.roadLabel(road) === page.label : null;
    return connection(version.roads, test, page, (slot) => new Road(version, slot), context, info);
  }

  @Query(() => RestrictionConnection, { description: "A page of the graph's restrictions." })
  restrictions(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('first', () => Int, FIRST) first: number,
    @Arg('after', () => String, AFTER) after: string | null | undefined,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<RestrictionConnection> {
    const version = context.catalog.require(graph);
    const toNode = (slot: number): Restriction => new Restriction(version, slot);
    return connection(version.restrictions.elements, null, { first, after }, toNode, context, info);
  }

  @Query(() => [City], {
    description:
      'The cities nearest to a point by great-circle distance, nearest first. Cities without coordinates are left out.',
  })
  nearestCities(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('latitude', () => Float, { description: 'Degrees north, from -90 to 90.' }) latitude: number,
    @Arg('longitude', () => Float, { description: 'Degrees east, from -180 to 180.' }) longitude: number,
    @Arg('limit', () => Int, { defaultValue: 1, description: 'How many cities.' }) limit: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<City[]> {
    const version = context.catalog.require(graph);
    checkCoordinate('latitude', latitude);
    checkCoordinate('longitude', longitude);
    context.countObjects(Math.min(checkCount('limit', limit, 1), version.cities.count), info);
    return andThen(
      context.ask('nearestCities', (run) =>
        context.engine.answer(run, () => nearestCities(version, [longitude, latitude], limit)),
      ),
      (slots) => slots.map((slot) => new City(version, slot)),
    );
  }

  @Query(() => GraphSummary, optional('The graph with this name, or null.'))
  graph(
    @Arg('name', () => String, { defaultValue: 'default', description: 'Its name.' }) name: string,
    @Ctx() context: RequestContext,
  ): GraphSummary | null {
    const version = context.catalog.graphs.get(name);
    return version === undefined ? null : new GraphSummary(version);
  }

  @Query(() => [GraphSummary], { description: 'Every graph, by name.' })
  graphs(@Ctx() context: RequestContext, @Info() info: GraphQLResolveInfo): GraphSummary[] {
    context.countObjects(context.catalog.graphs.size, info);
    return [...context.catalog.graphs.keys()].sort().map((name) => new GraphSummary(context.catalog.require(name)));
  }
}

function connection<Node>(
  elements: Elements,
  test: SlotTest | null,
  { first, after }: Pick<PageArguments, 'first' | 'after'>,
  toNode: (slot: number) => Node,
  context: RequestContext,
  info: GraphQLResolveInfo,
): Answer<Connection<Node>> {
  const { engine } = context;
  const size = checkCount('first', first, 0);
  return andThen(
    context.ask(info.fieldName, (run) => engine.answer(run, () => scanPage(elements, test, size, after))),
    (page) => {
      context.countObjects(page.slots.length, info);
      const totalCount = (): Answer<number> =>
        context.ask(info.fieldName, (run) => engine.answer(run, () => countMatching(elements, test)));
      return connectionOf(elements, page, toNode, totalCount);
    },
  );
}
