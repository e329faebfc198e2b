import type { GraphQLResolveInfo } from 'graphql';
import { Arg, Args, Ctx, Float, Info, Query, Resolver } from 'type-graphql';
import type { Answer, NoPath } from '../engine/engine.js';
import type { GraphSource } from '../engine/graphs.js';
import { WaylineError } from '../engine/model.js';
import {
  IGNORE_RESTRICTIONS,
  MatrixArguments,
  PathsArguments,
  ReachArguments,
  TextArguments,
} from '../schema/arguments.js';
import { City, Path } from '../schema/elements.js';
import { Explanation, Reach, ServiceArea, Table } from '../schema/results.js';
import { andThen, type RequestContext } from './context.js';

const NO_HIERARCHY = {
  state: 'NOT_APPLICABLE',
  note: 'A hierarchy serves long searches by cost, and those by length between named cities. This query has none.',
} as const;

export function resolvePaths(
  source: GraphSource,
  request: PathsArguments,
  context: RequestContext,
  info: GraphQLResolveInfo,
): Answer<Path[]> {
  const found = context.ask('paths', (run) => context.engine.paths(source, request, run), request);
  return andThen(found, (paths) => {
    context.countObjects(paths.length, info);
    return paths.map((path) => new Path(path));
  });
}

/** The answer, or else a sentence to append about the limit that stopped it. */
async function untilLimit<Result>(ask: () => Answer<Result>): Promise<[Result | null, string]> {
  try {
    return [await ask(), ''];
  } catch (error) {
    if (!(error instanceof WaylineError) || !['TIMEOUT', 'LIMIT_EXCEEDED'].includes(error.code)) throw error;
    return [null, ` ${error.message}`];
  }
}

@Resolver()
export class PathQueries {
  @Query(() => [Path], {
    description:
      'Paths, best first for each pair of first and last city. Takes either `query` (with `dialect`) ' +
      'or selector arguments: `paths(from: ["lisbon"], to: ["warsaw"], cost: "distance")`.',
  })
  paths(
    @Args(() => PathsArguments) request: PathsArguments,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Path[]> {
    return resolvePaths(context.catalog, request, context, info);
  }

  @Query(() => Explanation, {
    description:
      'Runs `paths` with the same arguments, and says which operators and algorithm answer, and whether a hierarchy is ready.',
  })
  async explain(
    @Args(() => PathsArguments) request: PathsArguments,
    @Ctx() context: RequestContext,
  ): Promise<Explanation> {
    const { engine, catalog } = context;
    const explanation = await context.ask('explain', async (run): Promise<Explanation> => {
      run.isExplained = true;
      const [paths, stop] = await untilLimit(() => engine.paths(catalog, request, run));
      const { algorithms, hierarchy: { state, note } = NO_HIERARCHY } = run;
      return {
        algorithm: algorithms.at(-1) ?? null,
        algorithms,
        hierarchy: state,
        hierarchyReady: state === 'READY',
        note: note + stop,
        pathCount: paths?.length ?? null,
        noPathReason: null,
        milliseconds: performance.now() - run.startedAt,
        plan: run.plan?.() ?? '',
      };
    });
    if (explanation.pathCount !== 0) return explanation;
    const [noPath, stop] = await context.ask('explain', (run) =>
      untilLimit<NoPath | null>(() => engine.whyNoPath(catalog, request, run)),
    );
    const note = noPath ? `${noPath.advice} ${explanation.note}` : explanation.note + stop;
    return { ...explanation, noPathReason: noPath?.reason ?? null, note };
  }

  @Query(() => Table, { description: "What a read-only statement's RETURN projects." })
  table(
    @Args(() => TextArguments) options: TextArguments,
    @Arg('query', () => String, {
      description: 'A statement in GQL, Cypher or AQL: `MATCH (c:City) RETURN c.name LIMIT 5`.',
    })
    query: string,
    @Arg('ignoreRestrictions', () => Boolean, IGNORE_RESTRICTIONS) ignoreRestrictions: boolean | null | undefined,
    @Ctx() context: RequestContext,
  ): Answer<Table> {
    return context.ask(
      'table',
      (run) =>
        andThen(context.engine.table(context.catalog, { ...options, query, ignoreRestrictions }, run), (table) => {
          context.countValues(run.resultElements);
          return table;
        }),
      { ...options, query },
    );
  }

  @Query(() => [[Float]], {
    description:
      'The lowest costs: one row for each of `from`, one column for each of `to`; null where there is no path.',
  })
  matrix(
    @Args(() => MatrixArguments) request: MatrixArguments,
    @Ctx() context: RequestContext,
  ): Answer<(number | null)[][]> {
    const found = context.ask('matrix', (run) => context.engine.matrix(context.catalog, request, run), request);
    return andThen(found, (rows) => {
      context.countValues(rows.length * (rows[0]?.length ?? 0));
      return rows.map((row) => row.map((cost) => (cost === Infinity ? null : cost)));
    });
  }

  @Query(() => [ServiceArea], {
    description: 'For each of `maxCosts`, the area within that cost of `from` or `fromPoint`.',
  })
  serviceAreas(
    @Args(() => ReachArguments) options: ReachArguments,
    @Arg('maxCosts', () => [Float], { description: 'The highest cost of each area; up to 32.' }) maxCosts: number[],
    @Ctx() context: RequestContext,
  ): Answer<ServiceArea[]> {
    return context.ask(
      'serviceAreas',
      (run) => context.engine.serviceAreas(context.catalog, { ...options, maxCosts }, run),
      options,
    );
  }

  @Query(() => [Reach], {
    description: 'Every city within `maxCost` of any of `from`, those included, cheapest first.',
  })
  reachable(
    @Args(() => ReachArguments) options: ReachArguments,
    @Arg('maxCost', () => Float, { description: 'The highest cost that is still within reach.' }) maxCost: number,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Reach[]> {
    const found = context.ask(
      'reachable',
      (run) => context.engine.reachable(context.catalog, { ...options, maxCost }, run),
      options,
    );
    return andThen(found, (reached) => {
      context.countObjects(reached.length, info);
      return reached.map(({ city, cost }) => ({ city: new City(city.graph, city.slot), cost }));
    });
  }
}
