import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphQLResolveInfo } from 'graphql';
import { Args, Ctx, Info, Resolver, Root, Subscription } from 'type-graphql';
import type { Answer } from '../engine/engine.js';
import type { Graph, GraphSource } from '../engine/graphs.js';
import { PathsArguments } from '../schema/arguments.js';
import { Path } from '../schema/elements.js';
import type { RequestContext } from './context.js';
import { resolvePaths } from './path-queries.js';

/** Writes that come within this time of an answer are answered together. */
const COALESCE_MS = 50;

@Resolver()
export class LivePaths {
  @Subscription(() => [Path], {
    subscribe: ({ context }) => versionsToAnswer(context as RequestContext),
    description:
      'As the query `paths`, over graphql-ws: the answer, and then a new one whenever a write changes it. ' +
      'An error, such as a deleted city, is one more answer and does not end the subscription.',
  })
  paths(
    @Root() source: GraphSource | undefined,
    @Args(() => PathsArguments) request: PathsArguments,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Path[]> {
    return resolvePaths(source ?? context.catalog, request, context, info);
  }
}

/** The current version; then a newer one each time that a graph which the last answer read has changed. */
function versionsToAnswer(context: RequestContext): AsyncIterableIterator<GraphSource> {
  const { database } = context.backend;
  const ended = new AbortController();
  const { signal } = ended;
  async function* versions(): AsyncGenerator<GraphSource> {
    try {
      for (;;) {
        context.startAfresh();
        const { catalog } = context;
        const read = new Set<string>();
        const startedAt = performance.now();
        const require = (name: string): Graph => {
          read.add(name);
          return catalog.require(name);
        };
        yield { require };
        // Resting as long as the answer took keeps a slow query from taking the whole core.
        await sleep(Math.max(COALESCE_MS, performance.now() - startedAt), undefined, { signal });
        while ([...read].every((name) => database.catalog.graphs.get(name) === catalog.graphs.get(name)))
          await once(database, 'change', { signal });
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
  const generator = versions();
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => generator.next(),
    // A generator that is waiting would not see `return` until the next write.
    return() {
      ended.abort();
      return generator.return(undefined);
    },
  };
}
