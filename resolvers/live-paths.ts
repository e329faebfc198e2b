import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphQLResolveInfo } from 'graphql';
import { Args, Ctx, Info, Resolver, Root, Subscription } from 'type-graphql';
import type { Answer, PathsRequest } from '../engine/engine.js';
import { PathsArguments } from '../schema/arguments.js';
import { Path } from '../schema/elements.js';
import type { Backend, RequestContext } from './context.js';
import { type LiveAnswer, LiveQuestions } from './live-questions.js';
import { resolvePaths } from './path-queries.js';

/** Writes that come within this time of an answer are answered together. */
const COALESCE_MS = 50;

@Resolver()
export class LivePaths {
  @Subscription(() => [Path], {
    subscribe: ({ args, context }) => liveAnswers(args as PathsRequest, context as RequestContext),
    description:
      'As the query `paths`, over graphql-ws: the answer, and then a new one whenever a write changes it. ' +
      'An error, such as a deleted city, is one more answer and does not end the subscription.',
  })
  paths(
    @Root() answer: LiveAnswer | undefined,
    @Args(() => PathsArguments) request: PathsArguments,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<Path[]> {
    // Over HTTP the field is resolved once, as a query is.
    if (answer === undefined) return resolvePaths(context.catalog, request, context, info);
    const { outcome, warnings } = answer;
    if ('error' in outcome) throw outcome.error;
    context.warnings.push(...warnings);
    context.countObjects(outcome.paths.length, info);
    return outcome.paths.map((path) => new Path(path));
  }
}

const questionsOf = new WeakMap<Backend, LiveQuestions>();

/** The current answer; then a newer one each time that a graph which the last one read has changed. */
function liveAnswers(request: PathsRequest, context: RequestContext): AsyncIterableIterator<LiveAnswer> {
  const { backend } = context;
  const { database } = backend;
  const questions = questionsOf.get(backend) ?? new LiveQuestions(backend);
  questionsOf.set(backend, questions);
  const ended = new AbortController();
  const { signal } = ended;
  async function* answers(): AsyncGenerator<LiveAnswer> {
    try {
      for (let lastMs: number | undefined; ; ) {
        const answer = await questions.answer(request, lastMs, signal);
        if (signal.aborted) return;
        const { catalog, read } = answer;
        lastMs = answer.milliseconds;
        context.startAfresh(catalog);
        yield answer;
        // Resting as long as the answer took keeps a slow query from taking the whole core.
        await sleep(Math.max(COALESCE_MS, lastMs), undefined, { signal });
        while ([...read].every((name) => database.catalog.graphs.get(name) === catalog.graphs.get(name)))
          await once(database, 'change', { signal });
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }
  const generator = answers();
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
