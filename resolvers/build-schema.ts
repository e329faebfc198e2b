import 'reflect-metadata';
import { GraphQLList, GraphQLNonNull, type GraphQLObjectType, type GraphQLSchema, getNamedType } from 'graphql';
import { buildSchemaSync, getMetadataStorage, type ResolverData } from 'type-graphql';
import { City, Restriction, Road } from '../schema/elements.js';
import { AreaQueries } from './area-queries.js';
import { CityFields, RestrictionFields, RoadFields } from './element-fields.js';
import { NodeQueries } from './global-id.js';
import { GraphQueries } from './graph-queries.js';
import { LivePaths } from './live-paths.js';
import { Mutations } from './mutations.js';
import { PathFields } from './path-fields.js';
import { PathQueries } from './path-queries.js';
import { PROPERTY_FIELDS } from './property-fields.js';
import { SummaryFields } from './summary-fields.js';

const ROOT_DESCRIPTIONS = {
  Query: 'Reads. All fields of one request see the same committed version.',
  Mutation: 'Writes. Each field is atomic, and answers only once its changes are on disk.',
  Subscription: 'Answers that follow the writes.',
};

const RESOLVERS = [
  PathQueries,
  GraphQueries,
  AreaQueries,
  Mutations,
  LivePaths,
  CityFields,
  RoadFields,
  RestrictionFields,
  PathFields,
  SummaryFields,
  NodeQueries,
  ...PROPERTY_FIELDS,
] as const;

/** type-graphql would copy every input object into an instance of its class, which takes seconds for a large batch. */
function passArgumentsAsTheyAre(): void {
  for (const parameter of getMetadataStorage().params) {
    if (parameter.kind !== 'arg' && parameter.kind !== 'args') continue;
    if (!RESOLVERS.some((resolver) => resolver === parameter.target)) continue;
    const name = parameter.kind === 'arg' ? parameter.name : undefined;
    const resolver = ({ args }: ResolverData): unknown => (name === undefined ? args : args[name]);
    Object.assign(parameter, { kind: 'custom', options: {}, resolver });
  }
}

let schema: GraphQLSchema | undefined;

/** The schema holds no state: its resolvers find all they need in the request's context. */
export function buildSchema(): GraphQLSchema {
  if (schema !== undefined) return schema;
  const built = buildSchemaSync({
    resolvers: RESOLVERS,
    // type-graphql asks for one, but LivePaths listens to the database itself.
    pubSub: { publish: () => undefined, subscribe: () => (async function* () {})() },
    validate: false,
    skipCheck: true,
  });
  const typeNamed = (name: string): GraphQLObjectType => built.getType(name) as GraphQLObjectType;
  for (const [name, description] of Object.entries(ROOT_DESCRIPTIONS)) typeNamed(name).description = description;
  // type-graphql cannot say [[T]!]!, in which only the innermost items may be null.
  for (const field of [typeNamed('Query').getFields().matrix, typeNamed('Table').getFields().rows]) {
    field.type = new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(new GraphQLList(getNamedType(field.type)))));
  }
  // type-graphql wraps a getter in a resolver that costs many times what the getter does.
  for (const { name, prototype } of [City, Road, Restriction]) {
    for (const field of Object.values(typeNamed(name).getFields()))
      if (field.name in prototype) field.resolve = undefined;
  }
  passArgumentsAsTheyAre();
  schema = built;
  return schema;
}
