import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Args, Ctx, ID, Info, Mutation, Resolver } from 'type-graphql';
import type { Draft, Graph, OnConflict, Task } from '../engine/graphs.js';
import * as writes from '../engine/graphs.js';
import { CostArguments, GraphArguments, TextArguments } from '../schema/arguments.js';
import { City, GraphSummary, Restriction, Road } from '../schema/elements.js';
import { OnConflictEnum } from '../schema/enums.js';
import { CityInput, PropertyUpdate, RestrictionInput, RoadInput } from '../schema/inputs.js';
import { Changes } from '../schema/results.js';
import type { RequestContext } from './context.js';

const ON_CONFLICT = { defaultValue: 'ERROR', description: 'What to do with an id that is already in use.' };
const UPDATES = { description: 'The changes, applied in order. An unknown id is NOT_FOUND.' };
const IDS = { description: 'Their ids. An unknown id is NOT_FOUND.' };

@Resolver()
export class Mutations {
  @Mutation(() => [City], { description: 'Inserts cities, all or none, and returns them.' })
  insertCities(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('cities', () => [CityInput], { description: 'The cities: `[{id: "oslo", name: "Oslo"}]`.' })
    cities: CityInput[],
    @Arg('onConflict', () => OnConflictEnum, ON_CONFLICT) onConflict: OnConflict,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<City[]> {
    return writeElements(City, graph, (draft) => writes.insertCities(draft, cities, onConflict), context, info);
  }

  @Mutation(() => [Road], {
    description: 'Inserts roads between existing cities, all or none, and returns them. A two-way road gives two.',
  })
  insertRoads(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('roads', () => [RoadInput], { description: 'The roads: `[{from: "oslo", to: "bergen", distance: 463}]`.' })
    roads: RoadInput[],
    @Arg('onConflict', () => OnConflictEnum, ON_CONFLICT) onConflict: OnConflict,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Road[]> {
    return writeElements(Road, graph, (draft) => writes.insertRoads(draft, roads, onConflict), context, info);
  }

  @Mutation(() => [Restriction], {
    description: 'Bans turns and longer runs of roads, all or none, and returns the bans.',
  })
  insertRestrictions(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('restrictions', () => [RestrictionInput], { description: 'The restrictions: `[{roads: ["a7", "b2"]}]`.' })
    restrictions: RestrictionInput[],
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Restriction[]> {
    return writeElements(Restriction, graph, (draft) => writes.insertRestrictions(draft, restrictions), context, info);
  }

  @Mutation(() => [City], { description: 'Changes properties of cities, all or none, and returns the cities.' })
  updateCities(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('updates', () => [PropertyUpdate], UPDATES) updates: PropertyUpdate[],
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<City[]> {
    return writeElements(City, graph, (draft) => writes.updateCities(draft, updates), context, info);
  }

  @Mutation(() => [Road], {
    description: 'Changes properties of roads, all or none, and returns the roads. Prepared costs stay prepared.',
  })
  updateRoads(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('updates', () => [PropertyUpdate], UPDATES) updates: PropertyUpdate[],
    @Arg('bothWays', () => Boolean, {
      defaultValue: false,
      description: 'Also changes the `back` of each, with any shape reversed, and returns it after that road.',
    })
    bothWays: boolean,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Road[]> {
    return writeElements(Road, graph, (draft) => writes.updateRoads(draft, updates, bothWays), context, info);
  }

  @Mutation(() => Changes, { description: 'Deletes cities, all or none.' })
  deleteCities(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('ids', () => [ID], IDS) ids: string[],
    @Arg('detach', () => Boolean, {
      defaultValue: false,
      description: 'Also delete their roads. Otherwise a city with roads is a CONSTRAINT_VIOLATION.',
    })
    detach: boolean,
    @Ctx() context: RequestContext,
  ): Promise<Changes> {
    return countChanges('deleteCities', graph, (draft) => writes.deleteCities(draft, ids, detach), context);
  }

  @Mutation(() => Changes, { description: 'Deletes roads, all or none.' })
  deleteRoads(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('ids', () => [ID], IDS) ids: string[],
    @Arg('bothWays', () => Boolean, { defaultValue: false, description: 'Also deletes the `back` of each.' })
    bothWays: boolean,
    @Ctx() context: RequestContext,
  ): Promise<Changes> {
    return countChanges('deleteRoads', graph, (draft) => writes.deleteRoads(draft, ids, bothWays), context);
  }

  @Mutation(() => Changes, { description: 'Deletes restrictions, all or none. Their roads stay.' })
  deleteRestrictions(
    @Args(() => GraphArguments) { graph }: GraphArguments,
    @Arg('ids', () => [ID], IDS) ids: string[],
    @Ctx() context: RequestContext,
  ): Promise<Changes> {
    return countChanges('deleteRestrictions', graph, (draft) => writes.deleteRestrictions(draft, ids), context);
  }

  @Mutation(() => GraphSummary, {
    description: 'Creates an empty, open graph. For a closed one, execute CREATE GRAPH with a type.',
  })
  createGraph(
    @Arg('name', () => String, { description: 'A name that no graph has.' }) name: string,
    @Ctx() context: RequestContext,
  ): Promise<GraphSummary> {
    return context.write('createGraph', name, (transaction) => {
      transaction.createGraph(name);
      return new GraphSummary(transaction.require(name));
    });
  }

  @Mutation(() => Boolean, { description: 'Deletes a graph with all that is in it. False if there was none.' })
  dropGraph(
    @Arg('name', () => String, { description: 'Any graph but `default`.' }) name: string,
    @Ctx() context: RequestContext,
  ): Promise<boolean> {
    return context.write('dropGraph', name, (transaction) => {
      const exists = transaction.has(name);
      if (exists) transaction.dropGraph(name);
      return exists;
    });
  }

  @Mutation(() => Changes, { description: 'Runs statements that write, as one transaction.' })
  execute(
    @Args(() => TextArguments) options: TextArguments,
    @Arg('statement', () => String, {
      description: "GQL or Cypher, several separated by `;`: `INSERT (:City {_id: 'oslo'})`.",
    })
    query: string,
    @Ctx() context: RequestContext,
  ): Promise<Changes> {
    return context.write('execute', options.graph, async (transaction, run) => {
      const table = await context.engine.execute(transaction, { ...options, query }, run);
      context.countValues(run.resultElements);
      return { restrictionsDeleted: 0, ...transaction.counts, table };
    });
  }

  @Mutation(() => GraphSummary, {
    description:
      'Returns once queries on this cost run at full speed, or with a warning if the graph does not allow a hierarchy. ' +
      'It reaches all workers and replicas, and outlasts a restart. ' +
      'Optional: on a large graph the service prepares a cost by itself after its first use.',
  })
  async prepare(
    @Args(() => CostArguments) request: CostArguments,
    @Ctx() context: RequestContext,
  ): Promise<GraphSummary> {
    const { state, key, parameters } = await context.ask('prepare', (run) =>
      context.engine.prepare(context.catalog, request, run),
    );
    const graph = context.catalog.require(request.graph);
    const warning =
      state === 'READY' ? await context.backend.afterPrepare?.(graph, key, { ...request, parameters }) : undefined;
    if (warning) context.warnings.push(warning);
    return new GraphSummary(graph);
  }
}

function writeElements<Element>(
  Kind: new (version: Graph, slot: number) => Element,
  graph: string,
  change: (draft: Draft) => Task<number[]>,
  context: RequestContext,
  info: GraphQLResolveInfo,
): Promise<Element[]> {
  return context.write(info.fieldName, graph, async (transaction, run) => {
    const slots = await context.engine.answer(run, () => change(transaction.draft(graph)));
    // Before the commit, so that a write whose answer has too many fields changes nothing.
    context.countObjects(slots.length, info);
    const version = transaction.require(graph);
    return slots.map((slot) => new Kind(version, slot));
  });
}

function countChanges(
  field: string,
  graph: string,
  change: (draft: Draft) => Task<void>,
  context: RequestContext,
): Promise<Changes> {
  return context.write(field, graph, async (transaction, run) => {
    await context.engine.answer(run, () => change(transaction.draft(graph)));
    return { restrictionsDeleted: 0, ...transaction.counts };
  });
}
