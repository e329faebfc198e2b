import { Arg, Ctx, ID, Query, Resolver } from 'type-graphql';
import { City, Road } from '../schema/elements.js';
import { optional } from '../schema/inputs.js';
import { keyIn, Node, type NodeKey } from '../schema/node.js';
import type { RequestContext } from './context.js';

/** In the version that the request reads. Null if there is none, or no key. */
export function findByKey(key: NodeKey | null, context: RequestContext): City | Road | null {
  const version = key && context.catalog.graphs.get(key[1]);
  if (!key || !version) return null;
  const [Kind, elements] = key[0] === 'City' ? [City, version.cities] : [Road, version.roads];
  const slot = elements.find(key[2]);
  return slot < 0 ? null : new Kind(version, slot);
}

@Resolver()
export class NodeQueries {
  @Query(() => Node, optional('The city or road with this `globalId`, in whichever graph, or null.'))
  node(
    @Arg('id', () => ID, { description: 'Its `globalId`.' }) globalId: string,
    @Ctx() context: RequestContext,
  ): City | Road | null {
    const key = keyIn(globalId);
    if (key === null)
      context.warn({ code: 'UNKNOWN_ID', message: '`node` takes a `globalId`. For an `id`, use `city` or `road`.' });
    return findByKey(key, context);
  }
}
