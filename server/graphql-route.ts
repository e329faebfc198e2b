import { ApolloServer, type ApolloServerPlugin, type GraphQLRequestListener } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { ApolloServerPluginLandingPageLocalDefault } from '@apollo/server/plugin/landingPage/default';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { isPlainObject } from '../engine/graphs.js';
import { WaylineError } from '../engine/model.js';
import { buildSchema } from '../resolvers/build-schema.js';
import { BulkLists } from '../resolvers/bulk-lists.js';
import { RequestContext } from '../resolvers/context.js';
import { type Role, requireWriter } from './access.js';
import { FIRST_QUERY } from './demo.js';
import { publicError, statusOf } from './public-errors.js';
import type { Service } from './service.js';

const MAX_ERRORS = 20;

/** The version that the response read or wrote, and its warnings. */
export function extensionsOf({ catalog, warnings }: RequestContext): Record<string, unknown> {
  return warnings.length === 0 ? { version: catalog.version } : { version: catalog.version, warnings };
}

/** One fault in a long list would otherwise come once for each item. */
export function withoutRepeats(errors: readonly GraphQLFormattedError[]): readonly GraphQLFormattedError[] {
  return errors.length <= MAX_ERRORS
    ? errors
    : [...new Map(errors.map((error) => [`${error.path?.[0]} ${error.message}`, error])).values()];
}

function asRequestError(error: unknown): unknown {
  if (!(error instanceof WaylineError)) return error;
  const headers = new Map(error.code === 'UNAUTHENTICATED' ? [['www-authenticate', 'Bearer']] : []);
  return new GraphQLError(error.message, {
    originalError: error,
    extensions: { http: { status: statusOf(error), headers } },
  });
}

class HttpContext extends RequestContext {
  readonly bulkLists = new BulkLists();

  constructor(
    service: Service,
    { raw: { socket } }: FastifyRequest,
    readonly role: Role,
  ) {
    super(service, {
      get aborted(): boolean {
        return socket.destroyed;
      },
    });
  }
}

const LISTENER: GraphQLRequestListener<HttpContext> = {
  async didResolveOperation({ operation, contextValue }) {
    try {
      if (operation?.operation === 'mutation') requireWriter(contextValue.role);
    } catch (error) {
      throw asRequestError(error);
    }
  },
  async willSendResponse({ response: { body, http }, contextValue }) {
    if (body.kind !== 'single') return;
    const result = body.singleResult;
    contextValue.bulkLists.insertInto(result.data);
    http.headers.set('wayline-version', String(contextValue.catalog.version));
    http.headers.set('cache-control', 'no-store');
    result.extensions = extensionsOf(contextValue);
    if (result.errors) result.errors = withoutRepeats(result.errors);
  },
};

const WAYLINE_PLUGIN: ApolloServerPlugin<HttpContext> = { requestDidStart: async () => LISTENER };

export async function addGraphqlRoute(app: FastifyInstance, service: Service): Promise<void> {
  const apollo = new ApolloServer<HttpContext>({
    schema: buildSchema(),
    introspection: true,
    csrfPrevention: true,
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    logger: service.log,
    formatError: (shown, error) => publicError(shown, error, service.log),
    plugins: [
      WAYLINE_PLUGIN,
      ApolloServerPluginLandingPageLocalDefault({
        embed: { runTelemetry: false },
        document: FIRST_QUERY,
        footer: false,
      }),
      // Cache control would add a callback to every field of every object.
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
    ],
  });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());

  const context = async (request: FastifyRequest): Promise<HttpContext> => {
    try {
      const role = service.access.authenticate(request.headers.authorization);
      const sent = request.method === 'GET' ? (request.query as Record<string, unknown>) : request.body;
      const { query, extensions } =
        typeof sent === 'object' && sent !== null
          ? (sent as Record<string, unknown>)
          : { query: null, extensions: null };
      if (typeof query === 'string') service.documents.check(query);
      await service.reachVersion(
        (isPlainObject(extensions) ? extensions.minVersion : undefined) ?? request.headers['wayline-min-version'],
      );
      return new HttpContext(service, request, role);
    } catch (error) {
      throw asRequestError(error);
    }
  };
  app.route({
    url: '/graphql',
    method: ['GET', 'POST'],
    // A body is not even read for a caller without a token.
    onRequest: async (request) =>
      void (request.method === 'POST' && service.access.authenticate(request.headers.authorization)),
    handler: fastifyApolloHandler(apollo, { context }),
  });
}
