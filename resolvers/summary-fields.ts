import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, FieldResolver, Info, Resolver, Root } from 'type-graphql';
import type { Answer } from '../engine/engine.js';
import { summaryOf } from '../engine/graphs.js';
import { GraphSummary } from '../schema/elements.js';
import { ElementSummary } from '../schema/summary.js';
import { andThen, type RequestContext } from './context.js';

function summarize(
  { version }: GraphSummary,
  kind: 'cities' | 'roads',
  context: RequestContext,
  info: GraphQLResolveInfo,
): Answer<ElementSummary> {
  return andThen(
    context.ask(info.fieldName, (run) => context.engine.answer(run, () => summaryOf(version, kind))),
    (summary) => {
      context.countObjects(summary.labels.length + summary.properties.length, info);
      return summary;
    },
  );
}

@Resolver(() => GraphSummary)
export class SummaryFields {
  @FieldResolver(() => ElementSummary, { description: 'The labels and properties that its cities have.' })
  citySummary(
    @Root() graph: GraphSummary,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<ElementSummary> {
    return summarize(graph, 'cities', context, info);
  }

  @FieldResolver(() => ElementSummary, { description: 'The labels and properties that its roads have.' })
  roadSummary(
    @Root() graph: GraphSummary,
    @Ctx() context: RequestContext,
    @Info() info: GraphQLResolveInfo,
  ): Answer<ElementSummary> {
    return summarize(graph, 'roads', context, info);
  }
}
