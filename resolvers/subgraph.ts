import {
  extendSchema,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type GraphQLUnionType,
  parse,
  printSchema,
} from 'graphql';
import { isPlainObject } from '../engine/graphs.js';
import { quote, WaylineError } from '../engine/model.js';
import type { City, Road } from '../schema/elements.js';
import { keyIn } from '../schema/node.js';
import { buildSchema } from './build-schema.js';
import type { RequestContext } from './context.js';
import { findByKey } from './global-id.js';

/** 2.4 is the first version with subscriptions. Any other subgraph that pages has a PageInfo too. */
const FEDERATION = `
extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key", "@shareable"])
extend type City @key(fields: "graph id") @key(fields: "globalId")
extend type Road @key(fields: "graph id") @key(fields: "globalId")
`;

const ROUTER_FIELDS = `
scalar _Any
union _Entity = City | Road
type _Service { sdl: String! }
extend type Query {
  _entities(representations: [_Any!]!): [_Entity]!
  _service: _Service!
}`;

type Entity = City | Road;

/** Null where there is none, which a router takes as such. */
function entityOf(representation: unknown, context: RequestContext): Entity | null | WaylineError {
  const { __typename: type, graph, id, globalId } = isPlainObject(representation) ? representation : {};
  if (typeof globalId === 'string') {
    const found = findByKey(keyIn(globalId), context);
    return found?.constructor.name === type ? found : null;
  }
  if ((type !== 'City' && type !== 'Road') || typeof graph !== 'string' || !['string', 'number'].includes(typeof id)) {
    const wanted = 'the __typename City or Road, and either globalId or graph and id';
    return new WaylineError('BAD_USER_INPUT', `A representation needs ${wanted}, unlike ${quote(representation)}.`);
  }
  return findByKey([type, graph, String(id)], context);
}

/** The schema as an Apollo Federation 2 subgraph, in which cities and roads are entities. */
export function subgraphSchema(): GraphQLSchema {
  const plain = buildSchema();
  const sdl = `${printSchema(plain).replace(/^type PageInfo /m, '$&@shareable ')}\n${FEDERATION}`;
  const schema = extendSchema(plain, parse(ROUTER_FIELDS));
  const { _entities, _service } = (schema.getQueryType() as GraphQLObjectType).getFields();
  _service.resolve = () => ({ sdl });
  _entities.resolve = function* (_root, { representations }, context: RequestContext, info: GraphQLResolveInfo) {
    context.countObjects(representations.length, info);
    for (const representation of representations) yield entityOf(representation, context);
  };
  (schema.getType('_Entity') as GraphQLUnionType).resolveType = (entity: Entity) => entity.constructor.name;
  return schema;
}
